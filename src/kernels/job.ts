import { choice, invalidOption } from '../core/options.js';
import { ProgressMeter, readListener } from '../core/progress.js';
import type { ComputeOptions } from '../core/types.js';
import { JsWorkspace } from './js/workspace.js';
import { wasmAvailable } from './wasm/instance.js';
import { withWasmWorkspace } from './wasm/workspace.js';
import type { JobSettings, Workspace } from './workspace.js';

export const COMPUTE_OPTIONS = ['backend', 'memoryBudget', 'onProgress'] as const;

export const BACKENDS = ['wasm', 'js'] as const;
export const DEFAULT_MEMORY_BUDGET = 256 * 2 ** 20;
/** Stored costs are indexed with 32 bits, and must leave room for the rest of the job. */
const LARGEST_MEMORY_BUDGET = 2 ** 31;

export interface Job extends JobSettings {
  backend: 'wasm' | 'js';
}

/** The size of a job. `bytes` is a generous guess: memory that is never touched costs nothing. */
export interface JobSize {
  points: number;
  bytes: number;
}

export function readJob(options: ComputeOptions): Job {
  const { memoryBudget = DEFAULT_MEMORY_BUDGET, onProgress } = options;
  if (typeof memoryBudget !== 'number' || !(memoryBudget >= 0)) {
    throw invalidOption('memoryBudget', 'a number of bytes, 0 or more', memoryBudget);
  }
  return {
    backend: choice('backend', options.backend, BACKENDS),
    memoryBudget: Math.min(memoryBudget, LARGEST_MEMORY_BUDGET),
    progress: new ProgressMeter(readListener(onProgress)),
  };
}

/** Runs `body` on the job's back end. Its result must hold no array from the workspace. */
export function runPart<Result>(job: Job, size: JobSize, body: (workspace: Workspace) => Result): Result {
  const onWasm = job.backend === 'wasm' && wasmAvailable();
  return onWasm ? withWasmWorkspace(job, size, body) : body(new JsWorkspace(job, size.points));
}

/** `runPart` for a job that has only one. */
export function runJob<Result>(job: Job, size: JobSize, body: (workspace: Workspace) => Result): Result {
  const result = runPart(job, size, body);
  job.progress.finish();
  return result;
}
