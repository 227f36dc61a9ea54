// Makes a two-stage problem smaller with its own model in the loop, and proves what its decision loses.
import { checkKeys, invalidOption, wholeNumber } from '../core/options.js';
import { ProgressMeter, readListener } from '../core/progress.js';
import type { ScenarioSet } from '../core/types.js';
import { readJob } from '../kernels/job.js';
import { energyCostsOf } from '../reduction/energy/options.js';
import { EnergyReducer, type Draft } from '../reduction/energy/reducer.js';
import { DEFAULT_ROUNDS } from '../reduction/for-model.js';
import { checkExclusions, REDUCE_OPTIONS } from '../reduction/option-table.js';
import { SIZE_OPTIONS, type ReduceOptions } from '../reduction/options.js';
import { protectedScenarios } from '../reduction/protected.js';
import { reduce } from '../reduction/reduce.js';
import type { Reduction } from '../reduction/results.js';
import { closeGap } from './decomposition/close-gap.js';
import { Proof } from './decomposition/proof.js';
import { ProblemRounds, type Attempt } from './decomposition/rounds.js';
import { checkTwoStages, formOf, type Form, type Given } from './forms.js';
import { Limits } from './limits.js';
import { PROOF_OPTIONS, type ProofOptions } from './options.js';
import type { Priced } from './pricing/price.js';
import { decisionOf, stagesOf } from './pricing/stages.js';
import { TIE_BREAK, tieBreakFor } from './pricing/tie-break.js';
import type { ProblemRound, Proven, ProvenStatus } from './results.js';
import { solveWhole } from './whole.js';

/** The options of {@link reduceProblem}. Those of `reduce` choose the scenarios of the first round. */
export interface ProblemOptions
  extends Omit<ReduceOptions, 'trials' | 'sense' | 'validate' | 'timeLimit'>, Partial<ProofOptions> {
  /** The most rounds to run: 10 by default, and 1 with `maxLoss`. */
  rounds?: number;
  /** Is told of each round as it ends. */
  onRound?: (round: ProblemRound) => void;
}

/** The result of {@link reduceProblem}. */
export interface ProblemReduction<Own> extends Proven {
  /** That of the smaller problem. With `maxLoss`, whether that loss is proven. */
  status: ProvenStatus;
  /** The smaller problem of the best round. Without `maxLoss`, its only optimal decision is `firstStage`. */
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

const NOT_FOR_PROBLEMS = ['trials', 'sense', 'validate', 'timeLimit', 'onProgress'];
const FIRST_ROUND_OPTIONS: string[] = REDUCE_OPTIONS.filter((name) => !NOT_FOR_PROBLEMS.includes(name));
export const PROBLEM_OPTIONS = [...FIRST_ROUND_OPTIONS, 'rounds', 'onRound', ...PROOF_OPTIONS];

/** Where only `maxLoss` is given, so many scenarios give the decision to start from. */
const STARTING_COUNT = 10;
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
  return decideInRounds(formOf(given), options, { takesIncumbent: false, breaksTies: true });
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
  const stages = stagesOf(form.staged());
  checkKeys(options, PROBLEM_OPTIONS, 'reduceProblem');
  const limits = new Limits(options);
  const { maxLoss } = limits;
  checkTwoStages(form, options.rounds === undefined && maxLoss !== undefined ? 'maxLoss' : 'rounds');
  const rounds = wholeNumber('rounds', options.rounds ?? (maxLoss === undefined ? DEFAULT_ROUNDS : 1), 1);
  const { onRound = (): void => undefined } = options;
  if (typeof onRound !== 'function') throw invalidOption('onRound', 'a function', onRound);
  const progress = new ProgressMeter(readListener(options.onProgress));
  const roundsShare = maxLoss === undefined ? 1 : rounds / (rounds + DEFAULT_ROUNDS);
  const scenarios = form.scenarios();
  const { start, reducer } = prepare(form, scenarios, options);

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
      start,
      reducer,
      rounds,
      enoughLoss: maxLoss ?? NO_LOSS,
      onRound(round) {
        onRound(structuredClone(round));
        tellStanding(true);
      },
      report: (fraction, phase) => progress.enter(phase, roundsShare * fraction),
    });
    await loop.run();
    const { bestRound: best, history } = loop;
    let ending: ProvenStatus | undefined;
    if (maxLoss === undefined) proof.raiseBound('exact');
    else {
      const report = (fraction: number): void => {
        progress.enter('proving', roundsShare + (1 - roundsShare) * fraction);
        tellStanding(false);
      };
      ending = await closeGap(proof, maxLoss, proof.incumbent ?? best.priced, report);
    }
    const takesBest = ending !== undefined || wishes.takesIncumbent;
    const priced: Priced | undefined = (takesBest && proof.incumbent) || (ending ? undefined : best.priced);
    const proven = proof.resultFor(priced, form.sample ? 'sample' : 'all', ending);
    const reduction = best.draft.reduction ?? reducer.describe(best.draft);
    const { problem, warnings } = await smallerOf(form, proof, best, wishes.breaksTies);
    progress.finish();
    const { status, value, gap } = best.solution;
    return {
      status: ending ?? status,
      problem,
      reduction,
      value,
      gap,
      round: priced === best.priced ? best.round?.round : undefined,
      history,
      ...proven,
      warnings: [...reduction.warnings, ...warnings, ...proven.warnings],
    };
  });
}

/** The first round's scenarios, and what fits those of the later ones. */
function prepare(
  form: Form,
  scenarios: ScenarioSet,
  options: ProblemOptions,
): { start: Draft; reducer: EnergyReducer } {
  const own = Object.entries(options).filter(
    ([name, value]) => FIRST_ROUND_OPTIONS.includes(name) && value !== undefined,
  );
  const sized = options.maxLoss === undefined || SIZE_OPTIONS.some((name) => options[name] !== undefined);
  const firstRound: ReduceOptions = {
    ...form.costsFor(options),
    ...(!sized && { count: Math.min(STARTING_COUNT, scenarios.count) }),
    ...Object.fromEntries(own),
  };
  checkExclusions(firstRound, form.kind);
  const keep = protectedScenarios(scenarios, firstRound);
  const reduction = reduce(scenarios, firstRound);
  const target = { count: firstRound.count ?? reduction.indices.length, keep };
  const job = readJob({ backend: options.backend, memoryBudget: options.memoryBudget });
  return {
    start: { method: 'trials', indices: reduction.indices, scenarios: reduction.scenarios, warnings: [], reduction },
    reducer: new EnergyReducer(scenarios, energyCostsOf(firstRound), target, job),
  };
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
  const { firstStage } = await solveWhole(opposite, proof.limits);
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
