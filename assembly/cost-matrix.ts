// Fills matrices of costs, in blocks that stay in the cache. Of a symmetric matrix only the upper half is computed.
import { at64, getF64, getI32, setF64 } from './arrays';
import { computeRow, computeTwinRows } from './pair-costs';
import { Source } from './source';

const BAND = 32;

/** So many columns that their points stay in the first-level cache while a band passes over them. */
@inline function blockColumns(source: Source): i32 {
  return min(128, max(16, (2048 / (source.segments * source.width)) & ~3));
}

export function fillSymmetric(start: i32, end: i32, _scratch: usize, source: Source): void {
  const step = blockColumns(source);
  for (let band = start; band < end; band++) {
    const first = band * BAND;
    const last = min(first + BAND, source.size);
    const bandEnd = getI32(source.groupEnd, last - 1);
    for (let from = first; from < bandEnd; from += step) {
      const to = min(from + step, bandEnd);
      for (let u = first; u < last; u++) {
        const groupEnd = getI32(source.groupEnd, u);
        const left = max(from, u);
        const right = min(to, groupEnd);
        if (u + 1 < min(last, groupEnd)) {
          computeTwinRows(source, u, u + 1, left, right, source.storedRow(u), source.storedRow(u + 1));
          u++;
        } else {
          computeRow(source, u, 0, left, right, source.storedRow(u));
        }
      }
      mirror(source, first, last, from, to);
    }
  }
}

/** Copies the block of rows [first, last) and columns [from, to) to its place below the diagonal. */
export function mirror(source: Source, first: i32, last: i32, from: i32, to: i32): void {
  const matrix = source.matrix;
  const rowOffsets = source.rowOffsets;
  for (let j = from; j < to; j++) {
    const row = source.storedRow(j);
    const above = at64(matrix, j);
    for (let u = max(first, getI32(source.groupStart, j)), end = min(last, j); u < end; u++) {
      setF64(row, u, getF64(above, getI32(rowOffsets, u)));
    }
  }
}

export function fillRectangle(
  start: i32,
  end: i32,
  _scratch: usize,
  source: Source,
  firstRow: i32,
  firstColumn: i32,
  columns: i32,
  out: usize,
): void {
  const step = blockColumns(source);
  const lastColumn = firstColumn + columns;
  for (let from = firstColumn; from < lastColumn; from += step) {
    const to = min(from + step, lastColumn);
    for (let u = start; u < end; u += 2) {
      const row = at64(out, (u - firstRow) * columns - firstColumn);
      if (u + 1 < end) computeTwinRows(source, u, u + 1, from, to, row, at64(row, columns));
      else computeRow(source, u, 0, from, to, row);
    }
  }
}
