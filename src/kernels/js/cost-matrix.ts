// The twin of assembly/cost-matrix.ts.
import { BAND, type CostSource, type RangeKernels } from '../types.js';
import { computeRow } from './pair-costs.js';

const BLOCK_COLUMNS = 64;

export const fillSymmetric: RangeKernels['fillSymmetric'] = (start, end, _scratch, source) => {
  const { size, groupEnd } = source;
  for (let first = start * BAND; first < end * BAND; first += BAND) {
    const last = Math.min(first + BAND, size);
    for (let from = first; from < groupEnd[last - 1]; from += BLOCK_COLUMNS) {
      const to = Math.min(from + BLOCK_COLUMNS, groupEnd[last - 1]);
      for (let u = first; u < last; u++) {
        computeRow(
          source,
          u,
          null,
          Math.max(from, u),
          Math.min(to, groupEnd[u]),
          source.matrix!,
          source.rowOffsets![u],
        );
      }
      mirror(source, first, last, from, to);
    }
  }
};

/** Copies the block of rows [first, last) and columns [from, to) to its place below the diagonal. */
export function mirror(source: CostSource, first: number, last: number, from: number, to: number): void {
  const matrix = source.matrix!;
  const rowOffsets = source.rowOffsets!;
  for (let j = from; j < to; j++) {
    const row = rowOffsets[j];
    for (let u = Math.max(first, source.groupStart[j]), end = Math.min(last, j); u < end; u++) {
      matrix[row + u] = matrix[rowOffsets[u] + j];
    }
  }
}

export const fillRectangle: RangeKernels['fillRectangle'] = (
  start,
  end,
  _scratch,
  source,
  firstRow,
  firstColumn,
  columns,
  out,
) => {
  for (let u = start; u < end; u++) {
    computeRow(source, u, null, firstColumn, firstColumn + columns, out, (u - firstRow) * columns - firstColumn);
  }
};
