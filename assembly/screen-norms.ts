// The screen's bounds for the norms other than the Euclidean one.
import { at16, at32, at64, laneSum } from './arrays';
import { L1, L2, Screen, Source } from './source';

/** Whether a block holds each coordinate of its 32 points in a run, where otherwise pairs of coordinates alternate. */
@inline export function byCoordinate(source: Source): bool {
  return source.norm != L2;
}

/** The length of a vector of doubles in the source's norm, or the sum of its segments' lengths. */
export function normOf(source: Source, vector: usize): f64 {
  const width = source.width;
  let total: f64 = 0;
  for (let first = 0; first < source.segments * width; first += width) {
    const end = at64(vector, first + width);
    let at = at64(vector, first);
    let size = f64x2.splat(0);
    if (source.norm == L2) {
      for (; at < end; at += 16) size = f64x2.add(size, f64x2.mul(v128.load(at), v128.load(at)));
      total += sqrt(laneSum(size));
    } else if (source.norm == L1) {
      for (; at < end; at += 16) size = f64x2.add(size, f64x2.abs(v128.load(at)));
      total += laneSum(size);
    } else {
      for (; at < end; at += 16) size = f64x2.pmax(size, f64x2.abs(v128.load(at)));
      total += max(f64x2.extract_lane(size, 0), f64x2.extract_lane(size, 1));
    }
  }
  return total;
}

/** Σ|a − b| = 2 Σ max(a, b) − Σ a − Σ b. The sums may wrap around, since the result fits 16 bits. */
export function manhattanBlock(screen: Screen, position: i32, block: i32, out: usize): void {
  let row = at32(screen.rows, position * screen.pairs);
  let columns = at32(screen.columns, block * 32 * screen.pairs);
  const rowEnd = at32(row, screen.pairs);
  let s0 = i16x8.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  do {
    const x = v128.load16_splat(row);
    const y = v128.load16_splat(row, 2);
    s0 = i16x8.add(i16x8.add(s0, i16x8.max_s(v128.load(columns), x)), i16x8.max_s(v128.load(columns, 64), y));
    s1 = i16x8.add(i16x8.add(s1, i16x8.max_s(v128.load(columns, 16), x)), i16x8.max_s(v128.load(columns, 80), y));
    s2 = i16x8.add(i16x8.add(s2, i16x8.max_s(v128.load(columns, 32), x)), i16x8.max_s(v128.load(columns, 96), y));
    s3 = i16x8.add(i16x8.add(s3, i16x8.max_s(v128.load(columns, 48), x)), i16x8.max_s(v128.load(columns, 112), y));
    row += 4;
    columns += 128;
  } while (row < rowEnd);
  const sums = at16(screen.norms, block * 32);
  const own = v128.load16_splat(at16(screen.norms, position));
  const slack = i16x8.splat(<i16>screen.slack);
  v128.store(out, fromMaxima(s0, v128.load(sums), own, slack));
  v128.store(out, fromMaxima(s1, v128.load(sums, 16), own, slack), 16);
  v128.store(out, fromMaxima(s2, v128.load(sums, 32), own, slack), 32);
  v128.store(out, fromMaxima(s3, v128.load(sums, 48), own, slack), 48);
}


@inline export function fromMaxima(maxima: v128, sums: v128, own: v128, slack: v128): v128 {
  return i16x8.sub_sat_u(i16x8.sub(i16x8.add(maxima, maxima), i16x8.add(sums, own)), slack);
}


@inline function widest(largest: v128, a: v128, b: v128): v128 {
  return i16x8.max_u(largest, i16x8.abs(i16x8.sub(a, b)));
}

export function chebyshevBlock(screen: Screen, position: i32, block: i32, out: usize): void {
  let row = at32(screen.rows, position * screen.pairs);
  let columns = at32(screen.columns, block * 32 * screen.pairs);
  const rowEnd = at32(row, screen.pairs);
  let s0 = i16x8.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  do {
    const x = v128.load16_splat(row);
    s0 = widest(s0, v128.load(columns), x);
    s1 = widest(s1, v128.load(columns, 16), x);
    s2 = widest(s2, v128.load(columns, 32), x);
    s3 = widest(s3, v128.load(columns, 48), x);
    row += 2;
    columns += 64;
  } while (row < rowEnd);
  const slack = i16x8.splat(<i16>screen.slack);
  v128.store(out, i16x8.sub_sat_u(s0, slack));
  v128.store(out, i16x8.sub_sat_u(s1, slack), 16);
  v128.store(out, i16x8.sub_sat_u(s2, slack), 32);
  v128.store(out, i16x8.sub_sat_u(s3, slack), 48);
}


@inline function addSquares(sum: v128, a: v128, b: v128): v128 {
  const difference = i16x8.sub(a, b);
  return i32x4.add(sum, i32x4.dot_i16x8_s(difference, difference));
}


@inline function addRoots(sum: v128, squares: v128): v128 {
  return f32x4.add(sum, f32x4.sqrt(f32x4.convert_i32x4_s(squares)));
}

/** The sum over the segments of their Euclidean distances, eight columns at a time. */
export function stagewiseBlock(source: Source, screen: Screen, position: i32, block: i32, out: usize): void {
  const rowStart = at32(screen.rows, position * screen.pairs);
  const rowEnd = at32(rowStart, screen.pairs);
  const segmentBytes = (<usize>source.width) << 1;
  for (let first = 0; first < 32; first += 8) {
    let columns = at32(screen.columns, (block * 32 + (first & 16)) * screen.pairs + (first & 8));
    let low = f32x4.splat(0);
    let high = low;
    for (let row = rowStart; row < rowEnd;) {
      const segmentEnd = row + segmentBytes;
      let s0 = i32x4.splat(0);
      let s1 = s0;
      do {
        const x = v128.load32_splat(row);
        s0 = addSquares(s0, v128.load(columns), x);
        s1 = addSquares(s1, v128.load(columns, 16), x);
        row += 4;
        columns += 64;
      } while (row < segmentEnd);
      low = addRoots(low, s0);
      high = addRoots(high, s1);
    }
    const bounds = i16x8.narrow_i32x4_u(i32x4.trunc_sat_f32x4_s(low), i32x4.trunc_sat_f32x4_s(high));
    v128.store(at16(out, first), i16x8.sub_sat_u(bounds, i16x8.splat(<i16>screen.slack)));
  }
}
