// Moves kept values so that each component has the input's duration curve: its values of all periods, sorted.
//
// This is the step of match-marginals.ts, taken on all periods of a component at once. So each value keeps its rank,
// the mean becomes exact, and no other values with these weights have a closer curve in the squared error.
//
// One sort of the input for each component.
import { allPeriodsOf, type Distribution } from '../../core/distribution.js';
import type { ScenarioSet } from '../../core/types.js';
import { matchDistribution } from './match-marginals.js';

/**
 * Only the scenarios at `free` move. `places` has the kept scenario that stands for each input. Returns the components
 * whose mean was out of reach.
 */
export function matchDuration(input: ScenarioSet, kept: ScenarioSet, free: number[], places: Int32Array): number[] {
  const { periods, dimension } = input;
  const isFree = new Uint8Array(kept.count * periods);
  for (const place of free) isFree.fill(1, place * periods, (place + 1) * periods);
  const missed: number[] = [];
  for (let component = 0; component < dimension; component++) {
    const whole = allPeriodsOf(input, component);
    const own = allPeriodsOf(kept, component);
    // Of equal values, such as hours without sun, those whose clusters have more may rise first. A protected one ranks
    // above its equals, which then cannot pass it.
    const ties = clusterMeans(whole, periods, places, kept.count);
    const ranking = [...own.values.keys()].sort(
      (a, b) => own.values[a] - own.values[b] || ties[a] - ties[b] || isFree[b] - isFree[a],
    );
    if (!matchDistribution(whole, own, ranking, isFree)) missed.push(component);
    own.values.forEach((value, row) => (kept.values[row * dimension + component] = value));
  }
  return missed;
}

/** For each period of each kept scenario, the mean there of the inputs that it stands for. */
function clusterMeans(
  { values, weights }: Distribution,
  periods: number,
  places: Int32Array,
  count: number,
): Float64Array {
  const sums = new Float64Array(count * periods);
  const totals = new Float64Array(count * periods);
  for (let row = 0; row < values.length; row++) {
    const own = places[Math.floor(row / periods)] * periods + (row % periods);
    sums[own] += weights[row] * values[row];
    totals[own] += weights[row];
  }
  return sums.map((sum, own) => (totals[own] > 0 ? sum / totals[own] : 0));
}
