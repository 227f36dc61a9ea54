// What a proof may take, and when it has gone far enough.
import { choice, finiteNumber, flag } from '../core/options.js';
import { readSignal } from '../core/progress.js';
import { BACKENDS } from '../kernels/job.js';
import type { Task } from './nodes/node-solver.js';
import { asksForProof, readSolveOptions, readThreads, type ProofOptions } from './options.js';

/** A gap below this share of a cost's terms is rounding. */
const CLOSED = 1e-10;

/** A bound may pass a decision's cost by this share of its terms, since a decision may miss its constraints by a little. */
export const LARGEST_OVERSHOOT = 1e-5;

/** A cost of a minimisation, and the sum of its terms without their signs. */
export interface Cost {
  cost: number;
  size: number;
}

/** How far a decision may be from the optimum: by this share of it, or by this much of the model's money. */
export interface Margin {
  share: number;
  money: number;
}

export function shareOnly(share: number): Margin {
  return { share, money: 0 };
}

/** The most that a decision loses against the optimum, in the model's money. */
export function gapOf(own: Cost | undefined, bound: number): number {
  return own && Number.isFinite(own.cost) ? Math.max(own.cost - bound, 0) : Infinity;
}

/** The same as a share of the optimum, which at worst is the bound. If the optimum may be 0, no share is large enough. */
export function lossOf(own: Cost | undefined, bound: number): number {
  const gap = gapOf(own, bound);
  if (gap === Infinity) return Infinity;
  if (gap <= CLOSED * own!.size) return 0;
  return bound <= 0 && own!.cost > 0 ? Infinity : gap / Math.abs(bound);
}

export function isWithin(own: Cost, bound: number, { share, money }: Margin): boolean {
  return own.cost === -Infinity || gapOf(own, bound) <= money || lossOf(own, bound) <= share;
}

/** The margin in money, near a value. */
export function allowedGap({ share, money }: Margin, value: number): number {
  return Math.max(share * Math.abs(value), money);
}

/** A rough share of a proof's work that is done. The loss tends to fall by a constant factor a step. */
export function shareOfProof(loss: number, maxLoss: number): number {
  return Math.log(Math.min(loss, 1)) / Math.log(Math.min(maxLoss || 1e-9, 0.5));
}

/** The checked options of a proof. With a margin the time limit holds for the whole call, and otherwise for each solve. */
export class Limits {
  readonly margin?: Margin;
  readonly relativeGap: number;
  readonly threads?: number;
  /** The back end of the dense kernel, unless it is switched off. */
  readonly kernel?: 'wasm' | 'js';
  readonly signal?: AbortSignal;
  /** As `Date.now` counts it, which all threads share. */
  readonly deadline: number;
  private readonly secondsASolve: number;

  constructor(options: Partial<ProofOptions>, limitsWholeCall = asksForProof(options)) {
    const { seconds, relativeGap } = readSolveOptions(options);
    const { maxLoss = 0, maxGap = 0 } = options;
    const margin = { share: finiteNumber('maxLoss', maxLoss, 0), money: finiteNumber('maxGap', maxGap, 0) };
    this.margin = asksForProof(options) ? margin : undefined;
    this.relativeGap = relativeGap;
    this.secondsASolve = seconds;
    this.deadline = limitsWholeCall ? Date.now() + 1000 * seconds : Infinity;
    this.threads = readThreads(options.threads);
    const backend = choice('backend', options.backend, BACKENDS);
    this.kernel = flag('kernel', options.kernel ?? true) ? backend : undefined;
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
