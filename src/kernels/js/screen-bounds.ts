// The twin of assembly/screen-bounds.ts.
import { BLOCK, type CostSource, type Screen, type ScreenRangeKernels } from '../types.js';
import { raise } from './pair-costs.js';
import { computeBlock, isPlain, stakeUnit } from './screen.js';

/** Covers the rounding of the weights to f32. */
const ROUNDING = 1e-6;

// No kernel runs inside another, so these can serve all.
const [centres, computed] = [new Uint16Array(BLOCK), new Uint16Array(BLOCK)];

/** Makes a block's bounds readable in `screen.stored ?? spare`, and returns the index at which position 0 would lie. */
function blockBounds(source: CostSource, position: number, block: number, spare: Uint16Array): number {
  const screen = source.screen!;
  if (screen.stored) return position * screen.storedStride;
  computeBlock(source, position, block, spare, 0);
  return -block * BLOCK;
}

/** Visits the positions of a point's group block by block, all or only those within reach. Sums what `visit` returns. */
function overBlocks(
  source: CostSource,
  point: number,
  all: boolean,
  visit: (screen: Screen, bounds: Uint16Array, offset: number, from: number, to: number) => number,
): number {
  const { screen, groupStart, groupEnd } = source;
  const { stored, reach, blocks, positionOf } = screen!;
  const [position, from, to] = [positionOf[point], groupStart[point], groupEnd[point]];
  let sum = 0;
  for (let first = Math.floor(from / BLOCK), block = first, span = 0; block * BLOCK < to; block++) {
    if (!all && (block === first || block % BLOCK === 0)) {
      span = blockBounds(source, position, blocks + Math.floor(block / BLOCK), centres) + blocks * BLOCK;
    }
    if (!all && (stored ?? centres)[span + block] >= reach[block]) continue;
    const offset = blockBounds(source, position, block, computed);
    sum += visit(screen!, stored ?? computed, offset, Math.max(block * BLOCK, from), Math.min((block + 1) * BLOCK, to));
  }
  return sum;
}

type Visit = Parameters<typeof overBlocks>[3];

function gainTerms(squared: boolean): Visit {
  return ({ limits, weights }, bounds, offset, from, to) => {
    let sum = 0;
    for (let at = from; at < to; at++) {
      const saving = limits[at] - bounds[offset + at];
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

/** For any order and factors. A point gains at most its stake times 1 − (bound / limit)^order. */
function ratioTerms({ order, factors: given }: CostSource, point: number, gain: boolean): Visit {
  const own = given?.[point] ?? 1;
  return ({ factors, weights, limits, ratios, stakes }, bounds, offset, from, to) => {
    let sum = 0;
    for (let at = from; at < to; at++) {
      if (gain && bounds[offset + at] >= limits[at]) continue;
      const bound = bounds[offset + at] * Math.max(own, factors[at]);
      sum += gain ? stakes[at] * (1 - raise(Math.min(bound * ratios[at], 1), order)) : weights[at] * bound;
    }
    return sum;
  };
}

function boundRows(gain: boolean): ScreenRangeKernels['gainBounds'] {
  const visits = [false, true].map(gain ? gainTerms : totalTerms);
  return (start, end, _scratch, source, candidates, out) => {
    const plain = isPlain(source);
    const scale =
      (gain && !plain ? stakeUnit(source) : source.screen!.unit ** source.order) * (gain ? 1 + ROUNDING : 1 - ROUNDING);
    for (let i = start; i < end; i++) {
      out[i] =
        scale *
        overBlocks(
          source,
          candidates[i],
          !gain,
          plain ? visits[source.order - 1] : ratioTerms(source, candidates[i], gain),
        );
    }
  };
}

export const gainBounds = boundRows(true);
export const totalBounds = boundRows(false);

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
