// The nodes of a problem, and what can follow each. A fan, a tree, a lattice and independent blocks are all such graphs.
import { firstLeafOf, leafCount, periodStarts } from '../../core/scenario-tree.js';
import { bucketsOf, gather, lowerBound, membersAt } from '../../core/sorting.js';
import type { ScenarioLattice, ScenarioTree } from '../../core/types.js';

/** The nodes that can come next, with their conditional probabilities. At the end of a cycle, those sum to its discount. */
export interface Successors {
  nodes: Int32Array;
  probabilities: Float64Array;
}

export const NO_FUTURE = -1;
/** The future in which a problem begins. Its successors are the nodes of period 0. */
export const BEGINNING = 0;

/** Nodes with the same successors share one *future*, and so one estimate of the future cost. */
export interface Graph {
  periods: number;
  /** Of each node, in rising order. */
  period: Int32Array;
  futureOf: Int32Array;
  /** Of a graph whose last period leads back to period 1. */
  discount?: number;
  /** Future f's successors lie from start[f] up to start[f + 1]. */
  successors: Successors & { start: Int32Array };
}

export function successorsOf({ successors }: Graph, future: number): Successors {
  const from = future === NO_FUTURE ? 0 : successors.start[future];
  const to = future === NO_FUTURE ? 0 : successors.start[future + 1];
  return { nodes: successors.nodes.subarray(from, to), probabilities: successors.probabilities.subarray(from, to) };
}

/** Below a node without probability, the children count equally. */
export function graphOfTree(tree: ScenarioTree): Graph {
  const { periods, period, parent, probability } = tree;
  const innerNodes = firstLeafOf(tree);
  const { starts, members } = bucketsOf(
    parent.map((above) => above + 1),
    innerNodes + 1,
  );
  const probabilities = Float64Array.from(members, (node) => {
    const above = parent[node];
    if (above <= 0) return above < 0 ? 1 : probability[node];
    return probability[above] > 0
      ? probability[node] / probability[above]
      : 1 / (starts[above + 2] - starts[above + 1]);
  });
  const futureOf = parent.map((_, node) => (node < innerNodes ? node + 1 : NO_FUTURE));
  return { periods, period, futureOf, successors: { start: starts, nodes: members, probabilities } };
}

/** The nodes of period 0 are equally likely. Moves without probability are left out. */
export function graphOfMoves({
  periods,
  period,
  transitions,
  cycle,
}: Pick<ScenarioLattice, 'periods' | 'period' | 'transitions' | 'cycle'>): Graph {
  const roots = lowerBound(period, 1);
  const start = [0, roots];
  const nodes = Array.from({ length: roots }, (_, node) => node);
  const probabilities = nodes.map(() => 1 / roots);
  const futures = new Map<string, number>();
  const futureOf = new Int32Array(period.length).fill(NO_FUTURE);
  for (const moves of cycle ? [transitions, cycle] : [transitions]) {
    const leaving = bucketsOf(moves.from, period.length);
    let last: Int32Array = new Int32Array(0);
    let key = '';
    for (let node = 0; node < period.length; node++) {
      const own = membersAt(leaving, node)
        .filter((move) => moves.probability[move] > 0)
        .sort((a, b) => moves.to[a] - moves.to[b]);
      if (own.length === 0) continue;
      const shares = gather(moves.probability, own);
      // Independent periods have the same moves at every node, and a key takes far longer to make than to compare.
      const isLikeLast = (move: number, at: number): boolean =>
        moves.to[move] === moves.to[last[at]] && shares[at] === moves.probability[last[at]];
      if (own.length !== last.length || !own.every(isLikeLast)) {
        key = `${moves === cycle} ${own.map((move) => moves.to[move])} ${new Int32Array(shares.buffer)}`;
      }
      last = own;
      if (!futures.has(key)) {
        const factor = (moves === cycle ? cycle.discount : 1) / shares.reduce((sum, share) => sum + share);
        for (const move of own) {
          nodes.push(moves.to[move]);
          probabilities.push(factor * moves.probability[move]);
        }
        futures.set(key, start.push(nodes.length) - 2);
      }
      futureOf[node] = futures.get(key)!;
    }
  }
  const successors = {
    start: Int32Array.from(start),
    nodes: Int32Array.from(nodes),
    probabilities: Float64Array.from(probabilities),
  };
  return { periods, period, futureOf, successors, discount: cycle?.discount };
}

export function futureCount({ successors }: Graph): number {
  return successors.start.length - 1;
}

/** The period of a future's successors. */
export function periodOfFuture({ period, successors }: Graph, future: number): number {
  return period[successors.nodes[successors.start[future]]];
}

/** How many paths lead through the graph, and how many nodes their tree has. Infinite in a cycle. */
export function sizeAsTree(graph: Graph): { paths: number; nodes: number } {
  if (graph.discount) return { paths: Infinity, nodes: Infinity };
  const ways = new Float64Array(futureCount(graph));
  const size = { paths: 0, nodes: 0 };
  ways[BEGINNING] = 1;
  // Futures are numbered period by period.
  ways.forEach((count, future) => {
    for (const node of successorsOf(graph, future).nodes) {
      size.nodes += count;
      if (graph.futureOf[node] === NO_FUTURE) size.paths += count;
      else ways[graph.futureOf[node]] += count;
    }
  });
  return size;
}

/** A node of a tree and all below it, period by period, with their probabilities once that node is reached. */
export function subtreeOf(graph: Graph, top: number): { nodes: number[]; probabilities: number[] } {
  const nodes = [top];
  const probabilities = [1];
  for (let at = 0; at < nodes.length; at++) {
    const children = successorsOf(graph, graph.futureOf[nodes[at]]);
    children.nodes.forEach((child, place) => {
      nodes.push(child);
      probabilities.push(probabilities[at] * children.probabilities[place]);
    });
  }
  return { nodes, probabilities };
}

/** A branch is a child of the root with all below it. This gives each node's, and −1 for the root. */
export function branchOfNodes({ parent, period }: ScenarioTree): Int32Array {
  const branchOf = new Int32Array(parent.length).fill(-1);
  for (let node = 1; node < parent.length; node++) {
    branchOf[node] = period[node] === 1 ? node - 1 : branchOf[parent[node]];
  }
  return branchOf;
}

/** Whether a tree branches at most at its root, so that each branch is one scenario. */
export function isFan(tree: ScenarioTree): boolean {
  return tree.periods <= 2 || leafCount(tree) === periodStarts(tree)[2] - 1;
}
