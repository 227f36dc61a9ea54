// Bounds on a candidate's gain and total from whole runs of 256 neighbouring points, by their means and covariances
// alone. It serves Euclidean costs, and takes O(width²) for a run in place of O(256 · width).
//
// Let u be the candidate, x a point of the run, m the run's mean, v = u − m and y = x − m. The square s = |u − x|² =
// |v|² − 2 v·y + |y|² is linear in y and |y|². So its mean s₀ over the run, its variance, and its covariance with the
// points' limits d all follow from the run's own moments.
//
// The gain is the mean of max(z, 0), where z is the limit less the cost. For any z of mean μ and deviation σ, that is
// at most (μ + √(μ² + σ²)) / 2 (Scarf, 1958). At order 2, z = d − s. At order 1, with c = √s and c₀ = √s₀,
//
//     d − c = d − (s + s₀) / 2c₀ + (s − s₀)² / (2c₀ (c + c₀)²),
//
// and the mean of the last term is bounded by the variance of s and the least c.
//
// All is in the screen's grid units. Eight candidates go together, in two vectors. src/costs/moments.ts draws the
// layout of a run's record.
import { addF64, at16, at32, at64, getF32, getI32, setF64, setI32 } from './arrays';
import { BLOCK, BLOCK_BYTES, TOGETHER, costUnit } from './screen';
import { openBlocks } from './screen-reach';
import { No, Source, Yes, screenOf } from './source';

// The byte offsets of a record's first fields.
const WEIGHT = 0;
const SPREAD = 4;
const RADIUS = 8;
const SPREAD_VARIANCE = 12;
const LIMIT = 16;
const LIMIT_VARIANCE = 20;
const LIMIT_BY_SPREAD = 24;
const COORDINATES = 28;

const BLOCKS_IN_RUN = 8;
const LANES = 8;
/** A number for each lane. */
const LANE_BYTES = 32;
/** Covers the rounding in f32 that is not already in the records. */
const ROUNDING: f32 = 1e-4;


@inline function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f32x4.add(sum, f32x4.mul(a, b));
}


@inline function addTwoProducts(sum: v128, a: v128, b: v128, c: v128, d: v128): v128 {
  return f32x4.add(sum, addProduct(f32x4.mul(a, b), c, d));
}


@inline function positivePart(values: v128): v128 {
  return i32x4.max_s(values, i32x4.splat(0));
}

/** Four candidates' weighted bounds, from their |v|², the variance of s, and its covariance with the limits. */
@inline function boundsOf<Gain>(source: Source, record: usize, square: v128, variance: v128, covariance: v128): v128 {
  const squared = source.order == 2;
  const weight = v128.load32_splat(record, WEIGHT);
  const mean = f32x4.add(square, v128.load32_splat(record, SPREAD));
  // Raising c₀ to a quarter keeps the slope finite, and is within the slack.
  const root = f32x4.sqrt(f32x4.pmax(mean, f32x4.splat(0.0625)));
  const slope = squared ? f32x4.splat(1) : f32x4.div(f32x4.splat(0.5), root);
  const sum = f32x4.add(root, positivePart(f32x4.sub(f32x4.sqrt(square), v128.load32_splat(record, RADIUS))));
  const bend = squared ? f32x4.splat(0) : f32x4.mul(slope, f32x4.div(variance, f32x4.mul(sum, sum)));
  if (sizeof<Gain>() != sizeof<Yes>()) {
    const doubt = addProduct(f32x4.splat(<f32>screenOf(source).slack), bend, f32x4.splat(1 + ROUNDING));
    return f32x4.mul(positivePart(f32x4.sub(root, doubt)), weight);
  }
  const saving = f32x4.sub(v128.load32_splat(record, LIMIT), squared ? mean : root);
  const joint = f32x4.sub(f32x4.mul(slope, variance), f32x4.add(covariance, covariance));
  const scatter = positivePart(addProduct(v128.load32_splat(record, LIMIT_VARIANCE), slope, joint));
  // The factor covers the cancellation where the saving is far below 0.
  const twice = addProduct(saving, f32x4.sqrt(addProduct(scatter, saving, saving)), f32x4.splat(1 + 1e-6));
  return f32x4.mul(addProduct(bend, twice, f32x4.splat(0.5)), weight);
}

/** Writes one run's bounds to `out`, for the candidates whose coordinates lie lane by lane at `points`. */
function boundRun<Gain>(source: Source, record: usize, points: usize, offsets: usize, out: usize): void {
  const end = offsets + source.width * LANE_BYTES;
  let squareA = f32x4.splat(0);
  let squareB = squareA;
  let covarianceA = v128.load32_splat(record, LIMIT_BY_SPREAD);
  let covarianceB = covarianceA;
  let entry = record + COORDINATES;
  for (let offset = offsets; offset < end; offset += LANE_BYTES, points += LANE_BYTES, entry += 8) {
    const mean = v128.load32_splat(entry);
    const byLimit = v128.load32_splat(entry, 4);
    const a = f32x4.sub(v128.load(points), mean);
    const b = f32x4.sub(v128.load(points, 16), mean);
    v128.store(offset, a);
    v128.store(offset, b, 16);
    squareA = addProduct(squareA, a, a);
    squareB = addProduct(squareB, b, b);
    covarianceA = addProduct(covarianceA, a, byLimit);
    covarianceB = addProduct(covarianceB, b, byLimit);
  }
  // The form has the linear terms of two rows, then their entries up to the diagonal, and so on.
  let varianceA = v128.load32_splat(record, SPREAD_VARIANCE);
  let varianceB = varianceA;
  for (let rows = offsets; rows < end; rows += 2 * LANE_BYTES) {
    let upperA = v128.load32_splat(entry);
    let upperB = upperA;
    let lowerA = v128.load32_splat(entry, 4);
    let lowerB = lowerA;
    entry += 8;
    for (let columns = offsets; columns <= rows; columns += 2 * LANE_BYTES, entry += 16) {
      const evenA = v128.load(columns);
      const evenB = v128.load(columns, 16);
      const oddA = v128.load(columns, 32);
      const oddB = v128.load(columns, 48);
      let even = v128.load32_splat(entry);
      let odd = v128.load32_splat(entry, 4);
      upperA = addTwoProducts(upperA, even, evenA, odd, oddA);
      upperB = addTwoProducts(upperB, even, evenB, odd, oddB);
      even = v128.load32_splat(entry, 8);
      odd = v128.load32_splat(entry, 12);
      lowerA = addTwoProducts(lowerA, even, evenA, odd, oddA);
      lowerB = addTwoProducts(lowerB, even, evenB, odd, oddB);
    }
    varianceA = addTwoProducts(varianceA, upperA, v128.load(rows), lowerA, v128.load(rows, 32));
    varianceB = addTwoProducts(varianceB, upperB, v128.load(rows, 16), lowerB, v128.load(rows, 48));
  }
  v128.store(out, boundsOf<Gain>(source, record, squareA, positivePart(varianceA), covarianceA));
  v128.store(out, boundsOf<Gain>(source, record, squareB, positivePart(varianceB), covarianceB), 16);
}

/** Lays the candidates' coordinates out lane by lane. The last one fills up its eight. */
function spreadOverLanes(source: Source, candidates: usize, count: i32, points: usize): void {
  const screen = screenOf(source);
  for (let n = 0; n < count || n % LANES; n++) {
    const row = at32(screen.rows, getI32(screen.positionOf, getI32(candidates, min(n, count - 1))) * screen.pairs);
    const lane = at32(points, (n & -LANES) * source.width + (n % LANES));
    for (let k = 0; k < source.width; k++) store<f32>(lane + k * LANE_BYTES, <f32>load<i16>(at16(row, k)));
  }
}

function boundRows<Gain>(
  count: i32,
  scratch: usize,
  source: Source,
  records: usize,
  length: i32,
  candidates: usize,
  closed: usize,
  grain: i32,
  out: usize,
): void {
  const gain = sizeof<Gain>() == sizeof<Yes>();
  const blocks = screenOf(source).blocks;
  const open = scratch + BLOCK_BYTES;
  const bounds = open + LANE_BYTES;
  const offsets = bounds + LANE_BYTES;
  const points = offsets + source.width * LANE_BYTES;
  const scale = costUnit(source) * (gain ? 1 + <f64>ROUNDING : 1 - <f64>ROUNDING);
  spreadOverLanes(source, candidates, count, points);
  for (let n = 0; n < count; n++) setF64(out, n, 0);
  for (let span = 0; span * BLOCK < blocks; span++) {
    for (let first = 0; first < count; first += LANES) {
      const lanes = min(LANES, count - first);
      let wanted: u32 = 0;
      for (let lane = 0; lane < lanes; lane++) {
        const own = gain ? openBlocks(source, closed, grain, getI32(candidates, first + lane), span, scratch) : -1;
        setI32(open, lane, own);
        wanted |= own;
      }
      if (!wanted) continue;
      for (let block = 0; block < BLOCK && span * BLOCK + block < blocks; block += BLOCKS_IN_RUN) {
        if (!((wanted >>> block) & 0xff)) continue;
        const record = at32(records, ((span * BLOCK + block) / BLOCKS_IN_RUN) * length);
        boundRun<Gain>(source, record, at32(points, first * source.width), offsets, bounds);
        for (let lane = 0; lane < lanes; lane++) {
          const counts = ((getI32(open, lane) >>> block) & 0xff) != 0;
          addF64(out, first + lane, scale * <f64>getF32(bounds, lane) * <f64>counts);
        }
      }
    }
  }
}

export function momentGains(
  start: i32,
  end: i32,
  scratch: usize,
  source: Source,
  records: usize,
  length: i32,
  candidates: usize,
  closed: usize,
  grain: i32,
  out: usize,
): void {
  for (let i = start; i < end; i += TOGETHER) {
    const count = min(TOGETHER, end - i);
    boundRows<Yes>(count, scratch, source, records, length, at32(candidates, i), closed, grain, at64(out, i));
  }
}

export function momentTotals(
  start: i32,
  end: i32,
  scratch: usize,
  source: Source,
  records: usize,
  length: i32,
  candidates: usize,
  out: usize,
): void {
  for (let i = start; i < end; i += TOGETHER) {
    boundRows<No>(min(TOGETHER, end - i), scratch, source, records, length, at32(candidates, i), 0, 0, at64(out, i));
  }
}
