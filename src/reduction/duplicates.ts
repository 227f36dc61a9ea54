// Equal scenarios have equal gains, and the first of them wins the tie. So forward selection needs only that one.
import { subset } from '../core/scenario-set.js';
import type { ScenarioSet } from '../core/types.js';
import type { CostReduction } from './reduce.js';

/** In smaller sets, or with fewer duplicates than this share, merging saves less than it costs. */
const MERGED_FROM_SIZE = 500;
const WORTHWHILE = 0.1;
const PROBED_VALUES = 6;

export interface Merged {
  set: ScenarioSet;
  /** The first of each kind, ascending, and each scenario's place among those. */
  firsts: Int32Array;
  placeOf: Int32Array;
}

/** Each scenario's first equal, judged by every `step`th value. */
function firstEquals({ count, values }: ScenarioSet, step: number): { firstOf: Int32Array; kinds: number } {
  const length = values.length / count;
  const words = new Int32Array(values.buffer, values.byteOffset, 2 * values.length);
  const table = new Int32Array(2 ** Math.ceil(Math.log2(2 * count))).fill(-1);
  const firstOf = new Int32Array(count);
  let kinds = 0;
  for (let scenario = 0; scenario < count; scenario++) {
    const row = scenario * length;
    let hash = 0;
    for (let k = row + length - 1; k >= row; k -= step) {
      hash = Math.imul(hash ^ words[2 * k] ^ (hash >>> 15), 0x9e3779b1);
      hash = Math.imul(hash ^ words[2 * k + 1] ^ (hash >>> 15), 0x85ebca6b);
    }
    let slot = (hash ^ (hash >>> 15)) & (table.length - 1);
    for (; table[slot] >= 0; slot = (slot + 1) & (table.length - 1)) {
      let k = length - 1;
      while (k >= 0 && values[row + k] === values[table[slot] * length + k]) k -= step;
      if (k < 0) break;
    }
    if (table[slot] < 0) [table[slot], kinds] = [scenario, kinds + 1];
    firstOf[scenario] = table[slot];
  }
  return { firstOf, kinds };
}

/** Undefined where merging does not pay, or a scenario that must be kept is not the first of its kind. */
export function mergeDuplicates(set: ScenarioSet, keep: number[]): Merged | undefined {
  const { count, periods, dimension } = set;
  if (count < MERGED_FROM_SIZE) return undefined;
  const mostKinds = (1 - WORTHWHILE) * count;
  const step = Math.ceil((periods * dimension) / PROBED_VALUES);
  if (step > 1 && firstEquals(set, step).kinds > mostKinds) return undefined;
  const { firstOf, kinds } = firstEquals(set, 1);
  if (kinds > mostKinds || keep.some((scenario) => firstOf[scenario] !== scenario)) return undefined;
  const [firsts, placeOf, probabilities] = [new Int32Array(kinds), new Int32Array(count), new Float64Array(kinds)];
  for (let scenario = 0, next = 0; scenario < count; scenario++) {
    if (firstOf[scenario] === scenario) firsts[next++] = scenario;
    placeOf[scenario] = firstOf[scenario] === scenario ? next - 1 : placeOf[firstOf[scenario]];
    probabilities[placeOf[scenario]] += set.probabilities[scenario];
  }
  return { set: subset(set, firsts, probabilities), firsts, placeOf };
}

/** The reduction of a merged set in terms of the whole. */
export function unmerge<Result extends CostReduction>(
  result: Result,
  { firsts, placeOf }: Merged,
  weights: Float64Array,
): Result {
  const indices = result.indices.map((place) => firsts[place]);
  const assignment = placeOf.map((place) => firsts[result.assignment[place]]);
  // Summed in the order of the scenarios, as without merging.
  const gathered = new Float64Array(assignment.length);
  assignment.forEach((owner, scenario) => (gathered[owner] += weights[scenario]));
  return { ...result, indices, assignment, probabilities: Float64Array.from(indices, (index) => gathered[index]) };
}
