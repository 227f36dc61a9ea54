// What forward selection asks about a candidate (Heitsch and Römisch, 2003), each in one pass over its row of costs:
// its total cost as the only kept point, its gain on joining the kept ones, and the points that it would serve.
import { addF64, at32, at64, getF64, getI32, laneSum, setF64, setI32 } from './arrays';
import { computeRow, computeTwinRows, groupRow } from './pair-costs';
import { unscreened } from './screen-bounds';
import { No, Source, Yes } from './source';

/** `closer` also returns costs this little above their limit, so that its caller sees the ties. */
const TIE_MARGIN = 1 + 1e-9;


@inline function terms<Gain>(row: usize, weights: usize, nearest: usize, j: i32, zero: v128): v128 {
  let costs = v128.load(at64(row, j));
  if (sizeof<Gain>() == sizeof<Yes>()) costs = f64x2.pmax(f64x2.sub(v128.load(at64(nearest, j)), costs), zero);
  return f64x2.mul(costs, v128.load(at64(weights, j)));
}

function weightedSum<Gain>(row: usize, weights: usize, nearest: usize, from: i32, to: i32): f64 {
  const zero = f64x2.splat(0);
  let low = zero;
  let high = zero;
  let j = from;
  for (; j + 4 <= to; j += 4) {
    low = f64x2.add(low, terms<Gain>(row, weights, nearest, j, zero));
    high = f64x2.add(high, terms<Gain>(row, weights, nearest, j + 2, zero));
  }
  let sum = laneSum(f64x2.add(low, high));
  for (; j < to; j++) {
    sum += getF64(weights, j) * (nearest ? max(getF64(nearest, j) - getF64(row, j), 0) : getF64(row, j));
  }
  return sum;
}

function score(row: usize, weights: usize, nearest: usize, from: i32, to: i32): f64 {
  if (nearest) return weightedSum<Yes>(row, weights, nearest, from, to);
  return weightedSum<No>(row, weights, 0, from, to);
}

function scoreRows(
  start: i32,
  end: i32,
  scratch: usize,
  source: Source,
  candidates: usize,
  weights: usize,
  nearest: usize,
  out: usize,
): void {
  for (let i = start; i < end; i++) {
    const u = getI32(candidates, i);
    const from = getI32(source.groupStart, u);
    const to = getI32(source.groupEnd, u);
    const v = i + 1 < end ? getI32(candidates, i + 1) : -1;
    if (!source.matrix && v >= 0 && getI32(source.groupStart, v) == from && getI32(source.groupEnd, v) == to) {
      const rowU = at64(scratch, -from);
      const rowV = at64(rowU, to - from);
      computeTwinRows(source, u, v, from, to, rowU, rowV);
      setF64(out, i, score(rowU, weights, nearest, from, to));
      setF64(out, ++i, score(rowV, weights, nearest, from, to));
    } else {
      setF64(out, i, score(groupRow(source, u, at64(scratch, -from)), weights, nearest, from, to));
    }
  }
}

export function totals(
  start: i32,
  end: i32,
  scratch: usize,
  source: Source,
  candidates: usize,
  weights: usize,
  out: usize,
): void {
  scoreRows(start, end, scratch, source, candidates, weights, 0, out);
}

export function gains(
  start: i32,
  end: i32,
  scratch: usize,
  source: Source,
  candidates: usize,
  weights: usize,
  nearest: usize,
  out: usize,
): void {
  if (!source.screen) return scoreRows(start, end, scratch, source, candidates, weights, nearest, out);
  const costs = scratch;
  const points = at64(costs, source.size);
  const spare = at32(points, source.size);
  for (let i = start; i < end; i++) {
    const count = closer(source, getI32(candidates, i), nearest, points, costs, spare);
    let sum: f64 = 0;
    for (let n = 0; n < count; n++) {
      const j = getI32(points, n);
      sum += getF64(weights, j) * max(getF64(nearest, j) - getF64(costs, n), 0);
    }
    setF64(out, i, sum);
  }
}

export function addListed(
  start: i32,
  end: i32,
  scratch: usize,
  source: Source,
  candidates: usize,
  list: usize,
  count: i32,
  weights: usize,
  nearest: usize,
  out: usize,
): void {
  for (let i = start; i < end; i++) {
    computeRow(source, getI32(candidates, i), list, 0, count, scratch);
    let sum: f64 = 0;
    for (let n = 0; n < count; n++) {
      const j = getI32(list, n);
      const cost = getF64(scratch, n);
      sum += getF64(weights, j) * (nearest ? max(getF64(nearest, j) - cost, 0) : cost);
    }
    addF64(out, i, sum * (nearest ? TIE_MARGIN : 1 / TIE_MARGIN));
  }
}


@inline function keepIfCloser(j: i32, cost: f64, limits: usize, points: usize, costs: usize, count: i32): i32 {
  setI32(points, count, j);
  setF64(costs, count, cost);
  return count + <i32>(cost <= getF64(limits, j) * TIE_MARGIN);
}

export function closer(source: Source, point: i32, limits: usize, points: usize, costs: usize, scratch: usize): i32 {
  let count = 0;
  if (source.screen) {
    const open = unscreened(source, point, points, 0, scratch);
    computeRow(source, point, points, 0, open, costs);
    for (let n = 0; n < open; n++) {
      count = keepIfCloser(getI32(points, n), getF64(costs, n), limits, points, costs, count);
    }
    return count;
  }
  const row = groupRow(source, point, scratch);
  const to = getI32(source.groupEnd, point);
  const margin = f64x2.splat(TIE_MARGIN);
  let j = getI32(source.groupStart, point);
  for (; j + 4 <= to; j += 4) {
    const low = f64x2.le(v128.load(at64(row, j)), f64x2.mul(v128.load(at64(limits, j)), margin));
    const high = f64x2.le(v128.load(at64(row, j), 16), f64x2.mul(v128.load(at64(limits, j), 16), margin));
    if (!v128.any_true(v128.or(low, high))) continue;
    for (let n = j; n < j + 4; n++) count = keepIfCloser(n, getF64(row, n), limits, points, costs, count);
  }
  for (; j < to; j++) count = keepIfCloser(j, getF64(row, j), limits, points, costs, count);
  return count;
}
