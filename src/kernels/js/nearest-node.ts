// The twin of assembly/nearest-node.ts.
import type { RangeKernels } from '../types.js';
import { groupRow } from './pair-costs.js';

const TIE_MARGIN = 1 + 1e-10;

export const nearestNodes: RangeKernels['nearestNodes'] = (start, end, scratch, source, nodes, out) => {
  const costs = source.matrix ?? scratch;
  for (let point = start; point < end; point++) {
    const row = groupRow(source, point, scratch);
    let nearest = source.groupStart[point];
    let least = Infinity;
    for (let j = nearest, to = source.groupEnd[point]; j < to; j++) if (costs[row + j] < least) least = costs[row + j];
    while (costs[row + nearest] > least * TIE_MARGIN) nearest++;
    nodes[point] = nearest - source.size;
    out[point] = least;
  }
};
