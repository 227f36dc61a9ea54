// Runs the methods that minimise a transport distance: the best single point, the first selection, and its refinement.
import { weightedSum } from '../core/probabilities.js';
import type { ScenarioSet } from '../core/types.js';
import { chainBytes } from '../costs/chains.js';
import { distancePower, toDistance, type CostModel } from '../costs/cost-model.js';
import { squareBytes, squareCosts, streamedCosts, type Costs } from '../costs/costs.js';
import { checkRange, packPoints } from '../costs/points.js';
import { fastestCosts, fullMatrix, selectionBytes } from '../costs/storage.js';
import { runPart, type Job } from '../kernels/job.js';
import type { Workspace } from '../kernels/workspace.js';
import { bestSingles, type Single } from './accelerations/best-single.js';
import { SortedSelection } from './accelerations/line.js';
import { suitsLine } from './accelerations/line-selection.js';
import { singleByCuts } from './accelerations/single-by-cuts.js';
import { selectRuns } from './methods/contiguous.js';
import { goalOf, reduceBackward, selectForward, type Problem, type Solution } from './methods/greedy.js';
import { refine } from './methods/refine.js';
import { regionBytes } from './methods/regions.js';
import { singleBySample, suitsSingleBySample } from './methods/sample-single.js';
import { selectBySampling } from './methods/sample.js';
import { selectSteadily } from './methods/steady.js';
import type { Request } from './options.js';
import type { CostReduction } from './results.js';

type Selected = CostReduction & { singleDistance: number };

/** Lays the scenarios out, chooses how to get at their costs, and selects. */
export function selectScenarios(
  paths: ScenarioSet,
  request: Request,
  model: CostModel,
  job: Job,
  nameOf: (point: number) => string,
): Selected {
  const chains = model.metric === 'fortet-mourier';
  const needsMatrix = chains || request.refine === 'certify';
  const matrixBytes = chains ? chainBytes(paths.count) : squareBytes(paths.count);
  const bytes = selectionBytes(job, paths, model) + (needsMatrix ? matrixBytes + regionBytes(request, paths.count) : 0);
  return runPart(job, { points: paths.count, bytes }, (workspace) => {
    const points = packPoints(workspace, paths, model);
    checkRange(workspace, points, nameOf);
    const weights = workspace.f64Of(paths.probabilities);
    const streamed = streamedCosts(workspace, points);
    const onALine = paths.periods * paths.dimension === 1 && !points.factors;
    const sorted = onALine && request.method === 'forward' && !request.start && suitsLine(points.order);
    const share = chains ? 0.9 : 0.2;
    const costs = workspace.progress.part('computing costs', 0, share, () => {
      if (needsMatrix) return squareCosts(workspace, fullMatrix(workspace, points, model), points);
      return ((request.method === 'sample' || sorted) && !request.refine) || request.method === 'contiguous'
        ? streamed
        : fastestCosts(workspace, streamed, weights, request.refine === 'swap');
    });
    const line = sorted ? new SortedSelection(workspace, streamed, weights) : undefined;
    return workspace.progress.part('selecting', share, 1, () =>
      selectPoints(workspace, costs, weights, request, distancePower(model), { onALine, line }),
    );
  });
}

/** `power` is the power of the distance that the total cost is. */
export function selectPoints(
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
      ? singleInLinearTime(workspace, costs, weights, request)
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
  if (method === 'contiguous') {
    const runs = progress.part('selecting', 0.05, 1, () => selectRuns(problem, request.refine === 'certify'));
    return describe(problem, runs, method, power);
  }
  if (request.start) {
    const steadily = { seed: request.seed, sampling: method === 'sample' };
    const solution = progress.part('selecting', 0.05, 1, () => selectSteadily(problem, request.start!, steadily));
    return describe(problem, solution, method, power);
  }
  const greedyEnd = { none: 1, swap: 0.6, certify: 0.1 }[request.refine ?? 'none'];
  const first = progress.part('selecting', 0.05, greedyEnd, () => {
    if (method === 'sample') return selectBySampling(problem, request.seed);
    return method === 'forward' ? selectForward(problem) : reduceBackward(problem);
  });
  const solution = request.refine
    ? progress.part('refining', greedyEnd, 1, () => refine(problem, first, request))
    : first;
  return describe(problem, solution, method, power);
}

function singleInLinearTime(workspace: Workspace, costs: Costs, weights: Float64Array, request: Request): Single {
  const isOnlyForProportion = request.by === 'count' && request.amount > 1;
  if (isOnlyForProportion && suitsSingleBySample(costs)) return singleBySample(workspace, costs, weights);
  return singleByCuts(workspace, costs, weights, request.by === 'relativeTolerance');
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
