// Solves a program: whole, or with `maxLoss` by decomposition.
import { checkKeys, conflict } from '../core/options.js';
import { ProgressMeter, readListener } from '../core/progress.js';
import { riskFiguresIn } from '../core/risk-figures.js';
import { sampleOf } from '../core/sampling.js';
import { subset } from '../core/scenario-set.js';
import type { SmpsProblem } from '../smps/types.js';
import { closeGap } from './decomposition/close-gap.js';
import { Proof } from './decomposition/proof.js';
import { formOf, twoStageForm, type Form, type Given } from './forms.js';
import { Limits } from './limits.js';
import type { Program } from './model.js';
import {
  asksForProof,
  PROOF_OPTIONS,
  readSolveOptions,
  SOLVE_OPTIONS,
  type ProofOptions,
  type SolveOptions,
} from './options.js';
import { train } from './policy/train.js';
import type { Policy, PolicyProblem, PolicyStatus } from './policy/types.js';
import { decisionOf, stagesOf } from './pricing/stages.js';
import type { Proven } from './results.js';
import { solveWithRisk } from './whole-with-risk.js';
import { solveWhole, type Solution } from './whole.js';

/** The result of {@link solveProgram} with `maxLoss`. It has the first stage's decisions only. */
export interface ProvenSolution extends Proven {
  /** With more than two stages and too many paths to go through, `converged` means within `maxLoss` with 95% confidence. */
  status: PolicyStatus;
  /** The same as `realisedValue`. */
  value?: number;
  /** With more than two stages: the whole policy, whose value is an estimate if it has no `provenLoss`. Not with `risk`. */
  policy?: Policy;
}

/** So many scenarios give the decision to start from. With integers, solving several together takes too long. */
const STARTING_COUNT = 10;
const STARTING_COUNT_WITH_INTEGERS = 1;

/**
 * Solves a program with HiGHS, on the calling thread, and checks the answer. Outside browsers it needs the optional
 * package `highs`.
 */
export function solveProgram(
  given: Program | SmpsProblem,
  options?: SolveOptions & { maxLoss?: undefined; maxGap?: undefined },
): Promise<Solution>;
/** Solves one node at a time, on all cores, until the decision loses at most `maxLoss`. It takes any number of stages. */
export function solveProgram(
  given: Program | PolicyProblem,
  options: ProofOptions | (Partial<ProofOptions> & { maxGap: number }),
): Promise<ProvenSolution>;
export async function solveProgram(
  given: Program | PolicyProblem,
  options: Partial<ProofOptions> = {},
): Promise<Solution | ProvenSolution> {
  checkKeys(options, PROOF_OPTIONS, 'solveProgram');
  if (asksForProof(options)) {
    const form = twoStageForm(given, options.risk);
    return form ? solveToLoss(form, options) : asSolution(await train(given as PolicyProblem, options, 'total'));
  }
  const useless = PROOF_OPTIONS.find(
    (name) => !SOLVE_OPTIONS.includes(name) && options[name as keyof ProofOptions] !== undefined,
  );
  if (useless) throw conflict(`\`${useless}\` has no use without \`maxLoss\`.`);
  const form = formOf(given as Given, options.risk);
  const limits = readSolveOptions(options);
  return form.risk ? solveWithRisk(form, limits) : solveWhole(given as Given, limits);
}

export function asSolution(policy: Policy): ProvenSolution {
  const { status, firstStage, realisedValue, provenBound, provenLoss = Infinity, iterations, warnings } = policy;
  const provenOn = policy.provenOn === 'sample' ? 'sample' : 'all';
  return {
    status,
    value: realisedValue,
    firstStage,
    realisedValue,
    provenBound,
    provenLoss,
    provenGap: policy.provenGap ?? Infinity,
    provenOn,
    pricings: iterations,
    warnings,
    ...riskFiguresIn(policy),
    ...(policy.riskOf !== 'total' && { policy }),
  };
}

async function solveToLoss(form: Form, options: Partial<ProofOptions>): Promise<ProvenSolution> {
  const stages = stagesOf(form.staged(), form.risk);
  const limits = new Limits(options);
  const progress = new ProgressMeter(readListener(options.onProgress), 'proving');
  return Proof.with(stages, limits, async (proof) => {
    const count = proof.hasIntegerRecourse ? STARTING_COUNT_WITH_INTEGERS : STARTING_COUNT;
    const { members: indices, weights } = sampleOf(stages.branches.probabilities, count);
    const few = form.smaller({ indices, scenarios: subset(form.scenarios(), indices, weights) });
    const { firstStage } = await solveWhole(few, { ...limits, seconds: limits.seconds / 2 });
    const start = firstStage && (await proof.price(decisionOf(stages, firstStage), 'exact'));
    const status = await closeGap(proof, limits.margin!, start, (fraction) => progress.report(fraction));
    const proven = proof.resultFor(proof.incumbent, form.sample ? 'sample' : 'all', status);
    progress.finish();
    return { status, value: proven.realisedValue, ...proven };
  });
}
