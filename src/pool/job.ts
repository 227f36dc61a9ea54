// A call to the pool, with its own copy of the arguments.
import { FantreeError, isList, show } from '../core/errors.js';
import { finiteNumber, invalidOption } from '../core/options.js';
import { readListener, readSignal } from '../core/progress.js';
import type { Progress } from '../core/types.js';
import type { Operation } from './operations.js';
import type { Task } from './protocol.js';
import { typedArrayClass, type Slab, type Slabs } from './slabs.js';

export interface PoolJob {
  task: Task;
  bytes: number;
  /** The shared buffers that hold its small arrays. */
  held: Slab[];
  /** Small jobs travel in batches, and large ones are split over the threads. */
  size: 'small' | 'medium' | 'large';
  /** Whether it is sure to end within moments, and so may run beside the long ones. */
  isQuick: boolean;
  priority: number;
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  settled: boolean;
  resolve: (result: unknown) => void;
  reject: (reason: unknown) => void;
}

/** How many arguments come before each one's options. */
export const INPUT_COUNTS: Record<Operation, number> = {
  reduce: 1,
  reduceCosts: 1,
  buildTree: 1,
  reduceTree: 1,
  buildLattice: 1,
  route: 2,
  assign: 2,
  simulate: 1,
  costMatrix: 1,
  reducedCosts: 1,
  reducedCostsFrom: 2,
  distance: 2,
  transportPlan: 2,
  nestedDistance: 2,
  filtrationDistance: 2,
  compareStatistics: 2,
  summarize: 1,
  segment: 1,
  resample: 1,
  expand: 2,
  compareExpanded: 2,
};

/** Below this work, a message to a thread takes a noticeable share of a job's time. */
const SMALL_WORK = 4e6;
/** This work takes some milliseconds, which is what inviting helpers takes too. */
const LARGE_WORK = 4e7;
/** No input nests deeper, so this only stops the copying of data that contains itself. */
const DEEPEST = 6;

function scenariosIn(input: unknown): number {
  const result = input as { tree?: unknown; scenarios?: unknown } | null;
  const inner = result?.tree ?? result?.scenarios ?? input;
  const { count, size, parent, periods } = (inner ?? {}) as Record<string, number> & { parent?: unknown };
  if (isList(inner)) return inner.length;
  return isList(parent) ? parent.length / periods : (count ?? size);
}

/** Roughly the coordinates that a job on this input touches: each scenario against all values. */
export function estimatedWork(input: unknown, bytes: number): number {
  const scenarios = scenariosIn(input);
  return scenarios * (bytes / 8 + 8 * scenarios);
}

class Snapshot {
  bytes = 256;
  readonly held: Slab[] = [];

  constructor(private readonly slabs: Slabs | null) {}

  /** Copies plain data, so that the caller may reuse its arrays as soon as the call returns. */
  of(value: unknown, depth = 0): unknown {
    if (typeof value === 'function' || typeof value === 'symbol' || depth > DEEPEST) {
      throw new FantreeError(
        'invalid-data',
        `A pool takes plain data, and cannot pass ${show(value)} at this place to a thread.`,
      );
    }
    if (typeof value !== 'object' || value === null) {
      this.bytes += typeof value === 'string' ? 16 + value.length : 8;
      return value;
    }
    if (Array.isArray(value)) return value.map((item) => this.of(item, depth + 1));
    if (isList(value)) {
      const array = value as Float64Array;
      this.bytes += array.byteLength;
      return this.slabs?.copy(array, this.held) ?? new (typedArrayClass(array))(array);
    }
    const copy: Record<string, unknown> = {};
    for (const key in value) copy[key] = this.of((value as Record<string, unknown>)[key], depth + 1);
    return copy;
  }
}

/** A job that reports its progress, or may take long, needs a thread to itself, and so is never small. */
function sizeOf(work: number, runsAlone: boolean): PoolJob['size'] {
  if (work >= LARGE_WORK) return 'large';
  return work < SMALL_WORK && !runsAlone ? 'small' : 'medium';
}

export function createJob(
  id: number,
  operation: Operation,
  args: unknown[],
  slabs: Slabs | null,
  resolve: PoolJob['resolve'],
  reject: PoolJob['reject'],
): PoolJob {
  const inputs = INPUT_COUNTS[operation];
  const given = args[inputs] ?? {};
  if (typeof given !== 'object' || isList(given)) throw invalidOption('options', 'an object', given);
  const {
    signal,
    onProgress,
    priority = 0,
    ...options
  } = given as Pick<PoolJob, 'signal' | 'onProgress'> & Record<string, unknown>;
  readListener(onProgress);
  readSignal(signal)?.throwIfAborted();
  const snapshot = new Snapshot(slabs);
  const copies = snapshot.of(inputs === 1 ? [args[0], options] : [args[0], args[1], options]) as unknown[];
  const { refine, method, tight, maxNodes, maxScenarios, validate, timeSteps } = options;
  const searches =
    refine === 'certify' ||
    method === 'predictive' ||
    operation === 'simulate' ||
    operation === 'segment' ||
    timeSteps ||
    tight ||
    maxNodes ||
    maxScenarios ||
    validate;
  const work =
    Math.max(estimatedWork(args[0], snapshot.bytes), (inputs === 2 && estimatedWork(args[1], snapshot.bytes)) || 0) *
    (searches ? 30 : 1);
  const cuts = operation === 'segment' || timeSteps !== undefined || options.segments !== undefined;
  // Cutting takes time with the square of the periods, however few the scenarios are.
  const cutting = cuts ? (snapshot.bytes / 8) ** 2 / scenariosIn(args[0]) || 0 : 0;
  // A search, or paths that are yet to be made, can take long however small the input is.
  const isOpenEnded = refine === 'certify' || method === 'predictive' || operation === 'simulate';
  const isQuick = !(Math.max(work, cutting) >= LARGE_WORK || isOpenEnded);
  const size = sizeOf(Math.max(work, cutting), onProgress !== undefined || isOpenEnded);
  const task = { id, operation, args: copies, reports: size !== 'small' && Boolean(onProgress ?? signal) };
  return {
    task,
    bytes: snapshot.bytes,
    held: snapshot.held,
    size,
    isQuick,
    priority: finiteNumber('priority', priority),
    signal,
    onProgress,
    settled: false,
    resolve,
    reject,
  };
}
