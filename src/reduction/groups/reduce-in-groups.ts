// Reduces each group on its own, with one scale for all, and joins the results.
import { conflict } from '../../core/options.js';
import { toProbabilities } from '../../core/probabilities.js';
import { readListener } from '../../core/progress.js';
import { subset } from '../../core/scenario-set.js';
import { rememberInput } from '../../core/sequence.js';
import { gather } from '../../core/sorting.js';
import type { ScenarioSet } from '../../core/types.js';
import { costWarnings, distancePower, readCostModel, toDistance } from '../../costs/cost-model.js';
import { readJob } from '../../kernels/job.js';
import { stretch } from '../../routing/held-out.js';
import { record } from '../../routing/recorded.js';
import { adjust, readAdjustment } from '../adjustments/adjust.js';
import { methodOf, readRequest, REDUCTION_METHODS, type ReduceOptions, type Request } from '../options.js';
import { findPrevious } from '../previous.js';
import type { Reduction } from '../results.js';
import { allocate, type Claimant } from './allocate.js';
import { groupsOf, withTotalCount, type Group } from './sizes.js';

type Reducer = (set: ScenarioSet, options: ReduceOptions) => Reduction;

/** A group with its members as a set. */
interface Part extends Group {
  set: ScenarioSet;
  probability: number;
}

/** With the sample method, a group's gains are estimated on about so many of its members. */
const SAMPLED_MEMBERS = 4000;
/** The share of the work that goes into sharing out the count. */
const ALLOCATING = 0.5;

function partOf(input: ScenarioSet, group: Group): Part {
  const weights = gather(input.probabilities, group.members);
  const probability = weights.reduce((sum, weight) => sum + weight);
  const set = subset(input, group.members, toProbabilities(probability > 0 ? weights : undefined, weights.length));
  return { ...group, set, probability };
}

/** Members at even steps of the probability, with those that must stay first. */
function thinned({ set, keep }: Part): Pick<Part, 'set' | 'keep'> {
  if (set.count <= SAMPLED_MEMBERS) return { set, keep };
  const draws = new Map(keep.map((place) => [place, 0]));
  let passed = 0;
  set.probabilities.forEach((probability, place) => {
    const hits = Math.round(SAMPLED_MEMBERS * (passed + probability)) - Math.round(SAMPLED_MEMBERS * passed);
    if (hits > 0) draws.set(place, hits);
    passed += probability;
  });
  const weights = toProbabilities([...draws.values()], draws.size);
  return { set: subset(set, Int32Array.from(draws.keys()), weights), keep: [...keep.keys()] };
}

function joinResults(
  input: ScenarioSet,
  parts: Part[],
  results: Reduction[],
): Pick<Reduction, 'indices' | 'probabilities' | 'assignment' | 'scenarios' | 'groups'> {
  const assignment = new Int32Array(input.count);
  const kept = parts.flatMap(({ name, members, probability }, part) => {
    const { indices, probabilities, assignment: owners } = results[part];
    owners.forEach((owner, place) => (assignment[members[place]] = members[owner]));
    return Array.from(indices, (place, at) => ({
      name,
      index: members[place],
      weight: probability * probabilities[at],
    }));
  });
  kept.sort((a, b) => a.index - b.index);
  const indices = Int32Array.from(kept, ({ index }) => index);
  const probabilities = Float64Array.from(kept, ({ weight }) => weight);
  const scenarios = subset(input, indices, probabilities.slice());
  return { indices, probabilities, assignment, scenarios, groups: kept.map(({ name }) => name) };
}

function requestOf(input: ScenarioSet, groups: Group[], options: ReduceOptions): Request {
  const keep = groups.flatMap(({ members, keep: places }) => places.map((place) => members[place]));
  const method = methodOf(options);
  // The limit of certifying holds for each group, which checks it.
  const request = readRequest(
    { ...options, keep, method, refine: undefined },
    input.count,
    input.count,
    REDUCTION_METHODS,
  );
  if (options.groupCounts && request.by !== 'count') {
    throw conflict(`\`groupCounts\` cannot be used with \`${request.by}\`. Give a \`count\`.`);
  }
  if (options.refine === 'certify' && groups.filter(({ least, most }) => least < most).length > 1) {
    throw conflict(
      'Certifying by `refine` proves nothing about how the count is shared among groups. Give `groupCounts`, or set `refine` to swap.',
    );
  }
  return request;
}

/** `options.groups` is a checked list of texts. `reduceOne` knows no groups. */
export function reduceInGroups(input: ScenarioSet, given: ReduceOptions, reduceOne: Reducer): Reduction {
  const groups = groupsOf(input, given);
  const options = withTotalCount(groups, given);
  const request = requestOf(input, groups, options);
  const adjustment = readAdjustment(input, options);
  const model = readCostModel(options, input, () => input);
  const power = distancePower(model);
  const listener = readListener(options.onProgress);
  const { metric, order, norm, weights, center, backend, memoryBudget, refine, seed } = options;
  const common = {
    metric,
    order,
    norm,
    weights,
    center,
    backend,
    memoryBudget,
    scale: model.measuredScale ?? options.scale,
  };
  const { method, by, amount } = request as Request & { method: ReduceOptions['method'] };
  const singleDistance = reduceOne(input, {
    ...common,
    count: 1,
    method: method === 'sample' ? method : 'forward',
  }).distance;

  const found = new Set(options.previous ? findPrevious(input, options.previous) : []);
  const parts = groups.map((group) => partOf(input, group));
  const earlier = parts.map(({ members }) =>
    members.map((_, place) => place).filter((place) => found.has(members[place])),
  );
  const claimants = parts.map((part): Claimant => {
    const { set, keep } = method === 'sample' ? thinned(part) : part;
    const costsUpTo = (count: number): Float64Array =>
      reduceOne(set, { ...common, keep, method: 'forward', count: Math.min(count, set.count) }).stepDistances.map(
        (own) => own ** power,
      );
    return { ...part, costsUpTo };
  });
  // Where the count allows, no group gives up a scenario that it kept before.
  const steady = claimants.map((own, part) => ({
    ...own,
    least: Math.max(own.least, Math.min(earlier[part].length, own.most)),
  }));
  const canStay = steady.reduce((sum, { least }) => sum + least, 0) <= amount;
  const tolerance = by === 'tolerance' ? amount : amount * singleDistance;
  const { counts, costs, totals } = allocate(
    by === 'count' && canStay ? steady : claimants,
    by === 'count' ? { count: amount } : { budget: tolerance ** power },
  );

  const results = parts.map(({ set, keep }, part) => {
    const [from, to] = [part, part + 1].map((edge) => ALLOCATING + ((1 - ALLOCATING) * edge) / parts.length);
    return reduceOne(set, {
      ...common,
      // A group's share of a tolerance holds under any method, while its count was found by forward selection.
      ...(by === 'count' ? { count: counts[part] } : { tolerance: toDistance(costs[part], power) }),
      previous:
        earlier[part].length > 0
          ? subset(set, earlier[part], toProbabilities(undefined, earlier[part].length))
          : undefined,
      keep,
      method,
      refine,
      seed,
      timeLimit: request.timeLimit / parts.length,
      onProgress: stretch(listener, from, to),
    });
  });
  const overAll = (ofPart: (result: Reduction) => number): number =>
    toDistance(
      parts.reduce((sum, { probability }, part) => sum + probability * ofPart(results[part]) ** power, 0),
      power,
    );
  const distance = overAll((result) => result.distance);
  const lowerBound = refine === 'certify' ? overAll((result) => result.lowerBound!) : undefined;
  const chosen: Reduction = {
    ...joinResults(input, parts, results),
    distance,
    relativeDistance: singleDistance > 0 ? distance / singleDistance : 0,
    stepDistances: Float64Array.from(totals, (total) => toDistance(total, power)),
    method: request.method,
    approximate: method === 'sample',
    ...(lowerBound !== undefined && { lowerBound, gap: distance > 0 ? 1 - lowerBound / distance : 0 }),
    ...record(options, model),
    ...rememberInput(input),
    warnings: costWarnings(options),
  };
  const job = readJob({ backend, memoryBudget });
  const result = adjustment ? adjust(input, chosen, { ...adjustment, request, model, job, singleDistance }) : chosen;
  listener?.({ fraction: 1, phase: 'done' });
  return result;
}
