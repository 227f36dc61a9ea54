// Chooses how a job gets at its costs. Every choice gives the same costs, so only time and memory depend on it.
import { checkMatrixSize } from '../core/limits.js';
import type { JobSettings, Workspace } from '../kernels/workspace.js';
import { fillChains } from './chains.js';
import type { CostModel } from './cost-model.js';
import {
  bandsOf,
  computeWork,
  createSquare,
  squareBytes,
  squareCosts,
  storeCosts,
  type Costs,
  type Square,
} from './costs.js';
import { pointBytes, type Paths } from './points.js';
import { screenedCosts } from './screen.js';
import type { Points } from '../kernels/types.js';

/** In smaller groups, setting up the screen takes longer than it saves. */
const SCREENED_FROM_SIZE = 400;
/** A matrix this small stays in the cache, and pays even for the cheapest costs. */
const CACHED_BYTES = 2 ** 22;
/** Costs cheaper than this are computed again faster than new memory is touched. */
const STORED_FROM_WORK = 14;

/** The fastest way to serve several passes over streamed costs, within the memory budget. */
export function fastestCosts(workspace: Workspace, streamed: Costs, weights: Float64Array, swaps = false): Costs {
  const screened = streamed.groupSize >= SCREENED_FROM_SIZE && screenedCosts(workspace, streamed, weights, swaps);
  if (screened) return screened;
  const bytes = 8 * streamed.size * streamed.groupSize;
  const pays = bytes <= CACHED_BYTES || computeWork(streamed) >= STORED_FROM_WORK || !workspace.hasVectors;
  return pays && bytes <= workspace.memoryBudget ? storeCosts(workspace, streamed) : streamed;
}

/** A generous guess at the bytes of a job that uses `fastestCosts`. */
export function selectionBytes(job: JobSettings, paths: Omit<Paths, 'values'>, model: CostModel): number {
  const padded = { ...paths, count: paths.count + 64 };
  return (
    1.6 * pointBytes(padded, model.metric === 'stagewise') +
    600 * paths.count +
    Math.min(job.memoryBudget, squareBytes(paths.count))
  );
}

export function checkChainSize(model: CostModel, size: number): void {
  if (model.metric !== 'fortet-mourier') return;
  checkMatrixSize(
    size,
    'The fortet-mourier metric above order 1',
    'Set `metric` to monge-kantorovich, which bounds it from above and needs no matrix.',
  );
}

/** The whole matrix of a metric, whatever the budget. */
export function fullMatrix(workspace: Workspace, points: Points, model: CostModel): Square {
  const square = createSquare(workspace, points.size);
  if (model.metric === 'fortet-mourier') fillChains(workspace, points, square);
  else {
    const costs = squareCosts(workspace, square, points);
    workspace.progress.part('computing costs', 0, 1, () => workspace.run('fillSymmetric', bandsOf(costs), costs));
  }
  return square;
}
