// Turns trials with plain costs into trials whose mean is the risk measure, so that the fit applies unchanged.
//
// Each level adds its threshold u to the decision, at the trial's own value at risk. A scenario of cost f then costs
//
//     (1 − w) f + w (u + max(0, f − u) / (1 − α))
//
// Its slope in u says whether it lies in the tail, so matching that slope gives the kept tail its right probability.
import { averseTerms, weightOfMean, type RiskMeasure } from '../../core/risk-option.js';
import { costsAtThresholds, RankedCosts } from '../../core/risk.js';
import type { CheckedTrial } from '../trials.js';

/** The result holds costs, also where the trial has gains, for which `sign` is −1. */
export function withThresholds(
  trial: CheckedTrial,
  probabilities: Float64Array,
  risk: RiskMeasure,
  sign: number,
): CheckedTrial {
  const terms = averseTerms(risk);
  const costs = trial.costs.map((cost) => (Number.isFinite(cost) ? sign * cost : Infinity));
  const ranked = new RankedCosts(
    probabilities.map((probability, scenario) => (costs[scenario] < Infinity ? probability : 0)),
    costs,
  );
  const tails = terms.map(({ level }) => ranked.tailAt(level));
  const thresholds = tails.map(({ valueAtRisk }) => valueAtRisk || 0);
  const variables = trial.decision.length;
  const width = variables + terms.length;
  const gradients = new Float64Array(costs.length * width);
  const ofMean = weightOfMean(risk);
  costs.forEach((cost, scenario) => {
    if (cost === Infinity) return;
    let factor = ofMean;
    terms.forEach(({ level, weight }, term) => {
      const inTail = (weight * tails[term].shares[scenario]) / (1 - level);
      gradients[scenario * width + variables + term] = weight - inTail;
      factor += inTail;
    });
    for (let variable = 0; trial.gradients && variable < variables; variable++) {
      gradients[scenario * width + variable] = sign * factor * trial.gradients[scenario * variables + variable];
    }
  });
  return {
    ...trial,
    decision: Float64Array.from([...trial.decision, ...thresholds]),
    costs: costsAtThresholds(risk, thresholds, costs),
    gradients,
  };
}
