// Gets out of a swap optimum: it moves a few neighbouring kept points at random, repairs that by swaps, and goes back if
// the result is worse (variable neighbourhood search, by Hansen and Mladenović, 1997).
//
// Only points whose costs have changed are tried in the repair, so an attempt takes a small share of a whole pass.

import { ascending, selectLeast } from '../../core/sorting.js';
import type { Costs } from '../../costs/costs.js';
import { Workspace } from '../../kernels/workspace.js';
import { SwapSearch } from './swap.js';

const MOST_MOVED = 3;
/** How often one of the moved points goes anywhere, which shifts kept points between clusters. */
const FAR_SHARE = 0.3;
/** A result that is worse by up to this share of one kept point's cost is taken too, so that the search does not freeze. */
const TOLERATED = 0.06;

export function pickFrom(points: ArrayLike<number>, random: () => number): number {
  return points[Math.floor(random() * points.length)];
}

/** The `count` of `points` that are cheapest to serve from `centre`. */
export function nearestTo(
  workspace: Workspace,
  costs: Costs,
  centre: number,
  points: ArrayLike<number>,
  count: number,
): Int32Array {
  return workspace.scoped(() => {
    const list = workspace.i32Of(points);
    const row = workspace.f64(list.length);
    workspace.kernels.costsTo(costs, centre, list, list.length, row);
    if (count < list.length) selectLeast(row, list, list.length, count);
    return list.slice(0, count);
  });
}

export class Shaker {
  private readonly search: SwapSearch;
  private readonly all: Int32Array;
  /** Each point's two least costs when it was last tried as a candidate. */
  private readonly triedNearest: Float64Array;
  private readonly triedSecond: Float64Array;

  constructor(
    private readonly workspace: Workspace,
    private readonly costs: Costs,
    weights: Float64Array,
    private readonly random: () => number,
  ) {
    this.search = new SwapSearch(workspace, costs, weights, [], () => false);
    this.all = ascending(new Int32Array(costs.size));
    this.triedNearest = new Float64Array(costs.size);
    this.triedSecond = new Float64Array(costs.size);
  }

  /** The best selection that so many attempts find. Of equal ones it is the last, so that the search can drift. */
  improve(start: number[], attempts: number, outOfTime: () => boolean): number[] {
    const { search } = this;
    let best = { kept: start, total: search.startFrom(start).total };
    for (let attempt = 0; attempt < attempts && !outOfTime(); attempt++) {
      const { kept, total } = search;
      this.triedNearest.set(search.nearest);
      this.triedSecond.set(search.second);
      this.shake(kept);
      this.repair();
      if (search.total <= best.total) best = { kept: search.kept, total: search.total };
      const slack = (TOLERATED * this.random() * total) / kept.length;
      if (search.total > total + slack) search.moveTo(kept);
    }
    return best.kept;
  }

  private shake(kept: number[]): void {
    const { workspace, costs, search, all, random } = this;
    const centre = pickFrom(kept, random);
    const leaving = nearestTo(workspace, costs, centre, kept, 2 + Math.floor(random() * (MOST_MOVED - 1)));
    const around = nearestTo(
      workspace,
      costs,
      centre,
      all,
      Math.ceil(((leaving.length + 2) * all.length) / kept.length),
    );
    leaving.forEach((point, index) => {
      const candidate = pickFrom(index === 0 && random() < FAR_SHARE ? all : around, random);
      if (!search.isKept(candidate)) search.force(point, candidate);
    });
  }

  private repair(): void {
    const { search, triedNearest, triedSecond } = this;
    const { nearest, second } = search;
    const { size } = this.costs;
    // Starting at a random point varies the repair, which would otherwise often just undo the move.
    let point = pickFrom(this.all, this.random);
    for (let unchanged = 0; unchanged < size; unchanged++, point = (point + 1) % size) {
      if (triedNearest[point] === nearest[point] && triedSecond[point] === second[point]) continue;
      triedNearest[point] = nearest[point];
      triedSecond[point] = second[point];
      if (!search.isKept(point) && search.trySwap(point)) unchanged = 0;
    }
  }
}
