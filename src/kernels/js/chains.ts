// The twin of assembly/chains.ts. It passes over the same rows, since the choice bears on the last bit.
import { CHAIN_PANEL, type PlainKernels, type RangeKernels } from '../types.js';

const NEAREST = 12;

function relax(matrix: Float64Array, row: number, length: number, other: number, cost: number): void {
  for (let j = 0; j < length; j++) {
    const chain = matrix[other + j] + cost;
    if (chain < matrix[row + j]) matrix[row + j] = chain;
  }
}

export const chainBelow: RangeKernels['chainBelow'] = (start, end, _scratch, matrix, stride, first, direct) => {
  for (let i = start; i < end; i++) {
    const row = i * stride;
    direct.set(matrix.subarray(row, row + first));
    const nearest: number[] = [];
    for (let k = 0; k < first; k++) {
      if (nearest.length === NEAREST && direct[k] >= direct[nearest[NEAREST - 1]]) continue;
      nearest.splice(nearest.findLastIndex((other) => direct[other] <= direct[k]) + 1, 0, k);
      nearest.length = Math.min(nearest.length, NEAREST);
    }
    const relaxBy = (offered: number[]): void => {
      for (const k of offered.filter((other) => matrix[row + other] >= direct[other])) {
        relax(matrix, row, first, k * stride, direct[k]);
        direct[k] = Infinity;
      }
    };
    relaxBy(nearest);
    for (let run = first; run > 0; run -= CHAIN_PANEL) {
      relaxBy(Array.from({ length: Math.min(run, CHAIN_PANEL) }, (_, n) => run - 1 - n));
    }
  }
};

export const chainWithin: PlainKernels['chainWithin'] = (matrix, stride, first, end) => {
  for (let i = first; i < end; i++) {
    const row = i * stride;
    for (let j = first; j < i; j++) {
      let least = matrix[row + j];
      for (let k = 0, other = j * stride; k < first; k++) {
        if (matrix[row + k] + matrix[other + k] < least) least = matrix[row + k] + matrix[other + k];
      }
      matrix[row + j] = least;
    }
    for (let k = i - 1; k >= first; k--) {
      if (matrix[row + k] >= matrix[k * stride + i]) relax(matrix, row, i, k * stride, matrix[row + k]);
    }
    for (let j = first; j < i; j++) matrix[j * stride + i] = matrix[row + j];
  }
};

export const mirrorChains: RangeKernels['mirrorChains'] = (start, end, _scratch, matrix, stride, first, last) => {
  for (let j = start * CHAIN_PANEL; j < Math.min(end * CHAIN_PANEL, first); j++) {
    for (let i = first; i < last; i++) matrix[j * stride + i] = matrix[i * stride + j];
  }
};
