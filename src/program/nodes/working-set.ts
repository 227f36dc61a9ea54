// The cuts that a node's solver sees, and its last basis.
//
// All cuts are kept, but only those that were binding lately are rows. A solution is held against the others, and those
// that it breaks come back. Cuts come and go only with their slack in the basis, so the last basis stays valid.
import { BASIC, type Basis } from '../solver/highs.js';
import { extended } from '../solver/linear.js';
import { ABSENT, type NodeProgram, type Outgoing } from '../staged/problem.js';
import { cutAt } from './cuts.js';
import { FEASIBILITY, NOTHING_TO_COME, type FutureCost } from './future-cost.js';

/** A cut leaves after so many solutions in which it did not bind. */
const MOST_IDLE = 2;
/** A cut counts as broken from this share of its terms on. */
export const BROKEN = 1e-10;
/** Feasibility cuts may be as many as the scenarios. So many of the most broken ones come in at a time. */
const MOST_FEASIBILITY_CUTS = 200;

const NO_COLUMNS = new Int32Array(0);

export class WorkingSet {
  /** The active cuts in the order of their rows, each with the solutions since it last bound. */
  private readonly active = new Map<number, number>();
  /** The cuts from this one on were added after the last solve. */
  private firstUnseen = 0;
  /** The future's count of drops that the indices here go by. */
  private drops = 0;

  /** `outgoing` has the column of each component of the state that the cuts are about. */
  constructor(
    readonly future: FutureCost,
    readonly outgoing: Outgoing,
    /** Of the program's own rows, and then of the active cuts. */
    public basis?: Basis,
  ) {}

  copy(): WorkingSet {
    const copy = new WorkingSet(this.future, this.outgoing, this.basis);
    for (const index of this.active.keys()) copy.active.set(index, 0);
    copy.drops = this.drops;
    copy.firstUnseen = this.firstUnseen;
    return copy;
  }

  /** The slopes of the future cost at the last solution, whose duals these are. */
  slopesAt(duals: Float64Array): Float64Array {
    const slopes = new Float64Array(this.future.states);
    let row = duals.length - this.active.size;
    for (const index of this.active.keys()) {
      const dual = duals[row++];
      if (dual !== 0) this.future.cut(index).slopes.forEach((slope, component) => (slopes[component] += dual * slope));
    }
    return slopes;
  }

  /** Starts from nothing if the future has dropped cuts since the last solve. */
  followDrops(): void {
    if (this.drops === this.future.drops) return;
    this.drops = this.future.drops;
    this.active.clear();
    this.basis = undefined;
    this.firstUnseen = 0;
  }

  /** Brings in the newest unseen cut of each group, which was made where the next solution is likely to be. */
  takeNewest(): void {
    const { groups } = this.future;
    if (this.firstUnseen === groups.length) return;
    const newest = new Map<number, number>();
    for (; this.firstUnseen < groups.length; this.firstUnseen++) newest.set(groups[this.firstUnseen], this.firstUnseen);
    newest.delete(FEASIBILITY);
    this.take([...newest.values()]);
  }

  /** Returns whether any cut was missing. */
  takeAll(): boolean {
    return this.take([...this.future.groups.keys()].filter((index) => !this.active.has(index)));
  }

  /** Brings in each group's most broken cut, and the most broken feasibility cuts. Returns whether there was any. */
  takeBroken(state: Float64Array, thetas: Float64Array): boolean {
    const { future } = this;
    if (future.groups.length === this.active.size) return false;
    const broken: { index: number; excess: number }[] = [];
    for (let index = 0; index < future.groups.length; index++) {
      const group = future.groups[index];
      const excess = future.valueOf(index, state) - (group === FEASIBILITY ? 0 : thetas[group]);
      if (excess <= 0 || this.active.has(index)) continue;
      if (excess > BROKEN * cutAt(future.cut(index), state).size) broken.push({ index, excess });
    }
    const taken = new Map<number, number>();
    const worst = broken
      .sort((a, b) => b.excess - a.excess)
      .filter(({ index }) => {
        const group = future.groups[index];
        taken.set(group, (taken.get(group) ?? 0) + 1);
        return taken.get(group)! <= (group === FEASIBILITY ? MOST_FEASIBILITY_CUTS : 1);
      });
    return this.take(worst.map(({ index }) => index));
  }

  retireIdle(): void {
    const { basis, active } = this;
    if (!basis || active.size === 0) return;
    let row = basis.rowStatus.length - active.size;
    const retired = new Set<number>();
    for (const [index, idle] of active) {
      if (basis.rowStatus[row] !== BASIC) active.set(index, 0);
      else if (idle < MOST_IDLE) active.set(index, idle + 1);
      else {
        active.delete(index);
        retired.add(row);
      }
      row++;
    }
    if (retired.size > 0) this.basis = { ...basis, rowStatus: basis.rowStatus.filter((_, at) => !retired.has(at)) };
  }

  /** The program with a column θ for each group, and a row θ − slopes · x ≥ intercept for each active cut. */
  appendTo(own: NodeProgram): NodeProgram {
    const { future, outgoing, active } = this;
    if (future === NOTHING_TO_COME) return own;
    const { columns, rows, entries } = own;
    const firstTheta = columns.cost.length;
    const longerRows = {
      min: extended(rows.min, active.size, 0),
      max: extended(rows.max, active.size, Infinity),
      start: extended(rows.start, active.size, 0),
    };
    const column = extended(entries.column, active.size * (future.states + 1), 0);
    const coefficient = extended(entries.coefficient, active.size * (future.states + 1), 1);
    let row = rows.min.length;
    let used = entries.column.length;
    for (const index of active.keys()) {
      const { intercept, slopes } = future.cut(index);
      for (let component = 0; component < slopes.length; component++) {
        if (slopes[component] === 0 || outgoing[component] === ABSENT) continue;
        column[used] = outgoing[component];
        coefficient[used++] = -slopes[component];
      }
      if (future.groups[index] !== FEASIBILITY) column[used++] = firstTheta + future.groups[index];
      longerRows.min[row] = intercept;
      longerRows.start[++row] = used;
    }
    return {
      ...this.withThetas(own),
      rows: longerRows,
      entries: { column: column.subarray(0, used), coefficient: coefficient.subarray(0, used) },
    };
  }

  /** The θ of a group without any cut stays 0. All θ measure the same thing, and so get one unit. */
  private withThetas(own: NodeProgram): NodeProgram {
    const { weights, isKnown } = this.future;
    const first = own.columns.cost.length;
    const columns = {
      cost: extended(own.columns.cost, weights.length, 0),
      min: extended(own.columns.min, weights.length, -Infinity),
      max: extended(own.columns.max, weights.length, Infinity),
      integer: extended(own.columns.integer, weights.length, 0),
    };
    columns.cost.set(weights, first);
    isKnown.forEach((known, group) => {
      if (known) return;
      columns.min[first + group] = 0;
      columns.max[first + group] = 0;
    });
    return { ...own, columns, kindOf: extended(own.kindOf, weights.length, first) };
  }

  private take(cuts: number[]): boolean {
    if (cuts.length === 0) return false;
    for (const index of cuts) this.active.set(index, 0);
    this.basis &&= { ...this.basis, rowStatus: extended(this.basis.rowStatus, cuts.length, BASIC) };
    return true;
  }
}

/** The working set of a node that nothing follows. */
export function withoutFuture(basis?: Basis, outgoing: Outgoing = NO_COLUMNS): WorkingSet {
  return new WorkingSet(NOTHING_TO_COME, outgoing, basis);
}
