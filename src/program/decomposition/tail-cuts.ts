// The cuts of a CVaR in the L-shaped method.
//
// The master has the threshold u as a variable, and for each group of scenarios a bound on its mean excess over u. For
// any shares τ from 0 to 1, a scenario's excess max(0, Q(x) − u) is at least τ (cut(x) − u). The shares of a priced
// decision's tail make that exact there.
import { RankedCosts } from '../../core/risk.js';
import { expectedCut, OPTIMALITY_CUT, type Results } from '../nodes/batch.js';
import type { Cut } from '../nodes/cuts.js';
import { extended } from '../solver/linear.js';

/** Some scenarios, all of which have probability, and their shares of the group's. */
export interface Group {
  members: Int32Array;
  shares: Float64Array;
}

/**
 * Cuts are made for tails of so many times the true size. The larger one keeps the threshold from falling without end, and
 * tells the master of the scenarios that are about to enter the tail.
 */
const TAIL_SIZES = [3, 1];

/** For each size, the share of each scenario in the tail. One without a cut is left out. */
export function tailsOf({ values, cutKinds }: Results, probabilities: Float64Array, level: number): Float64Array[] {
  const hasCut = (scenario: number): boolean => cutKinds[scenario] === OPTIMALITY_CUT;
  const costs = values.map((value, scenario) => (hasCut(scenario) && !Number.isNaN(value) ? value : -Infinity));
  const ranked = new RankedCosts(probabilities, costs);
  return TAIL_SIZES.map((size) =>
    ranked.tailAt(Math.max(1 - size * (1 - level), 0)).shares.map((share, scenario) => (hasCut(scenario) ? share : 0)),
  );
}

/** The cut on a group's excess. Its state goes on with all `thresholds`, of which it uses the one of `term`. */
export function excessCut(
  results: Results,
  { members, shares }: Group,
  tail: Float64Array,
  { term, thresholds }: { term: number; thresholds: number },
): Cut {
  const weights = shares.map((share, at) => share * tail[members[at]]);
  const { intercept, slopes } = expectedCut(results, members, weights)!;
  const longer = extended(slopes, thresholds, 0);
  longer[slopes.length + term] = -weights.reduce((sum, weight) => sum + weight, 0);
  return { intercept, slopes: longer };
}
