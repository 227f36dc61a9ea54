// A family turns one number, its coarseness, into stopping rules. The published schedule is one family. The others
// keep a node only where it earns its leastGain, which spends nodes where they lower the distance most.
import type { Fan, Method, StageRule } from '../helpers/fan.js';

type Family = (coarseness: number) => StageRule[];

/** What a search works on. Coarseness 1 is about the total of the best single scenario. */
export interface Search {
  fan: Fan;
  method: Method;
  /** The published schedule, as shares of the tolerance. */
  shares: number[];
  singleTotal: number;
}

export function families({ fan, method, shares, singleTotal }: Search, counted: 'nodes' | 'leaves'): Family[] {
  const { stageStarts, model, set } = fan;
  const horizon = set.periods - stageStarts[0];
  const scheduled: Family = (coarseness) =>
    shares.map((share) => ({ budget: singleTotal * coarseness * share ** model.order }));
  // Gains fall much faster than the total does, and the cube keeps the families' coarseness alike.
  const byLeastGain =
    (periodsOf: (stage: number) => number): Family =>
    (coarseness) =>
      shares.map((_, stage) => ({
        budget: 0,
        leastGain: (singleTotal * coarseness ** 3 * periodsOf(stage)) / horizon,
      }));
  const length = (stage: number): number => stageStarts[stage + 1] - stageStarts[stage];
  // A new branch also has nodes in all later periods, and a deleted one frees those of all earlier periods.
  const reach = (stage: number): number =>
    method === 'forward'
      ? (length(stage) * (set.periods - stageStarts[stage])) / horizon
      : stageStarts[stage + 1] - stageStarts[0];
  if (counted === 'nodes') return [scheduled, byLeastGain(length), byLeastGain(reach)];
  // A leaf costs the same wherever it branches off, and an early branch also gains in all later periods.
  const early = byLeastGain((stage) => length(stage) * (horizon / (set.periods - stageStarts[stage])) ** 2);
  const doneByHalfway: Family = (coarseness) =>
    shares.map((_, stage) => ({
      budget: 0,
      nodes: Math.ceil(Math.sqrt(Math.min((2 * (stage + 1)) / shares.length, 1)) / coarseness ** 2),
    }));
  return [scheduled, byLeastGain(length), early, doneByHalfway];
}
