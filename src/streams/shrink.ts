// Draws a smaller weighted set that stands for a larger one (Feldman and Langberg, 2011).
//
// A scenario's chance grows with its weight, with its cost, and with its share of its cluster. So a rare and costly one
// is certain to stay. Each that is drawn has its weight divided by its chance, which keeps all expected costs as they are.
// The draws go at even steps through each cluster, from its centre outwards, so that its weight and cost hardly vary.
import { addChancesByCost, chancesOf } from '../core/sampling.js';
import { bucketsOf, membersAt, sortedOrder, type Buckets } from '../core/sorting.js';
import type { Clusters } from './clusters.js';

/** How the places are shared out. */
const SHARES = {
  byWeight: 0.5,
  byCost: 0.3,
  byCluster: 0.08,
  /** In many dimensions few scenarios are good to keep, and a draw would miss them. These lie nearest to the centres. */
  central: 0.12,
};

/** The rows of each cluster, from its centre outwards. */
function rowsByCluster({ owners, costs, count }: Clusters, rows: number): Buckets {
  const byCost = sortedOrder(costs.subarray(0, rows));
  const buckets = bucketsOf(
    byCost.map((row) => owners[row]),
    count,
  );
  for (let at = 0; at < rows; at++) buckets.members[at] = byCost[buckets.members[at]];
  return buckets;
}

function chancesFor(shares: Float64Array, clusters: Clusters, buckets: Buckets, size: number): Float64Array {
  const chances = chancesOf(shares, Math.ceil(SHARES.byWeight * size));
  addChancesByCost(chances, shares, clusters.costs, Math.ceil(SHARES.byCost * size));
  const drawsEach = (SHARES.byCluster * size) / clusters.count;
  const centralEach = Math.floor((SHARES.central * size) / clusters.count);
  for (let cluster = 0; cluster < clusters.count; cluster++) {
    const members = membersAt(buckets, cluster);
    let share = 0;
    for (let at = 0; at < members.length; at++) share += shares[members[at]];
    for (let at = 0; at < members.length; at++) {
      chances[members[at]] += at < centralEach ? 1 : drawsEach * (shares[members[at]] / (share || 1));
    }
  }
  return chances;
}

/** Draws about `size` of the rows, and among them all of `certain`. The weights of those are raised to keep the sum. */
export function shrink(
  weights: Float64Array,
  shares: Float64Array,
  clusters: Clusters,
  { size, certain }: { size: number; certain: number[] },
  random: () => number,
): Int32Array {
  const { length } = shares;
  const buckets = rowsByCluster(clusters, length);
  const chances = chancesFor(shares, clusters, buckets, size);
  for (const row of certain) chances[row] = 1;

  const drawn = new Int32Array(length);
  let count = 0;
  let passed = 0;
  let next = random();
  let weightBefore = 0;
  let weightAfter = 0;
  for (let at = 0; at < length; at++) {
    const row = buckets.members[at];
    if (chances[row] < 1) {
      weightBefore += weights[row];
      passed += chances[row];
      if (passed <= next) continue;
      // A fresh offset for each step could put two draws into one row, and favour the rows with small chances.
      next += 1;
      weights[row] /= chances[row];
      weightAfter += weights[row];
    }
    drawn[count++] = row;
  }
  // Those that were certain keep their weight, and the others make up for what chance has added or taken.
  for (let at = 0; at < count; at++) if (chances[drawn[at]] < 1) weights[drawn[at]] *= weightBefore / weightAfter;
  return drawn.subarray(0, count).sort();
}
