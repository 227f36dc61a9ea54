import { selectLeast } from './sorting.js';

/** What stands for a cluster: one of its scenarios, or their mean. */
export const REPRESENTATIVES = ['scenario', 'mean'] as const;
export type Representative = (typeof REPRESENTATIVES)[number];

/**
 * Writes the weighted mean of `length` values, found at `offset` in each of the members' rows, to `out`.
 * It averages differences from one member, so equal rows give exactly their value and large offsets cost no digits.
 * Members without any weight count equally. Returns the members' weight.
 */
export function weightedMean(
  values: Float64Array,
  stride: number,
  offset: number,
  weights: Float64Array,
  members: Int32Array,
  out: Float64Array,
): number {
  let total = 0;
  let heaviest = members[0];
  for (let n = 0; n < members.length; n++) {
    total += weights[members[n]];
    if (weights[members[n]] > weights[heaviest]) heaviest = members[n];
  }
  const base = heaviest * stride + offset;
  const length = out.length;
  out.fill(0);
  for (let n = 0; n < members.length; n++) {
    const share = total > 0 ? weights[members[n]] / total : 1 / members.length;
    const row = members[n] * stride + offset;
    for (let k = 0; k < length; k++) out[k] += share * (values[row + k] - values[base + k]);
  }
  for (let k = 0; k < length; k++) out[k] += values[base + k];
  return total;
}

/** The weighted median of the members' values, which are found at `offset` in their rows. */
export function weightedMedian(
  values: Float64Array,
  stride: number,
  offset: number,
  weights: Float64Array,
  members: Int32Array,
): number {
  const keys = new Float64Array(members.length);
  for (let n = 0; n < members.length; n++) keys[n] = values[members[n] * stride + offset];
  const half = members.reduce((sum, member) => sum + weights[member], 0) / 2;
  return weightedQuantile(keys, members.slice(), (member) => weights[member], half);
}

/**
 * The least key at which the weight of the items up to it reaches `weight`. It halves the range in each step, and so
 * reorders the keys and the items.
 */
export function weightedQuantile(
  keys: Float64Array,
  items: Int32Array,
  weightOf: (item: number) => number,
  weight: number,
): number {
  let from = 0;
  let to = keys.length;
  let missing = weight * (1 - 1e-12);
  while (to - from > 1) {
    const middle = (from + to) >> 1;
    selectLeast(keys.subarray(from, to), items.subarray(from, to), to - from, middle - from);
    let lower = 0;
    for (let index = from; index < middle; index++) lower += weightOf(items[index]);
    if (lower >= missing) to = middle;
    else {
      from = middle;
      missing -= lower;
    }
  }
  return keys[from];
}
