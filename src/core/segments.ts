// Scenarios whose periods are segments: each value holds for as many of the input's periods as its duration says.

import { counted, isList, show } from './errors.js';
import { checkSetSize, MAX_VALUES } from './limits.js';
import { invalidData, readSet, withAxisLabels } from './scenario-set.js';
import type { ScenarioInput, ScenarioSet } from './types.js';

/** Scenarios, which are in segments if they have `durations`. */
export interface MaybeSegmented {
  scenarios: ScenarioInput;
  /** How many of the input's periods each segment lasts, scenario by scenario. */
  durations?: ArrayLike<number>;
  /** The labels of those periods. */
  inputPeriodLabels?: string[];
}

/** Checks the durations of a set's segments. `length` is the number of periods that each scenario lasts. */
export function readDurations(
  given: unknown,
  { count, periods }: Pick<ScenarioSet, 'count' | 'periods'>,
): { durations: Int32Array; length: number } {
  if (!isList(given) || given.length !== count * periods) {
    throw invalidData(
      `${counted(count, 'scenario')} of ${counted(periods, 'segment')} need ${count * periods} durations; got ${show(given)}.`,
    );
  }
  const lengths = new Float64Array(count);
  for (let at = 0; at < given.length; at++) {
    const duration = given[at] as number;
    const scenario = Math.floor(at / periods);
    if (!Number.isInteger(duration) || duration < 1 || duration > MAX_VALUES) {
      throw invalidData(
        `The duration of scenario ${scenario}, segment ${at % periods} is ${show(duration)}. It must be a whole number of periods, at least 1.`,
      );
    }
    lengths[scenario] += duration;
  }
  const other = lengths.findIndex((length) => length !== lengths[0]);
  if (other >= 0) {
    throw invalidData(
      `The segments of scenario 0 last ${counted(lengths[0], 'period')}, and those of scenario ${other} last ${lengths[other]}. All scenarios must be equally long.`,
    );
  }
  return { durations: Int32Array.from(given as ArrayLike<number>), length: lengths[0] };
}

/** The scenarios with each segment's values repeated for its duration. Scenarios without durations stay as they are. */
export function inFullLength({ scenarios, durations: given, inputPeriodLabels }: MaybeSegmented): ScenarioSet {
  const set = readSet(scenarios);
  if (given === undefined) return set;
  const { durations, length } = readDurations(given, set);
  const { count, dimension, probabilities, labels, componentLabels, resampled } = set;
  checkSetSize(count, length, dimension);
  const values = new Float64Array(count * length * dimension);
  let at = 0;
  durations.forEach((duration, segment) => {
    for (let t = 0; t < duration; t++) {
      for (let c = 0; c < dimension; c++) values[at++] = set.values[segment * dimension + c];
    }
  });
  const whole = {
    count,
    periods: length,
    dimension,
    values,
    probabilities,
    ...(labels && { labels }),
    ...(resampled && { resampled }),
  };
  return withAxisLabels<ScenarioSet>(whole, { periodLabels: inputPeriodLabels, componentLabels });
}

/** The reverse of `inFullLength`, for scenarios whose values stay the same within each segment. */
export function inSegments(
  whole: ScenarioSet,
  durations: Int32Array,
): { scenarios: ScenarioSet; durations: Int32Array; inputPeriodLabels?: string[] } {
  const { periodLabels, ...rest } = whole;
  const { count, dimension } = whole;
  const periods = durations.length / count;
  const values = new Float64Array(durations.length * dimension);
  const starts: number[] = [];
  let row = 0;
  durations.forEach((duration, segment) => {
    values.set(whole.values.subarray(row * dimension, (row + 1) * dimension), segment * dimension);
    if (segment < periods) starts.push(row);
    row += duration;
  });
  const scenarios: ScenarioSet = { ...rest, periods, values };
  const shareCuts = durations.every((duration, segment) => duration === durations[segment % periods]);
  if (periodLabels && shareCuts) scenarios.periodLabels = starts.map((start) => periodLabels[start]);
  return { scenarios, durations, ...(periodLabels && { inputPeriodLabels: periodLabels }) };
}
