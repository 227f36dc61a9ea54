import { checkKeys } from '../core/options.js';
import { toProbabilities } from '../core/probabilities.js';
import type { MatrixInput } from '../core/types.js';
import { squareBytes } from '../costs/costs.js';
import { costsAmong, firstEqualPoints, ownCosts, readOwnCosts } from '../costs/own-costs.js';
import { readJob, runJob } from '../kernels/job.js';
import { withinBudget } from './helpers/ties.js';
import { regionBytes } from './methods/regions.js';
import { requestOnSupport, resultOnInput } from './on-support.js';
import { checkCombination } from './option-table.js';
import { readRequest, REDUCE_COSTS_OPTIONS, type ReduceCostsOptions } from './options.js';
import type { CostReduction } from './results.js';
import { selectPoints } from './select.js';

/**
 * {@link reduce} on your own costs, where entry (j, i) is the cost of j being represented by i. The distance is the
 * expected cost to the nearest kept point.
 */
export function reduceCosts(matrix: MatrixInput, options: ReduceCostsOptions): CostReduction {
  options ??= {};
  checkKeys(options, REDUCE_COSTS_OPTIONS, 'reduceCosts');
  checkCombination(options);
  const whole = readOwnCosts(matrix);
  const probabilities = toProbabilities(options.probabilities, whole.size);
  const { support, request } = requestOnSupport(firstEqualPoints(whole), probabilities, (different) =>
    readRequest(options, whole.size, different, ['auto', 'forward', 'backward']),
  );
  const input = costsAmong(whole, support.members);
  const { size } = input;
  const bytes =
    (input.directions === 'different' ? 2 : 1) * squareBytes(size) + 600 * size + regionBytes(request, size);
  const reduction: CostReduction & { singleDistance?: number } = runJob(
    readJob(options),
    { points: size, bytes },
    (workspace) =>
      selectPoints(workspace, ownCosts(workspace, input), workspace.f64Of(support.probabilities), request, 1),
  );
  delete reduction.singleDistance;
  return resultOnInput(reduction, support, (others, kept) =>
    others.map((point) => {
      const costs = Float64Array.from(kept, (other) => Math.max(whole.values[point * whole.size + other], 0));
      const least = costs.reduce((a, b) => Math.min(a, b));
      return costs.findIndex((cost) => withinBudget(cost, least));
    }),
  );
}
