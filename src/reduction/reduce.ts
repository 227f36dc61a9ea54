import { checkKeys, flag } from '../core/options.js';
import { readSet, subset } from '../core/scenario-set.js';
import { inSegments } from '../core/segments.js';
import { rememberInput } from '../core/sequence.js';
import { ascending } from '../core/sorting.js';
import { firstEquals, membersOf, pathsAt } from '../core/support.js';
import type { ScenarioInput, ScenarioSet } from '../core/types.js';
import { costWarnings, distancePower, readCostModel } from '../costs/cost-model.js';
import { idleScaleWarnings } from '../costs/scales.js';
import { checkChainSize } from '../costs/storage.js';
import { readJob } from '../kernels/job.js';
import { assign, nearestOfWeightless } from '../routing/assign.js';
import { readGroups } from '../routing/groups.js';
import { heldOutWarnings, toValidate, validated, type Validation } from '../routing/held-out.js';
import { record } from '../routing/recorded.js';
import { adjust, readAdjustment } from './adjustments/adjust.js';
import { readTarget } from './energy/options.js';
import { EnergyReducer } from './energy/reducer.js';
import { reduceInGroups } from './groups/reduce-in-groups.js';
import { sizedFor } from './groups/sizes.js';
import { runsOf } from './methods/contiguous.js';
import { requestOnSupport, resultOnInput } from './on-support.js';
import { checkCombination, REDUCE_OPTIONS } from './option-table.js';
import { methodOf, readRequest, REDUCTION_METHODS, type ReduceOptions } from './options.js';
import { changesOf, findPrevious, NONE_FOUND } from './previous.js';
import { protectedScenarios } from './protected.js';
import type { Reduction } from './results.js';
import { selectScenarios } from './select.js';
import { levelWarnings } from './tail/levels.js';
import { reduceWithTails } from './tail/reduce-with-tails.js';
import { bestSplit } from './time-steps.js';
import { readObjective, readTrials } from './trials.js';

/**
 * Keeps the few scenarios that stay closest to the whole set, and gives them the others' probabilities.
 *
 * @example reduce([[1, 2], [1, 3], [8, 9]], { count: 2 }).indices // 1, 2
 */
export function reduce(set: ScenarioInput, options: ReduceOptions): Reduction {
  options ??= {};
  checkKeys(options, REDUCE_OPTIONS, 'reduce');
  const paths = readSet(set);
  checkCombination(options);
  for (const name of ['sameCuts', 'contiguous'] as const) flag(name, options[name]);
  const groups = readGroups(paths, options);
  if (groups) options = { ...options, groups };
  const reduction = validated(
    options,
    (onProgress) => {
      const own = { ...options, onProgress };
      return options.timeSteps === undefined ? reduceOnce(paths, own) : bestSplit(paths, own, reduceOnce);
    },
    (result) => validationOf(paths, asChosen(options, result), result),
  );
  reduction.warnings.push(
    ...idleScaleWarnings(options, paths),
    ...heldOutWarnings(reduction.heldOutDistance, reduction.distance, 'Give more scenarios, or keep fewer.'),
  );
  if (options.previous === undefined) return reduction;
  const changes = changesOf(findPrevious(paths, options.previous), reduction.indices);
  if (changes.stayed.length + changes.removed.length === 0) reduction.warnings.push(NONE_FOUND);
  return { ...reduction, changes };
}

/** The options that lead straight to a result: with the method that ran, and the split that was chosen. */
function asChosen(options: ReduceOptions, { method, scenarios }: Reduction): ReduceOptions {
  return {
    ...options,
    ...(method !== 'contiguous' && method !== 'trials' && { method }),
    ...(options.timeSteps !== undefined && { count: scenarios.count, segments: scenarios.periods }),
  };
}

/** Each fold is reduced like the whole, and its held-out scenarios are assigned to the result. */
function validationOf(paths: ScenarioSet, options: ReduceOptions, { routing }: Reduction): Validation {
  const named = protectedScenarios(paths, { keep: options.keep, keepLabels: options.keepLabels });
  const { set, placeOf, members } = toValidate(paths, options.groups as string[] | undefined);
  const groups = options.groups && Array.from(members, (input) => options.groups![input] as string);
  const groupsAt = (places: Int32Array): string[] | undefined => groups && Array.from(places, (place) => groups[place]);
  return {
    set,
    groups,
    power: distancePower(readCostModel({ ...options, ...routing }, paths, () => paths)),
    distanceOn({ training, indices, test, tested }, onProgress) {
      const keep = named.map((input) => indices.indexOf(placeOf[input])).filter((index) => index >= 0);
      const own = { ...options, ...routing, keep, keepLabels: undefined, groups: groupsAt(indices), onProgress };
      const kept = reduceOnce(training, sizedFor(training, own as ReduceOptions));
      return assign(kept, test, { backend: options.backend, groups: groupsAt(tested) }).distance;
    },
  };
}

function reduceOnce(paths: ScenarioSet, options: ReduceOptions): Reduction {
  let byMethod = options.method === 'energy' ? reduceByEnergy : reduceByTransport;
  if (options.trials !== undefined) byMethod = reduceByTrials;
  if (options.groups) byMethod = (set, own): Reduction => reduceInGroups(set, own, reduceByTransport);
  const reduction =
    options.keepTail === undefined ? byMethod(paths, options) : reduceWithTails(paths, options, byMethod);
  // Distances are measured in full length, so the segments are packed only now.
  return reduction.durations ? { ...reduction, ...inSegments(reduction.scenarios, reduction.durations) } : reduction;
}

function reduceByEnergy(paths: ScenarioSet, options: ReduceOptions): Reduction {
  const target = readTarget(paths, options);
  const adjustment = readAdjustment(paths, options);
  const reducer = new EnergyReducer(paths, options, target, readJob(options));
  const draft = reducer.select();
  return reducer.describe(adjustment ? reducer.adjust(draft, adjustment) : draft);
}

function reduceByTrials(paths: ScenarioSet, options: ReduceOptions): Reduction {
  const target = readTarget(paths, options);
  const trials = readTrials(options.trials, paths.count);
  const objective = readObjective(options);
  const adjustment = readAdjustment(paths, options);
  const reducer = new EnergyReducer(paths, options, target, readJob(options));
  const draft = trials.length > 0 ? reducer.fit(trials, objective) : reducer.select();
  if (trials.length > 0) draft.warnings.push(...levelWarnings(objective.risk));
  return reducer.describe(adjustment ? reducer.adjust(draft, adjustment) : draft);
}

function reduceByTransport(input: ScenarioSet, options: ReduceOptions): Reduction {
  const keep = protectedScenarios(input, options);
  // Equal scenarios at different times belong to different runs.
  const firstOf = options.contiguous ? ascending(new Int32Array(input.count)) : firstEquals(input);
  const start =
    options.previous === undefined ? undefined : findPrevious(input, options.previous).filter((found) => found >= 0);
  const method = methodOf(options);
  const { support, request } = requestOnSupport(firstOf, input.probabilities, (different) => ({
    ...readRequest({ ...options, keep, method }, input.count, different, REDUCTION_METHODS),
    start,
  }));
  const paths = membersOf(input, support);
  const adjustment = readAdjustment(paths, options);
  const model = readCostModel(options, paths, () => paths);
  const job = readJob(options);
  checkChainSize(model, paths.count);
  const nameOf = (place: number): string => `scenario ${support.members[place]}`;
  const { singleDistance, ...selected } = selectScenarios(paths, request, model, job, nameOf);
  job.progress.finish();
  const chosen: Reduction = {
    ...selected,
    scenarios: subset(paths, selected.indices, selected.probabilities.slice()),
    ...record(options, model),
    ...rememberInput(input),
    warnings: costWarnings(options),
  };
  const result = adjustment ? adjust(paths, chosen, { ...adjustment, request, model, job, singleDistance }) : chosen;
  return resultOnInput(result, support, (others, kept) =>
    options.contiguous
      ? runsOf(others, support.members, result.assignment)
      : nearestOfWeightless(job, pathsAt(input, others), pathsAt(input, kept), model),
  );
}
