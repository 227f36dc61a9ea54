// The twin of assembly/neighbours.ts.
import { FAR, type RangeKernels } from '../types.js';
import { computeRow, costsTo } from './pair-costs.js';
import { toUnits } from './screen.js';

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
  // Without vectors, a bound that is not stored takes as long as the cost itself.
  const screen = source.screen?.stored ? source.screen : null;
  for (let i = start; i < end; i++) {
    const first = rows[i] * depth;
    const last = first + depth - 1;
    for (let slot = first; slot <= last; slot++) {
      points[slot] = -1;
      costs[slot] = Infinity;
    }
    if (!screen) costsTo(source, rows[i], list, count, scratch);
    const bounds = screen ? screen.positionOf[rows[i]] * screen.storedStride : 0;
    for (let n = count - 1, limit = FAR; n >= 0; n--) {
      if (screen) {
        if (screen.stored![bounds + screen.positionOf[list[n]]] >= limit) continue;
        computeRow(source, rows[i], list, n, n + 1, scratch);
      }
      const cost = scratch[n];
      if (cost >= costs[last]) continue;
      let slot = last;
      for (; slot > first && costs[slot - 1] > cost; slot--) {
        costs[slot] = costs[slot - 1];
        points[slot] = points[slot - 1];
      }
      costs[slot] = cost;
      points[slot] = list[n];
      if (screen) limit = toUnits(source, costs[last]);
    }
  }
};
