// How far a decision is from the optimum of a problem that has too many scenarios to list (Mak, Morton and Wood, 1999).
//
// The optimum of a sample is, in the mean, at least as good as the true one. So on each of several independent samples,
// take the decision's value less a proven bound on that sample's optimum. The mean of these gaps is at least the true
// gap, and Student's t gives it an interval. Latin hypercube samples keep that valid, and narrow the interval.
//
// A sample's CVaR is too good in the mean, since its threshold is fitted to that sample. So the decision's thresholds come
// from a sample of their own. Its value is then a plain mean again, and errs on the safe side.
import { show } from '../core/errors.js';
import { expectedCost } from '../core/expectation.js';
import { checkKeys, choice, conflict, seedOption, wholeNumber } from '../core/options.js';
import { ProgressMeter, readListener } from '../core/progress.js';
import { seededRandom } from '../core/random.js';
import { isAverse } from '../core/risk-option.js';
import { costsAtThresholds, thresholdsOf } from '../core/risk.js';
import { invalidData } from '../core/scenario-set.js';
import type { SmpsOptions } from '../smps/read.js';
import { isProblem, sampled, withEveryOutcome } from '../smps/scenarios/problem.js';
import { SAMPLINGS, type SmpsProblem } from '../smps/types.js';
import { meanAndMargin } from './confidence.js';
import { closeGap } from './decomposition/close-gap.js';
import { Proof } from './decomposition/proof.js';
import { evaluateDecision } from './evaluate.js';
import { checkTwoStages, formOf, riskOf, type Form } from './forms.js';
import { Limits } from './limits.js';
import { signOf } from './model.js';
import { asksForProof, computingOf, PROOF_OPTIONS, type ProofOptions } from './options.js';
import { readFirstStage, violationOf } from './pricing/first-stage.js';
import { stagesOf } from './pricing/stages.js';

/** The options of {@link estimateGap}. `maxLoss`, 1e-5 by default, and `timeLimit` hold for each sample. */
export interface GapOptions extends SmpsOptions, Partial<ProofOptions> {
  /** The scenarios in each sample. */
  samples: number;
  /** How many samples to draw, at least 2. */
  replications: number;
}

/** The result of {@link estimateGap}. An end of an interval is infinite where a sample gave no value or no bound, or if the decision is infeasible in some outcome. */
export interface GapEstimate {
  /** With 95% confidence, the decision's true value is no further than this from the true optimum. It starts at 0. */
  gapInterval: [number, number];
  /** With 95% confidence, the true optimum lies here. */
  optimumInterval: [number, number];
  /** The decision's value on each sample, and the proven bound on that sample's optimum. */
  values: Float64Array;
  bounds: Float64Array;
}

/** What a bound leaves open only widens the interval. This much is small beside the spread of samples. */
const USUAL_LOSS = 1e-5;
/** The thresholds come from a sample of up to so many times the size of the others. */
const MOST_PILOT_SAMPLES = 4;
/** Sets the samples' seeds apart from `seed` itself, with which the decision's own sample may have been drawn. */
const SEED_OFFSET = 0x9e3779b9;

/**
 * Estimates from fresh samples of a two-stage problem what a first-stage decision loses against its true optimum.
 *
 * @example (await estimateGap(problem, firstStage, { samples: 500, replications: 10, sampling: 'latin' })).gapInterval
 */
export async function estimateGap(
  problem: SmpsProblem,
  firstStage: Record<string, number>,
  options: GapOptions,
): Promise<GapEstimate> {
  if (!isProblem(problem)) throw invalidData(`Pass the result of readSmps; got ${show(problem)}.`);
  checkKeys(options, ['samples', 'replications', 'sampling', 'seed', ...PROOF_OPTIONS], 'estimateGap');
  const samples = wholeNumber('samples', options.samples, 1);
  const replications = wholeNumber('replications', options.replications, 2);
  const sampling = choice('sampling', options.sampling, SAMPLINGS);
  const random = seededRandom(seedOption(options.seed) + SEED_OFFSET);
  const progress = new ProgressMeter(readListener(options.onProgress), 'solving fresh samples');
  if (problem.sampling && problem.model.factors.length === 0) {
    throw conflict(
      'This is a sample of listed scenarios, and has lost the others. Read the problem without `samples`.',
    );
  }

  const isInfeasible = await failsInAnOutcome(problem, firstStage, options);
  const risk = riskOf(problem, options.risk);
  const draw = (count: number): SmpsProblem =>
    sampled({ ...problem, risk }, { samples: count, seed: Math.floor(random() * 2 ** 32), sampling });
  const thresholds = isAverse(risk)
    ? await thresholdsOn(draw(samples * Math.min(replications, MOST_PILOT_SAMPLES)), firstStage, options)
    : undefined;
  const costs = new Float64Array(replications);
  const bounds = new Float64Array(replications);
  for (let replication = 0; replication < replications; replication++) {
    const limits = new Limits({ ...options, maxLoss: asksForProof(options) ? options.maxLoss : USUAL_LOSS });
    const report = (fraction: number): void => progress.report((replication + Math.min(fraction, 1)) / replications);
    [costs[replication], bounds[replication]] = await boundOn(
      formOf(draw(samples)),
      { firstStage, thresholds },
      limits,
      report,
    );
  }
  progress.finish();

  const gaps = costs.map((cost, replication) => Math.max(cost - bounds[replication], 0));
  const lowest = -upperEnd(
    bounds.map((bound) => -bound),
    0.975,
  );
  const highest = isInfeasible ? Infinity : upperEnd(costs, 0.975);
  const sign = signOf(problem.model.core.sense);
  return {
    gapInterval: [0, isInfeasible ? Infinity : upperEnd(gaps, 0.95)],
    optimumInterval: sign > 0 ? [lowest, highest] : [-highest, -lowest],
    values: costs.map((cost) => sign * cost),
    bounds: bounds.map((bound) => sign * bound),
  };
}

/** A rare outcome without a feasible second stage makes the gap infinite, and samples are likely to miss it. */
async function failsInAnOutcome(
  problem: SmpsProblem,
  firstStage: Record<string, number>,
  options: GapOptions,
): Promise<boolean> {
  const { timeLimit, relativeGap, signal, ...others } = options;
  const covering = withEveryOutcome(problem);
  checkTwoStages(formOf(covering), 'replications');
  const { status } = await evaluateDecision(covering, firstStage, {
    timeLimit,
    relativeGap,
    ...computingOf(others),
    signal,
  });
  return status === 'infeasible';
}

/** Any thresholds give a valid interval, and those near the true values at risk a narrow one. */
async function thresholdsOn(
  sample: SmpsProblem,
  firstStage: Record<string, number>,
  { timeLimit, relativeGap, signal, ...others }: GapOptions,
): Promise<number[]> {
  const sign = signOf(sample.model.core.sense);
  const { values } = await evaluateDecision(sample, firstStage, {
    timeLimit,
    relativeGap,
    ...computingOf(others),
    signal,
  });
  const costs = values.map((value) => (Number.isFinite(value) ? sign * value : 0));
  return thresholdsOf(riskOf(sample)!, sample.tree!.probability.subarray(1), costs);
}

/** The decision's cost on a sample, and a bound on that sample's optimum. */
async function boundOn(
  sample: Form,
  { firstStage, thresholds }: { firstStage: Record<string, number>; thresholds?: number[] },
  limits: Limits,
  report: (fraction: number) => void,
): Promise<[cost: number, bound: number]> {
  const stages = stagesOf(sample.staged(), sample.risk);
  checkTwoStages(sample, 'replications');
  const decision = readFirstStage(stages, firstStage);
  const violation = violationOf(stages, decision);
  if (violation) throw invalidData(violation);
  return Proof.with(stages, limits, async (proof) => {
    const priced = await proof.price(decision, 'exact');
    const ending = await closeGap(proof, limits.margin!, priced, report);
    const bound = ending === 'unbounded' ? -Infinity : proof.bound;
    if (!thresholds || !Number.isFinite(priced.cost)) return [priced.cost, bound];
    const costs = priced.evaluation.values.map((value) => stages.problem.sign * value);
    return [expectedCost(stages.branches.probabilities, costsAtThresholds(sample.risk!, thresholds, costs)), bound];
  });
}

/** The mean of the distribution that gave these values is below this, with the given confidence. */
function upperEnd(values: Float64Array, confidence: 0.95 | 0.975): number {
  if (!values.every(Number.isFinite)) return Infinity;
  const { mean, margin } = meanAndMargin(
    values,
    new Float64Array(values.length).fill(1 / values.length),
    values.length,
    confidence,
  );
  return mean + margin;
}
