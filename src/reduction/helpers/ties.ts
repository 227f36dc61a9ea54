// The tie rules, which make every back end, storage mode and thread count select the same scenarios.
import { lowerBound } from '../../core/sorting.js';
import { byServed, type Costs } from '../../costs/costs.js';
import type { Workspace } from '../../kernels/workspace.js';

/** Values within this share of each other are tied, and the lowest index wins. */
export const TIE = 1e-10;

/** Values further apart than this share are certainly not tied. */
export const NEAR_TIE = 1e-9;

export function withinBudget(total: number, budget: number): boolean {
  return total <= budget * (1 + TIE);
}

/** Kept points, and what each point pays to reach them. The arrays belong to the workspace. */
export interface Selection {
  kept: number[];
  /** Each point's kept point. */
  owner: Int32Array;
  nearest: Float64Array;
}

/** Gives each kept point to itself, and each `tied` point to the lowest kept one that is tied for its nearest. */
export function settleTies(
  workspace: Workspace,
  costs: Costs,
  selection: Selection,
  tied: (point: number) => boolean,
): Selection {
  const { kept, owner, nearest } = selection;
  workspace.scoped(() => {
    const sorted = workspace.i32Of(kept).sort();
    const row = workspace.f64(kept.length);
    for (const point of kept) owner[point] = point;
    for (let point = 0; point < costs.size; point++) {
      if (owner[point] === point || !tied(point)) continue;
      const rivals = sorted.subarray(
        lowerBound(sorted, costs.groupStart[point]),
        lowerBound(sorted, costs.groupEnd[point]),
      );
      workspace.kernels.costsTo(byServed(costs), point, rivals, rivals.length, row);
      const first = row.findIndex((cost, index) => index < rivals.length && withinBudget(cost, nearest[point]));
      if (first >= 0) owner[point] = rivals[first];
    }
  });
  return selection;
}
