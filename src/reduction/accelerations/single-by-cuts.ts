// Finds the best single point in linear time, with a proven lower bound on its total.
//
// The total is a convex function of a freely placed centre. Gradient descent with the steps of Barzilai and Borwein
// (1988) finds the best such centre, and the points near it are tried. Every tangent plane on the way is a cut (Kelley,
// 1960): it bounds all points' totals from below, and so rules some out. If few points stay open, they are all
// evaluated, and the result is exact.
import { weightedMean } from '../../core/mean.js';
import { ascending, selectLeast } from '../../core/sorting.js';
import { changedCosts, rowsOf, type Costs } from '../../costs/costs.js';
import { Tangent } from '../../costs/tangent.js';
import type { Workspace } from '../../kernels/workspace.js';
import { NEAR_TIE, TIE } from '../helpers/ties.js';
import type { Single } from './best-single.js';

/** Each step of the descent and each further cut is a pass over all points. */
const MOST_STEPS = 12;
const MOST_CUTS = 24;
/** Cuts cannot raise the floor much past the best free centre's total. This near to it, they stop. */
const NEAR_CENTRE = 0.998;
/** How many of the points nearest to the free centre are evaluated, before the descent and after it. */
const CONTENDERS = { before: 4, after: 24 };
/** Open points are all evaluated if they are so few, or if that takes so little work. */
const FEW_OPEN = 32;
const LITTLE_WORK = 1e9;
/**
 * With a relative tolerance, a lower bound below this share of the best total means keeping many more points. Avoiding
 * that is worth this much work.
 */
const LOW_FLOOR = 0.97;
const MUCH_WORK = 2e10;

class Search {
  best: Single = { point: 0, total: Infinity };
  /** The first `count` are the points that may still be the best. */
  private readonly open: Int32Array;
  private count: number;
  /** By point. */
  private readonly bounds: Float64Array;
  private readonly scores: Float64Array;
  /** The first spare row. */
  readonly centre: Float64Array;

  constructor(
    private readonly workspace: Workspace,
    private readonly costs: Costs,
    private readonly weights: Float64Array,
  ) {
    const { size, values, stride } = costs;
    this.count = size;
    this.open = ascending(workspace.i32(size));
    this.bounds = workspace.f64(size);
    this.scores = workspace.f64(size);
    this.centre = values.subarray(size * stride, (size + 1) * stride);
    weightedMean(values, stride, 0, weights, this.open, this.centre);
    // By Jensen's inequality a point's total is at least its cost to the mean, which rules out the outliers. The
    // rounded mean is at most twice as far from a point as the true one.
    this.measureFromCentre(this.bounds);
    for (let point = 0; point < size; point++) {
      this.bounds[point] *= (costs.factors?.[point] ?? 1) / 2.01 ** costs.order;
    }
  }

  get nearlyDone(): boolean {
    return this.count <= FEW_OPEN || this.openWork <= LITTLE_WORK;
  }

  get openWork(): number {
    return this.count * rowsOf(this.costs, 1).work;
  }

  get floor(): number {
    return this.count > 0 ? Math.max(0, this.bounds[this.mostPromising()]) : this.best.total;
  }

  /** Evaluates the open points that are nearest to the centre. Returns the nearest one's factor. */
  tryNearCentre(most: number): number {
    const { workspace, costs, open, count, scores } = this;
    if (count === 0) return 1;
    return workspace.scoped(() => {
      this.measureFromCentre(scores);
      const near = workspace.i32Of(open.subarray(0, count));
      selectLeast(scores, near, count, Math.min(most, count - 1));
      this.evaluate(near.subarray(0, most));
      return costs.factors?.[this.best.point] ?? 1;
    });
  }

  /** Moves the centre downhill, from the best point so far. Returns its total. */
  descend(factor: number): number {
    let lowest = this.cut(this.centre, factor);
    const fromBest = this.cut(this.rowOf(this.best.point), factor);
    if (fromBest.total < lowest.total) lowest = fromBest;
    for (let step = 0, length = 1 / lowest.curvature; step < MOST_STEPS && !this.nearlyDone; step++) {
      const { anchor, slope, total } = lowest;
      const square = slope.reduce((sum, value) => sum + value * value, 0);
      if (!(length * square > 1e-7 * total && length < Infinity)) break;
      const next = this.cut(
        anchor.map((value, k) => value - length * slope[k]),
        factor,
      );
      const turned = next.slope.reduce((sum, value, k) => sum + (slope[k] - value) * slope[k], 0);
      const secant = turned > 0 ? square / turned : 4;
      if (next.total < total) lowest = next;
      length *= Math.min(secant, next === lowest ? 16 : 0.5);
    }
    this.centre.set(lowest.anchor);
    return lowest.total;
  }

  cutAtMostPromising(): void {
    const point = this.mostPromising();
    this.workspace.scoped(() => this.evaluate(this.workspace.i32Of([point])));
    this.cut(this.rowOf(point), this.costs.factors?.[point] ?? 1);
  }

  evaluateAllOpen(): void {
    this.workspace.scoped(() => this.evaluate(this.workspace.i32Of(this.open.subarray(0, this.count))));
  }

  private measureFromCentre(out: Float64Array): void {
    const { workspace, costs } = this;
    workspace.kernels.costsTo(
      changedCosts(workspace, costs, { factors: null }),
      costs.size,
      this.open,
      this.count,
      out,
    );
  }

  private rowOf(point: number): Float64Array {
    return this.costs.values.subarray(point * this.costs.stride, (point + 1) * this.costs.stride);
  }

  private mostPromising(): number {
    const { bounds } = this;
    return this.open.subarray(0, this.count).reduce((a, b) => (bounds[b] < bounds[a] ? b : a));
  }

  private cut(anchor: Float64Array, factor: number): Tangent {
    const { open, bounds } = this;
    const tangent = new Tangent(this.costs, this.weights, anchor, factor);
    for (let index = 0; index < this.count; index++) {
      const bound = tangent.boundAt(open[index]);
      if (bound > bounds[open[index]]) bounds[open[index]] = bound;
    }
    this.closeRuledOut();
    return tangent;
  }

  private evaluate(points: Int32Array): void {
    const { costs, scores } = this;
    this.workspace.run('totals', rowsOf(costs, points.length), costs, points.sort(), this.weights, scores);
    points.forEach((point, index) => {
      const margin = point < this.best.point ? 1 + TIE : 1 - TIE;
      if (scores[index] < this.best.total * margin) this.best = { point, total: scores[index] };
      this.bounds[point] = Infinity;
    });
    this.closeRuledOut();
  }

  private closeRuledOut(): void {
    const { open, bounds, best } = this;
    // No total is below 0, so a total of 0 settles the search.
    const ceiling = best.total > 0 ? best.total * (1 + NEAR_TIE) : -Infinity;
    let count = 0;
    for (let index = 0; index < this.count; index++) if (bounds[open[index]] <= ceiling) open[count++] = open[index];
    this.count = count;
  }
}

/** `costs` must be streamed. With `forFloor`, it spends longer on raising the floor. */
export function singleByCuts(workspace: Workspace, costs: Costs, weights: Float64Array, forFloor: boolean): Single {
  return workspace.scoped(() => {
    const search = new Search(workspace, costs, weights);
    const lowest = search.descend(search.tryNearCentre(CONTENDERS.before));
    search.tryNearCentre(CONTENDERS.after);
    for (let cuts = 0; forFloor && cuts < MOST_CUTS && !search.nearlyDone; cuts++) {
      if (search.floor >= NEAR_CENTRE * lowest) break;
      search.cutAtMostPromising();
    }
    const worthIt = forFloor && search.floor < LOW_FLOOR * search.best.total && search.openWork <= MUCH_WORK;
    if (search.nearlyDone || worthIt) search.evaluateAllOpen();
    return { ...search.best, floor: Math.min(search.floor, search.best.total) };
  });
}

/** The coordinates of a freely placed centre with about the least total. */
export function freeCentre(workspace: Workspace, costs: Costs, weights: Float64Array): Float64Array {
  return workspace.scoped(() => {
    const search = new Search(workspace, costs, weights);
    search.descend(search.tryNearCentre(CONTENDERS.before));
    return search.centre.slice();
  });
}
