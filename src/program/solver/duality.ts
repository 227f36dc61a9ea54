// What weak duality proves. For any multipliers π of the rows, no solution costs less than
//
//     Σ_rows π_i · (the row's min if π_i > 0, else its max) + Σ_columns r_j · (the column's min if r_j > 0, else its max)
//
// with the reduced costs r = q − Wᵀπ. Those come from our own check of a solution (residuals.ts), so a bound does not
// rest on the solver's word.
import type { Bounds, Linear } from './linear.js';

export interface Multipliers {
  duals: Float64Array;
  /** 0 where they are only rounding. */
  reduced: Float64Array;
}

/** The bound, and the sum of its terms without their signs. The bound is −Infinity if the multipliers prove nothing. */
export function dualBound({ columns, rows }: Linear, { duals, reduced }: Multipliers): { value: number; size: number } {
  let value = 0;
  let size = 0;
  const add = (multipliers: Float64Array, { min, max }: Bounds): void => {
    for (let at = 0; at < multipliers.length; at++) {
      if (multipliers[at] === 0) continue;
      const term = multipliers[at] * (multipliers[at] > 0 ? min[at] : max[at]);
      value += term;
      size += Math.abs(term);
    }
  };
  add(duals, rows);
  add(reduced, columns);
  return { value, size };
}
