// Many equally likely paths from a short history, with what they fail to keep of it.
import { counted, grouped, show } from '../core/errors.js';
import { checkSetSize } from '../core/limits.js';
import { checkKeys, seedOption, wholeNumber } from '../core/options.js';
import { readSet } from '../core/scenario-set.js';
import { distinct } from '../core/support.js';
import type { ComputeOptions, FlatScenarios, ScenarioInput, ScenarioSet } from '../core/types.js';
import { COMPUTE_OPTIONS, readJob } from '../kernels/job.js';
import { differences } from './compare.js';
import { readStart, startWarnings, successionOf } from './horizon.js';
import { simulatePaths } from './paths.js';
import { splitRare } from './rare.js';

/** The options of {@link simulate}. */
export interface SimulateOptions extends ComputeOptions {
  /** 10,000 by default. */
  count?: number;
  /** 1 by default. */
  seed?: number;
  /** The known values of the first periods, with which every path begins. Nested by period, flat, or as one scenario. */
  start?: number | ArrayLike<number> | readonly ArrayLike<number>[] | FlatScenarios;
  /** The history's by default. With more, its scenarios must follow each other in time, and their seasons repeat. */
  periods?: number;
}

/** The result of {@link simulate}. */
export interface SimulatedSet extends ScenarioSet {
  /** Sentences on what differs from the history. Empty when all is well. */
  warnings: string[];
}

export const DEFAULT_PATHS = 10_000;
export const SIMULATE_OPTIONS = ['count', 'seed', 'start', 'periods', ...COMPUTE_OPTIONS];

/** Paths are calibrated against each other, so at least this many are made. */
const LEAST_PATHS = 1000;

/**
 * Turns a history into many equally likely paths. They keep each period's mean, spread, tails and bounds, and the
 * dependence on earlier periods and between components.
 *
 * @example simulate(history, { count: 20_000 })
 */
export function simulate(history: ScenarioInput, options: SimulateOptions = {}): SimulatedSet {
  checkKeys(options, SIMULATE_OPTIONS, 'simulate');
  const given = readSet(history);
  const count = wholeNumber('count', options.count ?? DEFAULT_PATHS, 1);
  const periods = wholeNumber('periods', options.periods ?? given.periods, 1);
  checkSetSize(count, periods, given.dimension);
  const start = options.start === undefined ? undefined : readStart(options.start, given, periods);
  const follows = periods > given.periods ? successionOf(given) : undefined;
  // A history that runs on keeps its copies and its rare scenarios in their places.
  const { set, members } = follows ? { set: given, members: [] } : distinct(firstPeriods(given, periods));
  const { usual, rare } = follows ? { usual: set, rare: new Int32Array(0) } : splitRare(set, count);
  const { progress } = readJob(options);
  const wanted = { count, made: Math.max(count, LEAST_PATHS), seed: seedOption(options.seed), periods, start, follows };
  const { paths, free = paths } = progress.steps('simulating', 0, 0.9, (report) =>
    simulatePaths(usual, wanted, report),
  );
  const warnings = [...(start ? startWarnings(options.start, start, usual) : []), ...differences(usual, free)];
  if (start && rare.length > 0) {
    warnings.push(
      `Left out ${counted(rare.length, 'rare scenario')} far from the others, which cannot go on from \`start\`.`,
    );
  }
  const missing = start ? [] : mixIn(paths, set, rare);
  if (missing.length > 0) {
    const likeliest = missing.reduce((best, path) => (set.probabilities[path] > set.probabilities[best] ? path : best));
    const probability = set.probabilities[likeliest];
    const others = missing.length > 1 ? ` The same holds for ${counted(missing.length - 1, 'other')}.` : '';
    warnings.unshift(
      `Scenario ${show(set.labels?.[likeliest] ?? members[likeliest])} lies far from the others, but its probability of ${Number(probability.toPrecision(2))} is too small for ${counted(count, 'equally likely path')}, so none is like it.${others} Raise \`count\` to ${grouped(Math.round(1 / probability))}, or work on the history itself.`,
    );
  }
  progress.finish();
  return { ...paths, warnings };
}

function firstPeriods(set: ScenarioSet, periods: number): ScenarioSet {
  if (periods === set.periods) return set;
  const values = set.values.filter((_, at) => Math.floor(at / set.dimension) % set.periods < periods);
  return { ...set, periods, values, periodLabels: set.periodLabels?.slice(0, periods) };
}

/** Overwrites evenly spaced paths by the rare ones, as often as their probability asks. Returns those that get none. */
function mixIn(paths: ScenarioSet, history: ScenarioSet, rare: Int32Array): number[] {
  const length = paths.periods * paths.dimension;
  const copies: number[] = [];
  const missing: number[] = [];
  let owed = 0;
  for (const path of rare) {
    owed += history.probabilities[path] * paths.count;
    if (Math.round(owed) === copies.length) missing.push(path);
    while (copies.length < Math.round(owed)) copies.push(path);
  }
  copies.forEach((path, copy) => {
    const place = Math.floor(((copy + 0.5) * paths.count) / copies.length);
    paths.values.set(history.values.subarray(path * length, (path + 1) * length), place * length);
  });
  return missing;
}
