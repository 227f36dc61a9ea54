// The closest tree within a number of nodes or leaves. A higher limit never gives a distance more than 1% higher.
//
// Constructions are greedy, so a finer rule may give a worse tree, and a search that aims at the limit cannot promise
// that. Here the trees that are built do not depend on the limit, which only says when to stop. Each family climbs a
// ladder of its own, and the best tree so far is kept. The step that crosses the limit is then halved again and again.
import { toDistance } from '../../costs/cost-model.js';
import { TIE } from '../../reduction/helpers/ties.js';
import { outline, type Outline } from '../construction.js';
import { nodeCount, type StageRule } from '../helpers/fan.js';
import { families, type Search } from './rule-families.js';
import { Ladder, type SizedTree } from './tree-sequence.js';

/** By how much a tree that only lower limits find may beat those of higher limits. */
const LUCK = 1.0099;
const MOST_HALVINGS = 16;
/** A family takes steps that are this much longer for each 1% that it is behind the best. */
const HURRY = 0.3;

type Build = (rules: StageRule[]) => SizedTree;

function withNodes(nodes: number[]): StageRule[] {
  return nodes.map((most) => ({ nodes: most, budget: 0 }));
}

export function closestWithin(search: Search, by: 'maxNodes' | 'maxScenarios', limit: number): Outline {
  const { fan, method, shares } = search;
  const build: Build = (rules) => {
    const built = outline(fan, method, rules);
    const size = by === 'maxNodes' ? nodeCount(fan.stageStarts, built.nodes) : (built.nodes.at(-1) ?? 1);
    return { built, size, distance: toDistance(built.total, fan.model.order) };
  };
  const inEveryStage = (nodes: number): SizedTree => build(withNodes(shares.map(() => nodes)));
  // Nodes are free, so the leaves' paths need not merge. Each deletion of backward reduction only raises the distance.
  if (method === 'backward' && by === 'maxScenarios') return inEveryStage(limit).built;

  return fan.workspace.progress.steps('searching', 0, 1, (report) => {
    const whole = inEveryStage(fan.set.count);
    if (whole.size <= limit) return whole.built;
    let best = inEveryStage(1);
    const least = best.size;
    const ladders = families(search, by === 'maxNodes' ? 'nodes' : 'leaves').map(
      (family) => new Ladder((coarseness) => build(family(coarseness)), best),
    );
    // Luck counts most in small inputs, where short steps cost little.
    const stride = Math.min(Math.max(1e-5 * fan.set.values.length, 0.01), 0.3);
    for (;;) {
      const [lowest] = ladders.filter(({ rung }) => rung).sort((a, b) => a.height - b.height);
      const next = lowest?.height < whole.size ? lowest.rung! : whole;
      const closer = next.distance < best.distance * (1 - TIE);
      if (closer && next.size > limit) return between(best, next, limit, build).built;
      if (closer) best = next;
      if (next === whole || best.distance === 0) return best.built;
      lowest.climb(Math.min(stride * (1 + 100 * HURRY * Math.max(Math.log(next.distance / best.distance), 0)), 1));
      report(Math.log(best.size / least) / Math.log((limit + 1) / least));
    }
  });
}

/** The closest tree found among blends of two trees' nodes per stage, of which `low` fits and `high` does not. */
function between(low: SizedTree, high: SizedTree, limit: number, build: Build): SizedTree {
  const from = low.built.nodes;
  const to = high.built.nodes;
  const seen = new Map([low, high].map((tree) => [String(tree.built.nodes), tree]));
  let best = low;
  // A tree below this would be lost to the higher limits, which never come by here, and so is of no use.
  let floor = high.distance / LUCK;
  for (let halvings = 1, share = 0.5; halvings <= MOST_HALVINGS && best.distance > floor * LUCK * 1.001; halvings++) {
    // Later stages round up first, so a branching moves one stage at a time.
    const nodes = from.map((own, stage) => Math.floor(own + share * (to[stage] - own) + (stage + 0.5) / from.length));
    const tree = seen.get(String(nodes)) ?? build(withNodes(nodes));
    seen.set(String(nodes), tree);
    const better = tree.distance >= floor && tree.distance < best.distance * (1 - TIE) ? tree : best;
    if (tree.size <= limit) best = better;
    else floor = Math.max(floor, better.distance / LUCK);
    share += (tree.size <= limit ? 1 : -1) / 2 ** (halvings + 1);
  }
  return best;
}
