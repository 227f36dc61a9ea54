// What uncertainty is worth (Birge and Louveaux, 2011, chapter 4).
//
// Perfect information is worth the optimum less the mean of each scenario's own optimum. The stochastic solution is worth
// what the mean scenario's decision comes to on all scenarios, less the optimum.
import { FantreeError } from '../core/errors.js';
import { checkKeys } from '../core/options.js';
import { ProgressMeter, readListener } from '../core/progress.js';
import { measuredCost } from '../core/risk.js';
import { firstLeafOf } from '../core/scenario-tree.js';
import { ascending } from '../core/sorting.js';
import type { SmpsProblem } from '../smps/types.js';
import { evaluateDecision } from './evaluate.js';
import { formOf, type Given } from './forms.js';
import { Limits } from './limits.js';
import type { Program } from './model.js';
import { VERDICTS } from './nodes/batch.js';
import { Team } from './nodes/team.js';
import { asksForProof, computingOf, PROOF_OPTIONS, type ProofOptions } from './options.js';
import { solverFailed } from './outlier.js';
import type { Evaluation } from './results.js';
import { solveProgram } from './solve.js';
import { meanProblem, pathsAlone } from './staged/certain.js';
import { equivalentOf } from './staged/equivalent.js';
import { NO_STATE, type TreeProblem } from './staged/problem.js';
import { solveWhole, type Solution } from './whole.js';

/** The options of {@link valueOfInformation}. With `maxLoss` or `maxGap`, the optimum is found by decomposition. */
export type InformationOptions = Partial<ProofOptions>;

/** The result of {@link valueOfInformation}. With `risk`, that measure takes the place of each mean over the scenarios. */
export interface InformationValue {
  /** What it is worth to know the scenario before deciding (EVPI). Never negative, also for gains. */
  perfectInformation: number;
  /**
   * What it is worth to plan on all scenarios, and not on their mean (VSS). Infinity if the mean scenario's decision is
   * infeasible in some scenario, and NaN if the mean scenario gives no decision.
   */
  stochasticSolution: number;
  /** The optimum on all scenarios (RP). */
  value: number;
  /** The mean of each scenario's own optimum (WS). */
  waitAndSee: number;
  /** The problem in which each random number has its mean. */
  meanScenario: MeanScenario;
  /** With `maxLoss` or `maxGap`: `value`, and with it both figures, may be off by this much. */
  provenGap?: number;
  /** Sentences on what may make the result misleading. Empty when all is well. */
  warnings: string[];
}

/** What planning on the mean scenario promises, and what it comes to. */
export interface MeanScenario extends Partial<Pick<Evaluation, 'infeasibleScenarios' | 'infeasibleProbability'>> {
  /** Of the mean scenario's own problem. */
  status: Solution['status'];
  /** Its optimum (EV). */
  value?: number;
  /** Its first stage. */
  firstStage?: Record<string, number>;
  /** What that comes to on all scenarios (EEV). Infinite if it is infeasible in any. */
  realisedValue?: number;
}

/** An optimum that has been found, and how far it may be off. */
export interface KnownOptimum {
  status: string;
  value?: number | null;
  provenGap?: number | null;
}

/**
 * The expected value of perfect information and the value of the stochastic solution. Outside browsers it needs the
 * optional package `highs`.
 *
 * @example (await valueOfInformation(problem)).perfectInformation
 */
export async function valueOfInformation(
  problem: Program | SmpsProblem,
  options: InformationOptions = {},
): Promise<InformationValue> {
  checkKeys(options, PROOF_OPTIONS, 'valueOfInformation');
  const { timeLimit, relativeGap, risk, signal, maxLoss, maxGap } = options;
  new Limits(options).signal?.throwIfAborted();
  // Any fault of the mean scenario should come to light before the long solve.
  meanProblem(formOf(problem, risk).staged());
  const optimum = asksForProof(options)
    ? await solveProgram(problem, {
        timeLimit,
        relativeGap,
        risk,
        ...computingOf(options),
        signal,
        maxLoss: maxLoss!,
        maxGap,
      })
    : await solveProgram(problem, { timeLimit, relativeGap, risk });
  return valueBeside(problem, optimum, options);
}

export async function valueBeside(
  given: Given,
  optimum: KnownOptimum,
  { timeLimit, relativeGap, risk, signal, onProgress, ...others }: InformationOptions,
): Promise<InformationValue> {
  if (typeof optimum.value !== 'number' || !Number.isFinite(optimum.value)) throw withoutOptimum(optimum.status);
  const form = formOf(given, risk);
  const problem = form.staged();
  const { sign, tree } = problem;
  const limits = new Limits({ timeLimit, relativeGap, ...computingOf(others), signal });
  const progress = new ProgressMeter(readListener(onProgress), 'solving each scenario alone');
  const ownOptima = await solveAlone(problem, limits, (done) => progress.report(0.6 * done));
  const foreseen = measuredCost(form.risk, tree.probability.subarray(firstLeafOf(tree)), ownOptima);

  progress.enter("pricing the mean scenario's decision", 0.6);
  const { status, value, firstStage } = await solveWhole(equivalentOf(meanProblem(problem)), limits);
  const priced =
    firstStage &&
    (await evaluateDecision(given, firstStage, { timeLimit, relativeGap, risk, ...computingOf(others), signal }));
  progress.finish();

  const ofMeanDecision = priced ? sign * priced.value : NaN;
  // An optimum that is only nearly proven may be beaten.
  const best = Math.min(sign * optimum.value, Number.isFinite(ofMeanDecision) ? ofMeanDecision : Infinity);
  const figures = {
    perfectInformation: Math.max(best - foreseen, 0),
    stochasticSolution: ofMeanDecision - best,
    value: sign * best + 0,
    waitAndSee: sign * foreseen + 0,
    meanScenario: {
      status,
      ...(priced && {
        value,
        firstStage,
        realisedValue: priced.value,
        infeasibleScenarios: priced.infeasibleScenarios,
        infeasibleProbability: priced.infeasibleProbability,
      }),
    },
    ...(optimum.provenGap !== undefined && { provenGap: optimum.provenGap ?? Infinity }),
  };
  return { ...figures, warnings: warningsOn(figures, optimum.status, form.sample !== undefined) };
}

function withoutOptimum(status: string): FantreeError {
  const cause =
    status === 'infeasible' || status === 'unbounded' ? `The problem is ${status}` : 'No decision was found';
  const remedy = status === 'time-limit' ? ' Raise `timeLimit`.' : '';
  return new FantreeError('invalid-model', `${cause}, so there is no optimum to measure information against.${remedy}`);
}

/** Each leaf's least cost if its whole path is known from the start. NaN where the time ran out. */
async function solveAlone(problem: TreeProblem, limits: Limits, report: (done: number) => void): Promise<Float64Array> {
  const paths = pathsAlone(problem);
  const nodes = ascending(paths.templateOf.slice());
  const batch = { ...limits.task('exact', false), nodes, states: [NO_STATE], stateOf: new Int32Array(nodes.length) };
  const { values, verdicts } = await Team.with(
    { problem: paths, wholeBranches: false, repeated: false },
    limits,
    (team) => team.solve(batch, report),
  );
  // The whole problem is feasible, and so is each of its paths.
  if (verdicts.some((verdict) => VERDICTS[verdict] === 'failed' || VERDICTS[verdict] === 'infeasible')) {
    throw solverFailed(equivalentOf(meanProblem(problem)));
  }
  return values.map((value, leaf) => (VERDICTS[verdicts[leaf]] === 'time-limit' ? NaN : value));
}

function warningsOn(
  { perfectInformation, stochasticSolution, meanScenario }: Omit<InformationValue, 'warnings'>,
  status: string,
  isSample: boolean,
): string[] {
  const { firstStage, infeasibleProbability = 0 } = meanScenario;
  const ranOut = Number.isNaN(perfectInformation) || (firstStage && Number.isNaN(stochasticSolution));
  return [
    status !== 'optimal' &&
      'The optimum is not proven. Perfect information may be worth less than is shown, and the stochastic solution more.',
    perfectInformation === Infinity && 'Some scenario alone is unbounded, so perfect information has no finite value.',
    stochasticSolution === Infinity &&
      `The mean scenario's decision is infeasible with probability ${Number(infeasibleProbability.toPrecision(3))}, so the stochastic solution has no finite value.`,
    !firstStage &&
      meanScenario.status !== 'time-limit' &&
      `The mean scenario is ${meanScenario.status}, and gives no decision. The value of the stochastic solution is not defined.`,
    (ranOut || meanScenario.status === 'time-limit') && 'The time ran out, so a figure is missing. Raise `timeLimit`.',
    isSample && 'These values hold on the sample, and only estimate those of the problem that it was drawn from.',
  ].filter((warning) => typeof warning === 'string');
}
