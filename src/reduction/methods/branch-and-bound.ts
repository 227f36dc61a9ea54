// Closes the gap that the Lagrangian bound leaves, by branch and bound on whether a candidate is kept.
//
// The search follows the branch that keeps the most doubtful candidate until it is closed, and then takes up the
// waiting branch with the lowest bound. Each branch's relaxation also suggests selections, which swaps improve. The
// time is exponential at worst, so it ends at a limit on work or time with the bound that it has.
import { seededRandom } from '../../core/random.js';
import { sortedOrder } from '../../core/sorting.js';
import { servingLists } from '../accelerations/serving-lists.js';
import { NEAR_TIE, TIE } from '../helpers/ties.js';
import { BranchBound, DELETED, FREE, KEPT, type Branch, type Schedule } from './bound-of-branch.js';
import type { Problem } from './greedy.js';
import { ROUNDING, type Certificate } from './lagrangian.js';
import { lineOptimum } from './line-optimum.js';
import { improveByRegions } from './regions.js';
import type { SwapSearch } from './swap.js';

/** A branch that could gain no more than this share is closed. */
const PROVEN = NEAR_TIE / 2;
/** The root's multipliers are worth converging. Every other branch starts from its parent's, and needs few steps. */
const AT_ROOT: Schedule = { first: 1, last: 1e-3, patience: 30 };
const BELOW: Schedule = { first: 1, last: 0.05, patience: 8 };
/** With more than this in waiting branches, the search goes depth first, which needs little more. */
const MOST_WAITING_BYTES = 2 ** 27;

/** The search for better selections gets this share of the time, once the proof has had a head start. */
const SHAKING_SHARE = 0.7;
const HEAD_START_MS = 200;

export interface Effort {
  /** The share of the total that may stay unproven. */
  gap: number;
  /** In list entries visited, which are the same on every machine. */
  work: number;
  outOfTime: () => boolean;
  /** Whether a share of the time goes into looking for better selections, which then depend on the machine's speed. */
  shakes: boolean;
  /** Gets the share of the work that is done. */
  report: (fraction: number) => void;
}

export function closeGap(problem: Problem, start: Certificate, search: SwapSearch, effort: Effort): Certificate {
  const { workspace, costs, weights, keep } = problem;
  const count = start.kept.length;
  let { kept } = start;
  let best = search.startFrom(kept).total;
  if (start.bound >= best * (1 - effort.gap)) return start;
  const optimum = problem.onALine && lineOptimum(problem, count, effort.outOfTime);
  if (optimum) {
    return {
      ...start,
      kept: optimum.total < best * (1 - TIE) ? optimum.kept : kept,
      bound: optimum.total * (1 - ROUNDING),
    };
  }
  const candidates = Array.from(start.excluded.keys()).filter((point) => !start.excluded[point]);
  const lists = servingLists(workspace, costs, weights, candidates, effort.outOfTime);
  if (!lists) return start;
  // A point pays no more than its second-nearest would cost, nor much more than a kept point saves.
  const scales = weights.map(
    (weight, point) => Math.min(weight * search.second[point], best / count) + (1e-3 * best) / costs.size,
  );
  const relaxation = new BranchBound(lists, scales, candidates.length, count);
  const grain = lists.grain > 10 * NEAR_TIE * best ? lists.grain : 0;
  const cutoff = (): number => best * (1 + (grain > 0 ? PROVEN : -PROVEN)) - grain;
  const random = seededRandom(1);
  const began = performance.now();
  let shakenMs = 0;
  /** Lets the shaker catch up with its share, in turns that are long enough to repay its set-up. */
  const shakeIfDue = (): void => {
    const now = performance.now();
    const owed = SHAKING_SHARE * (now - began) - shakenMs;
    if (!effort.shakes || owed < HEAD_START_MS * SHAKING_SHARE) return;
    const end = now + owed / (1 - SHAKING_SHARE);
    const turnIsOver = (): boolean => performance.now() >= end || effort.outOfTime();
    ({ kept, total: best } = improveByRegions(problem, search, kept, random, turnIsOver));
    shakenMs += performance.now() - now;
  };
  const stop = (): boolean => {
    shakeIfDue();
    return relaxation.work > effort.work || effort.outOfTime();
  };

  const tried = new Set<number>();
  let swapWork = 0;
  /** Takes the candidates with the least keys for a selection. Swaps get no more of the time than the bounds do. */
  const offer = (keys: Float64Array): void => {
    const picked = Array.from(sortedOrder(keys).subarray(0, count), (place) => candidates[place]);
    const { total } = search.startFrom(picked);
    if (total < best * (1 - TIE) || (swapWork <= relaxation.work && !tried.has(total))) {
      tried.add(total);
      swapWork += (candidates.length * costs.size) / 2;
      search.improve({ excluded: start.excluded });
    }
    if (search.total < best * (1 - TIE)) {
      kept = search.kept;
      best = search.total;
    }
  };

  const locked = new Set(keep);
  const waiting: Branch[] = [];
  const lowest = (): number => waiting.reduce((least, { bound }) => Math.min(least, bound), Infinity);
  const nextWaiting = (): Branch | undefined => {
    if (waiting.length * (8 * costs.size + candidates.length) > MOST_WAITING_BYTES) return waiting.pop();
    const least = lowest();
    return waiting.splice(
      waiting.findIndex(({ bound }) => bound === least),
      1,
    )[0];
  };
  let branch: Branch | undefined = {
    states: Uint8Array.from(candidates, (point) => (locked.has(point) ? KEPT : FREE)),
    multipliers: weights.map((weight, point) =>
      Math.min(weight * start.radii[point], weight * search.nearest[point] + scales[point]),
    ),
    bound: start.bound,
  };
  for (
    let schedule = AT_ROOT;
    branch && !stop() && Math.min(lowest(), branch.bound) < best * (1 - effort.gap);
    schedule = BELOW
  ) {
    const { states }: Branch = branch;
    let split = -1;
    effort.report(relaxation.work / effort.work);
    if (branch.bound < cutoff()) relaxation.raise(branch, best, cutoff(), schedule, stop);
    if (branch.bound < cutoff()) {
      const { shares, bestChosen } = relaxation;
      // Keys for `offer`. Shares lie between 0 and 1, so the kept candidates come first and the deleted ones last.
      const fixedFirst = (values: ArrayLike<number>): Float64Array =>
        Float64Array.from(states, (state, place) => {
          if (state === FREE) return -values[place];
          return state === KEPT ? -2 : 2;
        });
      offer(fixedFirst(shares));
      split = mostDoubtful(states, shares, count);
      if (split >= 0) offer(fixedFirst(bestChosen));
    }
    if (split >= 0 && branch.bound < cutoff()) {
      waiting.push({
        states: states.with(split, DELETED),
        multipliers: branch.multipliers.slice(),
        bound: branch.bound,
      });
      states[split] = KEPT;
    } else branch = nextWaiting();
  }
  const bound = Math.min(lowest(), branch?.bound ?? Infinity);
  if (bound < cutoff()) return { ...start, kept, bound };
  // Where totals differ by whole multiples of the grain, none lies between the cutoff and the best.
  return { ...start, kept, bound: grain > 0 ? best : Math.max(cutoff(), start.bound) };
}

/** The free candidate whose share is nearest a half, or −1 if the states leave only one selection. */
function mostDoubtful(states: Uint8Array, shares: Float64Array, count: number): number {
  let keptCount = 0;
  let freeCount = 0;
  let best = -1;
  states.forEach((state, place) => {
    if (state === KEPT) keptCount++;
    if (state !== FREE) return;
    freeCount++;
    if (best < 0 || Math.abs(shares[place] - 0.5) < Math.abs(shares[best] - 0.5)) best = place;
  });
  return keptCount === count || keptCount + freeCount === count ? -1 : best;
}
