// The formats that speak of nodes see a set as a fan below a root that has no values.
import { withRoot } from '../../core/scenario-set.js';
import { fanTree, isTree } from '../../core/scenario-tree.js';
import type { ScenarioTree } from '../../core/types.js';
import type { Data } from '../options.js';

export interface Network {
  tree: ScenarioTree;
  /** 1 if period 0 is a root that was added, else 0. It is also the first node with values. */
  added: number;
  /** A leaf's scenario label. */
  leafLabel(node: number): string | undefined;
}

export function asNetwork(data: Data): Network {
  if (isTree(data)) return { tree: data, added: 0, leafLabel: () => undefined };
  const tree = fanTree(withRoot(data, new Float64Array(data.dimension)));
  return { tree, added: 1, leafLabel: (node) => data.labels?.[node - (tree.parent.length - data.count)] };
}
