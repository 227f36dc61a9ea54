import { selectLeast } from '../core/sorting.js';
import { BLOCK, L2 } from '../kernels/types.js';
import type { Workspace } from '../kernels/workspace.js';
import { changedCosts, type Costs } from './costs.js';

/** Points that are looked at to find two far apart. */
const PROBES = 16;
/** Of wide points, so many coordinates tell well enough which lie close together. */
const SKETCH_WIDTH = 32;
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

/** The points, or of wide ones a few coordinates. These are spread irregularly, so that they follow no daily cycle. */
function sketchOf(
  workspace: Workspace,
  { size, values, stride, segments, width }: Costs,
): Pick<Costs, 'values' | 'stride' | 'width'> {
  const length = segments * width;
  if (length < 3 * SKETCH_WIDTH) return { values, stride, width: length };
  const picks = Int32Array.from({ length: SKETCH_WIDTH }, (_, n) => length * ((n * GOLDEN_RATIO) % 1)).sort();
  const sketch = workspace.f64(size * SKETCH_WIDTH);
  for (let point = 0, at = 0; point < size; point++) {
    for (let n = 0; n < SKETCH_WIDTH; n++) sketch[at++] = values[point * stride + picks[n]];
  }
  return { values: sketch, stride: SKETCH_WIDTH, width: SKETCH_WIDTH };
}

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
      ...sketchOf(workspace, given),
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
