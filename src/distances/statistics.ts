// What a reduction or a tree lost, in the figures that planners check first.
import { weightedQuantile } from '../core/mean.js';
import { isLattice, readLattice } from '../core/scenario-lattice.js';
import { checkSameShape, readSet } from '../core/scenario-set.js';
import { isTree, readTree } from '../core/scenario-tree.js';
import type { ScenarioInput, ScenarioLattice, ScenarioTree } from '../core/types.js';

/** The distribution of one component's values, pooled over all periods and weighted by probability. */
export interface Statistics {
  mean: number;
  standardDeviation: number;
  /** The least value at which 5% of the probability is reached. */
  quantile5: number;
  /** The same for 95%. */
  quantile95: number;
  /** The extremes among the values that have any probability. */
  min: number;
  max: number;
  /** The mean of the lowest 5% of the probability: the conditional value at risk. */
  cvar5: number;
  /** The mean of the highest 5%. */
  cvar95: number;
}

/** One row of {@link compareStatistics}. */
export interface ComponentComparison {
  /** The component's label, or its index. */
  component: string;
  input: Statistics;
  result: Statistics;
}

/** Rows of `dimension` values, each with a weight. */
interface States {
  periods: number;
  dimension: number;
  componentLabels?: string[];
  values: Float64Array;
  weightOf: (row: number) => number;
}

export type Comparable = ScenarioInput | ScenarioTree | ScenarioLattice;

/** Compares an input with its reduced set, its tree or its lattice, component by component. */
export function compareStatistics(input: Comparable, result: Comparable): ComponentComparison[] {
  const before = statesOf(input, 0);
  // Nodes that were given a `root` have one period that the input lacks.
  const after = statesOf(
    result,
    (isTree(result) || isLattice(result)) && result.periods === before.periods + 1 ? 1 : 0,
  );
  checkSameShape(before, after);
  return Array.from({ length: before.dimension }, (_, component) => ({
    component: before.componentLabels?.[component] ?? String(component),
    input: statisticsOf(before, component),
    result: statisticsOf(after, component),
  }));
}

function statesOf(data: Comparable, skippedPeriods: number): States {
  if (!isTree(data) && !isLattice(data)) {
    const set = readSet(data);
    return { ...set, weightOf: (row) => set.probabilities[Math.floor(row / set.periods)] };
  }
  const tree = isLattice(data) ? readLattice(data) : readTree(data);
  return {
    ...tree,
    periods: tree.periods - skippedPeriods,
    weightOf: (node) => (node < skippedPeriods ? 0 : tree.probability[node]),
  };
}

function statisticsOf({ values, dimension, weightOf }: States, component: number): Statistics {
  const keys = new Float64Array(values.length / dimension);
  const rows = new Int32Array(keys.length);
  let count = 0;
  let whole = 0;
  let mean = 0;
  let squares = 0;
  let min = Infinity;
  let max = -Infinity;
  for (let row = 0; row < keys.length; row++) {
    const weight = weightOf(row);
    if (weight === 0) continue;
    const value = values[row * dimension + component];
    keys[count] = value;
    rows[count++] = row;
    // West's update keeps its digits where the mean is far larger than the spread.
    const deviation = value - mean;
    whole += weight;
    mean += deviation * (weight / whole);
    squares += weight * deviation * (value - mean);
    min = Math.min(min, value);
    max = Math.max(max, value);
  }
  const quantile = (level: number): number => weightedQuantile(keys.subarray(0, count), rows, weightOf, level * whole);
  /** What lies beyond the quantile, with the quantile itself filling up the 5% (Rockafellar and Uryasev, 2000). */
  const tailMean = (edge: number, side: number): number => {
    let excess = 0;
    for (let index = 0; index < count; index++) {
      excess += weightOf(rows[index]) * Math.max(side * (keys[index] - edge), 0);
    }
    return edge + (side * excess) / (0.05 * whole);
  };
  const quantile5 = quantile(0.05);
  const quantile95 = quantile(0.95);
  return {
    mean,
    standardDeviation: Math.sqrt(squares / whole),
    quantile5,
    quantile95,
    min,
    max,
    cvar5: tailMean(quantile5, -1),
    cvar95: tailMean(quantile95, 1),
  };
}
