// Finds a point's nearest few by searching the screen's blocks outwards from its own.
//
// The first blocks give a limit on the cost. That rules out most other blocks by their centres, and nearly all points
// of the remaining blocks by their bounds.
import { at16, at32, at64, getF64, getI32, getU16, setF64, setI32, setU16 } from './arrays';
import { computeRow } from './pair-costs';
import { BLOCK, BLOCK_BYTES, blockBounds, toUnits } from './screen';
import { Screen, Source, screenOf } from './source';

/** Fills `ranks` with each position's index in the list or −1, and `radii` with each block's radius. */
export function prepareNearby(screen: Screen, list: usize, count: i32, ranks: usize, radii: usize): void {
  memory.fill(ranks, 0xff, (screen.blocks * BLOCK) << 2);
  memory.fill(radii, 0, screen.blocks << 1);
  for (let n = 0; n < count; n++) {
    const position = getI32(screen.positionOf, getI32(list, n));
    setI32(ranks, position, n);
    setU16(radii, position >> 5, max(getU16(radii, position >> 5), getU16(screen.radii, position)));
  }
}

/** One bit for each of 32 bounds that lies below the limit. */
@inline function lanesBelow(bounds: usize, limit: i32): u32 {
  const limits = i16x8.splat(<i16>limit);
  const low = i8x16.narrow_i16x8_s(i16x8.ge_u(v128.load(bounds), limits), i16x8.ge_u(v128.load(bounds, 16), limits));
  const high = i8x16.narrow_i16x8_s(
    i16x8.ge_u(v128.load(bounds, 32), limits),
    i16x8.ge_u(v128.load(bounds, 48), limits),
  );
  return ~(i8x16.bitmask(low) | (i8x16.bitmask(high) << 16));
}


@inline function precedes(rank: i32, cost: f64, slot: i32, found: usize, costs: usize): bool {
  return cost < getF64(costs, slot) || (cost == getF64(costs, slot) && rank > getI32(found, slot));
}

/** Inserts a point into the sorted `found`, if it is among the `depth` nearest so far. */
function insertFound(rank: i32, cost: f64, depth: i32, found: usize, costs: usize): void {
  let slot = depth;
  for (; slot > 0 && precedes(rank, cost, slot - 1, found, costs); slot--) {
    if (slot == depth) continue;
    setF64(costs, slot, getF64(costs, slot - 1));
    setI32(found, slot, getI32(found, slot - 1));
  }
  if (slot == depth) return;
  setF64(costs, slot, cost);
  setI32(found, slot, rank);
}

/**
 * Fills `found` with indices into the list. Gives up, and returns false, on finding only equals of the point: there may
 * be very many, of which a scan of the list finds the last ones sooner.
 */
export function findNearby(
  source: Source,
  point: i32,
  ranks: usize,
  radii: usize,
  depth: i32,
  found: usize,
  costs: usize,
  scratch: usize,
): bool {
  const screen = screenOf(source);
  const position = getI32(screen.positionOf, point);
  const blocks = screen.blocks;
  const waitingCosts = scratch + BLOCK_BYTES;
  const waiting = at64(waitingCosts, BLOCK);
  const centres = at32(waiting, BLOCK);
  for (let span = 0; span * BLOCK < blocks; span++) {
    const bounds = blockBounds(source, position, blocks + span, at16(centres, span * BLOCK));
    if (screen.stored) memory.copy(at16(centres, span * BLOCK), bounds, BLOCK_BYTES);
  }
  let limit = toUnits(source, Infinity);
  // The spatial order comes from halving runs, so the higher the bits in which two blocks' numbers differ, the further
  // apart the blocks tend to be. Counting up the differing bits visits near blocks first.
  for (let flip = 0, end = 1 << (32 - clz(blocks - 1)); flip < end; flip++) {
    const block = (position >> 5) ^ flip;
    if (block >= blocks || getU16(centres, block) >= limit + getU16(radii, block)) continue;
    let count = 0;
    for (let lanes = lanesBelow(blockBounds(source, position, block, scratch), limit); lanes; lanes &= lanes - 1) {
      const other = block * BLOCK + <i32>ctz(lanes);
      if (getI32(ranks, other) >= 0) setI32(waiting, count++, getI32(screen.pointAt, other));
    }
    if (!count) continue;
    computeRow(source, point, waiting, 0, count, waitingCosts);
    for (let n = 0; n < count; n++) {
      insertFound(
        getI32(ranks, getI32(screen.positionOf, getI32(waiting, n))),
        getF64(waitingCosts, n),
        depth,
        found,
        costs,
      );
    }
    if (getF64(costs, depth - 1) == 0) return false;
    limit = toUnits(source, getF64(costs, depth - 1));
  }
  return true;
}
