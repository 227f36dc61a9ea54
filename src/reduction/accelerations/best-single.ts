// Finds the best single point of each group: the one with the least weighted sum of costs to all others.
//
// Trying every point takes O(N²) costs. So ever sharper lower bounds on a point's total come first: from the means of
// runs of near points, from the total's curvature, from the runs' moments, and from the screen. After each, the
// candidates whose bound passes the exact total of the most promising one are dropped.
import { weightedMean } from '../../core/mean.js';
import { ascending } from '../../core/sorting.js';
import { changedCosts, rowsOf, screenedRowsOf, type Costs } from '../../costs/costs.js';
import { RunMoments } from '../../costs/moments.js';
import { addOutliers, outliersOf } from '../../costs/screen.js';
import { orderSpatially } from '../../costs/spatial-order.js';
import { BLOCK } from '../../kernels/types.js';
import type { Workspace } from '../../kernels/workspace.js';
import { NEAR_TIE, withinBudget } from '../helpers/ties.js';
import { boundByCurvature, suitsCurvature } from './curvature-bound.js';

export interface Single {
  point: number;
  total: number;
  /** After a search that may have missed the best point: at most that one's total. */
  floor?: number;
}

/** In smaller groups, all totals take less time than the bounds. */
const BOUNDED_FROM_SIZE = 256;
/** Fewer candidates pass the screen in less time than the moments take to find. */
const MOMENTS_FROM_COUNT = 1500;

/** For each group, the point with the least weighted sum of costs. */
export function bestSingles(workspace: Workspace, costs: Costs, weights: Float64Array): Single[] {
  const pass = (from: number, to: number, body: () => void): void =>
    workspace.progress.part('finding the best single scenario', from, to, body);
  return workspace.scoped(() => {
    let candidates = ascending(workspace.i32(costs.size));
    const scores = workspace.f64(costs.size);
    const screened = costs.screen && (costs.order === 1 || costs.order === 2);
    if (
      !costs.matrix &&
      !costs.factors &&
      !(screened && costs.screen!.stored) &&
      costs.groupSize >= BOUNDED_FROM_SIZE
    ) {
      pass(0, 0.2, () => boundByMeans(workspace, costs, weights, candidates, scores));
      candidates = contenders(workspace, costs, weights, candidates, scores);
    }
    if (suitsCurvature(costs, candidates.length) && !costs.screen?.stored) {
      boundByCurvature(costs, weights, candidates, scores);
      candidates = contenders(workspace, costs, weights, candidates, scores);
    }
    const many = candidates.length >= MOMENTS_FROM_COUNT;
    if (many && costs.order === 1 && RunMoments.suit(costs) && outliersOf(costs).length === 0) {
      new RunMoments(workspace, costs).boundTotals(candidates, scores);
      candidates = contenders(workspace, costs, weights, candidates, scores);
    }
    if (screened) {
      pass(0.2, 0.4, () =>
        workspace.run('totalBounds', screenedRowsOf(costs, candidates.length), costs, candidates, scores),
      );
      addOutliers(workspace, costs, candidates, weights, null, scores);
      candidates = contenders(workspace, costs, weights, candidates, scores);
    }
    pass(0.4, 1, () => workspace.run('totals', rowsOf(costs, candidates.length), costs, candidates, weights, scores));
    const singles: Single[] = [];
    forEachGroup(costs, candidates, scores, (from, _to, least) => {
      let winner = from;
      while (!withinBudget(scores[winner], scores[least])) winner++;
      singles.push({ point: candidates[winner], total: scores[winner] });
    });
    return singles;
  });
}

/** Visits each group's run of candidates, with the index of its least score. */
function forEachGroup(
  costs: Costs,
  candidates: Int32Array,
  scores: Float64Array,
  visit: (from: number, to: number, least: number) => void,
): void {
  for (let from = 0, to = 0; from < candidates.length; from = to) {
    const end = costs.groupEnd[candidates[from]];
    let least = from;
    for (; to < candidates.length && candidates[to] < end; to++) if (scores[to] < scores[least]) least = to;
    visit(from, to, least);
  }
}

/** Keeps the candidates whose lower bound does not pass the exact total of their group's most promising one. */
function contenders(
  workspace: Workspace,
  costs: Costs,
  weights: Float64Array,
  candidates: Int32Array,
  bounds: Float64Array,
): Int32Array {
  const favourite = workspace.i32(1);
  const total = workspace.f64(1);
  let count = 0;
  forEachGroup(costs, candidates, bounds, (from, to, least) => {
    favourite[0] = candidates[least];
    workspace.run('totals', rowsOf(costs, 1), costs, favourite, weights, total);
    for (let index = from; index < to; index++) {
      if (index === least || bounds[index] <= total[0] * (1 + NEAR_TIE)) candidates[count++] = candidates[index];
    }
  });
  return candidates.subarray(0, count);
}

/** Costs are convex, so by Jensen's inequality moving each run of near points to its mean can only lower a total. */
function boundByMeans(
  workspace: Workspace,
  costs: Costs,
  weights: Float64Array,
  all: Int32Array,
  bounds: Float64Array,
): void {
  const { size, values, stride, groups, order } = costs;
  const length = costs.segments * costs.width;
  const spatial = costs.screen?.pointAt ?? orderSpatially(workspace, costs, ascending(workspace.i32(size)));
  const groupStart = workspace.i32(size);
  const groupEnd = workspace.i32(size);
  const meanWeights = workspace.f64(values.length / stride);
  let row = size;
  let largest = 0;
  for (let group = 1; group < groups.length; group++) {
    const from = groups[group - 1];
    const to = groups[group];
    const firstRow = row;
    const run = BLOCK * Math.ceil(Math.sqrt(to - from) / (2 * BLOCK));
    for (let start = from; start < to && to - from >= 2 * BLOCK; start += run, row++) {
      const mean = values.subarray(row * stride, row * stride + length);
      meanWeights[row] = weightedMean(
        values,
        stride,
        0,
        weights,
        spatial.subarray(start, Math.min(start + run, to)),
        mean,
      );
      for (let k = 0; k < length; k++) largest = Math.max(largest, Math.abs(mean[k]));
    }
    groupStart.fill(firstRow, from, to);
    groupEnd.fill(row, from, to);
  }
  const toMeans = changedCosts(workspace, costs, { groupStart, groupEnd, screen: null });
  workspace.run('totals', { count: size, work: (row - size) * costs.pairWork }, toMeans, all, meanWeights, bounds);
  // A rounded mean lies at most this far from the true one, which matters for values near 1e9 that differ little.
  const rounding = 2 * Number.EPSILON * largest * length;
  for (let point = 0; point < size; point++) {
    const root = order === 1 ? bounds[point] : bounds[point] ** (1 / order);
    bounds[point] *= root > rounding ? Math.max(0, 1 - (order * rounding) / root) : 0;
  }
}
