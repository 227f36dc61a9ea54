// Draws paths like those of a history. Period by period, each value is a regression on earlier ones plus an error of
// the history. One row of the history lends the errors of all components, which keeps their dependence.
//
// A factor that the components share is drawn before them, as one more series. A running total is drawn by its steps.
import { FantreeError } from '../core/errors.js';
import { seededRandom } from '../core/random.js';
import { withAxisLabels } from '../core/scenario-set.js';
import type { ScenarioSet } from '../core/types.js';
import { factorOf, factorWeights } from './common-factor.js';
import { effectiveSize, equalRows, isOneWay, rangesOf, standardised, valuesAt, type Column } from './history.js';
import { hasAtom, boundsOf, calibrate } from './marginal.js';
import { Memory } from './memory.js';
import { fit, type Evidence } from './regression.js';
import { Residuals } from './residuals.js';
import { Volatility } from './volatility.js';

export interface Simulation {
  paths: ScenarioSet;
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

/** Makes `made` paths, which are calibrated against each other, and returns the first `count`. */
export function simulatePaths(
  set: ScenarioSet,
  { count, made = count, seed }: { count: number; made?: number; seed: number },
  report?: (fraction: number) => void,
): Simulation {
  const { periods, dimension } = set;
  const simulator = new Simulator(set, made, seededRandom(seed));
  const values = new Float64Array(count * periods * dimension);
  for (let period = 0; period < periods; period++) {
    simulator.next(period).forEach((own, component) => {
      for (let path = 0; path < count; path++) values[(path * periods + period) * dimension + component] = own[path];
    });
    report?.((period + 1) / periods);
  }
  const paths: ScenarioSet = {
    count,
    periods,
    dimension,
    values,
    probabilities: new Float64Array(count).fill(1 / count),
  };
  return { paths: withAxisLabels(paths, set), misfit: simulator.misfits / Math.max(simulator.varying, 1) };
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

  /** The values of all paths in the next period, by component. */
  next(period: number): Float64Array[] {
    this.chooseDonors();
    const columns = this.ranges.map((_, component) => standardised(valuesAt(this.set, this.rows, period, component)));
    this.drawFactor(columns);
    this.before = columns.map((history, component) => {
      const { values, deviations } =
        period > 0 && this.oneWay[component]
          ? this.drawTotal(history, component)
          : this.draw(history, this.predictorsOf(component), component, this.ranges[component]);
      this.past.push(component, history.deviations);
      this.future.push(component, deviations);
      return { rows: history, paths: values };
    });
    return this.before.map(({ paths }) => paths);
  }

  /** Every row lends its errors about equally often. */
  private chooseDonors(): void {
    const { donors, made, random } = this;
    const shift = random();
    for (let path = 0; path < made; path++) {
      const other = Math.floor(random() * (path + 1));
      donors[path] = donors[other];
      donors[other] = Math.floor(((path + shift) * this.rows.length) / made);
    }
  }

  private drawFactor(columns: Column[]): void {
    if (!this.factor) return;
    const { weights, past, future } = this.factor;
    const components = columns.map(({ deviations }) => deviations);
    const history = standardised(factorOf(components, weights));
    const predictors = { rows: past.predictors(0), paths: future.predictors(0), likely: 1 };
    future.push(0, this.draw(history, predictors, this.set.dimension, ANY_RANGE).deviations);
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
  private drawTotal(history: Column, component: number): Drawn {
    const before = this.before[component];
    const steps = standardised(history.raw.map((value, row) => value - before.rows.raw[row]));
    const least = history.raw.reduce((a, b) => Math.min(a, b));
    const most = history.raw.reduce((a, b) => Math.max(a, b));
    // The total's spread is right only if the steps have their covariance with it, however slight that is.
    const predictors = { ...this.predictorsOf(component, this.lastSteps.get(component)), needsFirst: true };
    const drawn = this.draw(steps, predictors, component, ANY_RANGE);
    this.lastSteps.set(component, { rows: steps.deviations, paths: drawn.deviations });
    const values = drawn.values.map((step, path) => Math.max(Math.min(before.paths[path] + step, most), least));
    return { values, deviations: values.map((value) => history.spread && (value - history.mean) / history.spread) };
  }

  private draw(history: Column, predictors: Predictors, series: number, range: number[]): Drawn {
    const { made, size } = this;
    const { raw, mean, spread } = history;
    if (spread === 0) return { values: new Float64Array(made).fill(mean), deviations: new Float64Array(made) };
    const sorted = raw.slice().sort();
    // Where a value such as 0 recurs, scaling the errors would blur it.
    const volatility = hasAtom(sorted, size) ? undefined : this.volatilities[series];
    const { deviations, local } = this.predictWithErrors(history.deviations, predictors, volatility);
    const [least, most] = boundsOf(sorted, range);
    const inDeviations = (value: number): number => (value - mean) / spread;
    const places = calibrate(deviations, sorted.map(inDeviations), size, [least, most].map(inDeviations));
    const values = new Float64Array(made);
    for (let path = 0; path < made; path++) {
      values[path] = places ? sorted[places[path]] : Math.max(Math.min(mean + spread * deviations[path], most), least);
    }
    this.varying++;
    this.misfits += Number(local || places !== undefined);
    return { values, deviations };
  }

  private predictWithErrors(
    history: Float64Array,
    predictors: Predictors,
    volatility?: Volatility,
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
      deviations[path] += errors[path];
    }
    volatility?.drew(errors);
    return { deviations, local: lender.local };
  }
}
