import { selectLeast } from '../core/sorting.js';
import { BLOCK, L2 } from '../kernels/types.js';
import type { Workspace } from '../kernels/workspace.js';
import { changedCosts, type Costs } from './costs.js';

/** Points that are looked at to find two far apart. */
const PROBES = 16;

/**
 * Reorders each group so that runs of 32 points lie close together. It halves a run by which of two far-apart points is
 * nearer, and so follows the data's main direction, whatever the axes. It takes O(N log N) costs.
 */
export function orderSpatially(
  workspace: Workspace,
  given: Costs,
  order: Int32Array,
  groups = given.groups,
): Int32Array {
  const { kernels } = workspace;
  workspace.scoped(() => {
    // Squares serve every metric here, and are the fastest.
    const costs = changedCosts(workspace, given, {
      norm: L2,
      order: 2,
      factors: null,
      segments: 1,
      width: given.segments * given.width,
    });
    const keys = workspace.f64(costs.size);
    const others = workspace.f64(costs.size);
    const probes = workspace.i32(PROBES);

    const farthestProbe = (from: number): number => {
      kernels.costsTo(costs, from, probes, PROBES, keys);
      let farthest = 0;
      for (let n = 1; n < PROBES; n++) if (keys[n] > keys[farthest]) farthest = n;
      return probes[farthest];
    };

    const split = (from: number, to: number): void => {
      const middle = BLOCK * Math.round((from + to) / (2 * BLOCK));
      if (middle <= from || middle >= to || to - from <= BLOCK) return;
      const run = order.subarray(from, to);
      for (let n = 0; n < PROBES; n++) probes[n] = run[Math.floor((n * run.length) / PROBES)];
      const one = farthestProbe(run[0]);
      const other = farthestProbe(one);
      kernels.costsTo(costs, one, run, run.length, keys);
      kernels.costsTo(costs, other, run, run.length, others);
      // A difference of squared distances is a projection on the line between the two.
      for (let n = 0; n < run.length; n++) keys[n] = keys[n] - others[n] || 0;
      selectLeast(keys, run, run.length, middle - from);
      split(from, middle);
      split(middle, to);
    };

    for (let group = 1; group < groups.length; group++) split(groups[group - 1], groups[group]);
  });
  return order;
}
