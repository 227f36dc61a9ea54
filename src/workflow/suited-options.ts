// The options with which the scenarios of a problem in SMPS are reduced, or folded into a tree.
import { isAverse, readRisk } from '../core/risk-option.js';
import type { ScenarioSet } from '../core/types.js';
import { protectedScenarios } from '../reduction/protected.js';
import { suitedOrder } from '../smps/entries.js';
import { flattened, neededForOptimum, suitedCosts } from '../smps/scenarios/smaller.js';
import type { SmpsProblem } from '../smps/types.js';

/** Those of `reduce` or of `buildTree`, before either has checked them. */
export type GivenOptions = Record<string, unknown>;

/** Whether the method draws, and so also takes the seed of the sample. */
export function draws({ method }: GivenOptions): boolean {
  return method === 'sample' || method === 'predictive';
}

/** The user's options, and for the rest those that suit the problem. `notes` says which those are. */
export function suitedOptions(
  problem: SmpsProblem,
  scenarios: ScenarioSet,
  given: GivenOptions,
  reducing: boolean,
): { options: GivenOptions; notes: string[] } {
  const { order, reason } = suitedOrder(problem.model.entries, problem.periodLabels.length);
  const costs = suitedCosts(problem, given);
  const notes: string[] = [];
  if (given.order === undefined && costs.order) {
    notes.push(`Using order ${order}, since ${reason}. \`order\` overrules that.`);
  }
  if (given.scale === undefined) {
    notes.push('Using the scale std: each entry counts by its standard deviation. `scale` overrules that.');
  }
  const options: GivenOptions = { ...costs, ...given, seed: draws(given) ? given.seed : undefined };
  if (!reducing) return { options, notes };
  const exact = given.tolerance === 0 || given.relativeTolerance === 0;
  const keep = [
    ...protectedScenarios(flattened(problem, scenarios), given),
    ...(exact ? neededForOptimum(problem, scenarios) : []),
  ];
  return { options: { ...options, keep, keepMax: undefined, keepMin: undefined, keepLabels: undefined }, notes };
}

/** For a problem with a risk measure whose scenarios were chosen without it. */
export function unfittedWarnings({ risk, periodLabels }: SmpsProblem, { keepTail, trials }: GivenOptions): string[] {
  if (!isAverse(readRisk(risk)) || keepTail !== undefined || trials !== undefined) return [];
  const remedy = periodLabels.length === 2 ? ' With `rounds` they are fitted to the measure.' : '';
  return [`The scenarios were chosen without regard to the tail, so they are likely to understate the CVaR.${remedy}`];
}
