// The cuts of the L-shaped method (Van Slyke and Wets, 1969).
//
// An incoming state x only moves the bounds of a node's rows, by −T x. So the duals at one state bound the node's cost at
// every other, by a linear function of x with the slopes −Tᵀπ. For an infeasible node, the same function of the elastic
// program bounds its shortfall, and must not be positive.
import { dualBound, type Multipliers } from '../solver/duality.js';
import { withSlacks, type Linear } from '../solver/linear.js';
import type { NodeProgram } from '../staged/problem.js';

/** The function intercept + slopes · x. */
export interface Cut {
  intercept: number;
  slopes: Float64Array;
}

/** A slope below this share of its terms is the rounding of a 0, and would only mislead the scaling of its row. */
const CANCELLED = 1e-12;

/** Undefined if the duals prove nothing. */
export function cutFrom(program: NodeProgram, multipliers: Multipliers, states: number): Cut | undefined {
  const { value } = dualBound(program, multipliers);
  if (!Number.isFinite(value)) return undefined;
  const { rows, entries } = program;
  const { duals } = multipliers;
  const slopes = new Float64Array(states);
  const sizes = new Float64Array(states);
  for (let row = 0; row < duals.length; row++) {
    for (let entry = rows.start[row]; duals[row] !== 0 && entry < rows.start[row + 1]; entry++) {
      if (entries.column[entry] >= 0) continue;
      const term = duals[row] * entries.coefficient[entry];
      slopes[~entries.column[entry]] -= term;
      sizes[~entries.column[entry]] += Math.abs(term);
    }
  }
  dropCancelled(slopes, sizes);
  return { intercept: value + program.constant, slopes };
}

export function unlessCancelled(sum: number, size: number): number {
  return Math.abs(sum) <= CANCELLED * size ? 0 : sum;
}

export function dropCancelled(sums: Float64Array, sizes: Float64Array): void {
  for (let at = 0; at < sums.length; at++) sums[at] = unlessCancelled(sums[at], sizes[at]);
}

/** The cut's value at a state, and the sum of its terms without their signs. */
export function cutAt({ intercept, slopes }: Cut, state: Float64Array): { value: number; size: number } {
  let value = intercept;
  let size = Math.abs(intercept);
  for (let component = 0; component < slopes.length; component++) {
    value += slopes[component] * state[component];
    size += Math.abs(slopes[component] * state[component]);
  }
  return { value, size };
}

/** The program that minimises the amounts by which the rows are missed, each counted in units of its largest coefficient. */
export function elasticOf(program: NodeProgram): NodeProgram {
  const { columns, rows, entries, kindOf } = program;
  const slacks = Array.from(rows.min.keys()).flatMap((row) => {
    const largest = { own: 0, state: 0 };
    for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++) {
      const side = entries.column[entry] < 0 ? 'state' : 'own';
      largest[side] = Math.max(largest[side], Math.abs(entries.coefficient[entry]));
    }
    const unit = largest.own || largest.state || 1;
    return [unit, -unit].map((sign) => ({ row, sign, min: 0, max: Infinity, cost: 1 }));
  });
  const zeros = new Float64Array(columns.cost.length);
  const free: Linear = { ...program, columns: { ...columns, cost: zeros, integer: new Uint8Array(zeros.length) } };
  const firstFreeKind = kindOf.reduce((most, kind) => Math.max(most, kind), -1) + 1;
  return {
    ...withSlacks(free, slacks),
    kindOf: Int32Array.from([...kindOf, ...slacks.map(({ row }) => firstFreeKind + row)]),
    constant: 0,
  };
}
