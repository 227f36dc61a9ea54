// Rough clusters of a stream, which tell which scenarios are costly, and which lie in the middle of many others.
import { weightedMean } from '../core/mean.js';
import { weightedSum } from '../core/probabilities.js';
import { subset } from '../core/scenario-set.js';
import { bucketsOf, membersAt } from '../core/sorting.js';
import { pathsAt } from '../core/support.js';
import type { ScenarioSet } from '../core/types.js';
import type { Paths } from '../costs/points.js';
import { drawSample } from '../reduction/methods/sample-parts.js';
import { reduce } from '../reduction/reduce.js';
import { costsToKept } from '../routing/assign.js';
import type { Settings } from './settings.js';

/** Fewer clusters would miss the shape of the stream, and more cost time for each of its scenarios. */
const LEAST_CLUSTERS = 20;
const MOST_CLUSTERS = 200;
/** The centres are chosen on so many scenarios for each, and then moved to the means of so many. */
const DRAWS_TO_CHOOSE = 20;
const DRAWS_TO_MOVE = 160;
const LLOYD_ROUNDS = 4;
/** The centres are found anew once the stream has grown by this factor, or its costs have. */
const OUTGROWN = 4;
const DRIFTED = 1.2;
/** Costs are found for so many values at a time, which bounds the memory that it takes. */
const VALUES_A_CALL = 2 ** 18;

export class Clusters {
  /** For each row: its nearest centre, and its cost to that. */
  readonly owners: Int32Array;
  readonly costs: Float64Array;
  private centres?: Paths;
  /** The rows before this one have their owners. */
  private known = 0;
  private fitted = { weight: 0, cost: 0 };

  constructor(
    capacity: number,
    private readonly settings: Settings,
  ) {
    this.owners = new Int32Array(capacity);
    this.costs = new Float64Array(capacity);
  }

  get count(): number {
    return this.centres!.count;
  }

  /** Gives all rows their owners. `weight` is that of the whole stream. */
  update(rows: ScenarioSet, weight: number, random: () => number): void {
    this.centres ??= pathsAt(rows, Int32Array.of(0));
    this.assignFrom(this.known, rows);
    const meanCost = (): number => weightedSum(rows.probabilities, this.costs, 0, rows.count);
    if (weight < OUTGROWN * this.fitted.weight && meanCost() <= DRIFTED * this.fitted.cost) return;
    this.centres = this.findCentres(rows, random);
    this.assignFrom(0, rows);
    this.fitted = { weight, cost: meanCost() };
  }

  keepOnly(members: Int32Array): void {
    members.forEach((member, row) => {
      this.owners[row] = this.owners[member];
      this.costs[row] = this.costs[member];
    });
    this.known = members.length;
  }

  private assignFrom(first: number, rows: ScenarioSet): void {
    const { job, model } = this.settings;
    const length = rows.periods * rows.dimension;
    const step = Math.max(Math.ceil(VALUES_A_CALL / length), this.count);
    for (let from = first; from < rows.count; from += step) {
      const to = Math.min(from + step, rows.count);
      const part = { ...rows, count: to - from, values: rows.values.subarray(from * length, to * length) };
      const { nodes, costs } = costsToKept(job, part, this.centres!, model);
      this.owners.set(nodes, from);
      this.costs.set(costs, from);
    }
    this.known = rows.count;
  }

  private findCentres(rows: ScenarioSet, random: () => number): Paths {
    const { count, options, job, model } = this.settings;
    const wanted = Math.min(Math.max(count, LEAST_CLUSTERS), MOST_CLUSTERS, Math.ceil(rows.count / DRAWS_TO_CHOOSE));
    const [few, more] = [DRAWS_TO_CHOOSE, DRAWS_TO_MOVE].map((draws) => {
      const { members, weights } = drawSample(rows.probabilities, this.costs, draws * wanted, random);
      return subset(rows, members, weights);
    });
    const centres = reduce(few, { ...options, count: Math.min(wanted, few.count), method: 'forward' }).scenarios;
    const length = rows.periods * rows.dimension;
    for (let round = 0; round < LLOYD_ROUNDS; round++) {
      const clusters = bucketsOf(costsToKept(job, more, centres, model).nodes, centres.count);
      for (let centre = 0; centre < centres.count; centre++) {
        const members = membersAt(clusters, centre);
        const mean = centres.values.subarray(centre * length, (centre + 1) * length);
        if (members.length > 0) weightedMean(more.values, length, 0, more.probabilities, members, mean);
      }
    }
    return centres;
  }
}
