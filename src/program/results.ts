// What pricing and proving return. Users' compilers read this file, so it names no type of the optional solver.
import type { RiskFigures } from '../core/risk-figures.js';
import type { Round } from '../reduction/energy/rounds.js';

/** The result of `evaluateDecision`. A branch is a child of the root; with two stages, a scenario. */
export interface Evaluation extends Partial<RiskFigures> {
  /** `infeasible` if any branch is, whatever its probability. `time-limit` if any is not finished. */
  status: 'optimal' | 'infeasible' | 'unbounded' | 'time-limit';
  /** The expected cost or gain, or with `risk` that measure of it. Infinite where it is infeasible or unbounded; NaN if a branch has no solution in time. */
  value: number;
  /** Each branch's expected cost or gain, the first stage included. */
  values: Float64Array;
  /**
   * If asked for: each branch's slopes of its value, in the order of the decision's keys. With integers they are those
   * of the relaxation, and where that has no optimum they are NaN.
   */
  gradients?: Float64Array[];
  /** The leaves, counted from 0, of the branches in which no later decisions are feasible. */
  infeasibleScenarios: number[];
  /** The probability of those. */
  infeasibleProbability: number;
  /** Which of the first stage's own limits the decision breaks, if any. */
  violation?: string;
  /** On a sample: a 95% interval for the value on the whole distribution. */
  confidenceInterval?: [number, number];
  /** Sentences on what may make the value misleading, if anything does. */
  warnings?: string[];
}

/** `optimal` means within `maxLoss` or `maxGap`. `unproven` means that the cuts can show no more, as with integers in the second stage. */
export type ProvenStatus = 'optimal' | 'unproven' | 'time-limit' | 'infeasible' | 'unbounded';

/** A decision, what it comes to on all scenarios, and how far that can be from the optimum. */
export interface Proven extends Partial<RiskFigures> {
  /** The decision, by variable. Missing if none was found. */
  firstStage?: Record<string, number>;
  /** The decision's expected cost or gain on all scenarios, or with `risk` that measure of it. */
  realisedValue?: number;
  /** The rest of its pricing. */
  evaluation?: Evaluation;
  /** No decision does better on all scenarios. Infinite while the cuts do not bound the problem. */
  provenBound: number;
  /** The most that the decision loses, as a share of the optimum. Infinity if nothing is proven, or if the optimum may be 0. */
  provenLoss: number;
  /** The same in the model's money: |realisedValue − provenBound|. */
  provenGap: number;
  /** A bound on a sample is no bound on the problem that it was drawn from. */
  provenOn: 'all' | 'sample';
  /** How often all scenarios were priced. With more than two stages, the iterations. */
  pricings: number;
  /** Sentences on what may make the result misleading. Empty when all is well. */
  warnings: string[];
}

/** One round, and what had been proven after it. */
export interface ProblemRound extends Round {
  /** The smaller problem's own value. */
  value: number;
  /** With integers in the second stage: its pricing ended once it could not be the best, so it does no better than `realisedValue`. */
  isCutShort?: boolean;
  /** The bound after this round. */
  provenBound: number;
}
