// A reduction that keeps the CVaR of some sums.
//
// Each stratum of a tail gets two kept scenarios, the most central ones below and above its mean. The usual method
// chooses the others. The weights are then the closest ones that give every tail its probability and its mean. Where no
// weights can, as when tails overlap, more scenarios are set aside for the tails, and the others are chosen again.
import { FantreeError, grouped } from '../../core/errors.js';
import { MAX_MATRIX_SIZE } from '../../core/limits.js';
import { wholeNumber } from '../../core/options.js';
import { toProbabilities, weightedSum } from '../../core/probabilities.js';
import { ProgressMeter } from '../../core/progress.js';
import { RankedCosts } from '../../core/risk.js';
import { subset } from '../../core/scenario-set.js';
import { placesOf } from '../../core/sequence.js';
import { ascending, gather } from '../../core/sorting.js';
import { pathsAt } from '../../core/support.js';
import type { ScenarioSet } from '../../core/types.js';
import { readCostModel, type CostModel } from '../../costs/cost-model.js';
import { optimalPlan } from '../../distances/transport.js';
import { readJob, type Job } from '../../kernels/job.js';
import { costsToKept } from '../../routing/assign.js';
import { moveValues, readAdjustment } from '../adjustments/adjust.js';
import { measured } from '../extremes.js';
import { readRequest, REDUCTION_METHODS, type ReduceOptions } from '../options.js';
import { protectedScenarios } from '../protected.js';
import type { Reduction } from '../results.js';
import { selectScenarios } from '../select.js';
import { needsOf, type TailNeeds } from './conditions.js';
import { canMeet, completed, withinReach } from './feasibility.js';
import { fittedToLevel } from './levels.js';
import { readTails, type WantedTail } from './options.js';
import { SmoothChoice, tilted } from './weights.js';

interface Tail extends WantedTail, TailNeeds {
  /** Of each input. */
  values: Float64Array;
}

/** The input, and how its costs are found. Those are direct ones, since chains would need a matrix for each use. */
interface Context {
  paths: ScenarioSet;
  model: CostModel;
  job: Job;
}

/** A CVaR that is missed by more than this share gets a warning. */
const PROMISED = 0.02;
/** The central one of more scenarios is found on a sample. */
const MOST_EXACT = 5000;
/** Each as a share of the mean cost. The first ones only lead the prices towards the last. */
const TEMPERATURES = [0.3, 0.03];
/** A kept scenario starts the last step with at least this share of its own probability, so that it can still gain weight. */
const LEAST_OWN_SHARE = 1e-3;

const KEEPING_VALUES: ReduceOptions = {
  representative: undefined,
  matchMean: undefined,
  matchMarginals: undefined,
  matchDuration: undefined,
  segments: undefined,
};

export function reduceWithTails(
  paths: ScenarioSet,
  options: ReduceOptions,
  reducePlainly: (paths: ScenarioSet, options: ReduceOptions) => Reduction,
): Reduction {
  const tails = readTails(paths, options.keepTail).map((wanted): Tail => {
    const { values } = measured(paths, wanted.measure);
    return { ...wanted, values, ...needsOf(values, paths.probabilities, wanted.levels) };
  });
  if (tails.length === 0) return reducePlainly(paths, options);
  const count = wholeNumber('count', options.count, 1, paths.count);
  checkSize(paths, count);
  const adjustment = readAdjustment(paths, options);
  const model = readCostModel(options, paths, () => paths);
  const job = { ...readJob(options), progress: new ProgressMeter() };
  const metric = model.metric === 'fortet-mourier' ? 'monge-kantorovich' : model.metric;
  const context: Context = { paths, model: { ...model, metric }, job };

  const named = protectedScenarios(paths, options);
  const chosen = selectWithTails(context, tails, named, count, (keep) =>
    reducePlainly(paths, { ...options, ...KEEPING_VALUES, keep }),
  );
  const { indices, scenarios, warnings } = chosen;
  const terms = Array.from(indices, (input) => termsOf(tails, input));
  // A result without any loss has every tail already.
  if (chosen.distance > 0) scenarios.probabilities = fittedWeights(context, indices, withinReach(terms));
  const inTails = indices.filter((_, place) => terms[place].some(Boolean));
  const kept = { indices, scenarios, places: placesOf(chosen, indices.length), keep: [...named, ...inTails], model };
  const moved = adjustment && moveValues(paths, kept, adjustment, job);
  const { distance } = optimalPlan(paths, scenarios, model, job);
  const singleDistance = chosen.distance / chosen.relativeDistance;
  return {
    ...chosen,
    probabilities: scenarios.probabilities.slice(),
    distance,
    relativeDistance: singleDistance > 0 ? distance / singleDistance : 0,
    ...(moved && { moved: true, ...(moved.durations && { durations: moved.durations }) }),
    warnings: [
      ...warnings,
      ...(moved?.warnings ?? []),
      ...tails.flatMap((tail) => warningsOn(paths, scenarios, tail, moved !== undefined)),
    ],
  };
}

function termsOf(tails: Tail[], input: number): Float64Array {
  return Float64Array.from(tails.flatMap(({ conditions, values }) => conditions.map((of) => of(values[input]))));
}

function checkSize(paths: ScenarioSet, count: number): void {
  if (paths.count * count <= MAX_MATRIX_SIZE ** 2) return;
  throw new FantreeError(
    'too-large',
    `${grouped(paths.count)} scenarios × ${grouped(count)} kept pass the limit of ${grouped(MAX_MATRIX_SIZE ** 2)} pairs for \`keepTail\`. Lower the \`count\`.`,
  );
}

/** Where `count` is too small for two scenarios in each stratum, each gets the one that is nearest to its mean. */
function selectWithTails(
  context: Context,
  tails: Tail[],
  named: number[],
  count: number,
  select: (keep: number[]) => Reduction,
): Reduction {
  const strata = tails.flatMap(({ strata: own, values }) => own.map((stratum) => ({ ...stratum, values })));
  const pairs = strata
    .flatMap(({ members, mean, values }) => [
      members.filter((input) => values[input] < mean),
      members.filter((input) => values[input] >= mean),
    ])
    .flatMap((half) => (half.length > 0 ? centralOf(context, half) : []));
  const singles = strata.map(({ members, mean, values }) =>
    members.reduce((best, input) => (Math.abs(values[input] - mean) < Math.abs(values[best] - mean) ? input : best)),
  );
  // One place is left for the rest of the distribution.
  const hasRoom = new Set([...named, ...pairs]).size < count;
  const keep = [...new Set([...named, ...(hasRoom ? pairs : singles)])].slice(0, Math.max(count - 1, named.length));
  const chosen = select(keep);
  const termsAt = (input: number): Float64Array => termsOf(tails, input);
  if (chosen.distance === 0 || canMeet(Array.from(chosen.indices, termsAt))) return chosen;
  const more = completed(keep, candidatesOf(context, tails), termsAt, count);
  return more.length > keep.length ? select(more) : chosen;
}

/** The central one of the inputs that lie in no tail, and all others that have any probability. */
function candidatesOf(context: Context, tails: Tail[]): number[] {
  const { count, probabilities } = context.paths;
  const inTails = new Set(tails.flatMap(({ strata }) => strata.flatMap(({ members }) => [...members])));
  const body = ascending(new Int32Array(count)).filter((input) => probabilities[input] > 0 && !inTails.has(input));
  return [...(body.length > 0 ? [centralOf(context, body)] : []), ...inTails];
}

function centralOf({ paths, model, job }: Context, members: Int32Array): number {
  const { length } = members;
  const part = subset(paths, members, toProbabilities(gather(paths.probabilities, members), length));
  const method = length > MOST_EXACT ? 'sample' : 'forward';
  const request = readRequest({ count: 1, method }, length, length, REDUCTION_METHODS);
  return members[selectScenarios(part, request, model, job, (place) => `scenario ${members[place]}`).indices[0]];
}

/** Kept scenarios with the same terms are one place to the prices, and an input goes to the nearest of them. */
function fittedWeights({ paths, model, job }: Context, indices: Int32Array, terms: Float64Array[]): Float64Array {
  const alike = new Map<string, number[]>();
  terms.forEach((own, place) => (alike.get(own.join()) ?? alike.set(own.join(), []).get(own.join())!).push(place));
  const groups = [...alike.values()];
  const nearest = groups.map((places) =>
    costsToKept(
      job,
      paths,
      pathsAt(
        paths,
        Int32Array.from(places, (place) => indices[place]),
      ),
      model,
    ),
  );
  const { probabilities } = paths;
  const least = probabilities.map((_, input) => Math.min(...nearest.map(({ costs }) => costs[input])));
  const unit = weightedSum(probabilities, least) || 1;
  const choice = new SmoothChoice({
    probabilities,
    costs: nearest.map(({ costs }) => costs.map((cost) => cost / unit)),
    terms: groups.map(([place]) => terms[place]),
  });
  for (const temperature of TEMPERATURES) choice.balance(temperature, 1e-3);

  const weights = gather(probabilities, indices).map((own) => LEAST_OWN_SHARE * own);
  const shares = new Float64Array(groups.length);
  probabilities.forEach((probability, input) => {
    choice.share(input, shares);
    groups.forEach((places, group) => (weights[places[nearest[group].nodes[input]]] += probability * shares[group]));
  });
  return tilted(weights, terms);
}

/** Measures the result, whatever has been done to it. */
function warningsOn(paths: ScenarioSet, kept: ScenarioSet, tail: Tail, isMoved: boolean): string[] {
  const { name, measure, levels, values } = tail;
  const ofInput = new RankedCosts(paths.probabilities, values);
  const ofKept = new RankedCosts(kept.probabilities, measured(kept, measure).values);
  const remedy = isMoved ? 'Keep more scenarios, or leave their values as they are.' : 'Keep more scenarios.';
  const misses = levels.flatMap((level) => {
    const [wanted, reached] = [ofInput, ofKept].map((ranked) => ranked.cvarAt(level));
    if (Math.abs(reached - wanted) <= PROMISED * Math.abs(wanted)) return [];
    const [shownWanted, shownReached] = [wanted, reached].map((value) => Number(value.toPrecision(4)));
    return `\`keepTail\` missed the CVaR of ${name} at level ${level}: it is ${shownReached}, and in the input ${shownWanted}. ${remedy}`;
  });
  return [...misses, fittedToLevel(levels.at(-1)!, name)];
}
