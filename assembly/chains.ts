// The reduced costs of the Fortet–Mourier metric: the cheapest chain between every two points.
//
// The points are sorted by their distance from the centre. Some cheapest chain first falls in that order and then
// rises, so a row needs only the rows above it, and no Floyd–Warshall:
//
//     ĉ(i, j) = min over k < i of c(i, k) + ĉ(k, j).
//
// If a chain reaches k more cheaply than the direct cost c(i, k) does, then k has nothing to add to row i. So each row
// keeps a list of the k that do count, which is usually short. The worst case is O(N³). Of a long list,
// chain-screen.ts rules out most entries for any one panel of columns.
import { at64, getF64, getI32, setF64, setI32 } from './arrays';
import { directOf, ENTRY_BYTES, entryAt, marksOf, offer, PANEL, screenPaysAt } from './chain-list';
import { halvePanel, roughPanel, roundEntries, roundPanel, scaleOf, screenEntries } from './chain-screen';

/** Each row first goes through this many of its nearest points, which rules out most others. */
const NEAREST = 12;
/** Fewer entries than this are faster to compute exactly than to screen. */
const SCREENED_FROM = 64;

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

/** Starts a row's list with its nearest, and returns its length. */
function listNearest(row: usize, direct: usize, stride: i32, first: i32, nearest: usize): i32 {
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
  let length = 0;
  for (let slot = 0; slot < NEAREST; slot++) {
    const k = <i32>getF64(nearest, 2 * slot + 1);
    length = offer(row, direct, stride, k, length);
    setF64(direct, k, Infinity);
  }
  return length;
}

/** Relaxes one panel of a row through the entries of its list from `from` up to `to`. */
@inline function relaxByListed(
  row: usize,
  direct: usize,
  from: i32,
  to: i32,
  matrix: usize,
  stride: i32,
  panel: i32,
  rough: usize,
  scale: f64,
  scratch: usize,
): void {
  const costs = at64(row, panel * PANEL);
  const columns = at64(matrix, panel * PANEL);
  if (rough && to - from >= SCREENED_FROM && load<bool>(screenPaysAt(direct, stride))) {
    const end = screenEntries(costs, roughPanel(rough, stride, panel), scale, direct, stride, from, to, scratch);
    relaxPanel(costs, columns, scratch, end);
    // Among chains of nearly equal cost, as on a line, the screen rules out too few.
    const passed = <i32>((end - scratch) / ENTRY_BYTES);
    store<bool>(screenPaysAt(direct, stride), 2 * passed < to - from);
  } else {
    relaxPanel(costs, columns, entryAt(direct, stride, from), entryAt(direct, stride, to));
  }
}

/** Finds the chains from rows of a band to the `first` points before it. One panel stays in the cache for all rows. */
export function chainBelow(
  start: i32,
  end: i32,
  scratch: usize,
  matrix: usize,
  stride: i32,
  first: i32,
  spare: usize,
  rough: usize,
  exponent: i32,
): void {
  const panels = first / PANEL;
  const scale = scaleOf(exponent);
  for (let i = start; i < end; i++) {
    const direct = directOf(spare, stride, i - first);
    store<bool>(screenPaysAt(direct, stride), true);
    const length = listNearest(at64(matrix, i * stride), direct, stride, first, scratch);
    setI32(marksOf(direct, stride), panels, length);
    if (rough) roundEntries(direct, stride, 0, length, scale);
  }
  // The panels go from the last to the first. Relaxing one by the list so far shows which of its own points are worth
  // listing.
  for (let panel = panels - 1; panel >= 0; panel--) {
    for (let i = start; i < end; i++) {
      const row = at64(matrix, i * stride);
      const direct = directOf(spare, stride, i - first);
      const marks = marksOf(direct, stride);
      let length = getI32(marks, panel + 1);
      relaxByListed(row, direct, 0, length, matrix, stride, panel, rough, scale, scratch);
      for (let k = panel * PANEL; k < (panel + 1) * PANEL; k++) length = offer(row, direct, stride, k, length);
      setI32(marks, panel, length);
      if (rough) roundEntries(direct, stride, getI32(marks, panel + 1), length, scale);
    }
  }
  // Each panel still lacks the entries that were listed after it had its turn.
  for (let panel = 0; panel < panels; panel++) {
    for (let i = start; i < end; i++) {
      const row = at64(matrix, i * stride);
      const direct = directOf(spare, stride, i - first);
      const marks = marksOf(direct, stride);
      relaxByListed(
        row,
        direct,
        getI32(marks, panel + 1),
        getI32(marks, 0),
        matrix,
        stride,
        panel,
        rough,
        scale,
        scratch,
      );
    }
  }
}


@inline function leastLane(low: v128, high: v128): f64 {
  const least = f64x2.pmin(low, high);
  return min(f64x2.extract_lane(least, 0), f64x2.extract_lane(least, 1));
}

/** Relaxes column j of two rows by the chains that meet those of row j in one of the first `length` points. */
function relaxByMeeting(a: usize, b: usize, j: i32, other: usize, length: i32): void {
  let lowA = f64x2.splat(getF64(a, j));
  let highA = lowA;
  let lowB = f64x2.splat(getF64(b, j));
  let highB = lowB;
  for (let k = 0; k < length; k += 4) {
    const low = v128.load(at64(other, k));
    const high = v128.load(at64(other, k), 16);
    lowA = f64x2.pmin(lowA, f64x2.add(v128.load(at64(a, k)), low));
    highA = f64x2.pmin(highA, f64x2.add(v128.load(at64(a, k), 16), high));
    lowB = f64x2.pmin(lowB, f64x2.add(v128.load(at64(b, k)), low));
    highB = f64x2.pmin(highB, f64x2.add(v128.load(at64(b, k), 16), high));
  }
  setF64(a, j, leastLane(lowA, highA));
  setF64(b, j, leastLane(lowB, highB));
}

export function chainWithin(matrix: usize, stride: i32, first: i32, end: i32): void {
  for (let i = first; i < end; i++) {
    const row = at64(matrix, i * stride);
    // An even row takes the next one along, which halves the reading. That one then lacks only the even row itself.
    if (i % 2 == 0) {
      const next = at64(matrix, min(i + 1, end - 1) * stride);
      for (let j = first; j < i; j++) relaxByMeeting(row, next, j, at64(matrix, j * stride), first);
    } else {
      relaxByMeeting(row, row, i - 1, at64(matrix, (i - 1) * stride), first);
    }
    for (let k = i - 1; k >= first; k--) {
      // The mirror image still holds the direct cost.
      const other = at64(matrix, k * stride);
      if (getF64(row, k) >= getF64(other, i)) relaxByOne(row, i, other, getF64(row, k));
    }
    for (let j = first; j < i; j++) setF64(matrix, j * stride + i, getF64(row, j));
  }
}

/** Copies the finished band from `first` up to `last` to its mirror image, and both to the rough copy. */
export function mirrorChains(
  start: i32,
  end: i32,
  _scratch: usize,
  matrix: usize,
  stride: i32,
  first: i32,
  last: i32,
  rough: usize,
  exponent: i32,
  halvings: i32,
): void {
  const scale = scaleOf(exponent);
  for (let panel = start; panel < end; panel++) {
    const top = panel * PANEL;
    if (rough) roundPanel(matrix, stride, panel, first, last, rough, scale);
    // The square on the diagonal is its own mirror image.
    if (top >= first) continue;
    for (let j = top; j < top + PANEL; j++) {
      for (let i = first; i < last; i++) setF64(matrix, j * stride + i, getF64(matrix, i * stride + j));
    }
    if (!rough) continue;
    if (halvings > 0) halvePanel(stride, panel, first, rough, halvings);
    for (let own = first / PANEL; own < last / PANEL; own++) {
      roundPanel(matrix, stride, own, top, top + PANEL, rough, scale);
    }
  }
}
