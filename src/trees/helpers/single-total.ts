// The total cost of a fan's best single scenario, to which relative distances refer.
import { gather } from '../../core/sorting.js';
import { streamedCosts } from '../../costs/costs.js';
import { checkRange, packPoints } from '../../costs/points.js';
import { fastestCosts } from '../../costs/storage.js';
import { bestSingles } from '../../reduction/accelerations/best-single.js';
import { addLineTotals } from '../../reduction/accelerations/line-selection.js';
import { sortedPeriod, type Fan } from './fan.js';

/** From this many scenarios on, lower bounds or sorting find the best one faster than a stored matrix does. */
const MANY = 1000;

/** The periods before the first stage are the same for all, once replaced by their mean, and so cost nothing. */
export function bestSingleTotal(fan: Fan): number {
  const { workspace, set, model } = fan;
  const [firstPeriod] = fan.stageStarts;
  workspace.scoped(() => checkRange(workspace, packPoints(workspace, set, model)));
  if (firstPeriod === set.periods) return 0;
  // At order 2 the mean's bound is exact, and needs no sorting.
  if (set.count >= MANY && set.dimension === 1 && model.order === 1) return leastOverLines(fan);
  return workspace.scoped(() => {
    const weights = workspace.f64Of(set.probabilities);
    const costs = streamedCosts(workspace, packPoints(workspace, set, model, { firstPeriod }));
    return bestSingles(workspace, set.count < MANY ? fastestCosts(workspace, costs, weights) : costs, weights)[0].total;
  });
}

/**
 * With one component a scenario's total is a sum over the periods, and sorting a period gives its terms for all
 * scenarios at once.
 */
function leastOverLines(fan: Fan): number {
  const { count, periods, probabilities } = fan.set;
  const [totals, onLine, values, weights] = Array.from({ length: 4 }, () => new Float64Array(count));
  for (let period = fan.stageStarts[0]; period < periods; period++) {
    const { values: unsorted, ascending } = sortedPeriod(fan, period);
    gather(unsorted, ascending, values);
    gather(probabilities, ascending, weights);
    addLineTotals({ values, weights, order: 1 }, 0, count, onLine.fill(0));
    for (let place = 0; place < count; place++) totals[ascending[place]] += onLine[place];
    fan.workspace.progress.report((period + 1) / periods);
  }
  let least = Infinity;
  for (let scenario = 0; scenario < count; scenario++) least = Math.min(least, totals[scenario]);
  return least;
}
