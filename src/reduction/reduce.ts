import { checkKeys, choice, conflict } from '../core/options.js';
import { readSet, subset } from '../core/scenario-set.js';
import { firstEquals, membersOf, pathsAt } from '../core/support.js';
import type { ScenarioInput, ScenarioSet } from '../core/types.js';
import { costWarnings, distancePower, readCostModel } from '../costs/cost-model.js';
import { checkChainSize } from '../costs/storage.js';
import { readJob } from '../kernels/job.js';
import { nearestOfWeightless, assign } from '../routing/assign.js';
import { toValidate, heldOutWarnings, validated, type Validation } from '../routing/held-out.js';
import { record } from '../routing/recorded.js';
import { adjust, readAdjustment } from './adjustments/adjust.js';
import { checkUsableWithTrials, readTarget } from './energy/options.js';
import { EnergyReducer } from './energy/reducer.js';
import { readTrials, SENSES } from './energy/trials.js';
import { requestOnSupport, resultOnInput } from './on-support.js';
import { readRequest, REDUCTION_METHODS, REDUCE_OPTIONS, type ReduceOptions } from './options.js';
import { protectedScenarios } from './protected.js';
import type { Reduction } from './results.js';
import { selectScenarios } from './select.js';

/**
 * Keeps the few scenarios that stay closest to the whole set, and gives them the others' probabilities.
 *
 * @example reduce([[1, 2], [1, 3], [8, 9]], { count: 2 }).indices // 1, 2
 */
export function reduce(set: ScenarioInput, options: ReduceOptions): Reduction {
  options ??= {};
  checkKeys(options, REDUCE_OPTIONS, 'reduce');
  const paths = readSet(set);
  const reduction = validated(
    options,
    (onProgress) => reduceOnce(paths, { ...options, onProgress }),
    (result) => validationOf(paths, options, result),
  );
  reduction.warnings.push(
    ...heldOutWarnings(reduction.heldOutDistance, reduction.distance, 'Give more scenarios, or keep fewer.'),
  );
  return reduction;
}

/** Each fold is reduced like the whole, and its held-out scenarios are assigned to the result. */
function validationOf(paths: ScenarioSet, options: ReduceOptions, { routing, method }: Reduction): Validation {
  const named = protectedScenarios(paths, { keep: options.keep, keepLabels: options.keepLabels });
  const { set, placeOf } = toValidate(paths);
  return {
    set,
    power: distancePower(readCostModel({ ...options, ...routing }, paths, () => paths)),
    distanceOn({ training, indices, test }, onProgress) {
      const keep = named.map((input) => indices.indexOf(placeOf[input])).filter((index) => index >= 0);
      const own = { ...options, ...routing, method, keep, keepLabels: undefined, onProgress } as ReduceOptions;
      // A fold may have two extremes where the whole has one.
      const least = protectedScenarios(training, { ...own, count: undefined }).length;
      const count = options.count && Math.max(Math.min(options.count, training.count), least);
      return assign(reduceOnce(training, { ...own, count }), test, { backend: options.backend }).distance;
    },
  };
}

function reduceOnce(paths: ScenarioSet, options: ReduceOptions): Reduction {
  if (options.trials !== undefined) return reduceByTrials(paths, options);
  if (options.sense !== undefined) throw conflict('`sense` has no use without `trials`.');
  return options.method === 'energy' ? reduceByEnergy(paths, options) : reduceByTransport(paths, options);
}

function reduceByEnergy(paths: ScenarioSet, options: ReduceOptions): Reduction {
  const target = readTarget(paths, options, 'The energy `method`');
  const adjustment = readAdjustment(options);
  const reducer = new EnergyReducer(paths, options, target, readJob(options));
  const draft = reducer.select();
  return reducer.describe(adjustment ? reducer.adjust(draft, adjustment) : draft);
}

function reduceByTrials(paths: ScenarioSet, options: ReduceOptions): Reduction {
  checkUsableWithTrials(options);
  const target = readTarget(paths, options, '`trials`');
  const trials = readTrials(options.trials, paths.count);
  const sense = choice('sense', options.sense, SENSES);
  const reducer = new EnergyReducer(paths, options, target, readJob(options));
  return reducer.describe(trials.length > 0 ? reducer.fit(trials, sense) : reducer.select());
}

function reduceByTransport(input: ScenarioSet, options: ReduceOptions): Reduction {
  const keep = protectedScenarios(input, options);
  const { support, request } = requestOnSupport(firstEquals(input), input.probabilities, (different) =>
    readRequest({ ...options, keep }, input.count, different, REDUCTION_METHODS),
  );
  const paths = membersOf(input, support);
  const adjustment = readAdjustment(options);
  const model = readCostModel(options, paths, () => paths);
  const job = readJob(options);
  if (model.metric === 'fortet-mourier' && request.method === 'sample') {
    throw conflict(
      'The sample `method` cannot use fortet-mourier above order 1, which needs the whole cost matrix. Set `metric` to monge-kantorovich.',
    );
  }
  checkChainSize(model, paths.count);
  const nameOf = (place: number): string => `scenario ${support.members[place]}`;
  const { singleDistance, ...selected } = selectScenarios(paths, request, model, job, nameOf);
  job.progress.finish();
  const chosen: Reduction = {
    ...selected,
    scenarios: subset(paths, selected.indices, selected.probabilities.slice()),
    ...record(options, model),
    warnings: costWarnings(options),
  };
  const result = adjustment ? adjust(paths, chosen, { ...adjustment, request, model, job, singleDistance }) : chosen;
  return resultOnInput(result, support, (others, kept) =>
    nearestOfWeightless(job, pathsAt(input, others), pathsAt(input, kept), model),
  );
}
