// The reduced costs of the Fortet–Mourier metric: the cheapest chain between every two points.
//
// The points are sorted by their distance from the centre. Some cheapest chain first falls in that order and then
// rises, so a row needs only the rows above it, and no Floyd–Warshall:
//
//     ĉ(i, j) = min over k < i of c(i, k) + ĉ(k, j).
//
// If a chain reaches k more cheaply than the direct cost c(i, k) does, then k has nothing to add to row i. So each row
// keeps a list of the k that do count, which is usually short. The worst case is O(N³).
import { at32, at64, getF64, setF64 } from './arrays';

/** Each row first goes through this many of its nearest points, which rules out most others. */
const NEAREST = 12;
/**
 * A panel is so many columns, which a row can hold in registers. That part of all earlier rows stays in the cache for
 * all rows of a band.
 */
const PANEL = 16;
/** An entry of a row's list has the byte offset of row k in 4 bytes, and then the direct cost to k in 8. */
const ENTRY_BYTES: usize = 12;

function relaxByOne(row: usize, length: i32, a: usize, cost: f64): void {
  const toA = f64x2.splat(cost);
  let j = 0;
  for (; j + 2 <= length; j += 2) {
    v128.store(at64(row, j), f64x2.pmin(v128.load(at64(row, j)), f64x2.add(v128.load(at64(a, j)), toA)));
  }
  if (j < length) setF64(row, j, min(getF64(row, j), getF64(a, j) + cost));
}

/** Relaxes one panel of a row, held in registers, through the entries of its list from `entry` up to `end`. */
function relaxPanel(row: usize, panel: usize, entry: usize, end: usize): void {
  let r0 = v128.load(row, 0);
  let r1 = v128.load(row, 16);
  let r2 = v128.load(row, 32);
  let r3 = v128.load(row, 48);
  let r4 = v128.load(row, 64);
  let r5 = v128.load(row, 80);
  let r6 = v128.load(row, 96);
  let r7 = v128.load(row, 112);
  for (; entry < end; entry += ENTRY_BYTES) {
    const other = panel + load<usize>(entry);
    const cost = v128.load64_splat(entry, 4);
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

/**
 * Each row has 3 · stride doubles of `spare`:
 *
 *     | direct costs (stride) | marks (stride / 2) | list (3 · stride / 2) |
 *
 * Mark p is where the list ended after the points of panel p had been offered.
 */
@inline function directOf(spare: usize, stride: i32, index: i32): usize {
  return at64(spare, 3 * index * stride);
}


@inline function marksOf(direct: usize, stride: i32): usize {
  return at64(direct, stride);
}


@inline function listOf(direct: usize, stride: i32): usize {
  return at64(direct, stride + (stride >> 1));
}

/** Lists k for a row, unless it has been listed before or a chain has reached it more cheaply. Returns the list's end. */
@inline function offer(row: usize, direct: usize, k: i32, stride: i32, end: usize): usize {
  const cost = getF64(direct, k);
  store<usize>(end, at64(0, k * stride));
  store<f64>(end, cost, 4);
  return end + ENTRY_BYTES * <usize>(getF64(row, k) >= cost);
}

/** Starts a row's list with its nearest, and returns its end. */
function listNearest(row: usize, direct: usize, stride: i32, first: i32, nearest: usize): usize {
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
  let end = listOf(direct, stride);
  for (let slot = 0; slot < NEAREST; slot++) {
    const k = <i32>getF64(nearest, 2 * slot + 1);
    end = offer(row, direct, k, stride, end);
    setF64(direct, k, Infinity);
  }
  return end;
}

/** Finds the chains from rows of a band to the `first` points before it. */
export function chainBelow(
  start: i32,
  end: i32,
  scratch: usize,
  matrix: usize,
  stride: i32,
  first: i32,
  spare: usize,
): void {
  const panels = first / PANEL;
  for (let i = start; i < end; i++) {
    const direct = directOf(spare, stride, i - first);
    const listEnd = listNearest(at64(matrix, i * stride), direct, stride, first, scratch);
    store<usize>(at32(marksOf(direct, stride), panels), listEnd);
  }
  // The panels go from the last to the first. Relaxing one by the list so far shows which of its own points are worth
  // listing.
  for (let panel = panels - 1; panel >= 0; panel--) {
    for (let i = start; i < end; i++) {
      const row = at64(matrix, i * stride);
      const direct = directOf(spare, stride, i - first);
      const marks = marksOf(direct, stride);
      let listEnd = load<usize>(at32(marks, panel + 1));
      relaxPanel(at64(row, panel * PANEL), at64(matrix, panel * PANEL), listOf(direct, stride), listEnd);
      for (let k = panel * PANEL; k < (panel + 1) * PANEL; k++) listEnd = offer(row, direct, k, stride, listEnd);
      store<usize>(at32(marks, panel), listEnd);
    }
  }
  // Each panel still lacks the entries that were listed after it had its turn.
  for (let panel = 0; panel < panels; panel++) {
    for (let i = start; i < end; i++) {
      const marks = marksOf(directOf(spare, stride, i - first), stride);
      const columns = at64(matrix, panel * PANEL);
      relaxPanel(at64(columns, i * stride), columns, load<usize>(at32(marks, panel + 1)), load<usize>(marks));
    }
  }
}

/** The least a[k] + b[k]: the cheapest chain between two rows' points through one of the first `length`. */
function cheapestMeeting(a: usize, b: usize, length: i32): f64 {
  let low = f64x2.splat(Infinity);
  let high = low;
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
