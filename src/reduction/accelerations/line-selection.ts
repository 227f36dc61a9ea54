// Forward selection among single values, at order 1 or 2.
//
// On a sorted line, a candidate can serve only points in the gap between its two kept neighbours. So running sums give
// the gains of a whole gap in one sweep, and a step touches no other gap. A step takes O(points in the gap).
import { Tournament } from '../../kernels/tournament.js';
import type { Workspace } from '../../kernels/workspace.js';
import { TIE, withinBudget } from '../helpers/ties.js';

/** Points in groups, each group in ascending order of its values. */
export interface Line {
  values: Float64Array;
  weights: Float64Array;
  /** Distinct numbers below `ranks`. Of tied points, the lowest wins. */
  rank: Int32Array;
  ranks: number;
  /** The first point of each group, and then the number of points. */
  groups: ArrayLike<number>;
  order: 1 | 2;
}

/** The points from `from` up to `to`, none of them kept. Beside it are kept points, or the ends of its group. */
interface Gap {
  from: number;
  to: number;
  group: number;
}

export function suitsLine(order: number): order is Line['order'] {
  return order === 1 || order === 2;
}

/** Adds to each of the points from `from` up to `to` its weighted costs to all of them. No term is negative. */
export function addLineTotals(
  { values, weights, order }: Pick<Line, 'values' | 'weights' | 'order'>,
  from: number,
  to: number,
  totals: Float64Array,
): void {
  for (const [first, end, step] of [
    [from, to, 1],
    [to - 1, from - 1, -1],
  ]) {
    for (let point = first + step, mass = 0, moment = 0, square = 0; point !== end; point += step) {
      const stride = step * (values[point] - values[point - step]);
      mass += weights[point - step];
      square += stride * (2 * moment + stride * mass);
      moment += stride * mass;
      totals[point] += order === 1 ? moment : square;
    }
  }
}

/** Selects as `ForwardSelection` does. Each group must get a first point before `next` is asked. */
export class LineSelection {
  readonly kept: number[] = [];
  total = 0;

  private readonly isKept: Int32Array;
  private readonly groupOf: Int32Array;
  private readonly groupKept: Int32Array;
  /** A group's gaps that cost anything, or −1 once the group is closed. */
  private readonly costlyGaps: Int32Array;
  /** At a gap's first point. */
  private readonly gapCost: Float64Array;
  private readonly gains: Float64Array;
  // Running sums of weight, and of weight times distance.
  private readonly mass: Float64Array;
  private readonly moment: Float64Array;
  private readonly pointOf: Int32Array;
  /** By rank. It holds only the candidates that are best in their gap, or tied with that one. */
  private readonly queue: Tournament;
  private unevaluated: Gap[] = [];
  private lastSum = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly line: Line,
  ) {
    const { groups, rank, ranks } = line;
    const size = rank.length;
    this.isKept = workspace.i32(size);
    this.groupOf = workspace.i32(size);
    this.groupKept = workspace.i32(groups.length);
    this.costlyGaps = workspace.i32(groups.length);
    this.gapCost = workspace.f64(size);
    this.gains = workspace.f64(size);
    this.mass = workspace.f64(size + 1);
    this.moment = workspace.f64(size + 1);
    this.pointOf = workspace.i32(ranks);
    this.queue = new Tournament(workspace, ranks);
    for (let group = 0; group < groups.length - 1; group++) {
      for (let point = groups[group]; point < groups[group + 1]; point++) {
        this.groupOf[point] = group;
        this.pointOf[rank[point]] = point;
      }
    }
  }

  /** For each group, the point with the least weighted sum of costs. */
  bestSingles(): { point: number; total: number }[] {
    const { groups, rank } = this.line;
    const totals = this.gains.fill(0);
    return Array.from({ length: groups.length - 1 }, (_, group) => {
      const from = groups[group];
      const to = groups[group + 1];
      addLineTotals(this.line, from, to, totals);
      let best = from;
      for (let point = from; point < to; point++) if (totals[point] < totals[best]) best = point;
      const least = totals[best];
      for (let point = from; point < to; point++) {
        if (withinBudget(totals[point], least) && rank[point] < rank[best]) best = point;
      }
      return { point: best, total: totals[best] };
    });
  }

  add(point: number): void {
    const { isKept, gapCost, line } = this;
    const group = this.groupOf[point];
    let from = line.groups[group];
    let to = line.groups[group + 1];
    if (this.groupKept[group]++ > 0) {
      const first = from;
      const end = to;
      for (from = point; from > first && !isKept[from - 1];) from--;
      for (to = point + 1; to < end && !isKept[to];) to++;
      this.withdraw(from, to);
      // Protected points are added one after the other, and may split a gap before it has been evaluated.
      this.unevaluated = this.unevaluated.filter((gap) => gap.from !== from);
    }
    if (gapCost[from] > 0) this.costlyGaps[group]--;
    this.total -= gapCost[from];
    gapCost[from] = 0;
    isKept[point] = 1;
    this.kept.push(point);
    this.open({ from, to: point, group });
    this.open({ from: point + 1, to, group });
    // Subtraction cancels, so the gaps are summed afresh whenever the total has halved.
    this.lastSum = Math.max(this.lastSum, this.total);
    if (this.total >= this.lastSum / 2) return;
    this.total = gapCost.reduce((sum, cost) => sum + cost, 0);
    this.lastSum = this.total;
  }

  /** Takes the candidates of a point's group out of the running once it has kept `most`, or has nothing left to gain. */
  limitGroup(point: number, most: number): void {
    const group = this.groupOf[point];
    if (this.groupKept[group] < most && this.costlyGaps[group] > 0) return;
    this.costlyGaps[group] = -1;
    this.withdraw(this.line.groups[group], this.line.groups[group + 1]);
  }

  /** The candidate that lowers the total most, or −1 if none is left. */
  next(): number {
    const { queue } = this;
    for (const gap of this.unevaluated) if (this.costlyGaps[gap.group] >= 0) this.evaluate(gap);
    this.unevaluated = [];
    return queue.highest === -Infinity ? -1 : this.pointOf[queue.firstAtLeast(queue.highest - TIE * this.total)];
  }

  gainOf(point: number): number {
    return this.gains[point];
  }

  /** Each point's kept point: the nearest, or the lowest rank among those tied with it. */
  finish(): { owner: Int32Array } {
    const { values, rank, groups } = this.line;
    const owner = this.workspace.i32(rank.length);
    const kept = this.workspace.i32Of(this.kept).sort();
    for (let group = 0, next = 0; group < groups.length - 1; group++) {
      const first = next;
      const end = next + this.groupKept[group];
      for (let point = groups[group]; point < groups[group + 1]; point++) {
        if (this.isKept[point]) {
          owner[point] = kept[next++];
          continue;
        }
        const value = values[point];
        if (point > groups[group] && value === values[point - 1] && !this.isKept[point - 1]) {
          owner[point] = owner[point - 1];
          continue;
        }
        const below = next > first ? value - values[kept[next - 1]] : Infinity;
        const nearest = this.costOf(Math.min(below, next < end ? values[kept[next]] - value : Infinity));
        let best = -1;
        for (let k = next - 1; k >= first && withinBudget(this.costOf(value - values[kept[k]]), nearest); k--) {
          if (best < 0 || rank[kept[k]] < rank[best]) best = kept[k];
        }
        for (let k = next; k < end && withinBudget(this.costOf(values[kept[k]] - value), nearest); k++) {
          if (best < 0 || rank[kept[k]] < rank[best]) best = kept[k];
        }
        owner[point] = best;
      }
    }
    return { owner };
  }

  private costOf(distance: number): number {
    return this.line.order === 1 ? distance : distance * distance;
  }

  private withdraw(from: number, to: number): void {
    for (let point = from; point < to; point++) this.queue.set(this.line.rank[point], -Infinity);
  }

  private open(gap: Gap): void {
    const { from, to, group } = gap;
    if (from === to) return;
    const { values, weights, groups } = this.line;
    const low = from > groups[group] ? values[from - 1] : -Infinity;
    const high = to < groups[group + 1] ? values[to] : Infinity;
    let cost = 0;
    for (let point = from; point < to; point++) {
      const below = values[point] - low;
      const above = high - values[point];
      cost += weights[point] * this.costOf(below < above ? below : above);
    }
    this.gapCost[from] = cost;
    this.total += cost;
    if (cost > 0) this.costlyGaps[group]++;
    this.unevaluated.push(gap);
  }

  private evaluate({ from, to, group }: Gap): void {
    const { values, rank, groups } = this.line;
    const { gains } = this;
    const low = from > groups[group] ? values[from - 1] : -Infinity;
    const high = to < groups[group + 1] ? values[to] : Infinity;
    let lower = 0;
    while (from + lower < to && values[from + lower] - low <= high - values[from + lower]) lower++;
    for (let point = from; point < to; point++) gains[point] = 0;
    if (lower > 0) this.addGains(from, 1, lower, to - from, low);
    if (from + lower < to) this.addGains(to - 1, -1, to - from - lower, to - from, high);
    let best = 0;
    for (let point = from; point < to; point++) if (gains[point] > best) best = gains[point];
    const tied = best - TIE * this.total;
    for (let point = from; point < to; point++) if (gains[point] >= tied) this.queue.set(rank[point], gains[point]);
  }

  /**
   * Adds to the gains of a gap's `size` candidates what they save on one side. The candidates are counted from `first`
   * in the direction `step`. The first `served` of them now go to the kept point at `anchor`. Sums run towards the
   * anchor, so that no term is much larger than the gap's cost.
   */
  private addGains(first: number, step: number, served: number, size: number, anchor: number): void {
    const { values, weights, order } = this.line;
    const { gains, mass, moment } = this;
    mass[served] = 0;
    moment[served] = 0;
    for (let n = served - 1; n >= 0; n--) {
      const point = first + step * n;
      mass[n] = mass[n + 1] + weights[point];
      moment[n] = moment[n + 1] + weights[point] * step * (values[point] - anchor);
    }
    // The points from `won` on are nearer to the candidate than to the anchor.
    for (let n = 0, won = 0; n < size; n++) {
      const reach = step * (values[first + step * n] - anchor);
      while (won < served && 2 * step * (values[first + step * won] - anchor) <= reach) won++;
      const beyond = Math.max(Math.min(n, served), won);
      gains[first + step * n] +=
        order === 1
          ? 2 * (moment[won] - moment[beyond]) + reach * (2 * mass[beyond] - mass[won])
          : reach * (2 * moment[won] - reach * mass[won]);
    }
  }
}
