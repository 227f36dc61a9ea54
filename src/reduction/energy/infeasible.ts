// Chooses the scenarios that must be kept because a decision was infeasible in them.
//
// One such scenario rules a decision out, so every infeasible trial gets one: the scenario that rules out the most
// trials, and of those the most extreme. Further ones come in as far as there is room.
import type { CheckedTrial } from '../trials.js';

/** `means` has each scenario's mean distance to all. The result begins with `keep`, and has at most `count` entries. */
export function withInfeasible(keep: number[], trials: CheckedTrial[], means: Float64Array, count: number): number[] {
  const fails = (trial: CheckedTrial, scenario: number): boolean => !Number.isFinite(trial.costs[scenario]);
  const failures = new Int32Array(means.length);
  for (const trial of trials) failures.forEach((_, scenario) => (failures[scenario] += Number(fails(trial, scenario))));
  const rankedIn = (trial: CheckedTrial): number[] => {
    const shortfall = (scenario: number): number => trial.shortfalls?.[scenario] ?? 0;
    return Array.from(failures.keys())
      .filter((scenario) => fails(trial, scenario))
      .sort((a, b) => failures[b] - failures[a] || shortfall(b) - shortfall(a) || means[b] - means[a]);
  };
  // Later trials come first, since their decisions have already allowed for the earlier ones' scenarios.
  const rankings = trials.map(rankedIn).reverse();
  const needed = new Set(keep);
  for (const ranking of rankings) {
    const ruledOut = ranking.length === 0 || ranking.some((scenario) => needed.has(scenario));
    if (!ruledOut && needed.size < count) needed.add(ranking[0]);
  }

  // While decisions fail, feasibility gets all places but one. After that, half of the places are left to the fit.
  const stillFailing = rankings[0]?.length > 0;
  const all = new Set([...needed, ...rankings.flat()]);
  if (all.size <= (stillFailing ? count - 1 : count / 2)) return [...all];
  for (const scenario of stillFailing ? rankings[0] : []) if (needed.size + 1 <= count / 2) needed.add(scenario);
  return [...needed];
}
