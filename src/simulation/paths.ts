// Draws paths like those of a history. Period by period, each value is a regression on earlier ones plus an error of
// the history. One row of the history lends the errors of all components, which keeps their dependence.
//
// A factor that the components share is drawn before them, as one more series. A running total is drawn by its steps.
//
// With a known start, each free path has a twin that takes the known values and then the same errors. The free paths
// are calibrated to the history, and their twins are the result. Past the history's last period, each of its rows goes on
// into the next scenario.
import { FantreeError } from '../core/errors.js';
import { seededRandom } from '../core/random.js';
import { withAxisLabels } from '../core/scenario-set.js';
import type { ScenarioSet } from '../core/types.js';
import { factorOf, factorWeights } from './common-factor.js';
import { MOST_PATHS } from './compare.js';
import { effectiveSize, equalRows, isOneWay, rangesOf, standardised, valuesAt, type Column } from './history.js';
import { hasAtom, boundsOf, calibrate } from './marginal.js';
import { Memory } from './memory.js';
import { fit, type Evidence } from './regression.js';
import { Residuals } from './residuals.js';
import { Volatility } from './volatility.js';

export interface Simulation {
  paths: ScenarioSet;
  /** With a start or further periods: paths without those, to compare with the history. */
  free?: ScenarioSet;
  /** The share of the varying values that a regression with like errors throughout does not describe. */
  misfit: number;
}

/** The same variables on the history's rows and on the simulated paths. */
interface Predictors extends Evidence {
  rows: Float64Array[];
  paths: Float64Array[];
}

/** Values of all simulated paths, and their deviations by the history's mean and spread. */
interface Drawn {
  values: Float64Array;
  deviations: Float64Array;
}

const ANY_RANGE = [-Infinity, Infinity];
/** A known value counts as no more than so many standard deviations out, so that sums of them stay finite. */
const LARGEST_DEVIATION = 100;

function deviationOf(known: number, { mean, spread }: Column): number {
  return spread && Math.max(Math.min((known - mean) / spread, LARGEST_DEVIATION), -LARGEST_DEVIATION);
}

export interface Wanted {
  count: number;
  /** So many paths are calibrated against each other, and the first `count` are returned. */
  made?: number;
  seed: number;
  periods?: number;
  /** The values of the first periods. */
  start?: Float64Array;
  /** Past the history's periods: whether each of its scenarios is followed by the next. */
  follows?: boolean[];
}

function emptyPaths(history: ScenarioSet, count: number, periods: number): ScenarioSet {
  const { dimension, periodLabels, componentLabels } = history;
  const values = new Float64Array(count * periods * dimension);
  const seasons =
    periodLabels && Array.from({ length: periods }, (_, period) => periodLabels[period % history.periods]);
  const paths = { count, periods, dimension, values, probabilities: new Float64Array(count).fill(1 / count) };
  return withAxisLabels<ScenarioSet>(paths, { periodLabels: seasons, componentLabels });
}

/** `columns` has a vector over the paths for each component. */
function setPeriod(
  { count, periods, dimension, values }: ScenarioSet,
  period: number,
  columns: Float64Array[],
  firstPath: number,
): void {
  columns.forEach((own, component) => {
    for (let path = 0; path < count; path++) {
      values[(path * periods + period) * dimension + component] = own[firstPath + path];
    }
  });
}

export function simulatePaths(set: ScenarioSet, wanted: Wanted, report?: (fraction: number) => void): Simulation {
  const { count, made = count, seed, periods = set.periods, start, follows } = wanted;
  const { dimension } = set;
  const simulator = new Simulator(set, made, start ? 2 * made : made, seededRandom(seed));
  const paths = emptyPaths(set, count, periods);
  const free = start || follows ? emptyPaths(set, Math.min(count, MOST_PATHS), set.periods) : undefined;
  for (let period = 0; period < periods; period++) {
    const season = period % set.periods;
    if (season === 0 && period > 0) simulator.turnToNextScenarios(follows!);
    const columns = simulator.next(season, start?.subarray(period * dimension, (period + 1) * dimension));
    setPeriod(paths, period, columns, start ? made : 0);
    if (free && period < set.periods) setPeriod(free, period, columns, 0);
    report?.((period + 1) / periods);
  }
  return { paths, free, misfit: simulator.misfits / Math.max(simulator.varying, 1) };
}

class Simulator {
  varying = 0;
  misfits = 0;
  private readonly rows: Int32Array;
  private readonly size: number;
  private readonly ranges: number[][];
  private readonly oneWay: boolean[];
  /** For each path, the row that lends it its errors in this period. */
  private readonly donors: Int32Array;
  private readonly past: Memory;
  private readonly future: Memory;
  /** One for each component, and then one for the factor. */
  private readonly volatilities: Volatility[];
  private readonly factor?: { weights: Float64Array; past: Memory; future: Memory };
  /** The period before, by component, and for running totals the deviations of their last steps. */
  private before: { rows: Column; paths: Float64Array }[] = [];
  private readonly lastSteps = new Map<number, { rows: Float64Array; paths: Float64Array }>();

  constructor(
    private readonly set: ScenarioSet,
    /** Of all paths that are `made`, so many come first and are `free`. */
    private readonly free: number,
    private readonly made: number,
    private readonly random: () => number,
  ) {
    const { dimension } = set;
    const rows = equalRows(set);
    this.rows = rows;
    this.size = effectiveSize(set);
    this.ranges = rangesOf(set, rows);
    const wide = this.ranges.findIndex(([least, most]) => !Number.isFinite(4 * (most - least)));
    if (wide >= 0) {
      throw new FantreeError('overflow', `The range of component ${wide} overflows. Give its values in a larger unit.`);
    }
    this.oneWay = this.ranges.map((_, component) => isOneWay(set, component));
    this.donors = new Int32Array(made);
    this.past = new Memory(rows.length, dimension);
    this.future = new Memory(made, dimension);
    this.volatilities = Array.from({ length: dimension + 1 }, () => new Volatility(rows.length, made, this.size));
    const weights = factorWeights(set, rows, this.size);
    this.factor = weights && { weights, past: new Memory(rows.length, 1), future: new Memory(made, 1) };
  }

  /** Lets each row of the history go on into the scenario after it. Where none follows, it takes any, without a past. */
  turnToNextScenarios(follows: boolean[]): void {
    this.rows.forEach((scenario, row) => {
      if (!follows[scenario]) [this.past, this.factor?.past].forEach((memory) => memory?.forget(row));
      this.rows[row] = (scenario + 1) % this.set.count;
    });
    this.lastSteps.clear();
  }

  /** The values of all paths in the next period, by component. `known` is empty once the start is over. */
  next(period: number, known: ArrayLike<number> = []): Float64Array[] {
    this.chooseDonors();
    const columns = this.ranges.map((_, component) => standardised(valuesAt(this.set, this.rows, period, component)));
    this.drawFactor(columns, known);
    this.before = columns.map((history, component) => {
      const { values, deviations } =
        period > 0 && this.oneWay[component]
          ? this.drawTotal(history, component, known[component])
          : this.draw(history, this.predictorsOf(component), component, this.ranges[component], known[component]);
      this.past.push(component, history.deviations);
      this.future.push(component, deviations);
      return { rows: history, paths: values };
    });
    return this.before.map(({ paths }) => paths);
  }

  /** Every row lends its errors about equally often. */
  private chooseDonors(): void {
    const { donors, free, random } = this;
    const shift = random();
    for (let path = 0; path < free; path++) {
      const other = Math.floor(random() * (path + 1));
      donors[path] = donors[other];
      donors[other] = Math.floor(((path + shift) * this.rows.length) / free);
    }
    donors.copyWithin(free, 0);
  }

  private drawFactor(columns: Column[], known: ArrayLike<number>): void {
    if (!this.factor) return;
    const { weights, past, future } = this.factor;
    const components = columns.map(({ deviations }) => deviations);
    const history = standardised(factorOf(components, weights));
    const predictors = { rows: past.predictors(0), paths: future.predictors(0), likely: 1 };
    const knownDeviations = columns.map((column, component) => Float64Array.of(deviationOf(known[component], column)));
    const knownFactor = known.length > 0 ? factorOf(knownDeviations, weights)[0] : undefined;
    future.push(0, this.draw(history, predictors, this.set.dimension, ANY_RANGE, knownFactor).deviations);
    past.push(0, history.deviations);
  }

  /** The component's own last value comes first, and then the factor now and in the period before. */
  private predictorsOf(component: number, more?: { rows: Float64Array; paths: Float64Array }): Predictors {
    const listOf = (memory: Memory, factor?: Memory, extra?: Float64Array): Float64Array[] => {
      const own = memory.predictors(component);
      return [...own.slice(0, 1), ...(factor?.newest(0, 2) ?? []), ...(extra ? [extra] : []), ...own.slice(1)];
    };
    const rows = listOf(this.past, this.factor?.past, more?.rows);
    const paths = listOf(this.future, this.factor?.future, more?.paths);
    return { rows, paths, likely: this.factor ? 3 : 1 };
  }

  /** The steps keep their sign, and a total stays between the history's least and largest of that period. */
  private drawTotal(history: Column, component: number, known?: number): Drawn {
    const before = this.before[component];
    const steps = standardised(history.raw.map((value, row) => value - before.rows.raw[row]));
    const least = history.raw.reduce((a, b) => Math.min(a, b));
    const most = history.raw.reduce((a, b) => Math.max(a, b));
    // The total's spread is right only if the steps have their covariance with it, however slight that is.
    const predictors = { ...this.predictorsOf(component, this.lastSteps.get(component)), needsFirst: true };
    const knownStep = known === undefined ? undefined : known - before.paths[this.free];
    const drawn = this.draw(steps, predictors, component, ANY_RANGE, knownStep);
    this.lastSteps.set(component, { rows: steps.deviations, paths: drawn.deviations });
    // A total that started outside those must not turn round to get back between them.
    const values = drawn.values.map((step, path) => {
      const last = before.paths[path];
      if (path < this.free) return Math.max(Math.min(last + step, most), least);
      return known ?? Math.max(Math.min(last + step, Math.max(most, last)), Math.min(least, last));
    });
    return { values, deviations: values.map((value) => history.spread && (value - history.mean) / history.spread) };
  }

  private draw(history: Column, predictors: Predictors, series: number, range: number[], known?: number): Drawn {
    const { made, free, size } = this;
    const { raw, mean, spread } = history;
    if (spread === 0) {
      return {
        values: new Float64Array(made).fill(mean).fill(known ?? mean, free),
        deviations: new Float64Array(made),
      };
    }
    const sorted = raw.slice().sort();
    // Where a value such as 0 recurs, scaling the errors would blur it.
    const volatility = hasAtom(sorted, size) ? undefined : this.volatilities[series];
    const knownDeviation = known === undefined ? undefined : deviationOf(known, history);
    const { deviations, local } = this.predictWithErrors(history.deviations, predictors, volatility, knownDeviation);
    const [least, most] = boundsOf(sorted, range);
    const inDeviations = (value: number): number => (value - mean) / spread;
    const places = calibrate(deviations, sorted.map(inDeviations), size, [least, most].map(inDeviations), free);
    const values = new Float64Array(made);
    for (let path = 0; path < made; path++) {
      values[path] = places ? sorted[places[path]] : Math.max(Math.min(mean + spread * deviations[path], most), least);
    }
    this.varying++;
    this.misfits += Number(local || places !== undefined);
    if (known === undefined) return { values, deviations };
    return { values: values.fill(known, free), deviations: deviations.fill(knownDeviation!, free) };
  }

  private predictWithErrors(
    history: Float64Array,
    predictors: Predictors,
    volatility?: Volatility,
    known?: number,
  ): { deviations: Float64Array; local: boolean } {
    const { made, size, donors } = this;
    const { chosen, coefficients, residuals } = fit(history, predictors.rows, size, predictors);
    const scales = volatility?.scalesFor(residuals);
    const lender = new Residuals(
      history.map((value, row) => (chosen.length > 0 ? value - residuals[row] : 0)),
      scales ? residuals.map((residual, row) => residual / scales.rows[row]) : residuals,
      size,
    );
    const deviations = new Float64Array(made);
    chosen.forEach((place, index) => {
      const predictor = predictors.paths[place];
      for (let path = 0; path < made; path++) deviations[path] += coefficients[index] * predictor[path];
    });
    const errors = new Float64Array(made);
    for (let path = 0; path < made; path++) {
      errors[path] = lender.draw(deviations[path], donors[path]) * (scales ? scales.paths[path] : 1);
      if (known !== undefined && path >= this.free) errors[path] = known - deviations[path];
      deviations[path] += errors[path];
    }
    volatility?.drew(errors);
    return { deviations, local: lender.local };
  }
}
