// Carries a history's times through a reduction, so that its expansion can be written with them.

import { expand, type Expandable } from '../aggregation/expand.js';
import { inFullLength } from '../core/segments.js';
import type { ClockChange } from '../core/sequence.js';
import type { ScenarioSet } from '../core/types.js';
import type { ReadResult } from '../io/read.js';
import { writePieces, type Format } from '../io/write.js';

/** Days with the times of day as their periods need no list of their times. */
function timesFromLabels(set: ScenarioSet): string[] | undefined {
  const { labels } = set;
  const { periodLabels } = set.resampled ?? set;
  const areDays = labels?.every((label) => /^\d{4}-\d\d-\d\d$/.test(label));
  const areClocks = periodLabels?.every((label) => /^\d\d:\d\d(:\d\d)?$/.test(label));
  return areDays && areClocks ? labels!.flatMap((day) => periodLabels!.map((clock) => `${day} ${clock}`)) : undefined;
}

export type Timed = Pick<ReadResult, 'scenarios' | 'times' | 'clockChanges' | 'inputTimes' | 'inputClockChanges'>;

/** The times that an expansion has. After resampling, those are finer than the scenarios' own. */
export function timesToExpand(input: Timed): Pick<Timed, 'times' | 'clockChanges'> {
  const { times } = input;
  return times && input.inputTimes
    ? { times: input.inputTimes, clockChanges: input.inputClockChanges }
    : { times, clockChanges: input.clockChanges };
}

/** The result, with the input's times where its labels do not tell them. */
export function withTimes<Result extends object>(result: Result, input: Timed): Result {
  const { times, clockChanges = [] } = timesToExpand(input);
  if (!times || !('scenarios' in result)) return result;
  return {
    ...result,
    ...(String(times) !== String(timesFromLabels(input.scenarios)) && { inputTimes: times }),
    ...(clockChanges.length > 0 && { inputClockChanges: clockChanges }),
  };
}

/** The expanded set in a format, and as a table over time where that is CSV and the times are known. */
export function expandedPieces(
  reduction: Expandable,
  values: ScenarioSet | undefined,
  format: Format,
  onWarning?: (warning: string) => void,
  onNote?: (note: string) => void,
): Iterable<string | Uint8Array> {
  const expanded = expand(reduction, values, { onWarning, onNote });
  const isSequence = reduction.inputProbabilities === undefined && (reduction.assignment ?? reduction.inputTimes);
  const isTable = format === 'csv' || format === 'tsv';
  const times = isTable && isSequence ? (reduction.inputTimes ?? timesFromLabels(expanded)) : undefined;
  if (!times || !reduction.inputClockChanges) return writePieces(expanded, format, { times, onWarning });
  const rows = rowsAsInInput(times, reduction.inputClockChanges);
  const { dimension, componentLabels } = expanded;
  const picked = Float64Array.from(
    rows.flatMap(({ place }) => [...expanded.values.subarray(place * dimension, (place + 1) * dimension)]),
  );
  const history = { count: 1, periods: rows.length, dimension, values: picked, componentLabels };
  return writePieces(history, format, { times: rows.map(({ time }) => time), onWarning });
}

/** Leaves out the hour that the clocks skipped, and goes through the doubled one twice. */
function rowsAsInInput(times: string[], changes: ClockChange[]): { place: number; time: string }[] {
  const changeAt = new Map(changes.map(({ place, repeatedAs }) => [place, repeatedAs]));
  const rows: { place: number; time: string }[] = [];
  const repeats: typeof rows = [];
  times.forEach((time, place) => {
    const repeatedAs = changeAt.get(place);
    if (repeatedAs) repeats.push({ place, time: repeatedAs });
    else rows.push(...repeats.splice(0));
    if (repeatedAs || !changeAt.has(place)) rows.push({ place, time });
  });
  return [...rows, ...repeats];
}

/** For jobs that work period by period. */
export function withoutSegments(input: ReadResult): ReadResult {
  if (!input.durations) return input;
  const notes = [...input.notes, "Each segment's values were repeated for all its periods."];
  return { ...input, scenarios: inFullLength(input), durations: undefined, notes };
}
