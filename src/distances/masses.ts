import { WHOLE_MASS } from '../kernels/types.js';

/** Turns positive weights into integers of at least 1 that sum to exactly 2^52, in place. */
export function toMasses(weights: Float64Array): Float64Array {
  const sum = weights.reduce((total, weight) => total + weight, 0);
  // Summing the shortfall keeps every partial sum an exact integer, even if the masses pass 2^52 by a little.
  let missing = WHOLE_MASS;
  let heaviest = 0;
  for (let index = 0; index < weights.length; index++) {
    missing -= weights[index] = Math.max(1, Math.round((weights[index] / sum) * WHOLE_MASS));
    if (weights[index] > weights[heaviest]) heaviest = index;
  }
  weights[heaviest] += missing;
  return weights;
}
