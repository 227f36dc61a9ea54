// The dense tableaux of one thread, and which nodes get one.
//
// In each lane, the nodes with one future and template share a tableau, so that it holds the right cuts already. Where
// that would take too much memory, all futures share one, and each starts from nothing. All this follows from the problem
// alone, and so is the same on every thread.
import { SimplexMemory } from '../../../kernels/simplex-memory.js';
import { branchProgram } from '../../staged/equivalent.js';
import { futureCount, NO_FUTURE } from '../../staged/graph.js';
import {
  keyOf,
  outgoingOf,
  programAt,
  type NodeProgram,
  type Outgoing,
  type TreeProblem,
} from '../../staged/problem.js';
import type { Assignment } from '../assignment.js';
import { cutWidth, type FutureCost } from '../future-cost.js';
import type { NodeSolution, Task } from '../node-solver.js';
import { AnswerCheck } from './answer-check.js';
import { DenseSolver } from './dense-solver.js';
import { tableauBytes } from './loaded-tableau.js';
import { patternOf, Shape, suitsKernel, tableauSize, varyingIn, type TableauSize, type Varying } from './shape.js';

/** For the tableaux of all lanes. Those of the anchors may take as much again. */
const MOST_TABLEAU_BYTES = 2 ** 28;
/** What a tableau takes besides its numbers. */
const OVERHEAD_BYTES = 2000;
/** Memory is set aside for so many cuts of each future, with the room that they have outgrown, up to a limit. */
const CUTS = { aFuture: 2 ** 15, mostBytes: 2 ** 30 };
const LEAST_BYTES = 2 ** 20;

/** The nodes of one template that suits the kernel. */
interface Family {
  usual: NodeProgram;
  incoming: number;
  outgoing: Outgoing;
  size: TableauSize;
  varies: Varying;
  bytes: number;
  /** These are made when they are first needed. `spare` solves from the anchors. */
  shape?: Shape;
  check?: AnswerCheck;
  spare?: DenseSolver;
}

/** By template. Undefined for those that HiGHS solves. */
export function familiesOf({ problem, wholeBranches, kernel }: Assignment): (Family | undefined)[] {
  if (!kernel) return [];
  const { graph, templates, templateOf, states } = problem;
  const firstNodes = new Int32Array(templates.length).fill(-1);
  const hasFuture = new Uint8Array(templates.length);
  templateOf.forEach((index, node) => {
    if (firstNodes[index] < 0) firstNodes[index] = node;
    if (graph.futureOf[node] !== NO_FUTURE) hasFuture[index] = 1;
  });
  return templates.map((template, index) => {
    const node = firstNodes[index];
    if (node < 0 || (wholeBranches && template.period !== 1)) return undefined;
    const isBranch = wholeBranches && hasFuture[index] === 1;
    const usual = isBranch ? branchProgram(problem as TreeProblem, node) : programAt(problem, node);
    const outgoing = wholeBranches ? new Int32Array(0) : outgoingOf(problem, template);
    const pattern = patternOf(usual);
    const size = tableauSize(pattern, outgoing, !wholeBranches && hasFuture[index] === 1);
    if (!suitsKernel(pattern, size)) return undefined;
    const incoming = states[template.period - 1]?.length ?? 0;
    return {
      usual,
      incoming,
      outgoing,
      size,
      varies: varyingIn(template),
      bytes: tableauBytes(size, pattern.terms) + OVERHEAD_BYTES,
    };
  });
}

function isWhole({ decisions }: NodeSolution, { columns }: NodeProgram): boolean {
  return decisions!.every((value, column) => !columns.integer[column] || Number.isInteger(value));
}

export class DenseNodes {
  readonly memory: SimplexMemory;
  private readonly families: (Family | undefined)[];
  /** Each node's place among the solvers. */
  private readonly solverOf: Int32Array;
  private readonly solvers: (DenseSolver | undefined)[];
  private readonly hasOwnTableaux: boolean;
  /** By key. An anchor is stale unless it is among `current`. */
  private readonly anchors = new Map<number, DenseSolver>();
  private readonly current = new Set<number>();

  constructor(
    private readonly assignment: Assignment,
    laneOf: Int32Array,
  ) {
    const { problem, wholeBranches, kernel } = assignment;
    this.families = familiesOf(assignment);
    const byTemplate = (node: number): number => problem.templateOf[node];
    let places = this.placesBy(laneOf, wholeBranches ? byTemplate : (node) => keyOf(problem, node));
    this.hasOwnTableaux = places.bytes <= MOST_TABLEAU_BYTES;
    if (!this.hasOwnTableaux) places = this.placesBy(laneOf, byTemplate);
    this.solverOf = places.solverOf;
    this.solvers = new Array(places.count).fill(undefined);
    const width = problem.states.reduce((most, { length }) => Math.max(most, cutWidth(length)), 0);
    const cutBytes = wholeBranches
      ? 0
      : Math.min(8 * width * CUTS.aFuture * futureCount(problem.graph), CUTS.mostBytes);
    const bytes = 2 * Math.min(places.bytes, MOST_TABLEAU_BYTES) + cutBytes + LEAST_BYTES;
    this.memory = new SimplexMemory(kernel && places.count > 0 ? kernel : 'js', bytes);
  }

  takes(node: number): boolean {
    return this.solverOf[node] >= 0;
  }

  /** Goes on from the last solve in the node's lane. Undefined where HiGHS must take over. */
  solve(
    node: number,
    program: NodeProgram,
    state: Float64Array,
    future: FutureCost,
    task: Task,
  ): NodeSolution | undefined {
    const family = this.familyFor(node, program, future, task);
    if (!family) return undefined;
    this.solvers[this.solverOf[node]] ??= this.newSolver(family);
    return accepted(this.solvers[this.solverOf[node]]!.solve(program, state, future), family, program, task);
  }

  /** The same from the node's anchor, which `solveAnchor` sets up where there is none. */
  decide(
    node: number,
    program: NodeProgram,
    state: Float64Array,
    future: FutureCost,
    task: Task,
    solveAnchor: (solver: DenseSolver) => void,
  ): NodeSolution | undefined {
    const family = this.familyFor(node, program, future, task);
    if (!family) return undefined;
    family.spare ??= this.newSolver(family);
    if (this.hasOwnTableaux) family.spare.startFrom(this.anchorOf(node, family, solveAnchor));
    else family.spare.forget();
    return accepted(family.spare.solve(program, state, future), family, program, task);
  }

  clearAnchors(): void {
    this.current.clear();
  }

  /** Later answers depend on no earlier solve. */
  restart(): void {
    for (const solver of this.solvers) solver?.forget();
  }

  private anchorOf(node: number, family: Family, solveAnchor: (solver: DenseSolver) => void): DenseSolver {
    const key = keyOf(this.assignment.problem, node);
    if (!this.anchors.has(key)) this.anchors.set(key, this.newSolver(family));
    const anchor = this.anchors.get(key)!;
    if (this.current.has(key)) return anchor;
    anchor.forget();
    solveAnchor(anchor);
    this.current.add(key);
    return anchor;
  }

  private familyFor(
    node: number,
    program: NodeProgram,
    future: FutureCost,
    { mode, seconds }: Task,
  ): Family | undefined {
    // Among feasibility cuts, the kernel's optima can lead to ever more of them, where those of HiGHS do not.
    if (future.hasFeasibilityCuts) return undefined;
    const family = this.families[this.assignment.problem.templateOf[node]];
    if (!family || (mode !== 'exact' && mode !== 'relaxed') || seconds === 0) return undefined;
    family.shape ??= new Shape(family.usual, family.incoming, family.outgoing, family.size, family.varies);
    return family.shape.fits(program) ? family : undefined;
  }

  private newSolver(family: Family): DenseSolver {
    family.check ??= new AnswerCheck(family.shape!);
    return new DenseSolver(this.memory, family.shape!, family.check);
  }

  /** Nodes of one lane that `groupOf` finds alike get one place. Those without a family get −1. */
  private placesBy(
    laneOf: Int32Array,
    groupOf: (node: number) => number,
  ): { solverOf: Int32Array; count: number; bytes: number } {
    const lanes = laneOf.reduce((most, lane) => Math.max(most, lane)) + 1;
    const places = new Map<number, number>();
    let bytes = 0;
    const solverOf = this.assignment.problem.templateOf.map((index, node) => {
      const family = this.families[index];
      if (!family) return -1;
      const group = groupOf(node) * lanes + laneOf[node];
      if (!places.has(group)) {
        places.set(group, places.size);
        bytes += family.bytes;
      }
      return places.get(group)!;
    });
    return { solverOf, count: places.size, bytes };
  }
}

/** With integers, the relaxation's optimum will do only if it is whole. */
function accepted(
  solution: NodeSolution | undefined,
  { shape }: Family,
  program: NodeProgram,
  { mode }: Task,
): NodeSolution | undefined {
  const needsWhole = solution && mode === 'exact' && shape!.hasIntegers;
  return needsWhole && !isWhole(solution, program) ? undefined : solution;
}
