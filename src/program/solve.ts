// Solves a program: whole, or with `maxLoss` by decomposition.
import { checkKeys, conflict } from '../core/options.js';
import { ProgressMeter, readListener } from '../core/progress.js';
import { sampleOf } from '../core/sampling.js';
import { subset } from '../core/scenario-set.js';
import type { SmpsProblem } from '../smps/types.js';
import { closeGap } from './decomposition/close-gap.js';
import { Proof } from './decomposition/proof.js';
import { provenResult, readProofOptions, statusOf } from './decomposition/result.js';
import { programOf } from './model/given.js';
import type { Program } from './model/types.js';
import { PROOF_OPTIONS, readSolveOptions, SOLVE_OPTIONS, type ProofOptions, type SolveOptions } from './options.js';
import { decisionOf, stagesOf } from './pricing/stages.js';
import type { Proven, ProvenStatus } from './results.js';
import { checkTwoStages, onScenarios, scenariosToChooseFrom, type TwoStage } from './rounds/smaller.js';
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
  if (options?.maxLoss !== undefined) return solveToLoss(given, options as ProofOptions);
  const program = programOf(given);
  checkKeys(options, PROOF_OPTIONS, 'solveProgram');
  const useless = PROOF_OPTIONS.find(
    (name) => !SOLVE_OPTIONS.includes(name) && options[name as keyof ProofOptions] !== undefined,
  );
  if (useless) throw conflict(`\`${useless}\` has no use without \`maxLoss\`.`);
  return solveWhole(program, readSolveOptions(options));
}

async function solveToLoss(given: TwoStage, options: ProofOptions): Promise<ProvenSolution> {
  const stages = stagesOf(given);
  checkKeys(options, PROOF_OPTIONS, 'solveProgram');
  checkTwoStages(given, stages, 'maxLoss');
  const { maxLoss, ...settings } = readProofOptions(options);
  const progress = new ProgressMeter(readListener(options.onProgress), 'proving');
  return Proof.with(stages, settings, async (proof) => {
    const count = proof.hasIntegerRecourse ? STARTING_COUNT_WITH_INTEGERS : STARTING_COUNT;
    const { members: indices, weights } = sampleOf(stages.probabilities, count);
    const scenarios = subset(scenariosToChooseFrom(given, stages), indices, weights);
    const few = onScenarios(given, { indices, scenarios });
    const { firstStage } = await solveWhole(few, { ...settings, seconds: proof.secondsLeft / 2 });
    const start = firstStage && (await proof.price(decisionOf(stages, firstStage), 'exact'));
    const ending = await closeGap(proof, maxLoss!, start, (fraction) => progress.report(fraction));
    const proven = provenResult(given, proof, proof.best, ending);
    progress.finish();
    return { status: statusOf(ending), value: proven.realisedValue, ...proven };
  });
}
