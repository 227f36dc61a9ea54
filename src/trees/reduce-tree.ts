import { readTree, selectNodes, sumProbabilitiesUp, treeScenarios } from '../core/scenario-tree.js';
import type { ScenarioTree } from '../core/types.js';
import type { ReduceOptions } from '../reduction/options.js';
import { reduce, type Reduction } from '../reduction/reduce.js';

/** The result of {@link reduceTree}. Its indices count the leaves, as in `treeScenarios`. */
export interface TreeReduction extends Reduction {
  /** The branches of the kept leaves. */
  tree: ScenarioTree;
}

/** Reduces a tree's paths from root to leaf, and prunes the branches of the deleted ones. */
export function reduceTree(tree: ScenarioTree, options: ReduceOptions): TreeReduction {
  const whole = readTree(tree);
  const paths = treeScenarios(whole);
  const reduction = reduce(paths, options);
  const { parent } = whole;
  const probability = new Float64Array(parent.length);
  const stays = new Uint8Array(parent.length);
  reduction.indices.forEach((path, index) => {
    const leaf = parent.length - paths.count + path;
    probability[leaf] = reduction.probabilities[index];
    for (let node = leaf; node >= 0 && !stays[node]; node = parent[node]) stays[node] = 1;
  });
  const pruned = selectNodes(
    { ...whole, probability },
    parent.map((_, node) => node).filter((node) => stays[node]),
  );
  sumProbabilitiesUp(pruned);
  return { ...reduction, tree: pruned };
}
