// The twin of assembly/swap.ts.
import type { RangeKernels } from '../types.js';
import { closer } from './gains.js';
import { groupRow } from './pair-costs.js';
import { isPlain } from './screen.js';
import { spareList, unscreened } from './screen-bounds.js';

export const bestSwaps: RangeKernels['bestSwaps'] = (
  start,
  end,
  scratch,
  source,
  candidates,
  weights,
  nearest,
  second,
  nearestSlot,
  losses,
  slots,
  out,
) => {
  const costs = source.matrix ?? scratch;
  const { size, order } = source;
  const points = source.screen && spareList(scratch, size);
  // Whether the listed costs are bounds, in grid units. Those of outliers would say nothing.
  const screen = isPlain(source) && source.screen?.inlierBlocks === source.screen?.blocks ? source.screen : null;
  const changes = scratch.subarray(size, size + slots);
  for (let i = start; i < end; i++) {
    const row = points ? 0 : groupRow(source, candidates[i], scratch);
    let count = size;
    if (points && screen) count = unscreened(source, candidates[i], points, scratch);
    else if (points) count = closer(source, candidates[i], second, points, scratch, scratch);
    for (let slot = 0; slot < slots; slot++) changes[slot] = losses[slot];
    let gain = 0;
    for (let n = 0; n < count; n++) {
      const j = points ? points[n] : n;
      const entry = screen ? scratch[n] * screen.unit : costs[row + n];
      const cost = screen && order === 2 ? entry * entry : entry;
      if (cost >= second[j]) continue;
      const saving = Math.max(nearest[j] - cost, 0) * weights[j];
      gain += saving;
      changes[nearestSlot[j]] += saving - (second[j] - cost) * weights[j];
    }
    let least = Infinity;
    for (let slot = 0; slot < slots; slot++) if (changes[slot] < least) least = changes[slot];
    out[i] = least - gain;
  }
};
