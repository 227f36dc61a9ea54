// The node solvers of one thread.
//
// Where an optimum is not unique, a solver's answer depends on what it has solved before. So the nodes are divided into
// lanes, whatever the number of threads. Each lane has solvers of its own, which meet the same nodes in the same order on
// any thread. The results are then the same on any number of threads.
import type { Highs } from 'highs';
import { lowerBound } from '../../core/sorting.js';
import type { Basis } from '../solver/highs.js';
import { branchProgram } from '../staged/equivalent.js';
import { NO_FUTURE, successorsOf } from '../staged/graph.js';
import {
  hasLaterIntegers,
  outgoingOf,
  programReader,
  templateAt,
  type NodeProgram,
  type Outgoing,
  type StagedProblem,
  type Template,
  type TreeProblem,
} from '../staged/problem.js';
import { record, type Batch, type Results } from './batch.js';
import type { Cut } from './cuts.js';
import { FutureCost } from './future-cost.js';
import { Models, NodeSolver, type NodeSolution } from './node-solver.js';
import { withoutFuture, WorkingSet } from './working-set.js';

export interface Assignment {
  problem: StagedProblem;
  /** Whether a child of the root is solved together with all below it, and so has no future. */
  wholeBranches: boolean;
  /** Whether nodes will be solved again and again. One without a future then starts from its own last basis. */
  repeated: boolean;
}

export interface NewCut extends Cut {
  future: number;
  /** 0, or `FEASIBILITY`. */
  group: number;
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
  for (let first = 0, end = 0; first < period.length; first = end) {
    end = lowerBound(period, period[first] + 1);
    const wanted = Math.min((end - first) / nodesALane, MOST_LANES, MOST_NUMBERS / sizes[first]);
    const lanes = 2 ** Math.floor(Math.log2(Math.max(wanted, 2)));
    for (let node = first; node < end; node++) laneOf[node] = Math.floor(((node - first) * lanes) / (end - first));
  }
  return laneOf;
}

/** The last basis of each node without a future, in bytes: the status of its columns, and then of its rows. */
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
  private readonly futures: FutureCost[] = [];
  private readonly outgoing = new Map<Template, Outgoing>();
  private lanes: Lane[] = [];
  private readonly programOf: (node: number) => NodeProgram;

  constructor(
    private readonly highs: Highs,
    private readonly assignment: Assignment,
    private readonly laneOf: Int32Array,
    readonly bases: StoredBases = [],
  ) {
    this.programOf = programReader(assignment.problem);
  }

  futureCost(future: number): FutureCost {
    const { graph, states } = this.assignment.problem;
    if (!this.futures[future]) {
      const period = graph.period[successorsOf(graph, future).nodes[0]];
      this.futures[future] = new FutureCost(states[period - 1].length);
    }
    return this.futures[future];
  }

  addCuts(cuts: NewCut[]): void {
    for (const cut of cuts) this.futureCost(cut.future).add(cut, cut.group);
  }

  /** Every cut so far, in an order that gives the same future costs again. */
  allCuts(): NewCut[] {
    return this.futures.flatMap((cost, future) =>
      cost.groups.map((group, index) => ({ ...cost.cut(index), future, group })),
    );
  }

  /** Solves one item of a batch, unless its time is over. */
  solveItem(batch: Batch, item: number, results: Results): void {
    if (batch.deadline < Infinity && Date.now() > batch.deadline) return;
    const { problem, wholeBranches } = this.assignment;
    const node = batch.nodes[item];
    const isBranch = wholeBranches && problem.graph.futureOf[node] !== NO_FUTURE;
    const program = isBranch ? branchProgram(problem as TreeProblem, node) : this.programOf(node);
    record(results, item, this.solve(node, program, batch.states[batch.stateOf[item]], batch));
  }

  /** Frees all models, and forgets all that cannot be handed to another thread. The cuts and stored bases stay. */
  restart(): void {
    this.lanes.forEach(({ models }) => models.dispose());
    this.lanes = [];
  }

  private solve(node: number, program: NodeProgram, state: Float64Array, batch: Batch): NodeSolution {
    const { problem, wholeBranches, repeated } = this.assignment;
    const isFresh = !this.lanes[this.laneOf[node]];
    this.lanes[this.laneOf[node]] ??= { models: new Models(this.highs), solvers: [], workingSets: new Map() };
    const lane = this.lanes[this.laneOf[node]];
    lane.solvers[problem.graph.period[node]] ??= new NodeSolver(lane.models);
    const solver = lane.solvers[problem.graph.period[node]];
    if (!wholeBranches && problem.graph.futureOf[node] !== NO_FUTURE) {
      return solver.solve(program, state, this.workingSetOf(lane, node), batch);
    }
    const keepsBasis = repeated && batch.mode !== 'direction';
    const stored = (keepsBasis && this.bases[node]) || (isFresh ? batch.start : undefined);
    const cutsInUse = withoutFuture(stored && unpacked(stored, program.columns.cost.length));
    const solution = solver.solve(program, state, cutsInUse, batch);
    if ((keepsBasis || batch.nodes.length === 1) && cutsInUse.basis) this.bases[node] = packed(cutsInUse.basis);
    return solution;
  }

  private workingSetOf({ workingSets }: Lane, node: number): WorkingSet {
    const { problem } = this.assignment;
    const future = problem.graph.futureOf[node];
    const key = future * problem.templates.length + problem.templateOf[node];
    if (!workingSets.has(key)) {
      const template = templateAt(problem, node);
      if (!this.outgoing.has(template)) this.outgoing.set(template, outgoingOf(problem, template));
      workingSets.set(key, new WorkingSet(this.futureCost(future), this.outgoing.get(template)!));
    }
    return workingSets.get(key)!;
  }
}
