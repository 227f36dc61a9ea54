// Predicts one value of a path from a few earlier ones, chosen by forward selection among least-squares fits.

/** A weighted sum of centred predictors. */
export interface Fit {
  /** Places in the list of candidates. */
  chosen: number[];
  coefficients: number[];
  residuals: Float64Array;
}

export interface Evidence {
  /** So many of the first candidates need little of it. */
  likely: number;
  /** Whether the first needs none. */
  needsFirst?: boolean;
}

const MOST_PREDICTORS = 8;
/** A predictor must be this far from a combination of the chosen ones, as a share of its squared length. */
const INDEPENDENT = 1e-6;

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let index = 0; index < a.length; index++) sum += a[index] * b[index];
  return sum;
}

function subtract(from: Float64Array, factor: number, vector: Float64Array): void {
  for (let index = 0; index < from.length; index++) from[index] -= factor * vector[index];
}

/**
 * All vectors have mean 0, and stand for `size` independent paths. A candidate that is not a likely one
 * must explain more than chance would find among so many (Foster and George, 1994).
 */
export function fit(
  target: Float64Array,
  candidates: Float64Array[],
  size: number,
  { likely, needsFirst }: Evidence,
): Fit {
  const residuals = target.slice();
  const lengths = candidates.map((candidate) => dot(candidate, candidate));
  // For each candidate: its squared length off the chosen ones, and its product with the residuals.
  const free = [...lengths];
  const products = candidates.map((candidate) => dot(candidate, residuals));
  const steps: { candidate: number; axis: Float64Array; shares: number[]; amount: number }[] = [];
  const threshold = Math.log(size) + 2 * Math.log(candidates.length);
  const whole = dot(target, target);
  for (let left = whole; steps.length < Math.min(MOST_PREDICTORS, size / 4) && left > 1e-20 * whole;) {
    const gains = products.map((product, at) =>
      free[at] > INDEPENDENT * lengths[at] ? (product / free[at]) * product : 0,
    );
    const passes = (at: number, needed: number): boolean =>
      gains[at] * (size - steps.length - 2) > needed * (left - gains[at]) && gains[at] > 0;
    const takesFirst = steps.length === 0 && passes(0, needsFirst ? 0 : 4);
    const best = takesFirst ? 0 : gains.indexOf(Math.max(...gains));
    if (!takesFirst && !passes(best, best < likely ? 4 : threshold)) break;
    const axis = candidates[best].slice();
    const shares = steps.map((step) => dot(axis, step.axis) / dot(step.axis, step.axis));
    steps.forEach((step, index) => subtract(axis, shares[index], step.axis));
    const length = dot(axis, axis);
    const amount = dot(axis, residuals) / length;
    subtract(residuals, amount, axis);
    left = dot(residuals, residuals);
    candidates.forEach((candidate, at) => {
      const overlap = dot(candidate, axis);
      free[at] -= (overlap / length) * overlap;
      products[at] -= amount * overlap;
    });
    steps.push({ candidate: best, axis, shares, amount });
  }
  // Back from the orthogonal axes to the predictors themselves.
  const coefficients = steps.map(({ amount }) => amount);
  for (let step = steps.length - 1; step > 0; step--) {
    steps[step].shares.forEach((share, earlier) => (coefficients[earlier] -= share * coefficients[step]));
  }
  return { chosen: steps.map(({ candidate }) => candidate), coefficients, residuals };
}
