// Makes a two-stage problem smaller with its own model in the loop, and proves what its decision loses.
import { checkKeys, invalidOption, wholeNumber } from '../core/options.js';
import { ProgressMeter, readListener } from '../core/progress.js';
import { DEFAULT_ROUNDS } from '../reduction/for-model.js';
import type { ReduceOptions } from '../reduction/options.js';
import type { Reduction } from '../reduction/results.js';
import { closeGap } from './decomposition/close-gap.js';
import { Drafts, FIRST_ROUND_OPTIONS } from './decomposition/drafts.js';
import { solveSmall } from './decomposition/enumeration.js';
import { Proof } from './decomposition/proof.js';
import { ProblemRounds, type Attempt } from './decomposition/rounds.js';
import { checkTwoStages, formOf, type Form, type Given } from './forms.js';
import { Limits, shareOnly } from './limits.js';
import { PROOF_OPTIONS, type ProofOptions } from './options.js';
import type { Priced } from './pricing/price.js';
import { decisionOf, stagesOf } from './pricing/stages.js';
import { TIE_BREAK, tieBreakFor } from './pricing/tie-break.js';
import type { ProblemRound, Proven, ProvenStatus } from './results.js';

/** The options of {@link reduceProblem}. Those of `reduce` choose the scenarios of the first round. */
export interface ProblemOptions
  extends
    Omit<ReduceOptions, 'trials' | 'sense' | 'risk' | 'keepTail' | 'validate' | 'timeLimit'>,
    Partial<ProofOptions> {
  /** The most rounds to run: 10 by default, and 1 with `maxLoss`. */
  rounds?: number;
  /** Is told of each round as it ends. */
  onRound?: (round: ProblemRound) => void;
}

/** The result of {@link reduceProblem}. */
export interface ProblemReduction<Own> extends Proven {
  /** That of the smaller problem, unless the whole is proven infeasible or unbounded. With `maxLoss` or `maxGap`, that of the proof. */
  status: ProvenStatus;
  /** The smaller problem of the best round. Without `maxLoss`, its only optimal decision is `firstStage`. It keeps the `risk`, also when it is written. */
  problem: Own;
  /** Its scenarios. */
  reduction: Reduction;
  /** The smaller problem's own value, and the `gap` to which it was solved. */
  value?: number;
  gap?: number;
  /** The best round, counted from 1. */
  round?: number;
  /** Every round, in order. */
  history: ProblemRound[];
  /** Sentences on what may make the result misleading. Empty when all is well. */
  warnings: string[];
}

export const PROBLEM_OPTIONS = [...FIRST_ROUND_OPTIONS, 'rounds', 'onRound', ...PROOF_OPTIONS];

/** A round that is proven to lose no more than this cannot be improved on. */
const NO_LOSS = 1e-9;
/** The opposite change of costs, with which a decision is tested for ties, is this much smaller. */
const TIE_TEST = -0.05;

/**
 * Finds a few weighted scenarios on which a two-stage problem decides as it would on all, and proves the most that this
 * decision loses. Outside browsers it needs the optional package `highs`.
 *
 * @example const { problem: smaller, firstStage, provenLoss } = await reduceProblem(problem, { count: 20 })
 */
export async function reduceProblem<Own extends Given>(
  given: Own,
  options: ProblemOptions,
): Promise<ProblemReduction<Own>> {
  return decideInRounds(formOf(given, options?.risk), options, { takesIncumbent: false, breaksTies: true });
}

/** What is known after a round, or after a step of the proof that follows the rounds. */
export interface Standing {
  /** That of the best decision so far, if any is feasible. */
  realisedValue?: number;
  provenBound: number;
  isRound: boolean;
}

interface Wishes {
  /** Whether to return the best decision, which the cuts may have found, even without `maxLoss`. */
  takesIncumbent: boolean;
  /** Whether the smaller problem will be used, and so must have one optimal decision. */
  breaksTies: boolean;
  onStanding?: (standing: Standing) => void;
}

export async function decideInRounds<Own extends Given>(
  form: Form<Own>,
  options: ProblemOptions,
  wishes: Wishes,
): Promise<ProblemReduction<Own>> {
  const stages = stagesOf(form.staged(), form.risk);
  checkKeys(options, PROBLEM_OPTIONS, 'reduceProblem');
  const limits = new Limits(options);
  const { margin } = limits;
  checkTwoStages(form, options.rounds === undefined && margin ? 'maxLoss' : 'rounds');
  const rounds = wholeNumber('rounds', options.rounds ?? (margin ? 1 : DEFAULT_ROUNDS), 1);
  const { onRound = (): void => undefined } = options;
  if (typeof onRound !== 'function') throw invalidOption('onRound', 'a function', onRound);
  const progress = new ProgressMeter(readListener(options.onProgress));
  const roundsShare = margin ? rounds / (rounds + DEFAULT_ROUNDS) : 1;
  const scenarios = form.scenarios();
  const drafts = new Drafts(form, scenarios, options, limits);

  return Proof.with(stages, limits, async (proof) => {
    const tellStanding = (isRound: boolean): void =>
      wishes.onStanding?.({
        realisedValue: proof.incumbent?.evaluation.value,
        provenBound: stages.problem.sign * proof.bound,
        isRound,
      });
    const loop = new ProblemRounds(proof, {
      form,
      scenarios,
      start: drafts.first,
      fit: (trials, objective) => drafts.fit(trials, objective),
      rounds,
      enough: margin ?? shareOnly(NO_LOSS),
      onRound(round) {
        onRound(structuredClone(round));
        tellStanding(true);
      },
      report: (fraction, phase) => progress.enter(phase, roundsShare * fraction),
    });
    await loop.run();
    const { bestRound: best, history } = loop;
    let ending: ProvenStatus | undefined;
    if (!margin) proof.raiseBound('exact');
    else {
      const report = (fraction: number): void => {
        progress.enter('proving', roundsShare + (1 - roundsShare) * fraction);
        tellStanding(false);
      };
      ending = await closeGap(proof, margin, proof.incumbent ?? best.priced, report);
    }
    const takesBest = ending !== undefined || wishes.takesIncumbent;
    const priced: Priced | undefined = (takesBest && proof.incumbent) || (ending ? undefined : best.priced);
    const proven = proof.resultFor(priced, form.sample ? 'sample' : 'all', ending);
    const reduction = drafts.describe(best.draft);
    const { problem, warnings } = await smallerOf(form, proof, best, wishes.breaksTies);
    progress.finish();
    const { status, value, gap } = best.solution;
    return {
      status: ending ?? proof.withoutOptimum ?? status,
      problem,
      reduction,
      value,
      gap,
      round: priced === best.priced ? best.round?.round : undefined,
      history,
      ...proven,
      warnings: [...reduction.warnings, ...drafts.warnings, ...warnings, ...proven.warnings],
    };
  });
}

/** The round's problem. It keeps the changed costs of the round only if its decision would not be the only optimum. */
async function smallerOf<Own extends Given>(
  form: Form<Own>,
  proof: Proof,
  { draft, priced, solution }: Attempt,
  testsForTies: boolean,
): Promise<{ problem: Own; warnings: string[] }> {
  const problem = form.smaller(draft);
  if (!priced || !testsForTies || solution.status !== 'optimal') return { problem, warnings: [] };
  const changes = tieBreakFor(proof.stages);
  const opposite = form.smaller(
    draft,
    changes.map((change) => TIE_TEST * change),
  );
  const { status, firstStage } = await solveSmall(opposite, proof.limits);
  if (status === 'time-limit') {
    return {
      problem,
      warnings: [
        'The time ran out before the smaller problem was tested for other optimal decisions. Its costs are unchanged, so a solver may return another decision than the one that was priced.',
      ],
    };
  }
  const other = firstStage && decisionOf(proof.stages, firstStage);
  if (other?.every((value, at) => Math.abs(value - priced.decision[at]) <= 1e-7 * Math.abs(value))) {
    return { problem, warnings: [] };
  }
  return {
    problem: form.smaller(draft, changes),
    warnings: [
      `The smaller problem has several optimal decisions, which differ on the whole. To leave only the one that was priced, its first-stage costs are changed by up to ${100 * TIE_BREAK}%, and those that are 0 by that share of a typical cost.`,
    ],
  };
}
