// The cuts of the L-shaped method (Van Slyke and Wets, 1969).
//
// A decision x only moves the bounds of a branch's rows, by −T x. So the duals of one decision bound the branch's cost
// under every other, by a linear function of x with the slopes −Tᵀπ. For an infeasible branch, the same function of the
// elastic program bounds its shortfall, and must not be positive.
import { dualBound, type Multipliers } from '../solver/duality.js';
import { withSlacks, type Linear } from '../solver/linear.js';
import type { Branch } from './branch.js';

/** The function intercept + slopes · x. */
export interface Cut {
  intercept: number;
  slopes: Float64Array;
}

/** A slope below this share of its terms is the rounding of a 0, and would only mislead the scaling of the master. */
const CANCELLED = 1e-12;

/** Undefined if the duals prove nothing. */
export function cutFrom(
  { program, links, constant }: Branch,
  multipliers: Multipliers,
  variables: number,
): Cut | undefined {
  const { value } = dualBound(program, multipliers);
  if (!Number.isFinite(value)) return undefined;
  const { duals } = multipliers;
  const slopes = new Float64Array(variables);
  const sizes = new Float64Array(variables);
  for (let row = 0; row < duals.length; row++) {
    for (let entry = links.start[row]; duals[row] !== 0 && entry < links.start[row + 1]; entry++) {
      const term = duals[row] * links.coefficient[entry];
      slopes[links.column[entry]] -= term;
      sizes[links.column[entry]] += Math.abs(term);
    }
  }
  dropCancelled(slopes, sizes);
  return { intercept: value + constant, slopes };
}

export function dropCancelled(sums: Float64Array, sizes: Float64Array): void {
  for (let at = 0; at < sums.length; at++) if (Math.abs(sums[at]) <= CANCELLED * sizes[at]) sums[at] = 0;
}

/** The cut's value at a decision, and the sum of its terms without their signs. */
export function cutAt({ intercept, slopes }: Cut, decision: Float64Array): { value: number; size: number } {
  let value = intercept;
  let size = Math.abs(intercept);
  for (let variable = 0; variable < slopes.length; variable++) {
    value += slopes[variable] * decision[variable];
    size += Math.abs(slopes[variable] * decision[variable]);
  }
  return { value, size };
}

/** The branch that minimises the amounts by which its rows are missed, each counted in units of its largest coefficient. */
export function elasticOf({ program, kindOf, links }: Branch): Branch {
  const { columns, rows, entries } = program;
  const largest = (coefficients: Float64Array, start: Int32Array, row: number): number =>
    coefficients.subarray(start[row], start[row + 1]).reduce((most, own) => Math.max(most, Math.abs(own)), 0);
  const slacks = Array.from(rows.min.keys()).flatMap((row) => {
    const unit = largest(entries.coefficient, rows.start, row) || largest(links.coefficient, links.start, row) || 1;
    return [unit, -unit].map((sign) => ({ row, sign, min: 0, max: Infinity, cost: 1 }));
  });
  const zeros = new Float64Array(columns.cost.length);
  const free: Linear = { ...program, columns: { ...columns, cost: zeros, integer: new Uint8Array(zeros.length) } };
  const firstFreeKind = kindOf.reduce((most, kind) => Math.max(most, kind), -1) + 1;
  return {
    program: withSlacks(free, slacks),
    kindOf: Int32Array.from([...kindOf, ...slacks.map(({ row }) => firstFreeKind + row)]),
    links,
    constant: 0,
  };
}
