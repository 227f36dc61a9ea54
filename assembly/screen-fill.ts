// Computes and stores the screen's bounds for all pairs. screen.ts defines the terms.
//
// Two rows go through a panel together, so that six loads feed sixteen operations. Only the blocks from the diagonal on
// are computed, and the others are their mirror images.
import { at16, at32 } from './arrays';
import { addProducts, BLOCK, BLOCK_BYTES, computeBlock, isOutlier, PANEL, storeBounds, storedBounds } from './screen';
import { fromMaxima } from './screen-norms';
import { L1, L2, Screen, screenOf, Source } from './source';

/** The rows of a block against the panel of points from `first` on, which stays in the cache for all of them. */
function euclideanPanel(screen: Screen, rowBlock: i32, first: i32): void {
  const panel = at32(screen.columns, first * screen.pairs);
  const panelEnd = at32(panel, PANEL * screen.pairs);
  for (let position = rowBlock * BLOCK; position < (rowBlock + 1) * BLOCK; position += 2) {
    let rowA = at32(screen.rows, position * screen.pairs);
    let rowB = at32(rowA, screen.pairs);
    let a0 = i32x4.splat(0);
    let a1 = a0;
    let a2 = a0;
    let a3 = a0;
    let b0 = a0;
    let b1 = a0;
    let b2 = a0;
    let b3 = a0;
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
    storeBounds(screen, position, first, a0, a1, a2, a3, at16(storedBounds(screen, position), first));
    storeBounds(screen, position + 1, first, b0, b1, b2, b3, at16(storedBounds(screen, position + 1), first));
  }
}


@inline function addLarger(sum: v128, a: v128, b: v128): v128 {
  return i16x8.add(sum, i16x8.max_s(a, b));
}


@inline function storeManhattan(
  screen: Screen,
  position: i32,
  block: i32,
  s0: v128,
  s1: v128,
  s2: v128,
  s3: v128,
): void {
  const out = storedBounds(screen, position) + block * BLOCK_BYTES;
  const sums = at16(screen.norms, block * BLOCK);
  const own = v128.load16_splat(at16(screen.norms, position));
  const slack = i16x8.splat(<i16>screen.slack);
  v128.store(out, fromMaxima(s0, v128.load(sums), own, slack));
  v128.store(out, fromMaxima(s1, v128.load(sums, 16), own, slack), 16);
  v128.store(out, fromMaxima(s2, v128.load(sums, 32), own, slack), 32);
  v128.store(out, fromMaxima(s3, v128.load(sums, 48), own, slack), 48);
}

/** `manhattanBlock` for all rows of a block. */
function manhattanSquare(screen: Screen, rowBlock: i32, block: i32): void {
  const start = at32(screen.columns, block * BLOCK * screen.pairs);
  const end = at32(start, BLOCK * screen.pairs);
  for (let position = rowBlock * BLOCK; position < (rowBlock + 1) * BLOCK; position += 2) {
    let rowA = at32(screen.rows, position * screen.pairs);
    let rowB = at32(rowA, screen.pairs);
    let a0 = i16x8.splat(0);
    let a1 = a0;
    let a2 = a0;
    let a3 = a0;
    let b0 = a0;
    let b1 = a0;
    let b2 = a0;
    let b3 = a0;
    let columns = start;
    do {
      const x = v128.load16_splat(rowA);
      const y = v128.load16_splat(rowB);
      const c0 = v128.load(columns);
      const c1 = v128.load(columns, 16);
      const c2 = v128.load(columns, 32);
      const c3 = v128.load(columns, 48);
      a0 = addLarger(a0, c0, x);
      b0 = addLarger(b0, c0, y);
      a1 = addLarger(a1, c1, x);
      b1 = addLarger(b1, c1, y);
      a2 = addLarger(a2, c2, x);
      b2 = addLarger(b2, c2, y);
      a3 = addLarger(a3, c3, x);
      b3 = addLarger(b3, c3, y);
      rowA += 2;
      rowB += 2;
      columns += 64;
    } while (columns < end);
    storeManhattan(screen, position, block, a0, a1, a2, a3);
    storeManhattan(screen, position + 1, block, b0, b1, b2, b3);
  }
}

function fillSquare(source: Source, rowBlock: i32, block: i32): void {
  const screen = screenOf(source);
  const onGrid = !isOutlier(screen, rowBlock * BLOCK) && (block < screen.inlierBlocks || block >= screen.blocks);
  if (onGrid && source.segments == 1 && source.norm == L2) {
    euclideanPanel(screen, rowBlock, block * BLOCK);
    euclideanPanel(screen, rowBlock, block * BLOCK + PANEL);
  } else if (onGrid && source.segments == 1 && source.norm == L1) {
    manhattanSquare(screen, rowBlock, block);
  } else {
    for (let position = rowBlock * BLOCK; position < (rowBlock + 1) * BLOCK; position++) {
      computeBlock(source, position, block, storedBounds(screen, position) + block * BLOCK_BYTES);
    }
  }
}

/** Interleaves four bounds of one row with those of the next. */
@inline function interleaved(upper: usize, strideBytes: usize): v128 {
  return v128.shuffle<u16>(v128.load64_zero(upper), v128.load64_zero(upper + strideBytes), 0, 8, 1, 9, 2, 10, 3, 11);
}

/** Transposes 8 rows of 4 bounds into 4 rows of 8. */
@inline function transposeStrip(from: usize, to: usize, strideBytes: usize): void {
  const rows01 = interleaved(from, strideBytes);
  const rows23 = interleaved(from + 2 * strideBytes, strideBytes);
  const rows45 = interleaved(from + 4 * strideBytes, strideBytes);
  const rows67 = interleaved(from + 6 * strideBytes, strideBytes);
  const upperLeft = v128.shuffle<u32>(rows01, rows23, 0, 4, 1, 5);
  const upperRight = v128.shuffle<u32>(rows01, rows23, 2, 6, 3, 7);
  const lowerLeft = v128.shuffle<u32>(rows45, rows67, 0, 4, 1, 5);
  const lowerRight = v128.shuffle<u32>(rows45, rows67, 2, 6, 3, 7);
  v128.store(to, v128.shuffle<u64>(upperLeft, lowerLeft, 0, 2));
  v128.store(to + strideBytes, v128.shuffle<u64>(upperLeft, lowerLeft, 1, 3));
  v128.store(to + 2 * strideBytes, v128.shuffle<u64>(upperRight, lowerRight, 0, 2));
  v128.store(to + 3 * strideBytes, v128.shuffle<u64>(upperRight, lowerRight, 1, 3));
}

function mirrorSquare(screen: Screen, rowBlock: i32, columnBlock: i32): void {
  const strideBytes = (<usize>screen.storedStride) << 1;
  const from = storedBounds(screen, rowBlock * BLOCK) + columnBlock * BLOCK_BYTES;
  const to = storedBounds(screen, columnBlock * BLOCK) + rowBlock * BLOCK_BYTES;
  for (let j = 0; j < BLOCK; j += 4) {
    for (let i = 0; i < BLOCK; i += 8) {
      transposeStrip(at16(from + <usize>i * strideBytes, j), at16(to + <usize>j * strideBytes, i), strideBytes);
    }
  }
}

/** The blocks of rows share each block of columns while it is in the cache, and write their mirror images side by side. */
export function fillScreen(start: i32, end: i32, _scratch: usize, source: Source): void {
  const screen = screenOf(source);
  const allBlocks = screen.blocks + (screen.blocks + BLOCK - 1) / BLOCK;
  for (let block = start; block < allBlocks; block++) {
    for (let rowBlock = start; rowBlock < min(end, block + 1); rowBlock++) {
      fillSquare(source, rowBlock, block);
      if (block > rowBlock && block < screen.blocks) mirrorSquare(screen, rowBlock, block);
    }
  }
}
