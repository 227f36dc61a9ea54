// Upper bounds on the gains of forward selection's candidates.
//
// There are two kinds. The moments of whole runs of points give a fast but loose bound, whose excess over the true gain
// stays about the same while gains shrink. So it serves the first steps. The screen gives a nearly exact bound, and
// remembers for each candidate the blocks from which it has nothing left to gain.
import { screenedRowsOf, type Costs } from '../../costs/costs.js';
import { RunMoments } from '../../costs/moments.js';
import { addOutliers, outliersOf } from '../../costs/screen.js';
import { FAR, TOGETHER, type Closed } from '../../kernels/types.js';
import type { Workspace } from '../../kernels/workspace.js';

/** At this grain, one bit of assembly/screen-reach.ts stands for a whole span of blocks. */
const COARSEST_GRAIN = 5;
/**
 * The moments are tried while a candidate's old bound is this many times their usual excess. Otherwise they would
 * seldom lower it.
 */
const WORTH_A_TRY = 3;

/** The bits that record closed blocks, at the finest grain that fits the memory budget. */
function allocateClosed(workspace: Workspace, { screen, size, groups }: Costs): Closed {
  if (screen!.stored || groups.length > 2) return [null, 0];
  for (let grain = 0; grain <= COARSEST_GRAIN; grain++) {
    const words = size * Math.ceil(screen!.blocks / (32 << grain));
    if (4 * words <= workspace.memoryBudget) return [workspace.i32(words), grain];
  }
  return [null, 0];
}

export class GainBounds {
  private readonly closed: Closed;
  private readonly moments?: RunMoments;
  private step = 0;
  /** The step for which the moments hold. */
  private momentsAt = 0;
  /** The positions below this have bounds in this step. */
  private bounded = 0;
  /** By how much the moments' bounds have lately passed the screen's. */
  private excess = 0;
  // By point: its last bound, and the step in which the moments last gave one.
  private readonly last: Float64Array;
  private readonly triedAt: Int32Array;
  private readonly list: Int32Array;
  private readonly found: Float64Array;

  constructor(
    private readonly workspace: Workspace,
    private readonly costs: Costs,
    private readonly weights: Float64Array,
    private readonly nearest: Float64Array,
  ) {
    const { size } = costs;
    this.closed = allocateClosed(workspace, costs);
    if (RunMoments.suit(costs)) this.moments = new RunMoments(workspace, costs);
    this.last = workspace.f64(size).fill(Infinity);
    this.triedAt = workspace.i32(size);
    this.list = workspace.i32(size);
    this.found = workspace.f64(size);
  }

  /**
   * Lowers the bounds of these points for the step, which counts from 1. Each goes to `report`, with whether only its
   * exact gain can lower it further.
   */
  lower(points: Int32Array, step: number, report: (point: number, bound: number, final: boolean) => void): void {
    const { workspace, costs, moments, last, triedAt, list, found } = this;
    if (this.closed[0]) this.sortSpatially(points);
    if (this.step !== step) this.start(step);
    const { positionOf } = costs.screen!;
    let rough = 0;
    let sharp = 0;
    for (let n = 0; n < points.length; n++) {
      const point = points[n];
      if (positionOf[point] >= this.bounded) report(point, Infinity, true);
      else if (moments && triedAt[point] !== step && last[point] > WORTH_A_TRY * this.excess) list[rough++] = point;
      else points[sharp++] = point;
    }
    if (moments && rough > 0) {
      if (this.momentsAt !== step) moments.update();
      this.momentsAt = step;
      moments.boundGains(list.subarray(0, rough), this.closed, found);
      addOutliers(workspace, costs, list.subarray(0, rough), this.weights, this.nearest, found);
      for (let n = 0; n < rough; n++) {
        triedAt[list[n]] = step;
        last[list[n]] = Math.min(last[list[n]], found[n]);
        report(list[n], last[list[n]], false);
      }
    }
    const items = { ...screenedRowsOf(costs, sharp), together: TOGETHER };
    workspace.run('gainBounds', items, costs, points, ...this.closed, found);
    addOutliers(workspace, costs, points.subarray(0, sharp), this.weights, this.nearest, found);
    for (let n = 0; n < sharp; n++) {
      const point = points[n];
      // A moving average over the last 16 or so candidates.
      if (triedAt[point] === step) this.excess += (last[point] - found[n] - this.excess) / 16;
      last[point] = found[n];
      report(point, found[n], true);
    }
  }

  /** While only outliers are kept, limits may pass 16 bits, and then no gain has a bound. */
  private start(step: number): void {
    const { size, screen } = this.costs;
    const inliers = size - outliersOf(this.costs).length;
    this.bounded = inliers < size && screen!.limits.subarray(0, inliers).includes(FAR) ? 0 : inliers;
    this.step = step;
  }

  /** Neighbours reach the same blocks, which then stay in the cache. */
  private sortSpatially(points: Int32Array): void {
    const { pointAt, positionOf } = this.costs.screen!;
    for (let n = 0; n < points.length; n++) points[n] = positionOf[points[n]];
    points.sort();
    for (let n = 0; n < points.length; n++) points[n] = pointAt[points[n]];
  }
}
