// The ways to come to a decision on a problem in SMPS: on all scenarios, on fewer, in rounds, or by decomposition.
import { counted } from '../core/errors.js';
import type { RiskFigures } from '../core/risk-figures.js';
import { readRisk } from '../core/risk-option.js';
import { leafCount } from '../core/scenario-tree.js';
import type { Progress } from '../core/types.js';
import { formOf } from '../program/forms.js';
import { signOf } from '../program/model.js';
import { asksForProof, computingOf, type ComputingOptions, type SolveOptions } from '../program/options.js';
import { decideInRounds, type Standing } from '../program/reduce-problem.js';
import type { ProblemRound, Proven } from '../program/results.js';
import { solveProgram, type ProvenSolution } from '../program/solve.js';
import type { Reduction } from '../reduction/results.js';
import type { SmpsOptions } from '../smps/read.js';
import { treeOf } from '../smps/scenarios/problem.js';
import { scenariosOf, smallerProblem } from '../smps/scenarios/smaller.js';
import type { SmpsProblem } from '../smps/types.js';
import type { TreeResult } from '../trees/build-tree.js';
import { suitedOptions, unfittedWarnings, type GivenOptions } from './suited-options.js';

/** How the problem is made smaller: by `reduce` or by `buildTree`, with these options. */
export interface Shrinking {
  command: 'reduce' | 'tree';
  options: GivenOptions;
}

/** The flags of `fantree solve`, and the fields of the workbench. */
export interface DecisionRequest extends SolveOptions, ComputingOptions, SmpsOptions {
  shrinking?: Shrinking;
  rounds?: number;
  maxLoss?: number;
  maxGap?: number;
  testSamples?: number;
  replications?: number;
  valueOfInformation?: boolean;
  /** Whether the smaller problem is wanted too. */
  keepsSmaller?: boolean;
}

/** What a front end does on the way. Notes and warnings are also in the outcome. */
export interface FrontEnd {
  /** Reduces or builds a tree, on whichever threads it has. */
  shrink(shrinking: Shrinking, input: ReturnType<typeof scenariosOf>): Promise<Reduction | TreeResult>;
  /** A listener for a part of the work. `quicker` says what would shorten that part, if it proves long. */
  listenerFor(quicker?: string): ((progress: Progress) => void) | undefined;
  onStep?(sentence: string): void;
  onNote?(note: string): void;
  onWarning?(warning: string): void;
  onReduction?(reduction: Reduction | TreeResult): void;
  onRound?(round: ProblemRound): void;
  onStanding?(standing: Standing): void;
}

export interface Decision {
  solution: Pick<ProvenSolution, 'status' | 'value' | 'firstStage'> & Partial<RiskFigures> & { gap?: number };
  solvedScenarios: number;
  /** Of the problem that gave the decision, if that was a smaller one. */
  reduction?: Reduction | TreeResult;
  round?: number;
  /** On the problem that was given. */
  proven?: Proven;
  /** `realisedValue` is that of its own decision, where the proof found a better one. */
  smaller?: { problem: SmpsProblem; realisedValue?: number };
}

export async function decide(
  problem: SmpsProblem,
  request: DecisionRequest,
  frontEnd: Required<FrontEnd>,
): Promise<Decision> {
  const { shrinking, rounds } = request;
  if (!shrinking) return (asksForProof(request) ? decompose : solveAll)(problem, request, frontEnd);
  const reducing = shrinking.command === 'reduce';
  const input = scenariosOf(problem, reducing);
  const { options, notes } = suitedOptions(problem, input.scenarios, shrinking.options, reducing);
  notes.forEach(frontEnd.onNote);
  // With more than two stages, one round is a plain reduction.
  const isPlain = rounds === undefined || (rounds === 1 && problem.periodLabels.length > 2);
  if (!isPlain || asksForProof(request)) return runRounds(problem, options, request, frontEnd);
  const reduction = await frontEnd.shrink({ ...shrinking, options }, input);
  frontEnd.onReduction(reduction);
  reduction.warnings.forEach(frontEnd.onWarning);
  const smaller = { ...smallerProblem(problem, reduction), risk: readRisk(request.risk) };
  unfittedWarnings(smaller, options).forEach(frontEnd.onWarning);
  return { ...(await solveAll(smaller, request, frontEnd)), reduction, smaller: { problem: smaller } };
}

async function solveAll(
  problem: SmpsProblem,
  { timeLimit, relativeGap, risk }: DecisionRequest,
  frontEnd: Required<FrontEnd>,
): Promise<Decision> {
  const solvedScenarios = leafCount(treeOf(problem));
  frontEnd.onStep(`Solving on ${counted(solvedScenarios, 'scenario')}.`);
  return { solution: await solveProgram(problem, { timeLimit, relativeGap, risk }), solvedScenarios };
}

async function decompose(
  problem: SmpsProblem,
  request: DecisionRequest,
  frontEnd: Required<FrontEnd>,
): Promise<Decision> {
  const { timeLimit, relativeGap, maxLoss, maxGap, risk } = request;
  const proven = await solveProgram(problem, {
    timeLimit,
    relativeGap,
    ...computingOf(request),
    maxLoss: maxLoss!,
    maxGap,
    risk,
    onProgress: frontEnd.listenerFor(),
  });
  const solvedScenarios = leafCount(treeOf(problem));
  const all = `all ${counted(solvedScenarios, 'scenario')}`;
  frontEnd.onStep(
    problem.periodLabels.length === 2
      ? `Priced ${counted(proven.pricings, 'decision')} on ${all}, one at a time.`
      : `Ran ${counted(proven.pricings, 'iteration')} on ${all}, one node at a time.`,
  );
  proven.warnings.forEach(frontEnd.onWarning);
  return { solution: proven, solvedScenarios, proven };
}

async function runRounds(
  problem: SmpsProblem,
  firstRound: GivenOptions,
  request: DecisionRequest,
  frontEnd: Required<FrontEnd>,
): Promise<Decision> {
  const { timeLimit, relativeGap, maxLoss, maxGap, rounds, keepsSmaller = false } = request;
  const { onRound, onStanding } = frontEnd;
  const options = {
    ...firstRound,
    timeLimit,
    relativeGap,
    ...computingOf(request),
    maxLoss,
    maxGap,
    rounds,
    onRound,
    onProgress: frontEnd.listenerFor(),
  };
  const proven = await decideInRounds(formOf(problem, request.risk), options, {
    takesIncumbent: true,
    breaksTies: keepsSmaller,
    onStanding,
  });
  const { status, firstStage, round, reduction, realisedValue, history } = proven;
  proven.warnings.forEach(frontEnd.onWarning);
  const sign = signOf(problem.model.core.sense);
  const hasNoOptimum = sign * proven.provenBound === Infinity || sign * realisedValue! === -Infinity;
  if (hasNoOptimum) {
    return {
      solution: { status },
      solvedScenarios: reduction.assignment.length,
      proven,
      smaller: { problem: proven.problem },
    };
  }
  if (round !== undefined || (!firstStage && !asksForProof(request))) {
    frontEnd.onReduction(reduction);
    return {
      solution: proven,
      solvedScenarios: reduction.indices.length,
      reduction,
      round,
      proven,
      smaller: { problem: proven.problem },
    };
  }
  if (firstStage) {
    frontEnd.onNote('The best decision comes from the cuts of all scenarios, not from a smaller problem.');
  }
  const bestOfRounds = sign * Math.min(...history.map((own) => sign * own.realisedValue));
  return {
    solution: {
      status: asksForProof(request) || status === 'optimal' || status === 'time-limit' ? status : 'unproven',
      value: realisedValue,
      firstStage,
    },
    solvedScenarios: reduction.assignment.length,
    proven,
    smaller: { problem: proven.problem, realisedValue: bestOfRounds },
  };
}
