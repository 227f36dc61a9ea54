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
import { SUITED_SCALE } from '../smps/entries.js';
import { isProblem } from '../smps/scenarios/problem.js';
import { suitedCosts } from '../smps/scenarios/smaller.js';
import { closeGap, type Ending } from './decomposition/close-gap.js';
import { Proof, type Priced } from './decomposition/proof.js';
import { provenResult, readProofOptions, statusOf } from './decomposition/result.js';
import { PROOF_OPTIONS, type ProofOptions } from './options.js';
import { decisionOf, stagesOf } from './pricing/stages.js';
import type { ProblemRound, Proven, ProvenStatus } from './results.js';
import { ProblemRounds, type Attempt } from './rounds/rounds.js';
import { checkTwoStages, onScenarios, scenariosToChooseFrom, withFirstCosts, type TwoStage } from './rounds/smaller.js';
import { TIE_BREAK, tieBreakFor } from './rounds/tie-break.js';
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
export interface ProblemReduction<Given> extends Proven {
  /** That of the smaller problem. With `maxLoss`, whether that loss is proven. */
  status: ProvenStatus;
  /** The smaller problem of the best round. Without `maxLoss`, its only optimal decision is `firstStage`. */
  problem: Given;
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
export async function reduceProblem<Given extends TwoStage>(
  given: Given,
  options: ProblemOptions,
): Promise<ProblemReduction<Given>> {
  return decideInRounds(given, options, 'the smaller problem');
}

/** What is known after a round, or after a step of the proof that follows the rounds. */
export interface Standing {
  /** That of the best decision so far, if any is feasible. */
  realisedValue?: number;
  provenBound: number;
  isRound: boolean;
}

/** `wanted` says whose decision to return: that of the smaller problem, or the best one, which the cuts may have found. */
export async function decideInRounds<Given extends TwoStage>(
  given: Given,
  options: ProblemOptions,
  wanted: 'the smaller problem' | 'the best',
  onStanding?: (standing: Standing) => void,
): Promise<ProblemReduction<Given>> {
  const stages = stagesOf(given);
  checkKeys(options, PROBLEM_OPTIONS, 'reduceProblem');
  const { maxLoss, ...settings } = readProofOptions(options);
  checkTwoStages(given, stages, options.rounds === undefined && maxLoss !== undefined ? 'maxLoss' : 'rounds');
  const rounds = wholeNumber('rounds', options.rounds ?? (maxLoss === undefined ? DEFAULT_ROUNDS : 1), 1);
  const { onRound = (): void => undefined } = options;
  if (typeof onRound !== 'function') throw invalidOption('onRound', 'a function', onRound);
  const progress = new ProgressMeter(readListener(options.onProgress));
  const roundsShare = maxLoss === undefined ? 1 : rounds / (rounds + DEFAULT_ROUNDS);
  const scenarios = scenariosToChooseFrom(given, stages);
  const { start, reducer } = prepare(given, scenarios, options);

  return Proof.with(stages, settings, async (proof) => {
    const tellStanding = (isRound: boolean): void =>
      onStanding?.({ realisedValue: proof.best?.evaluation.value, provenBound: stages.sign * proof.bound, isRound });
    const loop = new ProblemRounds(proof, {
      given,
      scenarios,
      start,
      reducer,
      rounds,
      enoughLoss: maxLoss ?? NO_LOSS,
      relativeGap: settings.relativeGap,
      onRound(round) {
        onRound(structuredClone(round));
        tellStanding(true);
      },
      report: (fraction, phase) => progress.enter(phase, roundsShare * fraction),
    });
    await loop.run();
    const { best, history } = loop;
    let ending: Ending | undefined;
    if (maxLoss === undefined) proof.raiseBound();
    else {
      const report = (fraction: number): void => {
        progress.enter('proving', roundsShare + (1 - roundsShare) * fraction);
        tellStanding(false);
      };
      ending = await closeGap(proof, maxLoss, proof.best ?? best.priced, report);
    }
    const takesBest = ending !== undefined || wanted === 'the best';
    const priced: Priced | undefined = (takesBest && proof.best) || (ending ? undefined : best.priced);
    const proven = provenResult(given, proof, priced, ending);
    const reduction = best.draft.reduction ?? reducer.describe(best.draft);
    const { problem, warnings } = await smallerOf(given, proof, best, wanted === 'the smaller problem');
    progress.finish();
    const { status, value, gap } = best.solution;
    return {
      status: ending ? statusOf(ending) : status,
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
  given: TwoStage,
  scenarios: ScenarioSet,
  options: ProblemOptions,
): { start: Draft; reducer: EnergyReducer } {
  const own = Object.entries(options).filter(
    ([name, value]) => FIRST_ROUND_OPTIONS.includes(name) && value !== undefined,
  );
  const sized = options.maxLoss === undefined || SIZE_OPTIONS.some((name) => options[name] !== undefined);
  const firstRound: ReduceOptions = {
    ...(isProblem(given) ? suitedCosts(given, options) : { scale: SUITED_SCALE }),
    ...(!sized && { count: Math.min(STARTING_COUNT, scenarios.count) }),
    ...Object.fromEntries(own),
  };
  checkExclusions(firstRound, isProblem(given) ? 'problem' : 'program');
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
async function smallerOf<Given extends TwoStage>(
  given: Given,
  proof: Proof,
  { draft, priced, solution }: Attempt,
  testsForTies: boolean,
): Promise<{ problem: Given; warnings: string[] }> {
  const problem = onScenarios(given, draft);
  if (!priced || !testsForTies || solution.status !== 'optimal') return { problem, warnings: [] };
  const changes = tieBreakFor(proof.stages);
  const opposite = withFirstCosts(
    problem,
    changes.map((change) => TIE_TEST * change),
  );
  const { firstStage } = await solveWhole(opposite, { seconds: proof.secondsLeft, relativeGap: proof.relativeGap });
  const other = firstStage && decisionOf(proof.stages, firstStage);
  if (other?.every((value, at) => Math.abs(value - priced.decision[at]) <= 1e-7 * Math.abs(value))) {
    return { problem, warnings: [] };
  }
  return {
    problem: withFirstCosts(problem, changes),
    warnings: [
      `The smaller problem has several optimal decisions, which differ on the whole. To leave only the one that was priced, its first-stage costs are changed by up to ${100 * TIE_BREAK}%, and those that are 0 by that share of a typical cost.`,
    ],
  };
}
