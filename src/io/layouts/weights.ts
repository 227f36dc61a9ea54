import { FantreeError } from '../../core/errors.js';
import type { Reading } from '../options.js';

/** Checks the probabilities of a table, whose places only the table knows. */
export function checkWeights(
  weights: Float64Array,
  placeOf: (scenario: number) => string,
  { notes }: Reading,
): Float64Array {
  const bad = weights.findIndex((weight) => !(weight >= 0));
  if (bad >= 0) {
    const [code, fault] = Number.isNaN(weights[bad])
      ? (['missing-value', 'is missing'] as const)
      : (['invalid-probabilities', `is ${weights[bad]}, below 0`] as const);
    throw new FantreeError(
      code,
      `The probability at ${placeOf(bad)} ${fault}. Mend it, or pick the value \`columns\` and set \`probabilityColumn\` to none.`,
    );
  }
  const sum = weights.reduce((total, weight) => total + weight, 0);
  if (sum > 0 && ![1, 100].some((whole) => Math.abs(sum / whole - 1) < 1e-6)) {
    notes.push(`The probabilities sum to ${Number(sum.toPrecision(6))}, and were scaled to sum to 1.`);
  }
  return weights;
}
