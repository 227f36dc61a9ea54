// Which blocks a candidate has to look at.
//
// Limits only fall during a selection, so a block that gives a candidate no gain never will again. In `closed`, each
// candidate has a row of bits, in whole words: one for every 2^grain blocks, set once all of those are closed.
import { at16, at32, getI32 } from './arrays';
import { BLOCK, blockBounds } from './screen';
import { Screen, Source, screenOf } from './source';

/** A span is the 32 blocks whose centres share one block. */
export const SPAN = BLOCK * BLOCK;

/** So few blocks have passed an earlier look at their points, which the centres will hardly better. */
const FEW_OPEN: u32 = 12;

/** One bit for each of 32 bounds that lies below its limit. */
@inline export function below(bounds: usize, limits: usize): u32 {
  const low = i8x16.narrow_i16x8_s(
    i16x8.ge_u(v128.load(bounds), v128.load(limits)),
    i16x8.ge_u(v128.load(bounds, 16), v128.load(limits, 16)),
  );
  const high = i8x16.narrow_i16x8_s(
    i16x8.ge_u(v128.load(bounds, 32), v128.load(limits, 32)),
    i16x8.ge_u(v128.load(bounds, 48), v128.load(limits, 48)),
  );
  return ~(i8x16.bitmask(low) | (i8x16.bitmask(high) << 16));
}

/** One bit for each block of the span that overlaps the positions [from, to). */
@inline export function blocksWithin(span: i32, from: i32, to: i32): u32 {
  const first = max(from / BLOCK - span * BLOCK, 0);
  const last = min((to - 1) / BLOCK - span * BLOCK, BLOCK - 1);
  return first > last ? 0 : ((<u32>-1) << first) & ((<u32>-1) >>> (BLOCK - 1 - last));
}


@inline function nearCentres(source: Source, position: i32, span: i32, scratch: usize): u32 {
  const screen = screenOf(source);
  return below(blockBounds(source, position, screen.blocks + span, scratch), at16(screen.reach, span * BLOCK));
}

/** Those of the open blocks that may hold a point within its limit. */
@inline export function inReach(source: Source, position: i32, span: i32, open: u32, scratch: usize): u32 {
  const shadow = screenOf(source).shadow;
  return open ? open & nearCentres(shadow ? changetype<Source>(shadow) : source, position, span, scratch) : 0;
}


@inline function wordOf(screen: Screen, closed: usize, grain: i32, point: i32, span: i32): usize {
  return at32(closed, point * (((screen.blocks - 1) >> (grain + 5)) + 1) + (span >> grain));
}

/** One bit for each block of the span that is not closed. */
@inline function stillOpen(screen: Screen, closed: usize, grain: i32, point: i32, span: i32): u32 {
  const word = ~load<u32>(wordOf(screen, closed, grain, point, span));
  if (grain == 0) return word;
  const run = (<u32>-1) >>> (32 - (1 << grain));
  let open: u32 = 0;
  for (let bits = (word >>> (span << (5 - grain))) & ((1 << (32 >> grain)) - 1); bits; bits &= bits - 1) {
    open |= run << (ctz(bits) << grain);
  }
  return open;
}

/** Closes the span's blocks, but for the `gainful` ones and those that share a bit with them. */
@inline export function close(screen: Screen, closed: usize, grain: i32, point: i32, span: i32, gainful: u32): void {
  const word = wordOf(screen, closed, grain, point, span);
  if (grain == 0) return store<u32>(word, ~gainful);
  let bits: u32 = (1 << (32 >> grain)) - 1;
  for (; gainful; gainful &= gainful - 1) bits &= ~(1 << (ctz(gainful) >> grain));
  store<u32>(word, load<u32>(word) | (bits << (span << (5 - grain))));
}

/** The span's blocks from which a candidate may gain. If there is none, the span is closed. */
@inline export function openBlocks(
  source: Source,
  closed: usize,
  grain: i32,
  point: i32,
  span: i32,
  scratch: usize,
): u32 {
  const screen = screenOf(source);
  let open = closed ? stillOpen(screen, closed, grain, point, span) : <u32>-1;
  if (!open) return 0;
  const few = popcnt(open) <= FEW_OPEN;
  open &= blocksWithin(span, getI32(source.groupStart, point), getI32(source.groupEnd, point));
  if (!few) open = inReach(source, getI32(screen.positionOf, point), span, open, scratch);
  if (closed && !open) close(screen, closed, grain, point, span, 0);
  return open;
}
