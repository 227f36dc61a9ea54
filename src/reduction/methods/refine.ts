import { weightedSum } from '../../core/probabilities.js';
import { assign } from '../helpers/nearest-kept.js';
import { withinBudget } from '../helpers/ties.js';
import type { Request } from '../options.js';
import { closeGap, type Effort } from './branch-and-bound.js';
import type { Problem, Solution } from './greedy.js';
import { certify } from './lagrangian.js';
import { SwapSearch } from './swap.js';

/** Without a time limit, branching ends at this gap, or after this work, which takes a few seconds. */
const UNTIMED = { gap: 0.01, work: 1e9 };

/** The first bound gets at most this share of a time limit, so that time is left to look for better selections. */
const FIRST_BOUND_SHARE = 0.3;

/** Improves a solution by swaps and, to certify it, by the Lagrangian bound. The kept points come out ascending. */
export function refine(problem: Problem, start: Solution, request: Request): Solution {
  const { workspace, costs, weights, keep, single, goal } = problem;
  const { stepTotals } = start;
  const certified = request.refine === 'certify';
  /** For a selection that is optimal as it stands. */
  const optimal = (kept: number[]): Solution => {
    const selection = assign(
      workspace,
      costs,
      kept.sort((a, b) => a - b),
    );
    return { ...selection, stepTotals, bound: certified ? weightedSum(weights, selection.nearest) : undefined };
  };
  const { budget = -1 } = goal;
  if (keep.length === 0 && (start.kept.length === 1 || withinBudget(single.total, budget))) {
    return optimal([single.point]);
  }
  if (
    keep.length > 0 &&
    budget >= 0 &&
    withinBudget(weightedSum(weights, assign(workspace, costs, keep).nearest), budget)
  ) {
    return optimal([...keep]);
  }
  if (start.kept.length === keep.length || goal.count === costs.size) return optimal(start.kept);

  const deadline = performance.now() + 1000 * request.timeLimit;
  const outOfTime = (): boolean => deadline < Infinity && performance.now() >= deadline;
  const search = new SwapSearch(workspace, costs, weights, keep, outOfTime);
  const swapShare = certified ? 0.1 : 1;
  workspace.progress.steps('swapping', 0, swapShare, (report) => {
    search.startFrom(start.kept).improve({ report });
    if (goal.budget !== undefined) shrink(search, budget, outOfTime);
  });
  if (!certified) return { ...search.finish(), stepTotals };
  const timed = deadline < Infinity;
  const boundDeadline = performance.now() + FIRST_BOUND_SHARE * (deadline - performance.now());
  const pastBoundTime = (): boolean => timed && performance.now() >= boundDeadline;
  const boundShare = timed ? 0.1 : 0.8;
  return workspace.progress.steps('certifying', swapShare, 1, (report) => {
    const effort: Effort = {
      ...(timed ? { gap: 0, work: Infinity } : UNTIMED),
      outOfTime,
      shakes: timed,
      report: (ofWork) => {
        const ofTime = timed ? 1 - (deadline - performance.now()) / (1000 * request.timeLimit) : 0;
        report(boundShare + (1 - boundShare) * Math.max(ofWork, ofTime));
      },
    };
    for (;;) {
      const first = certify(workspace, costs, weights, keep, search, pastBoundTime, (share) =>
        report(boundShare * share),
      );
      // Only the last selection is worth proving.
      search.startFrom(first.kept);
      if (goal.budget !== undefined && shrink(search, budget, outOfTime)) continue;
      const { kept, bound } = workspace.scoped(() => closeGap(problem, first, search, effort));
      search.startFrom(kept);
      // A better selection may leave room for fewer points, whose bound is then another.
      if (goal.budget === undefined || !shrink(search, budget, outOfTime)) {
        return { ...search.finish(), stepTotals, bound };
      }
    }
  });
}

/** Deletes points and swaps again, for as long as the total stays within the budget. Returns whether any went. */
function shrink(search: SwapSearch, budget: number, outOfTime: () => boolean): boolean {
  const before = search.kept.length;
  let { kept } = search;
  while (kept.length > 2 && !outOfTime()) {
    let removal = search.cheapestRemoval();
    if (removal.loss === Infinity) break;
    // The first deletion may pass the budget, since swaps may win that back.
    let count = kept.length;
    do {
      search.remove(removal.slot);
      removal = search.cheapestRemoval();
    } while (--count > 2 && withinBudget(search.total + removal.loss, budget));
    if (!withinBudget(search.improve().total, budget)) {
      search.startFrom(kept);
      break;
    }
    kept = search.kept;
  }
  return kept.length < before;
}
