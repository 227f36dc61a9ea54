// Each row's nearest few among a list of points: all that backward reduction and swaps need to know.
import { at32, at64, getF64, getI32, getU16, setF64, setI32 } from './arrays';
import { findNearby, prepareNearby } from './nearby';
import { computeRow, costsTo } from './pair-costs';
import { BLOCK, BLOCK_BYTES, computeBlock, storedBounds, toUnits } from './screen';
import { Source, screenOf } from './source';
import { narrow, prepareShortlist, suitsShortlist } from './shortlist';

/** Inserts a point that is nearer than the last of `depth` sorted ones, and returns the new last cost. */
function insert(point: i32, cost: f64, depth: i32, points: usize, costs: usize): f64 {
  let slot = depth - 1;
  for (; slot > 0 && getF64(costs, slot - 1) > cost; slot--) {
    setF64(costs, slot, getF64(costs, slot - 1));
    setI32(points, slot, getI32(points, slot - 1));
  }
  setF64(costs, slot, cost);
  setI32(points, slot, point);
  return getF64(costs, depth - 1);
}

function scan(row: usize, list: usize, count: i32, depth: i32, points: usize, costs: usize): void {
  let worst = getF64(costs, depth - 1);
  for (let end = count; end > 0; end -= 4) {
    if (end >= 4) {
      const least = f64x2.pmin(v128.load(at64(row, end - 4)), v128.load(at64(row, end - 2)));
      if (!v128.any_true(f64x2.lt(least, f64x2.splat(worst)))) continue;
    }
    for (let n = end - 1; n >= max(end - 4, 0); n--) {
      if (getF64(row, n) < worst) worst = insert(getI32(list, n), getF64(row, n), depth, points, costs);
    }
  }
}

function scanScreened(
  source: Source,
  point: i32,
  list: usize,
  count: i32,
  depth: i32,
  points: usize,
  costs: usize,
  scratch: usize,
): void {
  const screen = screenOf(source);
  const positionOf = screen.positionOf;
  const position = getI32(positionOf, point);
  const waitingCosts = scratch;
  const waiting = scratch + 32;
  let bounds = scratch + 64;
  let step = 1;
  if (!screen.stored) {
    for (let block = 0; block < screen.blocks; block++) {
      computeBlock(source, position, block, bounds + block * BLOCK_BYTES);
    }
  } else if (count * 16 < source.size) {
    // Reading down a column touches the same few cache lines for all the rows of a neighbourhood.
    bounds = screen.stored + ((<usize>position) << 1);
    step = screen.storedStride;
  } else {
    bounds = storedBounds(screen, position);
  }
  for (let n = count - 1; n >= 0 && getF64(costs, depth - 1) > 0;) {
    const limit = toUnits(source, getF64(costs, depth - 1));
    let free = 4;
    for (; n >= 0 && free; n--) {
      const other = getI32(list, n);
      if (getU16(bounds, getI32(positionOf, other) * step) < limit) setI32(waiting, --free, other);
    }
    computeRow(source, point, waiting, free, 4, waitingCosts);
    scan(at64(waitingCosts, free), at32(waiting, free), 4 - free, depth, points, costs);
  }
}

function clear(depth: i32, points: usize, costs: usize): void {
  for (let slot = 0; slot < depth; slot++) {
    setI32(points, slot, -1);
    setF64(costs, slot, Infinity);
  }
}

export function neighbours(
  start: i32,
  end: i32,
  scratch: usize,
  source: Source,
  rows: usize,
  list: usize,
  count: i32,
  depth: i32,
  outPoints: usize,
  outCosts: usize,
): void {
  const screened = source.screen != 0 && (screenOf(source).stored != 0 || count * 4 > source.size);
  // Preparing the search by blocks takes a pass over the list, which a few rows would not repay.
  const nearby = screened && count * 4 > source.size && end - start >= 4;
  const ranks = at64(scratch, 2 * source.size);
  const radii = at32(ranks, source.size + BLOCK);
  if (nearby) prepareNearby(screenOf(source), list, count, ranks, radii);
  // So does a shortlist, and a short list is as quickly costed in full.
  const shortens = !screened && depth <= 2 && count >= 16 && end - start >= 16 && suitsShortlist(source, count);
  const shortlist = shortens ? prepareShortlist(source, list, count, getI32(rows, start), scratch) : null;
  for (let i = start; i < end; i++) {
    const point = getI32(rows, i);
    const points = at32(outPoints, point * depth);
    const costs = at64(outCosts, point * depth);
    clear(depth, points, costs);
    if (nearby && findNearby(source, point, ranks, radii, depth, points, costs, scratch)) {
      for (let slot = 0; slot < min(depth, count); slot++) setI32(points, slot, getI32(list, getI32(points, slot)));
    } else if (screened) {
      clear(depth, points, costs);
      scanScreened(source, point, list, count, depth, points, costs, scratch);
    } else if (shortlist) {
      const open = narrow(source, shortlist, point, depth);
      computeRow(source, point, shortlist.open, 0, open, shortlist.costs);
      scan(shortlist.costs, shortlist.open, open, depth, points, costs);
    } else if (source.matrix && count == source.size) {
      scan(source.storedRow(point), list, count, depth, points, costs);
    } else {
      costsTo(source, point, list, count, scratch);
      scan(scratch, list, count, depth, points, costs);
    }
  }
}
