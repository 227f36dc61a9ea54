// What a first-stage decision comes to when all later ones are taken at their best.
import { checkKeys, flag } from '../core/options.js';
import { ProgressMeter, readListener } from '../core/progress.js';
import { leafCount } from '../core/scenario-tree.js';
import { gather } from '../core/sorting.js';
import type { Progress } from '../core/types.js';
import type { SmpsProblem } from '../smps/types.js';
import { confidenceInterval } from './confidence.js';
import { formOf } from './forms.js';
import { Limits } from './limits.js';
import type { Program } from './model.js';
import { emptyResults } from './nodes/batch.js';
import { SOLVE_OPTIONS, type SolveOptions } from './options.js';
import { readFirstStage, violationOf } from './pricing/first-stage.js';
import { gradientsOf, price, pricedBy, withPricingTeam } from './pricing/price.js';
import { stagesOf, type Stages } from './pricing/stages.js';
import type { Evaluation } from './results.js';
import { columnOf } from './staged/problem.js';

/** The options of {@link evaluateDecision}. The limits on time and gap hold for each branch. */
export interface EvaluateOptions extends SolveOptions {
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
  return tree.periods > 2 && branches.nodes.length > 1 && leafCount(tree) === branches.nodes.length;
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
  const form = formOf(program);
  const stages = stagesOf(form.staged());
  checkKeys(options, [...SOLVE_OPTIONS, 'threads', 'onProgress', 'gradients', 'signal'], 'evaluateDecision');
  const progress = new ProgressMeter(readListener(options.onProgress), 'pricing the decision');
  const limits = new Limits(options);
  const wantsGradients = flag('gradients', options.gradients);
  const { probabilities } = stages.branches;
  const decision = readFirstStage(stages, firstStage);
  const violation = violationOf(stages, decision);

  const { evaluation, results } = violation
    ? pricedBy(stages, decision, emptyResults(probabilities.length, 0, 'infeasible'), 0)
    : await withPricingTeam(stages, { ...limits, repeated: false }, (team) =>
        price(team, stages, decision, limits.task('exact', wantsGradients), (done) => progress.report(done)),
      );
  progress.finish();

  if (violation) {
    const everywhere = probabilities.length === 0 && { infeasibleScenarios: [0], infeasibleProbability: 1 };
    Object.assign(evaluation, { status: 'infeasible', value: stages.problem.sign * Infinity, violation }, everywhere);
  }
  if (wantsGradients) {
    const gradients = gradientsOf(stages, results);
    const places = Int32Array.from(Object.keys(firstStage), (name) => columnOf(stages, name)!);
    evaluation.gradients = Array.from(probabilities, (_, branch) =>
      gather(gradients.subarray(branch * decision.length), places),
    );
  }
  if (seesTheFuture(stages)) evaluation.warnings = [FORESIGHT];
  const draws = form.sample?.draws ?? 0;
  if (draws > 1 && Number.isFinite(evaluation.value)) {
    evaluation.confidenceInterval = confidenceInterval(evaluation.values, probabilities, draws);
  }
  return evaluation;
}
