// The twin of assembly/pair-costs.ts. Sums run in the same order, so costs agree to the last bit.
import { L1, L2, type CostSource, type Points } from '../types.js';

export function raise(base: number, order: number): number {
  const halves = 2 * order;
  if (!Number.isInteger(halves) || halves > 128) return Math.pow(base, order);
  let result = halves & 1 ? Math.sqrt(base) : 1;
  for (let bits = halves >> 1; bits; bits >>= 1) {
    if (bits & 1) result *= base;
    base *= base;
  }
  return result;
}

function sumOfSquares(values: Float64Array, a: number, b: number, width: number): number {
  let even = 0;
  let odd = 0;
  for (let k = 0; k < width; k += 2) {
    const first = values[a + k] - values[b + k];
    const second = values[a + k + 1] - values[b + k + 1];
    even += first * first;
    odd += second * second;
  }
  return even + odd;
}

function sumOfMagnitudes(values: Float64Array, a: number, b: number, width: number): number {
  let even = 0;
  let odd = 0;
  for (let k = 0; k < width; k += 2) {
    even += Math.abs(values[a + k] - values[b + k]);
    odd += Math.abs(values[a + k + 1] - values[b + k + 1]);
  }
  return even + odd;
}

function largestMagnitude(values: Float64Array, a: number, b: number, width: number): number {
  let largest = 0;
  for (let k = 0; k < width; k++) {
    const magnitude = Math.abs(values[a + k] - values[b + k]);
    if (magnitude > largest) largest = magnitude;
  }
  return largest;
}

/** out[offset + j] = the cost from `point` to list[j] (to j itself without a list), for j in [from, to). */
export function computeRow(
  points: Points,
  point: number,
  list: Int32Array | null,
  from: number,
  to: number,
  out: Float64Array,
  offset = 0,
): void {
  const { values, stride, segments, width, norm, order, factors } = points;
  const row = point * stride;
  const length = segments * width;
  for (let j = from; j < to; j++) {
    const other = list ? list[j] : j;
    const column = other * stride;
    let cost = 0;
    for (let k = 0; k < length; k += width) {
      if (norm === L2) {
        const square = sumOfSquares(values, row + k, column + k, width);
        if (order === 2) cost += square;
        else cost += order === 1 ? Math.sqrt(square) : raise(Math.sqrt(square), order);
      } else {
        const size =
          norm === L1
            ? sumOfMagnitudes(values, row + k, column + k, width)
            : largestMagnitude(values, row + k, column + k, width);
        cost += order === 1 ? size : raise(size, order);
      }
    }
    out[offset + j] = factors ? cost * Math.max(factors[point], factors[other]) : cost;
  }
}

/** Makes the row of `point` over its group readable in `source.matrix ?? scratch`, and returns column 0's index. */
export function groupRow(source: CostSource, point: number, scratch: Float64Array): number {
  if (source.rowOffsets) return source.rowOffsets[point];
  const from = source.groupStart[point];
  computeRow(source, point, null, from, source.groupEnd[point], scratch, -from);
  return -from;
}

export function costsTo(source: CostSource, point: number, list: Int32Array, count: number, out: Float64Array): void {
  const { matrix, rowOffsets } = source;
  if (!matrix || !rowOffsets) return computeRow(source, point, list, 0, count, out);
  const row = rowOffsets[point];
  for (let j = 0; j < count; j++) out[j] = matrix[row + list[j]];
}
