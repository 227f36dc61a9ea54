// One pricing as plain data, which all threads read and fill in.
import type { Basis, Verdict } from '../solver/highs.js';

export interface Request {
  decision: Float64Array;
  /** Whether to derive each branch's cut. */
  cuts: boolean;
  /**
   * `exact` solves the branches as they are, and `relaxed` without their integrality. `direction` takes the decision
   * for a direction, and finds the rate at which the relaxed costs change far out along it.
   */
  mode: 'exact' | 'relaxed' | 'direction';
  /** For each branch. */
  seconds: number;
  relativeGap: number;
}

export const VERDICTS: Verdict[] = ['optimal', 'infeasible', 'unbounded', 'time-limit', 'failed'];

/** The kinds of cut. */
export const NO_CUT = 0;
export const OPTIMALITY_CUT = 1;
export const FEASIBILITY_CUT = 2;

/** For each branch, as a minimisation and without the first stage's own cost. */
export interface Prices {
  /** Indices into `VERDICTS`. */
  verdicts: Uint8Array;
  /** Without a solution: Infinity if infeasible, −Infinity if unbounded, and otherwise NaN. */
  costs: Float64Array;
  cutKinds: Uint8Array;
  intercepts: Float64Array;
  /** Branch, then first-stage variable. */
  slopes: Float64Array;
}

/** The counters of a task. */
const NEXT_BATCH = 0;
export const FINISHED = 1;

export interface Task extends Request {
  prices: Prices;
  counters: Int32Array;
  /** The first branch is priced alone, and the others in batches of this size. */
  batchSize: number;
  /** The first branch's optimal basis, from which each batch starts. */
  start?: Basis;
  /** Each branch's basis from the last pricing: whether it has one, and then the status of each column and row. */
  bases?: Uint8Array;
}

/** The branches of the next batch that no thread has. Empty when none is left. */
export function claimBatch({ counters, batchSize, prices }: Task): { first: number; end: number } {
  const first = Math.min(1 + Atomics.add(counters, NEXT_BATCH, 1) * batchSize, prices.costs.length);
  return { first, end: Math.min(first + batchSize, prices.costs.length) };
}

/** Claims all remaining batches, and marks them as out of time. */
export function abandonRest(task: Task): void {
  for (let { first, end } = claimBatch(task); first < end; { first, end } = claimBatch(task)) {
    task.prices.verdicts.fill(VERDICTS.indexOf('time-limit'), first, end);
    task.prices.costs.fill(NaN, first, end);
    Atomics.add(task.counters, FINISHED, end - first);
  }
}
