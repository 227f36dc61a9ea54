// What is left to decide below one child of the root, once the first stage is fixed, and what that costs.
import { solveChecked } from './checked.js';
import type { Runner, Verdict } from './highs.js';
import { dot, type Linear } from './linear.js';

/** A row may be missed by this share of its first-stage terms, since those come from a solver and are rounded. */
export const FIRST_STAGE_ROUNDING = 1e-7;

/** A minimisation, with costs that are conditional on reaching it. */
export interface Recourse {
  program: Linear;
  kindOf: Int32Array;
  /** The size of each row's first-stage terms. */
  fixedSizes: Float64Array;
}

/** Without a solution the cost is Infinity, −Infinity if there is no bound, and otherwise NaN. */
export interface Price {
  status: Verdict;
  cost: number;
}

function priceOnce(run: Runner, program: Linear, kindOf: Int32Array, relativeGap: number): Price {
  const { rows, columns } = program;
  const broken = rows.min.some((min, row) => rows.start[row] === rows.start[row + 1] && (min > 0 || rows.max[row] < 0));
  if (broken) return { status: 'infeasible', cost: Infinity };
  if (columns.cost.length === 0) return { status: 'optimal', cost: 0 };
  const { status, values } = solveChecked(run, program, kindOf, relativeGap);
  const without = status === 'infeasible' ? Infinity : status === 'unbounded' ? -Infinity : NaN;
  return { status, cost: values ? dot(columns.cost, values) : without };
}

export function priceRecourse(run: Runner, { program, kindOf, fixedSizes }: Recourse, relativeGap: number): Price {
  const exact = priceOnce(run, program, kindOf, relativeGap);
  if (exact.status !== 'infeasible' && exact.status !== 'failed') return exact;
  const widened = (bounds: Float64Array, sign: number): Float64Array =>
    bounds.map((bound, row) => bound + sign * FIRST_STAGE_ROUNDING * fixedSizes[row]);
  const rows = { ...program.rows, min: widened(program.rows.min, -1), max: widened(program.rows.max, 1) };
  const lenient = priceOnce(run, { ...program, rows }, kindOf, relativeGap);
  return lenient.status === 'failed' ? exact : lenient;
}
