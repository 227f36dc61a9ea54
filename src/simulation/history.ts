// A history as the simulation sees it: rows of equal weight, and one value of all rows at a time.
import { usualWeight } from '../core/probabilities.js';
import type { ScenarioSet } from '../core/types.js';

/** A weighted history is drawn into this many rows of equal weight, or four for each of its paths. */
const WEIGHTED_ROWS = 2000;
/** Among fewer paths, weights that are whole multiples of each other are no sign that they are counts. */
const LEAST_FOR_COUNTS = 20;

/**
 * How many equally weighted paths are as informative (Kish, 1965). The heaviest count like usual ones, since a path that
 * recurs, such as a dry day, takes nothing from what the others tell.
 */
export function effectiveSize({ probabilities }: Pick<ScenarioSet, 'probabilities'>): number {
  const most = usualWeight(probabilities);
  let sum = 0;
  let squares = 0;
  for (const probability of probabilities) {
    const weight = Math.min(probability / most, 1);
    sum += weight;
    squares += weight * weight;
  }
  return Math.round((sum * sum) / squares);
}

/** How many rows give each path its probability, and whether they do so exactly. All paths must have probability. */
export function rowCount({ count, probabilities }: ScenarioSet): { rows: number; exact: boolean } {
  const most = Math.max(WEIGHTED_ROWS, 4 * count);
  const least = probabilities.reduce((a, b) => Math.min(a, b));
  const rows = Math.round(1 / least);
  const areCounts = probabilities.every((own) => Math.abs(own / least - Math.round(own / least)) < 1e-9);
  const exact = areCounts && (rows === count || (count >= LEAST_FOR_COUNTS && rows <= most));
  return { rows: exact ? rows : most, exact };
}

/** The history's paths, each as often as its probability asks. */
export function equalRows(set: ScenarioSet): Int32Array {
  const { count, probabilities } = set;
  const rows = new Int32Array(rowCount(set).rows);
  let path = 0;
  let passed = probabilities[0];
  for (let row = 0; row < rows.length; row++) {
    while (passed < (row + 0.5) / rows.length && path < count - 1) passed += probabilities[++path];
    rows[row] = path;
  }
  return rows;
}

/** Numbers, and their deviations from their mean in units of their spread. */
export interface Column {
  raw: Float64Array;
  deviations: Float64Array;
  mean: number;
  spread: number;
}

export function standardised(raw: Float64Array): Column {
  const { length } = raw;
  // Offsets from one value, in units of the largest, keep the digits of large values and do not overflow.
  let offset = 0;
  for (let row = 0; row < length; row++) offset += (1 / length) * (raw[row] - raw[0]);
  const mean = offset + raw[0];
  let largest = 0;
  for (let row = 0; row < length; row++) largest = Math.max(largest, Math.abs(raw[row] - mean));
  const deviations = new Float64Array(length);
  if (largest === 0) return { raw, deviations, mean, spread: 0 };
  let squares = 0;
  for (let row = 0; row < length; row++) squares += ((raw[row] - mean) / largest) ** 2;
  const spread = largest * Math.sqrt(squares / length);
  for (let row = 0; row < length; row++) deviations[row] = (raw[row] - mean) / spread;
  return { raw, deviations, mean, spread };
}

/** One period's component in some of a set's paths. */
export function valuesAt(set: ScenarioSet, rows: Int32Array, period: number, component: number): Float64Array {
  const { periods, dimension, values } = set;
  const raw = new Float64Array(rows.length);
  for (let row = 0; row < rows.length; row++) raw[row] = values[(rows[row] * periods + period) * dimension + component];
  return raw;
}

/** Each component's least and largest value. */
export function rangesOf({ periods, dimension, values }: ScenarioSet, rows: Int32Array): number[][] {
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

/** With fewer steps than this in all paths together, a component may go one way by chance. */
const LEAST_STEPS = 20;

/** Whether a component never falls or never rises, as a running total or a stock that is only drawn from. */
export function isOneWay({ count, periods, dimension, values }: ScenarioSet, component: number): boolean {
  let rises = false;
  let falls = false;
  for (let path = 0; path < count && !(rises && falls); path++) {
    for (let period = 1; period < periods; period++) {
      const at = (path * periods + period) * dimension + component;
      rises ||= values[at] > values[at - dimension];
      falls ||= values[at] < values[at - dimension];
    }
  }
  return !(rises && falls) && count * (periods - 1) >= LEAST_STEPS;
}
