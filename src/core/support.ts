// The support of a set: its different scenarios that have any probability.
//
// A set is a distribution, so listing a scenario twice or adding one of weight 0 must change no figure. Algorithms
// therefore run on the support, and their results are then mapped back to the input.
import { subset } from './scenario-set.js';
import { ascending } from './sorting.js';
import type { ScenarioSet } from './types.js';

export interface Support {
  /** The inputs that are left, ascending, and their probabilities with those of their copies. */
  members: Int32Array;
  probabilities: Float64Array;
  /** For each input, the place of the member that equals it, or −1 if there is none. */
  placeOf: Int32Array;
}

export interface SupportOptions {
  /** Inputs that stay members, whatever their weight and their equals. */
  keep?: number[];
  /** Where fewer members than this are left, further copies stay, and then scenarios of weight 0. */
  least?: number;
}

type Rows = Pick<ScenarioSet, 'count' | 'values'>;

/** Most sets have no copies, which a look at so many values of each scenario is enough to show. */
const PROBED_VALUES = 6;

/** For each row, the first that equals it. */
export function firstEquals(rows: Rows): Int32Array {
  const step = Math.ceil(rows.values.length / rows.count / PROBED_VALUES);
  const probed = firstEqualsByStep(rows, step);
  return step === 1 || probed.every((first, row) => first === row) ? probed : firstEqualsByStep(rows, 1);
}

/** For each row, a hash of every `step`th value from the last. */
export function hashRows({ count, values }: Rows, step: number): Int32Array {
  const length = values.length / count;
  const words = new Int32Array(values.buffer, values.byteOffset, 2 * values.length);
  const hashes = new Int32Array(count);
  for (let row = 0; row < count; row++) {
    const start = row * length;
    let hash = 0;
    for (let at = start + length - 1; at >= start; at -= step) {
      // −0 equals 0, but has other bits.
      const highWord = values[at] === 0 ? 0 : words[2 * at + 1];
      hash = Math.imul(hash ^ words[2 * at] ^ (hash >>> 15), 0x9e3779b1);
      hash = Math.imul(hash ^ highWord ^ (hash >>> 15), 0x85ebca6b);
    }
    hashes[row] = hash ^ (hash >>> 15);
  }
  return hashes;
}

/** As `firstEquals`, but judged by every `step`th value from the last. It uses a hash table with linear probing. */
function firstEqualsByStep(rows: Rows, step: number): Int32Array {
  const { count, values } = rows;
  const length = values.length / count;
  const hashes = hashRows(rows, step);
  const table = new Int32Array(2 ** Math.ceil(Math.log2(2 * count))).fill(-1);
  const firstOf = new Int32Array(count);
  for (let row = 0; row < count; row++) {
    const start = row * length;
    let slot = hashes[row] & (table.length - 1);
    for (; table[slot] >= 0; slot = (slot + 1) & (table.length - 1)) {
      // The hashes are in the cache, and the other row's values are not.
      if (hashes[table[slot]] !== hashes[row]) continue;
      let offset = length - 1;
      while (offset >= 0 && values[start + offset] === values[table[slot] * length + offset]) offset -= step;
      if (offset < 0) break;
    }
    if (table[slot] < 0) table[slot] = row;
    firstOf[row] = table[slot];
  }
  return firstOf;
}

/** `firstOf` has the first equal of each scenario. */
export function supportOf(firstOf: Int32Array, weights: Float64Array, options: SupportOptions = {}): Support {
  const { keep = [], least = 1 } = options;
  const count = weights.length;
  const inOrder = ascending(new Int32Array(count));
  if (firstOf.every((first, own) => first === own && weights[own] > 0)) {
    return { members: inOrder, probabilities: weights, placeOf: inOrder };
  }
  const stays = new Uint8Array(count);
  const standsFor = new Int32Array(count).fill(-1);
  let size = 0;
  const admit = (scenario: number): void => {
    size += 1 - stays[scenario];
    stays[scenario] = 1;
    standsFor[firstOf[scenario]] = scenario;
  };
  keep.forEach(admit);
  for (const scenario of inOrder) if (weights[scenario] > 0 && standsFor[firstOf[scenario]] < 0) admit(scenario);
  for (const scenario of inOrder) if (size < least && weights[scenario] > 0) admit(scenario);
  for (const scenario of inOrder) if (size < least) admit(scenario);

  const members = inOrder.filter((scenario) => stays[scenario] === 1);
  const placeOf = new Int32Array(count).fill(-1);
  members.forEach((scenario, place) => (placeOf[scenario] = place));
  // Where several equals stay, the first gets the others, as in any tie.
  for (const scenario of members.slice().reverse()) standsFor[firstOf[scenario]] = scenario;
  const probabilities = new Float64Array(size);
  for (let scenario = 0; scenario < count; scenario++) {
    const member = stays[scenario] ? scenario : standsFor[firstOf[scenario]];
    if (member < 0) continue;
    placeOf[scenario] = placeOf[member];
    probabilities[placeOf[member]] += weights[scenario];
  }
  return { members, probabilities, placeOf };
}

/** The members as a set. That is the input itself if all are members. */
export function membersOf(set: ScenarioSet, { members, probabilities }: Support): ScenarioSet {
  return members.length === set.count ? set : subset(set, members, probabilities);
}

/** A set's support, and that as a set. */
export function distinct(set: ScenarioSet, options?: SupportOptions): Support & { set: ScenarioSet } {
  const support = supportOf(firstEquals(set), set.probabilities, options);
  return { ...support, set: membersOf(set, support) };
}

/**
 * Gives each input what its member has in `ofMembers`. The inputs without a member have no weight, and get what
 * `ofOthers` finds for them.
 */
export function toInputs(
  { placeOf }: Support,
  ofMembers: Int32Array,
  ofOthers: (inputs: Int32Array) => Int32Array,
): Int32Array {
  if (ofMembers.length === placeOf.length) return ofMembers;
  const result = placeOf.map((place) => ofMembers[place]);
  const others = ascending(new Int32Array(placeOf.length)).filter((input) => placeOf[input] < 0);
  if (others.length > 0) ofOthers(others).forEach((found, at) => (result[others[at]] = found));
  return result;
}

/** Some of a set's scenarios, where their probabilities do not matter. */
export function pathsAt(set: ScenarioSet, indices: Int32Array): ScenarioSet {
  return subset(set, indices, new Float64Array(indices.length));
}
