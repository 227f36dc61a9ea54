// The node solvers of one thread.
//
// Where an optimum is not unique, a solver's answer depends on what it has solved before. So the nodes are divided into
// lanes, whatever the number of threads. Each lane has solvers of its own, which meet the same nodes in the same order on
// any thread. The results are then the same on any number of threads.
import type { Highs } from 'highs';
import { lowerBound } from '../../core/sorting.js';
import type { Basis } from '../solver/highs.js';
import { branchProgram } from '../staged/equivalent.js';
import { NO_FUTURE } from '../staged/graph.js';
import {
  hasLaterIntegers,
  programReader,
  templateAt,
  type NodeProgram,
  type StagedProblem,
  type TreeProblem,
} from '../staged/problem.js';
import { Anchors, keyOf } from './anchors.js';
import { record, type Batch, type Results } from './batch.js';
import { Models, NodeSolver, type NodeSolution } from './node-solver.js';
import { PolicyCuts, type NewCut } from './policy-cuts.js';
import { withoutFuture, WorkingSet } from './working-set.js';

export interface Assignment {
  problem: StagedProblem;
  /** Whether a child of the root is solved together with all below it, and so has no future. */
  wholeBranches: boolean;
  /** Whether nodes will be solved again and again. A whole branch then starts from its own last basis. */
  repeated: boolean;
}

/** More lanes can use more threads. But each has models of its own to load. */
const MOST_LANES = 16;
const NODES_A_LANE = { once: 64, repeated: 16 };
/** The numbers that the models of all lanes together may hold. */
const MOST_NUMBERS = 4e6;

/** Each node's lane. A lane is a run of neighbours in each period, and their number is a power of two. */
export function lanesOf({ problem, repeated }: Assignment, sizes: Float64Array): Int32Array {
  const { period } = problem.graph;
  const laneOf = new Int32Array(period.length);
  const nodesALane = hasLaterIntegers(problem) ? 1 : NODES_A_LANE[repeated ? 'repeated' : 'once'];
  for (let first = 0; first < period.length;) {
    const end = lowerBound(period, period[first] + 1);
    const wanted = Math.min((end - first) / nodesALane, MOST_LANES, MOST_NUMBERS / sizes[first]);
    const lanes = 2 ** Math.floor(Math.log2(Math.max(wanted, 2)));
    for (let node = first; node < end; node++) laneOf[node] = Math.floor(((node - first) * lanes) / (end - first));
    first = end;
  }
  return laneOf;
}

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
  private lanes: Lane[] = [];
  private ownAnchors?: Anchors;
  private readonly programOf: (node: number) => NodeProgram;

  constructor(
    private readonly highs: Highs,
    private readonly assignment: Assignment,
    private readonly laneOf: Int32Array,
    readonly bases: StoredBases = [],
  ) {
    this.cuts = new PolicyCuts(assignment.problem);
    this.programOf = programReader(assignment.problem);
  }

  /** Answers from anchors depend on no lane. */
  get anchors(): Anchors {
    this.ownAnchors ??= new Anchors(this.assignment.problem, new Models(this.highs), this.cuts);
    return this.ownAnchors;
  }

  addCuts(cuts: NewCut[]): void {
    this.cuts.add(cuts);
    if (cuts.length > 0) this.ownAnchors?.clear();
  }

  /** Solves one item of a batch, unless its time is over. */
  solveItem(batch: Batch, item: number, results: Results): void {
    if (batch.deadline < Infinity && Date.now() > batch.deadline) return;
    const { problem, wholeBranches } = this.assignment;
    const node = batch.nodes[item];
    const state = batch.states[batch.stateOf[item]];
    const hasFuture = problem.graph.futureOf[node] !== NO_FUTURE;
    const program = wholeBranches && hasFuture ? branchProgram(problem as TreeProblem, node) : this.programOf(node);
    let solution: NodeSolution;
    if (batch.anchor) solution = this.anchors.decide(node, program, state, batch.anchor, batch).solution;
    else if (wholeBranches) solution = this.solveBranch(node, program, state, batch);
    else solution = this.solverOf(node).solve(program, state, this.workingSetOf(node), batch);
    record(results, item, solution);
  }

  /** Frees all models, and forgets all that cannot be handed to another thread. The cuts and stored bases stay. */
  restart(): void {
    this.lanes.forEach(({ models }) => models.dispose());
    this.lanes = [];
    this.ownAnchors?.models.dispose();
    this.ownAnchors = undefined;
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
