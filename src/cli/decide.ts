// What `fantree solve` says while the library comes to a decision and prices it.
import { counted } from '../core/errors.js';
import { leafCount } from '../core/scenario-tree.js';
import { describeResult } from '../frontend/figures.js';
import { operationOf } from '../frontend/summary.js';
import { decide, type Decision, type DecisionRequest, type Shrinking } from '../program/decide.js';
import { evaluateDecision } from '../program/evaluate.js';
import { SOLVE_OPTIONS, type SolveOptions } from '../program/options.js';
import type { Evaluation } from '../program/results.js';
import type { Reduction } from '../reduction/results.js';
import { treeOf } from '../smps/scenarios/problem.js';
import type { SmpsProblem } from '../smps/types.js';
import type { TreeResult } from '../trees/build-tree.js';
import { pick, type Flags } from './arguments.js';
import { compute, progressListener } from './compute.js';
import { PROVING_FLAGS, sayRound } from './rounds.js';
import { progressBar, say, warn } from './terminal.js';

export async function decideAloud(
  problem: SmpsProblem,
  shrinking: Shrinking | undefined,
  flags: Flags,
): Promise<Decision> {
  const request = { ...pick<DecisionRequest>(flags, [...PROVING_FLAGS, 'rounds']), shrinking };
  const decision = await decide(problem, request, {
    async shrink({ command, options }, input) {
      const [operation, subject] = operationOf(command, input);
      const result = await compute<Reduction | TreeResult>(operation, [subject], options, [input.scenarios], flags);
      describeResult(result).forEach(say);
      result.warnings.forEach(warn);
      return result;
    },
    onNote: say,
    onSolving: (scenarios) => say(`Solving on ${counted(scenarios, 'scenario')}.`),
    onRound: sayRound,
    onProgress: progressBar(),
  });
  sayHowFound(decision);
  return decision;
}

function sayHowFound({ foundBy, proven, solution, solvedScenarios, reduction }: Decision): void {
  if (foundBy === 'decomposition') {
    say(
      `Priced ${counted(proven!.pricings, 'decision')} on all ${counted(solvedScenarios, 'scenario')}, one at a time.`,
    );
  }
  proven?.warnings.forEach(warn);
  if (foundBy === 'rounds') describeResult(reduction!).forEach(say);
  if (foundBy === 'cuts' && solution.firstStage) {
    say('The best decision comes from the cuts of all scenarios, not from a smaller problem.');
  }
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
