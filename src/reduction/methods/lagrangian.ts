// The Lagrangian bound for the k-median problem (Cornuéjols, Fisher and Nemhauser, 1977), raised by subgradient steps
// (Held, Wolfe and Crowder, 1974). The sets that it picks on the way are starts for swaps.
//
// Give each point j a radius, and let its multiplier be λ_j = p_j · radius_j. A candidate's gain is that of forward
// selection, with the radii in place of the nearest costs. For any radii, Σ λ_j less the `count` largest gains is at
// most the optimum.
//
// A step takes one pass over the matrix, less the rows of candidates that have been ruled out.
import { weightedSum } from '../../core/probabilities.js';
import { selectLeast } from '../../core/sorting.js';
import { rowsOf, type Costs } from '../../costs/costs.js';
import type { Workspace } from '../../kernels/workspace.js';
import { NEAR_TIE, TIE, type Selection } from '../helpers/ties.js';
import { ForwardSelection } from './forward-selection.js';
import type { SwapSearch } from './swap.js';

/** Step lengths are multiples of the step that would just close the gap (Polyak's). */
const FIRST_STEP = 2;
const LAST_STEP = 1e-3;
const MOST_STEPS = 3000;
/** Steps without a better bound, after which the step length shrinks. */
const PATIENCE = 20;
const SHRINK = 0.6;
/** Swaps take several passes, so they start from the picked set only every so many steps. */
const SWAP_EVERY = 10;
/** The share of the last direction that the next one keeps, which damps the zigzag. */
const MOMENTUM = 0.7;
/** Rounding in the bound's sums stays below this share of their terms, for every size that may be certified. */
export const ROUNDING = 4e-12;

export interface Certificate {
  kept: number[];
  /** At most the total of any selection of that many points. */
  bound: number;
  /** Marks the points that no selection as good as `kept` can use. */
  excluded: Int32Array;
  /** Those of the best bound. */
  radii: Float64Array;
}

class Relaxation {
  readonly chosen: Int32Array;
  /** Marks the points that no selection as good as the best known can use. */
  readonly excluded: Int32Array;
  readonly radii: Float64Array;
  private readonly direction: Float64Array;
  private readonly served: Int32Array;
  /** The points that are neither excluded nor locked. */
  private readonly candidates: Int32Array;
  private readonly gains: Float64Array;
  private readonly points: Int32Array;
  private readonly values: Float64Array;
  private candidateCount = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly costs: Costs,
    private readonly weights: Float64Array,
    private readonly locked: readonly number[],
    start: Selection,
  ) {
    const { size } = costs;
    this.radii = workspace.f64Of(start.nearest);
    this.chosen = workspace.i32(start.kept.length);
    this.chosen.set(locked);
    this.excluded = workspace.i32(size);
    this.direction = workspace.f64(size);
    this.served = workspace.i32(size);
    this.candidates = workspace.i32(size);
    this.gains = workspace.f64(size);
    this.points = workspace.i32(size);
    this.values = workspace.f64(size);
    const isLocked = new Set(locked);
    for (let point = 0; point < size; point++) if (!isLocked.has(point)) this.candidates[this.candidateCount++] = point;
  }

  /**
   * Forward selection in which no point pays more than its radius. Near the optimum many gains are tied, and
   * `chosen` may hold several that serve the same points; this counts each point once.
   */
  withoutOverlap(): number[] {
    const { workspace, costs } = this;
    return workspace.scoped(() => {
      const selection = new ForwardSelection(workspace, costs, this.weights);
      selection.nearest.set(this.radii);
      this.excluded.forEach((excluded, point) => excluded && selection.retire(point));
      for (const point of this.locked) selection.add(point);
      while (selection.kept.length < this.chosen.length) selection.add(selection.next());
      return selection.kept;
    });
  }

  /** Picks the best set for the present radii, and returns its bound on any selection that beats `best`. */
  solve(best: number): number {
    const { workspace, costs, weights, radii, chosen, candidates, gains, points, values } = this;
    const free = chosen.length - this.locked.length;
    workspace.run('gains', rowsOf(costs, this.locked.length), costs, chosen, weights, radii, gains);
    let gained = 0;
    for (let index = 0; index < this.locked.length; index++) gained += gains[index];
    workspace.run('gains', rowsOf(costs, this.candidateCount), costs, candidates, weights, radii, gains);
    for (let index = 0; index < this.candidateCount; index++) {
      points[index] = index;
      values[index] = -gains[index];
    }
    selectLeast(values, points, this.candidateCount, free);
    let weakest = Infinity;
    for (let index = 0; index < free; index++) {
      gained += gains[points[index]];
      weakest = Math.min(weakest, gains[points[index]]);
      chosen[this.locked.length + index] = candidates[points[index]];
    }
    const paid = weightedSum(weights, radii);
    const bound = paid - gained - ROUNDING * (paid + gained);
    // Forcing a candidate in, in place of the weakest chosen one, raises the bound. If that passes the best known
    // total, no better selection has this candidate.
    let count = 0;
    for (let index = 0; index < this.candidateCount; index++) {
      if (gains[index] >= weakest || bound + weakest - gains[index] <= best) candidates[count++] = candidates[index];
      else this.excluded[candidates[index]] = 1;
    }
    this.candidateCount = count;
    return bound;
  }

  /** Widens the radii of points that no chosen one reaches, and narrows those that several reach. */
  step(rise: number): void {
    const { workspace, costs, weights, radii, direction, served, points, values } = this;
    served.fill(0);
    for (const point of this.chosen) {
      const count = workspace.kernels.closer(costs, point, radii, points, values, workspace.scratch);
      for (let n = 0; n < count; n++) served[points[n]]++;
    }
    let square = 0;
    for (let point = 0; point < costs.size; point++) {
      direction[point] = MOMENTUM * direction[point] + 1 - served[point];
      if (radii[point] === 0 && direction[point] < 0) direction[point] = 0;
      square += weights[point] * direction[point] * direction[point];
    }
    const length = rise / Math.max(square, 1e-3 / costs.size);
    for (let point = 0; point < costs.size; point++) {
      radii[point] = Math.max(0, radii[point] + length * direction[point]);
    }
  }
}

/** Improves a swap optimum, held by `search`, and bounds the best possible total. `costs` must have no screen. */
export function certify(
  workspace: Workspace,
  costs: Costs,
  weights: Float64Array,
  locked: readonly number[],
  search: SwapSearch,
  outOfTime: () => boolean,
  report: (fraction: number) => void,
): Certificate {
  const start = search.finish();
  const relaxation = new Relaxation(workspace, costs, weights, locked, start);
  const tried = new Set<string>();
  let { kept } = start;
  let best = search.total;
  let bound = 0;
  const radii = relaxation.radii.slice();
  for (let step = 0, length = FIRST_STEP, stalled = 0; step < MOST_STEPS && length > LAST_STEP; step++) {
    const value = relaxation.solve(best);
    stalled = value > bound + 1e-3 * (best - bound) ? 0 : stalled + 1;
    if (value > bound) radii.set(relaxation.radii);
    bound = Math.max(bound, value);
    if (bound >= best * (1 - NEAR_TIE) || outOfTime()) break;
    if ((step + 1) % SWAP_EVERY === 0) {
      const picked = (step + 1) % (2 * SWAP_EVERY) === 0 ? relaxation.withoutOverlap() : Array.from(relaxation.chosen);
      const key = picked.sort((a, b) => a - b).join();
      if (
        !tried.has(key) &&
        search.startFrom(picked).improve({ excluded: relaxation.excluded }).total < best * (1 - TIE)
      ) {
        kept = search.kept;
        best = search.total;
      }
      tried.add(key);
    }
    if (stalled === PATIENCE) {
      length = length * SHRINK;
      stalled = 0;
    }
    relaxation.step(length * Math.max(best - value, 0));
    report(Math.max(step / MOST_STEPS, Math.log(length / FIRST_STEP) / Math.log(LAST_STEP / FIRST_STEP)));
  }
  return { kept, bound: Math.min(bound, best), excluded: relaxation.excluded, radii };
}
