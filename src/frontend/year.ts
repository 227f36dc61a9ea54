// Carries a history's times through a reduction, so that its expansion can be written with them.

import { expand, type Expandable } from '../aggregation/expand.js';
import { inFullLength } from '../core/segments.js';
import type { ScenarioSet } from '../core/types.js';
import type { ReadResult } from '../io/read.js';
import { writePieces, type Format } from '../io/write.js';

/** Days with the times of day as their periods need no list of their times. */
function timesFromLabels({ labels, periodLabels }: ScenarioSet): string[] | undefined {
  const areDays = labels?.every((label) => /^\d{4}-\d\d-\d\d$/.test(label));
  const areClocks = periodLabels?.every((label) => /^\d\d:\d\d(:\d\d)?$/.test(label));
  return areDays && areClocks ? labels!.flatMap((day) => periodLabels!.map((clock) => `${day} ${clock}`)) : undefined;
}

/** The result, with the input's times where its labels do not tell them. */
export function withTimes<Result extends object>(result: Result, input: ScenarioSet, times?: string[]): Result {
  if (!times || !('scenarios' in result) || String(times) === String(timesFromLabels(input))) return result;
  return { ...result, inputTimes: times };
}

/** The expanded set in a format, and as a table over time where that is CSV and the times are known. */
export function expandedPieces(
  reduction: Expandable,
  values: ScenarioSet | undefined,
  format: Format,
  onWarning?: (warning: string) => void,
): Iterable<string | Uint8Array> {
  const expanded = expand(reduction, values);
  const isSequence = reduction.inputProbabilities === undefined && (reduction.assignment ?? reduction.inputTimes);
  const isTable = format === 'csv' || format === 'tsv';
  const times = isTable && isSequence ? (reduction.inputTimes ?? timesFromLabels(expanded)) : undefined;
  return writePieces(expanded, format, { times, onWarning });
}

/** For jobs that work period by period. */
export function withoutSegments(input: ReadResult): ReadResult {
  if (!input.durations) return input;
  const notes = [...input.notes, "Each segment's values were repeated for all its periods."];
  return { ...input, scenarios: inFullLength(input), durations: undefined, notes };
}
