// Gives one period's simulated values the distribution that the history has there.
import { gather, lowerBound, sortedOrder } from '../core/sorting.js';

/** The squared distance between the two distributions, in variances and times the paths. Chance gives about 1. */
const MISFIT = 4;
/** A value with this share of the history, such as no sun or no rain, is kept exactly. */
const ATOM = 0.05;
const PROBES = 2000;
/** The share of the history that counts as its edge. */
const EDGE = 0.02;

function moments(values: Float64Array): [mean: number, spread: number] {
  let sum = 0;
  let squares = 0;
  for (let index = 0; index < values.length; index++) sum += values[index];
  const mean = sum / values.length;
  for (let index = 0; index < values.length; index++) squares += (values[index] - mean) * (values[index] - mean);
  return [mean, Math.sqrt(squares / values.length)];
}

export function hasAtom(sorted: Float64Array, size: number): boolean {
  const run = Math.ceil(sorted.length * Math.max(ATOM, 2.5 / size));
  return sorted.some((value, index) => value === sorted[index + run - 1]);
}

/**
 * How far a period's values may go: past its extremes by as much as these stand out from their neighbours (Robson and
 * Whitlock, 1964), which at a hard bound is nothing. Never past the component's `range`, and never across 0.
 */
export function boundsOf(sorted: Float64Array, [lowest, highest]: number[]): number[] {
  const inside = Math.floor(sorted.length * EDGE);
  const first = sorted[0];
  const last = sorted[sorted.length - 1];
  return [
    Math.max(first - (sorted[inside] - first), lowest, first >= 0 ? 0 : -Infinity),
    Math.min(last + (last - sorted[sorted.length - 1 - inside]), highest, last <= 0 ? 0 : Infinity),
  ];
}

/**
 * `history` is ascending, has mean 0 and variance 1, and stands for `size` paths. A smooth simulation that fits only
 * gets its mean, spread and bounds, since the history's quantiles are noisy. Any other takes the history's values,
 * rank by rank; then their places in `history` are returned.
 *
 * Only the first `free` values are fitted. Any others go on from a known start, and are passed through the same rising
 * map, which leaves them as far from the usual as they are.
 */
export function calibrate(
  values: Float64Array,
  history: Float64Array,
  size: number,
  [least, most]: number[],
  free: number,
): Int32Array | undefined {
  // Cutting to the range narrows the spread again, so it takes a few rounds.
  const smooth = values.slice();
  for (let round = 0; round < 3; round++) {
    const [mean, spread] = moments(smooth.subarray(0, free));
    for (let path = 0; path < smooth.length; path++) {
      const value = spread > 0 ? (smooth[path] - mean) / spread : 0;
      smooth[path] = Math.max(Math.min(value, most), least);
    }
  }
  const probes = smooth.slice(0, Math.min(Math.max(PROBES, 5 * size), free)).sort();
  const misfit = history.reduce(
    (sum, value, rank) => sum + (value - probes[Math.floor(((rank + 0.5) * probes.length) / history.length)]) ** 2,
    0,
  );
  if ((misfit * Math.min(size, PROBES / 5)) / history.length < MISFIT && !hasAtom(history, size)) {
    values.set(smooth);
    return undefined;
  }
  const places = new Int32Array(values.length);
  const order = sortedOrder(values.subarray(0, free));
  const placeOf = (rank: number): number => Math.floor(((rank + 0.5) * history.length) / free);
  order.forEach((path, rank) => (places[path] = placeOf(rank)));
  const sorted = gather(values, order);
  for (let path = free; path < values.length; path++) {
    // Where the start makes no difference, a path shares its twin's place among equal values.
    const isAsTwin = values[path] === values[path - free];
    places[path] = isAsTwin ? places[path - free] : placeOf(Math.min(lowerBound(sorted, values[path]), free - 1));
  }
  places.forEach((place, path) => (values[path] = history[place]));
  return places;
}
