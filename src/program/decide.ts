// The ways to come to a decision on a problem in SMPS: on all scenarios, on fewer, in rounds, or by decomposition.
import { seedOption } from '../core/options.js';
import { leafCount } from '../core/scenario-tree.js';
import type { Progress } from '../core/types.js';
import type { Reduction } from '../reduction/results.js';
import { sampled, treeOf } from '../smps/scenarios/problem.js';
import { scenariosOf, smallerProblem } from '../smps/scenarios/smaller.js';
import type { SmpsProblem } from '../smps/types.js';
import type { TreeResult } from '../trees/build-tree.js';
import type { SolveOptions } from './options.js';
import { decideInRounds } from './reduce-problem.js';
import type { ProblemRound, Proven } from './results.js';
import { solveProgram, type ProvenSolution } from './solve.js';
import { suitedOptions, type GivenOptions } from './suited-options.js';

/** How the problem is made smaller: by `reduce` or by `buildTree`, with these options. */
export interface Shrinking {
  command: 'reduce' | 'tree';
  options: GivenOptions;
}

export interface DecisionRequest extends SolveOptions {
  shrinking?: Shrinking;
  rounds?: number;
  maxLoss?: number;
  threads?: number;
}

/** What a front end does on the way. */
export interface FrontEnd {
  /** Reduces or builds a tree, on whichever threads it has. */
  shrink(shrinking: Shrinking, input: ReturnType<typeof scenariosOf>): Promise<Reduction | TreeResult>;
  onNote(note: string): void;
  /** A deterministic equivalent with so many scenarios is about to be solved. */
  onSolving(scenarios: number): void;
  onRound(round: ProblemRound): void;
  onProgress?(progress: Progress): void;
}

export interface Decision {
  /** `cuts` means that rounds ran, but the cuts of all scenarios led to a better decision than any of them. */
  foundBy: 'solving' | 'decomposition' | 'rounds' | 'cuts';
  solution: Pick<ProvenSolution, 'status' | 'value' | 'firstStage'> & { gap?: number };
  solvedScenarios: number;
  /** Of the problem that gave the decision, if that was a smaller one. */
  reduction?: Reduction | TreeResult;
  round?: number;
  /** On the problem that was given. */
  proven?: Proven;
}

/** A fresh sample has at least this many scenarios, unless the user says how many. */
export const LEAST_TEST_SAMPLES = 1000;

export async function decide(problem: SmpsProblem, request: DecisionRequest, frontEnd: FrontEnd): Promise<Decision> {
  const { shrinking, rounds, maxLoss } = request;
  if (!shrinking) return (maxLoss === undefined ? solveAll : decompose)(problem, request, frontEnd);
  const reducing = shrinking.command === 'reduce';
  const input = scenariosOf(problem, reducing);
  const { options, notes } = suitedOptions(problem, input.scenarios, shrinking.options, reducing);
  notes.forEach((note) => frontEnd.onNote(note));
  // With more than two stages, one round is a plain reduction.
  const isPlain = rounds === undefined || (rounds === 1 && problem.periodLabels.length > 2);
  if (!isPlain || maxLoss !== undefined) return runRounds(problem, options, request, frontEnd);
  const reduction = await frontEnd.shrink({ ...shrinking, options }, input);
  return { ...(await solveAll(smallerProblem(problem, reduction), request, frontEnd)), reduction };
}

async function solveAll(problem: SmpsProblem, request: DecisionRequest, frontEnd: FrontEnd): Promise<Decision> {
  const { timeLimit, relativeGap } = request;
  const solvedScenarios = leafCount(treeOf(problem));
  frontEnd.onSolving(solvedScenarios);
  return { foundBy: 'solving', solution: await solveProgram(problem, { timeLimit, relativeGap }), solvedScenarios };
}

async function decompose(problem: SmpsProblem, request: DecisionRequest, { onProgress }: FrontEnd): Promise<Decision> {
  const { timeLimit, relativeGap, threads, maxLoss } = request;
  const proven = await solveProgram(problem, { timeLimit, relativeGap, threads, maxLoss: maxLoss!, onProgress });
  return { foundBy: 'decomposition', solution: proven, solvedScenarios: leafCount(treeOf(problem)), proven };
}

async function runRounds(
  problem: SmpsProblem,
  firstRound: GivenOptions,
  { timeLimit, relativeGap, threads, maxLoss, rounds }: DecisionRequest,
  { onRound, onProgress }: FrontEnd,
): Promise<Decision> {
  const options = { ...firstRound, timeLimit, relativeGap, threads, maxLoss, rounds, onRound, onProgress };
  const proven = await decideInRounds(problem, options, 'the best');
  const { status, firstStage, round, reduction, realisedValue } = proven;
  if (round === undefined && (firstStage || maxLoss !== undefined)) {
    const solution = { status, value: realisedValue, firstStage };
    return { foundBy: 'cuts', solution, solvedScenarios: reduction.assignment.length, proven };
  }
  return { foundBy: 'rounds', solution: proven, solvedScenarios: reduction.indices.length, reduction, round, proven };
}

/**
 * What a sample's decision is priced on: a fresh sample, or all scenarios where a multistage file lists them. `fresh` is
 * the size of the former.
 */
export function beyondSample(
  original: SmpsProblem,
  { samples, testSamples, seed }: { samples: number; testSamples?: number; seed?: number },
): { problem: SmpsProblem; fresh?: number } {
  if (original.model.factors.length === 0 && original.periodLabels.length !== 2) return { problem: original };
  const fresh = testSamples ?? Math.max(samples, LEAST_TEST_SAMPLES);
  // The complement of a seed starts an unrelated stream.
  const otherSeed = ~seedOption(seed) >>> 0;
  return { problem: sampled(original, { samples: fresh, seed: otherSeed, sampling: 'random' }, 'replications'), fresh };
}
