// Families of stopping rules, among which the searches for a tree of a given size or distance choose.
//
// A family turns one number, its coarseness, into a rule for each stage. At a coarseness of about 1 the tree is a
// single path, and it grows as the coarseness falls towards 0. The published schedule of tolerances is one family. Most
// others keep a node only if it lowers the error by a least gain, which spends nodes where they help most. Which family
// is best depends on the data.
import type { Fan, Method, StageRule } from '../helpers/fan.js';

type Family = (coarseness: number) => StageRule[];

/** What a search works on. */
export interface Search {
  fan: Fan;
  method: Method;
  /** The published schedule, as shares of the tolerance. */
  shares: number[];
  /** The total cost of the best single scenario, to which the rules are scaled. */
  singleTotal: number;
}

/** `counted` says what the limit on the tree's size counts. */
export function ruleFamilies({ fan, method, shares, singleTotal }: Search, counted: 'nodes' | 'leaves'): Family[] {
  const { stageStarts, model, set } = fan;
  const horizon = set.periods - stageStarts[0];
  const scheduled: Family = (coarseness) =>
    shares.map((share) => ({ budget: singleTotal * coarseness * share ** model.order }));
  // As a tree grows, the gain of one more node falls much faster than the total does. The cube makes up for that, so
  // that a coarseness gives trees of like size in all families.
  const byLeastGain =
    (periodsOf: (stage: number) => number): Family =>
    (coarseness) =>
      shares.map((_, stage) => ({
        budget: 0,
        leastGain: (singleTotal * coarseness ** 3 * periodsOf(stage)) / horizon,
      }));
  const periodsIn = (stage: number): number => stageStarts[stage + 1] - stageStarts[stage];
  // The periods in which a node of this stage adds to the size. A new branch also has nodes in all later periods, and a
  // deleted one frees those of all earlier periods.
  const reach = (stage: number): number =>
    method === 'forward'
      ? (periodsIn(stage) * (set.periods - stageStarts[stage])) / horizon
      : stageStarts[stage + 1] - stageStarts[0];
  if (counted === 'nodes') return [scheduled, byLeastGain(periodsIn), byLeastGain(reach)];
  // A leaf costs the same wherever it branches off, and an early branch also gains in all later periods.
  const early = byLeastGain((stage) => periodsIn(stage) * (horizon / (set.periods - stageStarts[stage])) ** 2);
  // This family fixes the nodes outright. They grow with the square root of time, and stop growing halfway.
  const doneByHalfway: Family = (coarseness) =>
    shares.map((_, stage) => ({
      budget: 0,
      nodes: Math.ceil(Math.sqrt(Math.min((2 * (stage + 1)) / shares.length, 1)) / coarseness ** 2),
    }));
  return [scheduled, byLeastGain(periodsIn), early, doneByHalfway];
}
