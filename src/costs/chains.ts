// The reduced costs of the Fortet–Mourier metric. assembly/chains.ts says why these need no Floyd–Warshall.
import { gather, sortedOrder } from '../core/sorting.js';
import { CHAIN_PANEL, type Points } from '../kernels/types.js';
import type { Workspace } from '../kernels/workspace.js';
import { bandsOf, computeWork, squareBytes, squareCosts, type Square } from './costs.js';

/** Rows that are relaxed together. A multiple of `CHAIN_PANEL`. */
const BAND = 96;
/** Below this, squares may underflow, and computed distances need not obey the triangle inequality. */
const TINY_DISTANCE = 2 ** -400;

/** The bytes that `fillChains` needs, its square included. */
export function chainBytes(size: number): number {
  return 1.25 * squareBytes(size) + 32 * BAND * (size + 16);
}

/** Fills the square with the cheapest chains between the points, which must have factors. */
export function fillChains(workspace: Workspace, points: Points, square: Square): void {
  const { size, stride: length } = points;
  const order = sortedOrder(points.factors!.subarray(0, size));
  const share = computeWork(points) / (computeWork(points) + size / 10);
  workspace.scoped(() => {
    const values = workspace.f64(size * length);
    order.forEach((point, row) =>
      values.set(points.values.subarray(point * length, (point + 1) * length), row * length),
    );
    const costs = squareCosts(workspace, square, {
      ...points,
      values,
      factors: gather(points.factors!, order, workspace.f64(size)),
    });
    workspace.progress.part('computing costs', 0, share, () => workspace.run('fillSymmetric', bandsOf(costs), costs));
    const rough = screenPays(workspace, points)
      ? workspace.array<Uint16Array>(Uint16Array, size * square.stride)
      : null;
    const exponents = roughExponents(square.values, costs.factors!);
    workspace.progress.steps('finding shortest paths', share, 1, (report) =>
      closeBands(workspace, square, rough, exponents, report),
    );
  });
  restoreOrder(square, order);
}

/** Few or narrow points have short lists, on which the screen saves less than its copy of the matrix costs. */
function screenPays(workspace: Workspace, { size, width }: Points): boolean {
  return workspace.hasVectors && size >= 800 && width >= 8 && 2 * size * size <= workspace.memoryBudget;
}

/**
 * For each band, the largest power of two that keeps all costs up to that band below 2¹⁵. By the triangle inequality,
 * no two points are further apart than twice the furthest is from the first.
 */
function roughExponents(firstRow: Float64Array, factors: Float64Array): number[] {
  const exponents: number[] = [];
  let furthest = TINY_DISTANCE;
  factors.forEach((factor, point) => {
    furthest = Math.max(furthest, firstRow[point] / factor);
    const bound = Math.min(2.001 * furthest * factor, Number.MAX_VALUE);
    exponents[Math.floor(point / BAND)] = 15 - Math.ceil(Math.log2(bound));
  });
  return exponents;
}

/** Turns direct costs into those of the cheapest chains, from the first band of rows to the last. */
function closeBands(
  workspace: Workspace,
  square: Square,
  rough: Uint16Array | null,
  exponents: number[],
  report: (fraction: number) => void,
): void {
  const { values: matrix, size, stride } = square;
  const spare = workspace.f64(4 * BAND * stride);
  exponents.forEach((exponent, band) => {
    const first = band * BAND;
    const end = Math.min(first + BAND, size);
    if (first > 0) {
      // Understating the work makes a thread take many rows at once, which share what they read.
      const rows = { first, count: end - first, work: 8 * first };
      workspace.run('chainBelow', rows, matrix, stride, first, spare, rough, exponent);
    }
    workspace.kernels.chainWithin(matrix, stride, first, end);
    const next = exponents[band + 1] ?? exponent;
    const panels = { count: Math.ceil(end / CHAIN_PANEL), work: 4 * CHAIN_PANEL * BAND };
    workspace.run('mirrorChains', panels, matrix, stride, first, end, end < size ? rough : null, next, exponent - next);
    report((end / size) ** 3);
  });
}

/** Row and column n are those of point order[n]. Moves each to its point's place, cycle by cycle. */
function restoreOrder({ values, size, stride }: Square, order: Int32Array): void {
  const placeOf = new Int32Array(size);
  order.forEach((point, place) => (placeOf[point] = place));
  const rowAt = (row: number): Float64Array => values.subarray(row * stride, row * stride + size);
  const done = new Uint8Array(size);
  const saved = new Float64Array(size);
  const source = new Float64Array(size);
  for (let start = 0; start < size; start++) {
    if (!done[start]) saved.set(rowAt(start));
    for (let row = start; !done[row]; row = placeOf[row]) {
      // Copying a row in order first is faster than gathering from it while it is not in the cache.
      source.set(placeOf[row] === start ? saved : rowAt(placeOf[row]));
      gather(source, placeOf, rowAt(row));
      done[row] = 1;
    }
  }
}
