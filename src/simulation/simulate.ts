// Many paths from a short history. Period by period, each value is a regression on earlier ones plus a residual of
// the history. One day of the history lends the residuals of all components, which keeps their dependence.
import { FantreeError } from '../core/errors.js';
import { checkSetSize } from '../core/limits.js';
import { weightedMean } from '../core/mean.js';
import { checkKeys, seedOption, wholeNumber } from '../core/options.js';
import { seededRandom } from '../core/random.js';
import { readSet, withAxisLabels } from '../core/scenario-set.js';
import type { ComputeOptions, ScenarioInput, ScenarioSet } from '../core/types.js';
import { COMPUTE_OPTIONS, readJob } from '../kernels/job.js';
import { boundsOf, calibrate } from './marginal.js';
import { Memory } from './memory.js';
import { fit } from './regression.js';
import { Residuals } from './residuals.js';

/** The options of {@link simulate}. */
export interface SimulateOptions extends ComputeOptions {
  /** 10,000 by default. */
  count?: number;
  /** 1 by default. */
  seed?: number;
}

export const SIMULATE_OPTIONS = ['count', 'seed', ...COMPUTE_OPTIONS];

/** Paths are calibrated against each other, so at least this many are made. */
const LEAST_PATHS = 1000;
/** A weighted history is drawn into this many rows of equal weight, or four for each of its paths. */
const WEIGHTED_ROWS = 2000;

/**
 * Turns a history into many equally likely paths. They keep each period's mean, spread, tails and bounds, and the
 * dependence on earlier periods and between components.
 *
 * @example simulate(history, { count: 20_000 })
 */
export function simulate(history: ScenarioInput, options: SimulateOptions = {}): ScenarioSet {
  checkKeys(options, SIMULATE_OPTIONS, 'simulate');
  const set = readSet(history);
  const count = wholeNumber('count', options.count ?? 10_000, 1);
  checkSetSize(count, set.periods, set.dimension);
  const { progress } = readJob(options);
  const { paths } = progress.steps('simulating', 0, 1, (report) =>
    simulatePaths(set, count, seedOption(options.seed), report),
  );
  progress.finish();
  return paths;
}

/** How many equally weighted paths are as informative (Kish, 1965). */
export function effectiveSize({ probabilities }: ScenarioSet): number {
  return Math.round(1 / probabilities.reduce((sum, probability) => sum + probability * probability, 0));
}

/** The history's paths, each as often as its probability asks. */
function equalRows({ count, probabilities }: ScenarioSet): Int32Array {
  const equal = probabilities.every((probability) => probability === probabilities[0]);
  const rows = new Int32Array(equal ? count : Math.max(WEIGHTED_ROWS, 4 * count));
  for (let row = 0, path = 0, passed = probabilities[0]; row < rows.length; rows[row++] = path) {
    while (passed < (row + 0.5) / rows.length && path < count - 1) passed += probabilities[++path];
  }
  return rows;
}

/** Each component's least and largest value. */
function rangesOf({ periods, dimension, values }: ScenarioSet, rows: Int32Array): number[][] {
  const ranges = Array.from({ length: dimension }, () => [Infinity, -Infinity]);
  for (const path of new Set(rows)) {
    for (let at = path * periods * dimension; at < (path + 1) * periods * dimension; at++) {
      const range = ranges[at % dimension];
      range[0] = Math.min(range[0], values[at]);
      range[1] = Math.max(range[1], values[at]);
    }
  }
  return ranges;
}

/** One value of the history's rows, and its deviations from the mean in units of the spread. */
function column(
  { count, values }: ScenarioSet,
  rows: Int32Array,
  offset: number,
): { raw: Float64Array; deviations: Float64Array; mean: number; spread: number } {
  const raw = new Float64Array(rows.length).map((_, row) => values[rows[row] * (values.length / count) + offset]);
  const centre = new Float64Array(1);
  weightedMean(
    raw,
    1,
    0,
    new Float64Array(raw.length),
    rows.map((_, row) => row),
    centre,
  );
  const [mean] = centre;
  const largest = raw.reduce((most, value) => Math.max(most, Math.abs(value - mean)), 0);
  const spread =
    largest && largest * Math.sqrt(raw.reduce((sum, value) => sum + ((value - mean) / largest) ** 2, 0) / raw.length);
  return { raw, deviations: raw.map((value) => spread && (value - mean) / spread), mean, spread };
}

export interface Simulation {
  paths: ScenarioSet;
  /** The share of the varying values that a regression with like errors throughout does not describe. */
  misfit: number;
}

export function simulatePaths(
  set: ScenarioSet,
  count: number,
  seed: number,
  report?: (fraction: number) => void,
): Simulation {
  const { periods, dimension } = set;
  const [rows, size, made] = [equalRows(set), effectiveSize(set), Math.max(count, LEAST_PATHS)];
  const [past, future] = [new Memory(rows.length, dimension), new Memory(made, dimension)];
  const values = new Float64Array(count * periods * dimension);
  const ranges = rangesOf(set, rows);
  const wide = ranges.findIndex(([least, most]) => !Number.isFinite(4 * (most - least)));
  if (wide >= 0) {
    throw new FantreeError('overflow', `The range of component ${wide} overflows. Give its values in a larger unit.`);
  }
  const random = seededRandom(seed);
  let [varying, misfits] = [0, 0];
  const donors = new Int32Array(made);

  const nextValues = (history: Float64Array, component: number): [values: Float64Array, local: boolean] => {
    const { chosen, coefficients, residuals } = fit(history, past.predictors(component), size);
    const errors = new Residuals(
      history.map((value, row) => (chosen.length > 0 ? value - residuals[row] : 0)),
      residuals,
      size,
    );
    const predictors = future.predictors(component);
    const next = new Float64Array(made);
    chosen.forEach((place, index) => {
      const [predictor, coefficient] = [predictors[place], coefficients[index]];
      for (let path = 0; path < made; path++) next[path] += coefficient * predictor[path];
    });
    for (let path = 0; path < made; path++) next[path] += errors.draw(next[path], donors[path]);
    return [next, errors.local];
  };

  for (let t = 0; t < periods; t++) {
    // Every row lends its residuals about equally often.
    for (let path = 0, shift = random(); path < made; path++) {
      const other = Math.floor(random() * (path + 1));
      donors[path] = donors[other];
      donors[other] = Math.floor(((path + shift) * rows.length) / made);
    }
    for (let c = 0; c < dimension; c++) {
      const { raw, deviations, mean, spread } = column(set, rows, t * dimension + c);
      const [next, local] = spread > 0 ? nextValues(deviations, c) : [new Float64Array(made), false];
      const [least, most] = boundsOf(raw.sort(), ranges[c]);
      const bounds = [least, most].map((bound) => (bound - mean) / spread);
      const places = spread > 0 ? calibrate(next, deviations.slice().sort(), size, bounds) : undefined;
      for (let path = 0, at = t * dimension + c; path < count; path++, at += periods * dimension) {
        const value = places ? raw[places[path]] : mean + spread * next[path];
        values[at] = value < least ? least : value > most ? most : value;
      }
      varying += Number(spread > 0);
      misfits += Number(local || places !== undefined);
      past.push(c, deviations);
      future.push(c, next);
    }
    report?.((t + 1) / periods);
  }
  const paths = withAxisLabels(
    { count, periods, dimension, values, probabilities: new Float64Array(count).fill(1 / count) } as ScenarioSet,
    set,
  );
  return { paths, misfit: misfits / Math.max(varying, 1) };
}
