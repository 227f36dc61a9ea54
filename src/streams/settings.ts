// The options of a reducer, and what they come to once the first scenarios have shown their shape.
import { counted, FantreeError, grouped } from '../core/errors.js';
import { MAX_VALUES } from '../core/limits.js';
import { checkKeys, choice, conflict, finiteNumber, seedOption, wholeNumber } from '../core/options.js';
import type { ComputeOptions, CostOptions, ScenarioSet } from '../core/types.js';
import { COST_OPTIONS, METRICS, NORMS, readCostModel, type CostModel } from '../costs/cost-model.js';
import { isMeasured, largestMagnitudes } from '../costs/scales.js';
import { readJob, type Job } from '../kernels/job.js';
import { checkExclusions } from '../reduction/option-table.js';
import type { ReduceOptions } from '../reduction/options.js';
import { protectedMeasures } from '../reduction/protected.js';
import type { Shape } from './rows.js';

/** The options of {@link createReducer}. A `scale` of `std`, `max` or `range` is measured on the first batch. */
export interface ReducerOptions extends CostOptions, Pick<ReduceOptions, 'keepMax' | 'keepMin'> {
  /** How many scenarios to keep. */
  count: number;
  /** 1 by default. */
  seed?: number;
  /** Bytes for the scenarios that stand for the stream, and for the work on them. 100 MB by default, or what `count` needs. */
  memoryBudget?: number;
  /** `wasm` by default. */
  backend?: ComputeOptions['backend'];
}

export interface Settings {
  count: number;
  seed: number;
  /** The most scenarios that are held. */
  capacity: number;
  model: CostModel;
  job: Job;
  /** For `reduce`, with a measured scale as its numbers. */
  options: CostOptions & ComputeOptions;
  /** What decided which scenarios are held. Summaries merge only if they agree in it. */
  criteria: Criteria;
}

export interface Criteria {
  costs: string;
  extremes: string[];
}

export const REDUCER_OPTIONS = ['count', ...COST_OPTIONS, 'keepMax', 'keepMin', 'seed', 'memoryBudget', 'backend'];

const DEFAULT_BUDGET = 100e6;
/** A scenario is held once, copied for a result, and in part for its samples. Each also has some numbers of its own. */
const COPIES = 4;
const OVERHEAD_BYTES = 400;
/** For each kept scenario so many must be held, and by default at least the second number are. */
const LEAST_HELD = 10;
const USUAL_HELD = 100;
/** A draw from fewer than this would be left to chance, however few are kept. */
const LEAST_CAPACITY = 100;
/** More would hardly bring the result closer. */
const MOST_CAPACITY = 1_000_000;

/** All that can be checked before any scenario is seen. */
export function checkReducerOptions(options: ReducerOptions): void {
  checkKeys(options, REDUCER_OPTIONS, 'createReducer');
  wholeNumber('count', options.count, 1, MOST_CAPACITY / LEAST_HELD);
  seedOption(options.seed);
  readJob(options);
  choice('metric', options.metric, METRICS);
  choice('norm', options.norm, NORMS);
  finiteNumber('order', options.order ?? 1, 1);
  checkExclusions({ metric: options.metric, order: options.order }, 'stream');
}

function capacityFor({ count, memoryBudget }: ReducerOptions, { periods, dimension }: Shape, extremes: number): number {
  const bytes = COPIES * 8 * periods * dimension + OVERHEAD_BYTES;
  const least = Math.max(LEAST_HELD * Math.max(count, extremes), LEAST_CAPACITY);
  const most = Math.min(MOST_CAPACITY, Math.floor(MAX_VALUES / (periods * dimension)));
  const capacity = Math.min(
    memoryBudget === undefined ? Math.max(DEFAULT_BUDGET / bytes, USUAL_HELD * count) : memoryBudget / bytes,
    most,
  );
  if (capacity >= least) return Math.floor(capacity);
  const need = `To keep ${grouped(count)} of a stream, ${counted(least, 'scenario')} must be held`;
  if (least > most) {
    throw new FantreeError(
      'too-large',
      `${need}, which pass the limit of ${grouped(MAX_VALUES)} values. Lower \`count\`.`,
    );
  }
  throw conflict(
    `${need}, which takes a \`memoryBudget\` of ${Math.ceil((least * bytes) / 1e5) / 10} MB. Raise it, or lower \`count\`.`,
  );
}

/** `first` is the first batch, or a summary's scenarios with the scale that was measured for them. */
export function settle(given: ReducerOptions, first: ScenarioSet, knownScale?: number[]): Settings {
  if (isMeasured(given.scale) && !knownScale && first.count < 2) {
    throw conflict(
      `A \`scale\` of ${given.scale} is measured on the first batch, which needs more than one scenario for that. Give a larger one, or the scale's numbers.`,
    );
  }
  const { count, metric, order, norm, weights, center, backend } = given;
  const scale = isMeasured(given.scale)
    ? (knownScale ?? readCostModel(given, first, () => first).measuredScale)
    : given.scale;
  const memoryBudget = Math.min(given.memoryBudget ?? Infinity, DEFAULT_BUDGET) / 8;
  const options = { metric, order, norm, scale, weights, center, backend, memoryBudget };
  const model = readCostModel(options, first, () => first);
  const { divisors } = isMeasured(given.scale) ? readCostModel({ weights }, first, () => first) : model;
  const costs = [
    model.metric,
    model.order,
    model.norm,
    isMeasured(given.scale) && given.scale,
    divisors,
    model.center && [...model.center],
  ];
  const extremes = protectedMeasures(first, given).map(({ measure, sign }) =>
    JSON.stringify([sign, measure.total, ...measure.factors]),
  );
  return {
    count,
    seed: seedOption(given.seed),
    capacity: capacityFor(given, first, extremes.length),
    model,
    job: readJob(options),
    options,
    criteria: { costs: JSON.stringify(costs), extremes },
  };
}

/** Costs that overflow would stop a batch halfway, and then every later one. So such a batch is refused whole. */
export function checkMagnitudes(batch: ScenarioSet, { model: { divisors, order } }: Settings): void {
  const sizes = largestMagnitudes(batch).map((size, component) => size / (divisors?.[component] ?? 1));
  const largest = sizes.reduce((a, b) => Math.max(a, b));
  if (Math.max(order, 2) * Math.log2(4 * largest * batch.periods * batch.dimension) < 1000) return;
  throw new FantreeError(
    'overflow',
    `Costs would overflow on scaled values as large as ${largest}. Lower the \`order\`, or give a \`scale\`.`,
  );
}
