// The Euclidean screen and the bound on a gain in one loop. It takes two candidates at a time, which halves the loads.
//
// For grid points x and y, with both halves rounded down, h = |x|²/2 + |y|²/2 + 1 − x·y is half their squared distance,
// or up to 1 more. So the loop needs only the dot product. A point's ceiling is its limit in the same terms: the value
// of √h, or at order 2 of h, from which on the point cannot gain.
import { addF64, at32, getI32, setF64, sumOfLanes } from './arrays';
import { BLOCK, BLOCK_BYTES, PANEL, TOGETHER, addProducts } from './screen';
import { close, openBlocks } from './screen-reach';
import { Screen, Source, Yes, screenOf } from './source';

/** One candidate's state while it passes over a span. */
@unmanaged class Visit {
  /** These 16 bytes are a vector of four running sums. */
  lowSums: u64;
  highSums: u64;
  /** The address of the candidate's coordinates. */
  row: usize;
  /** Its |x|²/2 + 1. */
  own: i32;
  /** Its index in the output. */
  index: i32;
  /** A bit for each block that it must look at, and for each from which it gained. */
  open: u32;
  gainful: u32;
}
const VISIT_BYTES = 48;


@inline function savings<Squared>(products: v128, own: v128, ceilings: v128, weights: v128): v128 {
  const half = f32x4.convert_i32x4_s(i32x4.sub(own, products));
  const saving = f32x4.sub(ceilings, sizeof<Squared>() == sizeof<Yes>() ? half : f32x4.sqrt(half));
  // A negative float is a negative integer too, so the faster integer maximum clips it to 0.
  return f32x4.mul(i32x4.max_s(saving, i32x4.splat(0)), weights);
}


@inline function addSavings<Squared>(
  screen: Screen,
  visit: Visit,
  first: i32,
  s0: v128,
  s1: v128,
  s2: v128,
  s3: v128,
): void {
  const own = i32x4.splat(visit.own);
  const ceilings = at32(screen.ceilings, first);
  const weights = at32(screen.weights, first);
  const low = f32x4.add(
    savings<Squared>(s0, own, v128.load(ceilings), v128.load(weights)),
    savings<Squared>(s1, own, v128.load(ceilings, 16), v128.load(weights, 16)),
  );
  const high = f32x4.add(
    savings<Squared>(s2, own, v128.load(ceilings, 32), v128.load(weights, 32)),
    savings<Squared>(s3, own, v128.load(ceilings, 48), v128.load(weights, 48)),
  );
  const terms = f32x4.add(low, high);
  v128.store(changetype<usize>(visit), f32x4.add(v128.load(changetype<usize>(visit)), terms));
  visit.gainful |= (<u32>v128.any_true(terms)) << (first >> 5);
}

/** Takes the listed visits, an even number, through the panel of points from `first` on. */
function visitPanel<Squared>(screen: Screen, first: i32, list: usize, listEnd: usize): void {
  const panel = at32(screen.columns, first * screen.pairs);
  const panelEnd = at32(panel, PANEL * screen.pairs);
  const halves = at32(screen.halves, first);
  for (; list < listEnd; list += 8) {
    const a = load<Visit>(list);
    const b = load<Visit>(list, 4);
    let a0 = v128.load(halves);
    let a1 = v128.load(halves, 16);
    let a2 = v128.load(halves, 32);
    let a3 = v128.load(halves, 48);
    let b0 = a0;
    let b1 = a1;
    let b2 = a2;
    let b3 = a3;
    let rowA = a.row;
    let rowB = b.row;
    let columns = panel;
    do {
      const x = v128.load32_splat(rowA);
      const y = v128.load32_splat(rowB);
      const c0 = v128.load(columns);
      const c1 = v128.load(columns, 16);
      const c2 = v128.load(columns, 32);
      const c3 = v128.load(columns, 48);
      a0 = addProducts(a0, c0, x);
      b0 = addProducts(b0, c0, y);
      a1 = addProducts(a1, c1, x);
      b1 = addProducts(b1, c1, y);
      a2 = addProducts(a2, c2, x);
      b2 = addProducts(b2, c2, y);
      a3 = addProducts(a3, c3, x);
      b3 = addProducts(b3, c3, y);
      rowA += 4;
      rowB += 4;
      columns += 64;
    } while (columns < panelEnd);
    addSavings<Squared>(screen, a, first, a0, a1, a2, a3);
    addSavings<Squared>(screen, b, first, b0, b1, b2, b3);
  }
}

/** Takes the visits through their open blocks. The one at `visitsEnd` is spare, and makes an odd list even. */
function visitSpan<Squared>(
  screen: Screen,
  span: i32,
  wanted: u32,
  visits: usize,
  visitsEnd: usize,
  list: usize,
): void {
  changetype<Visit>(visitsEnd).row = screen.rows;
  changetype<Visit>(visitsEnd).own = (getI32(screen.norms, 0) >> 1) + 1;
  for (; wanted; wanted &= wanted - 1) {
    const block = <i32>ctz(wanted);
    let listEnd = list;
    for (let visit = visits; visit < visitsEnd; visit += VISIT_BYTES) {
      // Each visit is written, but the end moves past it only if this block is open for it. That needs no branch.
      store<usize>(listEnd, visit);
      listEnd += ((changetype<Visit>(visit).open >>> block) & 1) << 2;
    }
    store<usize>(listEnd, visitsEnd);
    const first = (span * BLOCK + block) * BLOCK;
    visitPanel<Squared>(screen, first, list, listEnd);
    visitPanel<Squared>(screen, first + PANEL, list, listEnd);
  }
}

/** `gainBounds` in grid units, for points that are all in one group. */
export function euclideanGains<Squared>(
  start: i32,
  end: i32,
  scratch: usize,
  source: Source,
  candidates: usize,
  closed: usize,
  grain: i32,
  out: usize,
): void {
  const screen = screenOf(source);
  const visits = scratch + BLOCK_BYTES;
  const list = visits + (TOGETHER + 1) * VISIT_BYTES;
  const scale: f64 = sizeof<Squared>() == sizeof<Yes>() ? 2 : Math.SQRT2;
  for (let i = start; i < end; i++) setF64(out, i, 0);
  for (let first = start; first < end; first += TOGETHER) {
    for (let span = 0; span * BLOCK < screen.blocks; span++) {
      let visitsEnd = visits;
      let wanted: u32 = 0;
      for (let i = first; i < min(first + TOGETHER, end); i++) {
        const point = getI32(candidates, i);
        const open = openBlocks(source, closed, grain, point, span, scratch);
        if (!open) continue;
        const visit = changetype<Visit>(visitsEnd);
        const position = getI32(screen.positionOf, point);
        v128.store(visitsEnd, f32x4.splat(0));
        visit.row = at32(screen.rows, position * screen.pairs);
        visit.own = (getI32(screen.norms, position) >> 1) + 1;
        visit.index = i;
        visit.open = open;
        visit.gainful = 0;
        wanted |= open;
        visitsEnd += VISIT_BYTES;
      }
      visitSpan<Squared>(screen, span, wanted, visits, visitsEnd, list);
      for (let at = visits; at < visitsEnd; at += VISIT_BYTES) {
        const visit = changetype<Visit>(at);
        addF64(out, visit.index, scale * sumOfLanes(v128.load(at)));
        if (closed) close(screen, closed, grain, getI32(candidates, visit.index), span, visit.gainful);
      }
    }
  }
}
