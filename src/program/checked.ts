// Tries one scaling after another, until an answer passes its checks.
import { solveContinuous, type Answer } from './continuous.js';
import type { Runner } from './highs.js';
import { solveInteger } from './integer.js';
import type { Linear } from './linear.js';
import { scale, SCALINGS } from './scaling.js';
import { confirm, isTame } from './verdicts.js';

/** `kindOf` numbers the columns so that those which measure the same thing are alike. */
export function solveChecked(run: Runner, given: Linear, kindOf: Int32Array, relativeGap: number): Answer {
  const { columns, rows } = given;
  if ([columns, rows].some(({ min, max }) => min.some((lower, at) => lower > max[at]))) return { status: 'infeasible' };
  for (const scaling of SCALINGS) {
    const { program, units, costUnit } = scale(given, kindOf, scaling);
    const answer = columns.integer.includes(1)
      ? solveInteger(run, program, relativeGap)
      : solveContinuous(run, program);
    const { status, values, bound } = answer;
    if (values) {
      return { status, values: values.map((value, at) => value * units[at]), bound: bound && bound * costUnit };
    }
    const verdict =
      (status === 'infeasible' || status === 'unbounded') && !isTame(program) ? confirm(run, program, status) : status;
    if (verdict !== 'failed') return { status: verdict };
  }
  return { status: 'failed' };
}
