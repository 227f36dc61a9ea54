// Finds the paths of a history that are both too rare for a simulation to draw and far from all others. They are not
// modelled, but carried along as they are.
import { weightedMean } from '../core/mean.js';
import { toProbabilities } from '../core/probabilities.js';
import { subset } from '../core/scenario-set.js';
import { ascending, gather } from '../core/sorting.js';
import type { ScenarioSet } from '../core/types.js';
import { rowCount } from './history.js';

/** A path with fewer rows than this would have its probability rounded badly. */
const FEW_ROWS = 4;
/** A path is far where it lies so many standard deviations out, and carries this share of the variance. */
const FAR = 6;
const LEAST_VARIANCE = 0.01;
/** One far path hides the next, so the search is repeated without it, but sets no more than this probability aside. */
const MOST_SEARCHES = 6;
const MOST_PROBABILITY = 0.1;

export interface Split {
  /** The other paths, with probabilities that sum to 1. */
  usual: ScenarioSet;
  /** Places in the history. */
  rare: Int32Array;
}

/** `count` paths are to be drawn. */
export function splitRare(history: ScenarioSet, count: number): Split {
  const { probabilities } = history;
  const { rows, exact } = rowCount(history);
  const limit = Math.max((1 - 1e-9) / count, exact ? 0 : FEW_ROWS / rows);
  const all = ascending(new Int32Array(history.count));
  const isRare = new Uint8Array(history.count);
  let usual = all;
  let setAside = 0;
  for (let search = 0; search < MOST_SEARCHES; search++) {
    const candidates = usual.filter((path) => probabilities[path] < limit);
    const found = candidates.length > 0 ? farAmong(history, usual, candidates) : candidates;
    setAside += found.reduce((sum, path) => sum + probabilities[path], 0);
    if (found.length === 0 || (search > 0 && setAside > MOST_PROBABILITY) || found.length === usual.length) break;
    for (const path of found) isRare[path] = 1;
    usual = usual.filter((path) => !isRare[path]);
  }
  const rare = all.filter((path) => isRare[path] === 1);
  if (rare.length === 0) return { usual: history, rare };
  return { usual: subset(history, usual, toProbabilities(gather(probabilities, usual), usual.length)), rare };
}

function farAmong(
  { count, values, probabilities }: ScenarioSet,
  paths: Int32Array,
  candidates: Int32Array,
): Int32Array {
  const length = values.length / count;
  const means = new Float64Array(length);
  const total = weightedMean(values, length, 0, probabilities, paths, means);
  const variances = new Float64Array(length);
  for (const path of paths) {
    for (let k = 0; k < length; k++) {
      variances[k] += (probabilities[path] / total) * (values[path * length + k] - means[k]) ** 2;
    }
  }
  return candidates.filter((path) => {
    const least = Math.max(FAR ** 2, LEAST_VARIANCE / probabilities[path]);
    return variances.some((variance, k) => (values[path * length + k] - means[k]) ** 2 > least * variance);
  });
}
