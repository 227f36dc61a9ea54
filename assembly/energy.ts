// The loops of energy selection (Székely and Rizzo, 2013): every point's mean cost to all others, and the running sum
// of the costs to the kept ones.
import { addF64, at64, getF64, laneSum } from './arrays';
import { computeRow, computeTwinRows } from './pair-costs';
import { Source } from './source';

/** Adds the costs between one point and the columns [from, to) to the means of both sides. */
function addRow(row: usize, point: i32, from: i32, to: i32, weights: usize, means: usize): void {
  const weight = getF64(weights, point);
  const weightTwice = f64x2.splat(weight);
  let sums = f64x2.splat(0);
  let j = from;
  for (; j + 2 <= to; j += 2) {
    const costs = v128.load(at64(row, j));
    sums = f64x2.add(sums, f64x2.mul(costs, v128.load(at64(weights, j))));
    v128.store(at64(means, j), f64x2.add(v128.load(at64(means, j)), f64x2.mul(costs, weightTwice)));
  }
  let sum = laneSum(sums);
  if (j < to) {
    sum += getF64(row, j) * getF64(weights, j);
    addF64(means, j, getF64(row, j) * weight);
  }
  addF64(means, point, sum);
}

export function addBlockPairs(
  start: i32,
  end: i32,
  scratch: usize,
  source: Source,
  blockSize: i32,
  blocks: i32,
  centre: i32,
  weights: usize,
  means: usize,
): void {
  for (let offset = start; offset < end; offset++) {
    const firstRow = ((centre + offset) % blocks) * blockSize;
    const endRow = min(firstRow + blockSize, source.size);
    const from = ((centre + blocks - offset) % blocks) * blockSize;
    const to = min(from + blockSize, source.size);
    const upper = at64(scratch, -from);
    const lower = at64(upper, blockSize);
    for (let point = firstRow; point < endRow; point++) {
      if (offset == 0) {
        // Within one block, each pair is met once.
        computeRow(source, point, 0, point + 1, to, upper);
        addRow(upper, point, point + 1, to, weights, means);
      } else if (point + 1 < endRow) {
        computeTwinRows(source, point, point + 1, from, to, upper, lower);
        addRow(upper, point, from, to, weights, means);
        point++;
        addRow(lower, point, from, to, weights, means);
      } else {
        computeRow(source, point, 0, from, to, upper);
        addRow(upper, point, from, to, weights, means);
      }
    }
  }
}

export function exchangeCosts(
  start: i32,
  end: i32,
  scratch: usize,
  source: Source,
  added: i32,
  removed: i32,
  sums: usize,
): void {
  const addedRow = at64(scratch, -start);
  const removedRow = at64(addedRow, end - start);
  if (removed < 0) {
    computeRow(source, added, 0, start, end, addedRow);
    for (let j = start; j < end; j++) addF64(sums, j, getF64(addedRow, j));
    return;
  }
  computeTwinRows(source, added, removed, start, end, addedRow, removedRow);
  for (let j = start; j < end; j++) addF64(sums, j, getF64(addedRow, j) - getF64(removedRow, j));
}
