// All-pairs shortest paths (Floyd, 1962; Warshall, 1962), in the blocked order of Venkataraman, Sahni and
// Mukhopadhyaya (2003). The matrix has `size` rows of `stride` values, both multiples of 8.
import { at64, getF64, setF64 } from './arrays';

const TILE = 64;


@inline function relaxed(present: v128, toPivot: v128, fromPivot: v128): v128 {
  return f64x2.pmin(present, f64x2.add(toPivot, fromPivot));
}

/** Relaxes a tile that is one of its own operands, so the pivots must be the outer loop. */
function relaxInOrder(matrix: usize, size: i32, stride: i32, rowTile: i32, columnTile: i32, pivotTile: i32): void {
  const top = rowTile * TILE;
  const bottom = min(top + TILE, size);
  const left = columnTile * TILE;
  const bytes = (<usize>min(TILE, size - left)) << 3;
  for (let k = pivotTile * TILE, end = min(k + TILE, size); k < end; k++) {
    const pivotRow = at64(matrix, k * stride + left);
    for (let i = top; i < bottom; i++) {
      const row = at64(matrix, i * stride + left);
      const toPivot = v128.load64_splat(at64(matrix, i * stride + k));
      for (let j: usize = 0; j < bytes; j += 64) {
        const target = row + j;
        const onward = pivotRow + j;
        v128.store(target, relaxed(v128.load(target), toPivot, v128.load(onward)));
        v128.store(target, relaxed(v128.load(target, 16), toPivot, v128.load(onward, 16)), 16);
        v128.store(target, relaxed(v128.load(target, 32), toPivot, v128.load(onward, 32)), 32);
        v128.store(target, relaxed(v128.load(target, 48), toPivot, v128.load(onward, 48)), 48);
      }
    }
  }
}

/** Relaxes 2 rows × 8 columns in registers, over all the pivots of a tile. */
function relaxRegisters(upper: usize, strideBytes: usize, toPivots: usize, fromPivots: usize, pivots: i32): void {
  const lower = upper + strideBytes;
  let a0 = v128.load(upper);
  let a1 = v128.load(upper, 16);
  let a2 = v128.load(upper, 32);
  let a3 = v128.load(upper, 48);
  let b0 = v128.load(lower);
  let b1 = v128.load(lower, 16);
  let b2 = v128.load(lower, 32);
  let b3 = v128.load(lower, 48);
  const end = at64(toPivots, pivots);
  do {
    const a = v128.load64_splat(toPivots);
    const b = v128.load64_splat(toPivots + strideBytes);
    let onward = v128.load(fromPivots);
    a0 = relaxed(a0, a, onward);
    b0 = relaxed(b0, b, onward);
    onward = v128.load(fromPivots, 16);
    a1 = relaxed(a1, a, onward);
    b1 = relaxed(b1, b, onward);
    onward = v128.load(fromPivots, 32);
    a2 = relaxed(a2, a, onward);
    b2 = relaxed(b2, b, onward);
    onward = v128.load(fromPivots, 48);
    a3 = relaxed(a3, a, onward);
    b3 = relaxed(b3, b, onward);
    toPivots += 8;
    fromPivots += strideBytes;
  } while (toPivots < end);
  v128.store(upper, a0);
  v128.store(upper, a1, 16);
  v128.store(upper, a2, 32);
  v128.store(upper, a3, 48);
  v128.store(lower, b0);
  v128.store(lower, b1, 16);
  v128.store(lower, b2, 32);
  v128.store(lower, b3, 48);
}

function relaxTile(matrix: usize, size: i32, stride: i32, rowTile: i32, columnTile: i32, pivotTile: i32): void {
  const k = pivotTile * TILE;
  const pivots = min(TILE, size - k);
  for (let i = rowTile * TILE, bottom = min(i + TILE, size); i < bottom; i += 2) {
    const row = at64(matrix, i * stride);
    for (let j = columnTile * TILE, right = min(j + TILE, size); j < right; j += 8) {
      relaxRegisters(at64(row, j), (<usize>stride) << 3, at64(row, k), at64(matrix, k * stride + j), pivots);
    }
  }
}

function copyTransposed(matrix: usize, size: i32, stride: i32, rowTile: i32, columnTile: i32): void {
  for (let j = columnTile * TILE, right = min(j + TILE, size); j < right; j++) {
    for (let i = rowTile * TILE, bottom = min(i + TILE, size); i < bottom; i++) {
      setF64(matrix, j * stride + i, getF64(matrix, i * stride + j));
    }
  }
}

export function closePivotTile(matrix: usize, size: i32, stride: i32, pivot: i32): void {
  relaxInOrder(matrix, size, stride, pivot, pivot, pivot);
}

export function relaxPivotCross(
  start: i32,
  end: i32,
  _scratch: usize,
  matrix: usize,
  size: i32,
  stride: i32,
  pivot: i32,
  symmetric: bool,
): void {
  for (let tile = start; tile < end; tile++) {
    if (tile == pivot) continue;
    const upper = min(tile, pivot);
    const lower = max(tile, pivot);
    relaxInOrder(matrix, size, stride, upper, lower, pivot);
    if (symmetric) copyTransposed(matrix, size, stride, upper, lower);
    else relaxInOrder(matrix, size, stride, lower, upper, pivot);
  }
}

export function relaxRemainder(
  start: i32,
  end: i32,
  _scratch: usize,
  matrix: usize,
  size: i32,
  stride: i32,
  pivot: i32,
  symmetric: bool,
): void {
  for (let row = start; row < end; row++) {
    if (row == pivot) continue;
    for (let column = symmetric ? row : 0; column * TILE < size; column++) {
      if (column != pivot) relaxTile(matrix, size, stride, row, column, pivot);
    }
  }
}

export function mirrorTiles(start: i32, end: i32, _scratch: usize, matrix: usize, size: i32, stride: i32): void {
  for (let row = start; row < end; row++) {
    for (let column = 0; column < row; column++) copyTransposed(matrix, size, stride, column, row);
  }
}
