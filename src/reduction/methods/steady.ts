// Starts from an earlier selection, and changes no more of it than pays.
//
// Forward selection fills its gaps. Then the best exchange is made for as long as that gains something worth having.
// The candidates for an exchange are the points in the middle of a cluster, and the costliest ones.
import { weightedSum } from '../../core/probabilities.js';
import { seededRandom } from '../../core/random.js';
import { sortedOrder } from '../../core/sorting.js';
import { assign } from '../helpers/nearest-kept.js';
import { ForwardSelection } from './forward-selection.js';
import type { Selection } from '../helpers/ties.js';
import { selectForward, type Problem, type Solution } from './greedy.js';
import { drawSample, findContenders } from './sample-parts.js';
import { topUp } from './sample.js';
import { SwapSearch } from './swap.js';

/** An exchange must lower the total by this share of what an average kept point's cluster costs. */
const WORTH_HAVING = 0.15;
/** So many are counted at least, so that with a few kept points the bar is not far higher. */
const LEAST_CLUSTERS = 10;
/** Once this share of the points has been exchanged, there is little left to keep steady, and the bar falls by a factor. */
const UPHEAVAL = { share: 0.2, factor: 0.1 };
/** Up to this share of gaps is filled from this share of the points, where there are many. */
const FEW_GAPS = { share: 0.1, candidates: 0.25, fromSize: 4000 };
/** So many candidates are tried for each kept point, and at least the second number. */
const CONTENDERS_EACH = 10;
const LEAST_CONTENDERS = 500;
/** The middles of the clusters are found on so many points. */
const DRAWS = 20_000;

function contendersAround(
  problem: Problem,
  selection: () => Selection,
  wanted: number,
  random: () => number,
): number[] {
  const { workspace, costs, weights } = problem;
  if (costs.size <= 2 * wanted) return [...Array(costs.size).keys()];
  return workspace.scoped(() => {
    const start = selection();
    return [...new Set(findContenders(problem, start, drawSample(weights, start.nearest, DRAWS, random), wanted))];
  });
}

function filled(problem: Problem, kept: number[], random: () => number, sampling: boolean): number[] {
  const { workspace, costs, weights } = problem;
  const count = problem.goal.count!;
  if (kept.length >= count) return kept;
  if (sampling && kept.length > 0) return topUp(problem, kept, random).kept;
  if (count - kept.length > FEW_GAPS.share * count || costs.size < Math.max(FEW_GAPS.fromSize, 20 * count)) {
    return selectForward({ ...problem, keep: kept }).kept;
  }
  const wanted = FEW_GAPS.candidates * costs.size;
  const candidates = new Set(contendersAround(problem, () => assign(workspace, costs, kept), wanted, random));
  const selection = new ForwardSelection(workspace, costs, weights);
  for (const point of kept) selection.add(point);
  for (let point = 0; point < costs.size; point++) if (!candidates.has(point)) selection.retire(point);
  while (selection.kept.length < count) selection.add(selection.next());
  return selection.kept;
}

/** Makes the exchanges that are worth it, the largest gain first. Returns whether there were any. */
function exchange(search: SwapSearch, candidates: number[], leastShare: number): boolean {
  const isWorthIt = (change: number): boolean => change < -leastShare * search.total;
  const others = candidates.filter((point) => !search.isKept(point));
  const bounds = search.changeBounds(others);
  const promising = others.filter((_, at) => isWorthIt(bounds[at]));
  // Fewer digits rank them alike on every back end.
  const changes = Float64Array.from(promising, (point) =>
    Math.round((1e9 * search.bestExchange(point).change) / search.total),
  );
  let hasChanged = false;
  for (const place of sortedOrder(changes)) {
    if (changes[place] >= -1e9 * leastShare) break;
    // An earlier exchange may have taken this one's gain.
    if (isWorthIt(search.bestExchange(promising[place]).change) && search.trySwap(promising[place])) hasChanged = true;
  }
  return hasChanged;
}

/** `previous` has the points of the earlier selection that are still there. With `sampling`, gaps are filled from draws. */
export function selectSteadily(
  problem: Problem,
  previous: number[],
  { seed, sampling }: { seed: number; sampling: boolean },
): Solution {
  const { workspace, costs, weights, keep, single } = problem;
  const count = problem.goal.count!;
  const random = seededRandom(seed);
  const leastShare = WORTH_HAVING / Math.max(count, LEAST_CLUSTERS);
  const start = workspace.progress.part('filling gaps', 0, 0.4, () =>
    filled(problem, [...new Set([...keep, ...previous])], random, sampling),
  );
  const settled = (kept: number[]): Solution => {
    const selection = assign(workspace, costs, kept);
    return { ...selection, stepTotals: [weightedSum(weights, selection.nearest)] };
  };
  if (count === keep.length) return settled([...keep].sort((a, b) => a - b));
  if (count === 1) {
    const [best] = start
      .map((point) => workspace.scoped(() => ({ point, total: settled([point]).stepTotals[0] })))
      .sort((a, b) => a.total - b.total);
    return settled([single.total < (1 - leastShare) * best.total ? single.point : best.point]);
  }
  const search = new SwapSearch(workspace, costs, weights, keep, () => false).startFrom(start);
  for (let surplus = start.length - count; surplus > 0; surplus--) search.remove(search.cheapestRemoval().slot);
  const stepTotals = [search.total];
  workspace.progress.steps('exchanging', 0.4, 1, (report) => {
    const wanted = Math.max(CONTENDERS_EACH * count, LEAST_CONTENDERS);
    while (search.total > 0) {
      const exchanged = count - start.filter((point) => search.isKept(point)).length;
      const bar = leastShare * (exchanged > Math.max(UPHEAVAL.share * count, 2) ? UPHEAVAL.factor : 1);
      if (
        !exchange(
          search,
          contendersAround(problem, () => search.finish(), wanted, random),
          bar,
        )
      ) {
        break;
      }
      stepTotals.push(search.total);
      report(1 - 1 / stepTotals.length);
    }
  });
  return { ...search.finish(), stepTotals };
}
