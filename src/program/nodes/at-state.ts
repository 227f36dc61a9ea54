// A node's program at one incoming state:
//
//     minimise  constant + q·y   subject to   min − T x ≤ W y ≤ max − T x,   and the bounds of y
//
// where x is the state. Solving it from the start, with every scaling that it takes, settles what a warm start leaves in doubt.
import { FRESH_ARRAYS, type Arrays } from '../solver/arrays.js';
import { solveChecked } from '../solver/checked.js';
import type { Answer } from '../solver/continuous.js';
import type { Basis, Runner } from '../solver/highs.js';
import { boundLess, type Linear } from '../solver/linear.js';
import type { NodeProgram } from '../staged/problem.js';

export interface AtState {
  program: Linear;
  kindOf: Int32Array;
  /** The sum of each row's terms in the state, without their signs. */
  stateSizes: Float64Array;
}

/** A row may be missed by this share of its terms in the state, since those come from a solver and are rounded. */
export const STATE_ROUNDING = 1e-7;

/** Moves the state's terms into the bounds of the rows, and leaves out coefficients of 0. */
export function atState(
  { columns, rows, entries, kindOf }: NodeProgram,
  state: Float64Array,
  arrays: Arrays = FRESH_ARRAYS,
): AtState {
  const count = rows.min.length;
  const own = { min: arrays.numbers(count), max: arrays.numbers(count), start: arrays.indices(count + 1) };
  const column = arrays.indices(entries.column.length);
  const coefficient = arrays.numbers(column.length);
  const stateSizes = arrays.numbers(count).fill(0);
  own.start[0] = 0;
  const { column: givenColumn, coefficient: givenCoefficient } = entries;
  let used = 0;
  for (let row = 0; row < count; row++) {
    let fixed = 0;
    for (let entry = rows.start[row], end = rows.start[row + 1]; entry < end; entry++) {
      if (givenColumn[entry] < 0) {
        const term = givenCoefficient[entry] * state[~givenColumn[entry]];
        fixed += term;
        stateSizes[row] += Math.abs(term);
      } else if (givenCoefficient[entry] !== 0) {
        column[used] = givenColumn[entry];
        coefficient[used++] = givenCoefficient[entry];
      }
    }
    own.min[row] = boundLess(rows.min[row], fixed, stateSizes[row]);
    own.max[row] = boundLess(rows.max[row], fixed, stateSizes[row]);
    own.start[row + 1] = used;
  }
  const ownEntries = { column: column.subarray(0, used), coefficient: coefficient.subarray(0, used) };
  return { program: { columns, rows: own, entries: ownEntries }, kindOf, stateSizes };
}

export function solveCold(
  run: Runner,
  { program, kindOf, stateSizes }: AtState,
  relativeGap: number,
  start?: Basis,
): Answer {
  const solve = (own: Linear, basis?: Basis): Answer => {
    const { rows, columns } = own;
    const broken = rows.min.some(
      (min, row) => rows.start[row] === rows.start[row + 1] && (min > 0 || rows.max[row] < 0),
    );
    if (broken) return { status: 'infeasible' };
    if (columns.cost.length > 0) return solveChecked(run, own, kindOf, relativeGap, basis);
    const none = new Float64Array(0);
    return {
      status: 'optimal',
      values: none,
      multipliers: { duals: new Float64Array(rows.min.length), reduced: none },
    };
  };
  const exact = solve(program, start);
  if ((exact.status !== 'infeasible' && exact.status !== 'failed') || !stateSizes.some(Boolean)) return exact;
  const widened = (bounds: Float64Array, sign: number): Float64Array =>
    bounds.map((bound, row) => bound + sign * STATE_ROUNDING * stateSizes[row]);
  const rows = { ...program.rows, min: widened(program.rows.min, -1), max: widened(program.rows.max, 1) };
  const lenient = solve({ ...program, rows });
  return lenient.status === 'failed' ? exact : lenient;
}
