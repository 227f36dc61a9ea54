// A problem on few scenarios often has many optimal decisions, of which some are poor on the whole, and which of them a
// solver returns is chance. Small, irregular changes of the first stage's costs leave only one.
import { seededRandom } from '../../core/random.js';
import { magnitudes } from '../solver/linear.js';
import { SCALINGS, unitsFor } from '../solver/scaling.js';
import { equivalentOfBranch } from '../staged/equivalent.js';
import { kindsOf } from '../staged/problem.js';
import type { Stages } from './stages.js';

/** The largest change, as a share of a cost. Much less would vanish in solvers' tolerances, and more would mislead. */
export const TIE_BREAK = 1e-4;

/** The unit in which each first-stage variable is of the size of the others. */
export function firstStageUnits({ problem, names }: Stages): { units: Float64Array; typicalCost: number } {
  const program = equivalentOfBranch(problem, 1);
  const { columns } = unitsFor(program, kindsOf(program.columns.name), SCALINGS[0]);
  const costs = program.columns.unweightedCost!.map((cost, column) => cost * columns[column]);
  return { units: columns.subarray(0, names.length), typicalCost: magnitudes(costs).middle };
}

/**
 * A change for each first-stage cost, in the user's sense. One that is 0 changes by that share of a typical cost. No change makes a direction
 * pay in which a variable can go on for ever, since that could leave the problem unbounded.
 */
export function tieBreakFor(stages: Stages): Float64Array {
  const random = seededRandom(1);
  const { units, typicalCost } = firstStageUnits(stages);
  const { min, max } = stages.first.columns;
  return stages.first.columns.cost.map((cost, column) => {
    const change = TIE_BREAK * (Math.abs(cost) || typicalCost / units[column]) * (2 * random() - 1);
    const canRise = Number(max[column] === Infinity);
    const canFall = Number(min[column] === -Infinity);
    return canRise || canFall ? stages.problem.sign * (canRise - canFall) * Math.abs(change) : change;
  });
}
