// Reduced costs (Heitsch and Römisch, 2007): the cheapest chain between any two points.
import type { CostMatrix } from '../core/types.js';
import { TILE } from '../kernels/types.js';
import type { Workspace } from '../kernels/workspace.js';
import type { Square } from './costs.js';

/** Blocked Floyd–Warshall, in place. A symmetric matrix takes half the work. */
export function closeUnderChains(
  workspace: Workspace,
  { values, size, rows, stride }: Square,
  symmetric: boolean,
): void {
  for (let row = 0; row < rows; row++) {
    values.fill(Infinity, row * stride + (row < size ? size : 0), (row + 1) * stride);
    values[row * stride + row] = 0;
  }
  const tiles = Math.ceil(rows / TILE);
  workspace.progress.steps('finding shortest paths', 0, 1, (report) => {
    for (let pivot = 0; pivot < tiles; pivot++) {
      workspace.kernels.closePivotTile(values, rows, stride, pivot);
      workspace.run(
        'relaxPivotCross',
        { count: tiles, work: TILE ** 3 },
        values,
        rows,
        stride,
        pivot,
        Number(symmetric),
      );
      workspace.run(
        'relaxRemainder',
        { count: tiles, work: tiles * TILE ** 3 },
        values,
        rows,
        stride,
        pivot,
        Number(symmetric),
      );
      report((pivot + 1) / tiles);
    }
    if (symmetric) workspace.run('mirrorTiles', { count: tiles, work: tiles * TILE ** 2 }, values, rows, stride);
  });
}

/** Dense Dijkstra. It copies one row at a time, so the matrix need not fit the workspace. */
export function chainsFrom(workspace: Workspace, { size, values }: CostMatrix, source: number): Float64Array {
  const even = size + (size % 2);
  const row = workspace.f64(even).fill(Infinity);
  const distances = workspace.f64(even).fill(Infinity);
  const settled = workspace.f64(even);
  distances[source] = 0;
  for (let point = source, done = 0; point >= 0; done++) {
    settled[point] = Infinity;
    row.set(values.subarray(point * size, (point + 1) * size));
    point = workspace.kernels.relaxFrom(row, distances[point], distances, settled, even);
    workspace.progress.report(done / size);
  }
  return distances.slice(0, size);
}
