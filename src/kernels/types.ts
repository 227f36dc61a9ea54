// The contract between the algorithms and the two back ends.

export const L2 = 0;
export const L1 = 1;
export const MAX = 2;

/** Rows that `fillSymmetric` and `shortenCosts` take as one item. */
export const BAND = 32;
/** Columns in a panel of assembly/chain-list.ts. */
export const CHAIN_PANEL = 16;
/** Points in a block of the screen. */
export const BLOCK = 32;
/** The largest bound or limit of the screen, which also stands for any larger one. */
export const FAR = 0xffff;
/** So many candidates use a part of the screen while it is in the cache. */
export const TOGETHER = 128;
/** Points in a run of assembly/moments.ts. */
export const RUN = 256;
/** The fields of a run's record. From `coordinates` on, means and covariances with the limit alternate. */
export const MOMENTS = {
  weight: 0,
  spread: 1,
  radius: 2,
  spreadVariance: 3,
  limit: 4,
  limitVariance: 5,
  limitBySpread: 6,
  coordinates: 7,
};
/** The ends of a segment that assembly/segments.ts takes at once. */
export const ENDS = 8;
/** The side of a Floyd–Warshall tile. */
export const TILE = 64;

/**
 * Points and their cost: the sum, over `segments` runs of `width` coordinates, of the run's norm to the power
 * `order`, times the larger of the two points' `factors`. `width` and `stride` are even; zeros pad them.
 */
export interface Points {
  size: number;
  values: Float64Array;
  stride: number;
  segments: number;
  width: number;
  norm: typeof L2 | typeof L1 | typeof MAX;
  order: number;
  factors: Float64Array | null;
}

/** Where costs come from. A point is compared only with its group, the points [groupStart, groupEnd). */
export interface CostSource extends Points {
  groupStart: Int32Array;
  groupEnd: Int32Array;
  /** If stored, the cost from u to j is matrix[rowOffsets[u] + j]. */
  matrix: Float64Array | null;
  rowOffsets: Int32Array | null;
  screen: Screen | null;
}

/** Lower bounds on distances in 16 bits. assembly/screen.ts explains and proves them. */
export interface Screen {
  /** The grid spacing, in which bounds, radii and limits are counted. */
  unit: number;
  /** What is taken off a grid distance to make it a bound. */
  slack: number;
  /** Pairs of coordinates in a point. */
  pairs: number;
  blocks: number;
  /** The later blocks hold outliers, which are off the grid: their bounds are 0, and so are their weights here. */
  inlierBlocks: number;
  /** The spatial order, and its inverse. The arrays below are in this order. */
  pointAt: Int32Array;
  positionOf: Int32Array;
  rows: Int32Array;
  columns: Int32Array;
  norms: Int32Array;
  /** Each point's distance from its block's centre. */
  radii: Uint16Array;
  weights: Float32Array;
  /** Whether all points have the same weight here, so that sums need no products. */
  evenWeights: boolean;
  limits: Uint16Array;
  /** For each block, the bound on its centre from which on none of its points is within its limit. */
  reach: Uint16Array;
  stored: Uint16Array | null;
  storedStride: number;
  /** For orders other than 1 and 2, and for costs with factors. */
  factors: Float32Array;
  /** The inverse of each limit. */
  inverseLimits: Float32Array;
  /** Each limit times its point's weight. */
  weightedLimits: Float32Array;
  /** For assembly/screen-gains.ts: minus half of each norm, and each limit in the terms of its loop. */
  halves: Int32Array;
  ceilings: Float32Array;
  /**
   * The points projected on a few principal directions, with a screen in the same order. Its `reach` rules out more
   * blocks than this one's.
   */
  projection: CostSource | null;
}

/** A kernel over the items [start, end). Items are independent, so any thread may take any range. */
type Range<Arguments extends unknown[]> = (
  start: number,
  end: number,
  scratch: Float64Array,
  ...rest: Arguments
) => void;

type Padded = [matrix: Float64Array, size: number, stride: number];

/** The copy of assembly/chain-screen.ts, with the scale 2^exponent. It only saves time, and JavaScript does without. */
type RoughChains = [rough: Uint16Array | null, exponent: number];

export interface RangeKernels {
  /** Items are bands. Fills their stored costs from the diagonal on, and the mirror image. */
  fillSymmetric: Range<[source: CostSource]>;
  /** Items are points. Fills their rows of `out`, which begins at `firstRow`, with the costs to `columns` points from `firstColumn` on. */
  fillRectangle: Range<[source: CostSource, firstRow: number, firstColumn: number, columns: number, out: Float64Array]>;
  /** out[i] = Σ_j weights[j] · cost(candidates[i], j). */
  totals: Range<[source: CostSource, candidates: Int32Array, weights: Float64Array, out: Float64Array]>;
  /** out[i] = Σ_j weights[j] · max(0, nearest[j] − cost(candidates[i], j)). */
  gains: Range<
    [source: CostSource, candidates: Int32Array, weights: Float64Array, nearest: Float64Array, out: Float64Array]
  >;
  /** Adds to out[i] the terms of `gains` for `count` of `list`, rounded up; without `nearest`, of `totals`, rounded down. */
  addListed: Range<
    [
      source: CostSource,
      candidates: Int32Array,
      list: Int32Array,
      count: number,
      weights: Float64Array,
      nearest: Float64Array | null,
      out: Float64Array,
    ]
  >;
  /**
   * Item n is the pair of blocks n after and n before `centre`, in a circle of an odd number of `blocks`. Adds the
   * weighted costs between their points to the `means` of both.
   */
  addBlockPairs: Range<
    [source: CostSource, blockSize: number, blocks: number, centre: number, weights: Float64Array, means: Float64Array]
  >;
  /** Items are points. Adds to their `sums` the cost from `added`, less that from `removed` unless it is −1. */
  exchangeCosts: Range<[source: CostSource, added: number, removed: number, sums: Float64Array]>;
  /**
   * For u = rows[i], the `depth` nearest of `list`, sorted, from u · depth on. Of equals the later in the list
   * comes first. −1 and Infinity fill up. A list of all points must be in order.
   */
  neighbours: Range<
    [
      source: CostSource,
      rows: Int32Array,
      list: Int32Array,
      count: number,
      depth: number,
      points: Int32Array,
      costs: Float64Array,
    ]
  >;
  /**
   * Items are points, and their groups lie in the rows after the last point. Gives each one's nearest, counted from
   * the first of those rows and the lowest of tied ones, and the cost to it.
   */
  nearestNodes: Range<[source: CostSource, nodes: Int32Array, costs: Float64Array]>;
  /** out[i] ≤ the least change of the total that exchanging candidates[i] for a kept point brings. */
  bestSwaps: Range<
    [
      source: CostSource,
      candidates: Int32Array,
      weights: Float64Array,
      nearest: Float64Array,
      second: Float64Array,
      nearestSlot: Int32Array,
      losses: Float64Array,
      slots: number,
      out: Float64Array,
    ]
  >;
  /** Items are bands. Takes the `dropped` costs off the `running` matrix; `exact` holds its last exact values. */
  shortenCosts: Range<[running: CostSource, dropped: CostSource, exact: Float64Array]>;
  /**
   * Items are rows from `first` on, a multiple of 16. Relaxes their columns below it by the rows above it, which are
   * final. `spare` has 4 · stride entries for each row.
   */
  chainBelow: Range<[matrix: Float64Array, stride: number, first: number, spare: Float64Array, ...RoughChains]>;
  /**
   * Items are panels of columns. Copies the finished rows from `first` up to `last` to their mirror image and to the
   * rough copy, whose exponent has fallen by `halvings` since the last call.
   */
  mirrorChains: Range<
    [matrix: Float64Array, stride: number, first: number, last: number, ...RoughChains, halvings: number]
  >;
  /** Items are tiles. Relaxes those in the pivot tile's row and column. */
  relaxPivotCross: Range<[...Padded, pivot: number, symmetric: number]>;
  /** Items are rows of tiles. Relaxes all other tiles, of a symmetric matrix only from the diagonal on. */
  relaxRemainder: Range<[...Padded, pivot: number, symmetric: number]>;
  /** Items are rows of tiles. Fills them left of the diagonal with the mirror image. */
  mirrorTiles: Range<Padded>;
  /**
   * Items are rows of `costs`. Adds to each pair of nodes the transport cost between their children. Where rounding
   * leaves that in doubt, it only turns the pair's sign.
   */
  addChildTransport: Range<
    [
      costs: Float64Array,
      columns: number,
      childCosts: Float64Array,
      rowChildren: Int32Array,
      columnChildren: Int32Array,
      rowMasses: Float64Array,
      columnMasses: Float64Array,
    ]
  >;
}

export interface PlainKernels {
  /** out[n] = cost(point, list[n]). */
  costsTo(source: CostSource, point: number, list: Int32Array, count: number, out: Float64Array): void;
  /** Lists the points whose cost from `point` is below or tied with their limit, in any order. Returns how many. */
  closer(
    source: CostSource,
    point: number,
    limits: Float64Array,
    points: Int32Array,
    costs: Float64Array,
    scratch: Float64Array,
  ): number;
  /**
   * Reorders members[from … to) into two clusters, and returns where the second starts. Rows have an even `length`, and
   * `work` 2 + 4 · length entries. Its first gets what the split takes off the weighted squared error.
   */
  bisect(
    values: Float64Array,
    length: number,
    weights: Float64Array,
    members: Int32Array,
    from: number,
    to: number,
    work: Float64Array,
  ): number;
  /**
   * For the `ENDS` ends from `firstEnd` on, errors[lane · stride + n] = the squared error of the n periods before that end, for n
   * from 2 to `longest`. Each of the `width` columns takes `stride` numbers: `ENDS` spare ones, its periods, and `ENDS` more.
   */
  segmentErrors(
    columns: Float64Array,
    stride: number,
    width: number,
    firstEnd: number,
    longest: number,
    means: Float64Array,
    errors: Float64Array,
  ): void;
  /** From those errors, fills the cells of these ends in the table of aggregation/optimal-cuts.ts. */
  leastErrors(
    cells: Float64Array,
    periods: number,
    count: number,
    earliest: Int32Array,
    firstEnd: number,
    errors: Float64Array,
    stride: number,
  ): void;
  /** Moves the listed rows and columns, in ascending order, to the top left. */
  keepRowsAndColumns(matrix: Float64Array, stride: number, list: Int32Array, count: number): void;
  /** After `chainBelow`, finishes the rows from `first` up to `end`. */
  chainWithin(matrix: Float64Array, stride: number, first: number, end: number): void;
  closePivotTile(matrix: Float64Array, size: number, stride: number, pivot: number): void;
  /** One step of Dijkstra over an even `size`. `settled` is Infinity or 0. Returns the next point, or −1. */
  relaxFrom(row: Float64Array, reached: number, distances: Float64Array, settled: Float64Array, size: number): number;
  /**
   * Returns the optimal cost, or −1 if rounding leaves it in doubt. Masses are pairs, as assembly/masses.ts describes.
   * Node n ≥ 1 (rows, then columns) has an arc to parents[n]. From 3n on, `arcs` gets its flow, the node's potential,
   * and a bound on the potential's error. `scratch` must be that of a job on twice as many points.
   */
  solveTransport(
    costs: Float64Array,
    stride: number,
    rows: number,
    columns: number,
    supply: Float64Array,
    demand: Float64Array,
    parents: Int32Array,
    arcs: Float64Array,
    scratch: Float64Array,
  ): number;
}

/** The blocks from which each candidate has nothing left to gain, as assembly/screen-reach.ts describes. */
export type Closed = [closed: Int32Array | null, grain: number];
type Records = [records: Float32Array, length: number];

export interface ScreenRangeKernels {
  /**
   * Items are blocks. Fills their coordinates, centres and radii, and gives each one's largest rounding error, in grid
   * units. `spare` holds two points for each.
   */
  quantise: Range<
    [source: CostSource, screen: Screen, origin: Float64Array, spare: Float64Array, errors: Float64Array]
  >;
  /** Items are blocks. Fills their stored bounds. */
  fillScreen: Range<[source: CostSource]>;
  /** Upper bounds on `gains`, for the limits last set. */
  gainBounds: Range<[source: CostSource, candidates: Int32Array, ...Closed, out: Float64Array]>;
  /** Looser bounds on `gains`, and at order 1 on `totals`, from the records of assembly/moments.ts. */
  momentGains: Range<[source: CostSource, ...Records, candidates: Int32Array, ...Closed, out: Float64Array]>;
  momentTotals: Range<[source: CostSource, ...Records, candidates: Int32Array, out: Float64Array]>;
  /** Lower bounds on `totals`, at order 1 or 2. */
  totalBounds: Range<[source: CostSource, candidates: Int32Array, out: Float64Array]>;
}

export interface ScreenKernels {
  /** Must follow every change of the limits that `closer`, `gains` or `bestSwaps` get, with the changed points. */
  setScreenLimits(source: CostSource, limits: Float64Array, points: Int32Array, count: number): void;
}

export type AllRangeKernels = RangeKernels & ScreenRangeKernels;
export type RangeName = keyof AllRangeKernels;
export type RangeArguments<Name extends RangeName> =
  AllRangeKernels[Name] extends Range<infer Arguments> ? Arguments : never;
