// For one row of chains.ts, the list of the earlier points through which its cheapest chains may lead.
//
// A row has 4 · stride doubles of `spare`:
//
//     | direct costs (stride) | entries (3 · stride / 2) | rough entries (stride) | whether the screen pays | marks |
//
// An entry has the byte offset of row k in 4 bytes, and then the direct cost to k in 8. Its rough twin, for
// chain-screen.ts, has the offset of row k in a rough panel, and then the rounded cost twice in 2 bytes. Mark p is the
// list's length after the points of panel p had been offered.
import { at32, at64, getF64 } from './arrays';

/** A panel is so many columns, which a row can hold in registers. */
export const PANEL = 16;
export const ENTRY_BYTES: usize = 12;


@inline export function directOf(spare: usize, stride: i32, index: i32): usize {
  return at64(spare, 4 * index * stride);
}


@inline export function entryAt(direct: usize, stride: i32, index: i32): usize {
  return at64(direct, stride) + ENTRY_BYTES * index;
}


@inline export function roughEntryAt(direct: usize, stride: i32, index: i32): usize {
  return at64(direct, 2 * stride + (stride >> 1) + index);
}


@inline export function screenPaysAt(direct: usize, stride: i32): usize {
  return at32(direct, 7 * stride);
}


@inline export function marksOf(direct: usize, stride: i32): usize {
  return at32(direct, 7 * stride + 1);
}

/** Lists k, unless it has been listed before or a chain has reached it more cheaply. Returns the list's length. */
@inline export function offer(row: usize, direct: usize, stride: i32, k: i32, length: i32): i32 {
  const cost = getF64(direct, k);
  const entry = entryAt(direct, stride, length);
  store<usize>(entry, at64(0, k * stride));
  store<f64>(entry, cost, 4);
  return length + <i32>(getF64(row, k) >= cost);
}
