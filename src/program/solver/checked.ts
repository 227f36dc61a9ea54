// Tries one scaling after another, until an answer passes its checks.
import { solveContinuous, type Answer } from './continuous.js';
import type { Basis, Runner } from './highs.js';
import { solveInteger } from './integer.js';
import type { Linear } from './linear.js';
import { inUnits, SCALINGS, unitsFor, unscaled } from './scaling.js';
import { confirm } from './verdicts.js';

/** `kindOf` numbers the columns so that those which measure the same thing are alike. */
export function solveChecked(
  run: Runner,
  given: Linear,
  kindOf: Int32Array,
  relativeGap: number,
  start?: Basis,
): Answer {
  const { columns, rows } = given;
  if ([columns, rows].some(({ min, max }) => min.some((lower, at) => lower > max[at]))) return { status: 'infeasible' };
  // Presolve is at times the cause of a wrong verdict, so the last tries go without it.
  const withoutPresolve: Runner = (program, options) =>
    run(program, { ...options, settings: { ...options?.settings, presolve: 'off' } });
  for (const own of [run, withoutPresolve]) {
    for (const scaling of SCALINGS) {
      const units = unitsFor(given, kindOf, scaling);
      const program = inUnits(given, units);
      const answer = columns.integer.includes(1)
        ? solveInteger(own, program, relativeGap)
        : solveContinuous(own, program, own === run ? start : undefined);
      if (answer.values) return unscaled(answer, units);
      const { status } = answer;
      const verdict = status === 'infeasible' || status === 'unbounded' ? confirm(own, program, status) : status;
      if (verdict !== 'failed') return { status: verdict };
    }
  }
  return { status: 'failed' };
}
