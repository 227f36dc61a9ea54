// One run of HiGHS on arrays. Its answers hold only within absolute tolerances, so callers scale and check.
import type { Basis, Highs, Model } from 'highs';
import { FantreeError } from '../../core/errors.js';
import type { Linear } from './linear.js';

export type { Basis };

/** HiGHS's codes for a column or row in a basis. */
export const AT_MIN = 0;
export const BASIC = 1;
export const AT_MAX = 2;

/** A bound that is this loose, or a cost that is this large, would drown the others in rounding. */
export const LOOSEST_BOUND = 2 ** 40;
export const LARGEST_COST = 2 ** 30;

export type Verdict = 'optimal' | 'infeasible' | 'unbounded' | 'time-limit' | 'failed';

export interface Run {
  status: Verdict;
  /** Present if HiGHS has a solution, which it takes for feasible unless the status is `failed`. */
  values?: Float64Array;
  duals?: Float64Array;
  basis?: Basis;
  /** With integer variables: no solution costs less. */
  bound?: number;
}

export interface RunOptions {
  basis?: Basis;
  settings?: Record<string, number | string>;
}

export type Runner = (program: Linear, options?: RunOptions) => Run;

const VERDICTS: Record<number, Verdict> = { 7: 'optimal', 8: 'infeasible', 10: 'unbounded', 13: 'time-limit' };
const INFEASIBLE_OR_UNBOUNDED = 9;
const FEASIBLE = 2;

/** HiGHS aborts without a reason when it cannot grow its memory, which ends at 2 GB. */
const NEARLY_FULL_BYTES = 1.5 * 2 ** 30;

export const SETTINGS = { output_flag: false, small_matrix_value: 1e-12 };

const broken = new WeakSet<Highs>();

/** Whether it has aborted, after which it cannot be trusted. */
export function isBroken(highs: Highs): boolean {
  return broken.has(highs);
}

/** Undefined where HiGHS refuses the program. Throws where it aborts. */
export function guarded<Result>(highs: Highs, calls: () => Result): Result | undefined {
  try {
    return calls();
  } catch (error) {
    if (error instanceof highs.errors.HighsError) return undefined;
    broken.add(highs);
    const cause =
      highs.memoryBytes > NEARLY_FULL_BYTES ? 'ran out of its 2 GB of memory' : `failed: ${(error as Error).message}`;
    throw new FantreeError(
      'solver-failed',
      `HiGHS ${cause}. Solve on fewer scenarios, or write the program as MPS for a native solver.`,
    );
  }
}

/** All runs together stop after `seconds`. */
export function runnerOf(highs: Highs, seconds: number): Runner {
  const deadline = performance.now() + 1000 * seconds;
  return (program, { basis, settings } = {}) =>
    guarded(highs, () =>
      highs.withModel(modelData(program), (model) => {
        const left = Math.max(deadline - performance.now(), 0) / 1000;
        model.options.set({ ...SETTINGS, ...(left < Infinity && { time_limit: left }), ...settings });
        if (basis) model.setBasis(basis);
        return outcomeOf(model, program);
      }),
    ) ?? { status: 'failed' };
}

export function lowerLimit(bound: number): number {
  return bound < -LOOSEST_BOUND ? -Infinity : bound;
}

export function upperLimit(bound: number): number {
  return bound > LOOSEST_BOUND ? Infinity : bound;
}

export function tameCost(cost: number): number {
  return Math.max(Math.min(cost, LARGEST_COST), -LARGEST_COST);
}

export function verdictOf(modelStatus: number): Verdict {
  return VERDICTS[modelStatus] ?? 'failed';
}

export function modelData({ columns, rows, entries }: Linear): Parameters<Model['passModel']>[0] {
  const size = { numCols: columns.min.length, numRows: rows.min.length };
  return {
    ...size,
    colCost: columns.cost.map(tameCost),
    colLower: columns.min.map(lowerLimit),
    colUpper: columns.max.map(upperLimit),
    rowLower: rows.min.map(lowerLimit),
    rowUpper: rows.max.map(upperLimit),
    matrix: { ...size, format: 'csr', starts: rows.start, indices: entries.column, values: entries.coefficient },
    ...(columns.integer.includes(1) && { integrality: Int32Array.from(columns.integer) }),
  };
}

function outcomeOf(model: Model, { columns }: Linear): Run {
  model.run();
  if (model.getModelStatus() === INFEASIBLE_OR_UNBOUNDED) {
    // Without an objective nothing is unbounded, which tells the two apart.
    columns.cost.forEach((cost, column) => cost !== 0 && model.changeColCost(column, 0));
    model.run();
    const verdict = VERDICTS[model.getModelStatus()] ?? 'infeasible';
    return { status: verdict === 'optimal' ? 'unbounded' : verdict };
  }
  const status = verdictOf(model.getModelStatus());
  const found = Number(model.info.get('primal_solution_status'));
  if (status === 'infeasible' || status === 'unbounded' || !found || (status === 'time-limit' && found !== FEASIBLE)) {
    return { status: status === 'optimal' ? 'failed' : status };
  }
  const { colValue: values, rowDual: duals } = model.getSolution();
  if (columns.integer.includes(1)) return { status, values, bound: Number(model.info.get('mip_dual_bound')) };
  return { status, values, duals, basis: model.getBasis() };
}
