// Confidence intervals for a mean, by Student's t.
import { counted } from '../core/errors.js';
import type { RiskMeasure } from '../core/risk-option.js';
import { dot } from './solver/linear.js';

/** The quantiles of the normal distribution, and of Student's t with 1 to 4 degrees of freedom. */
const QUANTILES = {
  0.95: { normal: 1.644854, fewDegrees: [6.3138, 2.92, 2.3534, 2.1318] },
  0.975: { normal: 1.959964, fewDegrees: [12.7062, 4.3027, 3.1824, 2.7764] },
};

type Level = keyof typeof QUANTILES;

/** By Fisher's expansion, which from 5 degrees on is within 0.1%. */
function studentQuantile(level: Level, degrees: number): number {
  const { normal: z, fewDegrees } = QUANTILES[level];
  const terms = [
    (z ** 3 + z) / 4,
    (5 * z ** 5 + 16 * z ** 3 + 3 * z) / 96,
    (3 * z ** 7 + 19 * z ** 5 + 17 * z ** 3 - 15 * z) / 384,
  ];
  return fewDegrees[degrees - 1] ?? terms.reduce((sum, term, power) => sum + term / degrees ** (power + 1), z);
}

/** From `draws` independent values, of which each listed one had its share. The margin holds on one side at `level`. */
export function meanAndMargin(
  values: Float64Array,
  shares: Float64Array,
  draws: number,
  level: Level,
): { mean: number; margin: number } {
  const mean = dot(shares, values);
  const variance = dot(
    shares,
    values.map((value) => (value - mean) ** 2),
  );
  return { mean, margin: studentQuantile(level, draws - 1) * Math.sqrt(variance / (draws - 1)) };
}

/** The 95% interval. */
export function confidenceInterval(values: Float64Array, shares: Float64Array, draws: number): [number, number] {
  const { mean, margin } = meanAndMargin(values, shares, draws, 0.975);
  return [mean - margin, mean + margin];
}

/** A CVaR from fewer draws in its tail is too uncertain for Student's t, and mostly too good. */
const LEAST_IN_TAIL = 10;

/** `draws` is 0 where the scenarios are no sample. */
export function thinTailWarnings(risk: RiskMeasure = [], draws: number): string[] {
  const level = Math.max(0, ...risk.map((term) => term.level));
  const needed = Math.round(LEAST_IN_TAIL / (1 - level));
  if (level === 0 || draws === 0 || draws >= needed) return [];
  return [
    `The CVaR at level ${level} rests on the worst few of ${counted(draws, 'draw')}, and is likely to be too good. It needs at least ${needed}.`,
  ];
}
