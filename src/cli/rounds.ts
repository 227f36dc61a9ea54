// `--rounds`, for `reduce` and `solve`.
import { riskSummaryIn } from '../core/risk-figures.js';
import { proofFigures } from '../frontend/decision.js';
import { linesOf } from '../frontend/figures.js';
import { tailFigures } from '../frontend/risk.js';
import { figure } from '../frontend/summary.js';
import { signOf } from '../program/model.js';
import { KERNEL_OPTIONS, SOLVE_OPTIONS } from '../program/options.js';
import { reduceProblem, type ProblemOptions } from '../program/reduce-problem.js';
import type { ProblemRound } from '../program/results.js';
import { checkExclusions } from '../reduction/option-table.js';
import type { Reduction } from '../reduction/results.js';
import type { SmpsProblem } from '../smps/types.js';
import { proofFields } from '../workflow/outcome.js';
import { pick, type Flags } from './arguments.js';
import { progressBar, say } from './terminal.js';

export const PROVING_FLAGS = [...SOLVE_OPTIONS, ...KERNEL_OPTIONS, 'threads', 'maxLoss', 'maxGap'];

export function sayRound({ round, realisedValue, infeasibleProbability, isCutShort }: ProblemRound): void {
  if (isCutShort && Number.isFinite(realisedValue)) {
    return say(`Round ${round}: realised value no better than ${figure(realisedValue)}, so it was priced no further.`);
  }
  const failure = `infeasible with probability ${figure(infeasibleProbability)}`;
  const other = Number.isNaN(realisedValue) ? 'time-limit' : 'unbounded';
  const withoutValue = infeasibleProbability > 0 ? failure : other;
  say(`Round ${round}: ${Number.isFinite(realisedValue) ? `realised value ${figure(realisedValue)}` : withoutValue}.`);
}

/** The best round's reduction, with its decision and what is proven of it, and the problem to write. */
export async function reduceInRounds(
  problem: SmpsProblem,
  firstRound: Flags,
  flags: Flags,
): Promise<{ result: Reduction; smaller: SmpsProblem }> {
  checkExclusions({ ...firstRound, risk: undefined }, 'rounds');
  const proving = pick<ProblemOptions>(flags, [...PROVING_FLAGS, 'rounds']);
  const found = await reduceProblem(problem, {
    ...firstRound,
    ...proving,
    onRound: sayRound,
    onProgress: progressBar(),
  });
  const { status, round, firstStage, value, realisedValue, reduction, warnings } = found;
  const isInfeasible = signOf(problem.model.core.sense) * found.provenBound === Infinity;
  if (isInfeasible) warnings.push('The problem is infeasible: no decision meets all its constraints.');
  else if (!firstStage) warnings.push(`No round gave a decision; the smaller problem's status is ${status}.`);
  else if (found.evaluation!.status === 'infeasible') {
    warnings.push('No round found a decision that is feasible in all scenarios. Raise `rounds` or `count`.');
  } else if (round === undefined) {
    say(
      `The proof found a better decision than the smaller problem's, with a realised value of ${figure(realisedValue!)}.`,
    );
  } else say(`The best is round ${round}.`);
  const proof = proofFields(found);
  linesOf([
    ...proofFigures(proof),
    ...tailFigures(found, found.provenOn === 'sample' ? 'the sample' : 'all scenarios'),
  ]).forEach(say);
  const decision = { round, firstStage, value, realisedValue, ...proof, ...riskSummaryIn(found) };
  return { result: { ...reduction, ...decision, warnings }, smaller: found.problem };
}
