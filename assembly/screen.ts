// The screen: lower bounds on distances in 16 bits, which are several times faster to compute than exact costs. A bound
// only ever rules a pair out, and decisions are taken on exact costs.
//
// Points are rounded to an integer grid. With qx and qy the rounded points and e the largest rounding error of a point,
// |x − y| ≥ |qx − qy| − 2e by the triangle inequality. Euclidean squares |qx − qy|² are exact integers, and `slack`
// covers 2e and the rounding of the root.
//
// The terms of all the screen's files:
//   - A point's position is its place in an order that puts near points side by side.
//   - A block is 32 positions. One look at its centre can rule out all of them.
//   - A span is 32 blocks, whose centres are again one block of columns.
//   - A point's limit is the cost below which it would gain from a candidate: that to its nearest kept point,
//     or to the second nearest for swaps.
//
// The rounded points are held twice. `rows` has them one after the other, for the candidate. `columns` has them in
// panels of 16 points, so that one vector holds the same pair of coordinates of four points:
//
//     columns:  | block 0 | block 1 | … | centres of span 0 | centres of span 1 | … |
//     a block:  | panel of points 0–15 | panel of points 16–31 |
//     a panel:  | coordinates 0 and 1 of its 16 points | coordinates 2 and 3 of its 16 points | … |
//
// For the l1 and the maximum norm, a block has coordinate 0 of all its 32 points, then coordinate 1, and so on.
import { at16, at32, getF32, getF64, getI32, getU16, setU16 } from './arrays';
import { chebyshevBlock, manhattanBlock, stagewiseBlock } from './screen-norms';
import { L1, L2, Screen, Source, isPlain, screenOf } from './source';

export const BLOCK = 32;
export const BLOCK_BYTES = 64;
/** The largest bound or limit, which also stands for any larger one. */
export const FAR = 0xffff;
/** So many candidates use a part of the screen while it is in the cache. */
export const TOGETHER = 128;

/**
 * Floats from 2^23 on have a spacing of 1. So adding 2^23 to a small one rounds it to a whole number, and taking the
 * bits of 2^23 off the sum's bits leaves that number. This is cheaper than a saturating conversion.
 */
const ROUNDER: f32 = 8388608;
const ROUNDER_BITS = 0x4b000000;

/** The points of a panel. Four sums and their loads are what V8 keeps in registers without spilling. */
export const PANEL = 16;

/**
 * Four bounds from |x|² + |y|² − 2 x·y. `bias` has the bits of `ROUNDER` and the slack. Negative ones are clipped when
 * they are narrowed.
 */
@inline function lowerRoots(products: v128, norms: v128, ownNorm: v128, bias: v128): v128 {
  const squares = i32x4.sub(i32x4.add(norms, ownNorm), i32x4.add(products, products));
  return i32x4.sub(f32x4.add(f32x4.sqrt(f32x4.convert_i32x4_s(squares)), f32x4.splat(ROUNDER)), bias);
}


@inline export function storeBounds(
  screen: Screen,
  position: i32,
  first: i32,
  s0: v128,
  s1: v128,
  s2: v128,
  s3: v128,
  out: usize,
): void {
  const norms = at32(screen.norms, first);
  const own = v128.load32_splat(at32(screen.norms, position));
  const bias = i32x4.splat(ROUNDER_BITS + screen.slack);
  v128.store(
    out,
    i16x8.narrow_i32x4_u(lowerRoots(s0, v128.load(norms), own, bias), lowerRoots(s1, v128.load(norms, 16), own, bias)),
  );
  v128.store(
    out,
    i16x8.narrow_i32x4_u(
      lowerRoots(s2, v128.load(norms, 32), own, bias),
      lowerRoots(s3, v128.load(norms, 48), own, bias),
    ),
    16,
  );
}


@inline export function addProducts(sum: v128, a: v128, b: v128): v128 {
  return i32x4.add(sum, i32x4.dot_i16x8_s(a, b));
}


@inline export function isOutlier(screen: Screen, position: i32): bool {
  return position >= screen.inlierBlocks * BLOCK;
}

/** Writes the 32 bounds from one position to one block. */
@inline export function computeBlock(source: Source, position: i32, block: i32, out: usize): void {
  const screen = screenOf(source);
  if (isOutlier(screen, position) || (block >= screen.inlierBlocks && block < screen.blocks)) {
    for (let offset = 0; offset < BLOCK_BYTES; offset += 16) v128.store(out + offset, i16x8.splat(0));
  } else if (source.segments > 1) stagewiseBlock(source, screen, position, block, out);
  else if (source.norm == L2) euclideanBlock(screen, position, block, out);
  else if (source.norm == L1) manhattanBlock(screen, position, block, out);
  else chebyshevBlock(screen, position, block, out);
}

function euclideanBlock(screen: Screen, position: i32, block: i32, out: usize): void {
  const rowStart = at32(screen.rows, position * screen.pairs);
  const rowEnd = at32(rowStart, screen.pairs);
  let columns = at32(screen.columns, block * BLOCK * screen.pairs);
  for (let first = 0; first < BLOCK; first += PANEL) {
    let s0 = i32x4.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    let row = rowStart;
    do {
      const x = v128.load32_splat(row);
      s0 = addProducts(s0, v128.load(columns), x);
      s1 = addProducts(s1, v128.load(columns, 16), x);
      s2 = addProducts(s2, v128.load(columns, 32), x);
      s3 = addProducts(s3, v128.load(columns, 48), x);
      row += 4;
      columns += 64;
    } while (row < rowEnd);
    storeBounds(screen, position, block * BLOCK + first, s0, s1, s2, s3, at16(out, first));
  }
}


@inline export function storedBounds(screen: Screen, position: i32): usize {
  return at16(screen.stored, position * screen.storedStride);
}

/** The address of the 32 bounds from one position to one block: stored, or computed into `scratch`. */
@inline export function blockBounds(source: Source, position: i32, block: i32, scratch: usize): usize {
  const screen = screenOf(source);
  if (screen.stored) return storedBounds(screen, position) + block * BLOCK_BYTES;
  computeBlock(source, position, block, scratch);
  return scratch;
}

/** The distance of a cost without factors, in grid units. */
@inline function inUnits(source: Source, cost: f64): f64 {
  const order = source.order;
  let distance = cost;
  if (order == 2) distance = sqrt(cost);
  else if (order != 1) distance = Math.pow(cost, 1 / order);
  return distance / screenOf(source).unit;
}

/** The least bound that rules out every cost up to this one, ties included. */
@inline export function toUnits(source: Source, cost: f64): i32 {
  const units = inUnits(source, cost) * (1 + 1e-6) + 1;
  return units < FAR ? <i32>units : FAR;
}

/** What a cost of order 1 or 2 is counted in. */
@inline export function costUnit(source: Source): f64 {
  const unit = screenOf(source).unit;
  return source.order == 2 ? unit * unit : unit;
}

/** What `weightedLimits` are counted in, which keeps them within the range of f32. */
export function weightedLimitUnit(source: Source): f64 {
  return Math.pow(screenOf(source).unit * 4096, source.order);
}

/** A block's reach is the largest sum of a point's limit and its distance from the centre. */
function setReach(screen: Screen, block: i32): void {
  let reach = i16x8.splat(0);
  for (let position = block * BLOCK; position < (block + 1) * BLOCK; position += 8) {
    const limits = v128.load(at16(screen.limits, position));
    const radii = v128.load(at16(screen.radii, position));
    reach = i16x8.max_u(reach, i16x8.add_sat_u(limits, radii));
  }
  reach = i16x8.max_u(reach, v128.shuffle<u64>(reach, reach, 1, 0));
  reach = i16x8.max_u(reach, v128.shuffle<u32>(reach, reach, 1, 0, 2, 3));
  setU16(screen.reach, block, max<i32>(i16x8.extract_lane_u(reach, 0), i16x8.extract_lane_u(reach, 1)));
}

export function setScreenLimits(source: Source, limits: usize, points: usize, count: i32): void {
  const screen = screenOf(source);
  const unit = isPlain(source) ? 1 : weightedLimitUnit(source);
  let block = -1;
  for (let n = 0; n < count; n++) {
    const point = getI32(points, n);
    const position = getI32(screen.positionOf, point);
    const limit = getF64(limits, point);
    setU16(screen.limits, position, toUnits(source, source.factors ? limit / getF64(source.factors, point) : limit));
    if (isPlain(source)) {
      const reach = <f64>(getU16(screen.limits, position) + screen.slack + 2);
      store<f32>(
        at32(screen.ceilings, position),
        <f32>(source.order == 2 ? (reach * reach) / 2 : reach * Math.SQRT1_2),
      );
    } else if (!isOutlier(screen, position)) {
      // Both err towards a larger gain, by more than f32 rounds.
      store<f32>(at32(screen.inverseLimits, position), <f32>min((1 - 4e-6) / inUnits(source, limit), 1e15));
      store<f32>(
        at32(screen.weightedLimits, position),
        <f32>((getF32(screen.weights, position) * limit) / unit + 1e-30),
      );
    }
    if (block >= 0 && block != position / BLOCK) setReach(screen, block);
    block = position / BLOCK;
  }
  if (block >= 0) setReach(screen, block);
}
