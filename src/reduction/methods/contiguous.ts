// The best selection in which each kept point stands for one unbroken run of points, and lies within it.
//
// Let G(k, b) be the least total of k runs that cover the first b points. A run from a to b around the kept point m
// pays for the points before m and for those after it, and these two parts do not depend on each other. So for each m
// we first find its best start a for every k, and then offer that to every end b.
//
// One row of costs for each point, and K · N² steps for K runs.

import { counted, FantreeError } from '../../core/errors.js';
import { weightedSum } from '../../core/probabilities.js';
import { ascending, lowerBound } from '../../core/sorting.js';
import { TIE, withinBudget, type Selection } from '../helpers/ties.js';
import type { Problem, Solution } from './greedy.js';

/** The table G takes 16 bytes a cell. */
const MOST_CELLS = 2 ** 26;
/** The number of runs for a tolerance is found by doubling, from this one. */
const FIRST_GUESS = 16;

class Runs {
  /** G, and the start and the kept point of the last run, with a row of size + 1 for each number of runs. */
  private readonly totals: Float64Array;
  private readonly starts: Int32Array;
  private readonly centres: Int32Array;
  private readonly rowLength: number;
  private readonly all: Int32Array;
  private readonly row: Float64Array;

  constructor(
    private readonly problem: Problem,
    readonly most: number,
  ) {
    const { size } = problem.costs;
    this.rowLength = size + 1;
    const cells = (most + 1) * this.rowLength;
    if (cells > MOST_CELLS) {
      throw new FantreeError(
        'too-large',
        `${counted(most, 'run')} through ${counted(size, 'scenario')} need more than 1 GiB. Keep fewer, or leave \`contiguous\` out.`,
      );
    }
    this.totals = new Float64Array(cells).fill(Infinity).fill(0, 0, 1);
    this.starts = new Int32Array(cells);
    this.centres = new Int32Array(cells);
    this.all = ascending(problem.workspace.i32(size));
    this.row = problem.workspace.f64(size);
  }

  fill(report: (fraction: number) => void): this {
    const { weights, keep, costs } = this.problem;
    const isProtected = new Set(keep);
    const before = new Float64Array(this.rowLength);
    const after = new Float64Array(this.rowLength);
    for (let centre = 0; centre < costs.size; centre++) {
      const row = this.costsTo(centre);
      // A run holds no protected point but its own.
      let first = centre;
      let last = centre + 1;
      before[first] = 0;
      after[last] = 0;
      for (; first > 0 && !isProtected.has(first - 1); first--) {
        before[first - 1] = before[first] + weights[first - 1] * row[first - 1];
      }
      for (; last < costs.size && !isProtected.has(last); last++) {
        after[last + 1] = after[last] + weights[last] * row[last];
      }
      for (let runs = 1; runs <= Math.min(this.most, centre + 1); runs++) {
        this.offer(runs, centre, before.subarray(0, centre + 1), first, after.subarray(0, last + 1));
      }
      report((centre + 1) / costs.size);
    }
    return this;
  }

  totalOf(runs: number): number {
    return this.totals[(runs + 1) * this.rowLength - 1];
  }

  selection(runs: number): Selection {
    const { workspace, costs } = this.problem;
    const selection: Selection = { kept: [], owner: workspace.i32(costs.size), nearest: workspace.f64(costs.size) };
    for (let end = costs.size, run = runs; run > 0; run--) {
      const start = this.starts[run * this.rowLength + end];
      const centre = this.centres[run * this.rowLength + end];
      selection.kept.push(centre);
      selection.owner.fill(centre, start, end);
      selection.nearest.set(this.costsTo(centre).subarray(start, end), start);
      end = start;
    }
    selection.kept.reverse();
    return selection;
  }

  private costsTo(centre: number): Float64Array {
    const { workspace, costs } = this.problem;
    workspace.kernels.costsTo(costs, centre, this.all, costs.size, this.row);
    return this.row;
  }

  /** `before[a]` is what the points from a up to the centre pay, and `after[b]` what those from there up to b pay. */
  private offer(runs: number, centre: number, before: Float64Array, first: number, after: Float64Array): void {
    const { totals, rowLength } = this;
    let least = Infinity;
    let bestStart = centre;
    for (let start = centre; start >= first && before[start] < least; start--) {
      const total = totals[(runs - 1) * rowLength + start] + before[start];
      if (total >= least * (1 - TIE)) continue;
      least = total;
      bestStart = start;
    }
    for (let end = centre + 1, cell = runs * rowLength + end; end < after.length; end++, cell++) {
      if (least + after[end] >= totals[cell] * (1 - TIE)) continue;
      totals[cell] = least + after[end];
      this.starts[cell] = bestStart;
      this.centres[cell] = centre;
    }
  }
}

/** The kept points ascend. The result is optimal, so with `certified` its total is also its bound. */
export function selectRuns(problem: Problem, certified: boolean): Solution {
  const { workspace, costs, weights, goal } = problem;
  return workspace.progress.steps('finding runs', 0, 1, (report) => {
    for (let most = goal.count ?? Math.min(FIRST_GUESS, costs.size); ; most = Math.min(2 * most, costs.size)) {
      const runs = new Runs(problem, most).fill(report);
      const suffices = (count: number): boolean =>
        goal.budget === undefined ? count === most : withinBudget(runs.totalOf(count), goal.budget);
      const count = Array.from({ length: most }, (_, index) => index + 1).find(suffices);
      if (count === undefined) continue;
      const selection = runs.selection(count);
      return { ...selection, stepTotals: [], ...(certified && { bound: weightedSum(weights, selection.nearest) }) };
    }
  });
}

/** Inputs without weight join the run before them. `owners` has the kept point of each of the `members`. */
export function runsOf(others: Int32Array, members: Int32Array, owners: Int32Array): Int32Array {
  const kept = [...new Set(owners)];
  return others.map((input) => lowerBound(kept, owners[Math.max(lowerBound(members, input) - 1, 0)]));
}
