// Finds windows of one history that overlap: the end of a scenario is the start of the next.
//
// It goes by the values alone, so that it also works on windows from a stored file or another program.
import type { ScenarioSet } from '../core/types.js';

/** Shared periods in which the values change so often are no accident. */
const CLEAR_CHANGES = 4;
/** A shorter or flatter overlap counts where this share of the pairs have it. */
const USUAL_SHARE = 0.75;

function areEqual(values: Float64Array, first: number, second: number, length: number): boolean {
  let at = 0;
  while (at < length && values[first + at] === values[second + at]) at++;
  return at === length;
}

/** The most periods with which a scenario ends and the next begins. */
function sharedWithNext({ periods, dimension, values }: ScenarioSet, scenario: number): number {
  const next = (scenario + 1) * periods * dimension;
  let shared = periods - 1;
  while (shared > 0 && !areEqual(values, next - shared * dimension, next, shared * dimension)) shared--;
  return shared;
}

function changesAtStart({ periods, dimension, values }: ScenarioSet, scenario: number, length: number): number {
  let changes = 0;
  for (let period = 1; period < length && changes < CLEAR_CHANGES; period++) {
    const at = (scenario * periods + period) * dimension;
    if (!areEqual(values, at - dimension, at, dimension)) changes++;
  }
  return changes;
}

/**
 * Whether most pairs overlap. Days that all end and begin with the same value, as solar power does, tell nothing. So a
 * scenario counts only if it ends otherwise than the one before it.
 */
function mostOverlap({ count, periods, dimension, values }: ScenarioSet, shared: Int32Array): boolean {
  const length = periods * dimension;
  let telling = 0;
  let overlapping = 0;
  for (let scenario = 1; scenario < count - 1; scenario++) {
    const end = scenario * length - dimension;
    if (areEqual(values, end, end + length, dimension)) continue;
    telling++;
    if (shared[scenario] > 0) overlapping++;
  }
  return telling >= CLEAR_CHANGES && overlapping >= USUAL_SHARE * telling;
}

/** The period of the history at which each scenario starts, or undefined if none overlap. Others are laid end to end. */
export function windowStarts(set: ScenarioSet): Float64Array | undefined {
  const { count, periods } = set;
  const shared = new Int32Array(count - 1).map((_, scenario) => sharedWithNext(set, scenario));
  if (!mostOverlap(set, shared)) {
    shared.forEach((length, scenario) => {
      if (changesAtStart(set, scenario + 1, length) < CLEAR_CHANGES) shared[scenario] = 0;
    });
  }
  if (shared.every((length) => length === 0)) return undefined;
  const starts = new Float64Array(count);
  shared.forEach((length, scenario) => (starts[scenario + 1] = starts[scenario] + periods - length));
  return starts;
}

/** 1 for each scenario that shares a period with one of `chosen`, which ascend. */
export function overlapping(starts: Float64Array, periods: number, chosen: Int32Array): Uint8Array {
  const touches = new Uint8Array(starts.length);
  let next = 0;
  starts.forEach((start, scenario) => {
    while (next < chosen.length && starts[chosen[next]] <= start - periods) next++;
    touches[scenario] = Number(next < chosen.length && starts[chosen[next]] < start + periods);
  });
  return touches;
}
