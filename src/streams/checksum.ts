// A checksum of scenarios that does not depend on their order, or on how they are cut into batches.
import type { ScenarioSet } from '../core/types.js';

/** The upper half of −0, which JSON turns into 0. */
const SIGN_ALONE = 1 << 31;

export const addChecksums = (one: number, other: number): number => (one + other) >>> 0;

/** The sum of a hash of each scenario's values. */
export function checksumOf({ count, periods, dimension, values }: ScenarioSet): number {
  const halves = new Int32Array(values.buffer, values.byteOffset, 2 * values.length);
  const length = 2 * periods * dimension;
  let checksum = 0;
  for (let scenario = 0; scenario < count; scenario++) {
    let hash = 1;
    for (let at = scenario * length; at < (scenario + 1) * length; at += 2) {
      const upper = halves[at + 1] === SIGN_ALONE ? 0 : halves[at + 1];
      hash = Math.imul(hash ^ upper ^ Math.imul(halves[at], 0x85ebca6b), 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    checksum = addChecksums(checksum, hash);
  }
  return checksum;
}
