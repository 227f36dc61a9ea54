// The twin of assembly/neighbours.ts.
import type { RangeKernels } from '../types.js';
import { costsTo } from './pair-costs.js';

export const neighbours: RangeKernels['neighbours'] = (
  start,
  end,
  scratch,
  source,
  rows,
  list,
  count,
  depth,
  points,
  costs,
) => {
  for (let i = start; i < end; i++) {
    const first = rows[i] * depth;
    const last = first + depth - 1;
    for (let slot = first; slot <= last; slot++) {
      points[slot] = -1;
      costs[slot] = Infinity;
    }
    costsTo(source, rows[i], list, count, scratch);
    for (let n = count - 1; n >= 0; n--) {
      const cost = scratch[n];
      if (cost >= costs[last]) continue;
      let slot = last;
      for (; slot > first && costs[slot - 1] > cost; slot--) {
        costs[slot] = costs[slot - 1];
        points[slot] = points[slot - 1];
      }
      costs[slot] = cost;
      points[slot] = list[n];
    }
  }
};
