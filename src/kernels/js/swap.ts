// The twin of assembly/swap.ts.
import type { RangeKernels } from '../types.js';
import { groupRow } from './pair-costs.js';

export const priceSwaps: RangeKernels['priceSwaps'] = (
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
  const { size } = source;
  const changes = scratch.subarray(size, size + slots);
  for (let i = start; i < end; i++) {
    const row = groupRow(source, candidates[i], scratch);
    for (let slot = 0; slot < slots; slot++) changes[slot] = losses[slot];
    let gain = 0;
    for (let j = 0; j < size; j++) {
      const cost = costs[row + j];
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
