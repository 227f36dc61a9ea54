import { MOST_THREADS } from '../core/limits.js';
import { wholeNumber } from '../core/options.js';
import type { Progress, ScenarioSet } from '../core/types.js';
import { estimatedWork } from '../pool/job.js';
import type { Operation } from '../pool/operations.js';
import type { Flags } from './arguments.js';
import { longJobNotice, quickerWay } from './long-job.js';
import { interruptible, progressBar } from './terminal.js';

/** Below this, a job is over before threads have started. */
const THREADED_WORK = 3e8;
/** Options with which even a small input may take long. */
const SLOW_OPTIONS = [
  'refine',
  'validate',
  'tight',
  'maxNodes',
  'maxScenarios',
  'timeSteps',
  'order',
  'backend',
  'memoryBudget',
];

/** Shows a bar on a terminal, and anywhere says that a job will be long, and what is `quicker`. */
export function progressListener(quicker: string): (progress: Progress) => void {
  const listeners = [longJobNotice(quicker), progressBar()];
  return (progress) => listeners.forEach((listener) => listener?.(progress));
}

/** Runs a compute function: here if it is small, and otherwise on a pool. */
export async function compute<Result>(
  operation: Operation,
  inputs: unknown[],
  options: object,
  sets: ScenarioSet[],
  flags: Flags,
): Promise<Result> {
  const threads = flags.threads === undefined ? undefined : wholeNumber('threads', flags.threads, 1, MOST_THREADS);
  const work =
    Math.max(...sets.map((set) => estimatedWork(set, set.values.byteLength))) *
    (SLOW_OPTIONS.some((name) => name in options) ? 50 : 1);
  const onProgress = progressListener(quickerWay(operation, options));
  const args = [...inputs, { ...options, onProgress }];
  type Call = (...args: unknown[]) => Result;
  if (work < THREADED_WORK) {
    // Reducing, the most common job, need not load all the others.
    const call =
      operation === 'reduce'
        ? (await import('../reduction/reduce.js')).reduce
        : (await import('../pool/operations.js')).OPERATIONS[operation];
    return (call as Call)(...args);
  }
  const { createPool } = await import('../pool/pool.js');
  return interruptible(async () => {
    const pool = await createPool({ threads });
    try {
      return await (pool[operation] as Call)(...args);
    } finally {
      await pool.close();
    }
  });
}
