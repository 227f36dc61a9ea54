// Rules out most entries of a row's list for one panel of columns, by sums in 16 bits.
//
// The finished part of the matrix has a rough copy: each cost times a power of two, the scale, rounded down to below
// 2¹⁵. A chain's rough cost is the sum of two such numbers, so it is too low by less than 2. A chain whose rough cost
// is 2 or more above the least one therefore cannot be the cheapest. Only the others are computed exactly, and the
// result is the same to the last bit.
//
// The copy is stored panel by panel, so that the part which all rows of a band read lies together:
//
//     | panel 0: row 0 (16 × 2 bytes), row 1, … row stride − 1 | panel 1: … |
import { at64 } from './arrays';
import { ENTRY_BYTES, entryAt, PANEL, roughEntryAt } from './chain-list';

const ROW_BYTES: usize = 2 * PANEL;
/** The least sums of so many entries are remembered together. Larger groups are faster to pass, but slower to search. */
const GROUP = 16;
const GROUP_BYTES: usize = 8 * GROUP;

/** 2 to the power `exponent`. */
@inline export function scaleOf(exponent: i32): f64 {
  return reinterpret<f64>((<i64>(exponent + 1023)) << 52);
}


@inline export function roughPanel(rough: usize, stride: i32, panel: i32): usize {
  return rough + ROW_BYTES * panel * stride;
}


@inline function roundTwo(costs: usize, scale: v128): v128 {
  return i32x4.trunc_sat_f64x2_s_zero(f64x2.mul(v128.load(costs), scale));
}


@inline function roundEight(costs: usize, scale: v128): v128 {
  const low = v128.shuffle<u64>(roundTwo(costs, scale), roundTwo(costs + 16, scale), 0, 2);
  const high = v128.shuffle<u64>(roundTwo(costs + 32, scale), roundTwo(costs + 48, scale), 0, 2);
  return i16x8.narrow_i32x4_s(low, high);
}

/** Makes the rough copy of one panel of the rows from `from` up to `to`. */
export function roundPanel(matrix: usize, stride: i32, panel: i32, from: i32, to: i32, rough: usize, scale: f64): void {
  const scales = f64x2.splat(scale);
  for (let k = from; k < to; k++) {
    const costs = at64(matrix, k * stride + panel * PANEL);
    const target = roughPanel(rough, stride, panel) + ROW_BYTES * k;
    v128.store(target, roundEight(costs, scales));
    v128.store(target, roundEight(costs + 64, scales), 16);
  }
}

/** Gives the entries of a row's list from `from` up to `to` their rough twins. */
export function roundEntries(direct: usize, stride: i32, from: i32, to: i32, scale: f64): void {
  for (let index = from; index < to; index++) {
    const entry = entryAt(direct, stride, index);
    const k = load<usize>(entry) / at64(0, stride);
    const cost = <u16>(load<f64>(entry, 4) * scale);
    const roughEntry = roughEntryAt(direct, stride, index);
    store<usize>(roughEntry, ROW_BYTES * k);
    store<u32>(roughEntry, ((<u32>cost) << 16) | cost, 4);
  }
}

/** Halves the scale of the first `rows` of a rough panel so many times. */
export function halvePanel(stride: i32, panel: i32, rows: i32, rough: usize, halvings: i32): void {
  const start = roughPanel(rough, stride, panel);
  for (let at = start; at < start + ROW_BYTES * rows; at += 16) {
    v128.store(at, i16x8.shr_u(v128.load(at), min(halvings, 15)));
  }
}

/** The rough costs of the chains through an entry's point to the left half of a panel, and to the right half. */
@inline function leftChains(panel: usize, roughEntry: usize): v128 {
  return i16x8.add(v128.load(panel + load<usize>(roughEntry)), v128.load32_splat(roughEntry, 4));
}


@inline function rightChains(panel: usize, roughEntry: usize): v128 {
  return i16x8.add(v128.load(panel + load<usize>(roughEntry), 16), v128.load32_splat(roughEntry, 4));
}

/**
 * Stores 16 limits at `minima`, above which a rough chain cannot lower that column's cost. They are followed by the
 * least rough chains of each group of entries.
 */
function findLimits(costs: usize, panel: usize, scale: f64, entries: usize, end: usize, minima: usize): void {
  let leftLeast = i16x8.splat(-1);
  let rightLeast = leftLeast;
  let minimum = minima;
  for (let group = entries; group < end; group += GROUP_BYTES) {
    // The last group overlaps the one before, so that all are full.
    let entry = min(group, end - GROUP_BYTES);
    const groupEnd = entry + GROUP_BYTES;
    let left = i16x8.splat(-1);
    let right = left;
    do {
      left = i16x8.min_u(left, i16x8.min_u(leftChains(panel, entry), leftChains(panel, entry + 8)));
      right = i16x8.min_u(right, i16x8.min_u(rightChains(panel, entry), rightChains(panel, entry + 8)));
      left = i16x8.min_u(left, i16x8.min_u(leftChains(panel, entry + 16), leftChains(panel, entry + 24)));
      right = i16x8.min_u(right, i16x8.min_u(rightChains(panel, entry + 16), rightChains(panel, entry + 24)));
      entry += 32;
    } while (entry < groupEnd);
    minimum += ROW_BYTES;
    v128.store(minimum, left);
    v128.store(minimum, right, 16);
    leftLeast = i16x8.min_u(leftLeast, left);
    rightLeast = i16x8.min_u(rightLeast, right);
  }
  // A chain must also undercut the cost that the row has so far.
  const one = i16x8.splat(1);
  const scales = f64x2.splat(scale);
  v128.store(minima, i16x8.min_u(i16x8.add(leftLeast, one), roundEight(costs, scales)));
  v128.store(minima, i16x8.min_u(i16x8.add(rightLeast, one), roundEight(costs + 64, scales)), 16);
}


@inline function isAnyWithin(left: v128, right: v128, leftLimit: v128, rightLimit: v128): bool {
  // The subtraction stops at 0, and so gives 0 wherever a lane is within its limit.
  return !i16x8.all_true(i16x8.min_u(i16x8.sub_sat_u(left, leftLimit), i16x8.sub_sat_u(right, rightLimit)));
}

/**
 * Copies those entries from `from` up to `to` that may lower one of the panel's `costs` to the start of `scratch`, and
 * returns the end of that copy. `panel` is the rough one. There must be a group of entries or more.
 */
export function screenEntries(
  costs: usize,
  panel: usize,
  scale: f64,
  direct: usize,
  stride: i32,
  from: i32,
  to: i32,
  scratch: usize,
): usize {
  // The copy takes less than 2 · stride doubles. The rest of the scratch holds the steps that lead to it.
  const passedEntries = at64(scratch, 2 * stride);
  const passedGroups = at64(scratch, 3 * stride);
  const minima = at64(scratch, 4 * stride);
  const roughEntries = roughEntryAt(direct, stride, 0);
  findLimits(costs, panel, scale, at64(roughEntries, from), at64(roughEntries, to), minima);
  const leftLimit = v128.load(minima);
  const rightLimit = v128.load(minima, 16);

  // Both searches write each candidate and only then decide whether to keep it, since a branch would be mispredicted.
  let groupsEnd = passedGroups;
  let minimum = minima;
  for (let group = from; group < to; group += GROUP) {
    minimum += ROW_BYTES;
    store<i32>(groupsEnd, min(group, to - GROUP));
    groupsEnd += 4 * <usize>isAnyWithin(v128.load(minimum), v128.load(minimum, 16), leftLimit, rightLimit);
  }
  let entriesEnd = passedEntries;
  for (let group = passedGroups; group < groupsEnd; group += 4) {
    let entry = at64(roughEntries, load<i32>(group));
    const groupEnd = entry + GROUP_BYTES;
    do {
      store<usize>(entriesEnd, entry);
      entriesEnd += 4 * <usize>isAnyWithin(leftChains(panel, entry), rightChains(panel, entry), leftLimit, rightLimit);
      entry += 8;
    } while (entry < groupEnd);
  }

  let end = scratch;
  for (let passed = passedEntries; passed < entriesEnd; passed += 4) {
    const index = <i32>((load<usize>(passed) - roughEntries) >> 3);
    v128.store(end, v128.load(entryAt(direct, stride, index)));
    end += ENTRY_BYTES;
  }
  return end;
}
