// The twin of assembly/energy.ts.
import type { RangeKernels } from '../types.js';
import { computeRow } from './pair-costs.js';

export const addBlockPairs: RangeKernels['addBlockPairs'] = (
  start,
  end,
  scratch,
  source,
  blockSize,
  blocks,
  centre,
  weights,
  means,
) => {
  for (let offset = start; offset < end; offset++) {
    const firstRow = ((centre + offset) % blocks) * blockSize;
    const endRow = Math.min(firstRow + blockSize, source.size);
    const firstColumn = ((centre + blocks - offset) % blocks) * blockSize;
    const to = Math.min(firstColumn + blockSize, source.size);
    for (let point = firstRow; point < endRow; point++) {
      // Within one block, each pair is met once.
      const from = offset === 0 ? point + 1 : firstColumn;
      computeRow(source, point, null, from, to, scratch, -from);
      // Two partial sums, as in the vector kernel.
      const weight = weights[point];
      let even = 0;
      let odd = 0;
      let j = from;
      for (; j + 2 <= to; j += 2) {
        even += scratch[j - from] * weights[j];
        odd += scratch[j + 1 - from] * weights[j + 1];
        means[j] += scratch[j - from] * weight;
        means[j + 1] += scratch[j + 1 - from] * weight;
      }
      let sum = even + odd;
      if (j < to) {
        sum += scratch[j - from] * weights[j];
        means[j] += scratch[j - from] * weight;
      }
      means[point] += sum;
    }
  }
};

export const exchangeCosts: RangeKernels['exchangeCosts'] = (start, end, scratch, source, added, removed, sums) => {
  const length = end - start;
  computeRow(source, added, null, start, end, scratch, -start);
  if (removed < 0) scratch.fill(0, length, 2 * length);
  else computeRow(source, removed, null, start, end, scratch, length - start);
  for (let n = 0; n < length; n++) sums[start + n] += scratch[n] - scratch[length + n];
};
