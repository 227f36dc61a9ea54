// The twin of assembly/screen.ts. Without vectors, points stay in rows, and `columns` is not used.
import {
  BLOCK,
  FAR,
  L1,
  L2,
  type CostSource,
  type Screen,
  type ScreenKernels,
  type ScreenRangeKernels,
} from '../types.js';

function lowerRoot(square: number, slack: number): number {
  const bound = ((Math.sqrt(square) + 0.5) | 0) - slack;
  return larger(bound, 0);
}

/** A word of `rows` holds two coordinates of 16 bits: the even one below, and the odd one above. */
export function evenOf(pair: number): number {
  return (pair << 16) >> 16;
}

export function oddOf(pair: number): number {
  return pair >> 16;
}

function addProducts(sum: number, pair: number, even: number, odd: number): number {
  return (sum + Math.imul(evenOf(pair), even) + Math.imul(oddOf(pair), odd)) | 0;
}

/** The length of a vector in the source's norm, or the sum of its segments' lengths. */
function normOf({ segments, width, norm }: CostSource, vector: Float64Array): number {
  let total = 0;
  for (let first = 0; first < segments * width; first += width) {
    let size = 0;
    for (let k = first; k < first + width; k++) {
      const length = Math.abs(vector[k]);
      if (norm === L2) size += length * length;
      else if (norm === L1) size += length;
      else size = Math.max(size, length);
    }
    total += norm === L2 ? Math.sqrt(size) : size;
  }
  return total;
}

/** Writes the 32 bounds from one position to one block. */
export function computeBlock(source: CostSource, position: number, block: number, out: Uint16Array, at: number): void {
  const { norm, segments, width } = source;
  const { rows, pairs, slack, inlierBlocks, blocks } = source.screen!;
  if (position >= inlierBlocks * BLOCK || (block >= inlierBlocks && block < blocks)) {
    return void out.fill(0, at, at + BLOCK);
  }
  if (norm === L2 && segments === 1) return euclideanBlock(source.screen!, position, block, out, at);
  for (let lane = 0, column = block * BLOCK * pairs; lane < BLOCK; lane++) {
    let total = 0;
    for (let k = position * pairs, rowEnd = k + pairs; k < rowEnd;) {
      let size = 0;
      for (const end = k + (width >> 1); k < end; k++, column++) {
        const even = Math.abs(evenOf(rows[k]) - evenOf(rows[column]));
        const odd = Math.abs(oddOf(rows[k]) - oddOf(rows[column]));
        if (norm === L1) size += even + odd;
        else if (norm === L2) size += even * even + odd * odd;
        else size = larger(size, larger(even, odd));
      }
      total += norm === L2 ? Math.sqrt(size) : size;
    }
    out[at + lane] = larger((total | 0) - slack, 0);
  }
}

/** Makes a block's bounds readable in `screen.stored ?? spare`, and returns the index at which position 0 would lie. */
export function blockBounds(source: CostSource, position: number, block: number, spare: Uint16Array): number {
  const screen = source.screen!;
  if (screen.stored) return position * screen.storedStride;
  computeBlock(source, position, block, spare, 0);
  return -block * BLOCK;
}

/**
 * The larger of two integers, without a branch that the processor would mispredict. The shift gives all ones for a
 * negative difference, and otherwise 0.
 */
function larger(a: number, b: number): number {
  return a - ((a - b) & ((a - b) >> 31));
}

/** Four columns at a time share the loads of the row. */
function euclideanBlock(screen: Screen, position: number, block: number, out: Uint16Array, at: number): void {
  const { norms, slack, rows, pairs: width } = screen;
  const own = norms[position];
  const row = position * width;
  const rowEnd = row + width;
  for (let first = block * BLOCK, end = first + BLOCK; first < end; first += 4, at += 4) {
    let a = 0;
    let b = 0;
    let c = 0;
    let d = 0;
    for (let k = row, column = first * width; k < rowEnd; k++, column++) {
      const even = evenOf(rows[k]);
      const odd = oddOf(rows[k]);
      a = addProducts(a, rows[column], even, odd);
      b = addProducts(b, rows[column + width], even, odd);
      c = addProducts(c, rows[column + 2 * width], even, odd);
      d = addProducts(d, rows[column + 3 * width], even, odd);
    }
    out[at] = lowerRoot((own + norms[first] - 2 * a) | 0, slack);
    out[at + 1] = lowerRoot((own + norms[first + 1] - 2 * b) | 0, slack);
    out[at + 2] = lowerRoot((own + norms[first + 2] - 2 * c) | 0, slack);
    out[at + 3] = lowerRoot((own + norms[first + 3] - 2 * d) | 0, slack);
  }
}

export function isPlain({ factors, order }: CostSource): boolean {
  return !factors && (order === 1 || order === 2);
}

export function weightedLimitUnit({ screen, order }: CostSource): number {
  return (screen!.unit * 4096) ** order;
}

function inUnits({ order, screen }: CostSource, cost: number): number {
  if (order === 1) return cost / screen!.unit;
  return (order === 2 ? Math.sqrt(cost) : cost ** (1 / order)) / screen!.unit;
}

/** The least bound that rules out every cost up to this one, ties included. */
export function toUnits(source: CostSource, cost: number): number {
  const units = inUnits(source, cost) * (1 + 1e-6) + 1;
  return units < FAR ? units | 0 : FAR;
}

export const quantise: ScreenRangeKernels['quantise'] = (
  start,
  end,
  _scratch,
  source,
  screen,
  origin,
  spare,
  errors,
) => {
  const { size, values, stride } = source;
  const { blocks, pointAt, norms, radii, unit, rows } = screen;
  const width = 2 * screen.pairs;
  const quantised = new Int16Array(rows.buffer, rows.byteOffset, 2 * rows.length);
  const sums = spare.subarray(0, width);
  const vector = spare.subarray(width, 2 * width);
  for (let block = start; block < end; block++) {
    const first = block * BLOCK;
    const last = Math.min((block + 1) * BLOCK, size);
    const centre = blocks * BLOCK + block;
    sums.fill(0);
    for (let position = first; position < last; position++) {
      for (let k = 0; k < width; k++) {
        const exact = (values[pointAt[position] * stride + k] - origin[k]) / unit;
        const rounded = Math.round(exact);
        vector[k] = exact - rounded;
        quantised[position * width + k] = rounded;
        sums[k] += rounded;
        norms[position] += rounded * rounded;
      }
      errors[block] = Math.max(errors[block], normOf(source, vector));
    }
    for (let k = 0; k < width; k++) {
      const mean = Math.round(sums[k] / (last - first));
      quantised[centre * width + k] = mean;
      norms[centre] += mean ** 2;
    }
    for (let position = first; position < last; position++) {
      for (let k = 0; k < width; k++) vector[k] = quantised[position * width + k] - quantised[centre * width + k];
      radii[position] = Math.ceil(normOf(source, vector));
    }
  }
};

function setReach({ limits, radii, reach }: Screen, block: number): void {
  let farthest = 0;
  for (let at = block * BLOCK; at < (block + 1) * BLOCK; at++) farthest = Math.max(farthest, limits[at] + radii[at]);
  reach[block] = Math.min(farthest, FAR);
}

export const setScreenLimits: ScreenKernels['setScreenLimits'] = (source, limits, points, count) => {
  const screen = source.screen!;
  const unit = weightedLimitUnit(source);
  let block = -1;
  for (let n = 0; n < count; n++) {
    const position = screen.positionOf[points[n]];
    const limit = limits[points[n]];
    screen.limits[position] = toUnits(source, limit / (source.factors?.[points[n]] ?? 1));
    if (!isPlain(source) && position < screen.inlierBlocks * BLOCK) {
      screen.inverseLimits[position] = Math.min((1 - 4e-6) / inUnits(source, limit), 1e15);
      screen.weightedLimits[position] = (screen.weights[position] * limit) / unit + 1e-30;
    }
    if (block >= 0 && block !== Math.floor(position / BLOCK)) setReach(screen, block);
    block = Math.floor(position / BLOCK);
  }
  if (block >= 0) setReach(screen, block);
};

export const fillScreen: ScreenRangeKernels['fillScreen'] = (start, end, _scratch, source) => {
  const screen = source.screen!;
  const { blocks, storedStride } = screen;
  const stored = screen.stored!;
  for (let rowBlock = start; rowBlock < end; rowBlock++) {
    for (let block = rowBlock; block < blocks + Math.ceil(blocks / BLOCK); block++) {
      for (let position = rowBlock * BLOCK; position < (rowBlock + 1) * BLOCK; position++) {
        const at = position * storedStride + block * BLOCK;
        computeBlock(source, position, block, stored, at);
        if (block === rowBlock || block >= blocks) continue;
        for (let lane = 0; lane < BLOCK; lane++) {
          stored[(block * BLOCK + lane) * storedStride + position] = stored[at + lane];
        }
      }
    }
  }
};
