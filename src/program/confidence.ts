import { dot } from './linear.js';

/** The 97.5% quantile of the normal distribution, and of Student's t with 1 to 4 degrees of freedom. */
const NORMAL = 1.959964;
const FEW_DEGREES = [12.7062, 4.3027, 3.1824, 2.7764];

/** By Fisher's expansion, which from 5 degrees on is within 0.1%. */
function studentQuantile(degrees: number): number {
  const z = NORMAL;
  const terms = [
    (z ** 3 + z) / 4,
    (5 * z ** 5 + 16 * z ** 3 + 3 * z) / 96,
    (3 * z ** 7 + 19 * z ** 5 + 17 * z ** 3 - 15 * z) / 384,
  ];
  return FEW_DEGREES[degrees - 1] ?? terms.reduce((sum, term, power) => sum + term / degrees ** (power + 1), z);
}

/** The 95% interval for the mean, from `draws` independent ones of which each value had its share. */
export function confidenceInterval(values: Float64Array, shares: Float64Array, draws: number): [number, number] {
  const mean = dot(shares, values);
  const variance = dot(
    shares,
    values.map((value) => (value - mean) ** 2),
  );
  const margin = studentQuantile(draws - 1) * Math.sqrt(variance / (draws - 1));
  return [mean - margin, mean + margin];
}
