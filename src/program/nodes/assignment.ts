// What a team is to solve, and how its nodes are divided into lanes.
//
// Where an optimum is not unique, a solver's answer depends on what it has solved before. So the nodes are divided into
// lanes, whatever the number of threads. Each lane has solvers of its own, which meet the same nodes in the same order on
// any thread. The results are then the same on any number of threads.
import { ascending, lowerBound } from '../../core/sorting.js';
import { hasLaterIntegers, keyOf, type StagedProblem } from '../staged/problem.js';
import { inOrderOfLikeness } from './order.js';

export interface Assignment {
  problem: StagedProblem;
  /** Whether a child of the root is solved together with all below it, and so has no future. */
  wholeBranches: boolean;
  /** Whether nodes will be solved again and again. A whole branch then starts from its own last basis. */
  repeated: boolean;
  /** The back end of the dense kernel. Without one, HiGHS solves all nodes. */
  kernel?: 'wasm' | 'js';
}

/** More lanes can use more threads. But each has models of its own to load. */
const MOST_LANES = 16;
const NODES_A_LANE = { once: 64, repeated: 16 };
/** The numbers that the models of all lanes together may hold. */
const MOST_NUMBERS = 4e6;

/** Each node's place in the order of solving. Periods stay apart. */
export function ranksOf(
  { problem, wholeBranches, repeated }: Assignment,
  hasTableau: (node: number) => boolean,
): Int32Array {
  const { graph, templateOf, tree } = problem;
  const ranks = ascending(templateOf.slice());
  for (let first = 0; repeated && first < ranks.length;) {
    const end = lowerBound(graph.period, graph.period[first] + 1);
    const keyAt = (node: number): number => (wholeBranches ? templateOf[node] : keyOf(problem, node));
    // In a tree, the later nodes are solved at many different states, and gain little.
    const takeTurns = hasTableau(first) && (!tree || graph.period[first] === 1);
    if (takeTurns && ranks.subarray(first, end).every((node) => keyAt(node) === keyAt(first))) {
      inOrderOfLikeness(problem, first, end).forEach((node, place) => (ranks[node] = first + place));
    }
    first = end;
  }
  return ranks;
}

/** Each node's lane. A lane is a run of ranks in each period, and their number is a power of two. */
export function lanesOf({ problem, repeated }: Assignment, sizes: Float64Array, ranks: Int32Array): Int32Array {
  const { period } = problem.graph;
  const laneOf = new Int32Array(period.length);
  const nodesALane = hasLaterIntegers(problem) ? 1 : NODES_A_LANE[repeated ? 'repeated' : 'once'];
  for (let first = 0; first < period.length;) {
    const end = lowerBound(period, period[first] + 1);
    const wanted = Math.min((end - first) / nodesALane, MOST_LANES, MOST_NUMBERS / sizes[first]);
    const lanes = 2 ** Math.floor(Math.log2(Math.max(wanted, 2)));
    for (let node = first; node < end; node++) {
      laneOf[node] = Math.floor(((ranks[node] - first) * lanes) / (end - first));
    }
    first = end;
  }
  return laneOf;
}
