// The node solvers of one thread.
import type { Highs } from 'highs';
import type { Basis } from '../solver/highs.js';
import { branchProgram } from '../staged/equivalent.js';
import { NO_FUTURE } from '../staged/graph.js';
import { keyOf, programReader, templateAt, type NodeProgram, type TreeProblem } from '../staged/problem.js';
import { Anchors } from './anchors.js';
import type { Assignment } from './assignment.js';
import { record, type Batch, type Results } from './batch.js';
import { DenseNodes } from './dense/dense-nodes.js';
import { NOTHING_TO_COME } from './future-cost.js';
import { Models, NodeSolver, type NodeSolution } from './node-solver.js';
import { PolicyCuts, type CutChange } from './policy-cuts.js';
import { withoutFuture, WorkingSet } from './working-set.js';

/** The last basis of each whole branch, in bytes: the status of its columns, and then of its rows. */
export type StoredBases = Uint8Array[];

function packed({ colStatus, rowStatus }: Basis): Uint8Array {
  const bytes = new Uint8Array(colStatus.length + rowStatus.length);
  bytes.set(colStatus);
  bytes.set(rowStatus, colStatus.length);
  return bytes;
}

function unpacked(bytes: Uint8Array, columns: number): Basis {
  const statuses = new Int32Array(bytes);
  return { colStatus: statuses.subarray(0, columns), rowStatus: statuses.subarray(columns) };
}

interface Lane {
  models: Models;
  /** By period. */
  solvers: NodeSolver[];
  /** By future and template. */
  workingSets: Map<number, WorkingSet>;
}

export class Lanes {
  readonly cuts: PolicyCuts;
  readonly dense: DenseNodes;
  private lanes: Lane[] = [];
  private ownAnchors?: Anchors;
  private readonly programOf: (node: number) => NodeProgram;

  constructor(
    private readonly highs: Highs,
    private readonly assignment: Assignment,
    private readonly laneOf: Int32Array,
    readonly bases: StoredBases = [],
  ) {
    this.dense = new DenseNodes(assignment, laneOf);
    this.cuts = new PolicyCuts(assignment.problem, this.dense.memory);
    this.programOf = programReader(assignment.problem);
  }

  /** Answers from anchors depend on no lane. */
  get anchors(): Anchors {
    this.ownAnchors ??= new Anchors(this.assignment.problem, new Models(this.highs), this.cuts, this.dense);
    return this.ownAnchors;
  }

  changeCuts(changes: CutChange[]): void {
    this.cuts.change(changes);
    if (changes.length > 0) this.ownAnchors?.clear();
  }

  /** Solves one item of a batch, unless its time is over. */
  solveItem(batch: Batch, item: number, results: Results): void {
    if (batch.deadline < Infinity && Date.now() > batch.deadline) return;
    const { problem, wholeBranches } = this.assignment;
    const node = batch.nodes[item];
    const state = batch.states[batch.stateOf[item]];
    const hasFuture = problem.graph.futureOf[node] !== NO_FUTURE;
    const program = wholeBranches && hasFuture ? branchProgram(problem as TreeProblem, node) : this.programOf(node);
    const solution = batch.anchor
      ? this.anchors.decide(node, program, state, batch.anchor, batch)
      : this.solveInLane(node, program, state, batch);
    record(results, item, solution);
  }

  /** Frees all models, and forgets all that cannot be handed to another thread. The cuts and stored bases stay. */
  restart(): void {
    this.lanes.forEach(({ models }) => models.dispose());
    this.lanes = [];
    this.ownAnchors?.models.dispose();
    this.ownAnchors = undefined;
    this.dense.restart();
    this.dense.clearAnchors();
  }

  /** Frees all memory. The cuts go with it. */
  close(): void {
    this.restart();
    this.dense.memory.release();
  }

  private solveInLane(node: number, program: NodeProgram, state: Float64Array, batch: Batch): NodeSolution {
    const { wholeBranches } = this.assignment;
    const solution = this.dense.solve(
      node,
      program,
      state,
      wholeBranches ? NOTHING_TO_COME : this.cuts.after(node),
      batch,
    );
    if (solution) return solution;
    if (wholeBranches) return this.solveBranch(node, program, state, batch);
    return this.solverOf(node).solve(program, state, this.workingSetOf(node), batch);
  }

  private solveBranch(node: number, program: NodeProgram, state: Float64Array, batch: Batch): NodeSolution {
    const isFresh = !this.lanes[this.laneOf[node]];
    const keepsBasis = this.assignment.repeated && batch.mode !== 'direction';
    const stored = (keepsBasis && this.bases[node]) || (isFresh ? batch.start : undefined);
    const cutsInUse = withoutFuture(stored && unpacked(stored, program.columns.cost.length));
    const solution = this.solverOf(node).solve(program, state, cutsInUse, batch);
    if ((keepsBasis || batch.nodes.length === 1) && cutsInUse.basis) this.bases[node] = packed(cutsInUse.basis);
    return solution;
  }

  private solverOf(node: number): NodeSolver {
    this.lanes[this.laneOf[node]] ??= { models: new Models(this.highs), solvers: [], workingSets: new Map() };
    const { solvers, models } = this.lanes[this.laneOf[node]];
    const period = this.assignment.problem.graph.period[node];
    solvers[period] ??= new NodeSolver(models);
    return solvers[period];
  }

  private workingSetOf(node: number): WorkingSet {
    const { problem } = this.assignment;
    const { workingSets } = this.lanes[this.laneOf[node]];
    const key = keyOf(problem, node);
    if (!workingSets.has(key)) workingSets.set(key, this.cuts.emptyWorkingSet(node, templateAt(problem, node)));
    return workingSets.get(key)!;
  }
}
