// The trade-off between mean and CVaR: the same request, solved for several weights.
import type { RiskFigures } from '../core/risk-figures.js';
import { riskFiguresIn } from '../core/risk-figures.js';
import type { Risk } from '../core/risk-option.js';
import type { PolicyOptions, PolicyProblem } from '../program/policy/types.js';
import type { SmpsProblem } from '../smps/types.js';
import type { DecisionRequest, FrontEnd } from './decide.js';
import { solveByPolicy } from './solve-by-policy.js';
import { solveProblem } from './solve-problem.js';

/** The figures of the decision for this measure, if it has a value in all scenarios. */
export type SolveAt = (risk: Risk) => Promise<RiskFigures | undefined>;

/** Small weights already move a decision far, since the CVaR varies much more than the mean. */
const WEIGHTS = [0, 0.1, 0.25, 0.5, 0.75, 1];

/** At the first level of a result, which is one of the points itself. */
export async function tradeOffFor(
  own: RiskFigures,
  solveAt: SolveAt,
  onStep?: (sentence: string) => void,
): Promise<RiskFigures[]> {
  const [{ level, weight: ownWeight }] = own.tails;
  const results = own.tails.length === 1 ? [own] : [];
  for (const weight of WEIGHTS.filter((other) => other !== ownWeight || own.tails.length > 1)) {
    onStep?.(`Solving with a weight of ${weight}.`);
    const figures = await solveAt({ level, weight });
    if (figures) results.push(figures);
    else onStep?.('That decision has no value in some scenario, and is left out.');
  }
  if (results.length === 0) return [own];
  return results.sort((first, second) => first.tails[0].weight - second.tails[0].weight);
}

export async function figuresOfProblem(
  problem: SmpsProblem,
  request: DecisionRequest,
  risk: Risk,
  { shrink, listenerFor }: FrontEnd,
): Promise<RiskFigures | undefined> {
  const decisionOnly = { ...request, risk, replications: undefined, valueOfInformation: false, keepsSmaller: false };
  return (await solveProblem(problem, decisionOnly, { shrink, listenerFor })).figures;
}

export async function figuresOfPolicy(
  problem: PolicyProblem,
  options: PolicyOptions,
  risk: Risk,
  { listenerFor }: Pick<FrontEnd, 'listenerFor'>,
): Promise<RiskFigures | undefined> {
  // Cuts hold for one measure only.
  const anew = { ...options, risk, policy: undefined, prove: undefined, onIteration: undefined };
  return riskFiguresIn((await solveByPolicy(problem, anew, { listenerFor })).policy);
}
