import { checkKeys } from '../core/options.js';
import { readSet, withRoot } from '../core/scenario-set.js';
import type { ScenarioInput, ScenarioTree } from '../core/types.js';
import { costWarnings, readCostModel, toDistance } from '../costs/cost-model.js';
import { squareBytes, streamedCosts } from '../costs/costs.js';
import { checkRange, packPoints } from '../costs/points.js';
import { fastestCosts, selectionBytes } from '../costs/storage.js';
import { readJob, runJob } from '../kernels/job.js';
import { bestSingles } from '../reduction/best-single.js';
import { closestWithin } from './closest.js';
import { construct, constructOnGrid, outline, type Construction, type Outline } from './construction.js';
import type { Fan, StageRule } from './fan.js';
import { readTreeRequest, TREE_OPTIONS, type TreeOptions, type TreeRequest } from './options.js';
import { toleranceShares } from './schedules.js';
import { smallestWithin } from './tight.js';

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
export interface TreeResult {
  tree: ScenarioTree;
  /** Each input scenario's leaf node. */
  leafOf: Int32Array;
  /** The measured distance between the scenarios and their paths in the tree, from the first stage on. */
  distance: number;
  /** `distance` divided by that of the best single scenario, or 0 where that is 0. */
  relativeDistance: number;
  /** The distance that replacing the periods before the first stage by their mean cost. */
  rootDistance: number;
  /** Backward: the sum of the stage errors, which `distance` never passes. Otherwise `distance` itself. */
  bound: number;
  stages: Stage[];
  /** Sentences on what may make the result misleading. Empty when all is well. */
  warnings: string[];
}

/**
 * Folds a fan of scenarios into a tree that stays close to it.
 *
 * @example buildTree(fan, { relativeTolerance: 0.3, branchEvery: 24 }).tree
 */
export function buildTree(set: ScenarioInput, options: TreeOptions): TreeResult {
  checkKeys((options ??= {}), TREE_OPTIONS, 'buildTree');
  const input = readSet(set);
  const paths = options.root === undefined ? input : withRoot(input, options.root);
  const request = readTreeRequest(options, paths);
  const model = readCostModel({ ...options, metric: 'stagewise' }, paths, () => paths);
  const job = readJob(options);
  const bytes = selectionBytes(job, paths, model) + Math.min(job.memoryBudget, squareBytes(paths.count));
  return runJob(job, { points: paths.count, bytes }, (workspace) => {
    const fan: Fan = { workspace, set: paths, model, stageStarts: request.stageStarts };
    const singleTotal = workspace.progress.part('finding the best single scenario', 0, 0.2, () => bestSingleTotal(fan));
    const built = workspace.progress.part('building the tree', 0.2, 1, () => build(fan, request, singleTotal));
    const root = (total: number): number => toDistance(total, model.order);
    return {
      tree: built.tree,
      leafOf: built.leafOf,
      distance: root(built.total),
      relativeDistance: singleTotal > 0 ? root(built.total) / root(singleTotal) : 0,
      rootDistance: root(built.rootTotal),
      bound: built.bound,
      stages: built.rules.map(({ budget, price, nodes }, stage) => ({
        start: request.stageStarts[stage],
        nodes: built.nodes[stage],
        tolerance: budget !== undefined && price === undefined && nodes === undefined ? root(budget) : null,
        error: root(built.errors[stage]),
      })),
      warnings: costWarnings(options),
    };
  });
}

/** The periods before the first stage are the same for all, once replaced by their mean, and so cost nothing. */
function bestSingleTotal({ workspace, set, model, stageStarts }: Fan): number {
  const [firstPeriod] = stageStarts;
  workspace.scoped(() => checkRange(workspace, packPoints(workspace, set, model)));
  if (firstPeriod === set.periods) return 0;
  return workspace.scoped(() => {
    const weights = workspace.f64Of(set.probabilities);
    const costs = streamedCosts(workspace, packPoints(workspace, set, model, { firstPeriod }));
    // For one pass over many scenarios, lower bounds save more than a stored matrix does.
    return bestSingles(workspace, set.count < 1000 ? fastestCosts(workspace, costs, weights) : costs, weights)[0].total;
  });
}

function build(fan: Fan, { method, by, amounts, q, tight }: TreeRequest, singleTotal: number): Construction {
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
  const search = { fan: { ...fan, sorted: [] }, method, shares, singleTotal };
  const finish = ({ rules, layers }: Outline): Construction => construct(fan, method, rules, layers);
  if (by === 'maxNodes' || by === 'maxScenarios') return finish(closestWithin(search, by, amount));
  const scheduled = budgets(shares.map((share) => share * amount));
  if (!tight) return construct(fan, method, scheduled);
  const { progress } = fan.workspace;
  const plain = progress.part('building the tree', 0, 0.05, () => outline(search.fan, method, scheduled));
  return finish(progress.part('searching', 0.05, 1, () => smallestWithin(search, (amount * unit) ** order, plain)));
}
