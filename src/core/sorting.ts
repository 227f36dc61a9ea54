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

/** The indices of `keys` by ascending key, equal ones by index. A radix sort, on bits that order as the numbers do. */
export function sortedOrder(keys: Float64Array): Int32Array {
  const { length } = keys;
  let order = ascending(new Int32Array(length));
  if (length < 40) return order.sort((a, b) => keys[a] - keys[b] || a - b);
  // Wider digits take fewer passes, but more counters.
  const width = length < 4096 ? 8 : 11;
  const digits = 1 << width;
  const bits = new DataView(new ArrayBuffer(8));
  const [low, high] = [new Int32Array(length), new Int32Array(length)];
  for (let index = 0; index < length; index++) {
    // Adding 0 turns −0 into 0.
    bits.setFloat64(0, keys[index] + 0);
    const sign = bits.getInt32(0) >> 31;
    high[index] = bits.getInt32(0) ^ (sign | (1 << 31));
    low[index] = bits.getInt32(4) ^ sign;
  }
  let spare: Int32Array = new Int32Array(length);
  const starts = new Int32Array(digits);
  for (const words of [low, high]) {
    for (let shift = 0; shift < 32; shift += width) {
      starts.fill(0);
      for (let index = 0; index < length; index++) starts[(words[index] >>> shift) & (digits - 1)]++;
      for (let digit = 1; digit < digits; digit++) starts[digit] += starts[digit - 1];
      for (let at = length - 1; at >= 0; at--) spare[--starts[(words[order[at]] >>> shift) & (digits - 1)]] = order[at];
      [order, spare] = [spare, order];
    }
  }
  return order;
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
