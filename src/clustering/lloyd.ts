// Clusters paths so that each is nearest to its gainOfSplit cluster's mean, as k-means does.
//
// The clusters are first made greedily: the one whose bisection lowers the squared error most is split, again and
// again. Lloyd's iteration (1982) then moves each node to its cluster's mean and each path to its nearest node, in
// turns. Paths come in groups, such as the paths of one parent node, and never leave their group.
//
// A round of Lloyd's iteration takes O(paths · nodes of a group) costs.
import { weightedMedian } from '../core/mean.js';
import { bucketsOf } from '../core/sorting.js';
import type { StagePoints } from '../costs/stage-points.js';
import { Tournament } from '../kernels/tournament.js';

/** Splitting stops at whichever limit comes first. */
export interface SplitRule {
  /** The most clusters in all groups together. */
  nodes: number;
  /** The most clusters in each group. */
  children: number;
  /** What a split must take off the squared error. */
  leastGain: number;
}

/** The clusters of one group have consecutive numbers, in the order of the groups. */
export interface Clusters {
  /** The paths, cluster by cluster. */
  members: Int32Array;
  /** Where each cluster starts in `members`, and then their number. */
  starts: number[];
  /** The first cluster of each group, and then the number of clusters. */
  runs: number[];
  /** The squared error that the splits took off. */
  gain: number;
}

/** Splits the groups, which start at `groups` in `members` and are reordered there. All weights must be above 0. */
export function split(
  stage: StagePoints,
  weights: Float64Array,
  members: Int32Array,
  groups: number[],
  rule: SplitRule,
): Clusters {
  const { workspace } = stage;
  const { values, stride } = stage.costs;
  const count = groups.length - 1;
  if (rule.nodes <= count || rule.children === 1) return { members, starts: groups, runs: [...groups.keys()], gain: 0 };
  return workspace.scoped(() => {
    const work = workspace.f64(2 + 4 * stride);
    const queue = new Tournament(workspace, Math.min(2 * rule.nodes, 2 * members.length));
    const trials: { from: number; middle: number; to: number; group: number }[] = [];
    const attempt = (from: number, to: number, group: number): void => {
      const middle = workspace.kernels.bisect(values, stride, weights, members, from, to, work);
      if (work[0] > rule.leastGain) queue.set(trials.push({ from, middle, to, group }) - 1, work[0]);
    };
    for (let group = 0; group < count; group++) attempt(groups[group], groups[group + 1], group);
    const children = new Int32Array(count).fill(1);
    const starts = [...groups];
    let gain = 0;
    while (starts.length <= rule.nodes && queue.highest > -Infinity) {
      const slot = queue.firstAtLeast(queue.highest);
      const { from, middle, to, group } = trials[slot];
      const gainOfSplit = queue.score(slot);
      queue.set(slot, -Infinity);
      if (children[group] === rule.children) continue;
      gain += gainOfSplit;
      starts.push(middle);
      if (++children[group] === rule.children || starts.length > rule.nodes) continue;
      attempt(from, middle, group);
      attempt(middle, to, group);
    }
    const runs = [0];
    children.forEach((clusters, group) => runs.push(runs[group] + clusters));
    return { members, starts: starts.sort((a, b) => a - b), runs, gain };
  });
}

/**
 * Prepares Lloyd's iteration. Each cluster gets a node at its first path, and a path may choose among the nodes of its
 * group.
 */
export function placeNodes(stage: StagePoints, { members, starts, runs }: Clusters): void {
  const { size, values, stride } = stage.costs;
  for (let group = 0; group < runs.length - 1; group++) {
    for (let node = runs[group]; node < runs[group + 1]; node++) {
      const first = members[starts[node]] * stride;
      values.copyWithin((size + node) * stride, first, first + stride);
      for (let index = starts[node]; index < starts[node + 1]; index++) {
        stage.nodeOf[members[index]] = node;
        stage.offer(members[index], runs[group], runs[group + 1]);
      }
    }
  }
}

/** Moves each node to the mean of its paths. A node without weight stays. */
function centreOnMeans(stage: StagePoints, weights: Float64Array, nodes: number): void {
  const { workspace, nodeOf } = stage;
  const { size, values, stride } = stage.costs;
  workspace.scoped(() => {
    const masses = workspace.f64(nodes);
    const sums = workspace.f64(nodes * stride);
    const first = size * stride;
    for (let path = 0; path < size; path++) {
      const weight = weights[path];
      const row = nodeOf[path] * stride;
      masses[nodeOf[path]] += weight;
      for (let k = 0; k < stride; k++) sums[row + k] += weight * (values[path * stride + k] - values[first + row + k]);
    }
    for (let node = 0; node < nodes; node++) {
      for (let k = node * stride; k < (node + 1) * stride && masses[node] > 0; k++) {
        values[first + k] += sums[k] / masses[node];
      }
    }
  });
}

/** Moves each node to the median of its paths, value by value. */
export function centreOnMedians({ nodeOf, costs }: StagePoints, weights: Float64Array, nodes: number): void {
  const { size, values, stride } = costs;
  const { starts, members } = bucketsOf(nodeOf, nodes);
  for (let node = 0; node < nodes; node++) {
    const paths = members.subarray(starts[node], starts[node + 1]);
    for (let k = 0; k < stride && paths.length > 0; k++) {
      values[(size + node) * stride + k] = weightedMedian(values, stride, k, weights, paths);
    }
  }
}

/**
 * Lloyd's iteration, until no path changes its node or the rounds are used up. `placeNodes` must come first. `choices`
 * is the mean number of nodes among which a path chooses.
 */
export function iterateLloyd(
  stage: StagePoints,
  weights: Float64Array,
  nodes: number,
  choices: number,
  rounds: number,
  centre = centreOnMeans,
): void {
  const { nodeOf } = stage;
  const before = new Int32Array(rounds > 1 ? nodeOf.length : 0);
  for (let round = 1; round <= rounds; round++) {
    if (round < rounds) before.set(nodeOf);
    centre(stage, weights, nodes);
    stage.route(choices);
    let path = 0;
    while (path < before.length && before[path] === nodeOf[path]) path++;
    if (path === before.length) return;
  }
}
