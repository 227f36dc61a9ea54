// Moves kept values so that each period's component follows the input's distribution.
//
// Sort the kept values and the input's. Cut the input's into consecutive slices with the kept weights, and give each
// kept scenario the mean of its slice. Ranks stay, the mean becomes exact, and no other values with these weights are
// closer to the input's in the distance of order 2.
//
// One sort of the input for each period and component.
import type { Distribution } from '../../core/distribution.js';
import { sortedOrder } from '../../core/sorting.js';
import type { ScenarioSet } from '../../core/types.js';

/** Halving the range of a shift this often finds it to the last bit. */
const HALVINGS = 100;

/**
 * Only the scenarios at `free` move. `places` has the kept scenario that stands for each input. Returns the components
 * whose mean was out of reach in some period.
 */
export function matchMarginals(input: ScenarioSet, kept: ScenarioSet, free: number[], places: Int32Array): number[] {
  const length = input.periods * input.dimension;
  const isFree = new Uint8Array(kept.count);
  for (const place of free) isFree[place] = 1;
  const missed = new Set<number>();
  for (let coordinate = 0; coordinate < length; coordinate++) {
    const whole = marginalOf(input, coordinate);
    const own = marginalOf(kept, coordinate);
    const ranking = rank(own.values, clusterMeans(whole, places, kept.count));
    if (!matchDistribution(whole, own, ranking, isFree)) missed.add(coordinate % input.dimension);
    own.values.forEach((value, place) => (kept.values[place * length + coordinate] = value));
  }
  return [...missed].sort((a, b) => a - b);
}

function marginalOf({ count, values, probabilities }: ScenarioSet, coordinate: number): Distribution {
  const length = values.length / count;
  const own = new Float64Array(count);
  for (let scenario = 0; scenario < count; scenario++) own[scenario] = values[scenario * length + coordinate];
  return { values: own, weights: probabilities };
}

function clusterMeans({ values, weights }: Distribution, places: Int32Array, count: number): Float64Array {
  const sums = new Float64Array(count);
  const totals = new Float64Array(count);
  for (let scenario = 0; scenario < values.length; scenario++) {
    sums[places[scenario]] += weights[scenario] * values[scenario];
    totals[places[scenario]] += weights[scenario];
  }
  return sums.map((sum, place) => (totals[place] > 0 ? sum / totals[place] : 0));
}

/** Ranking equal values by their index would make the first scenario the lowest in every period, so `ties` decides. */
function rank(values: Float64Array, ties: Float64Array): number[] {
  return Array.from(values.keys()).sort((a, b) => values[a] - values[b] || ties[a] - ties[b]);
}

/** Changes the free values of `kept`, which `ranking` lists from the lowest. Returns whether the mean is the whole's. */
export function matchDistribution(
  whole: Distribution,
  kept: Distribution,
  ranking: number[],
  isFree: Uint8Array,
): boolean {
  const order = sortedOrder(whole.values).filter((index) => whole.weights[index] > 0);
  const weights = Float64Array.from(ranking, (place) => kept.weights[place]);
  const targets = sliceMeansFromBothEnds(whole, order, weights);
  if (!isFree.includes(0)) {
    ranking.forEach((place, position) => (kept.values[place] = targets[position]));
    return true;
  }

  // A free value stays within the input's range, and between the protected values around it.
  const least = whole.values[order[0]];
  const most = whole.values[order[order.length - 1]];
  const floors = Float64Array.from(ranking, (place) => (isFree[place] ? least : kept.values[place]));
  const ceilings = Float64Array.from(ranking, (place) => (isFree[place] ? most : kept.values[place]));
  for (let position = 1; position < ranking.length; position++) {
    if (isFree[ranking[position]]) floors[position] = Math.min(Math.max(floors[position - 1], least), most);
  }
  for (let position = ranking.length - 2; position >= 0; position--) {
    if (isFree[ranking[position]]) ceilings[position] = Math.max(Math.min(ceilings[position + 1], most), least);
  }
  const { values, reached } = shiftedWithin(targets, weights, floors, ceilings, most - least);
  ranking.forEach((place, position) => (kept.values[place] = values[position]));
  return reached;
}

/** Rounding adds up along the slices, and would spoil a rare extreme at the far end. So the upper half is cut from above. */
function sliceMeansFromBothEnds(whole: Distribution, order: Int32Array, slices: Float64Array): Float64Array {
  const means = sliceMeans(whole, order, slices);
  const mirrored = { ...whole, values: whole.values.map((value) => -value) };
  const fromAbove = sliceMeans(mirrored, order.slice().reverse(), slices.slice().reverse()).reverse();
  let below = 0;
  for (let slice = 1; slice < slices.length; slice++) {
    below += slices[slice - 1];
    if (below > 0.5) means[slice] = Math.max(0 - fromAbove[slice], means[slice - 1]);
  }
  return means;
}

/** The means of consecutive slices of the sorted whole. A slice without weight gets the value at its place. */
function sliceMeans({ values, weights }: Distribution, order: Int32Array, slices: Float64Array): Float64Array {
  const last = order.length - 1;
  const lastSlice = slices.findLastIndex((weight) => weight > 0);
  let position = 0;
  let available = weights[order[0]];
  return slices.map((weight, slice) => {
    const first = values[order[position]];
    // Taking a common offset off first saves the digits of values near 1e9 that differ little.
    const offset = Math.min(Math.max(first, 0), values[order[last]]);
    const rounding = order.length * Number.EPSILON * weight;
    let wanted = slice === lastSlice ? Infinity : weight;
    let sum = 0;
    let taken = 0;
    let highest = first;
    while (wanted > rounding && available > 0) {
      const portion = available <= wanted + rounding ? available : wanted;
      sum += portion * (values[order[position]] - offset);
      highest = values[order[position]];
      taken += portion;
      wanted -= portion;
      available -= portion;
      if (available === 0 && position < last) {
        position++;
        available = weights[order[position]];
      }
    }
    return taken > 0 ? Math.min(Math.max(offset + sum / taken, first), highest) : first;
  });
}

/** The values within their limits that are closest to `targets` and have their mean: all are shifted alike, and cut off. */
function shiftedWithin(
  targets: Float64Array,
  weights: Float64Array,
  floors: Float64Array,
  ceilings: Float64Array,
  range: number,
): { values: Float64Array; reached: boolean } {
  const valueAt = (position: number, shift: number): number =>
    Math.max(Math.min(targets[position] + shift, ceilings[position]), floors[position]);
  const excess = (shift: number): number =>
    weights.reduce((sum, weight, position) => sum + weight * (valueAt(position, shift) - targets[position]), 0);
  let low = -range;
  let high = range;
  let shift = 0;
  for (let halving = 0; halving < HALVINGS; halving++) {
    const over = excess(shift);
    if (over === 0) break;
    if (over > 0) high = shift;
    else low = shift;
    shift = (low + high) / 2;
  }
  const size = weights.reduce((sum, weight, position) => sum + weight * Math.abs(targets[position]), 0);
  return {
    values: targets.map((_, position) => valueAt(position, shift)),
    reached: Math.abs(excess(shift)) <= 1e-12 * size,
  };
}
