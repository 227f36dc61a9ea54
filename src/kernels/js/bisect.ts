// The twin of assembly/bisect.ts. Sums run in the same order, so both cut alike.
import type { PlainKernels } from '../types.js';

const ROUNDS = 6;
const ORIGIN = 2;

export const bisect: PlainKernels['bisect'] = (values, length, weights, members, from, to, work) => {
  const direction = ORIGIN + length;
  const sums = direction + length;
  const first = members[from] * length;
  work.fill(0);
  let mass = 0;
  for (let n = from; n < to; n++) {
    const point = members[n] * length;
    for (let k = 0; k < length; k++) work[sums + k] += (values[point + k] - values[first + k]) * weights[members[n]];
    mass += weights[members[n]];
  }
  for (let k = 0; k < length; k++) work[ORIGIN + k] = values[first + k] + work[sums + k] / mass;
  let farthest = 0;
  for (let n = from; n < to; n++) {
    const point = members[n] * length;
    let square = 0;
    for (let k = 0; k < length; k++) {
      const offset = values[point + k] - work[ORIGIN + k];
      square += offset * offset;
    }
    if (square <= farthest) continue;
    farthest = square;
    for (let k = 0; k < length; k++) work[direction + k] = values[point + k] - work[ORIGIN + k];
  }

  let middle = from;
  let gain = 0;
  for (let round = 0, before = -1; farthest > 0 && round < ROUNDS && middle !== before; round++) {
    work.fill(0, sums);
    work.fill(0, 0, ORIGIN);
    before = middle;
    middle = from;
    for (let n = from; n < to; n++) {
      const member = members[n];
      const point = member * length;
      let even = 0;
      let odd = 0;
      for (let k = 0; k < length; k += 2) {
        even += (values[point + k] - work[ORIGIN + k]) * work[direction + k];
        odd += (values[point + k + 1] - work[ORIGIN + k + 1]) * work[direction + k + 1];
      }
      const side = Number(even + odd > 0);
      const own = sums + side * length;
      for (let k = 0; k < length; k++) work[own + k] += (values[point + k] - work[ORIGIN + k]) * weights[member];
      work[side] += weights[member];
      members[n] = members[middle];
      members[middle] = member;
      middle += side;
    }
    gain = 0;
    if (middle === from || middle === to) break;
    for (let k = 0; k < length; k++) {
      const low = work[sums + k] / work[0];
      const high = work[sums + length + k] / work[1];
      work[ORIGIN + k] += (low + high) / 2;
      work[direction + k] = high - low;
      gain += (high - low) * (high - low);
    }
    gain *= work[0] * (work[1] / mass);
  }
  work[0] = gain;
  return middle;
};
