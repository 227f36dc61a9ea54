import { firstLeafOf, selectNodes, sumProbabilitiesUp } from '../../core/scenario-tree.js';
import type { ScenarioTree } from '../../core/types.js';

/** The branches of some leaves, counted from the first, with new probabilities. The leaves keep their order. */
export function prunedTo(whole: ScenarioTree, leaves: Int32Array, probabilities: Float64Array): ScenarioTree {
  const { parent } = whole;
  const firstLeaf = firstLeafOf(whole);
  const probability = new Float64Array(parent.length);
  const stays = new Uint8Array(parent.length);
  leaves.forEach((leaf, index) => {
    probability[firstLeaf + leaf] = probabilities[index];
    for (let node = firstLeaf + leaf; node >= 0 && !stays[node]; node = parent[node]) stays[node] = 1;
  });
  const pruned = selectNodes(
    { ...whole, probability },
    parent.map((_, node) => node).filter((node) => stays[node]),
  );
  sumProbabilitiesUp(pruned);
  if (whole.scale) pruned.scale = [...whole.scale];
  return pruned;
}
