// Checks the verdicts "infeasible" and "unbounded", each by a program that has an optimum, which can be checked.
import { enough, solveContinuous, type Answer } from './continuous.js';
import type { Runner, Verdict } from './highs.js';
import { solveInteger } from './integer.js';
import { boundMagnitudes, magnitudes, recessionOf, relaxationOf, withSlacks, type Linear } from './linear.js';
import { rowMisses } from './residuals.js';

/** Whether the numbers of a scaled program are all far from the solver's tolerances and limits. */
function isTame(program: Linear): boolean {
  return [magnitudes(program.entries.coefficient), boundMagnitudes(program), magnitudes(program.columns.cost)].every(
    ({ least, largest }) => least > 1e-5 && largest < 1e7,
  );
}

/** What holds for a program that HiGHS took for infeasible or unbounded, or `failed` if neither can be shown. */
export function confirm(run: Runner, program: Linear, verdict: 'infeasible' | 'unbounded'): Verdict {
  const relaxed = relaxationOf(program);
  const feasible = feasibility(run, relaxed);
  if (feasible !== 'optimal') return feasible;
  const direction = descent(run, relaxed);
  if (!program.columns.integer.includes(1) || verdict === 'unbounded' || direction === 'time-limit') return direction;
  // Only branching can show that no solution is whole. Where costs could fall without end, they may have misled it.
  const costless = { ...program, columns: { ...program.columns, cost: program.columns.cost.map(() => 0) } };
  const status = direction === 'unbounded' ? solveInteger(run, costless, 0).status : 'infeasible';
  if (status === 'optimal') return 'unbounded';
  return status === 'infeasible' && !isTame(program) ? 'failed' : status;
}

/** Minimises the amounts by which rows are missed. */
function feasibility(run: Runner, program: Linear): Verdict {
  const { columns, rows } = program;
  const slacks = Array.from(rows.min.keys()).flatMap((row) =>
    [1, -1].map((sign) => ({ row, sign, min: 0, max: Infinity, cost: 1 })),
  );
  const elastic = withSlacks({ ...program, columns: { ...columns, cost: columns.cost.map(() => 0) } }, slacks);
  const { status, values } = solveContinuous(run, elastic);
  if (status !== 'optimal') return status === 'time-limit' ? status : 'failed';
  return rowMisses(program, values!, enough(boundMagnitudes(program))).worst > 0 ? 'infeasible' : 'optimal';
}

/** Looks for a direction that no bound stops, and in which the cost falls. */
function descent(run: Runner, program: Linear): Verdict {
  const { status, values } = steepestDescent(run, program);
  if (status !== 'optimal') return status === 'time-limit' ? status : 'failed';
  const terms = values!.map((value, column) => value * program.columns.cost[column]);
  return terms.reduce((sum, term) => sum + term + 1e-12 * Math.abs(term), 0) < 0 ? 'unbounded' : 'failed';
}

/** Of the directions that no bound stops, and that go at most 1 in each column, the one that costs least. */
export function steepestDescent(run: Runner, program: Linear): Answer {
  const { columns, rows, entries } = recessionOf(program);
  const min = columns.min.map((bound) => Math.max(bound, -1));
  const max = columns.max.map((bound) => Math.min(bound, 1));
  return solveContinuous(run, { columns: { ...columns, min, max }, rows, entries });
}
