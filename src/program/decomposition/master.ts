// The master problem of the L-shaped method (Van Slyke and Wets, 1969): the root, with a future cost that has a cut for
// each group of scenarios. No cut passes the true cost, so its minimum is a proven bound on the optimum of all scenarios.
import type { Highs } from 'highs';
import { gather } from '../../core/sorting.js';
import { cutOf, expectedCut, FEASIBILITY_CUT, type Results } from '../nodes/batch.js';
import type { Cut } from '../nodes/cuts.js';
import { FEASIBILITY, FutureCost } from '../nodes/future-cost.js';
import { Models, NodeSolver, type NodeSolution, type Task } from '../nodes/node-solver.js';
import { BROKEN, WorkingSet } from '../nodes/working-set.js';
import type { Stages } from '../pricing/stages.js';
import type { Bounds } from '../solver/linear.js';
import { NO_STATE } from '../staged/problem.js';

/** More groups need fewer pricings, and make each solution of the master slower. That weighs more with integers. */
const MOST_GROUPS = 200;
const MOST_GROUPS_WITH_INTEGERS = 50;

export class Master {
  private readonly models: Models;
  private readonly solver: NodeSolver;
  private readonly future: FutureCost;
  private readonly cutsInUse: WorkingSet;
  /** The scenarios of each group, all of which have probability, and their shares of the group's. */
  private readonly groups: { members: Int32Array; shares: Float64Array }[];
  /** The highest cut of each group and slopes. */
  private readonly highest = new Map<string, number>();

  constructor(
    highs: Highs,
    private readonly stages: Stages,
  ) {
    const { probabilities } = stages.branches;
    const possible = Int32Array.from(probabilities.keys()).filter((scenario) => probabilities[scenario] > 0);
    const count = Math.min(
      possible.length,
      stages.first.columns.integer.includes(1) ? MOST_GROUPS_WITH_INTEGERS : MOST_GROUPS,
    );
    const edge = (group: number): number => Math.floor((group * possible.length) / count);
    const weights = new Float64Array(count);
    this.groups = Array.from(weights, (_, group) => {
      const members = possible.subarray(edge(group), edge(group + 1));
      weights[group] = members.reduce((sum, scenario) => sum + probabilities[scenario], 0);
      return { members, shares: gather(probabilities, members).map((probability) => probability / weights[group]) };
    });
    this.future = new FutureCost(stages.outgoing.length, weights);
    this.cutsInUse = new WorkingSet(this.future, stages.outgoing);
    this.models = new Models(highs);
    this.solver = new NodeSolver(this.models);
  }

  dispose(): void {
    this.models.dispose();
  }

  /** Adds the cuts of one pricing, and returns how many are new. */
  add(results: Results): number {
    const before = this.future.groups.length;
    results.cutKinds.forEach((kind, scenario) => {
      if (kind === FEASIBILITY_CUT) this.addIfNew(cutOf(results, scenario), FEASIBILITY);
    });
    this.groups.forEach(({ members, shares }, group) => {
      const cut = expectedCut(results, members, shares);
      if (cut) this.addIfNew(cut, group);
    });
    return this.future.groups.length - before;
  }

  /** The best decision by the cuts so far. `box` takes the place of the variables' own limits. */
  solve(task: Omit<Task, 'cuts'>, box?: Bounds): NodeSolution {
    const { first } = this.stages;
    return this.solver.solve({ ...first, columns: { ...first.columns, ...box } }, NO_STATE, this.cutsInUse, {
      ...task,
      cuts: false,
    });
  }

  /** Where the master is unbounded: a direction of the decision in which its cost falls without end. */
  descent(seconds: number): Float64Array | undefined {
    return this.solver.descent(this.stages.first, NO_STATE, this.cutsInUse, seconds);
  }

  private addIfNew(cut: Cut, group: number): void {
    const key = `${group}:${hashOf(cut.slopes)}`;
    const known = this.highest.has(key) ? this.future.cut(this.highest.get(key)!) : undefined;
    const isParallel = known?.slopes.every((slope, at) => Math.abs(slope - cut.slopes[at]) <= 1e-13 * Math.abs(slope));
    if (known && isParallel && cut.intercept <= known.intercept + BROKEN * Math.abs(known.intercept)) return;
    this.highest.set(key, this.future.groups.length);
    this.future.add(cut, group);
  }
}

/** The same for numbers that agree in their first seven digits or so. */
function hashOf(numbers: Float64Array): number {
  const words = new Int32Array(Float32Array.from(numbers).buffer);
  return words.reduce((hash, word) => Math.imul(hash ^ word ^ (hash >>> 15), 0x9e3779b1), 0);
}
