// The twin of assembly/floyd-warshall.ts and assembly/dijkstra.ts.
import { TILE, type PlainKernels, type RangeKernels } from '../types.js';

function relaxInOrder(
  matrix: Float64Array,
  size: number,
  stride: number,
  rowTile: number,
  columnTile: number,
  pivotTile: number,
): void {
  const bottom = Math.min((rowTile + 1) * TILE, size);
  const right = Math.min((columnTile + 1) * TILE, size);
  for (let k = pivotTile * TILE, end = Math.min(k + TILE, size); k < end; k++) {
    const pivotRow = k * stride;
    for (let i = rowTile * TILE; i < bottom; i++) {
      const row = i * stride;
      const toPivot = matrix[row + k];
      for (let j = columnTile * TILE; j < right; j++) {
        const chain = toPivot + matrix[pivotRow + j];
        if (chain < matrix[row + j]) matrix[row + j] = chain;
      }
    }
  }
}

/** For a tile that is neither operand, so four entries at a time can stay in registers over all pivots. */
function relaxTile(
  matrix: Float64Array,
  size: number,
  stride: number,
  rowTile: number,
  columnTile: number,
  pivotTile: number,
): void {
  const right = Math.min((columnTile + 1) * TILE, size);
  const end = Math.min((pivotTile + 1) * TILE, size);
  for (let i = rowTile * TILE, bottom = Math.min(i + TILE, size); i < bottom; i++) {
    const row = i * stride;
    for (let j = columnTile * TILE; j < right; j += 4) {
      let a = matrix[row + j];
      let b = matrix[row + j + 1];
      let c = matrix[row + j + 2];
      let d = matrix[row + j + 3];
      for (let k = pivotTile * TILE, onward = k * stride + j; k < end; k++, onward += stride) {
        const toPivot = matrix[row + k];
        if (toPivot + matrix[onward] < a) a = toPivot + matrix[onward];
        if (toPivot + matrix[onward + 1] < b) b = toPivot + matrix[onward + 1];
        if (toPivot + matrix[onward + 2] < c) c = toPivot + matrix[onward + 2];
        if (toPivot + matrix[onward + 3] < d) d = toPivot + matrix[onward + 3];
      }
      matrix[row + j] = a;
      matrix[row + j + 1] = b;
      matrix[row + j + 2] = c;
      matrix[row + j + 3] = d;
    }
  }
}

function copyTransposed(matrix: Float64Array, size: number, stride: number, rowTile: number, columnTile: number): void {
  for (let j = columnTile * TILE, right = Math.min(j + TILE, size); j < right; j++) {
    for (let i = rowTile * TILE, bottom = Math.min(i + TILE, size); i < bottom; i++) {
      matrix[j * stride + i] = matrix[i * stride + j];
    }
  }
}

export const closePivotTile: PlainKernels['closePivotTile'] = (matrix, size, stride, pivot) => {
  relaxInOrder(matrix, size, stride, pivot, pivot, pivot);
};

export const relaxPivotCross: RangeKernels['relaxPivotCross'] = (
  start,
  end,
  _scratch,
  matrix,
  size,
  stride,
  pivot,
  symmetric,
) => {
  for (let tile = start; tile < end; tile++) {
    if (tile === pivot) continue;
    const upper = Math.min(tile, pivot);
    const lower = Math.max(tile, pivot);
    relaxInOrder(matrix, size, stride, upper, lower, pivot);
    if (symmetric) copyTransposed(matrix, size, stride, upper, lower);
    else relaxInOrder(matrix, size, stride, lower, upper, pivot);
  }
};

export const relaxRemainder: RangeKernels['relaxRemainder'] = (
  start,
  end,
  _scratch,
  matrix,
  size,
  stride,
  pivot,
  symmetric,
) => {
  for (let row = start; row < end; row++) {
    if (row === pivot) continue;
    for (let column = symmetric ? row : 0; column * TILE < size; column++) {
      if (column !== pivot) relaxTile(matrix, size, stride, row, column, pivot);
    }
  }
};

export const mirrorTiles: RangeKernels['mirrorTiles'] = (start, end, _scratch, matrix, size, stride) => {
  for (let row = start; row < end; row++) {
    for (let column = 0; column < row; column++) copyTransposed(matrix, size, stride, column, row);
  }
};

export const relaxFrom: PlainKernels['relaxFrom'] = (row, reached, distances, settled, size) => {
  let next = -1;
  let least = Infinity;
  for (let j = 0; j < size; j++) {
    if (reached + row[j] < distances[j]) distances[j] = reached + row[j];
    if (distances[j] + settled[j] >= least) continue;
    least = distances[j];
    next = j;
  }
  return next;
};
