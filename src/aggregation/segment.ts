import { checkKeys, flag, wholeNumber } from '../core/options.js';
import { inFullLength, inSegments, type MaybeSegmented } from '../core/segments.js';
import { asResult, sequenceOf, type Sequence } from '../core/sequence.js';
import type { ComputeOptions, CostOptions, ScenarioInput, ScenarioSet } from '../core/types.js';
import { COST_OPTIONS, costWarnings } from '../costs/cost-model.js';
import { COMPUTE_OPTIONS, readJob } from '../kernels/job.js';
import { withRecorded, type Routing } from '../routing/recorded.js';
import { divisorsForCuts } from './cutting-scale.js';
import { mergePeriods } from './merge-periods.js';

/** The options of {@link segment}. Of the cost options, `scale` and `weights` decide where the cuts go. */
export interface SegmentOptions extends CostOptions, ComputeOptions {
  /** How many segments each scenario gets. */
  count: number;
  /** Cuts all scenarios at the same periods. By default each gets its own cuts. */
  sameCuts?: boolean;
}

/** The result of {@link segment}. Given a result of `reduce`, it also has what `expand` needs of that. */
export interface Segmentation extends Partial<Sequence> {
  /** Their periods are the segments, and hold their means. */
  scenarios: ScenarioSet;
  /** How many of the input's periods each segment lasts, scenario by scenario. */
  durations: Int32Array;
  /** The root mean square difference between a period's scaled values and those of its segment. */
  segmentError: number;
  /** The labels of the input's periods. */
  inputPeriodLabels?: string[];
  /** The options that `route` and `assign` need to treat new paths alike, where they are not the defaults. */
  routing?: Routing;
  /** Sentences on what may make the result misleading. Empty when all is well. */
  warnings: string[];
}

/** Scenarios, or a result that holds them. */
export type Segmentable = ScenarioInput | (MaybeSegmented & Partial<Sequence> & { routing?: Routing });

export const SEGMENT_OPTIONS = ['count', 'sameCuts', ...COST_OPTIONS, ...COMPUTE_OPTIONS];

/**
 * Merges neighbouring periods of each scenario into `count` segments, with the least possible squared error.
 *
 * @example segment([[1, 1, 1, 5, 7]], { count: 2 }).durations // 3, 2
 */
export function segment(input: Segmentable, options: SegmentOptions): Segmentation {
  options ??= {} as SegmentOptions;
  checkKeys(options, SEGMENT_OPTIONS, 'segment');
  const given = asResult<Exclude<Segmentable, ScenarioInput>>(input);
  const set = inFullLength(given);
  const count = wholeNumber('count', options.count, 1, set.periods);
  const own = withRecorded(options, given.routing);
  const divisors = divisorsForCuts(set, own);
  const job = readJob(options);
  const { progress } = job;
  const merging = { count, sameCuts: flag('sameCuts', options.sameCuts), divisors };
  const merged = { ...set, values: set.values.slice() };
  const { durations } = progress.steps('cutting', 0, 1, (report) => mergePeriods(merged, merging, job, report));
  progress.finish();
  return {
    ...inSegments(merged, durations),
    segmentError: errorBetween(set, merged, divisors),
    ...sequenceOf(given),
    ...(given.routing && { routing: given.routing }),
    warnings: [...costWarnings(own), ...unusedCostWarnings(options)],
  };
}

function errorBetween(set: ScenarioSet, merged: ScenarioSet, divisors: number[] | null): number {
  const { periods, dimension, probabilities } = set;
  const gaps = set.values.map((value, at) => {
    const weight = Math.sqrt(probabilities[Math.floor(at / (periods * dimension))] / periods);
    return (weight * Math.abs(value - merged.values[at])) / (divisors?.[at % dimension] ?? 1);
  });
  // Squares are taken in units of the largest gap, in which they neither overflow nor vanish.
  const unit = gaps.reduce((largest, gap) => Math.max(largest, gap), 0) || 1;
  return unit * Math.sqrt(gaps.reduce((sum, gap) => sum + (gap / unit) ** 2, 0));
}

function unusedCostWarnings({ order = 2, norm = 'l2', metric = 'wasserstein' }: CostOptions): string[] {
  const unused = [
    order !== 2 && '`order`',
    norm !== 'l2' && '`norm`',
    metric !== 'wasserstein' && metric !== 'stagewise' && '`metric`',
  ].filter(Boolean);
  if (unused.length === 0) return [];
  return [
    `The cuts minimise the squared error whatever the ${unused.join(' and ')}. Only \`scale\` and \`weights\` move them.`,
  ];
}
