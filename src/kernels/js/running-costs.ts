// The twin of assembly/running-costs.ts.
import { BAND, type PlainKernels, type RangeKernels } from '../types.js';
import { mirror } from './cost-matrix.js';
import { computeRow } from './pair-costs.js';

const REFRESH_BELOW = 1 / 16;

export const shortenCosts: RangeKernels['shortenCosts'] = (start, end, scratch, running, dropped, exact) => {
  const { size } = running;
  const matrix = running.matrix!;
  for (let first = start * BAND; first < end * BAND; first += BAND) {
    const last = Math.min(first + BAND, size);
    for (let u = first; u < last; u++) {
      const row = running.rowOffsets![u];
      computeRow(dropped, u, null, u + 1, size, scratch);
      for (let j = u + 1; j < size; j++) {
        matrix[row + j] -= scratch[j];
        if (matrix[row + j] >= exact[row + j] * REFRESH_BELOW) continue;
        computeRow(running, u, null, j, j + 1, matrix, row);
        exact[row + j] = matrix[row + j];
      }
    }
    mirror(running, first, last, first, size);
  }
};

export const keepRowsAndColumns: PlainKernels['keepRowsAndColumns'] = (matrix, stride, list, count) => {
  for (let i = 0; i < count; i++) {
    for (let j = 0; j < count; j++) matrix[i * stride + j] = matrix[list[i] * stride + list[j]];
  }
};
