// Exchanges kept points for deleted ones while that lowers the total (FasterPAM, by Schubert and Rousseeuw, 2021).
//
// With each point's two nearest kept ones known, one row of costs gives a candidate's best exchange. Candidates are
// tried in index order and the first improvement is taken, whatever the number of threads.
//
// O(N²) costs for a pass over all candidates, and usually two to five passes.
import { ascending } from '../../core/sorting.js';
import { byServed, screenedRowsOf, setLimits, type Costs } from '../../costs/costs.js';
import type { Workspace } from '../../kernels/workspace.js';
import { NEAR_TIE, settleTies, TIE, type Selection } from '../helpers/ties.js';

const FIRST_BATCH = 8;
const LARGEST_BATCH = 256;

interface Improving {
  report?: (fraction: number) => void;
  /** Marks the points that are not tried. */
  excluded?: Int32Array;
  /** The most passes over all candidates. */
  passes?: number;
}

/** A selection of at least two points under local search. Each kept point sits in a slot. */
export class SwapSearch {
  total = 0;

  private slots = 0;
  private readonly pointIn: Int32Array;
  /** −1 for a point that is not kept. */
  private readonly slotOf: Int32Array;
  /** Each point's two nearest kept ones and their costs, in pairs. */
  private readonly pairPoints: Int32Array;
  private readonly pairCosts: Float64Array;
  readonly nearest: Float64Array;
  readonly second: Float64Array;
  private readonly nearestSlot: Int32Array;
  /** What emptying each slot would cost. */
  private readonly losses: Float64Array;
  private readonly changes: Float64Array;
  private readonly points: Int32Array;
  private readonly values: Float64Array;
  private readonly candidates: Int32Array;
  private readonly bestChanges: Float64Array;

  constructor(
    private readonly workspace: Workspace,
    private readonly costs: Costs,
    private readonly weights: Float64Array,
    private readonly locked: readonly number[],
    private readonly outOfTime: () => boolean,
  ) {
    const { size } = costs;
    this.pointIn = workspace.i32(size);
    this.slotOf = workspace.i32(size);
    this.pairPoints = workspace.i32(2 * size);
    this.pairCosts = workspace.f64(2 * size);
    this.nearest = workspace.f64(size);
    this.second = workspace.f64(size);
    this.nearestSlot = workspace.i32(size);
    this.losses = workspace.f64(size);
    this.changes = workspace.f64(size);
    this.points = workspace.i32(size);
    this.values = workspace.f64(size);
    this.candidates = workspace.i32(LARGEST_BATCH);
    this.bestChanges = workspace.f64(LARGEST_BATCH);
  }

  /** The kept points, ascending. */
  get kept(): number[] {
    return Array.from(this.pointIn.slice(0, this.slots).sort());
  }

  startFrom(kept: ArrayLike<number>): this {
    this.slots = kept.length;
    const sorted = this.pointIn.subarray(0, this.slots);
    sorted.set(kept);
    // The kernels need a list of all points to be in order.
    sorted.sort();
    this.slotOf.fill(-1);
    for (let slot = 0; slot < this.slots; slot++) this.slotOf[sorted[slot]] = slot;
    ascending(this.points);
    const spatial = this.costs.screen?.pointAt;
    if (spatial) this.points.set(spatial);
    this.findPairs(this.costs.size);
    return this;
  }

  /** Swaps until no exchange lowers the total, or time is up. */
  improve({ report, excluded, passes = Infinity }: Improving = {}): this {
    const { costs, candidates, bestChanges, slotOf } = this;
    const { size } = costs;
    let next = 0;
    let tried = 0;
    for (let batch = FIRST_BATCH, unchanged = 0; unchanged < size && this.total > 0 && !this.outOfTime();) {
      const span = Math.min(batch, size - unchanged, size - next);
      let count = 0;
      for (let point = next; point < next + span; point++) {
        // The equal of a kept point has nothing to offer. In a user's matrix, a cost of 0 need not mean equality.
        const equal = costs.stride > 0 && this.nearest[point] === 0;
        if (slotOf[point] < 0 && !equal && !excluded?.[point]) candidates[count++] = point;
      }
      this.boundChanges(count);
      const before = this.total;
      let index = 0;
      const promising = (at: number): boolean => bestChanges[at] < -0.5 * TIE * this.total;
      while (index < count && !(promising(index) && this.trySwap(candidates[index]))) index++;
      const swapped = index < count;
      // The total is summed afresh from the selection alone. While it falls, no selection can come back.
      if (swapped && !(this.total < before)) break;
      // After a swap the rest of the batch is out of date, so batches stay short while swaps are frequent.
      const advance = swapped ? candidates[index] + 1 - next : span;
      batch = swapped ? FIRST_BATCH : Math.min(batch + (batch >> 2), LARGEST_BATCH);
      unchanged = swapped ? 0 : unchanged + span;
      next = (next + advance) % size;
      tried += advance;
      report?.(tried / (tried + 2 * size));
      if (tried >= passes * size) break;
    }
    return this;
  }

  /** A candidate's best slot, and the change of the total there. The `count` points that it may serve are then listed. */
  bestExchange(candidate: number): { count: number; slot: number; change: number } {
    const { workspace, weights, nearest, second, nearestSlot, changes, points, values } = this;
    const count = workspace.kernels.closer(this.costs, candidate, second, points, values, workspace.scratch);
    changes.set(this.losses.subarray(0, this.slots));
    let gain = 0;
    for (let n = 0; n < count; n++) {
      const point = points[n];
      const saving = weights[point] * Math.max(nearest[point] - values[n], 0);
      gain += saving;
      changes[nearestSlot[point]] += saving - weights[point] * Math.max(second[point] - values[n], 0);
    }
    const slot = this.bestSlot(changes);
    return { count, slot, change: changes[slot] - gain };
  }

  /** For each of these candidates, at most the change of the total that its best exchange brings. */
  changeBounds(points: number[]): Float64Array {
    const bounds = new Float64Array(points.length);
    for (let from = 0; from < points.length; from += LARGEST_BATCH) {
      const batch = points.slice(from, from + LARGEST_BATCH);
      this.candidates.set(batch);
      this.boundChanges(batch.length);
      bounds.set(this.bestChanges.subarray(0, batch.length), from);
    }
    return bounds;
  }

  isKept(point: number): boolean {
    return this.slotOf[point] >= 0;
  }

  nearestKept(point: number): number {
    return this.pairPoints[2 * point];
  }

  /** Faster than `startFrom` where only a few of the same number of points differ. */
  moveTo(kept: number[]): void {
    const wanted = new Set(kept);
    const missing = kept.filter((point) => !this.isKept(point));
    this.kept.filter((point) => !wanted.has(point)).forEach((point, index) => this.force(point, missing[index]));
  }

  /** Exchanges a kept point for a candidate, whatever that costs. */
  force(leaving: number, candidate: number): void {
    const { workspace, costs, second, points, values } = this;
    const count = workspace.kernels.closer(costs, candidate, second, points, values, workspace.scratch);
    this.replace(this.slotOf[leaving], candidate, count);
  }

  /** The slot that is cheapest to empty and what that costs. It is Infinity if all are locked. */
  cheapestRemoval(): { slot: number; loss: number } {
    const slot = this.bestSlot(this.losses);
    return { slot, loss: this.losses[slot] };
  }

  /** At least two points must remain. */
  remove(slot: number): void {
    const { pointIn, slotOf } = this;
    const leaving = pointIn[slot];
    this.slots--;
    pointIn[slot] = pointIn[this.slots];
    slotOf[pointIn[slot]] = slot;
    slotOf[leaving] = -1;
    this.findPairs(this.listServedBy(leaving));
  }

  finish(): Selection {
    const { nearest, second, pairPoints } = this;
    const owner = this.workspace.i32(this.costs.size);
    for (let point = 0; point < owner.length; point++) owner[point] = pairPoints[2 * point];
    const tied = (point: number): boolean => second[point] <= nearest[point] * (1 + NEAR_TIE);
    return settleTies(this.workspace, this.costs, { kept: this.kept, owner, nearest }, tied);
  }

  /** Fills `bestChanges` for the first `count` of `candidates`. */
  private boundChanges(count: number): void {
    const { workspace, costs, candidates, bestChanges } = this;
    // prettier-ignore
    workspace.run('bestSwaps', screenedRowsOf(costs, count),
      costs, candidates, this.weights, this.nearest, this.second, this.nearestSlot, this.losses, this.slots, bestChanges);
  }

  /** The slot with the least value; of tied ones, that of the lowest point. */
  private bestSlot(values: Float64Array): number {
    const { slots, pointIn } = this;
    let best = 0;
    for (let slot = 1; slot < slots; slot++) if (values[slot] < values[best]) best = slot;
    const threshold = values[best] + TIE * this.total;
    for (let slot = 0; slot < slots; slot++) {
      if (values[slot] <= threshold && pointIn[slot] < pointIn[best]) best = slot;
    }
    return best;
  }

  /** Evaluates a candidate exactly, and makes its best exchange if that lowers the total. */
  trySwap(candidate: number): boolean {
    const { count, slot, change } = this.bestExchange(candidate);
    const improves = change < -0.5 * TIE * this.total && this.change(slot, count) < -TIE * this.total;
    if (!improves) return false;

    this.replace(slot, candidate, count);
    return true;
  }

  /** `count` is the number of listed points that the candidate may serve. */
  private replace(slot: number, candidate: number, count: number): void {
    const leaving = this.pointIn[slot];
    this.slotOf[leaving] = -1;
    this.pointIn[slot] = candidate;
    this.slotOf[candidate] = slot;
    for (let n = 0; n < count; n++) this.offer(this.points[n], candidate, this.values[n]);
    this.findPairs(this.listServedBy(leaving));
  }

  /** The change of the total for the listed costs in one slot, summed without the large terms that cancel above. */
  private change(slot: number, count: number): number {
    const { weights, nearest, second, nearestSlot, points, values } = this;
    const offered = this.changes.fill(Infinity);
    for (let n = 0; n < count; n++) offered[points[n]] = values[n];
    let change = 0;
    for (let point = 0; point < offered.length; point++) {
      const remaining = nearestSlot[point] === slot ? second[point] : nearest[point];
      change += weights[point] * ((offered[point] < remaining ? offered[point] : remaining) - nearest[point]);
    }
    return change;
  }

  private offer(point: number, candidate: number, cost: number): void {
    const { pairPoints, pairCosts } = this;
    let entry = 2 * point + 1;
    if (cost >= pairCosts[entry]) return;
    if (cost < pairCosts[entry - 1]) {
      pairPoints[entry] = pairPoints[entry - 1];
      pairCosts[entry] = pairCosts[--entry];
    }
    pairPoints[entry] = candidate;
    pairCosts[entry] = cost;
  }

  private listServedBy(kept: number): number {
    const { pairPoints, points } = this;
    let count = 0;
    for (let entry = pairPoints.indexOf(kept); entry >= 0; entry = pairPoints.indexOf(kept, entry + 1)) {
      points[count++] = entry >> 1;
    }
    return count;
  }

  /** Finds the two nearest for the first `count` of `points`, and derives all that the kernels read. */
  private findPairs(count: number): void {
    const { workspace, costs, pairPoints, pairCosts, second, losses, slotOf } = this;
    const items = { count, work: this.slots * costs.pairWork };
    workspace.run(
      'neighbours',
      items,
      byServed(costs),
      this.points,
      this.pointIn,
      this.slots,
      2,
      pairPoints,
      pairCosts,
    );
    const changed = this.copyPairs();
    this.total = this.sumCosts();
    for (const point of this.locked) losses[slotOf[point]] = Infinity;
    if (count === costs.size) setLimits(workspace, costs, second);
    else setLimits(workspace, costs, second, this.points, changed);
  }

  /** Lists the points whose second cost has changed, and returns their number. */
  private copyPairs(): number {
    const { pairPoints, pairCosts, nearest, second, nearestSlot, slotOf, points } = this;
    let changed = 0;
    for (let point = 0; point < nearest.length; point++) {
      if (second[point] !== pairCosts[2 * point + 1]) points[changed++] = point;
      nearest[point] = pairCosts[2 * point];
      second[point] = pairCosts[2 * point + 1];
      nearestSlot[point] = slotOf[pairPoints[2 * point]];
    }
    return changed;
  }

  /** Fills `losses`, and returns the total. */
  private sumCosts(): number {
    const { weights, nearest, second, nearestSlot, losses } = this;
    losses.fill(0, 0, this.slots);
    let total = 0;
    for (let point = 0; point < nearest.length; point++) {
      total += weights[point] * nearest[point];
      losses[nearestSlot[point]] += weights[point] * (second[point] - nearest[point]);
    }
    return total;
  }
}
