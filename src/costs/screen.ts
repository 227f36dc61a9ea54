// Sets up the 16-bit screen that assembly/screen.ts describes.
import { BLOCK, FAR, L2, type Screen } from '../kernels/types.js';
import type { Workspace } from '../kernels/workspace.js';
import { changedCosts, isEuclidean, type Costs } from './costs.js';
import { fitQuantisation, type Quantisation } from './quantisation.js';
import { projectionOf } from './projection.js';
import { orderSpatially } from './spatial-order.js';

/** Bounds on higher powers, or with larger factors, would leave the range of f32. */
const HIGHEST_ORDER = 12;
const LARGEST_FACTOR = 1e15;
/** Below these widths, computing a bound again is faster than touching new memory for it. */
const STORED_FROM_WIDTH = { plain: 100, projected: 100, withoutVectors: 8 };
/** Projecting narrower points saves too little, and so does projecting fewer. */
const PROJECTED_FROM_WIDTH = 10;
const PROJECTED_FROM_SIZE = 2000;
/** The weights are held in f32, in which a smaller one would lose digits. */
const SMALLEST_WEIGHT = 1e-30;

/**
 * Adds a screen to streamed costs. Returns null where it does not apply, or would rule out too little.
 * `swaps` pass over the same blocks again and again, so for them storing pays sooner.
 */
export function screenedCosts(workspace: Workspace, costs: Costs, weights: Float64Array, swaps = false): Costs | null {
  const { size, order, factors } = costs;
  const width = costs.segments * costs.width;
  // Otherwise a sum over periods is no power of a norm that the screen knows.
  if (order > HIGHEST_ORDER || (costs.segments > 1 && (costs.norm !== L2 || order !== 1))) return null;
  if (factors?.some((factor) => factor > LARGEST_FACTOR)) return null;
  for (let point = 0; point < size; point++) if (weights[point] > 0 && weights[point] < SMALLEST_WEIGHT) return null;
  const quantisation = fitQuantisation(workspace, costs);
  if (!quantisation) return null;
  const { origin, unit, pointAt } = quantisation;
  if (!((unit * 4096) ** order > 1e-250 && (unit * 4096) ** order < 1e250)) return null;

  const blocks = Math.ceil(size / BLOCK);
  const storedLength = blocks * BLOCK * (columnsOf(blocks) | BLOCK);
  const storable = costs.groups.length === 2 && 2 * storedLength <= workspace.memoryBudget;
  const stores = (kind: 'plain' | 'projected'): boolean =>
    storable && width >= STORED_FROM_WIDTH[workspace.hasVectors ? kind : 'withoutVectors'];
  const large = width >= PROJECTED_FROM_WIDTH && costs.groupSize >= PROJECTED_FROM_SIZE;
  const projections =
    large &&
    !stores(swaps ? 'plain' : 'projected') &&
    isEuclidean(costs) &&
    projectionOf(workspace, costs, origin, unit);
  const store = !projections && stores('plain');
  const projection = projections && changedCosts(workspace, costs, projections);
  orderSpatially(workspace, projection || costs, pointAt, quantisation.parts);
  const positionOf = workspace.i32(size);
  for (let position = 0; position < size; position++) positionOf[pointAt[position]] = position;
  const screen = roundedScreen(workspace, costs, weights, quantisation, positionOf);
  if (store) screen.stored = workspace.array<Uint16Array>(Uint16Array, storedLength);
  if (projection) {
    const own = roundedScreen(
      workspace,
      projection,
      weights,
      { ...quantisation, origin: workspace.f64(projection.width) },
      positionOf,
    );
    // The last coordinate is the root of a difference, and may be off by a fraction of a unit.
    screen.projection = changedCosts(workspace, projection, {
      screen: workspace.bindScreen({ ...own, slack: own.slack + 1 }),
    });
  }
  const screened = changedCosts(workspace, costs, { screen: workspace.bindScreen(screen) });
  if (store) workspace.run('fillScreen', { count: blocks, work: (BLOCK * size * width) / 16, together: 4 }, screened);
  return screened;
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
  { origin, unit, pointAt, inliers }: Quantisation,
  positionOf: Int32Array,
): Screen {
  const { size, factors } = costs;
  const width = costs.segments * costs.width;
  const blocks = Math.ceil(size / BLOCK);
  const columns = columnsOf(blocks);
  const floats = (): Float32Array => workspace.array<Float32Array>(Float32Array, columns);
  const screen: Screen = {
    unit,
    pointAt,
    positionOf,
    inlierBlocks: Math.ceil(inliers / BLOCK),
    slack: 0,
    pairs: width / 2,
    blocks,
    rows: workspace.i32((columns * width) / 2),
    columns: workspace.i32((columns * width) / 2),
    norms: workspace.i32(columns),
    radii: workspace.array<Uint16Array>(Uint16Array, columns),
    weights: floats(),
    evenWeights: inliers === size && weights.subarray(0, size).every((weight) => weight === weights[0]),
    limits: workspace.array<Uint16Array>(Uint16Array, columns),
    reach: workspace.array<Uint16Array>(Uint16Array, blocks + BLOCK),
    stored: null,
    storedStride: columns | BLOCK,
    factors: floats(),
    inverseLimits: floats(),
    weightedLimits: floats(),
    halves: workspace.i32(columns),
    ceilings: floats(),
    projection: null,
  };
  screen.radii.fill(FAR, inliers, size);
  for (let position = 0; position < inliers; position++) {
    screen.weights[position] = weights[screen.pointAt[position]];
    if (factors) screen.factors[position] = factors[screen.pointAt[position]];
  }
  const errors = workspace.f64(screen.inlierBlocks);
  const items = { count: errors.length, work: 4 * BLOCK * width };
  workspace.run(
    'quantise',
    items,
    costs,
    workspace.bindScreen(screen),
    origin,
    workspace.f64(2 * width * errors.length),
    errors,
  );
  const error = errors.reduce((a, b) => Math.max(a, b));
  // Two points' rounding errors, half a unit for rounding the root, and a little for computing it in f32.
  return { ...screen, slack: Math.ceil(2 * error + 0.52 + 0.004 * (costs.segments - 1)) };
}

/** The points that are off the screen's grid. Their bounds are 0, and the screen's sums leave them out. */
export function outliersOf({ screen, size }: Costs): Int32Array {
  return screen!.pointAt.subarray(Math.min(screen!.inlierBlocks * BLOCK, size));
}

/** Adds the outliers' exact part to the candidates' bounds: on their gains if `nearest` is given, or on their totals. */
export function addOutliers(
  workspace: Workspace,
  costs: Costs,
  candidates: Int32Array,
  weights: Float64Array,
  nearest: Float64Array | null,
  bounds: Float64Array,
): void {
  const outliers = outliersOf(costs);
  if (outliers.length === 0) return;
  const items = { count: candidates.length, work: outliers.length * costs.pairWork };
  workspace.run('addListed', items, costs, candidates, outliers, outliers.length, weights, nearest, bounds);
}
