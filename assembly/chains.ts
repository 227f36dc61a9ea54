// Reduced costs without Floyd, for points in the order of their rising factors. Some cheapest chain first falls in
// that order and then rises, so a row needs only the rows above it: ĉ(i, j) = min over k < i of c(i, k) + ĉ(k, j).
// A k that a chain has already reached more cheaply has nothing to add.
import { at64, getF64, setF64 } from './arrays';

/** Each row first goes through this many of its nearest, which rules most others out. */
const NEAREST = 12;
/** So many earlier rows stay in the cache while all rows of a band use them. */
const RUN = 32;
/** Holds a row's list. */
const ROOM = 72;

function relaxByOne(row: usize, length: i32, a: usize, cost: f64): void {
  const toA = f64x2.splat(cost);
  let j = 0;
  for (; j + 2 <= length; j += 2) {
    v128.store(at64(row, j), f64x2.pmin(v128.load(at64(row, j)), f64x2.add(v128.load(at64(a, j)), toA)));
  }
  if (j < length) setF64(row, j, min(getF64(row, j), getF64(a, j) + cost));
}

/** Relaxes 16 columns of a row, held in registers, by a list: its length, then pairs of a row's offset and its cost. */
@inline function relaxPanel(row: usize, panel: usize, list: usize): void {
  let r0 = v128.load(row, 0),
    r1 = v128.load(row, 16),
    r2 = v128.load(row, 32),
    r3 = v128.load(row, 48),
    r4 = v128.load(row, 64),
    r5 = v128.load(row, 80),
    r6 = v128.load(row, 96),
    r7 = v128.load(row, 112);
  for (let entry = list + 16, end = entry + (load<usize>(list) << 4); entry < end; entry += 16) {
    const other = panel + load<usize>(entry),
      cost = v128.load64_splat(entry, 8);
    r0 = f64x2.pmin(r0, f64x2.add(v128.load(other, 0), cost));
    r1 = f64x2.pmin(r1, f64x2.add(v128.load(other, 16), cost));
    r2 = f64x2.pmin(r2, f64x2.add(v128.load(other, 32), cost));
    r3 = f64x2.pmin(r3, f64x2.add(v128.load(other, 48), cost));
    r4 = f64x2.pmin(r4, f64x2.add(v128.load(other, 64), cost));
    r5 = f64x2.pmin(r5, f64x2.add(v128.load(other, 80), cost));
    r6 = f64x2.pmin(r6, f64x2.add(v128.load(other, 96), cost));
    r7 = f64x2.pmin(r7, f64x2.add(v128.load(other, 112), cost));
  }
  v128.store(row, r0, 0);
  v128.store(row, r1, 16);
  v128.store(row, r2, 32);
  v128.store(row, r3, 48);
  v128.store(row, r4, 64);
  v128.store(row, r5, 80);
  v128.store(row, r6, 96);
  v128.store(row, r7, 112);
}

/** Lists k for a row, unless it has been listed before or a chain has reached it more cheaply. */
@inline function offer(row: usize, direct: usize, k: i32, stride: i32, list: usize): void {
  const cost = getF64(direct, k);
  if (getF64(row, k) < cost) return;
  const count = load<usize>(list) + 1;
  setF64(direct, k, Infinity);
  store<usize>(list, count);
  store<usize>(list + (count << 4), at64(0, k * stride));
  store<f64>(list + (count << 4), cost, 8);
}

function relaxByLists(start: i32, end: i32, matrix: usize, stride: i32, first: i32, spare: usize): void {
  for (let j = 0; j < first; j += 16) {
    for (let i = start; i < end; i++) {
      const list = at64(spare, (i - first) * (stride + ROOM) + stride);
      if (load<usize>(list) > 0) relaxPanel(at64(matrix, i * stride + j), at64(matrix, j), list);
    }
  }
}

/** Finds the chains from rows of a band to the `first` points before it. Each row has `stride + ROOM` of `spare`. */
export function chainBelow(
  start: i32,
  end: i32,
  _scratch: usize,
  matrix: usize,
  stride: i32,
  first: i32,
  spare: usize,
): void {
  for (let i = start; i < end; i++) {
    const row = at64(matrix, i * stride),
      direct = at64(spare, (i - first) * (stride + ROOM)),
      list = at64(direct, stride),
      nearest = at64(list, 2 * NEAREST + 2);
    memory.copy(direct, row, (<usize>first) << 3);
    for (let slot = 0; slot < NEAREST; slot++) setF64(nearest, 2 * slot, Infinity);
    for (let k = 0; k < first; k++) {
      const cost = getF64(row, k);
      let slot = NEAREST - 1;
      if (cost >= getF64(nearest, 2 * slot)) continue;
      for (; slot > 0 && getF64(nearest, 2 * slot - 2) > cost; slot--) {
        v128.store(at64(nearest, 2 * slot), v128.load(at64(nearest, 2 * slot - 2)));
      }
      setF64(nearest, 2 * slot, cost);
      setF64(nearest, 2 * slot + 1, k);
    }
    store<usize>(list, 0);
    for (let slot = 0; slot < NEAREST; slot++) offer(row, direct, <i32>getF64(nearest, 2 * slot + 1), stride, list);
    relaxByLists(i, i + 1, matrix, stride, first, spare);
  }
  for (let run = first; run > 0; run -= RUN) {
    for (let i = start; i < end; i++) {
      const direct = at64(spare, (i - first) * (stride + ROOM)),
        list = at64(direct, stride);
      store<usize>(list, 0);
      for (let k = max(run - RUN, 0); k < run; k++) offer(at64(matrix, i * stride), direct, k, stride, list);
    }
    relaxByLists(start, end, matrix, stride, first, spare);
  }
}

function cheapestMeeting(a: usize, b: usize, length: i32): f64 {
  let low = f64x2.splat(Infinity),
    high = low;
  for (let k = 0; k < length; k += 4) {
    low = f64x2.pmin(low, f64x2.add(v128.load(at64(a, k)), v128.load(at64(b, k))));
    high = f64x2.pmin(high, f64x2.add(v128.load(at64(a, k), 16), v128.load(at64(b, k), 16)));
  }
  low = f64x2.pmin(low, high);
  return min(f64x2.extract_lane(low, 0), f64x2.extract_lane(low, 1));
}

export function chainWithin(matrix: usize, stride: i32, first: i32, end: i32): void {
  for (let i = first; i < end; i++) {
    const row = at64(matrix, i * stride);
    for (let j = first; j < i; j++) {
      setF64(row, j, min(getF64(row, j), cheapestMeeting(row, at64(matrix, j * stride), first)));
    }
    for (let k = i - 1; k >= first; k--) {
      // The mirror image still holds the direct cost.
      const other = at64(matrix, k * stride);
      if (getF64(row, k) >= getF64(other, i)) relaxByOne(row, i, other, getF64(row, k));
    }
    for (let j = first; j < i; j++) setF64(matrix, j * stride + i, getF64(row, j));
  }
  for (let j = 0; j < first; j++) {
    for (let i = first; i < end; i++) setF64(matrix, j * stride + i, getF64(matrix, i * stride + j));
  }
}
