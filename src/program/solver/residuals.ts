// By how much a solution misses feasibility and optimality. Each row and column is measured against the size of its
// own terms, so the verdict is the same in any units, and for a node of any probability.
import { AT_MAX, AT_MIN } from './highs.js';
import type { Linear } from './linear.js';

/** A miss counts if it passes `share` of the terms' size, and `floor` too: some sums consist of rounding alone. */
export interface Tolerance {
  share: number;
  floor: number;
}

export interface RowMisses {
  /** What each row should sum to. */
  targets: Float64Array;
  /** The target less the sum, or 0 where that does not count. */
  misses: Float64Array;
  worst: number;
}

/** With `rowStatus`, rows that a basis holds at a bound must be at it. */
export function rowMisses(
  { rows, entries }: Linear,
  values: Float64Array,
  { share, floor }: Tolerance,
  rowStatus?: ArrayLike<number>,
): RowMisses {
  const targets = new Float64Array(rows.min.length);
  const misses = new Float64Array(rows.min.length);
  let worst = 0;
  for (let row = 0; row < targets.length; row++) {
    let sum = 0;
    let size = 0;
    for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++) {
      const term = entries.coefficient[entry] * values[entries.column[entry]];
      sum += term;
      size += Math.abs(term);
    }
    targets[row] = placed(sum, rows.min[row], rows.max[row], rowStatus?.[row]);
    if (!(Math.abs(targets[row] - sum) <= share * size + floor)) misses[row] = targets[row] - sum;
    worst = Math.max(worst, Math.abs(misses[row]));
  }
  return { targets, misses, worst };
}

/** A value within its bounds, and at the one that its status in a basis names. */
export function placed(value: number, min: number, max: number, status?: number): number {
  if (status === AT_MIN && Number.isFinite(min)) return min;
  if (status === AT_MAX && Number.isFinite(max)) return max;
  return Math.max(Math.min(value, max), min);
}

export interface CostMisses {
  /** The given duals, with 0 for those whose sign does not fit their row. */
  duals: Float64Array;
  /** Reduced costs, with 0 for those that promise a gain too small to count. */
  reduced: Float64Array;
  /** The largest that promises a gain. */
  worst: number;
}

export function costMisses(
  { columns, rows, entries }: Linear,
  values: Float64Array,
  targets: Float64Array,
  given: Float64Array,
  { share, floor }: Tolerance,
): CostMisses {
  const duals = new Float64Array(given.length);
  const reduced = columns.cost.slice();
  const sizes = new Float64Array(reduced.length);
  for (let row = 0; row < duals.length; row++) {
    if (given[row] === 0 || targets[row] !== (given[row] > 0 ? rows.min : rows.max)[row]) continue;
    duals[row] = given[row];
    for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++) {
      const term = entries.coefficient[entry] * duals[row];
      reduced[entries.column[entry]] -= term;
      sizes[entries.column[entry]] += Math.abs(term);
    }
  }
  let worst = 0;
  for (let column = 0; column < reduced.length; column++) {
    const cost = reduced[column];
    if (Math.abs(cost) <= share * (sizes[column] + Math.abs(columns.cost[column])) + floor) reduced[column] = 0;
    else if (values[column] !== (cost > 0 ? columns.min : columns.max)[column]) worst = Math.max(worst, Math.abs(cost));
  }
  return { duals, reduced, worst };
}
