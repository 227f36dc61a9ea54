// Backward tree construction (Heitsch and Römisch, 2009; Heitsch, 2007, Algorithm 6.2).
//
// It goes from the last stage to the first. At each, backward reduction deletes scenarios by their costs up to that
// stage, and a deleted scenario shares its nodes up to there with its nearest survivor.
//
// A stage takes O(survivors²) costs, unless it is known beforehand to delete nothing.
import { ascending } from '../../core/sorting.js';
import { NEAR_TIE, withinBudget } from '../../reduction/helpers/ties.js';
import { BackwardReduction } from '../../reduction/methods/backward-reduction.js';
import type { Fan, Layer, StageRule } from '../helpers/fan.js';
import { PrefixCosts } from '../helpers/prefix-costs.js';

/** With fewer stages left, finding a lower bound for them costs more than it can save. */
const PROBED_FROM_STAGE = 8;

export function constructBackward(fan: Fan, rules: StageRule[]): Layer[] {
  const { workspace, set, stageStarts } = fan;
  const layers = new Array<Layer>(rules.length);
  if (rules.length === 0) return layers;
  const prefix = new PrefixCosts(fan);
  let layer: Layer = { representative: ascending(new Int32Array(set.count)), nodes: set.count, error: 0 };
  // Most stages of a long fan delete nothing. The cheapest deletion on half the periods is a lower bound for all stages
  // that have more, so many can be skipped at once.
  let cheapest = { periods: Infinity, cost: 0 };
  workspace.progress.steps('building the tree', 0, 1, (report) => {
    for (let stage = rules.length - 1; stage >= 0; stage--) {
      const { budget = -1, leastGain = -1, nodes = Infinity } = rules[stage];
      const periods = stageStarts[stage + 1] - stageStarts[0];
      const allowance = Math.max(budget, leastGain);
      const known = periods >= cheapest.periods;
      const idle =
        layer.nodes === 1 || (layer.nodes <= nodes && allowance < (known ? cheapest.cost * (1 - NEAR_TIE) : 0));
      const before = layer.nodes;
      layer = idle ? { ...layer, error: 0 } : mergeBranches(fan, prefix, periods, layer, rules[stage]);
      layers[stage] = layer;
      if (!idle && !known && layer.nodes === before && stage >= PROBED_FROM_STAGE) {
        cheapest = { periods: periods >> 1, cost: prefix.cheapestDeletion(periods >> 1) };
      }
      report(1 - stage / rules.length);
    }
  });
  return layers;
}

function mergeBranches(
  { workspace, set }: Fan,
  prefix: PrefixCosts,
  periods: number,
  later: Layer,
  rule: StageRule,
): Layer {
  const { budget = -1, leastGain = -1, nodes = Infinity } = rule;
  const { weights, survivors, scenarioOf } = prefix;
  return prefix.withCosts(periods, (costs) => {
    const reduction = new BackwardReduction(workspace, costs, weights, survivors);
    for (let point = reduction.next(); point >= 0; point = reduction.next()) {
      const loss = reduction.lossOf(point);
      if (reduction.count <= nodes && !withinBudget(reduction.total + loss, budget) && !withinBudget(loss, leastGain)) {
        break;
      }
      reduction.remove(point);
    }
    if (reduction.count === later.nodes) return { ...later, error: 0 };

    const { kept, owner } = reduction.finish();
    const mergedInto = workspace.i32(set.count);
    for (const point of survivors) {
      mergedInto[scenarioOf[point]] = scenarioOf[owner[point]];
      if (owner[point] === point) continue;
      weights[owner[point]] += weights[point];
      weights[point] = 0;
    }
    prefix.retain(kept, periods);
    return {
      representative: later.representative.map((scenario) => mergedInto[scenario]),
      nodes: kept.length,
      error: reduction.total,
    };
  });
}
