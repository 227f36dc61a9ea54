// What a proof may take, and when it has gone far enough.
import { finiteNumber } from '../core/options.js';
import { readSignal } from '../core/progress.js';
import type { Task } from './nodes/node-solver.js';
import { readSolveOptions, readThreads, type ProofOptions } from './options.js';

/** A gap below this share of a cost's terms is rounding. */
const CLOSED = 1e-10;

/** A bound may pass a decision's cost by this share of its terms, since a decision may miss its constraints by a little. */
export const LARGEST_OVERSHOOT = 1e-5;

/** A cost of a minimisation, and the sum of its terms without their signs. */
export interface Cost {
  cost: number;
  size: number;
}

/** |cost − bound| / |cost|: the most that a decision loses against the optimum. */
export function lossOf(own: Cost | undefined, bound: number): number {
  if (!own || !Number.isFinite(own.cost)) return Infinity;
  return own.cost === 0 && isWithin(own, bound, 0) ? 0 : Math.max(own.cost - bound, 0) / Math.abs(own.cost);
}

export function isWithin({ cost, size }: Cost, bound: number, maxLoss: number): boolean {
  return cost < Infinity && cost - bound <= Math.max(maxLoss * Math.abs(cost), CLOSED * size);
}

/** A rough share of a proof's work that is done. The loss tends to fall by a constant factor a step. */
export function shareOfProof(loss: number, maxLoss: number): number {
  return Math.log(Math.min(loss, 1)) / Math.log(Math.min(maxLoss || 1e-9, 0.5));
}

/** The checked options of a proof. With `maxLoss` the time limit holds for the whole call, and otherwise for each solve. */
export class Limits {
  readonly maxLoss?: number;
  readonly relativeGap: number;
  readonly threads?: number;
  readonly signal?: AbortSignal;
  /** As `Date.now` counts it, which all threads share. */
  readonly deadline: number;
  private readonly secondsASolve: number;

  constructor(options: Partial<ProofOptions>, limitsWholeCall = options.maxLoss !== undefined) {
    const { seconds, relativeGap } = readSolveOptions(options);
    this.maxLoss = options.maxLoss === undefined ? undefined : finiteNumber('maxLoss', options.maxLoss, 0);
    this.relativeGap = relativeGap;
    this.secondsASolve = seconds;
    this.deadline = limitsWholeCall ? Date.now() + 1000 * seconds : Infinity;
    this.threads = readThreads(options.threads);
    this.signal = readSignal(options.signal);
  }

  /** What the next solve may take. */
  get seconds(): number {
    return Math.min(this.secondsASolve, Math.max(this.deadline - Date.now(), 0) / 1000);
  }

  task(mode: Task['mode'], cuts: boolean): Task & { deadline: number } {
    this.signal?.throwIfAborted();
    return { mode, cuts, seconds: this.seconds, relativeGap: this.relativeGap, deadline: this.deadline };
  }
}
