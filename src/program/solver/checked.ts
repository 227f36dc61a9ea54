// Tries one scaling after another, until an answer passes its checks.
import { ascending } from '../../core/sorting.js';
import { solveContinuous, type Answer } from './continuous.js';
import type { Basis, Runner } from './highs.js';
import { solveInteger } from './integer.js';
import { magnitudes, type Linear } from './linear.js';
import { inUnits, SCALINGS, unitsFor, unscaled } from './scaling.js';
import { confirm } from './verdicts.js';

/** Where the largest scaled coefficient passes the least by more, HiGHS's search among integers may cut the optimum off. */
const WIDEST_SPREAD = 1e10;

/**
 * No check shows that an optimum with integers is one. So where one name has very different units, and a row such as that
 * of a CVaR joins them, each column gets a unit of its own.
 */
function kindsWithIntegers(given: Linear, kindOf: Int32Array): Int32Array {
  const spreadWith = (kinds: Int32Array): number => {
    const { least, largest } = magnitudes(inUnits(given, unitsFor(given, kinds, SCALINGS[0])).entries.coefficient);
    return largest / least;
  };
  const spread = spreadWith(kindOf);
  if (spread <= WIDEST_SPREAD) return kindOf;
  const ownKinds = ascending(kindOf.slice());
  return spreadWith(ownKinds) < spread ? ownKinds : kindOf;
}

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
  const kinds = columns.integer.includes(1) ? kindsWithIntegers(given, kindOf) : kindOf;
  // Presolve is at times the cause of a wrong verdict, so the last tries go without it.
  const withoutPresolve: Runner = (program, options) =>
    run(program, { ...options, settings: { ...options?.settings, presolve: 'off' } });
  for (const own of [run, withoutPresolve]) {
    for (const scaling of SCALINGS) {
      const units = unitsFor(given, kinds, scaling);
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
