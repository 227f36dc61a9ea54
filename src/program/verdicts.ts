// Checks the verdicts "infeasible" and "unbounded", each by a program that has an optimum, which can be checked.
import { enough, solveContinuous } from './continuous.js';
import type { Runner, Verdict } from './highs.js';
import { boundMagnitudes, magnitudes, withSlacks, type Linear } from './linear.js';
import { rowMisses } from './residuals.js';

/** Whether the numbers of a scaled program are all far from the solver's tolerances and limits. */
export function isTame(program: Linear): boolean {
  return [magnitudes(program.entries.coefficient), boundMagnitudes(program), magnitudes(program.columns.cost)].every(
    ({ least, largest }) => least > 1e-5 && largest < 1e7,
  );
}

/** The verdict if it holds for the program without its integrality, and otherwise `failed`. */
export function confirm(run: Runner, program: Linear, verdict: 'infeasible' | 'unbounded'): Verdict {
  const relaxed = { ...program, columns: { ...program.columns, integer: program.columns.integer.map(() => 0) } };
  const feasible = feasibility(run, relaxed);
  if (feasible !== 'optimal') return feasible;
  return verdict === 'unbounded' ? descent(run, relaxed) : 'failed';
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
function descent(run: Runner, { columns, rows, entries }: Linear): Verdict {
  const open = (bounds: Float64Array, far: number): Float64Array =>
    bounds.map((bound) => (Number.isFinite(bound) ? 0 : far));
  const { status, values } = solveContinuous(run, {
    columns: { ...columns, min: open(columns.min, -1), max: open(columns.max, 1) },
    rows: { ...rows, min: open(rows.min, -Infinity), max: open(rows.max, Infinity) },
    entries,
  });
  if (status !== 'optimal') return status === 'time-limit' ? status : 'failed';
  const terms = values!.map((value, column) => value * columns.cost[column]);
  return terms.reduce((sum, term) => sum + term + 1e-12 * Math.abs(term), 0) < 0 ? 'unbounded' : 'failed';
}
