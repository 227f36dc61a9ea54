// The best selection among single values, by dynamic programming. On a line, what a point pays depends only on the two
// kept points beside it. It takes O(count · N²) time and O(N²) memory.
import { sortedOrder } from '../../core/sorting.js';
import type { Problem } from './greedy.js';

/** Past these the table of pairs, or the passes over it, cost more than branching does. */
const MOST_POINTS = 4000;
const MOST_WORK = 4e9;

/** For costs that rise with the distance alone. Returns undefined if the problem is too large, or time ran out. */
export function lineOptimum(
  { costs, weights, keep }: Problem,
  count: number,
  outOfTime: () => boolean,
): { kept: number[]; total: number } | undefined {
  const { size, stride, order } = costs;
  if (size > MOST_POINTS || count * size * size > MOST_WORK) return undefined;
  const unsorted = Float64Array.from({ length: size }, (_, point) => costs.values[point * stride]);
  const rank = Array.from(sortedOrder(unsorted));
  // The two ends stand for having no kept neighbour on that side.
  const values = Float64Array.from([-Infinity, ...rank.map((point) => unsorted[point]), Infinity]);
  const masses = Float64Array.from([0, ...rank.map((point) => weights[point]), 0]);
  const last = size + 1;
  const between = costsBetween(values, masses, order);

  // No step may pass over a protected point.
  const locked = new Set(keep);
  const earliest = new Int32Array(last + 1);
  for (let place = 2; place <= last; place++) {
    earliest[place] = locked.has(rank[place - 2]) ? place - 1 : earliest[place - 1];
  }

  let totals = values.map((_, place) => (place === 0 ? 0 : Infinity));
  const previous: Int32Array[] = [];
  for (let step = 0; step <= count; step++) {
    if (outOfTime()) return undefined;
    const next = new Float64Array(last + 1).fill(Infinity);
    const from = new Int32Array(last + 1);
    for (let right = step < count ? 1 : last; right < (step < count ? last : last + 1); right++) {
      const row = between[right];
      for (let left = earliest[right]; left < right; left++) {
        if (totals[left] + row[left] >= next[right]) continue;
        next[right] = totals[left] + row[left];
        from[right] = left;
      }
    }
    totals = next;
    previous.push(from);
  }
  const kept: number[] = [];
  for (let step = count, place = last; step > 0; step--) {
    place = previous[step][place];
    kept.push(rank[place - 1]);
  }
  return { kept, total: totals[last] };
}

/** Entry [right][left] is what the points between those two pay. It is summed without a subtraction, which would cancel. */
function costsBetween(values: Float64Array, masses: Float64Array, order: number): Float64Array[] {
  const last = values.length - 1;
  const between = Array.from(values, (_, right) => new Float64Array(right));
  const goesLeft = (point: number, left: number, right: number): boolean =>
    values[point] - values[left] <= values[right] - values[point];
  const paid = (point: number, kept: number): number => masses[point] * Math.abs(values[point] - values[kept]) ** order;
  for (let left = 1; left < last; left++) {
    for (let right = left + 1, point = left + 1, sum = 0; right <= last; right++) {
      while (point < right && goesLeft(point, left, right)) sum += paid(point++, left);
      between[right][left] = sum;
    }
  }
  for (let right = 1; right < last; right++) {
    for (let left = right - 1, point = right - 1, sum = 0; left >= 0; left--) {
      while (point > left && !goesLeft(point, left, right)) sum += paid(point--, right);
      between[right][left] += sum;
    }
  }
  return between;
}
