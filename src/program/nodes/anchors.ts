// Decisions that depend on nothing but the node, its program, its state and the cuts.
//
// Cuts leave many ties, and which optimum a solver returns depends on where it started. If that were its last answer, a
// path's decisions would depend on other paths, and a policy would not do what it did when it was priced. So each solve
// starts from the node's *anchor*: the basis and cuts in use after solving it from nothing at a usual state.
import { programAt, templateAt, type NodeProgram, type StagedProblem } from '../staged/problem.js';
import { NodeSolver, type Models, type NodeSolution, type Task } from './node-solver.js';
import type { PolicyCuts } from './policy-cuts.js';
import type { WorkingSet } from './working-set.js';

export interface Decided {
  solution: NodeSolution;
  cutsInUse: WorkingSet;
}

/** Nodes with the same future and template have the same key. */
export function keyOf({ graph, templates, templateOf }: StagedProblem, node: number): number {
  return (graph.futureOf[node] + 1) * templates.length + templateOf[node];
}

export class Anchors {
  private readonly anchors = new Map<number, { solver: NodeSolver; cutsInUse: WorkingSet }>();
  /** The first node of each key, whose program gives the anchor. */
  private readonly firstNodes = new Map<number, number>();

  constructor(
    private readonly problem: StagedProblem,
    readonly models: Models,
    private readonly cuts: PolicyCuts,
  ) {
    for (let node = problem.templateOf.length - 1; node >= 0; node--) this.firstNodes.set(keyOf(problem, node), node);
  }

  /** Must follow any change of the cuts or the usual states. */
  clear(): void {
    this.anchors.clear();
  }

  /** `program` must have the shape of the node's template. */
  decide(node: number, program: NodeProgram, state: Float64Array, usual: Float64Array, task: Task): Decided {
    const key = keyOf(this.problem, node);
    let anchor = this.anchors.get(key);
    if (!anchor) {
      anchor = {
        solver: new NodeSolver(this.models),
        cutsInUse: this.cuts.emptyWorkingSet(node, templateAt(this.problem, node)),
      };
      this.models.main.forget();
      const own = programAt(this.problem, this.firstNodes.get(key)!);
      const { status } = anchor.solver.solve(own, usual, anchor.cutsInUse, {
        mode: 'relaxed',
        cuts: false,
        seconds: task.seconds,
        relativeGap: 0,
      });
      if (status !== 'time-limit') this.anchors.set(key, anchor);
    }
    return this.solveFrom(anchor.solver.copy(), anchor.cutsInUse.copy(), program, state, task);
  }

  /** For a program of another shape, or with other cuts. */
  decideAfresh(cutsInUse: WorkingSet, program: NodeProgram, state: Float64Array, task: Task): Decided {
    return this.solveFrom(new NodeSolver(this.models), cutsInUse, program, state, task);
  }

  private solveFrom(
    solver: NodeSolver,
    cutsInUse: WorkingSet,
    program: NodeProgram,
    state: Float64Array,
    task: Task,
  ): Decided {
    this.models.main.forget();
    return { solution: solver.solve(program, state, cutsInUse, task), cutsInUse };
  }
}
