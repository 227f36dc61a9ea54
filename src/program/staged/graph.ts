// The nodes of a problem, and what can follow each. A fan, a tree, a lattice and independent blocks are all such graphs.
import { firstLeafOf } from '../../core/scenario-tree.js';
import { bucketsOf } from '../../core/sorting.js';
import type { ScenarioTree } from '../../core/types.js';

/** The nodes that can come next, with their conditional probabilities. */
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
