// The twin of assembly/screen-reach.ts.
import { BLOCK, type Closed, type CostSource, type Screen } from '../types.js';
import { blockBounds } from './screen.js';

export const SPAN = BLOCK * BLOCK;

const centres = new Uint16Array(BLOCK);

export function lowestBit(bits: number): number {
  return 31 - Math.clz32(bits & -bits);
}

/** One bit for each block of the span that overlaps the positions [from, to). */
export function blocksWithin(span: number, from: number, to: number): number {
  const first = Math.max(Math.floor(from / BLOCK) - span * BLOCK, 0);
  const last = Math.min(Math.floor((to - 1) / BLOCK) - span * BLOCK, BLOCK - 1);
  return first > last ? 0 : (-1 << first) & (-1 >>> (BLOCK - 1 - last));
}

function wordOf({ blocks }: Screen, grain: number, point: number, span: number): number {
  return point * (((blocks - 1) >> (grain + 5)) + 1) + (span >> grain);
}

/** The bit of its word that stands for a block of a span. */
function bitOf(grain: number, span: number, block: number): number {
  return 1 << ((span * BLOCK + block) >> grain);
}

/** Closes the span's blocks, but for the `gainful` ones and those that share a bit with them. */
export function close(screen: Screen, [closed, grain]: Closed, point: number, span: number, gainful: number): void {
  if (!closed) return;
  let bits = 0;
  for (let block = 0; block < BLOCK; block += 1 << grain) bits |= bitOf(grain, span, block);
  for (; gainful; gainful &= gainful - 1) bits &= ~bitOf(grain, span, lowestBit(gainful));
  closed[wordOf(screen, grain, point, span)] |= bits;
}

/** The span's blocks from which a candidate may gain. If there is none, the span is closed. */
export function openBlocks(source: CostSource, closing: Closed, point: number, span: number): number {
  const screen = source.screen!;
  const [closed, grain] = closing;
  let open = blocksWithin(span, source.groupStart[point], source.groupEnd[point]);
  const word = closed ? closed[wordOf(screen, grain, point, span)] : 0;
  for (let block = 0; word && block < BLOCK; block++) if (word & bitOf(grain, span, block)) open &= ~(1 << block);
  if (!open) return 0;
  const judge = screen.projection ?? source;
  const { blocks, stored, reach } = judge.screen!;
  const offset = blockBounds(judge, screen.positionOf[point], blocks + span, centres) + (blocks + span) * BLOCK;
  for (let block = 0; block < BLOCK; block++) {
    if ((stored ?? centres)[offset + block] >= reach[span * BLOCK + block]) open &= ~(1 << block);
  }
  if (!open) close(screen, closing, point, span, 0);
  return open;
}
