// Sets up the 16-bit screen that assembly/screen.ts describes.
import { weightedMean } from '../core/mean.js';
import { ascending } from '../core/sorting.js';
import { BLOCK, L1, L2, type Screen } from '../kernels/types.js';
import type { Workspace } from '../kernels/workspace.js';
import { changedCosts, type Costs } from './costs.js';
import { shadowOf } from './shadow.js';
import { spatialOrder } from './spatial-order.js';

/**
 * Within this many lattice units of the origin, every squared Euclidean distance fits a signed 32-bit integer, every l1
 * distance 16 bits, and every difference of coordinates 15.
 */
const LATTICE_RADIUS = { euclidean: 23_170, l1: 32_767, other: 16_383 };
/** Past this share of the radius, rounding errors would blur the bounds. */
const MOST_ROUNDING = 0.02;
/** Bounds on higher powers, or with larger factors, would leave the range of f32. */
const [HIGHEST_ORDER, LARGEST_FACTOR] = [12, 1e15];
/** Below these widths, computing a bound again is faster than touching new memory for it. */
const STORED_FROM_WIDTH = 40;
const STORED_WITHOUT_VECTORS = 8;
/** Narrower points are not much more than their shadow, and fewer do not repay it. */
const [SHADOW_FROM_WIDTH, SHADOW_FROM_SIZE] = [10, 2000];
/** The weights are held in f32, in which a smaller one would lose digits. */
const SMALLEST_WEIGHT = 1e-30;

/** Adds a screen to streamed costs. Returns null where it does not apply, or would rule out too little. */
export function screenedCosts(workspace: Workspace, costs: Costs, weights: Float64Array): Costs | null {
  const { size, order, factors } = costs;
  const width = costs.segments * costs.width;
  // Otherwise a sum over periods is no power of a norm that the screen knows.
  if (order > HIGHEST_ORDER || (costs.segments > 1 && (costs.norm !== L2 || order !== 1))) return null;
  if (factors?.some((factor) => factor > LARGEST_FACTOR)) return null;
  for (let point = 0; point < size; point++) if (weights[point] > 0 && weights[point] < SMALLEST_WEIGHT) return null;
  const origin = costs.values.subarray(size * costs.stride, size * costs.stride + width);
  const unit = workspace.scoped(() => latticeUnit(workspace, costs, weights, origin));
  if (!((unit * 4096) ** order > 1e-250 && (unit * 4096) ** order < 1e250)) return null;

  const blocks = Math.ceil(size / BLOCK);
  const storedLength = blocks * BLOCK * (columnsOf(blocks) | BLOCK);
  const store =
    costs.groups.length === 2 &&
    width >= (workspace.hasVectors ? STORED_FROM_WIDTH : STORED_WITHOUT_VECTORS) &&
    2 * storedLength <= workspace.memoryBudget;
  const shaded = !store && isEuclidean(costs) && width >= SHADOW_FROM_WIDTH && costs.groupSize >= SHADOW_FROM_SIZE;
  const shadows = shaded && shadowOf(workspace, costs, origin, unit);
  const shadow = shadows && changedCosts(workspace, costs, shadows);
  const layout = { unit, pointAt: spatialOrder(workspace, shadow || costs), positionOf: workspace.i32(size) };
  for (let position = 0; position < size; position++) layout.positionOf[layout.pointAt[position]] = position;
  const screen = roundedScreen(workspace, costs, weights, layout, origin);
  if (store) screen.stored = workspace.array<Uint16Array>(Uint16Array, storedLength);
  if (shadow) {
    const own = roundedScreen(workspace, shadow, weights, layout, workspace.f64(shadow.width));
    // The last coordinate is the root of a difference, and may be off by a fraction of a unit.
    screen.shadow = changedCosts(workspace, shadow, { screen: workspace.bindScreen({ ...own, slack: own.slack + 1 }) });
  }
  const screened = changedCosts(workspace, costs, { screen: workspace.bindScreen(screen) });
  if (store) workspace.run('fillScreen', { count: blocks, work: (BLOCK * size * width) / 16 }, screened);
  return screened;
}

export function isEuclidean({ norm, segments }: Costs): boolean {
  return norm === L2 && segments === 1;
}

/** The points, and then the blocks' centres, each in whole blocks. */
function columnsOf(blocks: number): number {
  return BLOCK * (blocks + Math.ceil(blocks / BLOCK));
}

/** A screen with its coordinates and slack, yet to be bound. */
function roundedScreen(
  workspace: Workspace,
  costs: Costs,
  weights: Float64Array,
  layout: Pick<Screen, 'unit' | 'pointAt' | 'positionOf'>,
  origin: Float64Array,
): Screen {
  const { size, factors } = costs;
  const width = costs.segments * costs.width;
  const blocks = Math.ceil(size / BLOCK);
  const columns = columnsOf(blocks);
  const floats = (): Float32Array => workspace.array<Float32Array>(Float32Array, columns);
  const screen: Screen = {
    ...layout,
    slack: 0,
    pairs: width / 2,
    blocks,
    rows: workspace.i32((columns * width) / 2),
    columns: workspace.i32((columns * width) / 2),
    norms: workspace.i32(columns),
    radii: workspace.array<Uint16Array>(Uint16Array, columns),
    weights: floats(),
    limits: workspace.array<Uint16Array>(Uint16Array, columns),
    reach: workspace.array<Uint16Array>(Uint16Array, blocks + BLOCK),
    stored: null,
    storedStride: columns | BLOCK,
    factors: floats(),
    ratios: floats(),
    stakes: floats(),
    halves: workspace.i32(columns),
    ceilings: floats(),
    shadow: null,
  };
  for (let position = 0; position < size; position++) {
    screen.weights[position] = weights[screen.pointAt[position]];
    if (factors) screen.factors[position] = factors[screen.pointAt[position]];
  }
  const error = workspace.screenKernels.roundToLattice(
    costs,
    workspace.bindScreen(screen),
    origin,
    workspace.f64(2 * width),
  );
  // Two points' rounding errors, half a unit for rounding the root, and a little for computing it in f32.
  return { ...screen, slack: Math.ceil(2 * error + 0.52 + 0.004 * (costs.segments - 1)) };
}

/** Puts the mean into `origin`, the first spare row. Returns the lattice spacing, or 0 if outliers make it too coarse. */
function latticeUnit(workspace: Workspace, costs: Costs, weights: Float64Array, origin: Float64Array): number {
  const { size, width, segments, norm } = costs;
  const all = ascending(workspace.i32(size));
  const radii = workspace.f64(size);
  weightedMean(costs.values, costs.stride, 0, weights, all, origin);
  workspace.kernels.costsTo(changedCosts(workspace, costs, { order: 1, factors: null }), size, all, size, radii);
  let largest = 0;
  for (let point = 0; point < size; point++) largest = Math.max(largest, radii[point]);
  // Rounding moves a point by at most half of this, and a block's centre by as much again.
  const diagonal = segments * (norm === L2 ? Math.sqrt(width) : norm === L1 ? width : 1);
  const radius = LATTICE_RADIUS[norm === L1 ? 'l1' : isEuclidean(costs) ? 'euclidean' : 'other'];
  if (diagonal > MOST_ROUNDING * radius) return 0;
  const unit = largest / (radius - diagonal - 2);
  let sharp = 0;
  for (let point = 0; point < size; point++) {
    if (radii[point] > (isEuclidean(costs) ? 40 : 15) * diagonal * unit) sharp++;
  }
  return sharp > size / 2 && unit > 1e-140 ? unit : 0;
}
