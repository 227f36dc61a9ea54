// Lays scenarios out as the points that the kernels compare.
import { FantreeError } from '../core/errors.js';
import { sortedOrder } from '../core/sorting.js';
import type { ScenarioSet } from '../core/types.js';
import { L1, L2, MAX, type Points } from '../kernels/types.js';
import type { Workspace } from '../kernels/workspace.js';
import type { CostModel } from './cost-model.js';
import { costsToAll, streamedCosts } from './costs.js';

export type Paths = Pick<ScenarioSet, 'count' | 'periods' | 'dimension' | 'values'>;

/** Which part of a set to lay out. By default all of it. */
export interface Window {
  members?: Int32Array;
  firstPeriod?: number;
  endPeriod?: number;
  /** Start every period at an even coordinate, so that `periodRange` can cut the points anywhere. */
  separatePeriods?: boolean;
  /** Rows of the same periods to lay out after the last point, or how many such rows to leave free. */
  appended?: Float64Array | number;
}

const NORM_CODES = { l2: L2, l1: L1, max: MAX } as const;

/** Rows after the last point, for the means and the centre that some algorithms measure against. */
export function spareRows(size: number): number {
  return 1 + (size >> 4);
}

/** A generous guess at the bytes of a set's points. */
export function pointBytes({ count, periods, dimension }: Omit<Paths, 'values'>, perPeriod: boolean): number {
  return 8 * (count + spareRows(count)) * (periods * (perPeriod ? even(dimension) : dimension) + 1);
}

function even(length: number): number {
  return length + (length % 2);
}

/** Whether the sum of the periods' costs is one norm of the whole path. */
function periodsMerge(norm: Points['norm'], order: number): boolean {
  return (norm === L2 && order === 2) || (norm === L1 && order === 1);
}

export function packPoints(workspace: Workspace, paths: Paths, model: CostModel, window: Window = {}): Points {
  const { dimension } = paths;
  const { members, firstPeriod = 0, endPeriod = paths.periods, separatePeriods = false, appended = 0 } = window;
  const size = members?.length ?? paths.count;
  const periods = endPeriod - firstPeriod;
  const stagewise = model.metric === 'stagewise' && (periods > 1 || separatePeriods);
  const order = model.center ? 1 : model.order;
  // All norms agree on a single number. Take the one that needs no root, or lets the periods merge.
  const normOfNumbers = order === 2 ? L2 : L1;
  const norm = stagewise && dimension === 1 ? normOfNumbers : NORM_CODES[model.norm];
  const segments = stagewise && (separatePeriods || !periodsMerge(norm, order)) ? periods : 1;
  const filled = (periods * dimension) / segments;
  const width = even(filled);
  const stride = segments * width;
  const extra = typeof appended === 'number' ? appended : appended.length / (periods * dimension);
  const values = workspace.f64((size + extra + spareRows(size)) * stride);
  const points: Points = { size, values, stride, segments, width, norm, order, factors: null };

  const length = paths.periods * dimension;
  const offset = firstPeriod * dimension;
  const { divisors, center } = model;
  const origin = divisors && nearestToZero(paths, offset, periods * dimension);
  const place = (row: number, source: Float64Array, start: number): void => {
    for (let target = row * stride, k = 0; target < (row + 1) * stride; target += width) {
      for (let n = 0; n < filled; n++, k++) {
        values[target + n] = divisors ? (source[start + k] - origin![k]) / divisors[k % dimension] : source[start + k];
      }
    }
  };
  if (!members && !divisors && stride === length && filled === width) values.set(paths.values);
  else for (let row = 0; row < size; row++) place(row, paths.values, (members ? members[row] : row) * length + offset);

  if (typeof appended !== 'number') {
    for (let row = 0; row < extra; row++) place(size + row, appended, row * periods * dimension);
  }
  if (center) {
    place(size + extra, center, 0);
    points.factors = centreFactors(workspace, { ...points, size: size + extra }, model.order);
  }
  return points;
}

/**
 * For each coordinate, the value nearest to 0 within the points' range. Dividing values near 1e9 would round their
 * small differences away, so this common part is taken off first.
 */
function nearestToZero({ count, periods, dimension, values }: Paths, offset: number, length: number): Float64Array {
  const origin = values.slice(offset, offset + length);
  for (let i = 1; i < count; i++) {
    const row = i * periods * dimension + offset;
    for (let k = 0; k < length; k++) {
      const value = values[row + k];
      origin[k] = origin[k] > 0 ? Math.max(0, Math.min(origin[k], value)) : Math.min(0, Math.max(origin[k], value));
    }
  }
  return origin;
}

function costsFrom(workspace: Workspace, points: Points, row: number, out: Float64Array): Float64Array {
  return workspace.scoped(() => costsToAll(workspace, streamedCosts(workspace, points), row, out));
}

/** max(1, ‖x − centre‖)^(order − 1), with the centre in the first spare row. */
function centreFactors(workspace: Workspace, points: Points, order: number): Float64Array {
  const factors = costsFrom(workspace, points, points.size, workspace.f64(points.size));
  for (let j = 0; j < points.size; j++) factors[j] = Math.max(1, factors[j]) ** (order - 1);
  return factors;
}

/** Some of the periods of points that were packed with `separatePeriods`. */
export function periodRange(points: Points, first: number, end: number): Points {
  const merged = periodsMerge(points.norm, points.order);
  return {
    ...points,
    values: points.values.subarray(first * points.width),
    segments: merged ? 1 : end - first,
    width: merged ? (end - first) * points.width : points.width,
  };
}

/**
 * Refuses points whose costs leave the range of f64. One row of costs tells, since by the triangle inequality no cost
 * passes 2^order times the largest in it.
 */
export function checkRange(
  workspace: Workspace,
  points: Points,
  nameOf = (point: number): string => `scenario ${point}`,
): void {
  const { size, values, stride, norm, order, factors } = points;
  workspace.scoped(() => {
    const row = costsFrom(workspace, { ...points, factors: null }, 0, workspace.f64(size));
    let farthest = 0;
    let largestFactor = 1;
    for (let j = 0; j < size; j++) {
      if (!(row[j] <= row[farthest]) && !Number.isNaN(row[farthest])) farthest = j;
      if (factors) largestFactor = Math.max(largestFactor, factors[j]);
    }
    const costExponent = Math.log2(row[farthest]);
    const squareExponent = norm === L2 ? (2 * costExponent) / order : costExponent;
    const largest = Math.max(costExponent + order + Math.log2(largestFactor), squareExponent + 2);
    if (!(largest < 1020)) {
      throw new FantreeError(
        'overflow',
        `Costs overflow, between ${nameOf(0)} and ${nameOf(farthest)} or others as far apart. Lower the \`order\`, or set \`scale\` to max.`,
      );
    }
    if (Math.min(costExponent, squareExponent) > -900) return;
    for (let k = stride; k < size * stride; k++) {
      if (values[k] === values[k % stride]) continue;
      throw new FantreeError(
        'overflow',
        `Costs underflow: ${nameOf(0)} and ${nameOf(Math.floor(k / stride))} differ, but all costs round to nearly 0. Lower the \`order\`, or set \`scale\` to std.`,
      );
    }
  });
}

/** One period of a set with one component, in scaled units, and its scenarios by ascending value. */
export interface SortedValues {
  values: Float64Array;
  ascending: Int32Array;
}

export function sortValues(paths: Paths, { divisors }: CostModel, period: number): SortedValues {
  const values = new Float64Array(paths.count);
  const [origin, divisor] = divisors ? [nearestToZero(paths, period, 1)[0], divisors[0]] : [0, 1];
  for (let i = 0; i < values.length; i++) values[i] = (paths.values[i * paths.periods + period] - origin) / divisor;
  return { values, ascending: sortedOrder(values) };
}
