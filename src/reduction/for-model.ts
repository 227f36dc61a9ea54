// Reduction with the user's own model in the loop: solve on a few scenarios, price the decision on all, fit the few to
// what that showed, and repeat. Related work: Bertsimas and Mundru (2023); Keutchayan, Ortmann and Rei (2023).
import { counted } from '../core/errors.js';
import { checkKeys, flag, invalidOption, wholeNumber } from '../core/options.js';
import { ProgressMeter, readListener, readSignal } from '../core/progress.js';
import { riskFigures, type RiskFigures } from '../core/risk-figures.js';
import type { RiskOption } from '../core/risk-option.js';
import { readSet } from '../core/scenario-set.js';
import { Turns, unlessAborted } from '../core/stopping.js';
import type { ComputeOptions, CostOptions, ScenarioInput, ScenarioSet } from '../core/types.js';
import { COST_OPTIONS } from '../costs/cost-model.js';
import { COMPUTE_OPTIONS, readJob } from '../kernels/job.js';
import { readTarget } from './energy/options.js';
import { EnergyReducer, type Draft } from './energy/reducer.js';
import { Rounds, type Round } from './energy/rounds.js';
import { checkExclusions } from './option-table.js';
import type { ReduceOptions } from './options.js';
import type { Reduction } from './results.js';
import { levelWarnings } from './tail/levels.js';
import {
  checkFields,
  readDecision,
  readObjective,
  readPricing,
  readTrials,
  signOfSense,
  type CheckedTrial,
  type Objective,
  type Pricing,
  type Sense,
  type Trial,
} from './trials.js';

/** The options of {@link reduceForModel}. */
export interface ModelOptions<Decision extends ArrayLike<number> = ArrayLike<number>>
  extends CostOptions, ComputeOptions, Pick<ReduceOptions, 'keep' | 'keepMax' | 'keepMin' | 'keepLabels'> {
  /** How many scenarios to keep. */
  count: number;
  /** The most rounds to run, 10 by default. */
  rounds?: number;
  /** The best decision on these scenarios, as numbers. */
  solve(scenarios: ScenarioSet): Decision | Promise<Decision>;
  /** What the decision costs in each scenario of the whole input. It gets what `solve` returned. */
  price(decision: Decision): Pricing | Promise<Pricing>;
  /** `maximize` if the costs are gains. `minimize` by default. */
  sense?: Sense;
  /** The CVaR that `solve` minimises on the scenarios that it gets. `price` still gives plain costs and gradients. */
  risk?: RiskOption;
  /** Trials to go on from, such as those of an earlier result or error. */
  trials?: readonly Trial[];
  /** Whether the first round's scenarios get matched marginals, as by default. Set it to false for whole numbers. */
  matchMarginals?: boolean;
  /** Is told of each round as it ends. */
  onRound?: (round: Round) => void;
  /** Stops the job, which then rejects with the signal's reason. */
  signal?: AbortSignal;
}

/** The result of {@link reduceForModel}: the reduction of the best round. */
export interface ModelReduction extends Reduction, Partial<RiskFigures> {
  /** The best decision of all rounds and of the given trials. */
  decision: Float64Array;
  /** The decision's expected cost or gain on all scenarios, or with `risk` that measure of it. Infinite if it is infeasible in any. */
  realisedValue: number;
  /** The best round, counted from 1. Its decision is `decision`, unless a given trial is better, which a warning says. */
  round: number;
  /** Every round, in order. */
  history: Round[];
  /** All trials, the given ones first. */
  trials: Trial[];
}

export const DEFAULT_ROUNDS = 10;

const OPTION_NAMES = [
  ...['count', 'rounds', 'solve', 'price', 'sense', 'risk', 'trials', 'matchMarginals', 'onRound', 'signal'],
  ...['keep', 'keepMax', 'keepMin', 'keepLabels'],
  ...COST_OPTIONS,
  ...COMPUTE_OPTIONS,
];

/**
 * Finds a few weighted scenarios on which your model decides as it would on all. Whatever is thrown once the rounds
 * have begun has the `trials` so far as a field, so that a new call can go on from them.
 *
 * @example (await reduceForModel(days, { count: 8, scale: 'std', solve, price })).decision
 */
export async function reduceForModel<Decision extends ArrayLike<number>>(
  set: ScenarioInput,
  options: ModelOptions<Decision>,
): Promise<ModelReduction> {
  checkKeys(options, OPTION_NAMES, 'reduceForModel');
  const paths = readSet(set);
  for (const name of ['solve', 'price', ...(options.onRound === undefined ? [] : ['onRound'])] as const) {
    const given = options[name as keyof ModelOptions];
    if (typeof given !== 'function') throw invalidOption(name, 'a function', given);
  }
  const most = wholeNumber('rounds', options.rounds ?? DEFAULT_ROUNDS, 1);
  const objective = readObjective(options);
  const matchesMarginals = flag('matchMarginals', options.matchMarginals ?? true);
  const { metric, order, norm, center } = options;
  checkExclusions({ metric, order, norm, center }, 'model');
  const signal = readSignal(options.signal);
  const progress = new ProgressMeter(readListener(options.onProgress));
  const job = readJob({ ...options, onProgress: undefined });
  const reducer = new EnergyReducer(paths, options, readTarget(paths, options), job);
  const rounds = new Rounds(paths.probabilities, objective, readTrials(options.trials ?? [], paths.count));

  const nextDraft = (): Draft => {
    if (rounds.trials.length > 0) return reducer.fit(rounds.trials, objective);
    return reducer.adjust(reducer.select(), { clusterMeans: false, matchesMarginals, matchesMean: false });
  };
  const turns = new Turns(signal);
  try {
    for (let round = 1; round <= most; round++) {
      if (signal && turns.isDue()) await turns.take();
      const name = `round ${round}`;
      const begin = (phase: string, share: number): void => {
        signal?.throwIfAborted();
        progress.enter(`${name}: ${phase}`, (round - 1 + share) / most);
      };
      begin('reducing', 0);
      const draft = nextDraft();
      begin('solving', 0.1);
      const solved = await unlessAborted(options.solve(structuredClone(draft.scenarios)), signal);
      const decision = readDecision(solved, name, rounds.trials[0]?.decision.length);
      begin('pricing', 0.4);
      let trial = rounds.known(decision);
      // A fit that leads to the best decision again has nothing more to learn.
      const settled = trial !== undefined && trial === rounds.best?.trial && rounds.best.score.infeasibleCount === 0;
      if (!trial) {
        const pricing = await unlessAborted(options.price(solved), signal);
        checkFields(pricing, '{ costs, gradients }', `what price returned in ${name}`);
        trial = readPricing(pricing, decision, paths.count, name);
      }
      const recorded = rounds.record(draft, trial);
      options.onRound?.(structuredClone(recorded));
      if (settled) break;
    }
    const result = resultOf(reducer, rounds, objective, paths.probabilities);
    progress.finish();
    return result;
  } catch (error) {
    throw withTrials(error, rounds.trials);
  }
}

function resultOf(
  reducer: EnergyReducer,
  rounds: Rounds,
  { sense, risk }: Objective,
  probabilities: Float64Array,
): ModelReduction {
  const { best, history, trials } = rounds;
  const { draft, round } = best!;
  const { trial, score } = rounds.bestTrial();
  const reduction = reducer.describe(draft);
  if (draft.method === 'trials') reduction.warnings.push(...levelWarnings(risk));
  if (trial !== best!.trial) {
    reduction.warnings.push(
      `No round did as well as the given trial ${trials.indexOf(trial) + 1}, so the decision is that trial's. The kept scenarios lead to a worse one.`,
    );
  }
  if (score.infeasibleCount > 0) {
    reduction.warnings.push(
      `No round found a decision that is feasible everywhere. The best one fails in ${counted(score.infeasibleCount, 'scenario')}. Raise \`rounds\` or \`count\`.`,
    );
  }
  return {
    ...reduction,
    decision: trial.decision.slice(),
    realisedValue: rounds.realisedValueOf(score),
    ...(score.infeasibleCount === 0 && riskFigures(risk, signOfSense(sense), probabilities, trial.costs)),
    round: round.round,
    history,
    trials,
  };
}

/** The same error where it can take a field, and otherwise one that has it as its cause. */
function withTrials(error: unknown, trials: CheckedTrial[]): unknown {
  const takesFields = typeof error === 'object' && error !== null && Object.isExtensible(error);
  const carrier = takesFields ? error : new Error(String(error), { cause: error });
  // Not enumerable, so that printing the error does not print every cost.
  return Object.defineProperty(carrier, 'trials', { value: trials, configurable: true, writable: true });
}
