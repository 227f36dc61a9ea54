// Which of the screen's blocks a candidate has to look at. screen.ts defines the terms.
//
// A block is out of reach if the bound to its centre shows that none of its points is within its limit. Limits only
// fall during a selection, so a block that gives a candidate no gain never will again, and is closed for it.
//
// `closed` has a row of 32-bit words for each candidate. At a grain of 0, word s has one bit for each block of span s,
// which is set once the block is closed. On very many points that would take too much memory, so one bit may stand for
// 2^grain blocks, and is then set once all of them are closed. At a grain of 1:
//
//     word 0:  | bits 0–15: span 0 | bits 16–31: span 1 |
//     word 1:  | bits 0–15: span 2 | bits 16–31: span 3 |
import { at16, at32, getI32 } from './arrays';
import { BLOCK, blockBounds } from './screen';
import { Screen, Source, screenOf } from './source';

/** The points of a span: the 32 blocks whose centres fill one block of columns. */
export const SPAN = BLOCK * BLOCK;

/** With so few blocks of a span still open, looking at their centres would hardly rule out any more. */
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
  if (first > last) return 0;
  const fromFirst = (<u32>-1) << first;
  const upToLast = (<u32>-1) >>> (BLOCK - 1 - last);
  return fromFirst & upToLast;
}


@inline function nearCentres(source: Source, position: i32, span: i32, scratch: usize): u32 {
  const screen = screenOf(source);
  return below(blockBounds(source, position, screen.blocks + span, scratch), at16(screen.reach, span * BLOCK));
}

/** Those of the open blocks that may hold a point within its limit. */
@inline export function inReach(source: Source, position: i32, span: i32, open: u32, scratch: usize): u32 {
  const projection = screenOf(source).projection;
  return open ? open & nearCentres(projection ? changetype<Source>(projection) : source, position, span, scratch) : 0;
}

/** The address of the word that has a candidate's bits for a span. */
@inline function wordOf(screen: Screen, closed: usize, grain: i32, point: i32, span: i32): usize {
  const wordsInRow = ((screen.blocks - 1) >> (grain + 5)) + 1;
  return at32(closed, point * wordsInRow + (span >> grain));
}

/** One bit for each block of the span that is not closed. */
@inline function stillOpen(screen: Screen, closed: usize, grain: i32, point: i32, span: i32): u32 {
  const word = ~load<u32>(wordOf(screen, closed, grain, point, span));
  if (grain == 0) return word;
  const bitsInSpan = 32 >> grain;
  // A shift counts modulo 32, so this brings the span's bits to the bottom of the word.
  let bits = (word >>> (span * bitsInSpan)) & ((1 << bitsInSpan) - 1);
  // Each set bit becomes a run of 2^grain set bits, one for each of its blocks.
  const run = (<u32>-1) >>> (32 - (1 << grain));
  let open: u32 = 0;
  for (; bits; bits &= bits - 1) open |= run << (ctz(bits) << grain);
  return open;
}

/** Closes the span's blocks, but for the `gainful` ones and those that share a bit with them. */
@inline export function close(screen: Screen, closed: usize, grain: i32, point: i32, span: i32, gainful: u32): void {
  const word = wordOf(screen, closed, grain, point, span);
  if (grain == 0) return store<u32>(word, ~gainful);
  const bitsInSpan = 32 >> grain;
  let bits: u32 = (1 << bitsInSpan) - 1;
  for (; gainful; gainful &= gainful - 1) bits &= ~(1 << (ctz(gainful) >> grain));
  store<u32>(word, load<u32>(word) | (bits << (span * bitsInSpan)));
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
