// The master problem of the L-shaped method (Van Slyke and Wets, 1969): the root, with a future cost that has a cut for
// each group of scenarios. No cut passes the true cost, so its minimum is a proven bound on the optimum of all scenarios.
//
// With a risk measure, each level adds its threshold to the root, and to the future cost an excess for each group.
import type { Highs } from 'highs';
import { averseTerms, weightOfMean, type RiskTerm } from '../../core/risk-option.js';
import { gather } from '../../core/sorting.js';
import { cutOf, expectedCut, FEASIBILITY_CUT, type Results } from '../nodes/batch.js';
import type { Cut } from '../nodes/cuts.js';
import { FEASIBILITY, FutureCost } from '../nodes/future-cost.js';
import { Models, NodeSolver, type NodeSolution, type Task } from '../nodes/node-solver.js';
import { BROKEN, WorkingSet } from '../nodes/working-set.js';
import type { Stages } from '../pricing/stages.js';
import { extended, type Bounds } from '../solver/linear.js';
import { NO_STATE, type NodeProgram } from '../staged/problem.js';
import { excessCut, tailsOf, type Group } from './tail-cuts.js';

/** More groups need fewer pricings, and make each solution of the master slower. That weighs more with integers. */
const MOST_GROUPS = 200;
const MOST_GROUPS_WITH_INTEGERS = 50;

export class Master {
  private readonly models: Models;
  private readonly solver: NodeSolver;
  private readonly future: FutureCost;
  private readonly cutsInUse: WorkingSet;
  private readonly groups: Group[];
  private readonly terms: RiskTerm[];
  /** The parts of the future cost begin with so many for the mean. Those of each term follow. */
  private readonly meanParts: number;
  private readonly root: NodeProgram;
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
    this.terms = averseTerms(stages.risk);
    const ofMean = weightOfMean(stages.risk);
    this.meanParts = ofMean > 0 ? count : 0;
    const factors = [...(ofMean > 0 ? [ofMean] : []), ...this.terms.map(({ level, weight }) => weight / (1 - level))];
    const parts = Float64Array.from(factors.flatMap((factor) => Array.from(weights, (weight) => factor * weight)));
    const outgoing = Int32Array.from([...stages.outgoing, ...this.terms.map((_, term) => stages.names.length + term)]);
    this.root = withThresholds(stages.first, this.terms);
    this.future = new FutureCost(outgoing.length, parts);
    this.cutsInUse = new WorkingSet(this.future, outgoing);
    // No excess is negative.
    for (let part = this.meanParts; part < parts.length; part++) {
      this.addIfNew({ intercept: 0, slopes: new Float64Array(outgoing.length) }, part);
    }
    // Each pricing brings a cut for every group.
    this.models = new Models(highs, 'far');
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
    this.groups.slice(0, this.meanParts).forEach(({ members, shares }, group) => {
      const cut = expectedCut(results, members, shares);
      if (cut) this.addIfNew(cut, group);
    });
    const { groups, terms } = this;
    terms.forEach(({ level }, term) => {
      for (const tail of tailsOf(results, this.stages.branches.probabilities, level)) {
        groups.forEach((group, index) => {
          const cut = excessCut(results, group, tail, { term, thresholds: terms.length });
          this.addIfNew(cut, this.meanParts + term * groups.length + index);
        });
      }
    });
    return this.future.groups.length - before;
  }

  /** The best decision by the cuts so far. `box` takes the place of the variables' own limits. */
  solve(task: Omit<Task, 'cuts'>, box?: Bounds): NodeSolution {
    const { first, names } = this.stages;
    const root = withThresholds({ ...first, columns: { ...first.columns, ...box } }, this.terms);
    const solution = this.solver.solve(root, NO_STATE, this.cutsInUse, { ...task, cuts: false });
    return { ...solution, decisions: solution.decisions?.subarray(0, names.length) };
  }

  /** Where the master is unbounded: a direction of the decision in which its cost falls without end. */
  descent(seconds: number): Float64Array | undefined {
    return this.solver.descent(this.root, NO_STATE, this.cutsInUse, seconds)?.subarray(0, this.stages.names.length);
  }

  private addIfNew({ intercept, slopes }: Cut, group: number): void {
    const cut = { intercept, slopes: extended(slopes, this.future.states - slopes.length, 0) };
    const key = `${group}:${hashOf(cut.slopes)}`;
    const known = this.highest.has(key) ? this.future.cut(this.highest.get(key)!) : undefined;
    const isParallel = known?.slopes.every((slope, at) => Math.abs(slope - cut.slopes[at]) <= 1e-13 * Math.abs(slope));
    if (known && isParallel && cut.intercept <= known.intercept + BROKEN * Math.abs(known.intercept)) return;
    this.highest.set(key, this.future.groups.length);
    this.future.add(cut, group);
  }
}

function withThresholds(root: NodeProgram, terms: RiskTerm[]): NodeProgram {
  const { cost, min, max, integer } = root.columns;
  const more = terms.length;
  return {
    ...root,
    columns: {
      cost: Float64Array.from([...cost, ...terms.map(({ weight }) => weight)]),
      min: extended(min, more, -Infinity),
      max: extended(max, more, Infinity),
      integer: extended(integer, more, 0),
    },
    // That is the kind of the future cost's parts, which are in the same unit.
    kindOf: extended(root.kindOf, more, cost.length + more),
  };
}

/** The same for numbers that agree in their first seven digits or so. */
function hashOf(numbers: Float64Array): number {
  const words = new Int32Array(Float32Array.from(numbers).buffer);
  return words.reduce((hash, word) => Math.imul(hash ^ word ^ (hash >>> 15), 0x9e3779b1), 0);
}
