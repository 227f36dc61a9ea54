// The reduced costs of the Fortet–Mourier metric. assembly/chains.ts says why these need no Floyd–Warshall.
import { gather, sortedOrder } from '../core/sorting.js';
import type { Points } from '../kernels/types.js';
import type { Workspace } from '../kernels/workspace.js';
import { bandsOf, computeWork, squareCosts, type Square } from './costs.js';

/** Rows that are relaxed together. A multiple of 16. */
const BAND = 96;

/** Fills the square with the cheapest chains between the points, which must have factors. */
export function fillChains(workspace: Workspace, points: Points, square: Square): void {
  const { size, stride: length } = points;
  const { values: matrix, stride } = square;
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
    const spare = workspace.f64(3 * BAND * stride);
    workspace.progress.steps('finding shortest paths', share, 1, (report) => {
      for (let first = 0; first < size; first += BAND) {
        const end = Math.min(first + BAND, size);
        // Understating the work makes a thread take many rows at once, which share what they read.
        if (first > 0) {
          workspace.run('chainBelow', { first, count: end - first, work: 8 * first }, matrix, stride, first, spare);
        }
        workspace.kernels.chainWithin(matrix, stride, first, end);
        report((end / size) ** 3);
      }
    });
  });
  restoreOrder(square, order);
}

/** Row and column n are those of point order[n]. Moves each to its point's place, cycle by cycle. */
function restoreOrder({ values, size, stride }: Square, order: Int32Array): void {
  const placeOf = new Int32Array(size);
  order.forEach((point, place) => (placeOf[point] = place));
  const rowAt = (row: number): Float64Array => values.subarray(row * stride, row * stride + size);
  const done = new Uint8Array(size);
  const saved = new Float64Array(size);
  for (let start = 0; start < size; start++) {
    if (!done[start]) saved.set(rowAt(start));
    for (let row = start; !done[row]; row = placeOf[row]) {
      gather(placeOf[row] === start ? saved : rowAt(placeOf[row]), placeOf, rowAt(row));
      done[row] = 1;
    }
  }
}
