// The two meanings of a risk measure over many stages.
//
// The *nested* one takes the place of each node's expectation (Philpott and de Matos, 2012; Shapiro and others, 2013). That
// of the *total* cost is written into the problem, with its thresholds as states, and training then sees only a mean.
import { conflict } from '../../core/options.js';
import { averseTerms, isAverse, readRisk, type RiskMeasure } from '../../core/risk-option.js';
import { riskOf } from '../forms.js';
import type { Results } from '../nodes/batch.js';
import type { StagedProblem } from '../staged/problem.js';
import { withTotalRisk } from '../staged/total-risk.js';
import type { Meaning, PolicyOptions, PolicyProblem } from './types.js';

export interface Measure {
  /** As the user gave it. Its levels are reported even where they have no weight. */
  risk?: RiskMeasure;
  /** Missing where the objective is the mean. */
  meaning?: Meaning;
  /** What training sees: the problem, and the measure at its nodes. */
  problem: StagedProblem;
  nested?: RiskMeasure;
}

function keyOf(risk: RiskMeasure | undefined): string {
  const terms = averseTerms(risk).sort((first, second) => first.level - second.level);
  return terms.map(({ level, weight }) => `a weight of ${weight} at level ${level}`).join(' and ') || 'the mean';
}

export function readMeasure(
  given: PolicyProblem,
  problem: StagedProblem,
  { risk: option, policy }: PolicyOptions,
  meaning: Meaning,
): Measure {
  const earlier = readRisk(policy?.risk);
  const risk = riskOf(given, option) ?? earlier;
  if (policy && keyOf(risk) !== keyOf(earlier)) {
    throw conflict(
      `The \`policy\` was trained for ${keyOf(earlier)}, and its cuts do not hold for ${keyOf(risk)}. Leave out \`risk\`, or train anew.`,
    );
  }
  if (!isAverse(risk) || problem.graph.periods === 1) return { risk, problem };
  if (meaning === 'nested') return { risk, meaning, problem, nested: risk };
  return { risk, meaning, problem: withTotalRisk(problem, risk, true) };
}

/** A solved node's cost in the user's own model, without what the measure of the total has added. */
export function plainCostOf(
  { risk, meaning }: Measure,
  { ownCosts, outgoing }: Results,
  item: number,
  incoming: Float64Array,
): number {
  if (meaning !== 'total') return ownCosts[item];
  const terms = averseTerms(risk);
  const end = ((item + 1) * outgoing.length) / ownCosts.length;
  const thresholds = outgoing.subarray(end - terms.length, end);
  if (incoming.length > 0) return incoming.at(-1)! - thresholds.at(-1)!;
  return terms.reduce((cost, { weight }, term) => cost - weight * thresholds[term], ownCosts[item]);
}
