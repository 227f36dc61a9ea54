// Solves a branch from the start, with every scaling that it takes. This settles what a warm start leaves in doubt.
import { solveChecked } from '../solver/checked.js';
import type { Answer } from '../solver/continuous.js';
import type { Runner } from '../solver/highs.js';
import type { Linear } from '../solver/linear.js';
import type { Recourse } from './branch.js';

/** A row may be missed by this share of its first-stage terms, since those come from a solver and are rounded. */
export const FIRST_STAGE_ROUNDING = 1e-7;

function solveOnce(run: Runner, program: Linear, kindOf: Int32Array, relativeGap: number): Answer {
  const { rows, columns } = program;
  const broken = rows.min.some((min, row) => rows.start[row] === rows.start[row + 1] && (min > 0 || rows.max[row] < 0));
  if (broken) return { status: 'infeasible' };
  if (columns.cost.length > 0) return solveChecked(run, program, kindOf, relativeGap);
  const none = new Float64Array(0);
  return { status: 'optimal', values: none, multipliers: { duals: new Float64Array(rows.min.length), reduced: none } };
}

export function solveCold(run: Runner, { program, kindOf, fixedSizes }: Recourse, relativeGap: number): Answer {
  const exact = solveOnce(run, program, kindOf, relativeGap);
  if (exact.status !== 'infeasible' && exact.status !== 'failed') return exact;
  const widened = (bounds: Float64Array, sign: number): Float64Array =>
    bounds.map((bound, row) => bound + sign * FIRST_STAGE_ROUNDING * fixedSizes[row]);
  const rows = { ...program.rows, min: widened(program.rows.min, -1), max: widened(program.rows.max, 1) };
  const lenient = solveOnce(run, { ...program, rows }, kindOf, relativeGap);
  return lenient.status === 'failed' ? exact : lenient;
}
