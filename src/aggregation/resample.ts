// Equal, coarser time steps, and the way back.
import { DAY, HOUR, parseClock, WEEKDAYS } from '../core/dates.js';
import { counted, isList, show } from '../core/errors.js';
import { timeOfLabel } from '../core/label-matching.js';
import { checkKeys, choice, conflict, invalidOption, wholeNumber } from '../core/options.js';
import { readSet } from '../core/scenario-set.js';
import { inFullLength } from '../core/segments.js';
import type { ScenarioInput, ScenarioSet } from '../core/types.js';

const COMBINATIONS = ['mean', 'sum', 'max', 'min'] as const;
/** How the periods of a step become one value. */
export type Combination = (typeof COMBINATIONS)[number];

/** The options of {@link resample}. */
export interface ResampleOptions {
  /** How many periods make a step, or how long it is, such as `3h`, `30min` or `1d`. It must divide the scenarios. */
  step: number | string;
  /** One way for all components, a list with one for each, or some by their names. The default is `mean`. */
  by?: Combination | readonly Combination[] | Record<string, Combination>;
}

const DURATION = /^(\d+(?:\.\d+)?)?\s*(min|minutes?|h|hours?|d|days?|w|weeks?)$/i;
const SECONDS: Record<string, number> = { m: 60, h: HOUR, d: DAY, w: 7 * DAY };

/** The seconds of a step that is given as a duration, and undefined for a number of periods. */
export function readStep(step: unknown): number | undefined {
  if (Number.isSafeInteger(step) && (step as number) >= 1) return undefined;
  const [, amount = 1, unit] = (typeof step === 'string' && DURATION.exec(step.trim())) || [];
  if (unit && Number(amount) > 0) return Number(amount) * SECONDS[unit[0].toLowerCase()];
  throw invalidOption('step', 'a whole number of periods, or a duration such as 3h, 30min or 1d', step);
}

/** Takes labels such as 13:00, Mon 13:00, 03-01 13:00 and whole dates. */
function startOfPeriod(label: string): number {
  const [word, clock = '00:00'] = label.split(' ');
  if (WEEKDAYS.includes(word)) return WEEKDAYS.indexOf(word) * DAY + parseClock(clock);
  const time = timeOfLabel(/^\d\d-\d\d( |$)/.test(label) ? `2001-${label}` : label, true);
  return Number.isNaN(time) ? parseClock(label) : time;
}

function periodLengthOf({ periodLabels = [] }: ScenarioSet): number | undefined {
  const starts = periodLabels.map(startOfPeriod);
  // Times of day may run through midnight.
  const lengths = starts.slice(1).map((start, at) => start - starts[at] + (start < starts[at] ? DAY : 0));
  return lengths[0] > 0 && lengths.every((length) => length === lengths[0]) ? lengths[0] : undefined;
}

function periodsInStep(set: ScenarioSet, step: unknown, knownLength?: number): number {
  const seconds = readStep(step);
  if (seconds === undefined) return wholeNumber('step', step, 1);
  const length = knownLength ?? periodLengthOf(set);
  if (!length) {
    throw conflict(
      `The periods have no evenly spaced times, so give \`step\` as a number of periods, not as ${show(step)}.`,
    );
  }
  if (seconds % length === 0) return seconds / length;
  throw conflict(`The periods last ${length / 60} minutes, so a \`step\` of ${step} is no whole number of them.`);
}

function readCombinations({ dimension, componentLabels = [] }: ScenarioSet, by: unknown): Combination[] {
  const all = new Array<Combination>(dimension);
  if (typeof by !== 'object' || by === null) return all.fill(choice('by', by, COMBINATIONS));
  if (isList(by)) {
    if (by.length !== dimension) {
      throw invalidOption('by', `one word, or a list of ${dimension}, one per component`, by);
    }
    return Array.from(by, (own) => choice('by', own, COMBINATIONS));
  }
  all.fill(COMBINATIONS[0]);
  const names = Array.from(all, (_, component) => componentLabels[component] ?? String(component));
  for (const [name, own] of Object.entries(by)) {
    if (!names.includes(name)) throw invalidOption('by', `about the components ${names.map(show).join(', ')}`, name);
    all[names.indexOf(name)] = choice('by', own, COMBINATIONS);
  }
  return all;
}

function combine(values: Float64Array, first: number, count: number, stride: number, by: Combination): number {
  let result = values[first];
  let offsets = 0;
  for (let at = first + stride; at < first + count * stride; at += stride) {
    if (by === 'max') result = Math.max(result, values[at]);
    else if (by === 'min') result = Math.min(result, values[at]);
    else if (by === 'sum') result += values[at];
    // Offsets from the first value leave a constant exactly as it is.
    else offsets += values[at] / count - result / count;
  }
  return result + offsets;
}

/** `periodLength` is in seconds, where the caller knows it better than the labels tell. */
export function resampleSet(set: ScenarioSet, options: ResampleOptions, periodLength?: number): ScenarioSet {
  const { periods, dimension, periodLabels, resampled } = set;
  const step = periodsInStep(set, options.step, periodLength);
  if (periods % step !== 0) {
    throw conflict(
      `A \`step\` of ${counted(step, 'period')} does not divide the ${periods} of a scenario. For unequal steps, see \`segments\`.`,
    );
  }
  const by = readCombinations(set, options.by);
  const values = new Float64Array(set.values.length / step);
  for (let row = 0; row < values.length / dimension; row++) {
    for (let c = 0; c < dimension; c++) {
      values[row * dimension + c] = combine(set.values, row * step * dimension + c, step, dimension, by[c]);
    }
  }
  const finest = resampled ? resampled.periodLabels : periodLabels;
  return readSet({
    ...set,
    periods: periods / step,
    values,
    periodLabels: periodLabels?.filter((_, period) => period % step === 0),
    resampled: {
      step: step * (resampled?.step ?? 1),
      summed: by.map((own, c) => (own === 'sum' ? step : 1) * (resampled?.summed[c] ?? 1)),
      periodLabels: finest,
    },
  });
}

/**
 * Merges the periods into equal, coarser steps. The set remembers that, so `expand` undoes it, also after `reduce`.
 *
 * @example resample(days, { step: '3h', by: { rain: 'sum' } })
 */
export function resample(set: ScenarioInput, options: ResampleOptions): ScenarioSet {
  checkKeys(options, ['step', 'by'], 'resample');
  return resampleSet(readSet(set), options);
}

/**
 * `values` in the periods that `coarse` had before it was resampled. Each step's value is repeated, or shared out where
 * the component of that name is a sum.
 */
export function inFinePeriods(values: ScenarioSet, coarse: ScenarioSet = values): ScenarioSet {
  if (!coarse.resampled) return values;
  const { step, summed, periodLabels } = coarse.resampled;
  const durations = new Int32Array(values.count * values.periods).fill(step);
  const fine = inFullLength({
    scenarios: { ...values, resampled: undefined },
    durations,
    inputPeriodLabels: periodLabels,
  });
  const isUnnamed = !values.componentLabels && !coarse.componentLabels && values.dimension === coarse.dimension;
  const divisors = Array.from({ length: values.dimension }, (_, c) =>
    isUnnamed ? summed[c] : (summed[coarse.componentLabels?.indexOf(values.componentLabels?.[c] as string) ?? -1] ?? 1),
  );
  return { ...fine, values: fine.values.map((value, at) => value / divisors[at % values.dimension]) };
}
