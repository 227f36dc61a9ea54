// Squared Euclidean distances from one point to a list, on a grid of 16-bit integers. They take half the steps of those
// in f32. Each coordinate is rounded by half a unit, so a distance is off by at most the root of the width.
import { at32, at64, getF64, getI32 } from './arrays';
import { Source } from './source';

/** So many listed points are measured at once, each in a lane of its own. */
export const GROUP = 16;
/** In units of the grid: how far from the origin the list reaches, and how far a point may lie. */
const LIST_RADIUS: f64 = 5000;
const POINT_RADIUS: f64 = 10_000;
/** The first two coordinates of a lane past the list's end. It is farther than any listed point, and overflows nothing. */
const FAR_AWAY: i16 = 22_000;
/** Adding 1.5 · 2^52 rounds to an integer, and leaves that in the lowest bits. */
const ROUNDER: f64 = 6755399441055744;


@unmanaged export class Grid {
  /** Coordinates are counted from the `origin`, and multiplied by this. */
  scale: f64;
  origin: usize;
  /** For each group of listed points, their coordinates 0 and 1, then 2 and 3, and so on. */
  table: usize;
  own: usize;
}

const HEADER_BYTES = 32;


@inline export function padded(count: i32): i32 {
  return (count + GROUP - 1) & -GROUP;
}

export function gridBytes(width: i32, count: i32): f64 {
  return HEADER_BYTES + 2 * <f64>width * <f64>(padded(count) + 1);
}

/** Writes the pairs of coordinates `step` bytes apart, and returns the squared length before rounding. */
@inline function place(grid: Grid, row: usize, width: i32, out: usize, step: i32): f64 {
  const scale = f64x2.splat(grid.scale);
  const origin = grid.origin;
  let square = f64x2.splat(0);
  for (let k = 0; k < width; k += 2, out += step) {
    const value = f64x2.mul(f64x2.sub(v128.load(at64(row, k)), v128.load(at64(origin, k))), scale);
    const rounded = f64x2.add(value, f64x2.splat(ROUNDER));
    v128.store32_lane(out, v128.shuffle<i16>(rounded, rounded, 0, 4, 0, 4, 0, 4, 0, 4), 0);
    square = f64x2.add(square, f64x2.mul(value, value));
  }
  return f64x2.extract_lane(square, 0) + f64x2.extract_lane(square, 1);
}

/** Lays the list out around the row `origin`, from which it must differ. */
export function prepareGrid(source: Source, list: usize, count: i32, origin: usize, scratch: usize): Grid {
  const width = source.width;
  let largest: f64 = 0;
  for (let n = 0; n < count; n++) {
    const row = source.point(getI32(list, n));
    let square: f64 = 0;
    for (let k = 0; k < width; k++) {
      const offset = getF64(row, k) - getF64(origin, k);
      square += offset * offset;
    }
    largest = max(largest, square);
  }
  const grid = changetype<Grid>(scratch);
  grid.scale = LIST_RADIUS / sqrt(largest);
  grid.origin = origin;
  grid.table = scratch + HEADER_BYTES;
  grid.own = at32(grid.table, (padded(count) * width) / 2);
  memory.fill(grid.table, 0, grid.own - grid.table);
  for (let n = 0; n < padded(count); n++) {
    const lane = at32(grid.table, ((n & -GROUP) * width) / 2 + (n % GROUP));
    if (n < count) place(grid, source.point(getI32(list, n)), width, lane, 4 * GROUP);
    else v128.store32_lane(lane, i16x8.splat(FAR_AWAY), 0);
  }
  return grid;
}


@inline function addSquares(sum: v128, a: v128, b: v128): v128 {
  const difference = i16x8.sub(a, b);
  return i32x4.add(sum, i32x4.dot_i16x8_s(difference, difference));
}

/** Writes the squared distances as f32. Returns false, and writes none, if the point lies outside the grid. */
export function fillCoarse(source: Source, grid: Grid, point: i32, count: i32, out: usize): bool {
  const own = grid.own;
  if (!(place(grid, source.point(point), source.width, own, 4) <= POINT_RADIUS * POINT_RADIUS)) return false;
  const ownEnd = at32(own, source.width / 2);
  let entry = grid.table;
  for (let end = at32(out, count); out < end; out += 4 * GROUP) {
    let s0 = i32x4.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    let pair = own;
    do {
      const x = v128.load32_splat(pair);
      s0 = addSquares(s0, v128.load(entry), x);
      s1 = addSquares(s1, v128.load(entry, 16), x);
      s2 = addSquares(s2, v128.load(entry, 32), x);
      s3 = addSquares(s3, v128.load(entry, 48), x);
      pair += 4;
      entry += 4 * GROUP;
    } while (pair < ownEnd);
    v128.store(out, f32x4.convert_i32x4_s(s0));
    v128.store(out, f32x4.convert_i32x4_s(s1), 16);
    v128.store(out, f32x4.convert_i32x4_s(s2), 32);
    v128.store(out, f32x4.convert_i32x4_s(s3), 48);
  }
  return true;
}
