// Exact costs between points. Even and odd coordinates are summed apart and then joined, in every tile
// shape and in the JavaScript twin, so a pair's cost is the same to the last bit wherever it is computed.
import { at64, getF64, getI32, setF64 } from './arrays';
import { L1, L2, Source } from './source';

// Markers for type parameters, from which the compiler makes one copy of a loop for each norm.
type Euclidean = u8;
type SquaredEuclidean = u16;
type Manhattan = u32;
type Chebyshev = u64;

// The host's power function, so that both back ends round alike.
@external('Math', 'pow') declare function hostPow(base: f64, exponent: f64): f64;

/**
 * base to the power `order`. Whole and half orders take repeated squaring, which is several times faster than `pow`.
 */
function raise(base: f64, order: f64): f64 {
  const halves = <i32>(2 * order);
  if (<f64>halves != 2 * order || halves > 128) return hostPow(base, order);
  let result: f64 = halves & 1 ? sqrt(base) : 1;
  for (let bits = halves >> 1; bits; bits >>= 1) {
    if (bits & 1) result *= base;
    base *= base;
  }
  return result;
}


@inline function term<Norm>(a: v128, b: v128): v128 {
  const difference = f64x2.sub(a, b);
  return sizeof<Norm>() <= sizeof<SquaredEuclidean>() ? f64x2.mul(difference, difference) : f64x2.abs(difference);
}


@inline function combine<Norm>(a: v128, b: v128): v128 {
  return sizeof<Norm>() == sizeof<Chebyshev>() ? f64x2.pmax(a, b) : f64x2.add(a, b);
}


@inline function accumulate<Norm>(sum: v128, a: v128, b: v128): v128 {
  return combine<Norm>(sum, term<Norm>(a, b));
}

/** Joins the even and odd halves of two sums into one vector of two norms. */
@inline function join<Norm>(a: v128, b: v128): v128 {
  const sum = combine<Norm>(v128.shuffle<f64>(a, b, 0, 2), v128.shuffle<f64>(a, b, 1, 3));
  return sizeof<Norm>() == sizeof<Euclidean>() ? f64x2.sqrt(sum) : sum;
}


@inline function needsPower(source: Source): bool {
  return source.order != 1 && !(source.norm == L2 && source.order == 2);
}

function raiseLanes(norms: v128, order: f64): v128 {
  const low = raise(f64x2.extract_lane(norms, 0), order);
  return f64x2(low, raise(f64x2.extract_lane(norms, 1), order));
}


@inline function column(source: Source, list: usize, index: i32): usize {
  return source.point(list ? getI32(list, index) : index);
}

/** One point against four at a time. */
function rowTiles<Norm>(source: Source, point: i32, list: usize, from: i32, to: i32, out: usize): void {
  const powered = needsPower(source);
  const row = source.point(point);
  const segmentBytes = (<usize>source.width) << 3;
  const rowBytes = segmentBytes * source.segments;
  const last = to - 1;
  for (let j = from; j < to; j += 4) {
    const c0 = column(source, list, j);
    const c1 = column(source, list, min(j + 1, last));
    const c2 = column(source, list, min(j + 2, last));
    const c3 = column(source, list, min(j + 3, last));
    let low = f64x2.splat(0);
    let high = low;
    let k: usize = 0;
    while (k < rowBytes) {
      const segmentEnd = k + segmentBytes;
      let x = v128.load(row + k);
      let s0 = term<Norm>(v128.load(c0 + k), x);
      let s1 = term<Norm>(v128.load(c1 + k), x);
      let s2 = term<Norm>(v128.load(c2 + k), x);
      let s3 = term<Norm>(v128.load(c3 + k), x);
      for (k += 16; k < segmentEnd; k += 16) {
        x = v128.load(row + k);
        s0 = accumulate<Norm>(s0, v128.load(c0 + k), x);
        s1 = accumulate<Norm>(s1, v128.load(c1 + k), x);
        s2 = accumulate<Norm>(s2, v128.load(c2 + k), x);
        s3 = accumulate<Norm>(s3, v128.load(c3 + k), x);
      }
      let left = join<Norm>(s0, s1);
      let right = join<Norm>(s2, s3);
      if (powered) {
        left = raiseLanes(left, source.order);
        right = raiseLanes(right, source.order);
      }
      low = f64x2.add(low, left);
      high = f64x2.add(high, right);
    }
    const target = at64(out, j);
    if (j + 3 <= last) {
      v128.store(target, low);
      v128.store(target, high, 16);
    } else {
      v128.store_lane<f64>(target, low, 0);
      if (j + 1 <= last) v128.store_lane<f64>(target, low, 1, 8);
      if (j + 2 <= last) v128.store_lane<f64>(target, high, 0, 16);
    }
  }
}

/** Two points against four at a time, for costs of one segment: six loads feed 24 operations. */
function twinTiles<Norm>(source: Source, u: i32, v: i32, from: i32, to: i32, outU: usize, outV: usize): void {
  const rowU = source.point(u);
  const rowV = source.point(v);
  const rowBytes = (<usize>source.width) << 3;
  const strideBytes = (<usize>source.stride) << 3;
  for (let j = from; j < to; j += 4) {
    const c0 = source.point(j);
    const c1 = c0 + strideBytes;
    const c2 = c1 + strideBytes;
    const c3 = c2 + strideBytes;
    let x = v128.load(rowU);
    let y = v128.load(rowV);
    let c = v128.load(c0);
    let u0 = term<Norm>(c, x);
    let v0 = term<Norm>(c, y);
    c = v128.load(c1);
    let u1 = term<Norm>(c, x);
    let v1 = term<Norm>(c, y);
    c = v128.load(c2);
    let u2 = term<Norm>(c, x);
    let v2 = term<Norm>(c, y);
    c = v128.load(c3);
    let u3 = term<Norm>(c, x);
    let v3 = term<Norm>(c, y);
    for (let k: usize = 16; k < rowBytes; k += 16) {
      x = v128.load(rowU + k);
      y = v128.load(rowV + k);
      c = v128.load(c0 + k);
      u0 = accumulate<Norm>(u0, c, x);
      v0 = accumulate<Norm>(v0, c, y);
      c = v128.load(c1 + k);
      u1 = accumulate<Norm>(u1, c, x);
      v1 = accumulate<Norm>(v1, c, y);
      c = v128.load(c2 + k);
      u2 = accumulate<Norm>(u2, c, x);
      v2 = accumulate<Norm>(v2, c, y);
      c = v128.load(c3 + k);
      u3 = accumulate<Norm>(u3, c, x);
      v3 = accumulate<Norm>(v3, c, y);
    }
    v128.store(at64(outU, j), join<Norm>(u0, u1));
    v128.store(at64(outU, j), join<Norm>(u2, u3), 16);
    v128.store(at64(outV, j), join<Norm>(v0, v1));
    v128.store(at64(outV, j), join<Norm>(v2, v3), 16);
  }
}

function applyFactors(source: Source, point: i32, list: usize, from: i32, to: i32, out: usize): void {
  const own = getF64(source.factors, point);
  for (let j = from; j < to; j++) {
    const other = getF64(source.factors, list ? getI32(list, j) : j);
    setF64(out, j, getF64(out, j) * (own > other ? own : other));
  }
}

function finishTwinRow(source: Source, point: i32, from: i32, to: i32, out: usize): void {
  if (needsPower(source)) for (let j = from; j < to; j++) setF64(out, j, raise(getF64(out, j), source.order));
  if (source.factors) applyFactors(source, point, 0, from, to, out);
}

/** out[j] = the cost from `point` to list[j] (to j itself without a list), for j in [from, to). */
export function computeRow(source: Source, point: i32, list: usize, from: i32, to: i32, out: usize): void {
  if (source.norm == L2 && source.order == 2) rowTiles<SquaredEuclidean>(source, point, list, from, to, out);
  else if (source.norm == L2) rowTiles<Euclidean>(source, point, list, from, to, out);
  else if (source.norm == L1) rowTiles<Manhattan>(source, point, list, from, to, out);
  else rowTiles<Chebyshev>(source, point, list, from, to, out);
  if (source.factors) applyFactors(source, point, list, from, to, out);
}

/** `computeRow` for two points over the same columns. */
export function computeTwinRows(source: Source, u: i32, v: i32, from: i32, to: i32, outU: usize, outV: usize): void {
  const tiled = source.segments == 1 && to > from ? to - ((to - from) & 3) : from;
  if (tiled > from) {
    if (source.norm == L2 && source.order == 2) twinTiles<SquaredEuclidean>(source, u, v, from, tiled, outU, outV);
    else if (source.norm == L2) twinTiles<Euclidean>(source, u, v, from, tiled, outU, outV);
    else if (source.norm == L1) twinTiles<Manhattan>(source, u, v, from, tiled, outU, outV);
    else twinTiles<Chebyshev>(source, u, v, from, tiled, outU, outV);
    finishTwinRow(source, u, from, tiled, outU);
    finishTwinRow(source, v, from, tiled, outV);
  }
  if (tiled < to) {
    computeRow(source, u, 0, tiled, to, outU);
    computeRow(source, v, 0, tiled, to, outV);
  }
}

/** The row of `point` over its group, indexed by column: the stored one, or computed into `scratch`. */
export function groupRow(source: Source, point: i32, scratch: usize): usize {
  if (source.matrix) return source.storedRow(point);
  computeRow(source, point, 0, getI32(source.groupStart, point), getI32(source.groupEnd, point), scratch);
  return scratch;
}

export function costsTo(source: Source, point: i32, list: usize, count: i32, out: usize): void {
  if (!source.matrix) return computeRow(source, point, list, 0, count, out);
  const row = source.storedRow(point);
  for (let j = 0; j < count; j++) setF64(out, j, getF64(row, getI32(list, j)));
}
