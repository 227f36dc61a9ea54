// A problem on few scenarios often has many optimal decisions, of which some are poor on the whole, and which of them a
// solver returns is chance. Small, irregular changes of the first stage's costs leave only one.
import { seededRandom } from '../../core/random.js';
import { minimisationOf } from '../model/given.js';
import { firstCosts, type Stages } from '../pricing/stages.js';
import { magnitudes } from '../solver/linear.js';
import { SCALINGS, unitsFor } from '../solver/scaling.js';

/** The largest change, as a share of a cost. Much less would vanish in solvers' tolerances, and more would mislead. */
export const TIE_BREAK = 1e-4;

/** The unit in which each first-stage variable is of the size of the others. */
export function firstStageUnits({ first, firstColumns }: Stages): { units: Float64Array; typicalCost: number } {
  const { minimisation, kindOf } = minimisationOf(first);
  const { columns } = unitsFor(minimisation, kindOf, SCALINGS[0]);
  const { probability } = first.tree;
  const costs = first.columns.cost.map(
    (cost, column) => (cost * columns[column]) / probability[first.columns.node[column]],
  );
  return { units: Float64Array.from(firstColumns, (column) => columns[column]), typicalCost: magnitudes(costs).middle };
}

/**
 * A change for each first-stage cost. One that is 0 changes by that share of a typical cost. No change makes a direction
 * pay in which a variable can go on for ever, since that could leave the problem unbounded.
 */
export function tieBreakFor(stages: Stages): Float64Array {
  const random = seededRandom(1);
  const { units, typicalCost } = firstStageUnits(stages);
  const { min, max } = stages.first.columns;
  return firstCosts(stages).map((cost, variable) => {
    const column = stages.firstColumns[variable];
    const change = TIE_BREAK * (Math.abs(cost) || typicalCost / units[variable]) * (2 * random() - 1);
    const canRise = Number(max[column] === Infinity);
    const canFall = Number(min[column] === -Infinity);
    return canRise || canFall ? stages.sign * (canRise - canFall) * Math.abs(change) : change;
  });
}
