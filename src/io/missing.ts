import { counted, FantreeError } from '../core/errors.js';
import { readSet, subset, type ScenarioOptions } from '../core/scenario-set.js';
import type { ScenarioSet } from '../core/types.js';
import { listed, type Reading } from './options.js';

/** A set in which NaN marks what is missing, among the values and the probabilities. */
export interface Draft extends ScenarioOptions {
  count: number;
  periods: number;
  dimension: number;
  values: Float64Array;
  /** Where the value with this index would stand in the file. */
  placeOf?: (index: number) => string;
  /** The scenarios follow each other in time, so a gap may be bridged across their border. */
  continuous?: boolean;
}

function missingValue(message: string): FantreeError {
  return new FantreeError('missing-value', message);
}

/** Deals with missing values as the `missing` option says, and checks the rest. */
export function completeSet(draft: Draft, { options, notes }: Reading): ScenarioSet {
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
  if (gaps === 0) return readSet(draft);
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
    notes.push(`Interpolated ${counted(gaps, 'missing value')}, the first at ${placeOf(first)}.`);
    return readSet(draft);
  }
  if (options.missing !== 'drop') {
    const more = gaps > 1 ? `, and ${gaps - 1} more after it` : '';
    throw missingValue(
      `A value is missing at ${placeOf(first)}${more}. Fill it in, or set \`missing\` to drop or interpolate.`,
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
  return readSet(subset({ ...draft, labels, probabilities: weights }, kept, weights));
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
