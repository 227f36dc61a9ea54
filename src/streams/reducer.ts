// Reduces a stream in fixed memory. Scenarios are held until there is no room, and a weighted sample of them then takes
// their place. A result is the reduction of those that are held.
import { conflict, checkKeys } from '../core/options.js';
import { toProbabilities } from '../core/probabilities.js';
import { readListener } from '../core/progress.js';
import { seededRandom } from '../core/random.js';
import { invalidData, withAxisLabels } from '../core/scenario-set.js';
import { gather } from '../core/sorting.js';
import type { ComputeOptions, ScenarioInput, ScenarioSet } from '../core/types.js';
import { isMeasured } from '../costs/scales.js';
import { protectedScenarios } from '../reduction/protected.js';
import { reduce } from '../reduction/reduce.js';
import { checkFitsStream, readBatch, readWeights, type BatchWeights } from './batch.js';
import { addChecksums, checksumOf } from './checksum.js';
import { Clusters } from './clusters.js';
import { ESTIMATED, secondPass, type SecondPass, type StreamReduction } from './result.js';
import { Rows, type Arrivals, type Shape } from './rows.js';
import { checkMagnitudes, checkReducerOptions, settle, type ReducerOptions, type Settings } from './settings.js';
import { shrink } from './shrink.js';
import { readSummary, SUMMARY_FORMAT, SUMMARY_VERSION, type StreamSummary } from './summary.js';

/** Reduces scenarios that arrive in batches. A call that is refused changes nothing. */
export interface Reducer {
  /** Takes what `reduce` takes. Each scenario counts once, unless `weights` are given. */
  add(batch: ScenarioInput, weights?: BatchWeights): void;
  /** The reduction of the stream so far. Its distance and probabilities are estimates. */
  result(options?: Pick<ComputeOptions, 'onProgress'>): StreamReduction;
  /** Starts to measure the present result on the whole stream. */
  secondPass(options?: Pick<ComputeOptions, 'onProgress'>): SecondPass;
  /** All that it knows of the stream, to be stored or sent. */
  summary(): StreamSummary;
  /** Takes in the stream of another reducer, as if its batches had been added here. */
  merge(summary: StreamSummary): void;
}

/** So much of the room stays filled when it runs out. More keeps a larger sample, and has to draw more often. */
const KEPT_SHARE = 0.7;

const IGNORED_PROBABILITIES =
  'A batch had unequal probabilities, but its scenarios counted once each. Give weights beside a batch to make them count.';

interface State {
  settings: Settings;
  rows: Rows;
  clusters?: Clusters;
}

class Stream {
  private state?: State;
  private seen = 0;
  private checksum = 0;
  private readonly warnings = new Set<string>();
  /** The last result, while the stream has not changed. */
  private latest?: StreamReduction;

  constructor(private readonly options: ReducerOptions) {}

  add(batch: ScenarioInput, given?: BatchWeights): void {
    const set = readBatch(batch);
    if (!set) return;
    const weights = readWeights(given, set.count);
    if (weights?.every((weight) => weight === 0)) return this.pass(set.count, checksumOf(set));
    const state = this.stateFor({ ...set, probabilities: toProbabilities(weights, set.count) });
    if (!weights && set.probabilities.some((own) => own !== set.probabilities[0])) {
      this.warnings.add(IGNORED_PROBABILITIES);
    }
    this.takeIn(state, { ...set, weights });
    this.pass(set.count, checksumOf(set));
  }

  merge(summary: StreamSummary): void {
    const { seen, checksum, sample } = readSummary(summary);
    if (sample) {
      const state = this.stateFor(sample.set, sample.scale);
      const { costs, extremes } = state.settings.criteria;
      if (costs !== sample.criteria.costs) {
        throw conflict(
          'The summary was drawn with other costs. Give both reducers the same `metric`, `order`, `norm`, `scale`, `weights` and `center`.',
        );
      }
      if (!extremes.every((extreme) => sample.criteria.extremes.includes(extreme))) {
        throw conflict(
          'The summary was drawn without some of `keepMax` and `keepMin`, and may have lost their scenarios.',
        );
      }
      this.takeIn(state, sample);
    }
    this.pass(seen, checksum);
  }

  result(progress: Pick<ComputeOptions, 'onProgress'> = {}): StreamReduction {
    checkKeys(progress, ['onProgress'], 'result');
    if (this.latest) readListener(progress.onProgress)?.({ fraction: 1, phase: 'done' });
    this.latest ??= this.reduceHeld(progress);
    return structuredClone(this.latest);
  }

  secondPass(progress?: Pick<ComputeOptions, 'onProgress'>): SecondPass {
    const estimate = this.result(progress);
    const { rows, settings } = this.state!;
    return secondPass(estimate, { weight: rows.totalWeight, checksum: this.checksum }, settings);
  }

  summary(): StreamSummary {
    const about = {
      format: SUMMARY_FORMAT,
      version: SUMMARY_VERSION,
      seen: this.seen,
      checksum: this.checksum,
    } as const;
    if (!this.state) return about;
    const { rows, settings } = this.state;
    const { count, labels } = rows;
    const sample = {
      count,
      ...structuredClone(rows.shape),
      values: plainList(rows.values, count * rows.length),
      weights: plainList(rows.weights, count),
      places: plainList(rows.places, count),
      ...(labels.length > 0 && { labels: Array.from({ length: count }, (_, row) => labels[row] ?? null) }),
      ...(isMeasured(this.options.scale) && { scale: [...(settings.options.scale as number[])] }),
      criteria: structuredClone(settings.criteria),
    };
    return { ...about, sample };
  }

  private pass(count: number, checksum: number): void {
    this.seen += count;
    this.checksum = addChecksums(this.checksum, checksum);
    this.latest = undefined;
  }

  /** Checks scenarios against the stream, or settles it by them, and changes nothing. */
  private stateFor(set: ScenarioSet, knownScale?: number[]): State {
    if (this.state) checkFitsStream(this.state.rows.shape, set);
    const settings = this.state?.settings ?? settle(this.options, set, knownScale);
    checkMagnitudes(set, settings);
    const shape = withAxisLabels<Shape>({ periods: set.periods, dimension: set.dimension }, set);
    return this.state ?? { settings, rows: new Rows(shape, settings.capacity) };
  }

  private takeIn(state: State, arrivals: Arrivals): void {
    this.state = state;
    const { rows } = state;
    for (let next = 0; next < arrivals.count;) {
      if (rows.count === rows.capacity) this.makeRoom(state);
      next = rows.take(arrivals, next, this.seen);
    }
  }

  private makeRoom(state: State): void {
    const { rows, settings } = state;
    const { keepMax, keepMin } = this.options;
    // The draws depend on the place in the stream, so that neither the sizes of the batches nor a restart repeats them.
    const random = seededRandom(settings.seed ^ Math.imul(rows.places[rows.count - 1] + 1, 0x9e3779b1));
    const set = rows.asSet();
    state.clusters ??= new Clusters(rows.capacity, settings);
    state.clusters.update(set, rows.totalWeight, random);
    const extremes = protectedScenarios(set, { keepMax, keepMin });
    const size = KEPT_SHARE * rows.capacity - extremes.length;
    const members = shrink(rows.weights, set.probabilities, state.clusters, { size, certain: extremes }, random);
    rows.keepOnly(members);
    state.clusters.keepOnly(members);
  }

  private reduceHeld({ onProgress }: Pick<ComputeOptions, 'onProgress'>): StreamReduction {
    if (!this.state) throw invalidData('The stream has had no scenario with any weight yet. Add a batch first.');
    const { rows, settings } = this.state;
    const { keepMax, keepMin, scale } = this.options;
    const { options, count, seed } = settings;
    const reduction = reduce(rows.asSet(), {
      ...options,
      count: Math.min(count, rows.count),
      method: 'sample',
      seed,
      keepMax,
      keepMin,
      onProgress,
    });
    const { scenarios, probabilities, distance, relativeDistance, routing } = reduction;
    const indices = gather(rows.places, reduction.indices);
    if (rows.labels.length > 0) {
      scenarios.labels = Array.from(reduction.indices, (row) => rows.labels[row] ?? String(rows.places[row]));
    }
    const ofScale = `The \`scale\` was measured on the first batch alone, and came to ${options.scale}. If that batch is not like the rest, give the scale's numbers.`;
    const warnings = [ESTIMATED, ...(isMeasured(scale) ? [ofScale] : []), ...this.warnings, ...reduction.warnings];
    return {
      scenarios,
      indices,
      probabilities,
      distance,
      relativeDistance,
      estimated: true,
      seen: this.seen,
      ...(routing && { routing }),
      warnings,
    };
  }
}

/** Several times as fast as `Array.from`. */
function plainList(numbers: Float64Array, length: number): number[] {
  const list = new Array<number>(length).fill(0.5);
  for (let at = 0; at < length; at++) list[at] = numbers[at];
  return list;
}

/**
 * Reduces a stream of any length in fixed memory.
 *
 * @example
 * const reducer = createReducer({ count: 100 });
 * for (const batch of batches) reducer.add(batch);
 * reducer.result().scenarios
 */
export function createReducer(options: ReducerOptions): Reducer {
  checkReducerOptions(options ?? {});
  const stream = new Stream(structuredClone(options));
  return {
    add: (batch, weights) => stream.add(batch, weights),
    result: (progress) => stream.result(progress),
    secondPass: (progress) => stream.secondPass(progress),
    summary: () => stream.summary(),
    merge: (summary) => stream.merge(summary),
  };
}

/** The summary of a single batch, for the pool. */
export function summarize(
  batch: ScenarioInput,
  { batchWeights, onProgress, ...options }: SummarizeOptions & ComputeOptions,
): StreamSummary {
  const reducer = createReducer(options);
  reducer.add(batch, batchWeights);
  onProgress?.({ fraction: 1, phase: 'done' });
  return reducer.summary();
}

/** The options of a pool's `summarize`. */
export interface SummarizeOptions extends ReducerOptions {
  /** How often each scenario of the batch counts. */
  batchWeights?: number | ArrayLike<number>;
}
