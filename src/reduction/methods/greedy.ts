// Drives forward selection and backward reduction to a count or a budget.
import { ascending } from '../../core/sorting.js';
import type { Costs } from '../../costs/costs.js';
import { RunMoments } from '../../costs/moments.js';
import type { Workspace } from '../../kernels/workspace.js';
import type { Single } from '../accelerations/best-single.js';
import type { SortedSelection } from '../accelerations/line.js';
import { withinBudget, type Selection } from '../helpers/ties.js';
import type { Request } from '../options.js';
import { BackwardReduction } from './backward-reduction.js';
import { ForwardSelection } from './forward-selection.js';

/** One reduction to be solved. */
export interface Problem {
  workspace: Workspace;
  costs: Costs;
  weights: Float64Array;
  keep: number[];
  single: Single;
  goal: Goal;
  /** The points are single values, and a cost rises with their distance alone. */
  onALine?: boolean;
  /** For forward selection on a line, where running sums give all gains. */
  line?: SortedSelection;
}

/**
 * A number of points, or a total that must not be passed. With a relative tolerance, `budget` rests on a lower bound of
 * the best single point's total, and `aim` on the best total that was found.
 */
export type Goal = { count: number; budget?: undefined } | { budget: number; aim?: number; count?: undefined };

/** A selection, with the total after each step that led to it. */
export interface Solution extends Selection {
  stepTotals: number[];
  bound?: number;
}

export function goalOf({ by, amount }: Request, single: Single, power: number): Goal {
  if (by === 'count') return { count: amount };
  if (by === 'tolerance') return { budget: amount ** power };
  const { total, floor = total } = single;
  return { budget: floor && amount ** power * floor, aim: total && amount ** power * total };
}

export function selectForward({ workspace, costs, weights, keep, single, goal, line }: Problem): Solution {
  const selection = line ?? new ForwardSelection(workspace, costs, weights);
  const stepTotals: number[] = [];
  const add = (point: number): void => {
    selection.add(point);
    stepTotals.push(selection.total);
  };
  const { count = costs.size, budget = -1 } = goal;
  const unfinished = (): boolean => selection.kept.length < count && !withinBudget(selection.total, budget);
  (keep.length > 0 ? keep : [single.point]).forEach(add);
  // The first step evaluates every candidate, at least roughly; each later one fewer than the last.
  const firstShare = RunMoments.suit(costs) ? 0.1 : 0.3;
  if (unfinished()) workspace.progress.part('selecting', 0, firstShare, () => add(selection.next()));
  workspace.progress.steps('selecting', firstShare, 1, (report) => {
    while (unfinished()) {
      add(selection.next());
      const byBudget = budget > 0 ? Math.log(stepTotals[0] / selection.total) / Math.log(stepTotals[0] / budget) : 0;
      report(Math.max(Math.log(selection.kept.length) / Math.log(count), byBudget));
    }
  });
  return { ...selection.finish(), stepTotals };
}

export function reduceBackward({ workspace, costs, weights, keep, goal }: Problem): Solution {
  const { progress } = workspace;
  const all = ascending(workspace.i32(costs.size));
  const reduction = progress.part(
    'finding neighbours',
    0,
    0.6,
    () => new BackwardReduction(workspace, costs, weights, all, keep),
  );
  const stepTotals: number[] = [];
  const { count = 1, budget = Infinity } = goal;
  progress.steps('deleting', 0.6, 1, (report) => {
    while (reduction.count > count) {
      const point = reduction.next();
      if (point < 0 || !withinBudget(reduction.total + reduction.lossOf(point), budget)) break;
      reduction.remove(point);
      stepTotals.push(reduction.total);
      report(Math.max(stepTotals.length / (costs.size - count), reduction.total / budget || 0));
    }
  });
  return { ...reduction.finish(), stepTotals };
}
