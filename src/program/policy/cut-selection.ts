// Drops the cuts that are highest at no visited state (de Matos, Philpott and Finardi, 2015, at their level 1).
//
// The future cost stays as it is wherever training has been, so what it has learnt there is not lost. A cut that turns out
// to be needed elsewhere is found again when a pass gets there.
import { FEASIBILITY } from '../nodes/future-cost.js';
import type { CutChange } from '../nodes/policy-cuts.js';
import { periodOfFuture } from '../staged/graph.js';
import type { Passes } from './passes.js';

export function dropDominatedCuts({ graph, team, visited }: Passes): void {
  const statesBefore: Float64Array[][] = [];
  // The bound rests on the futures of period 0, and must not fall.
  const ofRoots = new Set(graph.futureOf.filter((_, node) => graph.period[node] === 0));
  const changes = team.cuts.futures.flatMap((cost, future): CutChange[] => {
    if (!cost.isComplete || ofRoots.has(future)) return [];
    const period = periodOfFuture(graph, future);
    statesBefore[period] ??= visited.before(period);
    const isNeeded = Uint8Array.from(cost.groups, (group) => Number(group === FEASIBILITY));
    for (const state of statesBefore[period]) isNeeded[cost.highestCutAt(state, 0)] = 1;
    const kept = Int32Array.from(isNeeded.keys()).filter((index) => isNeeded[index]);
    return statesBefore[period].length > 0 && kept.length < isNeeded.length ? [{ future, kept }] : [];
  });
  team.changeCuts(changes);
}
