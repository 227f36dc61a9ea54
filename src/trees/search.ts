// Searches for the smallest tree within a distance, or the closest within a size.
//
// A family turns one number, its coarseness, into stopping rules. The published schedule is one family. The others
// keep a node only where it earns its price, which spends nodes where they lower the distance most.
import { withinBudget } from '../reduction/ties.js';
import { construct, type Construction } from './construction.js';
import { nodeCount, type Fan, type StageRule } from './fan.js';

type Method = 'forward' | 'backward';
type Family = (coarseness: number) => StageRule[];

/** What a search works on. Coarseness 1 is about the total of the best single scenario. */
export interface Search {
  fan: Fan;
  method: Method;
  /** The published schedule, as shares of the tolerance. */
  shares: number[];
  singleTotal: number;
}

const MOST_TRIES = 14;
/** A search ends when a coarseness that is too low and one that is too high are this close, in natural logarithms. */
const RESOLUTION = 0.02;

function families({ fan, method, shares, singleTotal }: Search): Family[] {
  const { stageStarts, model, set } = fan;
  const horizon = set.periods - stageStarts[0];
  const scheduled: Family = (coarseness) =>
    shares.map((share) => ({ budget: singleTotal * coarseness * share ** model.order }));
  // Gains fall much faster than the total does, and the cube keeps the families' coarseness alike.
  const priced =
    (periodsOf: (stage: number) => number): Family =>
    (coarseness) =>
      shares.map((_, stage) => ({ budget: 0, price: (singleTotal * coarseness ** 3 * periodsOf(stage)) / horizon }));
  const length = (stage: number): number => stageStarts[stage + 1] - stageStarts[stage];
  // A new branch also has nodes in all later periods, and a deleted one frees those of all earlier periods.
  const reach = (stage: number): number =>
    method === 'forward'
      ? (length(stage) * (set.periods - stageStarts[stage])) / horizon
      : stageStarts[stage + 1] - stageStarts[0];
  return [scheduled, priced(length), priced(reach)];
}

/** Narrows down, in each family, the coarseness at which `tooFine` turns false. Every tree on the way goes to `tooFine`. */
function sweep(search: Search, first: number, tooFine: (tree: Construction) => boolean): void {
  const { fan, method } = search;
  const all = families(search);
  fan.workspace.progress.steps('searching', 0, 1, (report) => {
    all.forEach((family, index) => {
      let [low, high] = [-Infinity, Infinity];
      for (
        let tries = 0, at = Math.log(first), stride = 0.7;
        tries < MOST_TRIES && high - low > RESOLUTION;
        tries++, stride *= 2
      ) {
        if (tooFine(construct(fan, method, family(Math.exp(at))))) low = at;
        else high = at;
        at = low === -Infinity ? high - stride : high === Infinity ? low + stride : (low + high) / 2;
        report((index + (tries + 1) / MOST_TRIES) / all.length);
      }
    });
  });
}

function sizeOf({ tree }: Construction): number {
  return tree.parent.length;
}

/** The smallest tree found within the budget. It is never larger than `plain`. */
export function smallestWithin(search: Search, budget: number, plain: Construction): Construction {
  let best = plain;
  if (budget === 0 || sizeOf(plain) === search.fan.set.periods) return best;
  sweep(search, budget / search.singleTotal, (tree) => {
    const within = withinBudget(tree.total, budget);
    if (within && sizeOf(tree) < sizeOf(best)) best = tree;
    return within;
  });
  return best;
}

/** The closest tree found with at most `limit` nodes or leaves. */
export function closestWithin(search: Search, by: 'maxNodes' | 'maxScenarios', limit: number): Construction {
  const { fan, method, shares } = search;
  const used = (tree: Construction): number => (by === 'maxNodes' ? sizeOf(tree) : (tree.nodes.at(-1) ?? 1));
  const withNodes = (nodes: number[]): Construction =>
    fan.workspace.progress.steps('searching', 0, 0, () =>
      construct(
        fan,
        method,
        nodes.map((most) => ({ nodes: most, budget: 0 })),
      ),
    );
  const whole = withNodes(shares.map(() => fan.set.count));
  if (used(whole) <= limit) return whole;

  const closer = (a: Construction, b: Construction): Construction => (withinBudget(a.total, b.total) ? a : b);
  const fills = (tree: Construction): boolean => used(tree) >= 0.9 * limit;
  let best = withNodes(shares.map(() => 1));
  let bestFilling: Construction | undefined;
  const consider = (tree: Construction): boolean => {
    if (used(tree) > limit) return true;
    best = closer(best, tree);
    if (fills(tree)) bestFilling = closer(bestFilling ?? tree, tree);
    return false;
  };
  sweep(search, 0.3, consider);
  // Sizes jump with the coarseness, so what is left of the limit is handed out stage by stage.
  for (let round = 0, tree = best; round < 4 && used(tree) < limit; round++) {
    const ceilings = by === 'maxNodes' ? whole.nodes : whole.nodes.map((nodes) => Math.min(nodes, limit));
    const spare = by === 'maxNodes' ? limit - sizeOf(tree) : Infinity;
    const grown = withNodes(spend(fan.stageStarts, tree.nodes, ceilings, spare));
    consider(grown);
    if (used(grown) <= used(tree)) break;
    tree = grown;
  }
  return fills(best) ? best : (bestFilling ?? best);
}

/** Adds up to `spare` nodes to the tree, a branch at a time from the last stage back, until the last stage is full. */
function spend(stageStarts: number[], start: number[], ceilings: number[], spare: number): number[] {
  const nodes = [...start];
  const limit = nodeCount(stageStarts, nodes) + spare;
  const last = nodes.length - 1;
  for (
    let size = nodeCount(stageStarts, nodes), before = 0;
    size > before && (spare < Infinity || nodes[last] < ceilings[last]);
  ) {
    before = size;
    for (let stage = last; stage >= 0; stage--) {
      const length = stageStarts[stage + 1] - stageStarts[stage];
      // A stage grows in step with the last one, which keeps the tree's shape.
      const behind =
        nodes[stage] * start[last] < nodes[last] * start[stage] - start[last] / 2 ||
        stage === last ||
        nodes[last] >= ceilings[last];
      if (!behind || size + length > limit || nodes[stage] >= Math.min(ceilings[stage], nodes[stage + 1] ?? Infinity)) {
        continue;
      }
      nodes[stage]++;
      size += length;
    }
  }
  return nodes;
}
