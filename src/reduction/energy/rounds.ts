// The state of the loop that reduces, solves and prices: the trials so far, and the best round.
import type { Draft } from './reducer.js';
import { isBetter, scoreOf, signOfSense, type CheckedTrial, type Objective, type Score } from '../trials.js';

/** What one round came to. */
export interface Round {
  /** Counted from 1. */
  round: number;
  /** The scenarios that the decision was made on, and their weights. */
  indices: Int32Array;
  /** The weights of the kept scenarios. */
  probabilities: Float64Array;
  /** The best decision on those. */
  decision: Float64Array;
  /** The decision's expected cost or gain on all scenarios, or with `risk` that measure of it. Infinite if it is infeasible in any. */
  realisedValue: number;
  /** The probability of the scenarios in which it is infeasible. */
  infeasibleProbability: number;
}

/** Decisions that agree to this share are the same, and differ only by a solver's rounding. */
const SAME_DECISION = 1e-12;

export class Rounds {
  readonly history: Round[] = [];
  best?: { round: Round; draft: Draft; trial: CheckedTrial; score: Score };

  constructor(
    private readonly probabilities: Float64Array,
    private readonly objective: Objective,
    readonly trials: CheckedTrial[] = [],
  ) {}

  /** The trial of this decision, if it has been priced. */
  known(decision: Float64Array): CheckedTrial | undefined {
    const isSame = (value: number, variable: number): boolean =>
      Math.abs(value - decision[variable]) <= SAME_DECISION * Math.abs(value);
    return this.trials.find((trial) => trial.decision.every(isSame));
  }

  /** That of the best round, unless one that no round has found is better. */
  bestTrial(): { trial: CheckedTrial; score: Score } {
    return this.trials
      .map((trial) => ({ trial, score: scoreOf(trial, this.probabilities, this.objective) }))
      .reduce<{ trial: CheckedTrial; score: Score }>(
        (best, own) => (isBetter(own.score, best.score) ? own : best),
        this.best!,
      );
  }

  realisedValueOf({ infeasibleCount, cost }: Score): number {
    return signOfSense(this.objective.sense) * (infeasibleCount > 0 ? Infinity : cost);
  }

  /** A trial that is recorded again weighs more in the next fit, which has evidently misjudged it. */
  record(draft: Draft, trial: CheckedTrial, number = this.history.length + 1): Round {
    const score = scoreOf(trial, this.probabilities, this.objective);
    const round: Round = {
      round: number,
      indices: draft.indices.slice(),
      probabilities: draft.scenarios.probabilities.slice(),
      decision: trial.decision.slice(),
      realisedValue: this.realisedValueOf(score),
      infeasibleProbability: Math.min(score.infeasibleProbability, 1),
    };
    this.trials.push(trial);
    this.history.push(round);
    if (!this.best || isBetter(score, this.best.score)) this.best = { round, draft, trial, score };
    return round;
  }
}
