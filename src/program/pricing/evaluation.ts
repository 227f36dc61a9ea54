// What the prices of a decision's branches come to, in the problem's own sense.
import { firstLeafOf } from '../../core/scenario-tree.js';
import { solverFailed } from '../outlier.js';
import type { Evaluation } from '../results.js';
import { dot } from '../solver/linear.js';
import { branchOfNodes } from './sources.js';
import { firstCosts, type Stages } from './stages.js';
import { OPTIMALITY_CUT, VERDICTS, type Prices } from './task.js';

/** An unbounded branch without probability does not bear on the value. */
function statusOf({ verdicts }: Prices, probabilities: Float64Array): Evaluation['status'] {
  const counts = (branch: number): boolean => probabilities[branch] > 0 || VERDICTS[verdicts[branch]] !== 'unbounded';
  const worst = (['infeasible', 'time-limit', 'unbounded'] as const).find((status) =>
    verdicts.some((verdict, branch) => VERDICTS[verdict] === status && counts(branch)),
  );
  return worst ?? 'optimal';
}

export function evaluationOf(stages: Stages, decision: Float64Array, prices: Prices): Evaluation {
  const { tree, sign, probabilities, first } = stages;
  const failed = prices.verdicts.indexOf(VERDICTS.indexOf('failed'));
  if (failed >= 0) throw solverFailed(stages.programWith(failed));
  const firstValue = dot(firstCosts(stages), decision);
  const values = Float64Array.from(prices.costs, (cost) => firstValue + sign * cost);
  const status = statusOf(prices, probabilities);
  const firstLeaf = firstLeafOf(tree);
  const branchOfLeaf = branchOfNodes(tree).subarray(firstLeaf);
  const infeasibleScenarios = Array.from(branchOfLeaf.keys()).filter(
    (leaf) => VERDICTS[prices.verdicts[branchOfLeaf[leaf]]] === 'infeasible',
  );
  const infeasibleProbability = infeasibleScenarios.reduce((sum, leaf) => sum + tree.probability[firstLeaf + leaf], 0);
  let value = values.length > 0 ? 0 : firstValue + (first.constant ?? 0);
  values.forEach((own, branch) => (value += probabilities[branch] > 0 ? probabilities[branch] * own : 0));
  return {
    status,
    value: status === 'infeasible' ? sign * Infinity : value,
    values,
    infeasibleScenarios,
    infeasibleProbability: Math.min(infeasibleProbability, 1),
  };
}

/** Branch, then first-stage variable. NaN where a branch's relaxation has no optimum. */
export function gradientsOf(stages: Stages, { cutKinds, slopes }: Prices): Float64Array {
  const own = firstCosts(stages);
  const gradients = new Float64Array(slopes.length).fill(NaN);
  for (let at = 0; at < slopes.length; at++) {
    if (cutKinds[Math.floor(at / own.length)] !== OPTIMALITY_CUT) continue;
    gradients[at] = own[at % own.length] + stages.sign * slopes[at];
  }
  return gradients;
}
