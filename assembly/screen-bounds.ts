// What the screen says about a candidate without one exact cost: an upper bound on its gain, a lower bound on its
// total, and which points it might serve. screen.ts defines the terms.
import { addF64, at16, at32, getF64, getI32, getU16, setF64, setI32, setU16, sumOfLanes, getF32 } from './arrays';
import { BLOCK, BLOCK_BYTES, FAR, blockBounds, costUnit, weightedLimitUnit, storedBounds } from './screen';
import { euclideanGains } from './screen-gains';
import { SPAN, below, blocksWithin, close, inReach, openBlocks } from './screen-reach';
import { L2, No, Source, Yes, isPlain, screenOf, Screen } from './source';

/** Covers the f32 rounding in one span's sum, in which no term passes more than 150 operations. */
const ROUNDING: f64 = 1e-5;

/** `blockBounds` with the positions outside [from, to) set to `outside`. */
@inline function groupBounds(
  source: Source,
  position: i32,
  block: i32,
  from: i32,
  to: i32,
  outside: i32,
  scratch: usize,
): usize {
  const bounds = blockBounds(source, position, block, scratch);
  const first = block * BLOCK;
  if (first >= from && first + BLOCK <= to) return bounds;
  for (let lane = 0; lane < BLOCK; lane++) {
    setU16(scratch, lane, first + lane >= from && first + lane < to ? getU16(bounds, lane) : outside);
  }
  return scratch;
}


@inline function lowHalf(values: v128): v128 {
  return f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(values));
}


@inline function highHalf(values: v128): v128 {
  return f32x4.convert_i32x4_s(i32x4.extend_high_i16x8_u(values));
}

/** Eight weighted terms. For a gain they are limit − bound, at order 2 times (limit + bound). */
@inline function weightedTerms<Gain, Squared>(bounds: usize, limits: usize, weights: usize): v128 {
  const gain = sizeof<Gain>() == sizeof<Yes>();
  const bound = v128.load(bounds);
  const factor = gain ? i16x8.sub_sat_u(v128.load(limits), bound) : bound;
  let low = f32x4.mul(lowHalf(factor), v128.load(weights));
  let high = f32x4.mul(highHalf(factor), v128.load(weights, 16));
  if (sizeof<Squared>() == sizeof<Yes>()) {
    const limit = v128.load(limits);
    low = f32x4.mul(low, gain ? f32x4.add(lowHalf(limit), lowHalf(bound)) : lowHalf(bound));
    high = f32x4.mul(high, gain ? f32x4.add(highHalf(limit), highHalf(bound)) : highHalf(bound));
  }
  return f32x4.add(low, high);
}

/**
 * The sum of a span's terms over the blocks whose bit is set in `open`. The first word of `scratch` gets a bit for each
 * block that added to it.
 */
function spanSum<Gain, Squared>(source: Source, point: i32, span: i32, open: u32, scratch: usize): f64 {
  const gain = sizeof<Gain>() == sizeof<Yes>();
  const screen = screenOf(source);
  const position = getI32(screen.positionOf, point);
  const from = getI32(source.groupStart, point);
  const to = getI32(source.groupEnd, point);
  let sum = f32x4.splat(0);
  let gainful = 0;
  // Each turn takes the lowest set bit, and then clears it.
  for (; open; open &= open - 1) {
    const block = span * BLOCK + <i32>ctz(open);
    const bounds = groupBounds(source, position, block, from, to, gain ? FAR : 0, scratch);
    const limits = at16(screen.limits, block * BLOCK);
    const weights = at32(screen.weights, block * BLOCK);
    const first = f32x4.add(
      weightedTerms<Gain, Squared>(bounds, limits, weights),
      weightedTerms<Gain, Squared>(bounds + 16, limits + 16, weights + 32),
    );
    const second = f32x4.add(
      weightedTerms<Gain, Squared>(bounds + 32, limits + 32, weights + 64),
      weightedTerms<Gain, Squared>(bounds + 48, limits + 48, weights + 96),
    );
    const terms = f32x4.add(first, second);
    sum = f32x4.add(sum, terms);
    gainful |= (<i32>v128.any_true(terms)) << (<i32>ctz(open));
  }
  store<i32>(scratch, gainful);
  return sumOfLanes(sum);
}


@inline function plainTerms<Gain>(bounds: usize, limits: usize): v128 {
  return sizeof<Gain>() == sizeof<Yes>() ? i16x8.sub_sat_u(v128.load(limits), v128.load(bounds)) : v128.load(bounds);
}

/** Whether `spanCount` can take the place of `spanSum`. */
@inline function isCountable(source: Source): bool {
  const screen = screenOf(source);
  return source.order == 1 && screen.stored != 0 && screen.evenWeights != 0;
}

/**
 * `spanSum` in integers, for stored bounds and equal weights. Two terms are added as one number of 32 bits, which may
 * overflow. The upper ones are also summed on their own, and taking those off leaves the sum of the lower ones.
 */
function spanCount<Gain>(screen: Screen, point: i32, span: i32, open: u32): f64 {
  const row = at16(storedBounds(screen, getI32(screen.positionOf, point)), span * SPAN);
  const limits = at16(screen.limits, span * SPAN);
  let both = i32x4.splat(0);
  let upper = both;
  for (; open; open &= open - 1) {
    const offset = <usize>ctz(open) * BLOCK_BYTES;
    const a = plainTerms<Gain>(row + offset, limits + offset);
    const b = plainTerms<Gain>(row + offset + 16, limits + offset + 16);
    const c = plainTerms<Gain>(row + offset + 32, limits + offset + 32);
    const d = plainTerms<Gain>(row + offset + 48, limits + offset + 48);
    both = i32x4.add(both, i32x4.add(i32x4.add(a, b), i32x4.add(c, d)));
    upper = i32x4.add(upper, i32x4.add(i32x4.shr_u(a, 16), i32x4.shr_u(b, 16)));
    upper = i32x4.add(upper, i32x4.add(i32x4.shr_u(c, 16), i32x4.shr_u(d, 16)));
  }
  const sums = i32x4.add(i32x4.sub(both, i32x4.shl(upper, 16)), upper);
  return <f64>getF32(screen.weights, 0) * sumOfLanes(f32x4.convert_i32x4_s(sums));
}

/**
 * A lower bound on x to the order, for x up to 1. The order is given in eighths and rounded up, so that products and
 * roots give it.
 */
@inline function lowerPower(x: v128, eighths: i32): v128 {
  let power = x;
  for (let whole = eighths >> 3; whole > 1; whole--) power = f32x4.mul(power, x);
  for (let fraction = eighths & 7; fraction; fraction = (fraction << 1) & 7) {
    x = f32x4.sqrt(x);
    if (fraction & 4) power = f32x4.mul(power, x);
  }
  return power;
}

/** Four terms for any order and factors. A point gains at most weight · limit · (1 − (bound / limit)^order). */
@inline function ratioTerms<Gain>(source: Source, bounds: v128, position: i32, own: v128, eighths: i32): v128 {
  const screen = screenOf(source);
  if (source.factors) bounds = f32x4.mul(bounds, f32x4.pmax(own, v128.load(at32(screen.factors, position))));
  if (sizeof<Gain>() != sizeof<Yes>()) return f32x4.mul(bounds, v128.load(at32(screen.weights, position)));
  const one = f32x4.splat(1);
  const ratio = f32x4.pmin(f32x4.mul(bounds, v128.load(at32(screen.inverseLimits, position))), one);
  return f32x4.mul(f32x4.sub(one, lowerPower(ratio, eighths)), v128.load(at32(screen.weightedLimits, position)));
}

function spanSumOfRatios<Gain>(source: Source, point: i32, span: i32, open: u32, scratch: usize): f64 {
  const gain = sizeof<Gain>() == sizeof<Yes>();
  const screen = screenOf(source);
  const position = getI32(screen.positionOf, point);
  const from = getI32(source.groupStart, point);
  const to = getI32(source.groupEnd, point);
  const own = v128.load32_splat(at32(screen.factors, position));
  const eighths = <i32>ceil(8 * source.order);
  let low = f32x4.splat(0);
  let high = low;
  let gainful = 0;
  for (; open; open &= open - 1) {
    const first = (span * BLOCK + <i32>ctz(open)) * BLOCK;
    const row = groupBounds(source, position, first / BLOCK, from, to, gain ? FAR : 0, scratch);
    for (let lane = 0; lane < BLOCK; lane += 8) {
      const bounds = v128.load(at16(row, lane));
      if (gain && i16x8.all_true(i16x8.ge_u(bounds, v128.load(at16(screen.limits, first + lane))))) continue;
      gainful |= 1 << (<i32>ctz(open));
      low = f32x4.add(low, ratioTerms<Gain>(source, lowHalf(bounds), first + lane, own, eighths));
      high = f32x4.add(high, ratioTerms<Gain>(source, highHalf(bounds), first + lane + 4, own, eighths));
    }
  }
  store<i32>(scratch, gainful);
  return sumOfLanes(f32x4.add(low, high));
}


@inline function spanTotal(source: Source, point: i32, span: i32, scratch: usize): f64 {
  const all = blocksWithin(span, getI32(source.groupStart, point), getI32(source.groupEnd, point));
  if (!isPlain(source)) return spanSumOfRatios<No>(source, point, span, all, scratch);
  // Past the last point, a block has bounds that must not count. In a gain, their limits of 0 see to that.
  const isWhole = (span + 1) * SPAN <= source.size;
  if (isWhole && isCountable(source)) return spanCount<No>(screenOf(source), point, span, all);
  return source.order == 2
    ? spanSum<No, Yes>(source, point, span, all, scratch)
    : spanSum<No, No>(source, point, span, all, scratch);
}


@inline function spanGain(source: Source, point: i32, span: i32, closed: usize, grain: i32, scratch: usize): f64 {
  const open = openBlocks(source, closed, grain, point, span, scratch);
  if (!open) return 0;
  let sum: f64;
  if (!isPlain(source)) sum = spanSumOfRatios<Yes>(source, point, span, open, scratch);
  else if (!closed && isCountable(source)) sum = spanCount<Yes>(screenOf(source), point, span, open);
  else if (source.order == 2) sum = spanSum<Yes, Yes>(source, point, span, open, scratch);
  else sum = spanSum<Yes, No>(source, point, span, open, scratch);
  if (closed) close(screenOf(source), closed, grain, point, span, load<u32>(scratch));
  return sum;
}

/**
 * Spans are the outer loop, so that one span's points stay in the cache for all candidates. Stored bounds are best read
 * a whole row at a time, so there each candidate goes alone.
 */
function boundRows<Gain>(
  start: i32,
  end: i32,
  scratch: usize,
  source: Source,
  candidates: usize,
  out: usize,
  closed: usize,
  grain: i32,
): void {
  const gain = sizeof<Gain>() == sizeof<Yes>();
  const step = screenOf(source).stored ? 1 : end - start;
  for (let first = start; first < end; first += step) {
    let from = source.size;
    let to = 0;
    for (let i = first; i < first + step; i++) {
      setF64(out, i, 0);
      from = min(from, getI32(source.groupStart, getI32(candidates, i)));
      to = max(to, getI32(source.groupEnd, getI32(candidates, i)));
    }
    for (let span = from / SPAN; span * SPAN < to; span++) {
      for (let i = first; i < first + step; i++) {
        const point = getI32(candidates, i);
        addF64(
          out,
          i,
          gain ? spanGain(source, point, span, closed, grain, scratch) : spanTotal(source, point, span, scratch),
        );
      }
    }
  }
}

function multiply(out: usize, start: i32, end: i32, factor: f64): void {
  for (let i = start; i < end; i++) setF64(out, i, getF64(out, i) * factor);
}

export function gainBounds(
  start: i32,
  end: i32,
  scratch: usize,
  source: Source,
  candidates: usize,
  closed: usize,
  grain: i32,
  out: usize,
): void {
  const alone = getI32(source.groupEnd, 0) == source.size;
  if (!alone || !isPlain(source) || source.norm != L2 || source.segments > 1 || screenOf(source).stored) {
    boundRows<Yes>(start, end, scratch, source, candidates, out, closed, grain);
  } else if (source.order == 2) euclideanGains<Yes>(start, end, scratch, source, candidates, closed, grain, out);
  else euclideanGains<No>(start, end, scratch, source, candidates, closed, grain, out);
  multiply(out, start, end, (isPlain(source) ? costUnit(source) : weightedLimitUnit(source)) * (1 + ROUNDING));
}

export function totalBounds(start: i32, end: i32, scratch: usize, source: Source, candidates: usize, out: usize): void {
  boundRows<No>(start, end, scratch, source, candidates, out, 0, 0);
  multiply(out, start, end, costUnit(source) * (1 - ROUNDING));
}

/** Lists the points of the group whose limit the screen cannot rule out, and their bounds if `bounds` is given. */
export function unscreened(source: Source, point: i32, points: usize, bounds: usize, scratch: usize): i32 {
  const screen = screenOf(source);
  const position = getI32(screen.positionOf, point);
  const from = getI32(source.groupStart, point);
  const to = getI32(source.groupEnd, point);
  let count = 0;
  for (let span = from / SPAN; span * SPAN < to; span++) {
    let open = inReach(source, position, span, blocksWithin(span, from, to), scratch);
    for (; open; open &= open - 1) {
      const block = span * BLOCK + <i32>ctz(open);
      const row = groupBounds(source, position, block, from, to, FAR, scratch);
      for (let lanes = below(row, screen.limits + block * BLOCK_BYTES); lanes; lanes &= lanes - 1) {
        const lane = <i32>ctz(lanes);
        if (bounds) setI32(bounds, count, getU16(row, lane));
        setI32(points, count++, getI32(screen.pointAt, block * BLOCK + lane));
      }
    }
  }
  return count;
}
