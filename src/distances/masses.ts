import { ExactSum } from '../core/exact-sum.js';
import { Mass } from '../kernels/js/masses.js';

/** A probability of 1. */
export const UNITS = 2 ** 52;

/** Writes positive weights to `out` as the pairs of assembly/masses.ts. None is 0, and they sum to exactly 1. */
export function toMasses(weights: ArrayLike<number>, out: Float64Array): Float64Array {
  const exactSum = new ExactSum();
  let heaviest = 0;
  for (let index = 0; index < weights.length; index++) {
    exactSum.add(weights[index]);
    if (weights[index] > weights[heaviest]) heaviest = index;
  }
  const sum = exactSum.value;
  const rest = new Mass(UNITS, 0);
  for (let index = 0; index < weights.length; index++) {
    if (index === heaviest) continue;
    const exact = Math.max((weights[index] / sum) * UNITS, 1 / UNITS);
    const units = Math.floor(exact);
    out[2 * index] = units;
    out[2 * index + 1] = Math.floor((exact - units) * UNITS) / UNITS;
    rest.add(Mass.at(out, index), -1);
  }
  out.set([rest.units, rest.fraction], 2 * heaviest);
  return out;
}
