import type { Expandable } from '../aggregation/expand.js';
import type { ExpansionError } from '../aggregation/expansion-errors.js';
import type { ResampleOptions } from '../aggregation/resample.js';
import type { Segmentable, Segmentation, SegmentOptions } from '../aggregation/segment.js';
import { MOST_THREADS } from '../core/limits.js';
import { checkKeys, wholeNumber } from '../core/options.js';
import type {
  ComputeOptions,
  CostMatrix,
  CostOptions,
  MatrixInput,
  NormOptions,
  ScenarioInput,
  ScenarioSet,
  ScenarioTree,
} from '../core/types.js';
import type { FiltrationOptions, SolvedTree } from '../distances/filtration-distance.js';
import type { Comparable, ComponentComparison } from '../distances/statistics.js';
import type { TransportPlan } from '../distances/transport.js';
import type { LatticeOptions, LatticeResult } from '../lattices/build-lattice.js';
import type { ReduceCostsOptions, ReduceOptions } from '../reduction/options.js';
import type { CostReduction, Reduction } from '../reduction/results.js';
import type { Assignable, Assignment, AssignOptions } from '../routing/assign.js';
import type { Routable, Route, RouteOptions } from '../routing/route.js';
import type { SimulatedSet, SimulateOptions } from '../simulation/simulate.js';
import type { SummarizeOptions } from '../streams/reducer.js';
import type { StreamSummary } from '../streams/summary.js';
import type { TreeResult } from '../trees/build-tree.js';
import type { TreeOptions } from '../trees/options.js';
import type { Prunable, TreeReduction } from '../trees/reduce-tree.js';
import { INPUT_COUNTS } from './job.js';
import type { Operation } from './operations.js';
import { platformFor } from './platform.js';
import type { Reply, Request } from './protocol.js';
import { JobQueue } from './queue.js';
import { LARGEST_BATCH, Scheduler } from './scheduler.js';

/** The options of {@link createPool}. */
export interface PoolOptions {
  /** One per core by default. */
  threads?: number;
  /** Jobs that may wait for a thread, 50,000 by default. A call past it is rejected with `queue-full`. */
  maxQueue?: number;
  /** The same for the bytes of their inputs, 512 MiB by default. */
  maxQueueBytes?: number;
}

/** What every job of a pool takes. */
export interface JobOptions {
  /** Rejects the job with its reason, and frees the threads. */
  signal?: AbortSignal;
  /** Of the waiting jobs, those with the highest start first. 0 by default. */
  priority?: number;
}

/** A function's options, with those of a job. */
export type Abortable<Options> = Options & ComputeOptions & JobOptions;

/** The compute functions on other threads. A call copies its input, which is then yours to change. */
export interface Pool {
  readonly threads: number;
  reduce(set: ScenarioInput, options: Abortable<ReduceOptions>): Promise<Reduction>;
  reduceCosts(matrix: MatrixInput, options: Abortable<ReduceCostsOptions>): Promise<CostReduction>;
  buildTree(set: ScenarioInput, options: Abortable<TreeOptions>): Promise<TreeResult>;
  reduceTree(tree: Prunable, options: Abortable<ReduceOptions>): Promise<TreeReduction>;
  buildLattice(set: ScenarioInput, options: Abortable<LatticeOptions>): Promise<LatticeResult>;
  route(model: Routable, paths: ScenarioInput, options?: Abortable<RouteOptions>): Promise<Route>;
  assign(kept: Assignable, paths: ScenarioInput, options?: Abortable<AssignOptions>): Promise<Assignment>;
  simulate(history: ScenarioInput, options?: Abortable<SimulateOptions>): Promise<SimulatedSet>;
  costMatrix(set: ScenarioInput, options?: Abortable<CostOptions>): Promise<CostMatrix>;
  reducedCosts(matrix: MatrixInput, options?: Abortable<ComputeOptions>): Promise<CostMatrix>;
  reducedCostsFrom(matrix: MatrixInput, source: number, options?: Abortable<ComputeOptions>): Promise<Float64Array>;
  distance(a: ScenarioInput, b: ScenarioInput, options?: Abortable<CostOptions>): Promise<number>;
  transportPlan(a: ScenarioInput, b: ScenarioInput, options?: Abortable<CostOptions>): Promise<TransportPlan>;
  nestedDistance(a: ScenarioTree, b: ScenarioTree, options?: Abortable<NormOptions>): Promise<number>;
  filtrationDistance(a: SolvedTree, b: SolvedTree, options?: Abortable<FiltrationOptions>): Promise<number>;
  compareStatistics(input: Comparable, result: Comparable): Promise<ComponentComparison[]>;
  /** What a reducer with these options makes of one batch. `merge` takes it in. */
  summarize(batch: ScenarioInput, options: Abortable<SummarizeOptions>): Promise<StreamSummary>;
  segment(input: Segmentable, options: Abortable<SegmentOptions>): Promise<Segmentation>;
  resample(set: ScenarioInput, options: ResampleOptions & JobOptions): Promise<ScenarioSet>;
  expand(reduction: Expandable | ScenarioSet, values?: ScenarioInput): Promise<ScenarioSet>;
  compareExpanded(input: ScenarioInput, result: Expandable | ScenarioInput): Promise<ExpansionError[]>;
  /** Resolves once the queue is short. A producer that awaits it before each call keeps its memory flat. */
  ready(): Promise<void>;
  /** Refuses new jobs, finishes the accepted ones, and ends the threads. */
  close(): Promise<void>;
}

/** Starts worker threads. One large job is split over them, and many small ones run side by side. */
export async function createPool(options: PoolOptions = {}): Promise<Pool> {
  checkKeys(options, ['threads', 'maxQueue', 'maxQueueBytes'], 'createPool');
  const platform = await platformFor<Request, Reply>((await import('embedded:worker')).workerSource);
  const threads = wholeNumber('threads', options.threads ?? Math.min(platform.cores, MOST_THREADS), 1, MOST_THREADS);
  const queue = new JobQueue(
    wholeNumber('maxQueue', options.maxQueue ?? 50_000, 1),
    wholeNumber('maxQueueBytes', options.maxQueueBytes ?? 2 ** 29, 1),
    2 * LARGEST_BATCH * threads,
  );
  const scheduler = new Scheduler(platform, threads, queue);
  try {
    await scheduler.started;
  } catch (error) {
    await scheduler.close();
    throw error;
  }
  const calls = (Object.keys(INPUT_COUNTS) as Operation[]).map((operation) => [
    operation,
    (...args: unknown[]): Promise<unknown> => scheduler.submit(operation, args),
  ]);
  return { ...Object.fromEntries(calls), threads, ready: () => queue.ready(), close: () => scheduler.close() };
}
