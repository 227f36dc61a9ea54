// What a first-stage decision comes to when all later ones are taken at their best.
import { checkKeys, conflict, flag } from '../core/options.js';
import { ProgressMeter, readListener } from '../core/progress.js';
import { riskFiguresIn } from '../core/risk-figures.js';
import { isAverse } from '../core/risk-option.js';
import { costsAtThresholds, thresholdsOf } from '../core/risk.js';
import { firstLeafOf } from '../core/scenario-tree.js';
import { gather } from '../core/sorting.js';
import type { Progress } from '../core/types.js';
import type { SmpsProblem } from '../smps/types.js';
import { confidenceInterval, thinTailWarnings } from './confidence.js';
import { formOf, type Form } from './forms.js';
import { Limits } from './limits.js';
import type { Program } from './model.js';
import { emptyResults } from './nodes/batch.js';
import { KERNEL_OPTIONS, SOLVE_OPTIONS, type KernelOptions, type SolveOptions } from './options.js';
import { solverFailed } from './outlier.js';
import { readFirstStage, violationOf } from './pricing/first-stage.js';
import { gradientsOf, price, pricedBy, withPricingTeam } from './pricing/price.js';
import { stagesOf, type Stages } from './pricing/stages.js';
import type { Evaluation } from './results.js';
import { branchOfNodes, isFan } from './staged/graph.js';
import { byName, columnOf } from './staged/problem.js';
import { solveWithRisk } from './whole-with-risk.js';

/** The options of {@link evaluateDecision}. The limits on time and gap hold for each branch. */
export interface EvaluateOptions extends SolveOptions, KernelOptions {
  /** All cores by default, where that pays. */
  threads?: number;
  /** Is told how far the job has come. */
  onProgress?: (progress: Progress) => void;
  /** Adds `gradients` to the result. */
  gradients?: boolean;
  /** Stops the job, which then rejects with the signal's reason. */
  signal?: AbortSignal;
}

const FORESIGHT =
  'The scenarios do not branch after period 1, so each later decision knows its whole future. If you decide again as things become known, the value is too good. trainPolicy and runPolicy price decisions that do not look ahead.';

function seesTheFuture({ problem: { tree }, branches }: Stages): boolean {
  return tree.periods > 2 && branches.nodes.length > 1 && isFan(tree);
}

/**
 * Fixes the root's decisions, and solves what is left of each of its branches. On the whole problem, this tells what
 * the decision of a reduced one really costs.
 *
 * @example (await evaluateDecision(whole, (await solveProgram(reduced)).firstStage)).value
 */
export async function evaluateDecision(
  program: Program | SmpsProblem,
  firstStage: Record<string, number>,
  options: EvaluateOptions = {},
): Promise<Evaluation> {
  const form = formOf(program, options?.risk);
  const { risk } = form;
  // Elsewhere the later decisions depend on the measure, and the branches cannot be solved apart.
  const hasOwnBranches = !risk || isFan(form.staged().tree);
  const stages = stagesOf(form.staged(), hasOwnBranches ? risk : undefined);
  checkKeys(
    options,
    [...SOLVE_OPTIONS, ...KERNEL_OPTIONS, 'threads', 'onProgress', 'gradients', 'signal'],
    'evaluateDecision',
  );
  const progress = new ProgressMeter(readListener(options.onProgress), 'pricing the decision');
  const limits = new Limits(options);
  const wantsGradients = flag('gradients', options.gradients);
  if (wantsGradients && !hasOwnBranches) {
    throw conflict('`gradients` with `risk` is for programs that branch only at their root. This one branches again.');
  }
  const { probabilities } = stages.branches;
  const decision = readFirstStage(stages, firstStage);
  const violation = violationOf(stages, decision);

  const { evaluation, results } = violation
    ? pricedBy(stages, decision, emptyResults(probabilities.length, 0, 'infeasible'), 0)
    : await withPricingTeam(stages, { ...limits, repeated: false }, (team) =>
        price(team, stages, decision, limits.task('exact', wantsGradients), (done) => progress.report(done)),
      );
  if (!hasOwnBranches && (evaluation.status === 'optimal' || evaluation.status === 'unbounded')) {
    Object.assign(evaluation, await priceTree(form, byName(stages.names, decision), evaluation, limits));
  } else if (!hasOwnBranches && evaluation.status === 'time-limit') evaluation.value = NaN;
  progress.finish();

  if (violation) {
    const everywhere = probabilities.length === 0 && { infeasibleScenarios: [0], infeasibleProbability: 1 };
    Object.assign(evaluation, { status: 'infeasible', value: stages.problem.sign * Infinity, violation }, everywhere);
  }
  if (wantsGradients) {
    const gradients = gradientsOf(stages, results);
    const places = Int32Array.from(Object.keys(firstStage).flatMap((name) => columnOf(stages, name) ?? []));
    evaluation.gradients = Array.from(probabilities, (_, branch) =>
      gather(gradients.subarray(branch * decision.length), places),
    );
  }
  if (seesTheFuture(stages)) evaluation.warnings = [FORESIGHT];
  const draws = form.sample?.draws ?? 0;
  if (draws > 1 && Number.isFinite(evaluation.value) && hasOwnBranches) {
    const values = termsOfValue(stages, evaluation.values);
    evaluation.confidenceInterval = confidenceInterval(values, probabilities, draws);
  }
  const thin = thinTailWarnings(risk, draws);
  if (thin.length > 0) evaluation.warnings = [...(evaluation.warnings ?? []), ...thin];
  return evaluation;
}

/** For each scenario a number whose mean is the value. Their spread gives that of the value over large samples. */
function termsOfValue({ problem: { sign }, branches, risk }: Stages, values: Float64Array): Float64Array {
  if (!isAverse(risk)) return values;
  const costs = values.map((value) => sign * value);
  const thresholds = thresholdsOf(risk, branches.probabilities, costs);
  return costsAtThresholds(risk, thresholds, costs).map((cost) => sign * cost);
}

/** What changes when all later decisions of a tree are taken together for its risk measure. */
async function priceTree(
  form: Form,
  firstStage: Record<string, number>,
  inMean: Evaluation,
  limits: Limits,
): Promise<Partial<Evaluation>> {
  const { tree, sign } = form.staged();
  const solution = await solveWithRisk(form, limits, firstStage);
  const { status, value, distribution } = solution;
  if (status === 'infeasible') throw solverFailed(form.equivalent());
  if (!distribution) return { status, value: status === 'unbounded' ? -sign * Infinity : NaN };
  const branchOf = branchOfNodes(tree).subarray(firstLeafOf(tree));
  const sums = new Float64Array(inMean.values.length);
  distribution.values.forEach((own, leaf) => (sums[branchOf[leaf]] += distribution.probabilities[leaf] * own));
  const values = sums.map((sum, branch) =>
    tree.probability[branch + 1] > 0 ? sum / tree.probability[branch + 1] : inMean.values[branch],
  );
  return { status, value, values, ...riskFiguresIn(solution) };
}
