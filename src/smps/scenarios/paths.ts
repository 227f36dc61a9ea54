// Collects scenarios that each leave an earlier one at some period, and folds them into their tree.
import { emptyTree, sumProbabilitiesUp } from '../../core/scenario-tree.js';
import type { ScenarioTree } from '../../core/types.js';
import { byPeriod } from '../entries.js';
import type { Entry } from '../types.js';

/** The parent that stands for the core itself. */
export const CORE = -1;

export interface Paths {
  /** An earlier scenario, or `CORE`. */
  parents: number[];
  /** The first period in which each has a node of its own, from 1 on. */
  branches: number[];
  probabilities: number[];
  /** Scenario by scenario, a value for each entry. */
  values: Float64Array;
}

/** The leaves are the scenarios, in their order. */
export function treeOfPaths(
  { parents, branches, probabilities, values }: Paths,
  entries: Entry[],
  periods: number,
): ScenarioTree {
  // Until its last scenario has left it, the core has nodes too.
  const coreEnd = branches.reduce((end, branch, at) => (parents[at] === CORE ? Math.max(end, branch) : end), 1);
  const size = branches.reduce((nodes, branch) => nodes + periods - branch, coreEnd);
  const tree = emptyTree(periods, entries.length, size);
  const own = byPeriod(entries, periods);
  const nodeOf = new Int32Array(parents.length);
  let nodes = 1;
  let coreNode = 0;
  tree.parent[0] = -1;
  const add = (scenario: number, above: number, period: number): number => {
    tree.parent[nodes] = above;
    tree.period[nodes] = period;
    tree.probability[nodes] = probabilities[scenario];
    for (const entry of own[period]) {
      tree.values[nodes * entries.length + entry] = values[scenario * entries.length + entry];
    }
    return nodes++;
  };
  for (let period = 1; period < periods; period++) {
    let coreMoved = false;
    for (let scenario = 0; scenario < parents.length; scenario++) {
      if (branches[scenario] <= period) nodeOf[scenario] = add(scenario, nodeOf[scenario], period);
      else if (parents[scenario] !== CORE) nodeOf[scenario] = nodeOf[parents[scenario]];
      else {
        if (!coreMoved) coreNode = add(scenario, coreNode, period);
        coreMoved = true;
        nodeOf[scenario] = coreNode;
      }
    }
  }
  sumProbabilitiesUp(tree);
  return tree;
}
