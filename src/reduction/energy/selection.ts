// Energy selection: equally weighted scenarios with a small energy distance to the whole (Székely and Rizzo, 2013; for
// scenario reduction, Ziel, 2021).
//
// With m_j a scenario's mean distance to all, and s_j the sum of its distances to the n − 1 kept so far, the best n-th
// scenario has the least n · m_j − s_j. It is near the whole and far from the kept ones. After adding `count` of them, we
// give each place in turn to its best scenario, until none changes. A scenario may hold several places, which is how a
// heavy one gets its weight.
//
// One row of distances for each addition, and two for each place that is reconsidered.
import type { Costs } from '../../costs/costs.js';
import type { Workspace } from '../../kernels/workspace.js';
import { TIE } from '../helpers/ties.js';

/** Kept scenarios in ascending order, and their weights. */
export interface Choice {
  indices: Int32Array;
  probabilities: Float64Array;
}

/** What a choice is made from. */
export interface Candidates {
  workspace: Workspace;
  costs: Costs;
  probabilities: Float64Array;
  /** Each scenario's mean distance to all. */
  means: Float64Array;
}

const NONE = -1;

export function selectByEnergy(candidates: Candidates, count: number, keep: number[]): Choice {
  const { workspace, costs } = candidates;
  const sums = workspace.f64(costs.size);
  const items = { count: costs.size, work: 2 * costs.pairWork };
  const places: number[] = [];

  workspace.progress.steps('selecting', 0, 0.1, (report) => {
    while (places.length < count) {
      const next = keep[places.length] ?? bestAddition(candidates, sums, places.length + 1, NONE);
      places.push(next);
      workspace.run('exchangeCosts', items, costs, next, NONE, sums);
      report(places.length / count);
    }
  });

  const free = count - keep.length;
  workspace.progress.steps('swapping', 0.1, 1, (report) => {
    // The sums leave out the place that is being reconsidered. Filling it and emptying the next is one pass.
    let previous = NONE;
    for (let step = 0, settled = 0; settled < free; step++) {
      const place = keep.length + (step % free);
      const holder = places[place];
      if (previous === NONE) subtractCosts(candidates, holder, sums);
      else workspace.run('exchangeCosts', items, costs, previous, holder, sums);
      places[place] = bestAddition(candidates, sums, count, holder);
      settled = places[place] === holder ? settled + 1 : 1;
      previous = places[place];
      // The number of passes is not known beforehand. It is seldom above ten.
      report(1 - Math.exp(-step / (4 * free)));
    }
  });
  return merged(places);
}

/** The costs from one scenario to all. */
export function costRow({ workspace, costs }: Pick<Candidates, 'workspace' | 'costs'>, scenario: number): Float64Array {
  return workspace.scoped(() => {
    const row = workspace.f64(costs.size);
    workspace.run('exchangeCosts', { count: costs.size, work: costs.pairWork }, costs, scenario, NONE, row);
    return row.slice();
  });
}

function subtractCosts(candidates: Candidates, scenario: number, sums: Float64Array): void {
  costRow(candidates, scenario).forEach((cost, other) => (sums[other] -= cost));
}

/** The best scenario for the last of `size` places. Of tied ones the `holder` wins, and otherwise the first. */
function bestAddition({ means, probabilities }: Candidates, sums: Float64Array, size: number, holder: number): number {
  let best = NONE;
  let least = Infinity;
  for (let scenario = 0; scenario < means.length; scenario++) {
    const score = size * means[scenario] - sums[scenario];
    if (score < least && probabilities[scenario] > 0) {
      least = score;
      best = scenario;
    }
  }
  const tied = least + TIE * (size * means[best] + Math.abs(sums[best]));
  if (holder !== NONE && size * means[holder] - sums[holder] <= tied) return holder;
  let first = 0;
  while (size * means[first] - sums[first] > tied || probabilities[first] === 0) first++;
  return first;
}

function merged(places: number[]): Choice {
  const copies = new Map<number, number>();
  for (const scenario of places) copies.set(scenario, (copies.get(scenario) ?? 0) + 1);
  const indices = Int32Array.from(copies.keys()).sort();
  return { indices, probabilities: Float64Array.from(indices, (scenario) => copies.get(scenario)! / places.length) };
}
