// What a first-stage decision comes to when each branch below the root is solved at its best.
import { expectedCost } from '../../core/expectation.js';
import { riskFigures } from '../../core/risk-figures.js';
import { riskWeights } from '../../core/risk.js';
import { firstLeafOf } from '../../core/scenario-tree.js';
import type { ScenarioTree } from '../../core/types.js';
import { cutOf, OPTIMALITY_CUT, RESULT_FIELDS, scatter, VERDICTS, type Results } from '../nodes/batch.js';
import type { Task } from '../nodes/node-solver.js';
import { Team, type TeamOptions } from '../nodes/team.js';
import { solverFailed } from '../outlier.js';
import type { Evaluation } from '../results.js';
import { dot } from '../solver/linear.js';
import { equivalentOfBranch } from '../staged/equivalent.js';
import { branchOfNodes } from '../staged/graph.js';
import { NO_STATE, outgoingState } from '../staged/problem.js';
import type { Stages } from './stages.js';

/** A decision that has been priced on all branches. Costs are those of a minimisation. */
export interface Priced {
  decision: Float64Array;
  /** The part of the decision that the branches use. */
  state: Float64Array;
  results: Results;
  /** The same in the user's sense and terms. */
  evaluation: Evaluation;
  /** Its expected cost, or the risk measure: Infinity if it is infeasible, or its pricing did not end. */
  cost: number;
  /** The sum of that cost's terms, without their signs. */
  size: number;
}

export function withPricingTeam<Result>(
  { problem }: Stages,
  options: TeamOptions & { repeated: boolean },
  body: (team: Team) => Promise<Result>,
): Promise<Result> {
  return Team.with({ problem, wholeBranches: true, repeated: options.repeated }, options, body);
}

export async function price(
  team: Team,
  stages: Stages,
  decision: Float64Array,
  task: Task & { deadline: number },
  report?: (fraction: number) => void,
): Promise<Priced> {
  const { nodes } = stages.branches;
  const states = [outgoingState(stages.outgoing, decision, NO_STATE)];
  const results = await team.solve({ ...task, nodes, states, stateOf: new Int32Array(nodes.length) }, report);
  return pricedBy(stages, decision, results, task.mode === 'direction' ? 0 : stages.first.constant);
}

/** Solves these branches of a priced decision anew, and leaves the others as they are. */
export async function priceAgain(
  team: Team,
  stages: Stages,
  { decision, state, results }: Priced,
  branches: Int32Array,
  task: Task & { deadline: number },
): Promise<Priced> {
  const nodes = branches.map((branch) => stages.branches.nodes[branch]);
  const part = await team.solve({ ...task, nodes, states: [state], stateOf: new Int32Array(nodes.length) });
  const all = structuredClone(results);
  for (const field of RESULT_FIELDS) scatter(part[field], branches, all[field]);
  return pricedBy(stages, decision, all, stages.first.constant);
}

/** An unbounded branch without weight does not bear on the value. */
function statusOf({ verdicts }: Results, probabilities: Float64Array): Evaluation['status'] {
  const counts = (branch: number): boolean => probabilities[branch] > 0 || VERDICTS[verdicts[branch]] !== 'unbounded';
  const worst = (['infeasible', 'time-limit', 'unbounded'] as const).find((status) =>
    verdicts.some((verdict, branch) => VERDICTS[verdict] === status && counts(branch)),
  );
  return worst ?? 'optimal';
}

function infeasibleLeaves(
  tree: ScenarioTree,
  { verdicts }: Results,
): Pick<Evaluation, 'infeasibleScenarios' | 'infeasibleProbability'> {
  const firstLeaf = firstLeafOf(tree);
  const branchOfLeaf = branchOfNodes(tree).subarray(firstLeaf);
  const infeasibleScenarios = Array.from(branchOfLeaf.keys()).filter(
    (leaf) => VERDICTS[verdicts[branchOfLeaf[leaf]]] === 'infeasible',
  );
  const probability = infeasibleScenarios.reduce((sum, leaf) => sum + tree.probability[firstLeaf + leaf], 0);
  return { infeasibleScenarios, infeasibleProbability: Math.min(probability, 1) };
}

export function pricedBy(stages: Stages, decision: Float64Array, results: Results, constant: number): Priced {
  const { problem, first, branches, risk } = stages;
  const failed = results.verdicts.indexOf(VERDICTS.indexOf('failed'));
  if (failed >= 0) throw solverFailed(equivalentOfBranch(problem, branches.nodes[failed]));
  const ownCost = dot(first.columns.cost, decision) + constant;
  const costs = results.values.map((value) => ownCost + value);
  const weights = riskWeights(risk, branches.probabilities, costs);
  const status = statusOf(results, weights);
  let cost = costs.length > 0 ? expectedCost(weights, costs) : ownCost;
  if (status === 'infeasible') cost = Infinity;
  const ownSize = dot(first.columns.cost.map(Math.abs), decision.map(Math.abs)) + Math.abs(constant);
  const laterSizes = results.values.map((value) => (Number.isFinite(value) ? Math.abs(value) : 0));
  const inUsersSense = (own: number): number => problem.sign * own + 0;
  const values = costs.map(inUsersSense);
  const figures =
    values.length > 0
      ? riskFigures(risk, problem.sign, branches.probabilities, values)
      : riskFigures(risk, problem.sign, Float64Array.of(1), Float64Array.of(inUsersSense(cost)));
  return {
    decision,
    state: outgoingState(stages.outgoing, decision, NO_STATE),
    results,
    evaluation: {
      status,
      value: inUsersSense(cost),
      values,
      ...(Number.isFinite(cost) && figures),
      ...infeasibleLeaves(problem.tree, results),
    },
    cost: Number.isNaN(cost) ? Infinity : cost,
    size: ownSize + expectedCost(weights, laterSizes),
  };
}

/** In the user's sense: branch, then first-stage variable. NaN where a branch's relaxation has no optimum. */
export function gradientsOf({ problem, first, outgoing }: Stages, results: Results): Float64Array {
  const { cost } = first.columns;
  const gradients = new Float64Array(results.cutKinds.length * cost.length).fill(NaN);
  results.cutKinds.forEach((kind, branch) => {
    if (kind !== OPTIMALITY_CUT) return;
    gradients.set(cost, branch * cost.length);
    cutOf(results, branch).slopes.forEach(
      (slope, component) => (gradients[branch * cost.length + outgoing[component]] += slope),
    );
  });
  return gradients.map((slope) => problem.sign * slope + 0);
}
