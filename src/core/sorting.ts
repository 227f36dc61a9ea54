/** Indices sorted by key. Those with key k are members[starts[k]] up to members[starts[k + 1]], ascending. */
export interface Buckets {
  starts: Int32Array;
  members: Int32Array;
}

/** A counting sort of the indices of `keys`. Indices with a negative key are left out. */
export function bucketsOf(keys: Int32Array, keyCount: number): Buckets {
  const starts = new Int32Array(keyCount + 1);
  for (let index = 0; index < keys.length; index++) if (keys[index] >= 0) starts[keys[index]]++;
  for (let key = 1; key <= keyCount; key++) starts[key] += starts[key - 1];
  const members = new Int32Array(starts[keyCount]);
  for (let index = keys.length - 1; index >= 0; index--) if (keys[index] >= 0) members[--starts[keys[index]]] = index;
  return { starts, members };
}

export function membersAt({ starts, members }: Buckets, key: number): Int32Array {
  return members.subarray(starts[key], starts[key + 1]);
}

/** Fills an array with 0, 1, 2, … */
export function ascending(array: Int32Array): Int32Array {
  for (let index = 0; index < array.length; index++) array[index] = index;
  return array;
}

/** The first index in [0, length) of a sorted array whose value is at least `value`, or `length`. */
export function lowerBound(sorted: ArrayLike<number>, value: number, length = sorted.length): number {
  let low = 0;
  for (let high = length; low < high;) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Reorders keys[0 … count) and `items` alike, so that the `rank` least keys come first (Hoare's selection). */
export function selectLeast(keys: Float64Array, items: Int32Array, count: number, rank: number): void {
  for (let low = 0, high = count - 1; low < high;) {
    const pivot = keys[(low + high) >>> 1];
    let left = low;
    let right = high;
    while (left <= right) {
      while (keys[left] < pivot) left++;
      while (keys[right] > pivot) right--;
      if (left > right) break;
      const key = keys[left];
      const item = items[left];
      keys[left] = keys[right];
      items[left++] = items[right];
      keys[right] = key;
      items[right--] = item;
    }
    if (rank <= right) high = right;
    else if (rank >= left) low = left;
    else return;
  }
}

/** Up to this length, insertion is the fastest sort. */
const SHORT_RUN = 24;

/**
 * The indices of `keys` by ascending key, and equal ones by index.
 *
 * This is a radix sort. The bits of a double order as the number does once the sign bit is flipped, and for a negative
 * number all other bits too. It sorts by the upper 32 of those bits, and then only the keys that agree in them by the
 * lower 32.
 */
export function sortedOrder(keys: Float64Array): Int32Array {
  const { length } = keys;
  const order = ascending(new Int32Array(length));
  if (length <= SHORT_RUN) return sortByInsertion(keys, order, 0, length);
  const bits = new DataView(new ArrayBuffer(8));
  const halfOf = (index: number, offset: number): number => {
    // Adding 0 turns −0 into 0.
    bits.setFloat64(0, keys[index] + 0);
    // The shift spreads the sign over a whole word, so this flips all bits of a negative number and none of a positive
    // one.
    return bits.getInt32(offset) ^ (bits.getInt32(0) >> 31);
  };
  const words = new Int32Array(length);
  for (let index = 0; index < length; index++) words[index] = halfOf(index, 0) | (keys[index] < 0 ? 0 : 1 << 31);
  sortByWords(words, order);
  for (let from = 0, to = 1; from < length; from = to++) {
    while (to < length && words[to] === words[from]) to++;
    if (to - from <= SHORT_RUN) sortByInsertion(keys, order, from, to);
    else {
      for (let at = from; at < to; at++) words[at] = halfOf(order[at], 4);
      sortByWords(words.subarray(from, to), order.subarray(from, to));
    }
  }
  return order;
}

function sortByInsertion(keys: Float64Array, order: Int32Array, from: number, to: number): Int32Array {
  for (let next = from + 1; next < to; next++) {
    const item = order[next];
    let at = next;
    for (; at > from && keys[order[at - 1]] > keys[item]; at--) order[at] = order[at - 1];
    order[at] = item;
  }
  return order;
}

/** Sorts unsigned words, and the items with them, keeping the order of equal ones. */
function sortByWords(words: Int32Array, items: Int32Array): void {
  const { length } = words;
  if (words.every((word) => word === words[0])) return;
  const starts = new Int32Array(256);
  let spareWords: Int32Array = new Int32Array(length);
  let spareItems: Int32Array = new Int32Array(length);
  // An even number of passes ends in the given arrays.
  for (let shift = 0; shift < 32; shift += 8) {
    starts.fill(0);
    for (let at = 0; at < length; at++) starts[(words[at] >>> shift) & 255]++;
    for (let digit = 1; digit < 256; digit++) starts[digit] += starts[digit - 1];
    for (let at = length - 1; at >= 0; at--) {
      const target = --starts[(words[at] >>> shift) & 255];
      spareWords[target] = words[at];
      spareItems[target] = items[at];
    }
    [words, spareWords, items, spareItems] = [spareWords, words, spareItems, items];
  }
}

/** The values at these indices. */
export function gather(
  values: Float64Array,
  indices: Int32Array,
  out: Float64Array = new Float64Array(indices.length),
): Float64Array {
  for (let at = 0; at < indices.length; at++) out[at] = values[indices[at]];
  return out;
}
