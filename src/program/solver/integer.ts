// Solves a scaled program with integers. HiGHS takes 1e-6 for a whole number, which a large coefficient turns into a
// real amount. So the integers are rounded and fixed, the rest is solved again, and the cost must come out as claimed.
import { enough, solveContinuous, type Answer } from './continuous.js';
import { lowerLimit, LARGEST_COST, type Runner } from './highs.js';
import { boundMagnitudes, dot, magnitudes, type Linear } from './linear.js';
import { placed, rowMisses } from './residuals.js';

/** What HiGHS's tolerances may add to a gap. */
const SLACK = 1e-6;

export function solveInteger(run: Runner, program: Linear, relativeGap: number): Answer {
  const loose = solveOnce(run, program, relativeGap, 1e-6);
  return loose.status === 'failed' ? solveOnce(run, program, relativeGap, 1e-10) : loose;
}

function solveOnce(run: Runner, program: Linear, relativeGap: number, tolerance: number): Answer {
  const { columns } = program;
  // With an integer that has no lower bound, the presolve of HiGHS 1.15 at times cuts the optimum off, which no check shows.
  const hasFreeInteger = columns.integer.some(
    (integer, at) => integer === 1 && lowerLimit(columns.min[at]) === -Infinity,
  );
  const settings = {
    mip_rel_gap: relativeGap,
    mip_abs_gap: 0,
    mip_feasibility_tolerance: tolerance,
    ...(hasFreeInteger && { presolve: 'off' }),
  };
  const found = run(program, { settings });
  if (!found.values || found.status === 'failed') return { status: found.status };
  const rounded = found.values.map((value, at) =>
    placed(columns.integer[at] ? Math.round(value) : value, columns.min[at], columns.max[at]),
  );
  const fix = (bounds: Float64Array): Float64Array =>
    bounds.map((bound, at) => (columns.integer[at] ? rounded[at] : bound));
  const rest = solveContinuous(run, {
    ...program,
    columns: { ...columns, min: fix(columns.min), max: fix(columns.max), integer: columns.integer.map(() => 0) },
  });
  const stopped = found.status === 'time-limit' || rest.status === 'time-limit';
  const feasible = stopped && rowMisses(program, rounded, enough(boundMagnitudes(program))).worst === 0;
  const fallback = feasible ? rounded : undefined;
  const values = rest.status === 'optimal' ? rest.values : fallback;
  if (!values) return { status: stopped ? 'time-limit' : 'failed' };

  // HiGHS saw the largest costs cut off. What was cut is least at a column's cheaper bound.
  const bound = columns.cost.reduce((sum, cost, at) => {
    const cut = Math.abs(cost) - LARGEST_COST;
    return cut > 0 ? sum + cut * (cost > 0 ? columns.min[at] : -columns.max[at]) : sum;
  }, found.bound!);
  const size = columns.cost.reduce((sum, cost, at) => sum + Math.abs(cost * values[at]), 0);
  if (stopped) return { status: 'time-limit', values, bound };
  const value = dot(columns.cost, values);
  const { least } = magnitudes(columns.cost);
  if (size < 1 && least < 1e-4) {
    // The costs that decide were below the tolerances.
    const factor = 2 ** Math.ceil(-Math.log2(Math.max(size / 2 ** 10, least)));
    const cost = columns.cost.map((own) => own * factor);
    const again = solveOnce(run, { ...program, columns: { ...columns, cost } }, relativeGap, tolerance);
    return { ...again, bound: again.bound! / factor, fixedDuals: again.fixedDuals?.map((dual) => dual / factor) };
  }
  const allowed = relativeGap * Math.abs(value) + SLACK * (size + least);
  return value - bound <= allowed && bound - value <= SLACK * (size + least)
    ? { status: 'optimal', values, bound, fixedDuals: rest.multipliers?.duals }
    : { status: 'failed' };
}
