import { firstLeafOf, periodStarts, readTree, treeScenarios } from '../core/scenario-tree.js';
import { distinct } from '../core/support.js';
import type { ScenarioTree } from '../core/types.js';
import { nestedDistance } from '../distances/nested-distance.js';
import { checkExclusions } from '../reduction/option-table.js';
import type { ReduceOptions } from '../reduction/options.js';
import { reduce } from '../reduction/reduce.js';
import type { Reduction } from '../reduction/results.js';
import { foresightOf, foresightWarnings } from '../routing/foresight.js';
import type { Routing } from '../routing/recorded.js';
import { prunedTo } from './helpers/prune.js';

/** The result of {@link reduceTree}. Its indices count the leaves, as in `treeScenarios`. */
export interface TreeReduction extends Reduction {
  /** The branches of the kept leaves. */
  tree: ScenarioTree;
  /** The probability of being in a node that stands for one of the given tree's paths, as in `buildTree`. */
  foresight: number;
  /** Where that is quick: the nested distance to the given tree, which also counts what pruning reveals too early. */
  nestedDistance?: number;
}

/** The nested distance counts as quick up to this many pairs of nodes, summed over the periods. */
const QUICK_PAIRS = 1e6;

/** A tree, or a result that holds one and knows how paths are routed through it. */
export type Prunable = ScenarioTree | { tree: ScenarioTree; routing?: Routing };

/**
 * Reduces a tree's paths from root to leaf, and prunes the branches of the deleted ones. Given a whole result, it keeps
 * that result's routing, whatever the costs by which it prunes.
 */
export function reduceTree(given: Prunable, options: ReduceOptions): TreeReduction {
  const built = (given as { tree?: ScenarioTree } | null)?.tree && (given as Exclude<Prunable, ScenarioTree>);
  const whole = readTree(built ? built.tree : (given as ScenarioTree));
  const paths = treeScenarios(whole);
  checkExclusions(options ?? {}, 'tree');
  const reduction = reduce(paths, options);
  const pruned = prunedTo(whole, reduction.indices, reduction.probabilities);
  const place = new Map(
    Array.from(reduction.indices.slice().sort(), (path, rank) => [path, firstLeafOf(pruned) + rank]),
  );
  const different = distinct(paths).members.map((path) => place.get(reduction.assignment[path])!);
  const foresight = foresightOf(pruned, different);
  reduction.warnings.push(
    ...foresightWarnings(foresight, different.length, 'Keep fewer scenarios, or build the tree from more paths.'),
  );
  const [before, after] = [whole, pruned].map(periodStarts);
  let pairs = 0;
  for (let t = 0; t < whole.periods; t++) pairs += (before[t + 1] - before[t]) * (after[t + 1] - after[t]);
  const { order, norm, scale, weights, backend } = { ...options, ...reduction.routing };
  const nested = pairs <= QUICK_PAIRS && {
    nestedDistance: nestedDistance(whole, pruned, { order, norm, scale, weights, backend }),
  };
  const { routing: ownRouting, ...rest } = reduction;
  const routing = built ? structuredClone(built.routing) : ownRouting;
  return {
    ...rest,
    ...(routing && Object.keys(routing).length > 0 && { routing }),
    tree: pruned,
    foresight,
    ...nested,
  };
}
