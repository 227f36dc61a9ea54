import type { Command } from 'commander';
import { atMostOne, conflict, DEFAULT_SEED } from '../../core/options.js';
import { describeResult } from '../../frontend/figures.js';
import { operationOf } from '../../frontend/summary.js';
import { DEFAULT_RELATIVE_GAP } from '../../program/options.js';
import type { DecisionRequest, FrontEnd, Shrinking } from '../../workflow/decide.js';
import { checkRequest, LEAST_TEST_SAMPLES, solveProblem } from '../../workflow/solve-problem.js';
import { REDUCE_OPTIONS } from '../../reduction/option-table.js';
import { SIZE_OPTIONS } from '../../reduction/options.js';
import { TREE_OPTIONS } from '../../trees/options.js';
import { adviceOn } from '../advice.js';
import {
  addComputeFlags,
  addCostFlags,
  addSamplesFlag,
  number,
  numberOrList,
  pick,
  SMPS_FILE,
  type Flags,
} from '../arguments.js';
import { compute, progressListener } from '../compute.js';
import { print } from '../output.js';
import { addReduceFlags } from '../reduce-flags.js';
import { PROVING_FLAGS, sayRound } from '../rounds.js';
import { findSmps } from '../smps-files.js';
import { openProblem } from '../smps-input.js';
import { samplingOf } from '../smps-job.js';
import { describeOutcome } from '../solution.js';
import { inCommandWords, progressBar, say, warn } from '../terminal.js';

const TREE_SIZES = ['maxNodes', 'maxScenarios', 'branching'];

export function defineSolve(program: Command): void {
  const command = program
    .command('solve')
    .description('solve a problem in SMPS; with a size, reduce it first and price the decision on all of it')
    .argument('<file...>', SMPS_FILE)
    .option(
      '--max-loss <share>',
      'with two stages: go on until the decision is proven to lose no more; needs no size',
      number,
    );
  addReduceFlags(command, [...SIZE_OPTIONS], 'Size (at most one):')
    .option('--max-nodes <n>', 'build a tree of at most so many nodes', number)
    .option('--max-scenarios <n>', 'the same for leaves', number)
    .option('--branching <list>', 'the same for the children of each node', numberOrList)
    .optionsGroup('Method:')
    .option('--rounds <n>', 'with two stages: fit the scenarios to the decisions so far, and take the best', number)
    .option('--method <name>', 'as for reduce, or with the last three sizes as for tree');
  addReduceFlags(command, ['refine', 'keep', 'keepMax', 'keepMin', 'keepLabels']);
  addReduceFlags(command, ['representative', 'matchMean', 'matchMarginals']);
  addCostFlags(command, true, 'problems');
  addSamplesFlag(command)
    .option('--seed <n>', `${DEFAULT_SEED} by default`, number)
    .option(
      '--test-samples <n>',
      `the fresh sample to price on; --samples, but at least ${LEAST_TEST_SAMPLES}, by default`,
      number,
    )
    .option('--replications <n>', 'solve so many more samples, for a 95% interval on the true optimality gap', number)
    .optionsGroup('Solving:')
    .option(
      '--time-limit <seconds>',
      'for each problem that is solved: the smaller one, and each scenario that is priced; with --max-loss, for all together',
      number,
    )
    .option(
      '--relative-gap <share>',
      `with integers: how near the best a solution must be proven; ${DEFAULT_RELATIVE_GAP} by default`,
      number,
    )
    .option('--json', 'print the result as JSON');
  addComputeFlags(command);
  command
    .addHelpText(
      'after',
      '\nExamples:\n  fantree solve big.smps --max-loss 0.001\n  fantree solve big.smps --count 20 --rounds 10',
    )
    .action(run);
}

/** Refuses the flags that would have no effect. */
function shrinkingOf(flags: Flags): Shrinking | undefined {
  const size = atMostOne(flags, [...SIZE_OPTIONS, ...TREE_SIZES]);
  const command = TREE_SIZES.includes(size!) ? 'tree' : 'reduce';
  const names = (command === 'tree' ? TREE_OPTIONS : REDUCE_OPTIONS).filter((name) => name !== 'timeLimit');
  const given = REDUCE_OPTIONS.filter((name) => flags[name] !== undefined && name !== 'timeLimit' && name !== 'seed');
  const useless = given.find((name) => !size || !names.includes(name));
  if (useless) {
    throw conflict(`\`${useless}\` has no use ${size ? `with \`${size}\`` : 'without a size, such as `count`'}.`);
  }
  const sampling = ['testSamples', 'replications'].find((name) => flags[name] !== undefined);
  if (sampling && flags.samples === undefined) throw conflict(`\`${sampling}\` has no use without \`samples\`.`);
  if (flags.maxLoss !== undefined && command === 'tree') {
    throw conflict(
      `\`maxLoss\` is for two stages, and cannot start from a tree of \`${size}\`. Give \`count\`, or no size.`,
    );
  }
  if (flags.rounds !== undefined && (!size || command === 'tree')) {
    throw conflict('`rounds` needs `count` or a tolerance.');
  }
  return size ? { command, options: pick(flags, names) } : undefined;
}

/** What the command says while the library comes to a decision and prices it. */
function speakingFrontEnd(flags: Flags): FrontEnd {
  return {
    shrink({ command, options }, input) {
      const [operation, subject] = operationOf(command, input);
      return compute(operation, [subject], options, [input.scenarios], flags);
    },
    listenerFor: (quicker) => (quicker ? progressListener(quicker) : progressBar()),
    onStep: say,
    onNote: say,
    onWarning: warn,
    onReduction: (reduction) => describeResult(reduction).forEach(say),
    onRound: sayRound,
  };
}

async function run(files: string[], flags: Flags): Promise<void> {
  const shrinking = shrinkingOf(flags);
  const request = {
    ...pick<DecisionRequest>(flags, [...PROVING_FLAGS, 'rounds', 'testSamples', 'replications']),
    ...samplingOf(flags),
    shrinking,
  };
  checkRequest(request);
  const problem = await openProblem(await findSmps(files));
  const { outcome } = await solveProblem(problem, request, speakingFrontEnd(flags));
  if (outcome.status !== 'optimal') say(outcome.verdict);
  adviceOn(outcome, problem, shrinking, flags).forEach(say);
  const lines = flags.json ? [JSON.stringify(outcome)] : describeOutcome(outcome).map(inCommandWords);
  await print(lines.map((line) => `${line}\n`));
}
