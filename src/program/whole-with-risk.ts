// Solves the deterministic equivalent under a risk measure, and gives the solution in the user's own variables.
import { riskFigures } from '../core/risk-figures.js';
import { isAverse, weightOfMean } from '../core/risk-option.js';
import { measuredCost } from '../core/risk.js';
import { firstLeafOf } from '../core/scenario-tree.js';
import type { Form } from './forms.js';
import { withRootFixed, type Program } from './model.js';
import { equivalentOf } from './staged/equivalent.js';
import { isFan } from './staged/graph.js';
import { programReader, templateAt, type TreeProblem } from './staged/problem.js';
import { isExcessName } from './staged/total-risk.js';
import { solveWhole, type Solution } from './whole.js';

type Decisions = Record<string, number>[];
type SolveLimits = Parameters<typeof solveWhole>[1];

/** With less weight on the mean, a solver sees little or no reason to decide well outside the tail. */
const LEAST_FELT = 0.01;
/** An excess may grow by this share, since it comes from a solver and is rounded. */
const ROUNDING = 1e-9;

/** `firstStage` fixes the root's decisions. */
export async function solveWithRisk(
  form: Form,
  limits: SolveLimits,
  firstStage?: Record<string, number>,
): Promise<Solution> {
  const { risk } = form;
  const problem = form.staged();
  const { sign, tree } = problem;
  const program = isAverse(risk) ? form.equivalent() : equivalentOf(problem);
  const solution = await solveWhole(firstStage ? withRootFixed(program, firstStage) : program, limits);
  if (!solution.decisions) return solution;

  const needsMean = solution.status === 'optimal' && weightOfMean(risk) < LEAST_FELT;
  const inMean = needsMean ? await solveWhole(forLeastMean(problem, program, solution.decisions), limits) : undefined;
  const decisions = ownDecisions(problem, inMean?.status === 'optimal' ? inMean.decisions : solution.decisions);
  const costs = costsOfLeaves(problem, decisions);
  const probabilities = tree.probability.subarray(firstLeafOf(tree));
  const values = costs.map((cost) => sign * cost + 0);
  return {
    ...solution,
    value: sign * measuredCost(risk, probabilities, costs) + 0,
    firstStage: decisions[0],
    decisions,
    ...riskFigures(risk, sign, probabilities, values),
  };
}

/** The program that looks for the least mean cost among the later decisions that leave the measure as it is. */
function forLeastMean(problem: TreeProblem, measured: Program, decisions: Decisions): Program {
  const plain = equivalentOf(problem);
  // Where no decision serves two scenarios, each one's cheapest is also the best for the measure.
  if (isFan(problem.tree)) return withRootFixed(plain, decisions[0]);
  const { node, name } = measured.columns;
  const cost = new Float64Array(name.length);
  const max = measured.columns.max.slice();
  let own = 0;
  name.forEach((variable, column) => {
    const isOwn = plain.columns.node[own] === node[column] && plain.columns.name[own] === variable;
    if (isOwn) cost[column] = plain.columns.cost[own++];
    else if (isExcessName(variable)) max[column] = Math.max(decisions[node[column]][variable], 0) * (1 + ROUNDING);
  });
  return withRootFixed({ ...measured, columns: { ...measured.columns, cost, max } }, decisions[0]);
}

function ownDecisions(problem: TreeProblem, decisions: Decisions): Decisions {
  return decisions.map((all, node) =>
    Object.fromEntries(templateAt(problem, node).names.map((name) => [name, all[name]])),
  );
}

function costsOfLeaves(problem: TreeProblem, decisions: Decisions): Float64Array {
  const programOf = programReader(problem);
  const totals = new Float64Array(decisions.length);
  problem.tree.parent.forEach((parent, node) => {
    const { columns, constant } = programOf(node);
    const { names } = templateAt(problem, node);
    const own = names.reduce((sum, name, column) => sum + columns.cost[column] * decisions[node][name], constant);
    totals[node] = own + (parent < 0 ? 0 : totals[parent]);
  });
  return totals.subarray(firstLeafOf(problem.tree));
}
