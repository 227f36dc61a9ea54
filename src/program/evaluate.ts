// What a first-stage decision comes to when all later ones are taken at their best.
import { checkKeys, flag } from '../core/options.js';
import { ProgressMeter, readListener } from '../core/progress.js';
import { gather } from '../core/sorting.js';
import type { Progress } from '../core/types.js';
import { isProblem } from '../smps/scenarios/problem.js';
import type { SmpsProblem } from '../smps/types.js';
import { confidenceInterval } from './confidence.js';
import type { Program } from './model/types.js';
import { readSolveOptions, readThreads, SOLVE_OPTIONS, type SolveOptions } from './options.js';
import { evaluationOf, gradientsOf } from './pricing/evaluation.js';
import { checkedDecision } from './pricing/first-stage.js';
import { Pricer } from './pricing/pricer.js';
import { stagesOf } from './pricing/stages.js';
import { VERDICTS, type Prices } from './pricing/task.js';
import type { Evaluation } from './results.js';

/** The options of {@link evaluateDecision}. The limits on time and gap hold for each branch. */
export interface EvaluateOptions extends SolveOptions {
  /** All cores by default, where that pays. Browsers use the calling thread. */
  threads?: number;
  /** Is told how far the job has come. */
  onProgress?: (progress: Progress) => void;
  /** Adds `gradients` to the result. */
  gradients?: boolean;
}

/** The prices of a decision that breaks the first stage's own limits. */
function allInfeasible(count: number, variables: number): Prices {
  return {
    verdicts: new Uint8Array(count).fill(VERDICTS.indexOf('infeasible')),
    costs: new Float64Array(count).fill(Infinity),
    cutKinds: new Uint8Array(count),
    intercepts: new Float64Array(count),
    slopes: new Float64Array(count * variables),
  };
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
  const stages = stagesOf(program);
  checkKeys(options, [...SOLVE_OPTIONS, 'threads', 'onProgress', 'gradients'], 'evaluateDecision');
  const progress = new ProgressMeter(readListener(options.onProgress), 'pricing the decision');
  const threads = readThreads(options.threads);
  const cuts = flag('gradients', options.gradients);
  const settings = readSolveOptions(options);
  const { first, firstColumns, probabilities } = stages;
  const { decision, violation: broken } = checkedDecision(program, stages, firstStage);

  let prices = allInfeasible(probabilities.length, cuts ? decision.length : 0);
  if (!broken && probabilities.length > 0) {
    const pricer = await Pricer.open(stages.source, probabilities.length, { threads });
    try {
      prices = await pricer.price({ decision, cuts, mode: 'exact', ...settings }, (done) => progress.report(done));
    } finally {
      await pricer.close();
    }
  }
  const evaluation = evaluationOf(stages, decision, prices);
  progress.finish();

  if (broken) {
    const everywhere = probabilities.length === 0 && { infeasibleScenarios: [0], infeasibleProbability: 1 };
    Object.assign(evaluation, { status: 'infeasible', value: stages.sign * Infinity, violation: broken }, everywhere);
  }
  if (cuts) {
    const gradients = gradientsOf(stages, prices);
    const placeOf = new Map(Array.from(firstColumns, (column, place) => [first.columns.name[column], place]));
    const places = Int32Array.from(Object.keys(firstStage), (name) => placeOf.get(name)!);
    evaluation.gradients = Array.from(probabilities, (_, branch) =>
      gather(gradients.subarray(branch * decision.length), places),
    );
  }
  const draws = isProblem(program) ? (program.draws ?? 0) : 0;
  if (draws > 1 && Number.isFinite(evaluation.value)) {
    evaluation.confidenceInterval = confidenceInterval(evaluation.values, probabilities, draws);
  }
  return evaluation;
}
