import { allPeriodsOf, type Distribution } from '../core/distribution.js';
import { counted } from '../core/errors.js';
import { weightedSum } from '../core/probabilities.js';
import { checkSameShape, invalidData, readSet } from '../core/scenario-set.js';
import { asResult } from '../core/sequence.js';
import { sortedOrder } from '../core/sorting.js';
import type { ScenarioInput, ScenarioSet } from '../core/types.js';
import { expand, type Expandable } from './expand.js';

/** One row of {@link compareExpanded}. All errors are in the component's own unit. */
export interface ExpansionError {
  /** The component's label, or its index. */
  component: string;
  /** The root mean square error, period by period. */
  rmse: number;
  /** The mean absolute error, period by period. */
  mae: number;
  /** The root mean square error between the two duration curves, in which the order of the periods does not count. */
  durationRmse: number;
}

const ROUNDING = 1e-12;

/** The input, and beside it a result that is expanded unless it is a set already. */
export function besideExpanded(input: ScenarioInput, result: Expandable | ScenarioInput): [ScenarioSet, ScenarioSet] {
  const real = readSet(input);
  const given = asResult<Expandable>(result);
  // Beside an input that was resampled alike, the steps stay as they are.
  const own = readSet(given.scenarios);
  const undoesSteps = own.resampled !== undefined && own.resampled.step !== real.resampled?.step;
  const scenarios = undoesSteps ? own : { ...own, resampled: undefined };
  const expanded = given === result || undoesSteps ? expand({ ...given, scenarios }) : own;
  checkSameShape(real, expanded);
  if (expanded.count === real.count) return [real, { ...expanded, probabilities: real.probabilities }];
  throw invalidData(
    `The input has ${counted(real.count, 'scenario')}, and the expanded set ${expanded.count}. Pass the input that was reduced, and the whole result.`,
  );
}

/**
 * How far the expanded result lies from the input, component by component.
 *
 * @example compareExpanded(days, reduce(days, { count: 8 }))[0].rmse
 */
export function compareExpanded(input: ScenarioInput, result: Expandable | ScenarioInput): ExpansionError[] {
  const [real, expanded] = besideExpanded(input, result);
  return Array.from({ length: real.dimension }, (_, component) => {
    const own = allPeriodsOf(real, component);
    const other = allPeriodsOf(expanded, component);
    const gaps = own.values.map((value, row) => Math.abs(value - other.values[row]));
    return {
      component: real.componentLabels?.[component] ?? String(component),
      rmse: rootMeanSquare({ values: gaps, weights: own.weights }),
      mae: weightedSum(own.weights, gaps),
      durationRmse: rootMeanSquare(gapsBetweenCurves(own, other)),
    };
  });
}

function rootMeanSquare({ values, weights }: Distribution): number {
  const unit = values.reduce((largest, value, at) => (weights[at] > 0 ? Math.max(largest, value) : largest), 0) || 1;
  return (
    unit *
    Math.sqrt(values.reduce((sum, value, at) => (weights[at] > 0 ? sum + weights[at] * (value / unit) ** 2 : sum), 0))
  );
}

/** Walks up both sorted curves. Each gap has the share of the time for which it holds. */
function gapsBetweenCurves(first: Distribution, second: Distribution): Distribution {
  const [a, b] = [first, second].map(({ values }) => sortedOrder(values));
  const gaps = { values: new Float64Array(a.length + b.length), weights: new Float64Array(a.length + b.length) };
  let leftOfA = first.weights[a[0]];
  let leftOfB = second.weights[b[0]];
  for (let i = 0, j = 0; i < a.length && j < b.length;) {
    const share = Math.min(leftOfA, leftOfB);
    gaps.values[i + j] = Math.abs(first.values[a[i]] - second.values[b[j]]);
    gaps.weights[i + j] = share;
    leftOfA -= share;
    leftOfB -= share;
    // What rounding leaves of a weight would otherwise be paired with the next value, however far away that is.
    if (leftOfA <= ROUNDING * share) leftOfA = first.weights[a[++i]];
    if (leftOfB <= ROUNDING * share) leftOfB = second.weights[b[++j]];
  }
  return gaps;
}
