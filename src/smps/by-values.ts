// Reduction by what the scenarios cost under the decisions tried so far, and not by their numbers. Scenarios that favour
// the same decisions can stand for each other (after Hewitt, Ortmann and Rei, 2018).
import { scenarios } from '../core/scenario-set.js';
import type { ScenarioSet } from '../core/types.js';

/** An infeasible scenario lies this many times the range of the others beyond them. */
const INFEASIBLE_MARGIN = 10;

/** A path for each scenario, with a period for each decision. `tried` has each decision's value in every scenario. */
export function valuePaths(tried: Float64Array[], probabilities: Float64Array): ScenarioSet {
  let [least, most] = [Infinity, -Infinity];
  for (const value of tried.flatMap((own) => [...own].filter(Number.isFinite))) {
    [least, most] = [Math.min(least, value), Math.max(most, value)];
  }
  if (least > most) least = most = 0;
  const margin = INFEASIBLE_MARGIN * (most - least || Math.abs(most) || 1);
  const paths = Array.from(probabilities, (_, scenario) => {
    const values = tried.map((own) => Math.max(Math.min(own[scenario], most + margin), least - margin));
    // What a scenario costs under all decisions alike does not bear on the choice among them.
    const common = tried.length > 1 ? values.reduce((a, b) => a + b) / tried.length : 0;
    return values.map((value) => value - common);
  });
  return scenarios(paths, { probabilities });
}
