import { FantreeError, isList, show } from './errors.js';

/** Checked weights, scaled to sum to 1. Without weights, equal ones. */
export function toProbabilities(weights: unknown, count: number): Float64Array {
  if (weights === undefined) return new Float64Array(count).fill(1 / count);
  if (!isList(weights) || weights.length !== count) {
    const message = `\`probabilities\` must be a list of ${count}, one per scenario; got ${show(weights)}.`;
    throw new FantreeError('invalid-probabilities', message);
  }
  const probabilities = new Float64Array(count);
  let sum = 0;
  for (let i = 0; i < count; i++) {
    const weight = weights[i];
    if (typeof weight !== 'number' || !(weight >= 0 && weight < Infinity)) {
      const message = `The probability of scenario ${i} is ${show(weight)}. It must be a finite number of at least 0.`;
      throw new FantreeError('invalid-probabilities', message);
    }
    probabilities[i] = weight;
    sum += weight;
  }
  if (sum === 0) {
    throw new FantreeError('invalid-probabilities', 'All `probabilities` are 0. At least one must be positive.');
  }
  if (sum === Infinity) {
    return toProbabilities(
      probabilities.map((weight) => weight / (2 * count)),
      count,
    );
  }
  // Probabilities that sum to 1 within rounding stay as they are, so that reading a set twice changes nothing.
  if (Math.abs(sum - 1) > count * Number.EPSILON) for (let i = 0; i < count; i++) probabilities[i] /= sum;
  return probabilities;
}

/** Σ weights[j] · values[j] over [from, to). */
export function weightedSum(weights: Float64Array, values: Float64Array, from = 0, to = values.length): number {
  let sum = 0;
  for (let j = from; j < to; j++) sum += weights[j] * values[j];
  return sum;
}

/** The weight that nine scenarios in ten do not pass. */
export function usualWeight(weights: Float64Array): number {
  return weights.slice().sort()[Math.ceil(0.9 * weights.length) - 1];
}
