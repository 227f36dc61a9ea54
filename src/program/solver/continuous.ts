// Solves a scaled program without integers, by iterative refinement (Gleixner, Steffy and Wolter, 2016): what a
// solution misses is magnified into a program of its own, whose solution corrects it.
import type { Multipliers } from './duality.js';
import { AT_MIN, BASIC, type Basis, type Run, type Runner, type Verdict } from './highs.js';
import { boundMagnitudes, leastMagnitude, magnitudes, withSlacks, type Linear } from './linear.js';
import { costMisses, placed, rowMisses, type CostMisses, type RowMisses, type Tolerance } from './residuals.js';

/** `values` is a solution that has been checked to be feasible, and with the status `optimal` to be that. */
export interface Answer {
  status: Verdict;
  values?: Float64Array;
  /** No solution costs less. Left out where that is the solution's own cost. */
  bound?: number;
  /** Of an optimum without integers. */
  multipliers?: Multipliers;
  /** Of an optimum with integers: the duals with those fixed, which prove nothing. */
  fixedDuals?: Float64Array;
  basis?: Basis;
}

const MOST_ROUNDS = 24;
/** A dual below this share of the largest one is taken for rounding. */
const NOISE = 1e-12;
/** Scaling leaves smaller coefficients only where variables of one name have very different units. */
const TINY_COEFFICIENT = 1e-5;
/** Devex edge weights, which on large trees take half the time of the default. */
const settings = { simplex_dual_edge_weight_strategy: 1 };

type Point = Required<Pick<Run, 'values' | 'duals' | 'basis'>>;

/** What refinement aims at. */
function aim({ least }: { least: number }): Tolerance {
  return { share: 1e-11, floor: 1e-11 * least };
}

/** What will do where the aim is out of reach, as when the data itself is rounded. */
export function enough({ middle }: { middle: number }): Tolerance {
  return { share: 1e-7, floor: 1e-15 * middle };
}

function optimum({ values, basis }: Point, { duals, reduced }: CostMisses): Answer {
  return { status: 'optimal', values, multipliers: { duals, reduced }, basis };
}

/**
 * Duals that are only rounding would become tiny slopes of a cut, which ruin the scaling of its row. They are dropped if the
 * rest still passes the check.
 */
function tidyCostMisses(
  program: Linear,
  { values, duals }: Point,
  targets: Float64Array,
  tolerance: Tolerance,
): CostMisses {
  let largest = 0;
  for (let row = 0; row < duals.length; row++) largest = Math.max(largest, Math.abs(duals[row]));
  let tidy = duals;
  for (let row = 0; row < duals.length; row++) {
    if (duals[row] === 0 || Math.abs(duals[row]) > NOISE * largest) continue;
    if (tidy === duals) tidy = duals.slice();
    tidy[row] = 0;
  }
  const misses = costMisses(program, values, targets, tidy, tolerance);
  return misses.worst === 0 || tidy === duals ? misses : costMisses(program, values, targets, duals, tolerance);
}

/** The answer, if the point needs no refinement. */
export function acceptIfExact(program: Linear, point: Point): Answer | undefined {
  const { values, basis } = settled(program, point);
  const { columns, rows } = program;
  const bounds = aim({ least: leastMagnitude(columns.min, columns.max, rows.min, rows.max) });
  const { targets, worst } = rowMisses(program, values, bounds, basis.rowStatus);
  const costs = tidyCostMisses(program, point, targets, aim({ least: leastMagnitude(columns.cost) }));
  return worst === 0 && costs.worst === 0 ? optimum(point, costs) : undefined;
}

/** A cost may also stand in a row, as in a CVaR. A tiny coefficient there makes a gain as tiny, and it must still count. */
function costMagnitudes({ columns, entries }: Linear): ReturnType<typeof magnitudes> {
  const { least, middle, largest } = magnitudes(columns.cost);
  const factor = Math.min(leastMagnitude(entries.coefficient) / TINY_COEFFICIENT, 1);
  return { least: factor * least, middle: factor * middle, largest };
}

export function solveContinuous(run: Runner, program: Linear, start?: Basis): Answer {
  const first = run(program, { settings, basis: start });
  if (!first.values) return { status: first.status };
  const bounds = boundMagnitudes(program);
  const costs = costMagnitudes(program);
  const missesOf = (own: Point, strictness: typeof aim | typeof enough): [RowMisses, CostMisses] => {
    const rows = rowMisses(program, own.values, strictness(bounds), own.basis.rowStatus);
    return [rows, tidyCostMisses(program, own, rows.targets, strictness(costs))];
  };
  let point = settled(program, first as Point);
  let { status } = first;
  let fallback: Answer | undefined;
  for (let round = 0, costFactor = 1; round < MOST_ROUNDS && status !== 'time-limit'; round++) {
    const [rows, columns] = missesOf(point, aim);
    if (rows.worst === 0 && columns.worst === 0) return optimum(point, columns);
    const [roughRows, roughColumns] = missesOf(point, enough);
    if (roughRows.worst === 0 && roughColumns.worst === 0) fallback = optimum(point, roughColumns);
    // Costs come first, since a pivot that gains may go far, and magnified bounds would not stop it.
    if (columns.worst > 0) costFactor = 1 / columns.worst;
    const next = correct(run, program, point, rows, columns, columns.worst > 0 ? 0 : 1 / rows.worst, costFactor);
    status = next.status;
    if (!next.point) break;
    ({ point } = next);
  }
  if (fallback) return fallback;
  const feasible = status === 'time-limit' && rowMisses(program, point.values, enough(bounds)).worst === 0;
  return feasible
    ? { status, values: point.values, bound: -Infinity }
    : { status: status === 'optimal' ? 'failed' : status };
}

/** Puts the values within their bounds, and at those that the basis names, in place. */
function settled({ columns }: Linear, point: Point): Point {
  const { values, basis } = point;
  for (let at = 0; at < values.length; at++) {
    values[at] = placed(values[at], columns.min[at], columns.max[at], basis.colStatus[at]);
  }
  return point;
}

/** One round. With a `rowFactor` of 0, the rows count as met. Each inequality gets a slack, to carry its dual. */
function correct(
  run: Runner,
  program: Linear,
  { values, basis }: Point,
  { targets, misses }: RowMisses,
  { duals, reduced }: CostMisses,
  rowFactor: number,
  costFactor: number,
): { status: Verdict; point?: Point } {
  const { columns, rows } = program;
  const factor = rowFactor || 1;
  const slacks = Array.from(targets.keys())
    .filter((row) => rows.min[row] < rows.max[row])
    .map((row) => ({
      row,
      sign: -1,
      min: factor * (rows.min[row] - targets[row]),
      max: factor * (rows.max[row] - targets[row]),
      cost: costFactor * duals[row],
    }));
  const shifted = (bounds: Float64Array): Float64Array => bounds.map((bound, at) => factor * (bound - values[at]));
  const sums = misses.map((miss) => rowFactor * miss);
  const correction = withSlacks(
    {
      columns: {
        ...columns,
        min: shifted(columns.min),
        max: shifted(columns.max),
        cost: reduced.map((cost) => costFactor * cost),
      },
      rows: { ...rows, min: sums, max: sums },
      entries: program.entries,
    },
    slacks,
  );
  const start = {
    colStatus: Int32Array.from([...basis.colStatus, ...slacks.map(({ row }) => basis.rowStatus[row])]),
    rowStatus: Int32Array.from(basis.rowStatus, (own, row) => (rows.min[row] < rows.max[row] ? AT_MIN : own)),
  };
  const step = run(correction, { basis: start as Basis, settings });
  if (!step.values || step.status === 'time-limit') return { status: step.status };
  const rowStatus = Int32Array.from(step.basis!.rowStatus);
  slacks.forEach(({ row }, index) => {
    if (rowStatus[row] !== BASIC) rowStatus[row] = step.basis!.colStatus[values.length + index];
  });
  const point = settled(program, {
    values: values.map((value, at) => value + step.values![at] / factor),
    duals: duals.map((dual, row) => dual + step.duals![row] / costFactor),
    basis: { colStatus: step.basis!.colStatus.slice(0, values.length), rowStatus } as Basis,
  });
  return { status: step.status, point };
}
