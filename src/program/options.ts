// The options that the functions on programs share.
import { MOST_THREADS } from '../core/limits.js';
import { finiteNumber, wholeNumber } from '../core/options.js';
import type { RiskOption } from '../core/risk-option.js';
import type { Progress } from '../core/types.js';

/** The options of `solveProgram`. */
export interface SolveOptions {
  /** In seconds. None by default. */
  timeLimit?: number;
  /** With integer variables: how near the best a solution must be proven, as a share. 1e-6 by default. */
  relativeGap?: number;
  /** A CVaR of the total cost, in place of the mean or beside it. */
  risk?: RiskOption;
}

export const DEFAULT_RELATIVE_GAP = 1e-6;
export const SOLVE_OPTIONS = ['timeLimit', 'relativeGap', 'risk'];

/** How the many small programs of pricing, proofs and policies are solved. */
export interface KernelOptions {
  /** Whether fantree's own simplex takes the programs that are small enough, as by default. With false, HiGHS solves all. */
  kernel?: boolean;
  /** `js` runs that simplex in plain JavaScript, which is slower and gives the same. `wasm` by default. */
  backend?: 'wasm' | 'js';
}

export const KERNEL_OPTIONS = ['kernel', 'backend'];

/** With `maxLoss` or `maxGap`, `timeLimit` holds for the whole call. */
export interface ProofOptions extends SolveOptions, KernelOptions {
  /** Go on until the decision is proven to lose at most this share against the optimum of all scenarios. */
  maxLoss: number;
  /** Or until it is proven to lose at most this much of the model's money. This also works where the optimum is near 0. */
  maxGap?: number;
  /** All cores by default, where that pays. */
  threads?: number;
  /** Is told how far the job has come. */
  onProgress?: (progress: Progress) => void;
  /** Stops the job, which then rejects with the signal's reason. */
  signal?: AbortSignal;
}

export const PROOF_OPTIONS = [
  'maxLoss',
  'maxGap',
  ...SOLVE_OPTIONS,
  ...KERNEL_OPTIONS,
  'threads',
  'onProgress',
  'signal',
];

export function asksForProof({ maxLoss, maxGap }: { maxLoss?: unknown; maxGap?: unknown }): boolean {
  return maxLoss !== undefined || maxGap !== undefined;
}

export function readSolveOptions({ timeLimit, relativeGap }: SolveOptions): { seconds: number; relativeGap: number } {
  return {
    relativeGap: finiteNumber('relativeGap', relativeGap ?? DEFAULT_RELATIVE_GAP, 0),
    seconds: timeLimit === undefined ? Infinity : finiteNumber('timeLimit', timeLimit, 0),
  };
}

export function readThreads(threads: unknown): number | undefined {
  return threads === undefined ? undefined : wholeNumber('threads', threads, 1, MOST_THREADS);
}

export type ComputingOptions = KernelOptions & Pick<ProofOptions, 'threads'>;

/** The options that say how a job is computed, to hand on to its parts. */
export function computingOf({ threads, kernel, backend }: ComputingOptions): ComputingOptions {
  return { threads, kernel, backend };
}
