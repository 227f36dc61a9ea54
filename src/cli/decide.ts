// The steps of `fantree solve`: reduce, solve and price, once or in rounds.
import { counted } from '../core/errors.js';
import { conflict } from '../core/options.js';
import { subset } from '../core/scenario-set.js';
import { leafCount } from '../core/scenario-tree.js';
import { describeResult, figure, operationOf } from '../frontend/summary.js';
import { evaluateDecision, type Evaluation } from '../program/evaluate.js';
import { SOLVE_OPTIONS, solveProgram, type Solution, type SolveOptions } from '../program/solve.js';
import { protectedScenarios } from '../reduction/protected.js';
import type { Reduction } from '../reduction/reduce.js';
import { valuePaths } from '../smps/by-values.js';
import { treeOf } from '../smps/problem.js';
import { scenariosOf, smallerProblem } from '../smps/smaller.js';
import type { SmpsProblem } from '../smps/types.js';
import type { TreeResult } from '../trees/build-tree.js';
import { pick, type Flags } from './arguments.js';
import { compute, progressListener } from './compute.js';
import { suitedOptions } from './smps-job.js';
import { say, warn } from './terminal.js';

export interface Shrinking {
  command: 'reduce' | 'tree';
  options: Flags;
}

export interface Decision {
  solution: Solution;
  solvedScenarios: number;
  /** By distance, and so only in the first round. */
  reduction?: Reduction | TreeResult;
  round?: number;
  /** On the problem that was reduced. */
  evaluation?: Evaluation;
}

export async function solveOn(problem: SmpsProblem, flags: Flags): Promise<Decision> {
  const solvedScenarios = leafCount(treeOf(problem));
  say(`Solving on ${counted(solvedScenarios, 'scenario')}.`);
  return { solution: await solveProgram(problem, pick(flags, SOLVE_OPTIONS)), solvedScenarios };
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

/** A decision that is infeasible less often is better, and then the one with the better value. */
function isBetter(own: Evaluation, other: Evaluation, sign: number): boolean {
  const fewer =
    other.infeasibleProbability - own.infeasibleProbability ||
    other.infeasibleScenarios.length - own.infeasibleScenarios.length;
  return fewer === 0 ? sign * own.value < sign * other.value : fewer > 0;
}

/** Each round after the first reduces by the values of the decisions so far. Returns the best decision. */
export async function solveInRounds(
  problem: SmpsProblem,
  shrinking: Shrinking,
  rounds: number,
  flags: Flags,
): Promise<Decision> {
  const { scenarios, tree } = scenariosOf(problem, true);
  if (tree) throw conflict(`\`rounds\` is for problems of two stages; this one has ${tree.periods}.`);
  const sign = problem.model.core.sense === 'maximize' ? -1 : 1;
  let decision = await solveReduced(problem, shrinking, flags);
  let best: Decision = { ...decision, round: 1 };
  const options = {
    count: decision.solvedScenarios,
    keep: protectedScenarios(scenarios, shrinking.options),
    order: 2,
    refine: 'swap',
  };
  const tried = new Map<string, Float64Array>();
  for (let round = 1; decision.solution.firstStage; round++) {
    const { firstStage } = decision.solution;
    // A decision that has been tried teaches nothing new.
    if (tried.has(JSON.stringify(firstStage))) break;
    const evaluation = await priceOn(problem, firstStage, flags);
    const { status, value, values } = evaluation;
    say(`Round ${round}: ${Number.isFinite(value) ? `realised value ${figure(value, 12)}` : status}.`);
    if (!best.evaluation || isBetter(evaluation, best.evaluation, sign)) best = { ...decision, round, evaluation };
    if (round === rounds || values.some(Number.isNaN)) break;
    tried.set(JSON.stringify(firstStage), values);
    const paths = valuePaths([...tried.values()], scenarios.probabilities);
    const kept = await compute<Reduction>('reduce', [paths], options, [paths], flags);
    decision = await solveOn(
      smallerProblem(problem, { ...kept, scenarios: subset(scenarios, kept.indices, kept.probabilities) }),
      flags,
    );
  }
  return best;
}
