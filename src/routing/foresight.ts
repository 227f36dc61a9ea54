// A node that stands for one scenario knows its whole future, and so does a solver on that tree.
import { firstLeafOf } from '../core/scenario-tree.js';
import type { ScenarioTree } from '../core/types.js';

/** From this share on, a solver's decisions are shaped by what it cannot know. */
export const HIGH_FORESIGHT = 0.1;

/** The probability of being in such a node, averaged over all periods but the last. `leafOf` has each different scenario once. */
export function foresightOf(tree: ScenarioTree, leafOf: Int32Array): number {
  const { parent, probability, periods } = tree;
  const scenarios = new Int32Array(parent.length);
  for (const leaf of leafOf) scenarios[leaf]++;
  for (let node = parent.length - 1; node > 0; node--) scenarios[parent[node]] += scenarios[node];
  let alone = 0;
  for (let node = firstLeafOf(tree) - 1; node >= 0; node--) if (scenarios[node] <= 1) alone += probability[node];
  return Math.min(alone / Math.max(periods - 1, 1), 1);
}

export function foresightWarnings(foresight: number, scenarios: number, advice: string): string[] {
  if (foresight < HIGH_FORESIGHT || scenarios === 1) return [];
  return [
    `The foresight is ${Math.round(100 * foresight)}%: that much of the time, a node stands for one scenario and so knows its future. A solver will promise more than its decisions earn on new paths. ${advice}`,
  ];
}
