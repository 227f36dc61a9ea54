// The conditional value at risk, or CVaR (Rockafellar and Uryasev, 2000): at level α, the mean of the worst 1 − α of the
// costs. It is also the least value over u of
//
//     u + E max(0, cost − u) / (1 − α)
//
// and the best u is the value at risk. All costs here are those of a minimisation.
import { expectedCost } from './expectation.js';
import { averseTerms, isAverse, weightOfMean, type RiskMeasure } from './risk-option.js';
import { sortedOrder } from './sorting.js';

/** The worst part of some costs. */
export interface Tail {
  /** The least cost that is passed with a probability of at most 1 − level. */
  valueAtRisk: number;
  /** The share of each scenario that lies in the tail: 1 above the value at risk, and the same for all that equal it. */
  shares: Float64Array;
}

/** Five scenarios of 100 fill the tail at 0.95, although the two numbers are rounded differently. */
const FILLED = 1e-11;

/** Costs in their order, which all levels share. The probabilities need not sum to 1, and no cost may be NaN. */
export class RankedCosts {
  private readonly order: Int32Array;
  private readonly total: number;

  constructor(
    private readonly probabilities: Float64Array,
    private readonly costs: Float64Array,
  ) {
    this.order = sortedOrder(costs).filter((scenario) => probabilities[scenario] > 0);
    this.total = probabilities.reduce((sum, probability) => sum + probability, 0);
  }

  tailAt(level: number): Tail {
    const { probabilities, costs, order } = this;
    const shares = new Float64Array(costs.length);
    const size = (1 - level) * this.total;
    let room = size;
    let valueAtRisk = NaN;
    for (let end = order.length; end > 0;) {
      valueAtRisk = costs[order[end - 1]];
      let first = end;
      let tied = 0;
      do tied += probabilities[order[--first]];
      while (first > 0 && costs[order[first - 1]] === valueAtRisk);
      if (room <= FILLED * size) break;
      const fits = tied <= room + FILLED * size;
      for (let place = first; place < end; place++) shares[order[place]] = Math.min(room / tied, 1);
      if (!fits) break;
      room -= tied;
      end = first;
    }
    return { valueAtRisk, shares };
  }

  /** The probabilities under which the mean is the CVaR. */
  tailWeights(level: number): Float64Array {
    return this.tailAt(level).shares.map((share, scenario) => (share * this.probabilities[scenario]) / (1 - level));
  }

  cvarAt(level: number): number {
    return expectedCost(this.tailWeights(level), this.costs);
  }
}

/** The probabilities under which the mean of these costs is their risk measure. That of any other costs is at most theirs. */
export function riskWeights(
  risk: RiskMeasure | undefined,
  probabilities: Float64Array,
  costs: Float64Array,
): Float64Array {
  // An unknown cost may lie in the tail, and so must count.
  if (!isAverse(risk) || costs.some((cost, at) => Number.isNaN(cost) && probabilities[at] > 0)) return probabilities;
  const ranked = new RankedCosts(probabilities, costs);
  const ofMean = weightOfMean(risk);
  const weights = probabilities.map((probability) => ofMean * probability);
  for (const { level, weight } of averseTerms(risk)) {
    ranked.tailWeights(level).forEach((own, scenario) => (weights[scenario] += weight * own));
  }
  return weights;
}

/** The objective: without a measure, the mean. */
export function measuredCost(risk: RiskMeasure | undefined, probabilities: Float64Array, costs: Float64Array): number {
  return expectedCost(riskWeights(risk, probabilities, costs), costs);
}

/** The u of each of the {@link averseTerms}. */
export function thresholdsOf(risk: RiskMeasure, probabilities: Float64Array, costs: Float64Array): number[] {
  const ranked = new RankedCosts(probabilities, costs);
  return averseTerms(risk).map(({ level }) => ranked.tailAt(level).valueAtRisk);
}

/** For each scenario, a number whose mean is the objective at the costs' own thresholds, and at least that at any others. */
export function costsAtThresholds(risk: RiskMeasure, thresholds: number[], costs: Float64Array): Float64Array {
  const ofMean = weightOfMean(risk);
  const terms = averseTerms(risk);
  return costs.map((cost) =>
    terms.reduce(
      (sum, { level, weight }, at) =>
        sum + weight * (thresholds[at] + Math.max(cost - thresholds[at], 0) / (1 - level)),
      ofMean > 0 ? ofMean * cost : 0,
    ),
  );
}
