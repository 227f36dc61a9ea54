import { ascending } from '../../core/sorting.js';
import { byServed, type Costs } from '../../costs/costs.js';
import type { Workspace } from '../../kernels/workspace.js';
import { NEAR_TIE, settleTies, type Selection } from './ties.js';

/** Gives every point to its nearest kept one. `second` gets the costs to the next nearest. */
export function assign(workspace: Workspace, costs: Costs, kept: number[], second?: Float64Array): Selection {
  const { size } = costs;
  const selection = { kept, owner: workspace.i32(size), nearest: workspace.f64(size) };
  return workspace.scoped(() => {
    const points = workspace.i32(2 * size);
    const pairs = workspace.f64(2 * size);
    const items = { count: size, work: kept.length * costs.pairWork };
    workspace.run(
      'neighbours',
      items,
      byServed(costs),
      ascending(workspace.i32(size)),
      workspace.i32Of(kept).sort(),
      kept.length,
      2,
      points,
      pairs,
    );
    for (let point = 0; point < size; point++) {
      selection.owner[point] = points[2 * point];
      selection.nearest[point] = pairs[2 * point];
      if (second) second[point] = pairs[2 * point + 1];
    }
    return settleTies(
      workspace,
      costs,
      selection,
      (point) => pairs[2 * point + 1] <= pairs[2 * point] * (1 + NEAR_TIE),
    );
  });
}
