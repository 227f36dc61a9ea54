// Fits the screen's grid to the points. A few outliers would make it too coarse for all others, so they stay off it and
// get exact costs.
import { ascending, selectLeast, sortedOrder } from '../core/sorting.js';
import { BLOCK, L1, L2, MAX, RUN } from '../kernels/types.js';
import type { Workspace } from '../kernels/workspace.js';
import { changedCosts, isEuclidean, type Costs } from './costs.js';

/**
 * Within this many grid units of the origin, every squared Euclidean distance fits a signed 32-bit integer, every l1
 * distance 16 bits, and every difference of coordinates 15.
 */
const GRID_RADIUS = { euclidean: 23_170, l1: 32_767, other: 16_383 };
/** Past this share of the radius, rounding errors would blur the bounds. */
const MOST_ROUNDING = 0.02;
/** A typical point must lie this many times its largest rounding error from the origin. */
const SHARPNESS = { euclidean: 40, other: 15 };
/** With a larger share of outliers, their exact costs take most of what the screen saves. */
const MOST_OUTLIERS = 1 / 6;
/**
 * Long tails make the grid coarse well before that, and then most candidates need exact costs in every pass. From this
 * width on, storing all costs once is faster. A tail starts at so many typical radii, and at this share of the grid's.
 */
const LONG_TAILS = { width: 100, share: 1 / 32, typicalRadii: 6, ofFarthest: 1 / 3 };

/** Exact costs to this share of the points take little time. They pay if the grid gets so many times finer without them. */
const FAR_TAIL = { share: 1 / 2000, finer: 2 };

/**
 * With long tails, points that lie in one direction differ much in size, and bounds on them together are blunt. So many
 * points are first divided into shells around the origin, each of which reaches so many times further out than it begins.
 */
const SHELLS = { fromSize: 8000, growth: 1.25 };

/** The origin is the median of so many points, coordinate by coordinate. */
const PROBES = 31;

export interface Quantisation {
  origin: Float64Array;
  unit: number;
  /** All points, with the outliers last. Those before them fill whole blocks. */
  pointAt: Int32Array;
  inliers: number;
  /** Where the parts of `pointAt` begin that a spatial order must not mix, and then `inliers`. */
  parts: ArrayLike<number>;
}

/** Writes the grid's origin into the first spare row, where kernels can measure distances to it. */
function placeOrigin({ size, values, stride, segments, width }: Costs): Float64Array {
  const column = new Float64Array(PROBES);
  const origin = values.subarray(size * stride, size * stride + segments * width);
  for (let k = 0; k < origin.length; k++) {
    for (let n = 0; n < PROBES; n++) column[n] = values[Math.floor((n * size) / PROBES) * stride + k];
    origin[k] = column.sort()[PROBES >> 1];
  }
  return origin;
}

/** The radius of the grid, less the last few points if that makes it much finer. It reorders the points. */
function withoutFarTail(radii: Float64Array, pointAt: Int32Array, farthest: number): number {
  const rank = Math.floor((1 - FAR_TAIL.share) * radii.length);
  if (radii.length - rank < BLOCK / 2) return farthest;
  selectLeast(radii, pointAt, radii.length, rank);
  const largest = radii.subarray(rank).reduce((most, radius) => Math.max(most, radius));
  return radii[rank] > 0 && FAR_TAIL.finer * radii[rank] < Math.min(largest, farthest) ? radii[rank] : farthest;
}

/** Sorts the first points by their radii, and returns the edges of shells that each hold whole runs. */
function intoShells(radii: Float64Array, pointAt: Int32Array): number[] {
  const order = sortedOrder(radii);
  pointAt.set(order.map((place) => pointAt[place]));
  const edges = [radii.length];
  for (let edge = RUN * Math.floor((radii.length - 1) / RUN); edge > 0; edge -= RUN) {
    if (SHELLS.growth * radii[order[edge]] < radii[order[edges[0] - 1]]) edges.unshift(edge);
  }
  return [0, ...edges];
}

/** Null where no grid is fine enough. */
export function fitQuantisation(workspace: Workspace, costs: Costs): Quantisation | null {
  const { size, width, segments, norm, groups } = costs;
  // Rounding moves a point by at most half of this, and a block's centre by as much again.
  const cellDiagonals = { [L2]: Math.sqrt(width), [L1]: width, [MAX]: 1 };
  const diagonal = segments * cellDiagonals[norm];
  const kind = isEuclidean(costs) ? 'euclidean' : 'other';
  const radius = GRID_RADIUS[norm === L1 ? 'l1' : kind];
  if (diagonal > MOST_ROUNDING * radius) return null;
  const room = radius - diagonal - 2;
  const storable = segments * width >= LONG_TAILS.width && 8 * size * costs.groupSize <= workspace.memoryBudget;
  const origin = placeOrigin(costs);
  const pointAt = ascending(workspace.i32(size));
  return workspace.scoped(() => {
    const radii = workspace.f64(size);
    workspace.kernels.costsTo(changedCosts(workspace, costs, { order: 1, factors: null }), size, pointAt, size, radii);
    // Sparse data has most points at the origin itself.
    let central = 0;
    for (let point = 0; point < size; point++) if (radii[point] === 0) central++;
    const typical = (size + central - 1) >> 1;
    selectLeast(radii, pointAt, size, typical);
    let farthest = (radii[typical] * room) / (SHARPNESS[kind] * diagonal);
    const tailStart = Math.min(
      Math.max(LONG_TAILS.typicalRadii * radii[typical], LONG_TAILS.ofFarthest * farthest),
      farthest,
    );
    if (storable && radii.filter((own) => own > tailStart).length > LONG_TAILS.share * size) return null;
    if (groups.length === 2) farthest = withoutFarTail(radii, pointAt, farthest);
    let inliers = 0;
    for (let n = 0; n < size; n++) if (radii[n] <= farthest) inliers++;
    if (inliers === size) ascending(pointAt);
    else if (groups.length > 2 || inliers < (1 - MOST_OUTLIERS) * size) return null;
    else {
      inliers -= inliers % BLOCK;
      selectLeast(radii, pointAt, size, inliers);
    }
    let largest = 0;
    for (let n = 0; n < inliers; n++) largest = Math.max(largest, radii[n]);
    let parts: ArrayLike<number> = inliers < size ? [0, inliers] : groups;
    if (inliers < size && inliers >= SHELLS.fromSize) parts = intoShells(radii.subarray(0, inliers), pointAt);
    return largest / room > 1e-140 ? { origin, unit: largest / room, pointAt, inliers, parts } : null;
  });
}
