// The twin of assembly/screen.ts. Without vectors, points stay in rows, and `columns` is not used.
import { BLOCK, type CostSource, type Screen, type ScreenKernels, type ScreenRangeKernels } from '../types.js';

export const FAR = 0xffff;

function lowerRoot(square: number, slack: number): number {
  const bound = ((Math.sqrt(square) + 0.5) | 0) - slack;
  return bound & ~(bound >> 31);
}

function addProducts(sum: number, pair: number, even: number, odd: number): number {
  return (sum + Math.imul((pair << 16) >> 16, even) + Math.imul(pair >> 16, odd)) | 0;
}

/** Writes the 32 bounds from one position to one block. Four columns at a time share the loads of the row. */
export function computeBlock(screen: Screen, position: number, block: number, out: Uint16Array, at: number): void {
  const { norms, slack, rows, pairs: width } = screen;
  const own = norms[position];
  const row = position * width;
  const rowEnd = row + width;
  for (let first = block * BLOCK, end = first + BLOCK; first < end; first += 4, at += 4) {
    let a = 0,
      b = 0,
      c = 0,
      d = 0;
    for (let k = row, column = first * width; k < rowEnd; k++, column++) {
      const even = (rows[k] << 16) >> 16;
      const odd = rows[k] >> 16;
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

/** The least bound that rules out every cost up to this one, ties included. */
export function toUnits({ order, screen }: CostSource, cost: number): number {
  const units = ((order === 2 ? Math.sqrt(cost) : cost) / screen!.unit) * (1 + 1e-6) + 1;
  return units < FAR ? units | 0 : FAR;
}

export const roundToLattice: ScreenKernels['roundToLattice'] = ({ size, values, stride }, screen, origin, sums) => {
  const { blocks, pointAt, norms, radii, unit } = screen;
  const width = 2 * screen.pairs;
  const lattice = new Int16Array(screen.rows.buffer, screen.rows.byteOffset, 2 * screen.rows.length);
  let worst = 0;
  for (let block = 0; block < blocks; block++) {
    const [first, last, centre] = [block * BLOCK, Math.min((block + 1) * BLOCK, size), blocks * BLOCK + block];
    sums.fill(0);
    for (let position = first; position < last; position++) {
      let error = 0;
      for (let k = 0; k < width; k++) {
        const exact = (values[pointAt[position] * stride + k] - origin[k]) / unit;
        const rounded = Math.round(exact);
        error += (exact - rounded) * (exact - rounded);
        sums[k] += lattice[position * width + k] = rounded;
        norms[position] += rounded * rounded;
      }
      worst = Math.max(worst, error);
    }
    for (let k = 0; k < width; k++) {
      norms[centre] += (lattice[centre * width + k] = Math.round(sums[k] / (last - first))) ** 2;
    }
    for (let position = first; position < last; position++) {
      let square = 0;
      for (let k = 0; k < width; k++) square += (lattice[position * width + k] - lattice[centre * width + k]) ** 2;
      radii[position] = Math.ceil(Math.sqrt(square));
    }
  }
  return Math.sqrt(worst);
};

function setReach({ limits, radii, reach }: Screen, block: number): void {
  let farthest = 0;
  for (let at = block * BLOCK; at < (block + 1) * BLOCK; at++) farthest = Math.max(farthest, limits[at] + radii[at]);
  reach[block] = Math.min(farthest, FAR);
}

export const setScreenLimits: ScreenKernels['setScreenLimits'] = (source, limits, points, count) => {
  const screen = source.screen!;
  let block = -1;
  for (let n = 0; n < count; n++) {
    const position = screen.positionOf[points[n]];
    screen.limits[position] = toUnits(source, limits[points[n]]);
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
        computeBlock(screen, position, block, stored, at);
        if (block === rowBlock || block >= blocks) continue;
        for (let lane = 0; lane < BLOCK; lane++) {
          stored[(block * BLOCK + lane) * storedStride + position] = stored[at + lane];
        }
      }
    }
  }
};
