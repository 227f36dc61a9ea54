// The ways in which `fantree solve` comes to a decision: on all scenarios, on fewer, in rounds, or by decomposition.
import { counted } from '../core/errors.js';
import { leafCount } from '../core/scenario-tree.js';
import { describeResult, operationOf } from '../frontend/summary.js';
import { evaluateDecision } from '../program/evaluate.js';
import { SOLVE_OPTIONS, type ProofOptions, type SolveOptions } from '../program/options.js';
import { decideInRounds } from '../program/reduce-problem.js';
import type { Proven, Evaluation } from '../program/results.js';
import { solveProgram, type ProvenSolution } from '../program/solve.js';
import type { Reduction } from '../reduction/reduce.js';
import { treeOf } from '../smps/scenarios/problem.js';
import { scenariosOf, smallerProblem } from '../smps/scenarios/smaller.js';
import type { SmpsProblem } from '../smps/types.js';
import type { TreeResult } from '../trees/build-tree.js';
import { pick, type Flags } from './arguments.js';
import { compute, progressListener } from './compute.js';
import { PROVING_FLAGS, roundOptions } from './rounds.js';
import { suitedOptions } from './smps-job.js';
import { progressBar, say, warn } from './terminal.js';

export interface Shrinking {
  command: 'reduce' | 'tree';
  options: Flags;
}

export interface Decision {
  solution: Pick<ProvenSolution, 'status' | 'value' | 'firstStage'> & { gap?: number };
  solvedScenarios: number;
  /** Of the problem that gave the decision, if that was a smaller one. */
  reduction?: Reduction | TreeResult;
  round?: number;
  /** On the problem that was given. */
  proven?: Proven;
}

export async function solveOn(problem: SmpsProblem, flags: Flags): Promise<Decision> {
  const solvedScenarios = leafCount(treeOf(problem));
  say(`Solving on ${counted(solvedScenarios, 'scenario')}.`);
  return { solution: await solveProgram(problem, pick<SolveOptions>(flags, SOLVE_OPTIONS)), solvedScenarios };
}

export async function solveReduced(
  problem: SmpsProblem,
  { command, options: given }: Shrinking,
  flags: Flags,
): Promise<Decision> {
  const input = scenariosOf(problem, command === 'reduce');
  const options = suitedOptions(problem, input.scenarios, given, command === 'reduce');
  const [operation, subject] = operationOf(command, input);
  const reduction = await compute<Reduction | TreeResult>(operation, [subject], options, [input.scenarios], flags);
  describeResult(reduction).forEach(say);
  reduction.warnings.forEach(warn);
  return { ...(await solveOn(smallerProblem(problem, reduction), flags)), reduction };
}

export async function solveByDecomposition(problem: SmpsProblem, flags: Flags): Promise<Decision> {
  const solvedScenarios = leafCount(treeOf(problem));
  const proven = await solveProgram(problem, {
    ...pick<ProofOptions>(flags, PROVING_FLAGS),
    onProgress: progressBar(),
  });
  say(`Priced ${counted(proven.pricings, 'decision')} on all ${counted(solvedScenarios, 'scenario')}, one at a time.`);
  proven.warnings.forEach(warn);
  return { solution: proven, solvedScenarios, proven };
}

export async function solveInRounds(problem: SmpsProblem, shrinking: Shrinking, flags: Flags): Promise<Decision> {
  const { scenarios } = scenariosOf(problem, true);
  const options = roundOptions(suitedOptions(problem, scenarios, shrinking.options, true), flags);
  const result = await decideInRounds(problem, options, 'the best');
  const { status, firstStage, round, reduction, realisedValue } = result;
  result.warnings.forEach(warn);
  if (round === undefined && (firstStage || flags.maxLoss !== undefined)) {
    if (firstStage) say('The best decision comes from the cuts of all scenarios, not from a smaller problem.');
    return { solution: { status, value: realisedValue, firstStage }, solvedScenarios: scenarios.count, proven: result };
  }
  describeResult(reduction).forEach(say);
  return { solution: result, solvedScenarios: reduction.indices.length, reduction, round, proven: result };
}

/** `fresh` is the size of the sample, if the problem is a fresh one. */
export async function priceOn(
  problem: SmpsProblem,
  firstStage: Record<string, number>,
  flags: Flags,
  fresh?: number,
): Promise<Evaluation> {
  say(
    `Pricing the decision on ${fresh ? 'a fresh sample of' : 'all'} ${counted(fresh ?? leafCount(treeOf(problem)), 'scenario')}.`,
  );
  return evaluateDecision(problem, firstStage, {
    ...pick<SolveOptions>(flags, [...SOLVE_OPTIONS, 'threads']),
    onProgress: progressListener(fresh ? 'a smaller --test-samples' : 'a sample of fewer scenarios, with --samples,'),
  });
}
