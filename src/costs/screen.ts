// Sets up the 16-bit screen that assembly/screen.ts describes.
import { weightedMean } from '../core/mean.js';
import { ascending } from '../core/sorting.js';
import { BLOCK, L2, type Screen } from '../kernels/types.js';
import type { Workspace } from '../kernels/workspace.js';
import { changedCosts, type Costs } from './costs.js';
import { spatialOrder } from './spatial-order.js';

/** Within this many lattice units of the origin, every squared distance fits a signed 32-bit integer. */
const LATTICE_RADIUS = 23_170;
/** Rounding errors grow with the root of the width; past this they would blur the bounds. */
const WIDEST = 100_000;
/** Below these widths, computing a bound again is faster than touching new memory for it. */
const STORED_FROM_WIDTH = 40;
const STORED_WITHOUT_VECTORS = 8;
/** The weights are held in f32, in which a smaller one would lose digits. */
const SMALLEST_WEIGHT = 1e-30;

/** Adds a screen to streamed costs. Returns null where it does not apply, or would rule out too little. */
export function screenedCosts(workspace: Workspace, costs: Costs, weights: Float64Array): Costs | null {
  const { size, width, order } = costs;
  const euclidean = costs.norm === L2 && costs.segments === 1 && (order === 1 || order === 2) && !costs.factors;
  if (!euclidean || width > WIDEST) return null;
  for (let point = 0; point < size; point++) if (weights[point] > 0 && weights[point] < SMALLEST_WEIGHT) return null;
  const origin = costs.values.subarray(size * costs.stride, size * costs.stride + width);
  const unit = workspace.scoped(() => latticeUnit(workspace, costs, weights, origin));
  if (unit === 0) return null;

  const blocks = Math.ceil(size / BLOCK);
  const columns = BLOCK * (blocks + Math.ceil(blocks / BLOCK));
  const storedStride = columns | BLOCK;
  const store =
    costs.groups.length === 2 &&
    width >= (workspace.hasVectors ? STORED_FROM_WIDTH : STORED_WITHOUT_VECTORS) &&
    2 * blocks * BLOCK * storedStride <= workspace.memoryBudget;
  const screen: Screen = {
    unit,
    slack: 0,
    pairs: width / 2,
    blocks,
    pointAt: spatialOrder(workspace, costs),
    positionOf: workspace.i32(size),
    rows: workspace.i32((columns * width) / 2),
    columns: workspace.i32((columns * width) / 2),
    norms: workspace.i32(columns),
    radii: workspace.array<Uint16Array>(Uint16Array, columns),
    weights: workspace.array<Float32Array>(Float32Array, columns),
    limits: workspace.array<Uint16Array>(Uint16Array, columns),
    reach: workspace.array<Uint16Array>(Uint16Array, blocks + BLOCK),
    stored: store ? workspace.array<Uint16Array>(Uint16Array, blocks * BLOCK * storedStride) : null,
    storedStride,
  };
  for (let position = 0; position < size; position++) {
    screen.positionOf[screen.pointAt[position]] = position;
    screen.weights[position] = weights[screen.pointAt[position]];
  }
  const error = workspace.screenKernels.roundToLattice(
    costs,
    workspace.bindScreen(screen),
    origin,
    workspace.f64(width),
  );
  // Two points' rounding errors, half a unit for rounding the root, and a little for computing it in f32.
  const slack = Math.ceil(2 * error + 0.52);
  const screened = changedCosts(workspace, costs, { screen: workspace.bindScreen({ ...screen, slack }) });
  if (store) workspace.run('fillScreen', { count: blocks, work: (BLOCK * size * width) / 16 }, screened);
  return screened;
}

/** Puts the mean into `origin`, the first spare row. Returns the lattice spacing, or 0 if outliers make it too coarse. */
function latticeUnit(workspace: Workspace, costs: Costs, weights: Float64Array, origin: Float64Array): number {
  const { size, width } = costs;
  const all = ascending(workspace.i32(size));
  const radii = workspace.f64(size);
  weightedMean(costs.values, costs.stride, 0, weights, all, origin);
  workspace.kernels.costsTo(changedCosts(workspace, costs, { order: 1 }), size, all, size, radii);
  let largest = 0;
  for (let point = 0; point < size; point++) largest = Math.max(largest, radii[point]);
  // Rounding moves a point by at most √width / 2, and a block's centre by as much again.
  const unit = largest / (LATTICE_RADIUS - Math.sqrt(width) - 2);
  let sharp = 0;
  for (let point = 0; point < size; point++) if (radii[point] > 40 * Math.sqrt(width) * unit) sharp++;
  return sharp > size / 2 && unit > 1e-140 ? unit : 0;
}
