// Forward selection: keep adding the point that lowers the expected cost most (Heitsch and Römisch, 2003).
//
// A candidate's gain can only fall as others are kept, so an old gain is an upper bound. Only the candidates with the
// highest bounds are looked at again, until one stays on top with its exact gain (Minoux, 1978). With a screen, a
// candidate first gets a new bound, and its exact gain only if that is still the highest.
//
// O(N²) costs for the first step, and usually a few more such passes in all.
import { weightedSum } from '../../core/probabilities.js';
import { ascending } from '../../core/sorting.js';
import { screenedRowsOf, setLimits, type Costs } from '../../costs/costs.js';
import { Tournament } from '../../kernels/tournament.js';
import type { Workspace } from '../../kernels/workspace.js';
import { GainBounds } from '../accelerations/gain-bounds.js';
import { NEAR_TIE, settleTies, TIE, type Selection } from '../helpers/ties.js';

/**
 * Candidates are looked at in growing batches. Small ones waste less work, and large ones suit the cache and the
 * threads.
 */
const FIRST_BATCH = 4;
const LARGEST_BATCH = 256;

/** Adds points one at a time. With several groups, each must get a first point before `next` is asked. */
export class ForwardSelection {
  readonly kept: number[] = [];
  /** The weighted sum of every point's nearest cost. */
  total = 0;
  readonly nearest: Float64Array;

  private readonly owner: Int32Array;
  private readonly tied: Int32Array;
  /** Points that are kept, or whose group is closed. */
  private readonly retired: Int32Array;
  // Indexed by a group's first point.
  private readonly groupTotal: Float64Array;
  private readonly groupKept: Int32Array;
  // Stamps: how many points the group had kept when a candidate's gain was last bounded, and last computed exactly.
  private readonly boundedAt: Int32Array;
  private readonly exactAt: Int32Array;
  private readonly slotOf: Int32Array;
  private readonly points: Int32Array;
  private readonly values: Float64Array;
  /** The points that a candidate would serve, and its costs to them. They hold until the next point is added. */
  private readonly served: { by: number; count: number; points: Int32Array; costs: Float64Array };
  private bounds?: GainBounds;
  private queue?: Tournament;
  private lastSum = 0;

  /** `pointAt` lists the points in the order that breaks ties. */
  constructor(
    private readonly workspace: Workspace,
    private readonly costs: Costs,
    private readonly weights: Float64Array,
    private readonly pointAt: Int32Array = ascending(workspace.i32(costs.size)),
  ) {
    const { size } = costs;
    this.nearest = workspace.f64(size).fill(Infinity);
    this.owner = workspace.i32(size);
    this.tied = workspace.i32(size);
    this.retired = workspace.i32(size);
    this.groupTotal = workspace.f64(size);
    this.groupKept = workspace.i32(size);
    this.boundedAt = workspace.i32(size);
    this.exactAt = workspace.i32(size);
    this.slotOf = workspace.i32(size);
    this.points = workspace.i32(size);
    this.values = workspace.f64(size);
    this.served = { by: -1, count: 0, points: workspace.i32(size), costs: workspace.f64(size) };
    for (let slot = 0; slot < size; slot++) this.slotOf[pointAt[slot]] = slot;
    setLimits(workspace, costs, this.nearest);
  }

  add(point: number): void {
    const { workspace, costs, nearest, owner, tied } = this;
    const { count, points, costs: values } = this.listServed(point);
    this.served.by = -1;
    for (let n = 0; n < count; n++) {
      const other = points[n];
      const clearlyNearer = values[n] < nearest[other] * (1 - NEAR_TIE);
      tied[other] = clearlyNearer ? 0 : 1;
      if (values[n] >= nearest[other]) continue;
      nearest[other] = values[n];
      owner[other] = point;
    }
    const from = costs.groupStart[point];
    const to = costs.groupEnd[point];
    setLimits(workspace, costs, nearest, points, count);
    this.kept.push(point);
    this.groupKept[from]++;
    this.retire(point);
    this.setGroupTotal(from, weightedSum(this.weights, nearest, from, to));
  }

  /** Takes the candidates of a point's group out of the running once it has kept `most`, or has nothing left to gain. */
  limitGroup(point: number, most: number): void {
    const from = this.costs.groupStart[point];
    if (this.groupKept[from] < most && this.groupTotal[from] > 0) return;
    for (let other = from; other < this.costs.groupEnd[point]; other++) this.retire(other);
  }

  /** The candidate that lowers the total most, or −1 if none is left. */
  next(): number {
    this.queue ??= this.firstPass();
    const { queue } = this;
    const { pointAt, points } = this;
    if (queue.highest === -Infinity) return -1;
    const largest = Math.max(LARGEST_BATCH, this.costs.size >> 5);
    for (let batch = FIRST_BATCH; ; batch = Math.min(batch + (batch >> 1), largest)) {
      let slot = queue.firstAtLeast(queue.highest);
      const stamps = this.missingStamps(pointAt[slot]);
      if (!stamps) break;
      // Among screened candidates the first exact gain usually settles the step, so those go one at a time.
      const most = this.costs.screen && stamps === this.exactAt ? 1 : batch;
      let count = 0;
      do {
        points[count++] = pointAt[slot];
        queue.set(slot, -Infinity);
        if (count === most || queue.highest === -Infinity) break;
        slot = queue.firstAtLeast(queue.highest);
      } while (this.missingStamps(pointAt[slot]) === stamps);
      this.refresh(queue, count, stamps);
    }
    const threshold = queue.highest - TIE * this.total;
    for (;;) {
      const point = pointAt[queue.firstAtLeast(threshold)];
      if (!this.missingStamps(point)) return point;
      points[0] = point;
      this.refresh(queue, 1, this.exactAt);
    }
  }

  /** By how much the point that `next` has just named lowers the total. */
  gainOf(point: number): number {
    return this.queue!.score(this.slotOf[point]);
  }

  /** The best of a few candidates, without a look at the others. */
  bestOf(candidates: number[]): number {
    const { costs, points, values } = this;
    points.set(candidates);
    this.workspace.run(
      'gains',
      screenedRowsOf(costs, candidates.length),
      costs,
      points,
      this.weights,
      this.nearest,
      values,
    );
    const threshold = Math.max(...values.subarray(0, candidates.length)) - TIE * this.total;
    return candidates[values.findIndex((gain) => gain >= threshold)];
  }

  firstCandidate(): number {
    return this.retired.indexOf(0);
  }

  finish(): Selection {
    const { kept, owner, nearest, tied } = this;
    return settleTies(this.workspace, this.costs, { kept, owner, nearest }, (point) => tied[point] === 1);
  }

  /** Takes a candidate out of the running. */
  retire(point: number): void {
    this.retired[point] = 1;
    this.queue?.set(this.slotOf[point], -Infinity);
  }

  private listServed(point: number): ForwardSelection['served'] {
    const { workspace, costs, nearest, served } = this;
    if (served.by === point) return served;
    served.count = workspace.kernels.closer(costs, point, nearest, served.points, served.costs, workspace.scratch);
    served.by = point;
    return served;
  }

  private exactGain(point: number): number {
    const { weights, nearest } = this;
    const { count, points, costs } = this.listServed(point);
    let gain = 0;
    for (let n = 0; n < count; n++) gain += weights[points[n]] * Math.max(nearest[points[n]] - costs[n], 0);
    return gain;
  }

  /** Subtraction cancels, so the groups are summed afresh whenever the total has halved. */
  private setGroupTotal(from: number, groupTotal: number): void {
    const { groups } = this.costs;
    this.total += groupTotal - this.groupTotal[from];
    this.groupTotal[from] = groupTotal;
    this.lastSum = Math.max(this.lastSum, this.total);
    if (groups.length > 2 && this.total >= this.lastSum / 2) return;
    this.total = 0;
    for (let group = 0; group < groups.length - 1; group++) this.total += this.groupTotal[groups[group]];
    this.lastSum = this.total;
  }

  /**
   * Which evaluation a candidate needs next, as the array of stamps that is out of date. Null if its score is its exact
   * gain.
   */
  private missingStamps(point: number): Int32Array | null {
    const version = this.groupKept[this.costs.groupStart[point]];
    if (this.exactAt[point] === version) return null;
    return this.costs.screen && this.boundedAt[point] !== version ? this.boundedAt : this.exactAt;
  }

  private firstPass(): Tournament {
    const queue = new Tournament(this.workspace, this.costs.size);
    if (this.costs.screen) this.bounds = new GainBounds(this.workspace, this.costs, this.weights, this.nearest);
    const spatial = this.costs.screen?.pointAt;
    let count = 0;
    for (let index = 0; index < this.costs.size; index++) {
      const point = spatial ? spatial[index] : index;
      if (!this.retired[point]) this.points[count++] = point;
    }
    this.refresh(queue, count, this.costs.screen ? this.boundedAt : this.exactAt);
    return queue;
  }

  /** Scores the first `count` of `points` afresh: with a bound or exactly, as `stamps` says. */
  private refresh(queue: Tournament, count: number, stamps: Int32Array): void {
    const { workspace, costs, points, values, groupKept, slotOf } = this;
    const score = (point: number, value: number, final: boolean): void => {
      if (final) stamps[point] = groupKept[costs.groupStart[point]];
      queue.set(slotOf[point], value);
    };
    if (stamps === this.boundedAt) return this.bounds!.lower(points.subarray(0, count), this.kept.length, score);
    // A lone candidate is mostly the winner, whose list `add` can then use again.
    if (count === 1 && costs.screen) return score(points[0], this.exactGain(points[0]), true);
    workspace.run('gains', screenedRowsOf(costs, count), costs, points, this.weights, this.nearest, values);
    for (let n = 0; n < count; n++) score(points[n], values[n], true);
  }
}
