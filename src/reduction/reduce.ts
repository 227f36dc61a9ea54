import { checkKeys, choice, conflict } from '../core/options.js';
import { toProbabilities, weightedSum } from '../core/probabilities.js';
import { readSet, subset } from '../core/scenario-set.js';
import { firstEquals, membersOf, pathsAt } from '../core/support.js';
import type { MatrixInput, ScenarioInput, ScenarioSet } from '../core/types.js';
import { costWarnings, distancePower, readCostModel, toDistance, type CostModel } from '../costs/cost-model.js';
import { squareBytes, squareCosts, streamedCosts, type Costs } from '../costs/costs.js';
import { costsAmong, firstEqualPoints, ownCosts, readOwnCosts } from '../costs/own-costs.js';
import { checkRange, packPoints } from '../costs/points.js';
import { checkChainSize, fastestCosts, fullMatrix, selectionBytes } from '../costs/storage.js';
import { readJob, runJob, runPart, type Job } from '../kernels/job.js';
import type { Workspace } from '../kernels/workspace.js';
import { nearestOfWeightless, assign } from '../routing/assign.js';
import { toValidate, heldOutWarnings, validated, type Validation, type Validated } from '../routing/held-out.js';
import { record, type Routing } from '../routing/recorded.js';
import { bestSingles } from './accelerations/best-single.js';
import { SortedSelection } from './accelerations/line.js';
import { suitsLine } from './accelerations/line-selection.js';
import { singleByCuts } from './accelerations/single-by-cuts.js';
import { adjust, readAdjustment } from './adjustments/adjust.js';
import { checkUsableWithTrials, readTarget } from './energy/options.js';
import { EnergyReducer } from './energy/reducer.js';
import { readTrials, SENSES } from './energy/trials.js';
import { withinBudget } from './helpers/ties.js';
import { goalOf, reduceBackward, selectForward, type Problem, type Solution } from './methods/greedy.js';
import { refine } from './methods/refine.js';
import { selectBySampling } from './methods/sample.js';
import { requestOnSupport, resultOnInput } from './on-support.js';
import { readRequest, REDUCTION_METHODS, REDUCE_COSTS_OPTIONS, REDUCE_OPTIONS } from './options.js';
import type { ReduceCostsOptions, ReduceOptions, Request } from './options.js';
import { protectedScenarios } from './protected.js';

/** The result of {@link reduceCosts}. */
export interface CostReduction {
  /** The kept scenarios: in selection order after plain forward selection, otherwise ascending. */
  indices: Int32Array;
  /** Aligned with `indices`. */
  probabilities: Float64Array;
  /**
   * For each input, the index of the kept input that stands for it. Where values were moved after the choice, these are
   * still the clusters that gave the probabilities, while `assign` finds the nearest of the moved scenarios.
   */
  assignment: Int32Array;
  /**
   * The exact transport distance between the input and the result. Where the values of clusters were moved, that of
   * `assignment`.
   */
  distance: number;
  /** `distance` divided by that of the best single scenario, or 0 where that is 0. */
  relativeDistance: number;
  /** The distance after each addition (forward), deletion (backward) or round (sample), before any refinement. */
  stepDistances: Float64Array;
  /** The method that ran. */
  method: 'forward' | 'backward' | 'sample' | 'energy' | 'trials';
  /** True after `sample`, which does not look at every candidate. */
  approximate: boolean;
  /** When certified: no selection of this size, with the same `keep`, has a smaller distance. */
  lowerBound?: number;
  /** When certified: 1 − lowerBound / distance. */
  gap?: number;
  /** Sentences on what may make the result misleading. Empty when all is well. */
  warnings: string[];
}

/** The result of {@link reduce}. */
export interface Reduction extends CostReduction, Validated {
  routing?: Routing;
  /** The kept scenarios with their new probabilities, in the order of `indices`. */
  scenarios: ScenarioSet;
  /** After `energy` or `trials`: the energy distance between the input and the result. */
  energyDistance?: number;
  /** True if the values were moved after the clusters of `assignment` were formed. */
  moved?: boolean;
}

/**
 * Keeps the few scenarios that stay closest to the whole set, and gives them the others' probabilities.
 *
 * @example reduce([[1, 2], [1, 3], [8, 9]], { count: 2 }).indices // 1, 2
 */
export function reduce(set: ScenarioInput, options: ReduceOptions): Reduction {
  checkKeys((options ??= {}), REDUCE_OPTIONS, 'reduce');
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

type Selected = CostReduction & { singleDistance: number };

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
  const { singleDistance, ...selected } = select(paths, request, model, job, nameOf);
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

function select(
  paths: ScenarioSet,
  request: Request,
  model: CostModel,
  job: Job,
  nameOf: (point: number) => string,
): Selected {
  const chains = model.metric === 'fortet-mourier';
  const needsMatrix = chains || request.refine === 'certify';
  const bytes = selectionBytes(job, paths, model) + (needsMatrix ? squareBytes(paths.count) : 0);
  return runPart(job, { points: paths.count, bytes }, (workspace) => {
    const points = packPoints(workspace, paths, model);
    checkRange(workspace, points, nameOf);
    const weights = workspace.f64Of(paths.probabilities);
    const streamed = streamedCosts(workspace, points);
    const onALine = paths.periods * paths.dimension === 1 && !points.factors;
    const sorted = onALine && request.method === 'forward' && suitsLine(points.order);
    const share = chains ? 0.9 : 0.2;
    const costs = workspace.progress.part('computing costs', 0, share, () => {
      if (needsMatrix) return squareCosts(workspace, fullMatrix(workspace, points, model), points);
      return (request.method === 'sample' || sorted) && !request.refine
        ? streamed
        : fastestCosts(workspace, streamed, weights, request.refine === 'swap');
    });
    const line = sorted ? new SortedSelection(workspace, streamed, weights) : undefined;
    return workspace.progress.part('selecting', share, 1, () =>
      solve(workspace, costs, weights, request, distancePower(model), { onALine, line }),
    );
  });
}

/**
 * {@link reduce} on your own costs, where entry (j, i) is the cost of j being represented by i. The distance is the
 * expected cost to the nearest kept point.
 */
export function reduceCosts(matrix: MatrixInput, options: ReduceCostsOptions): CostReduction {
  checkKeys((options ??= {}), REDUCE_COSTS_OPTIONS, 'reduceCosts');
  const whole = readOwnCosts(matrix);
  const probabilities = toProbabilities(options.probabilities, whole.size);
  const { support, request } = requestOnSupport(firstEqualPoints(whole), probabilities, (different) =>
    readRequest(options, whole.size, different, ['auto', 'forward', 'backward']),
  );
  const input = costsAmong(whole, support.members);
  const { size } = input;
  const bytes = (input.directions === 'different' ? 2 : 1) * squareBytes(size) + 600 * size;
  const reduction: CostReduction & { singleDistance?: number } = runJob(
    readJob(options),
    { points: size, bytes },
    (workspace) => solve(workspace, ownCosts(workspace, input), workspace.f64Of(support.probabilities), request, 1),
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

function solve(
  workspace: Workspace,
  costs: Costs,
  weights: Float64Array,
  request: Request,
  power: number,
  { onALine, line }: Pick<Problem, 'onALine' | 'line'> = {},
): Selected {
  const { progress } = workspace;
  const { method } = request;
  const single = progress.part('finding the best single scenario', 0, 0.05, () =>
    method === 'sample' && !request.refine
      ? singleByCuts(workspace, costs, weights, request.by === 'relativeTolerance')
      : (line?.bestSingle() ?? bestSingles(workspace, costs, weights)[0]),
  );
  const problem: Problem = {
    workspace,
    costs,
    weights,
    keep: request.keep,
    single,
    onALine,
    line,
    goal: goalOf(request, single, power),
  };
  const greedyEnd = request.refine === 'certify' ? 0.1 : request.refine ? 0.6 : 1;
  const first = progress.part('selecting', 0.05, greedyEnd, () =>
    method === 'sample'
      ? selectBySampling(problem, request.seed)
      : method === 'forward'
        ? selectForward(problem)
        : reduceBackward(problem),
  );
  const solution = request.refine
    ? progress.part('refining', greedyEnd, 1, () => refine(problem, first, request))
    : first;
  return describe(problem, solution, method, power);
}

function describe(
  { workspace, weights, single }: Problem,
  solution: Solution,
  method: Request['method'],
  power: number,
): Selected {
  const { kept, owner, stepTotals, bound } = solution;
  const gathered = workspace.f64(owner.length);
  for (let point = 0; point < owner.length; point++) gathered[owner[point]] += weights[point];
  const probabilities = new Float64Array(kept.length);
  for (let index = 0; index < kept.length; index++) probabilities[index] = gathered[kept[index]];
  const distance = toDistance(weightedSum(weights, solution.nearest), power);
  const singleDistance = toDistance(single.total, power);
  const reduction: Selected = {
    indices: new Int32Array(kept),
    probabilities,
    assignment: owner.slice(),
    distance,
    relativeDistance: singleDistance > 0 ? distance / singleDistance : 0,
    stepDistances: new Float64Array(stepTotals.map((total) => toDistance(total, power))),
    method,
    approximate: method === 'sample',
    warnings: [],
    singleDistance,
  };
  if (bound !== undefined) {
    reduction.lowerBound = Math.min(toDistance(bound, power), distance);
    reduction.gap = distance > 0 ? 1 - reduction.lowerBound / distance : 0;
  }
  return reduction;
}
