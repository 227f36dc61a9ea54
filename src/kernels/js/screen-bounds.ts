// The twin of assembly/screen-bounds.ts, and of assembly/screen-gains.ts, which only fuses its loops.
import { BLOCK, type Closed, type CostSource, type Screen, type ScreenRangeKernels } from '../types.js';
import { raise } from './pair-costs.js';
import { blockBounds, isPlain, weightedLimitUnit } from './screen.js';
import { blocksWithin, close, lowestBit, openBlocks, SPAN } from './screen-reach.js';

/** Covers the rounding of the weights to f32. */
const ROUNDING = 1e-6;

// No kernel runs inside another, so this can serve all.
const computed = new Uint16Array(BLOCK);

/** Sums the terms of the positions from `from` up to `to`, whose bounds are at `offset` plus the position. */
type Visit = (screen: Screen, bounds: Uint16Array, offset: number, from: number, to: number) => number;

/** Visits the positions of a point's group in the open blocks of each span, and sums what `visit` returns. */
function overBlocks(source: CostSource, point: number, all: boolean, visit: Visit, closed: Closed = [null, 0]): number {
  const { screen, groupStart, groupEnd } = source;
  const position = screen!.positionOf[point];
  const from = groupStart[point];
  const to = groupEnd[point];
  let sum = 0;
  for (let span = Math.floor(from / SPAN); span * SPAN < to; span++) {
    let gainful = 0;
    const first = all ? blocksWithin(span, from, to) : openBlocks(source, closed, point, span);
    for (let open = first; open; open &= open - 1) {
      const block = span * BLOCK + lowestBit(open);
      const offset = blockBounds(source, position, block, computed);
      const bounds = screen!.stored ?? computed;
      const terms = visit(screen!, bounds, offset, Math.max(block * BLOCK, from), Math.min((block + 1) * BLOCK, to));
      sum += terms;
      if (terms > 0) gainful |= open & -open;
    }
    if (first) close(screen!, closed, point, span, gainful);
  }
  return sum;
}

function gainTerms(squared: boolean): Visit {
  return ({ limits, weights }, bounds, offset, from, to) => {
    let sum = 0;
    for (let at = from; at < to; at++) {
      const saving = limits[at] - bounds[offset + at];
      // The mask clips a negative saving to 0 without a branch.
      sum += weights[at] * (saving & ~(saving >> 31)) * (squared ? limits[at] + bounds[offset + at] : 1);
    }
    return sum;
  };
}

function totalTerms(squared: boolean): Visit {
  return ({ weights }, bounds, offset, from, to) => {
    let sum = 0;
    for (let at = from; at < to; at++) sum += weights[at] * bounds[offset + at] * (squared ? bounds[offset + at] : 1);
    return sum;
  };
}

/** For any order and factors. A point gains at most weight · limit · (1 − (bound / limit)^order). */
function ratioTerms({ order, factors: given }: CostSource, point: number, gain: boolean): Visit {
  const own = given?.[point] ?? 1;
  return ({ factors, weights, limits, inverseLimits, weightedLimits }, bounds, offset, from, to) => {
    let sum = 0;
    for (let at = from; at < to; at++) {
      if (gain && bounds[offset + at] >= limits[at]) continue;
      const bound = bounds[offset + at] * Math.max(own, factors[at]);
      sum += gain
        ? weightedLimits[at] * (1 - raise(Math.min(bound * inverseLimits[at], 1), order))
        : weights[at] * bound;
    }
    return sum;
  };
}

function boundRows(gain: boolean): ScreenRangeKernels['gainBounds'] {
  const visits = [false, true].map(gain ? gainTerms : totalTerms);
  return (start, end, _scratch, source, candidates, bits, grain, out) => {
    const plain = isPlain(source);
    const scale =
      (gain && !plain ? weightedLimitUnit(source) : source.screen!.unit ** source.order) *
      (gain ? 1 + ROUNDING : 1 - ROUNDING);
    for (let i = start; i < end; i++) {
      out[i] =
        scale *
        overBlocks(
          source,
          candidates[i],
          !gain,
          plain ? visits[source.order - 1] : ratioTerms(source, candidates[i], gain),
          [bits, grain],
        );
    }
  };
}

export const gainBounds = boundRows(true);
const boundTotals = boundRows(false);
export const totalBounds: ScreenRangeKernels['totalBounds'] = (start, end, scratch, source, candidates, out) =>
  boundTotals(start, end, scratch, source, candidates, null, 0, out);

/** Lists the points of the group whose limit the screen cannot rule out, and their bounds. Returns how many. */
export function unscreened(source: CostSource, point: number, points: Int32Array, out: Float64Array): number {
  let count = 0;
  overBlocks(source, point, false, ({ limits, pointAt }, bounds, offset, from, to) => {
    for (let at = from; at < to; at++) {
      if (bounds[offset + at] >= limits[at]) continue;
      out[count] = bounds[offset + at];
      points[count++] = pointAt[at];
    }
    return 0;
  });
  return count;
}

/** Room for a list of all points, in the part of `scratch` that rows and slots leave free. */
export function spareList(scratch: Float64Array, size: number): Int32Array {
  return new Int32Array(scratch.buffer, scratch.byteOffset + 16 * size, size);
}
