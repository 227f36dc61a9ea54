// Solves a program: whole, or with `maxLoss` by decomposition.
import { checkKeys, conflict } from '../core/options.js';
import { ProgressMeter, readListener } from '../core/progress.js';
import { sampleOf } from '../core/sampling.js';
import { subset } from '../core/scenario-set.js';
import type { SmpsProblem } from '../smps/types.js';
import { closeGap } from './decomposition/close-gap.js';
import { Proof } from './decomposition/proof.js';
import { checkTwoStages, formOf, type Form } from './forms.js';
import { Limits } from './limits.js';
import type { Program } from './model.js';
import { PROOF_OPTIONS, readSolveOptions, SOLVE_OPTIONS, type ProofOptions, type SolveOptions } from './options.js';
import { decisionOf, stagesOf } from './pricing/stages.js';
import type { Proven, ProvenStatus } from './results.js';
import { solveWhole, type Solution } from './whole.js';

/** The result of {@link solveProgram} with `maxLoss`. It has the first stage's decisions only. */
export interface ProvenSolution extends Proven {
  status: ProvenStatus;
  /** The same as `realisedValue`. */
  value?: number;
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
  options?: SolveOptions & { maxLoss?: undefined },
): Promise<Solution>;
/** Solves two stages one scenario at a time, on all cores, until the decision is proven to lose at most `maxLoss`. */
export function solveProgram(given: Program | SmpsProblem, options: ProofOptions): Promise<ProvenSolution>;
export async function solveProgram(
  given: Program | SmpsProblem,
  options: Partial<ProofOptions> = {},
): Promise<Solution | ProvenSolution> {
  const form = formOf(given);
  checkKeys(options, PROOF_OPTIONS, 'solveProgram');
  if (options.maxLoss !== undefined) return solveToLoss(form, options as ProofOptions);
  const useless = PROOF_OPTIONS.find(
    (name) => !SOLVE_OPTIONS.includes(name) && options[name as keyof ProofOptions] !== undefined,
  );
  if (useless) throw conflict(`\`${useless}\` has no use without \`maxLoss\`.`);
  return solveWhole(given, readSolveOptions(options));
}

async function solveToLoss(form: Form, options: ProofOptions): Promise<ProvenSolution> {
  const stages = stagesOf(form.staged());
  checkTwoStages(form, 'maxLoss');
  const limits = new Limits(options);
  const progress = new ProgressMeter(readListener(options.onProgress), 'proving');
  return Proof.with(stages, limits, async (proof) => {
    const count = proof.hasIntegerRecourse ? STARTING_COUNT_WITH_INTEGERS : STARTING_COUNT;
    const { members: indices, weights } = sampleOf(stages.branches.probabilities, count);
    const few = form.smaller({ indices, scenarios: subset(form.scenarios(), indices, weights) });
    const { firstStage } = await solveWhole(few, { ...limits, seconds: limits.seconds / 2 });
    const start = firstStage && (await proof.price(decisionOf(stages, firstStage), 'exact'));
    const status = await closeGap(proof, limits.maxLoss!, start, (fraction) => progress.report(fraction));
    const proven = proof.resultFor(proof.incumbent, form.sample ? 'sample' : 'all', status);
    progress.finish();
    return { status, value: proven.realisedValue, ...proven };
  });
}
