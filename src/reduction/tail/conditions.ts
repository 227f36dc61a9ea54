// What kept scenarios need to have a sum's CVaR: members in the right parts of its tail, and weights that meet a few
// linear conditions.
//
// Let u be the least value in the tail at level α. If the kept scenarios from u up have the probability 1 − α and the
// input's mean excess over u, they have its CVaR. Where u itself has much probability, as 0 often has, only a part of it lies
// in the tail. The values at u and those above it then each keep their own probability.
import { expectedCost } from '../../core/expectation.js';
import { RankedCosts } from '../../core/risk.js';

/** The mean of `of` over the kept scenarios' values must be 1. */
export type Condition = (value: number) => number;

/** The scenarios between two levels, or at one value. */
export interface Stratum {
  members: Int32Array;
  mean: number;
}

export interface TailNeeds {
  conditions: Condition[];
  strata: Stratum[];
}

/** A value that has this share of the tail's probability is treated on its own. */
const HEAVY = 0.25;

export function needsOf(values: Float64Array, probabilities: Float64Array, levels: number[]): TailNeeds {
  const ranked = new RankedCosts(probabilities, values);
  const meanOf = (of: Condition): number => expectedCost(probabilities, values.map(of));
  const conditions: Condition[] = [];
  const require = (of: Condition, mean = meanOf(of)): void => {
    if (mean > 0) conditions.push((value) => of(value) / mean);
  };
  const borders = levels.map((level) => {
    const { shares } = ranked.tailAt(level);
    const least = values.reduce((low, value, at) => (shares[at] > 0 ? Math.min(low, value) : low), Infinity);
    const isHeavy = meanOf((value) => Number(value === least)) > HEAVY * (1 - level);
    require((value) => Math.max(value - least, 0));
    require((value) => Number(value >= least), isHeavy ? undefined : 1 - level);
    if (isHeavy) require((value) => Number(value > least));
    return { least, isHeavy };
  });

  // A stratum's number counts the borders that its values have passed. A heavy value has one on each side.
  const groups = new Map<number, number[]>([[0, []]]);
  values.forEach((value, scenario) => {
    if (probabilities[scenario] === 0) return;
    const passed = borders.reduce(
      (count, { least, isHeavy }) => count + Number(value >= least) + Number(isHeavy && value > least),
      0,
    );
    (groups.get(passed) ?? groups.set(passed, []).get(passed)!).push(scenario);
  });
  // Stratum 0 lies below the lowest level.
  const [, ...inTail] = [...groups].sort(([a], [b]) => a - b).map(([, members]) => Int32Array.from(members));
  const strata = inTail.map((members) => {
    const total = members.reduce((sum, scenario) => sum + probabilities[scenario], 0);
    const mean = members.reduce((sum, scenario) => sum + (probabilities[scenario] / total) * values[scenario], 0);
    return { members, mean };
  });
  return { conditions, strata };
}
