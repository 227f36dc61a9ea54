// Searches for the closest tree within a number of nodes or leaves, such that a higher limit never gives a distance
// more than 1% higher.
//
// Constructions are greedy, so a finer rule may give a worse tree, and a search that aims at the limit cannot promise
// that. Here the trees that are built do not depend on the limit, which only says when to stop. For each family of
// stopping rules there is a fixed sequence of ever finer trees. The sequence with the smallest tree is always advanced
// next, and the closest tree so far is kept. Once a closer tree is too large, bisection searches between those two.
import { toDistance } from '../../costs/cost-model.js';
import { TIE } from '../../reduction/helpers/ties.js';
import { outline, type Outline } from '../construction.js';
import { nodeCount, type StageRule } from '../helpers/fan.js';
import { ruleFamilies, type Search } from './rule-families.js';
import { TreeSequence, type SizedTree } from './tree-sequence.js';

/** A higher limit may give a tree up to 1% worse. Less slack would make the bisection drop more good trees. */
const MONOTONY_SLACK = 1.0099;
const MOST_HALVINGS = 16;
/**
 * A sequence that is behind wastes time, so its steps grow by this share for each 1% that it is further than the best
 * tree.
 */
const STEP_GROWTH = 0.3;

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
  // Inner nodes are not limited here, so the leaves' paths need not merge. Backward reduction's distance only falls as
  // more are kept, so there is nothing to search.
  if (method === 'backward' && by === 'maxScenarios') return inEveryStage(limit).built;

  return fan.workspace.progress.steps('searching', 0, 1, (report) => {
    const whole = inEveryStage(fan.set.count);
    if (whole.size <= limit) return whole.built;
    let best = inEveryStage(1);
    const least = best.size;
    const sequences = ruleFamilies(search, by === 'maxNodes' ? 'nodes' : 'leaves').map(
      (family) => new TreeSequence((coarseness) => build(family(coarseness)), best),
    );
    // The trees of small inputs vary most from step to step, and cost little. So they get the shortest steps.
    const stride = Math.min(Math.max(1e-5 * fan.set.values.length, 0.01), 0.3);
    for (;;) {
      const unfinished = sequences.filter(({ current }) => current);
      const [smallest] = unfinished.sort((a, b) => a.largestSize - b.largestSize);
      const next = smallest?.largestSize < whole.size ? smallest.current! : whole;
      const closer = next.distance < best.distance * (1 - TIE);
      if (closer && next.size > limit) return between(best, next, limit, build).built;
      if (closer) best = next;
      if (next === whole || best.distance === 0) return best.built;
      const behind = Math.max(Math.log(next.distance / best.distance), 0);
      smallest.advance(Math.min(stride * (1 + 100 * STEP_GROWTH * behind), 1));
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
  // Higher limits never run this bisection. A tree that is closer than `floor` would beat theirs by more than the
  // slack, and so must not be taken.
  let floor = high.distance / MONOTONY_SLACK;
  for (
    let halvings = 1, share = 0.5;
    halvings <= MOST_HALVINGS && best.distance > floor * MONOTONY_SLACK * 1.001;
    halvings++
  ) {
    // Later stages round up first, so a branching moves one stage at a time.
    const nodes = from.map((own, stage) => Math.floor(own + share * (to[stage] - own) + (stage + 0.5) / from.length));
    const tree = seen.get(String(nodes)) ?? build(withNodes(nodes));
    seen.set(String(nodes), tree);
    const better = tree.distance >= floor && tree.distance < best.distance * (1 - TIE) ? tree : best;
    if (tree.size <= limit) best = better;
    else floor = Math.max(floor, better.distance / MONOTONY_SLACK);
    share += (tree.size <= limit ? 1 : -1) / 2 ** (halvings + 1);
  }
  return best;
}
