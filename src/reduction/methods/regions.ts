// Improves a selection one region at a time (decomposition search, by Hansen, Mladenović and Pérez-Brito, 2001).
//
// A region is a few neighbouring kept points with all that they serve. The other kept points stay, and cap what a point
// of the region pays. Its costs fit the cache, so shaking it is many times faster than shaking the whole.

import { ascending, gather, lowerBound } from '../../core/sorting.js';
import { byServed, changedCosts, createSquare, squareBytes, squareCosts, type Costs } from '../../costs/costs.js';
import type { Problem } from './greedy.js';
import { nearestTo, pickFrom, Shaker } from './shake.js';
import { SwapSearch } from './swap.js';
import type { Request } from '../options.js';

/** A region has about so many points, within these limits on its kept ones. */
const REGION = { points: 500, leastKept: 4, mostKept: 40 };
const MOST_POINTS = 1500;
const ATTEMPTS_PER_KEPT = 4;
/** How often a region has two separate parts, so that kept points can pass from one to the other. */
const SPLIT_SHARE = 0.25;

export interface Incumbent {
  kept: number[];
  total: number;
}

/** What a job must add to its memory for this search. Only a certification with a time limit makes it. */
export function regionBytes({ refine, timeLimit }: Request, size: number): number {
  return refine === 'certify' && timeLimit < Infinity ? 2 * squareBytes(Math.min(size, MOST_POINTS)) + 200 * size : 0;
}

/** The costs among `members`, of which none pays more than its cap. */
function cappedCosts({ workspace, costs }: Problem, members: Int32Array, caps: Float64Array): Costs {
  const size = members.length;
  const [byServer, transposed] = [0, 1].map(() => createSquare(workspace, size));
  const { stride } = byServer;
  const row = workspace.f64(size);
  members.forEach((server, u) => {
    workspace.kernels.costsTo(costs, server, members, size, row);
    for (let j = 0; j < size; j++) {
      const cost = Math.min(row[j], caps[j]);
      byServer.values[u * stride + j] = cost;
      transposed.values[j * stride + u] = cost;
    }
  });
  return changedCosts(workspace, squareCosts(workspace, byServer), { byServed: squareCosts(workspace, transposed) });
}

function pickRegion({ workspace, costs }: Problem, free: number[], random: () => number): Set<number> {
  const usual = Math.round((REGION.points * free.length) / costs.size);
  const count = Math.max(REGION.leastKept, Math.min(usual, REGION.mostKept));
  const parts = random() < SPLIT_SHARE ? 2 : 1;
  const around = (): number[] => [
    ...nearestTo(workspace, costs, pickFrom(free, random), free, Math.ceil(count / parts)),
  ];
  return new Set(Array.from({ length: parts }, around).flat());
}

/** The selection with the region's kept points chosen anew. */
function shakeRegion(
  problem: Problem,
  search: SwapSearch,
  region: Set<number>,
  random: () => number,
  stop: () => boolean,
): number[] {
  const { workspace, costs, weights } = problem;
  const { kept } = search;
  const outside = kept.filter((point) => !region.has(point));
  const isMember = (point: number): boolean =>
    search.isKept(point) ? region.has(point) : region.has(search.nearestKept(point));
  const members = workspace.i32Of(ascending(new Int32Array(costs.size)).filter(isMember));
  if (region.size < 2 || members.length === region.size || members.length > MOST_POINTS) return kept;
  const caps = workspace.f64(costs.size);
  const items = { count: members.length, work: outside.length * costs.pairWork };
  workspace.run(
    'neighbours',
    items,
    byServed(costs),
    members,
    workspace.i32Of(outside),
    outside.length,
    1,
    workspace.i32(costs.size),
    caps,
  );
  const ownWeights = gather(weights, members, workspace.f64(members.length));
  const shaker = new Shaker(workspace, cappedCosts(problem, members, gather(caps, members)), ownWeights, random);
  const start = Array.from(region, (point) => lowerBound(members, point));
  return [...outside, ...shaker.improve(start, ATTEMPTS_PER_KEPT * region.size, stop).map((row) => members[row])];
}

/** Goes on until `stop`. The result is never worse than `start`. */
export function improveByRegions(
  problem: Problem,
  search: SwapSearch,
  start: number[],
  random: () => number,
  stop: () => boolean,
): Incumbent {
  const locked = new Set(problem.keep);
  let best = { kept: start, total: search.startFrom(start).total };
  while (!stop()) {
    const free = search.kept.filter((point) => !locked.has(point));
    const region = pickRegion(problem, free, random);
    search.moveTo(problem.workspace.scoped(() => shakeRegion(problem, search, region, random, stop)));
    if (search.total <= best.total) best = { kept: search.kept, total: search.total };
  }
  return best;
}
