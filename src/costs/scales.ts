// The scales that are taken from the data: a number for each component.
import { isMonthName } from '../core/dates.js';
import { show } from '../core/errors.js';
import { namesQuantities } from '../core/names.js';
import { weightedMean } from '../core/mean.js';
import { ascending } from '../core/sorting.js';
import type { NormOptions, ScenarioSet } from '../core/types.js';

export const MEASURES = { max: largestMagnitudes, std: standardDeviations, range: ranges };
export type MeasuredScale = keyof typeof MEASURES;

export function isMeasured(scale: unknown): scale is MeasuredScale {
  return typeof scale === 'string' && Object.hasOwn(MEASURES, scale);
}

/** For each component, its least and its largest value among the scenarios that can happen. */
function extremesOf({ count, values, dimension, probabilities }: ScenarioSet): { least: number; most: number }[] {
  const length = values.length / count;
  const least = new Float64Array(dimension).fill(Infinity);
  const most = new Float64Array(dimension).fill(-Infinity);
  for (let scenario = 0; scenario < count; scenario++) {
    if (probabilities[scenario] === 0) continue;
    for (let row = scenario * length; row < (scenario + 1) * length; row += dimension) {
      for (let c = 0; c < dimension; c++) {
        if (values[row + c] < least[c]) least[c] = values[row + c];
        if (values[row + c] > most[c]) most[c] = values[row + c];
      }
    }
  }
  return Array.from(least, (own, c) => ({ least: own, most: most[c] }));
}

export function largestMagnitudes(set: ScenarioSet): number[] {
  return extremesOf(set).map(({ least, most }) => Math.max(-least, most, 0));
}

function ranges(set: ScenarioSet): number[] {
  return extremesOf(set).map(({ least, most }) => Math.min(most - least, Number.MAX_VALUE));
}

/** For each component, the root of the mean over periods of the probability-weighted variance. */
export function standardDeviations(set: ScenarioSet): number[] {
  const { count, periods, dimension, values, probabilities } = set;
  const length = periods * dimension;
  const mean = new Float64Array(length);
  weightedMean(values, length, 0, probabilities, ascending(new Int32Array(count)), mean);
  // Squares are taken in units of a power of two near the data, in which they neither overflow nor vanish.
  const units = largestMagnitudes(set).map((largest) => 2 ** Math.floor(Math.log2(largest || 1)));
  const variances = new Float64Array(dimension);
  for (let i = 0; i < count; i++) {
    if (probabilities[i] === 0) continue;
    for (let k = 0; k < length; k += dimension) {
      for (let c = 0; c < dimension; c++) {
        const deviation = (values[i * length + k + c] - mean[k + c]) / units[c];
        variances[c] += probabilities[i] * deviation * deviation;
      }
    }
  }
  return units.map((unit, c) => unit * Math.sqrt(variances[c] / periods));
}

/** Columns whose spreads differ by this factor are probably in different units. */
const UNEVEN_SPREAD = 3;

/** A scale divides all periods of a component alike. So it is idle on a table of criteria that was read as periods. */
export function idleScaleWarnings({ scale }: NormOptions, set: ScenarioSet): string[] {
  const { periods, dimension, periodLabels } = set;
  if (!isMeasured(scale) || dimension > 1 || !periodLabels) return [];
  if (!namesQuantities(periodLabels) || periodLabels.some(isMonthName)) return [];
  const spreads = standardDeviations({ ...set, periods: 1, dimension: periods }).filter((spread) => spread > 0);
  if (!(Math.max(...spreads) > UNEVEN_SPREAD * Math.min(...spreads))) return [];
  return [
    `\`scale\` changes nothing here: columns such as ${show(periodLabels[0])} were read as the periods of one component, and are all divided by the same number. If they are different quantities, read the table with \`layout\` points.`,
  ];
}
