// Decisions that depend on nothing but the node, its program, its state and the cuts.
//
// Cuts leave many ties, and which optimum a solver returns depends on where it started. If that were its last answer, a
// path's decisions would depend on other paths, and a policy would not do what it did when it was priced. So each solve
// starts from the node's *anchor*: the basis and cuts in use after solving it from nothing at a usual state.
import { keyOf, programAt, templateAt, type NodeProgram, type StagedProblem } from '../staged/problem.js';
import type { DenseNodes } from './dense/dense-nodes.js';
import { NodeSolver, type Models, type NodeSolution, type Task } from './node-solver.js';
import type { PolicyCuts } from './policy-cuts.js';
import type { WorkingSet } from './working-set.js';

export class Anchors {
  private readonly anchors = new Map<number, { solver: NodeSolver; cutsInUse: WorkingSet }>();
  /** The first node of each key, whose program gives the anchor. */
  private readonly firstNodes = new Map<number, number>();

  constructor(
    private readonly problem: StagedProblem,
    readonly models: Models,
    private readonly cuts: PolicyCuts,
    private readonly dense: DenseNodes,
  ) {
    for (let node = problem.templateOf.length - 1; node >= 0; node--) this.firstNodes.set(keyOf(problem, node), node);
  }

  /** Must follow any change of the cuts or the usual states. */
  clear(): void {
    this.anchors.clear();
    this.dense.clearAnchors();
  }

  /** `program` must have the shape of the node's template. The solution's arrays are valid until the next solve. */
  decide(node: number, program: NodeProgram, state: Float64Array, usual: Float64Array, task: Task): NodeSolution {
    const future = this.cuts.after(node);
    const solution = this.dense.decide(node, program, state, future, task, (solver) =>
      solver.solve(this.programOfAnchor(node), usual, future),
    );
    return solution ?? this.decideByHighs(node, program, state, usual, task);
  }

  /** For a program of another shape, or with other cuts. */
  decideAfresh(cutsInUse: WorkingSet, program: NodeProgram, state: Float64Array, task: Task): NodeSolution {
    return this.solveFrom(new NodeSolver(this.models), cutsInUse, program, state, task);
  }

  private programOfAnchor(node: number): NodeProgram {
    return programAt(this.problem, this.firstNodes.get(keyOf(this.problem, node))!);
  }

  private decideByHighs(
    node: number,
    program: NodeProgram,
    state: Float64Array,
    usual: Float64Array,
    task: Task,
  ): NodeSolution {
    const key = keyOf(this.problem, node);
    let anchor = this.anchors.get(key);
    if (!anchor) {
      anchor = {
        solver: new NodeSolver(this.models),
        cutsInUse: this.cuts.emptyWorkingSet(node, templateAt(this.problem, node)),
      };
      this.models.main.forget();
      const { status } = anchor.solver.solve(this.programOfAnchor(node), usual, anchor.cutsInUse, {
        mode: 'relaxed',
        cuts: false,
        seconds: task.seconds,
        relativeGap: 0,
      });
      if (status !== 'time-limit') this.anchors.set(key, anchor);
    }
    return this.solveFrom(anchor.solver.copy(), anchor.cutsInUse.copy(), program, state, task);
  }

  private solveFrom(
    solver: NodeSolver,
    cutsInUse: WorkingSet,
    program: NodeProgram,
    state: Float64Array,
    task: Task,
  ): NodeSolution {
    this.models.main.forget();
    const solution = solver.solve(program, state, cutsInUse, task);
    return { ...solution, futureSlopes: solution.duals && cutsInUse.slopesAt(solution.duals) };
  }
}
