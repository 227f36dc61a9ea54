// Cost sources: computed on the fly, or stored.
import { ascending } from '../core/sorting.js';
import { BAND, L2, type CostSource, type Points } from '../kernels/types.js';
import type { Items, Workspace } from '../kernels/workspace.js';

export interface Costs extends CostSource {
  /** The first point of each group, and then the number of points. */
  groups: ArrayLike<number>;
  /** Points in the group of an average point. */
  groupSize: number;
  /** The work of reading one exact cost. */
  pairWork: number;
  /** Row u holds what each point pays to be served by u. One-way costs have the rows of the served points here. */
  byServed?: Costs;
}

/** The costs whose row j holds what j pays to be served by each point. */
export function byServed(costs: Costs): Costs {
  return costs.byServed ?? costs;
}

export function isEuclidean({ norm, segments }: Points): boolean {
  return norm === L2 && segments === 1;
}

/** The work of computing one cost. A root counts as much as eight coordinates. */
export function computeWork({ segments, width }: Points): number {
  return segments * (width + 8);
}

export function streamedCosts(
  workspace: Workspace,
  points: Points,
  groups: ArrayLike<number> = [0, points.size],
): Costs {
  const { size, values, stride, segments, width, norm, order, factors } = points;
  const groupStart = workspace.i32(size);
  const groupEnd = workspace.i32(size);
  let pairs = 0;
  for (let group = 1; group < groups.length; group++) {
    const from = groups[group - 1];
    const to = groups[group];
    pairs += (to - from) ** 2;
    for (let point = from; point < to; point++) {
      groupStart[point] = from;
      groupEnd[point] = to;
    }
  }
  // prettier-ignore
  return workspace.bindSource({
    size, values, stride, segments, width, norm, order, factors, groupStart, groupEnd,
    matrix: null, rowOffsets: null, screen: null, groups, groupSize: pairs / size, pairWork: computeWork(points),
  });
}

/** The same costs with some fields replaced. */
export function changedCosts(workspace: Workspace, costs: Costs, changes: Partial<Costs>): Costs {
  return workspace.bindSource({ ...costs, ...changes });
}

/** The costs from one row, which may be a spare one, to all points. `out` must belong to the workspace. */
export function costsToAll(workspace: Workspace, costs: Costs, row: number, out: Float64Array): Float64Array {
  workspace.scoped(() => workspace.kernels.costsTo(costs, row, ascending(workspace.i32(costs.size)), costs.size, out));
  return out;
}

/**
 * A square matrix padded for Floyd–Warshall. `rows` is a multiple of 8. `stride` is an odd multiple of 8, so that the
 * entries of a column do not compete for the same cache lines.
 */
export interface Square {
  values: Float64Array;
  size: number;
  rows: number;
  stride: number;
}

export function squareBytes(size: number): number {
  return 8 * (size + 8) * (size + 16);
}

export function createSquare(workspace: Workspace, size: number): Square {
  const rows = 8 * Math.ceil(size / 8);
  const stride = rows | 8;
  return { values: workspace.f64(rows * stride), size, rows, stride };
}

/** Costs that are read from a square. Without points, they cannot be computed again. */
export function squareCosts(workspace: Workspace, square: Square, points?: Points): Costs {
  points ??= {
    size: square.size,
    values: square.values,
    stride: 0,
    segments: 0,
    width: 0,
    norm: 0,
    order: 1,
    factors: null,
  };
  const rowOffsets = workspace.i32(points.size);
  for (let point = 0; point < points.size; point++) rowOffsets[point] = point * square.stride;
  return changedCosts(workspace, streamedCosts(workspace, points), { matrix: square.values, rowOffsets, pairWork: 1 });
}

/** The bands of a stored matrix, as items of work. */
export function bandsOf(costs: Costs): Items {
  return { count: Math.ceil(costs.size / BAND), work: (BAND * costs.groupSize * computeWork(costs)) / 2 };
}

/** Computes and stores every cost within each group. */
export function storeCosts(workspace: Workspace, streamed: Costs): Costs {
  const { size, groupStart, groupEnd } = streamed;
  const rowOffsets = workspace.i32(size);
  let length = 0;
  for (let point = 0; point < size; point++) {
    rowOffsets[point] = length - groupStart[point];
    length += groupEnd[point] - groupStart[point];
  }
  const costs = changedCosts(workspace, streamed, { matrix: workspace.f64(length), rowOffsets, pairWork: 1 });
  workspace.run('fillSymmetric', bandsOf(costs), costs);
  return costs;
}

/** Rows of exact costs, as items of work. */
export function rowsOf(costs: Costs, count: number): Items {
  return { count, work: costs.groupSize * costs.pairWork };
}

/** Rows that pass through the screen, where there is one, as items of work. */
export function screenedRowsOf(costs: Costs, count: number): Items {
  const { screen } = costs;
  return screen ? { count, work: costs.groupSize * (screen.stored ? 1 : 1 + screen.pairs / 8) } : rowsOf(costs, count);
}

/** Tells the screen, if there is one, about new limits for the first `count` of `points`, or for all. */
export function setLimits(
  workspace: Workspace,
  costs: Costs,
  limits: Float64Array,
  points?: Int32Array,
  count = costs.size,
): void {
  for (let source: CostSource | null = costs; source?.screen; source = source.screen.projection) {
    workspace.screenKernels.setScreenLimits(source, limits, points ?? source.screen.pointAt, count);
  }
}
