// Narrows a list of points to those that may be among a point's two nearest, by distances in f32. The list is laid out
// once with a point in each lane, so that 16 distances take no more steps than 4 exact ones. Exact costs then decide.
//
// Rounding to f32 moves a point by a share of its distance from the origin, and a sum is off by a share of itself. So a
// rough distance r differs from the true one by at most a · |x| + b · r, where x is the point whose neighbours we seek.
//
// Euclidean distances are first tried on a grid of integers, which is faster, as long as that leaves few points open.
import { at32, at64, getF64, getI32, setI32 } from './arrays';
import { fillCoarse, Grid, gridBytes, GROUP, padded, prepareGrid } from './coarse-distances';
import { L1, L2, Source } from './source';

/** The shares a and b above, with room to spare. The second is for each coordinate. */
const OF_LENGTH: f64 = 4e-7;
const OF_DISTANCE: f64 = 2e-7;
/** Covers squares that vanish in f32. */
const LEAST_MARGIN: f64 = 1e-12;
/** Coordinates are cut off at a hundred times this, so beyond it a rough distance says nothing. */
const FARTHEST: f64 = 1e15;
/** With fewer coordinates, the grid saves less than it takes to place a point on it. */
const GRID_FROM_WIDTH = 8;
/** The grid earns 1 where it serves, up to this, and loses 2 where it does not. At 0 it is given up. */
const MOST_CREDIT = 32;

// Markers for type parameters, from which the compiler makes one copy of a loop for each norm.
type Euclidean = u8;
type Manhattan = u16;
type Chebyshev = u32;


@unmanaged export class Shortlist {
  /** Coordinates are counted from the `origin`, and multiplied by this. */
  scale: f64;
  origin: usize;
  list: usize;
  count: i32;
  /** For each group of 16 listed points, their coordinate 0, then their coordinate 1, and so on. */
  table: usize;
  /** The point's own coordinates, and its rough distances. */
  own: usize;
  rough: usize;
  /** What `narrow` leaves of the list, and room for the exact costs to those. */
  open: usize;
  costs: usize;
  grid: Grid;
  credit: i32;
}

const HEADER_BYTES = 64;

function suitsGrid(source: Source): bool {
  return source.norm == L2 && source.width >= GRID_FROM_WIDTH;
}

/** Whether the costs rise with one norm, and the scratch of a job on these points has room. */
export function suitsShortlist(source: Source, count: i32): bool {
  const bytes =
    HEADER_BYTES +
    4 * <f64>(source.width + 4) * <f64>(padded(count) + 1) +
    (suitsGrid(source) ? gridBytes(source.width, count) : 0);
  const plain = !source.matrix && !source.factors && source.segments == 1 && source.order <= 4;
  return plain && source.width <= 4096 && bytes <= 48 * <f64>source.size;
}

/** Lays the list out around the point `centre`. Returns null if the list gives no scale. */
export function prepareShortlist(
  source: Source,
  list: usize,
  count: i32,
  centre: i32,
  scratch: usize,
): Shortlist | null {
  const width = source.width;
  const origin = source.point(centre);
  let unit: f64 = 0;
  for (let k = 0; k < width; k++) {
    const toFirst = abs(getF64(source.point(getI32(list, 0)), k) - getF64(origin, k));
    unit = max(unit, max(toFirst, abs(getF64(source.point(getI32(list, count - 1)), k) - getF64(origin, k))));
  }
  // Beyond these limits, the exact costs themselves could vanish, and so be tied where the distances are not.
  if (!(unit > 1e-40 && unit < 1e40)) return null;
  const shortlist = changetype<Shortlist>(scratch);
  shortlist.scale = 1 / unit;
  shortlist.origin = origin;
  shortlist.list = list;
  shortlist.count = count;
  shortlist.table = scratch + HEADER_BYTES;
  shortlist.rough = at32(shortlist.table, padded(count) * width);
  shortlist.costs = at32(shortlist.rough, padded(count));
  shortlist.open = at64(shortlist.costs, padded(count));
  shortlist.own = at32(shortlist.open, padded(count));
  for (let n = 0; n < padded(count); n++) {
    const point = source.point(getI32(list, min(n, count - 1)));
    const lane = at32(shortlist.table, (n & -GROUP) * width + (n % GROUP));
    for (let k = 0; k < width; k++) {
      const value = n < count ? (getF64(point, k) - getF64(origin, k)) / unit : Infinity;
      store<f32>(at32(lane, k * GROUP), <f32>max(min(value, 100 * FARTHEST), -100 * FARTHEST));
    }
  }
  shortlist.credit = suitsGrid(source) ? MOST_CREDIT : 0;
  if (shortlist.credit) shortlist.grid = prepareGrid(source, list, count, origin, at32(shortlist.own, width + 4));
  return shortlist;
}

/** Rounds the point's coordinates, and returns their absolute sum, which no norm of them passes. */
function placeOwn(source: Source, shortlist: Shortlist, point: i32): f64 {
  const row = source.point(point);
  const scale = f64x2.splat(shortlist.scale);
  let length = f64x2.splat(0);
  for (let k = 0; k < source.width; k += 2) {
    const value = f64x2.mul(f64x2.sub(v128.load(at64(row, k)), v128.load(at64(shortlist.origin, k))), scale);
    v128.store64_lane(at32(shortlist.own, k), f32x4.demote_f64x2_zero(value), 0);
    length = f64x2.add(length, f64x2.abs(value));
  }
  return f64x2.extract_lane(length, 0) + f64x2.extract_lane(length, 1);
}


@inline function accumulate<Norm>(sum: v128, a: v128, b: v128): v128 {
  const difference = f32x4.sub(a, b);
  if (sizeof<Norm>() == sizeof<Euclidean>()) return f32x4.add(sum, f32x4.mul(difference, difference));
  const size = f32x4.abs(difference);
  return sizeof<Norm>() == sizeof<Manhattan>() ? f32x4.add(sum, size) : f32x4.pmax(sum, size);
}

/** Euclidean distances stay squared. */
function fillRough<Norm>(shortlist: Shortlist, width: i32): void {
  const own = shortlist.own;
  const ownEnd = at32(own, width);
  let entry = shortlist.table;
  for (let out = shortlist.rough, end = at32(out, shortlist.count); out < end; out += 4 * GROUP) {
    let s0 = f32x4.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    let coordinate = own;
    do {
      const x = v128.load32_splat(coordinate);
      s0 = accumulate<Norm>(s0, v128.load(entry), x);
      s1 = accumulate<Norm>(s1, v128.load(entry, 16), x);
      s2 = accumulate<Norm>(s2, v128.load(entry, 32), x);
      s3 = accumulate<Norm>(s3, v128.load(entry, 48), x);
      coordinate += 4;
      entry += 4 * GROUP;
    } while (coordinate < ownEnd);
    v128.store(out, s0);
    v128.store(out, s1, 16);
    v128.store(out, s2, 32);
    v128.store(out, s3, 48);
  }
}

function least(shortlist: Shortlist): f32 {
  let first = f32x4.splat(Infinity);
  for (let at = shortlist.rough, end = at32(at, shortlist.count); at < end; at += 4 * GROUP) {
    const low = f32x4.pmin(v128.load(at), v128.load(at, 16));
    first = f32x4.pmin(first, f32x4.pmin(low, f32x4.pmin(v128.load(at, 32), v128.load(at, 48))));
  }
  first = f32x4.pmin(first, v128.shuffle<f32>(first, first, 1, 0, 3, 2));
  return f32x4.extract_lane(f32x4.pmin(first, v128.shuffle<f32>(first, first, 2, 3, 0, 1)), 0);
}

function secondLeast(shortlist: Shortlist): f32 {
  let first = f32x4.splat(Infinity);
  let second = first;
  for (let at = shortlist.rough, end = at32(at, shortlist.count); at < end; at += 16) {
    second = f32x4.pmin(second, f32x4.pmax(first, v128.load(at)));
    first = f32x4.pmin(first, v128.load(at));
  }
  // Two rounds join each lane with its neighbour, and then with the other half.
  let other = v128.shuffle<f32>(first, first, 1, 0, 3, 2);
  second = f32x4.pmin(f32x4.pmin(second, v128.shuffle<f32>(second, second, 1, 0, 3, 2)), f32x4.pmax(first, other));
  first = f32x4.pmin(first, other);
  other = v128.shuffle<f32>(first, first, 2, 3, 0, 1);
  second = f32x4.pmin(f32x4.pmin(second, v128.shuffle<f32>(second, second, 2, 3, 0, 1)), f32x4.pmax(first, other));
  return f32x4.extract_lane(second, 0);
}


@inline function roughAtDepth(shortlist: Shortlist, depth: i32): f64 {
  return <f64>(depth == 1 ? least(shortlist) : secondLeast(shortlist));
}

/** Lists as `open` all whose rough distance is at most `reach`. Returns how many. */
function openWithin(shortlist: Shortlist, reach: f64): i32 {
  const limit = f32x4.splat(<f32>reach);
  let open = 0;
  for (let first = 0; first < shortlist.count; first += GROUP) {
    const rough = at32(shortlist.rough, first);
    const low = i16x8.narrow_i32x4_s(f32x4.le(v128.load(rough), limit), f32x4.le(v128.load(rough, 16), limit));
    const high = i16x8.narrow_i32x4_s(f32x4.le(v128.load(rough, 32), limit), f32x4.le(v128.load(rough, 48), limit));
    for (let lanes = i8x16.bitmask(i8x16.narrow_i16x8_s(low, high)); lanes; lanes &= lanes - 1) {
      setI32(shortlist.open, open++, getI32(shortlist.list, first + ctz(lanes)));
    }
  }
  return open;
}

/** As `narrow`, but returns 0 if the grid does not reach the point, or is too coarse for it. */
function narrowOnGrid(source: Source, shortlist: Shortlist, point: i32, depth: i32): i32 {
  if (!fillCoarse(source, shortlist.grid, point, shortlist.count, shortlist.rough)) return 0;
  // Either of two distances may be off. One more unit covers the rounding of floats.
  const reach = sqrt(roughAtDepth(shortlist, depth)) + 2 * sqrt(<f64>source.width) + 1;
  const open = openWithin(shortlist, reach * reach);
  return open <= depth + shortlist.count / GROUP ? open : 0;
}

/** Lists as `open`, in the list's order, all that may be among the point's `depth` nearest. Returns how many. */
export function narrow(source: Source, shortlist: Shortlist, point: i32, depth: i32): i32 {
  if (shortlist.credit > 0) {
    const open = narrowOnGrid(source, shortlist, point, depth);
    shortlist.credit = open ? min(shortlist.credit + 1, MOST_CREDIT) : shortlist.credit - 2;
    if (open) return open;
  }
  const length = placeOwn(source, shortlist, point);
  if (source.norm == L2) fillRough<Euclidean>(shortlist, source.width);
  else if (source.norm == L1) fillRough<Manhattan>(shortlist, source.width);
  else fillRough<Chebyshev>(shortlist, source.width);
  const rough = roughAtDepth(shortlist, depth);
  const distance = source.norm == L2 ? sqrt(rough) : rough;
  const reach = (distance + OF_LENGTH * length + LEAST_MARGIN) * (1 + OF_DISTANCE * (source.width + 8));
  if (!(length < FARTHEST && reach < FARTHEST)) {
    memory.copy(shortlist.open, shortlist.list, (<usize>shortlist.count) << 2);
    return shortlist.count;
  }
  return openWithin(shortlist, source.norm == L2 ? reach * reach : reach);
}
