import type { ScenarioSet } from './types.js';

/** Numbers with weights that sum to 1. */
export interface Distribution {
  values: Float64Array;
  weights: Float64Array;
}

/** A component's values, scenario by scenario and period by period. */
export function allPeriodsOf(set: ScenarioSet, component: number): Distribution {
  const { count, periods, dimension, probabilities } = set;
  const values = new Float64Array(count * periods);
  const weights = new Float64Array(count * periods);
  for (let row = 0; row < values.length; row++) {
    values[row] = set.values[row * dimension + component];
    weights[row] = probabilities[Math.floor(row / periods)] / periods;
  }
  return { values, weights };
}
