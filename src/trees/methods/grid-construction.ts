// Grid construction (Heitsch, 2007, Algorithm 6.11): scenarios with the same history of cells share a node.
import type { Fan, Layer } from '../helpers/fan.js';

/** Cuts each component's range, in each period, into cells of equal width. Errors are left to the assembled tree. */
export function constructGrid({ workspace, set, model, stageStarts }: Fan, cells: number[]): Layer[] {
  const { count, periods, dimension, values } = set;
  const length = periods * dimension;
  const representative = new Int32Array(count);
  let nodes = 1;
  return cells.map((cellCount, stage) => {
    for (let k = stageStarts[stage] * dimension; k < stageStarts[stage + 1] * dimension && nodes < count; k++) {
      let least = Infinity;
      let most = -Infinity;
      for (let i = 0; i < count; i++) {
        least = Math.min(least, values[i * length + k]);
        most = Math.max(most, values[i * length + k]);
      }
      if (least === most || model.divisors?.[k % dimension] === Infinity) continue;
      const firstIn = new Map<number, number>();
      for (let i = 0; i < count; i++) {
        const cell = Math.min(
          Math.floor(((values[i * length + k] - least) / (most - least)) * cellCount),
          cellCount - 1,
        );
        const key = representative[i] * cellCount + cell;
        if (!firstIn.has(key)) firstIn.set(key, i);
        representative[i] = firstIn.get(key)!;
      }
      nodes = firstIn.size;
    }
    workspace.progress.report((stage + 1) / cells.length);
    return { representative: representative.slice(), nodes, error: 0 };
  });
}
