// Many equally likely paths from a short history, with what they fail to keep of it.
import { counted, grouped, show } from '../core/errors.js';
import { checkSetSize } from '../core/limits.js';
import { checkKeys, seedOption, wholeNumber } from '../core/options.js';
import { readSet } from '../core/scenario-set.js';
import { distinct } from '../core/support.js';
import type { ComputeOptions, ScenarioInput, ScenarioSet } from '../core/types.js';
import { COMPUTE_OPTIONS, readJob } from '../kernels/job.js';
import { differences } from './compare.js';
import { simulatePaths } from './paths.js';
import { splitRare } from './rare.js';

/** The options of {@link simulate}. */
export interface SimulateOptions extends ComputeOptions {
  /** 10,000 by default. */
  count?: number;
  /** 1 by default. */
  seed?: number;
}

/** The result of {@link simulate}. */
export interface SimulatedSet extends ScenarioSet {
  /** Sentences on what differs from the history. Empty when all is well. */
  warnings: string[];
}

export const DEFAULT_PATHS = 10_000;
export const SIMULATE_OPTIONS = ['count', 'seed', ...COMPUTE_OPTIONS];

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
  const { set, members } = distinct(readSet(history));
  const count = wholeNumber('count', options.count ?? DEFAULT_PATHS, 1);
  checkSetSize(count, set.periods, set.dimension);
  const { progress } = readJob(options);
  const { usual, rare } = splitRare(set, count);
  const wanted = { count, made: Math.max(count, LEAST_PATHS), seed: seedOption(options.seed) };
  const { paths } = progress.steps('simulating', 0, 0.9, (report) => simulatePaths(usual, wanted, report));
  const warnings = differences(usual, paths);
  const missing = mixIn(paths, set, rare);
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
