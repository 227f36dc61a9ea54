// The twin of assembly/gains.ts.
import type { PlainKernels, RangeKernels } from '../types.js';
import { computeRow, groupRow } from './pair-costs.js';
import { spareList, unscreened } from './screen-bounds.js';

const TIE_MARGIN = 1 + 1e-9;

/** max(0, x) without a branch that the processor would mispredict. */
function positive(x: number): number {
  return 0.5 * (x + Math.abs(x));
}

// Four partial sums, as in the vector kernels: the subgradient method amplifies any difference in the last bit.

export const totals: RangeKernels['totals'] = (start, end, scratch, source, candidates, weights, out) => {
  const costs = source.matrix ?? scratch;
  for (let i = start; i < end; i++) {
    const row = groupRow(source, candidates[i], scratch);
    const to = source.groupEnd[candidates[i]];
    let j = source.groupStart[candidates[i]];
    let a = 0;
    let b = 0;
    let c = 0;
    let d = 0;
    for (; j + 4 <= to; j += 4) {
      a += weights[j] * costs[row + j];
      b += weights[j + 1] * costs[row + j + 1];
      c += weights[j + 2] * costs[row + j + 2];
      d += weights[j + 3] * costs[row + j + 3];
    }
    let sum = a + c + (b + d);
    for (; j < to; j++) sum += weights[j] * costs[row + j];
    out[i] = sum;
  }
};

export const gains: RangeKernels['gains'] = (start, end, scratch, source, candidates, weights, nearest, out) => {
  if (source.screen) {
    const points = spareList(scratch, source.size);
    for (let i = start; i < end; i++) {
      let sum = 0;
      for (let n = 0, count = closer(source, candidates[i], nearest, points, scratch, scratch); n < count; n++) {
        sum += weights[points[n]] * positive(nearest[points[n]] - scratch[n]);
      }
      out[i] = sum;
    }
    return;
  }
  const costs = source.matrix ?? scratch;
  for (let i = start; i < end; i++) {
    const row = groupRow(source, candidates[i], scratch);
    const to = source.groupEnd[candidates[i]];
    let j = source.groupStart[candidates[i]];
    let a = 0;
    let b = 0;
    let c = 0;
    let d = 0;
    for (; j + 4 <= to; j += 4) {
      a += weights[j] * positive(nearest[j] - costs[row + j]);
      b += weights[j + 1] * positive(nearest[j + 1] - costs[row + j + 1]);
      c += weights[j + 2] * positive(nearest[j + 2] - costs[row + j + 2]);
      d += weights[j + 3] * positive(nearest[j + 3] - costs[row + j + 3]);
    }
    let sum = a + c + (b + d);
    for (; j < to; j++) sum += weights[j] * positive(nearest[j] - costs[row + j]);
    out[i] = sum;
  }
};

export const closer: PlainKernels['closer'] = (source, point, limits, points, out, scratch) => {
  let count = 0;
  if (source.screen) {
    const open = unscreened(source, point, points, out);
    computeRow(source, point, points, 0, open, out);
    for (let n = 0; n < open; n++) {
      if (out[n] > limits[points[n]] * TIE_MARGIN) continue;
      points[count] = points[n];
      out[count++] = out[n];
    }
    return count;
  }
  const costs = source.matrix ?? scratch;
  const row = groupRow(source, point, scratch);
  for (let j = source.groupStart[point], to = source.groupEnd[point]; j < to; j++) {
    if (costs[row + j] > limits[j] * TIE_MARGIN) continue;
    points[count] = j;
    out[count++] = costs[row + j];
  }
  return count;
};

export const addListed: RangeKernels['addListed'] = (
  start,
  end,
  scratch,
  source,
  candidates,
  list,
  count,
  weights,
  nearest,
  out,
) => {
  for (let i = start; i < end; i++) {
    computeRow(source, candidates[i], list, 0, count, scratch);
    for (let n = 0; n < count; n++) {
      out[i] +=
        weights[list[n]] * (nearest ? positive(nearest[list[n]] - scratch[n]) * TIE_MARGIN : scratch[n] / TIE_MARGIN);
    }
  }
};
