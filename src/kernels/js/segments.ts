// The twin of assembly/segments.ts.
import { ENDS, type PlainKernels } from '../types.js';

export const segmentErrors: PlainKernels['segmentErrors'] = (
  columns,
  stride,
  width,
  firstEnd,
  longest,
  means,
  errors,
) => {
  for (let lane = 0; lane < ENDS; lane++) {
    const end = ENDS + firstEnd + lane;
    for (let c = 0; c < width; c++) means[c] = columns[c * stride + end - 1];
    let error = 0;
    for (let length = 2; length <= longest; length++) {
      const share = 1 / length;
      let squares = 0;
      for (let c = 0, at = end - length; c < width; c++, at += stride) {
        const deviation = columns[at] - means[c];
        squares += deviation * deviation;
        means[c] += share * deviation;
      }
      error += (1 - share) * squares;
      errors[lane * stride + length] = error;
    }
  }
};

export const leastErrors: PlainKernels['leastErrors'] = (cells, periods, count, earliest, firstEnd, errors, stride) => {
  const spare = periods - count;
  const lastEnd = Math.min(firstEnd + ENDS - 1, periods);
  for (let k = Math.max(1, firstEnd - spare); k <= Math.min(count, lastEnd); k++) {
    const fewer = (k - 1) * (spare + 1) + 1;
    const own = fewer + spare + 1;
    for (let end = Math.max(firstEnd, k); end <= Math.min(lastEnd, k + spare); end++) {
      const first = Math.max(earliest[end], k - 1);
      const ofEnd = (end - firstEnd) * stride + end;
      let best = Infinity;
      for (let start = end - 1; start >= first; start--) {
        const total = cells[fewer + start] + errors[ofEnd - start];
        if (total < best) best = total;
        if (cells[own + start] + errors[ofEnd - start] >= best) break;
      }
      cells[own + end] = best;
    }
  }
};
