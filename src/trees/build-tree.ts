import { checkKeys } from '../core/options.js';
import { readSet, withRoot } from '../core/scenario-set.js';
import { distinct, pathsAt, toInputs } from '../core/support.js';
import type { ScenarioInput, ScenarioSet, ScenarioTree } from '../core/types.js';
import { costWarnings, readCostModel, toDistance } from '../costs/cost-model.js';
import { squareBytes } from '../costs/costs.js';
import { selectionBytes } from '../costs/storage.js';
import { readJob, runJob } from '../kernels/job.js';
import { passedTolerance } from '../reduction/adjustments/adjust.js';
import { NEAR_TIE } from '../reduction/helpers/ties.js';
import { foresightOf, foresightWarnings } from '../routing/foresight.js';
import { toValidate, heldOutWarnings, validated, type Validated } from '../routing/held-out.js';
import { record, type Routing } from '../routing/recorded.js';
import { route } from '../routing/route.js';
import { stageJobSize } from '../routing/walk.js';
import { routedLeaves, construct, constructOnGrid, constructPredictive, outline } from './construction.js';
import type { Construction, Outline } from './construction.js';
import type { Fan, StageRule } from './helpers/fan.js';
import { bestSingleTotal } from './helpers/single-total.js';
import { predictiveJobSize } from './methods/predictive.js';
import { toleranceShares } from './methods/schedules.js';
import { readTreeRequest, TREE_OPTIONS, type PerStage, type TreeOptions, type TreeRequest } from './options.js';
import { closestWithin } from './search/closest-within-size.js';
import { smallestWithin } from './search/smallest-within-distance.js';

/** One stage of a built tree. */
export interface Stage {
  /** The period at which the stage starts, and the tree may branch. */
  start: number;
  /** Nodes in each of its periods. */
  nodes: number;
  /** Null where the stage was not stopped by a tolerance. */
  tolerance: number | null;
  /** The distance that the stage's reduction cost. */
  error: number;
}

/** The result of {@link buildTree}. */
export interface TreeResult extends Validated {
  tree: ScenarioTree;
  /** Each input scenario's leaf node. */
  leafOf: Int32Array;
  /** The measured distance between the scenarios and their paths in the tree, from the first stage on. */
  distance: number;
  /** `distance` divided by that of the best single scenario, or 0 where that is 0. */
  relativeDistance: number;
  /** What it cost to replace the periods before the first stage by their mean. */
  rootDistance: number;
  /**
   * Backward: the sum of the stage errors, which `distance` never passes, and which may pass the tolerance after
   * `tight`. Otherwise `distance` itself.
   */
  bound: number;
  /** For each stage, where it starts, its nodes and its error. */
  stages: Stage[];
  /** The probability of being in a node that stands for one scenario, averaged over all periods but the last. */
  foresight: number;
  /** Predictive: the share of simulated paths among those that shaped the tree. */
  simulatedShare?: number;
  /** The options that `route` and `assign` need to treat new paths alike, where they are not the defaults. */
  routing?: Routing;
  /** Sentences on what may make the result misleading. Empty when all is well. */
  warnings: string[];
}

const MEDIANS =
  "The nodes are medians, since on these skewed values means would be hardly closer to new paths than a single path is. So the tree does not have the input's mean. Set `order` to 2 to keep it.";

/**
 * Folds a fan of scenarios into a tree that stays close to it.
 *
 * @example buildTree(fan, { relativeTolerance: 0.3, branchEvery: 24 }).tree
 */
export function buildTree(set: ScenarioInput, options: TreeOptions): TreeResult {
  options ??= {};
  checkKeys(options, TREE_OPTIONS, 'buildTree');
  const input = readSet(set);
  const result = validated(
    options,
    (onProgress) => buildOnce(input, { ...options, onProgress }),
    ({ routing }) => ({
      set: toValidate(input).set,
      power: options.order ?? 1,
      distanceOn({ training, test }, onProgress) {
        const own = { ...options, ...routing, onProgress };
        if (own.nodes !== undefined && own.method !== 'predictive') own.nodes = atMost(own.nodes, training.count);
        return route(buildOnce(training, own), test, { backend: options.backend }).distance;
      },
    }),
  );
  const { distance, rootDistance, heldOutDistance } = result;
  const order = options.order ?? 1;
  result.warnings.push(
    ...heldOutWarnings(heldOutDistance, (distance ** order + rootDistance ** order) ** (1 / order), adviceFor(options)),
  );
  return result;
}

function atMost(amounts: PerStage, most: number): PerStage {
  return typeof amounts === 'number'
    ? Math.min(amounts, most)
    : Array.from(amounts, (amount) => Math.min(amount, most));
}

function adviceFor({ method }: TreeOptions): string {
  return method === 'predictive'
    ? 'Give more paths, or ask for a smaller tree.'
    : 'Set `method` to predictive, with `maxNodes`, or give more paths, or ask for a smaller tree.';
}

function buildOnce(input: ScenarioSet, options: TreeOptions): TreeResult {
  const rooted = options.root === undefined ? input : withRoot(input, options.root);
  const request = readTreeRequest(options, rooted);
  const { method, by, amounts, stageStarts, representative } = request;
  const least = by === 'nodes' && method !== 'predictive' ? amounts.at(-1) : 1;
  const support = distinct(rooted, { least });
  const paths = support.set;
  const model = readCostModel({ ...options, metric: 'stagewise' }, paths, () => paths);
  const job = readJob(options);
  const bytes = selectionBytes(job, paths, model) + Math.min(job.memoryBudget, squareBytes(paths.count));
  const size = method === 'predictive' ? predictiveJobSize(paths, request) : { points: paths.count, bytes: 0 };
  const forOthers = stageJobSize(rooted.count - paths.count, rooted.periods, rooted.dimension);
  const needed = {
    points: size.points + forOthers.points,
    bytes: Math.max(size.bytes, bytes) + (paths === rooted ? 0 : forOthers.bytes),
  };
  return runJob(job, needed, (workspace) => {
    const keepsSortedPeriods = method === 'forward' && 12 * paths.values.length <= job.memoryBudget;
    const fan: Fan = {
      workspace,
      set: paths,
      model,
      stageStarts,
      representative,
      sorted: keepsSortedPeriods ? [] : undefined,
    };
    const singleTotal = workspace.progress.part('finding the best single scenario', 0, 0.2, () => bestSingleTotal(fan));
    const built = workspace.progress.part('building the tree', 0.2, 1, () => build(fan, request, singleTotal));
    const root = (total: number): number => toDistance(total, model.order);
    const { tree, simulatedShare } = built;
    // `nodes` may have asked for more than there are different scenarios, and so left copies among the paths.
    const different = least === 1 ? built.leafOf : distinct(paths).members.map((path) => built.leafOf[path]);
    const leafOf = toInputs(support, built.leafOf, (others) =>
      workspace.progress.part('routing', 1, 1, () => routedLeaves({ ...fan, set: pathsAt(rooted, others) }, tree)),
    );
    if (model.measuredScale) tree.scale = [...model.measuredScale];
    const foresight = foresightOf(tree, built.shaping ?? different);
    const distance = root(built.total);
    const relativeDistance = singleTotal > 0 ? distance / root(singleTotal) : 0;
    const stages = built.rules.map(({ budget, leastGain, nodes }, stage) => ({
      start: stageStarts[stage],
      nodes: built.nodes[stage],
      tolerance: budget !== undefined && leastGain === undefined && nodes === undefined ? root(budget) : null,
      error: root(built.errors[stage]),
    }));
    const passed = passesTolerance(request, { distance, relativeDistance, stages });
    return {
      tree,
      leafOf,
      distance,
      relativeDistance,
      rootDistance: root(built.rootTotal),
      bound: built.bound,
      stages,
      foresight,
      ...(simulatedShare !== undefined && { simulatedShare }),
      ...record(options, model),
      warnings: [
        ...costWarnings(options),
        ...(passed && representative === 'mean' ? [passedTolerance(by)] : []),
        ...(built.hasMedians ? [MEDIANS] : []),
        ...foresightWarnings(foresight, different.length, adviceFor(options)),
      ],
    };
  });
}

/** Tolerances are met by scenarios as representatives. Means may then be further away than asked, below order 2. */
function passesTolerance(
  { by, method, amounts }: TreeRequest,
  { distance, relativeDistance, stages }: Pick<TreeResult, 'distance' | 'relativeDistance' | 'stages'>,
): boolean {
  const passes = (value: number, tolerance: number): boolean => value > tolerance * (1 + NEAR_TIE);
  if (by === 'tolerance') return passes(distance, amounts[0]);
  if (by === 'relativeTolerance') return passes(relativeDistance, amounts[0]);
  const byStage = by === 'stageTolerances' || by === 'relativeStageTolerances';
  return byStage && method === 'forward' && stages.some(({ tolerance, error }) => passes(error, tolerance!));
}

function build(fan: Fan, request: TreeRequest, singleTotal: number): Construction {
  const { method, by, amounts, q, tight } = request;
  if (method === 'predictive') return constructPredictive(fan, request, singleTotal);
  if (method === 'grid') return constructOnGrid(fan, amounts);
  if (by === 'nodes') {
    return construct(
      fan,
      method,
      amounts.map((nodes) => ({ nodes })),
    );
  }
  if (by === 'branching') {
    return construct(
      fan,
      method,
      amounts.map((children) => ({ children })),
    );
  }
  const { order } = fan.model;
  const unit = by === 'relativeTolerance' || by === 'relativeStageTolerances' ? toDistance(singleTotal, order) : 1;
  const budgets = (tolerances: number[]): StageRule[] =>
    tolerances.map((tolerance) => ({ budget: (tolerance * unit) ** order }));
  if (by === 'stageTolerances' || by === 'relativeStageTolerances') return construct(fan, method, budgets(amounts));

  const [amount] = amounts;
  const shares = toleranceShares(method, fan.stageStarts, q, order);
  const search = { fan: { ...fan, sorted: fan.sorted ?? [] }, method, shares, singleTotal };
  const finish = ({ rules, layers }: Outline): Construction => construct(fan, method, rules, layers);
  if (by === 'maxNodes' || by === 'maxScenarios') return finish(closestWithin(search, by, amount));
  const scheduled = budgets(shares.map((share) => share * amount));
  if (!tight) return construct(fan, method, scheduled);
  const { progress } = fan.workspace;
  const plain = progress.part('building the tree', 0, 0.05, () => outline(search.fan, method, scheduled));
  return finish(progress.part('searching', 0.05, 1, () => smallestWithin(search, (amount * unit) ** order, plain)));
}
