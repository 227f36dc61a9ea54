// A checksum of scenarios that does not depend on their order, or on how they are cut into batches.
import { hashRows } from '../core/support.js';
import type { ScenarioSet } from '../core/types.js';

export const addChecksums = (one: number, other: number): number => (one + other) >>> 0;

/** The sum of a hash of each scenario's values. */
export function checksumOf(set: ScenarioSet): number {
  return hashRows(set, 1).reduce(addChecksums, 0);
}
