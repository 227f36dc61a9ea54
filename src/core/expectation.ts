// The one place where the costs of scenarios become one number. A risk measure is the same sum under other weights.

/** A scenario without weight does not count, even if its cost is infinite. */
export function expectedCost(weights: Float64Array, costs: Float64Array): number {
  let sum = 0;
  for (let item = 0; item < weights.length; item++) if (weights[item] > 0) sum += weights[item] * costs[item];
  return sum;
}
