// Draws by inversion: a level between 0 and 1 gives the outcome that has so much probability up to it.
import { lowerBound } from '../../core/sorting.js';
import type { Draws } from '../../samplers/draws.js';

/** One level from each of `count` equal slices, in random order (McKay, Beckman and Conover, 1979). None is 0 or 1. */
export function latinLevels(count: number, draws: Draws): Float64Array {
  const levels = new Float64Array(count);
  for (let slice = 0; slice < count; slice++) {
    const other = Math.floor(draws.uniform() * (slice + 1));
    levels[slice] = levels[other];
    levels[other] = Math.min((slice + draws.uniform() + 2 ** -33) / count, 1 - Number.EPSILON);
  }
  return levels;
}

/** Returns what gives the index of the outcome at a level above 0. */
export function discreteQuantiles(probabilities: ArrayLike<number>): (level: number) => number {
  const ends = Float64Array.from(probabilities);
  for (let outcome = 1; outcome < ends.length; outcome++) ends[outcome] += ends[outcome - 1];
  return (level) => lowerBound(ends, level * ends[ends.length - 1]);
}

/** From here on the continued fraction converges quickly, and the series would lose the tail's digits. */
const FAR_TAIL = 3;
const FRACTION_DEPTH = 60;

/** The probability above x ≥ 0 of a standard normal, divided by the density at x (Mills' ratio). */
function millsRatio(x: number): number {
  if (x >= FAR_TAIL) {
    let denominator = x;
    for (let depth = FRACTION_DEPTH; depth >= 1; depth--) denominator = x + depth / denominator;
    return 1 / denominator;
  }
  let sum = 0;
  for (let term = x, odd = 3; sum + term > sum; odd += 2) {
    sum += term;
    term *= (x * x) / odd;
  }
  return Math.sqrt(Math.PI / 2) * Math.exp((x * x) / 2) - sum;
}

/** By Newton's method on the logarithm of the tail. That is concave, so the steps fall steadily from the start. */
export function normalQuantile(level: number): number {
  const logTail = Math.log(Math.min(level, 1 - level));
  let x = Math.sqrt(-2 * logTail);
  for (let step = Infinity; step > 1e-9; x = Math.max(x - step, 0)) {
    const ratio = millsRatio(x);
    step = (logTail - Math.log(ratio / Math.sqrt(2 * Math.PI)) + (x * x) / 2) * ratio;
  }
  return level < 0.5 ? -x : x;
}
