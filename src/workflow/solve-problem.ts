// From a problem as it was read to its outcome: sample it, decide, price the decision, and say what came of it.
import { counted } from '../core/errors.js';
import { conflict, seedOption, wholeNumber } from '../core/options.js';
import { riskFiguresIn, riskSummaryIn, type RiskFigures } from '../core/risk-figures.js';
import { leafCount } from '../core/scenario-tree.js';
import { estimateGap } from '../program/estimate-gap.js';
import { evaluateDecision } from '../program/evaluate.js';
import { valueBeside, type KnownOptimum } from '../program/information.js';
import { Limits } from '../program/limits.js';
import { signOf } from '../program/model.js';
import { asksForProof, computingOf } from '../program/options.js';
import type { Evaluation } from '../program/results.js';
import { openHighs } from '../program/solver/open.js';
import { readSampling } from '../smps/read.js';
import { sampled, treeOf } from '../smps/scenarios/problem.js';
import type { SmpsProblem } from '../smps/types.js';
import { decide, type Decision, type DecisionRequest, type FrontEnd } from './decide.js';
import { finiteOrNull, proofFields, realisedFields, type Outcome } from './outcome.js';
import { withScenarios } from './scenarios.js';
import { verdictOf } from './verdict.js';

/** A fresh sample has at least this many scenarios, unless the user says how many. */
export const LEAST_TEST_SAMPLES = 1000;

/** Finds the faults that need no problem, and so can be reported before one is read. */
export function checkRequest(request: DecisionRequest): void {
  new Limits(request);
  readSampling(request);
  if (request.valueOfInformation && request.shrinking && !asksForProof(request)) {
    throw conflict('`valueOfInformation` needs the optimum of all scenarios. Leave out the size, or give `maxLoss`.');
  }
  for (const [name, least] of [
    ['rounds', 1],
    ['testSamples', 2],
    ['replications', 2],
  ] as const) {
    if (request[name] !== undefined) wholeNumber(name, request[name], least);
  }
}

/** The front end with all its listeners, which also write the notes and warnings down. */
function recording(frontEnd: FrontEnd, notes: string[], warnings: string[]): Required<FrontEnd> {
  const ignore = (): void => undefined;
  return {
    ...{ onStep: ignore, onReduction: ignore, onRound: ignore, onStanding: ignore },
    ...frontEnd,
    onNote(note) {
      notes.push(note);
      frontEnd.onNote?.(note);
    },
    onWarning(warning) {
      warnings.push(warning);
      frontEnd.onWarning?.(warning);
    },
  };
}

export async function solveProblem(
  original: SmpsProblem,
  request: DecisionRequest,
  given: FrontEnd,
): Promise<{ outcome: Outcome; figures?: RiskFigures } & Pick<Decision, 'smaller'>> {
  const notes = [...original.notes];
  const warnings = [...(original.warnings ?? [])];
  const frontEnd = recording(given, notes, warnings);
  const problem = withScenarios(original, request, request.shrinking?.command === 'tree', frontEnd.onStep);
  const stages = problem.periodLabels.length;
  const needsTwo = [...(request.shrinking ? (['maxLoss', 'maxGap'] as const) : []), 'replications' as const].find(
    (name) => request[name] !== undefined,
  );
  if (needsTwo && stages !== 2) {
    const remedy = needsTwo !== 'replications' ? ' Without a size it takes any number.' : '';
    throw conflict(`\`${needsTwo}\` is for problems of two stages; this one has ${stages}.${remedy}`);
  }
  // A missing solver should not come to light only after a long reduction.
  await openHighs();

  const { solution, solvedScenarios, reduction, round, proven, smaller } = await decide(problem, request, frontEnd);
  const { status, value = null, firstStage = null, gap } = solution;
  const isOfSmaller = reduction && !asksForProof(request);
  const whole = problem.sampling ? 'sample' : 'problem';
  const outcome: Outcome = {
    status,
    statusOf: isOfSmaller ? 'smaller' : whole,
    verdict: '',
    value,
    gap,
    firstStage,
    scenarioCount: original.scenarioCount,
    solvedScenarios,
    notes,
    warnings,
    distance: reduction?.distance,
    relativeDistance: reduction?.relativeDistance,
    round,
    ...(proven && proofFields(proven)),
  };
  let figures = riskFiguresIn(solution);
  // On many stages, the proof is about the value with its own later decisions.
  if (firstStage && stages > 2 && !problem.sampling && Number.isFinite(proven?.provenGap)) {
    Object.assign(outcome, {
      realisedStatus: 'optimal',
      realisedValue: value,
      pricedScenarios: solvedScenarios,
      pricedOn: 'all',
    });
  } else if (firstStage && (problem.sampling || request.shrinking || proven)) {
    // A decision looks too good on the sample that chose it.
    const test = problem.sampling ? beyondSample(original, request) : problem;
    const evaluation =
      (!problem.sampling && proven?.evaluation) || (await priceOn(test, firstStage, request, frontEnd));
    if (evaluation.violation) frontEnd.onWarning(evaluation.violation);
    evaluation.warnings?.forEach(frontEnd.onWarning);
    Object.assign(outcome, realisedFields(test, evaluation));
    figures = riskFiguresIn(evaluation);
  }
  Object.assign(outcome, riskSummaryIn(figures));
  if (firstStage && request.valueOfInformation) {
    const optimum = proven ? { status, value: proven.realisedValue, provenGap: proven.provenGap } : { status, value };
    Object.assign(outcome, await informationFields(problem, optimum, request, frontEnd));
  }
  if (firstStage && request.replications !== undefined) {
    const fails = outcome.realisedStatus === 'infeasible';
    Object.assign(outcome, await replicate(original, firstStage, request, frontEnd));
    if (fails) Object.assign(outcome, withoutGap(outcome, signOf(original.model.core.sense)));
  }
  outcome.verdict = verdictOf(outcome);
  return { outcome, figures, smaller };
}

/** A decision that fails on the test sample loses without limit, whatever the replications happened to draw. */
function withoutGap({ optimumInterval }: Outcome, sign: number): Partial<Outcome> {
  const [low, high] = optimumInterval!;
  return { gapInterval: [0, Infinity], optimumInterval: sign > 0 ? [low, Infinity] : [-Infinity, high] };
}

function testSamplesOf({ samples, testSamples }: DecisionRequest): number {
  return testSamples ?? Math.max(samples!, LEAST_TEST_SAMPLES);
}

/** What a sample's decision is priced on: a fresh sample, or all scenarios where a multistage file lists them. */
function beyondSample(original: SmpsProblem, request: DecisionRequest): SmpsProblem {
  if (original.model.factors.length === 0 && original.periodLabels.length !== 2) return original;
  // The complement of a seed starts an unrelated stream.
  const seed = ~seedOption(request.seed) >>> 0;
  return sampled(original, { samples: testSamplesOf(request), seed, sampling: 'random' }, 'replications');
}

async function priceOn(
  problem: SmpsProblem,
  firstStage: Record<string, number>,
  request: DecisionRequest,
  frontEnd: Required<FrontEnd>,
): Promise<Evaluation> {
  const { timeLimit, relativeGap, risk } = request;
  const tree = treeOf(problem);
  const scenarios = problem.sampling
    ? `a fresh sample of ${counted(testSamplesOf(request), 'scenario')}`
    : `all ${counted(leafCount(tree), 'scenario')}`;
  frontEnd.onStep(`Pricing the decision on ${scenarios}.`);
  const onProgress = frontEnd.listenerFor(
    problem.sampling ? 'a smaller `testSamples`' : 'a sample of fewer scenarios, with `samples`,',
  );
  const evaluation = await evaluateDecision(problem, firstStage, {
    timeLimit,
    relativeGap,
    ...computingOf(request),
    risk,
    onProgress,
  });
  if (problem.draws !== undefined && tree.periods > 2) {
    frontEnd.onNote('Later decisions are fitted to the fresh sample, so the realised value errs on the good side.');
  }
  return evaluation;
}

async function replicate(
  original: SmpsProblem,
  firstStage: Record<string, number>,
  request: DecisionRequest,
  frontEnd: Required<FrontEnd>,
): Promise<Partial<Outcome>> {
  const { samples = 0, replications = 0, sampling, seed, timeLimit, relativeGap, risk } = request;
  frontEnd.onStep(`Solving ${replications} fresh samples of ${counted(samples, 'scenario')}.`);
  const onProgress = frontEnd.listenerFor('a run with fewer `replications`');
  const options = {
    samples,
    replications,
    sampling,
    seed,
    timeLimit,
    relativeGap,
    ...computingOf(request),
    risk,
    onProgress,
  };
  const { gapInterval, optimumInterval } = await estimateGap(original, firstStage, options);
  return { gapInterval, optimumInterval };
}

async function informationFields(
  problem: SmpsProblem,
  optimum: KnownOptimum,
  { timeLimit, relativeGap, risk, ...request }: DecisionRequest,
  frontEnd: Required<FrontEnd>,
): Promise<Partial<Outcome>> {
  if (!Number.isFinite(optimum.value)) return {};
  frontEnd.onStep('Solving each scenario alone, and the mean scenario.');
  const options = { timeLimit, relativeGap, ...computingOf(request), risk, onProgress: frontEnd.listenerFor() };
  const { perfectInformation, stochasticSolution, warnings, ...information } = await valueBeside(
    problem,
    optimum,
    options,
  );
  warnings.forEach(frontEnd.onWarning);
  return {
    perfectInformation: finiteOrNull(perfectInformation),
    stochasticSolution: finiteOrNull(stochasticSolution),
    information,
  };
}
