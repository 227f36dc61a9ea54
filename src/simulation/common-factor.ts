// The factor that many components share, such as the weather behind the prices of all zones.
//
// Each component shows it only through its own noise, so a regression on a few of them would let it fade. It is the first
// principal component of the deviations of all periods, found by power iteration.
import type { ScenarioSet } from '../core/types.js';
import { standardised, valuesAt } from './history.js';

/** Fewer components than this serve each other well enough as predictors. */
const LEAST_COMPONENTS = 4;
/** The factor must have this many times the variance that chance would give it. */
const EVIDENCE = 1.5;
const ITERATIONS = 12;
/** So many values are enough to find it. */
const MOST_VALUES = 500_000;

/** Each component's weight in the factor, or undefined if there is none. The rows stand for `size` independent paths. */
export function factorWeights(set: ScenarioSet, rows: Int32Array, size: number): Float64Array | undefined {
  const { periods, dimension } = set;
  if (dimension < LEAST_COMPONENTS) return undefined;
  const step = Math.ceil((rows.length * periods * dimension) / MOST_VALUES);
  const byPeriod: Float64Array[][] = [];
  for (let period = periods - 1; period >= 0; period -= step) {
    byPeriod.push(Array.from({ length: dimension }, (_, c) => standardised(valuesAt(set, rows, period, c)).deviations));
  }
  // Unequal first weights, so that the start is not at right angles to a factor with both signs.
  let weights = Float64Array.from({ length: dimension }, (_, component) => 1 + Math.sin(component));
  let variance = 0;
  for (let iteration = 0; iteration < ITERATIONS; iteration++) {
    const next = new Float64Array(dimension);
    for (const components of byPeriod) {
      const factor = factorOf(components, weights);
      components.forEach((deviations, component) => {
        for (let row = 0; row < factor.length; row++) next[component] += deviations[row] * factor[row];
      });
    }
    const length = Math.sqrt(next.reduce((sum, weight) => sum + weight * weight, 0));
    if (length === 0) return undefined;
    variance = length / (rows.length * byPeriod.length);
    weights = next.map((weight) => weight / length);
  }
  // The largest variance among independent components (Marchenko and Pastur, 1967).
  const byChance = (1 + Math.sqrt(dimension / size)) ** 2;
  return variance > Math.min(EVIDENCE * byChance, dimension / 2) ? weights : undefined;
}

export function factorOf(components: Float64Array[], weights: Float64Array): Float64Array {
  const factor = new Float64Array(components[0].length);
  components.forEach((deviations, component) => {
    for (let row = 0; row < factor.length; row++) factor[row] += weights[component] * deviations[row];
  });
  return factor;
}
