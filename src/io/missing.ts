import { counted, FantreeError } from '../core/errors.js';
import { firstNonFinite, subset, type ScenarioOptions } from '../core/scenario-set.js';
import { listed, type Reading } from './options.js';

/** Gives the text of a column that `groupBy` names, in a row, a step or a scenario. Undefined if there is no such column. */
export type GroupText = (name: string, place: number) => string | undefined;

/** A set in which NaN marks what is missing, among the values and the probabilities. */
export interface Draft extends ScenarioOptions {
  count: number;
  periods: number;
  dimension: number;
  values: Float64Array;
  /** Where the value with this index would stand in the file. */
  placeOf?: (index: number) => string;
  /** In a dated history, when a period of a scenario starts, in seconds of the wall clock. */
  timeAt?: (scenario: number, period: number) => number;
  /** The scenarios follow each other in time, so a gap may be bridged across their border. */
  continuous?: boolean;
  groupText?: GroupText;
}

function missingValue(message: string): FantreeError {
  return new FantreeError('missing-value', message);
}

/** How many steps at the start and at the end of a history lack a value of the same component. */
function emptyEnds(values: Float64Array, dimension: number): number[] {
  const steps = values.length / dimension;
  return [(step: number): number => step, (step: number): number => steps - 1 - step].map((place) => {
    let longest = 0;
    for (let c = 0; c < dimension; c++) {
      let run = 0;
      while (run < steps && Number.isNaN(values[place(run) * dimension + c])) run++;
      longest = Math.max(longest, run);
    }
    return longest;
  });
}

function noteInterpolated(gaps: number, firstPlace: string, { notes }: Reading): void {
  notes.push(`Interpolated ${counted(gaps, 'missing value')}, the first at ${firstPlace}.`);
}

/** Fills the gaps of a history that is not cut yet. Returns the range of steps without the long gaps at its ends. */
export function fillHistory(
  { values, dimension, periods, placeOf }: Required<Pick<Draft, 'values' | 'dimension' | 'periods' | 'placeOf'>>,
  reading: Reading,
): [from: number, to: number] {
  const [first, last] = emptyEnds(values, dimension).map((steps) => (steps < periods ? 0 : steps));
  const end = Math.max(values.length / dimension - last, first);
  const inner = values.subarray(first * dimension, end * dimension);
  const gaps = inner.reduce((count, value) => count + Number(Number.isNaN(value)), 0);
  if (gaps > 0) noteInterpolated(gaps, placeOf(first * dimension + inner.findIndex(Number.isNaN)), reading);
  for (let c = 0; c < dimension; c++) interpolate(values, c, values.length, dimension);
  return [first, end];
}

/**
 * At the ends of a history there is nothing to interpolate between. So where a gap there is a scenario long or more,
 * the scenarios that it touches are left out.
 */
function withoutEmptyEnds(draft: Draft, { notes }: Reading): Draft {
  const { count, periods, dimension, values, labels } = draft;
  const [first, last] = emptyEnds(values, dimension).map((steps) => (steps < periods ? 0 : Math.ceil(steps / periods)));
  if (first + last === 0) return draft;
  if (first + last >= count) {
    throw missingValue(
      'No scenario has values for every component, even with gaps filled in. Pick the `columns` that have them.',
    );
  }
  const oneEnd = first > 0 ? 'start' : 'end';
  notes.push(
    `Left out ${counted(first + last, 'scenario')} at the ${first > 0 && last > 0 ? 'ends' : oneEnd}, where values are missing for too long to fill in.`,
  );
  const length = periods * dimension;
  return {
    ...draft,
    count: count - first - last,
    values: values.subarray(first * length, (count - last) * length),
    labels: labels?.slice(first, count - last),
    groupText: (name, scenario) => draft.groupText?.(name, first + scenario),
    placeOf: draft.placeOf && ((index): string => draft.placeOf!(index + first * length)),
  };
}

/** Deals with missing values as the `missing` option says. */
export function completeDraft(given: Draft, reading: Reading): Draft {
  const { options, notes, codes } = reading;
  const told = options.missingValues;
  if (Array.isArray(told)) {
    given.values.forEach((value, index) => {
      if (told.includes(value)) given.values[index] = NaN;
    });
  }
  if (firstNonFinite(given.values) < 0) return given;
  const draft = options.missing === 'interpolate' && given.continuous ? withoutEmptyEnds(given, reading) : given;
  const { count, periods, dimension, values } = draft;
  const length = periods * dimension;
  const placeOf =
    draft.placeOf ??
    ((index: number): string =>
      `scenario ${Math.floor(index / length)}, period ${Math.floor(index / dimension) % periods}`);
  const incomplete: number[] = [];
  let gaps = 0;
  let first = -1;
  for (let index = 0; index < values.length; index++) {
    if (!Number.isNaN(values[index])) continue;
    if (gaps++ === 0) first = index;
    if (incomplete.at(-1) !== Math.floor(index / length)) incomplete.push(Math.floor(index / length));
  }
  if (gaps === 0) return draft;
  if (options.missing === 'interpolate') {
    const run = draft.continuous ? values.length : length;
    for (const start of draft.continuous ? [0] : incomplete.map((scenario) => scenario * length)) {
      for (let c = 0; c < dimension; c++) {
        if (interpolate(values, start + c, start + run, dimension)) continue;
        throw missingValue(
          `There is nothing to interpolate from at ${placeOf(start + c)}: the whole path is missing. Set \`missing\` to drop.`,
        );
      }
    }
    noteInterpolated(gaps, placeOf(first), reading);
    return draft;
  }
  if (options.missing !== 'drop') {
    const more = gaps > 1 ? `, and ${gaps - 1} more after it` : '';
    throw missingValue(
      `A value is missing at ${placeOf(first)}${more}. Fill it in, or set \`missing\` to drop or interpolate.${codes ? ` Here ${codes}` : ''}`,
    );
  }
  if (incomplete.length === count) {
    throw missingValue(`Every scenario lacks a value, the first at ${placeOf(first)}, so dropping would leave none.`);
  }
  notes.push(
    `Dropped ${counted(incomplete.length, 'scenario')} with missing values: ${listed(incomplete.map((scenario) => draft.labels?.[scenario] ?? String(scenario)))}.`,
  );
  const dropped = new Set(incomplete);
  const kept = Int32Array.from(Array(count).keys()).filter((scenario) => !dropped.has(scenario));
  const weights = Float64Array.from(kept, (scenario) => draft.probabilities?.[scenario] ?? 1);
  // The labels keep telling where in the file a scenario came from.
  const labels = draft.labels ?? Array.from(Array(count).keys(), String);
  const rest = subset({ ...draft, labels, probabilities: weights }, kept, weights);
  return { ...rest, groupText: (name, scenario) => draft.groupText?.(name, kept[scenario]) };
}

/** Fills NaNs among values[from], values[from + step], … linearly; at the ends with the nearest value. False if all are NaN. */
export function interpolate(values: Float64Array, from: number, to: number, step: number): boolean {
  let known = -1;
  for (let index = from; index < to; index += step) {
    if (Number.isNaN(values[index])) continue;
    for (let gap = known < 0 ? from : known + step; gap < index; gap += step) {
      values[gap] =
        known < 0 ? values[index] : values[known] + ((values[index] - values[known]) * (gap - known)) / (index - known);
    }
    known = index;
  }
  for (let gap = known + step; known >= 0 && gap < to; gap += step) values[gap] = values[known];
  return known >= 0;
}
