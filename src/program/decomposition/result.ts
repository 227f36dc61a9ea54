// The options of a proof, and its result in the problem's own terms.
import { finiteNumber } from '../../core/options.js';
import { readSignal } from '../../core/progress.js';
import { isProblem } from '../../smps/scenarios/problem.js';
import { readSolveOptions, readThreads, type ProofOptions } from '../options.js';
import { namedDecision } from '../pricing/stages.js';
import type { Proven, ProvenStatus } from '../results.js';
import type { TwoStage } from '../rounds/smaller.js';
import type { Ending } from './close-gap.js';
import type { Priced, Proof, ProofSettings } from './proof.js';

export function readProofOptions(options: Partial<ProofOptions>): ProofSettings & { maxLoss?: number } {
  const { seconds, relativeGap } = readSolveOptions(options);
  const maxLoss = options.maxLoss === undefined ? undefined : finiteNumber('maxLoss', options.maxLoss, 0);
  return {
    maxLoss,
    seconds,
    relativeGap,
    deadline: maxLoss === undefined ? Infinity : performance.now() + 1000 * seconds,
    threads: readThreads(options.threads),
    signal: readSignal(options.signal),
  };
}

export function statusOf(ending: Ending): ProvenStatus {
  if (ending === 'proven') return 'optimal';
  return ending === 'open' ? 'unproven' : ending;
}

export function provenResult(given: TwoStage, proof: Proof, priced: Priced | undefined, ending?: Ending): Proven {
  const { stages, bound, pricings } = proof;
  const decided = ending === 'infeasible' || ending === 'unbounded' ? undefined : priced;
  return {
    ...(decided && {
      firstStage: namedDecision(stages, decided.decision),
      realisedValue: decided.evaluation.value,
      evaluation: decided.evaluation,
    }),
    provenBound: stages.sign * (ending === 'unbounded' ? -Infinity : bound) + 0,
    provenLoss: proof.lossOf(decided),
    provenOn: isProblem(given) && given.sampling ? 'sample' : 'all',
    pricings,
    warnings: warningsOn(proof, ending),
  };
}

function warningsOn({ bound, hasIntegerRecourse }: Proof, ending?: Ending): string[] {
  if (!ending && bound === Infinity) return ['The cuts prove that no decision is feasible in all scenarios.'];
  if (ending !== 'open') return [];
  const cause = hasIntegerRecourse
    ? 'The second stage has integers, and the cuts come from its relaxation'
    : 'The cuts are at the limit of their accuracy';
  return [
    `${cause}, so the bound stays open: \`maxLoss\` cannot be proven. The decision may be better than the bound shows.`,
  ];
}
