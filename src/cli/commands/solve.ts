import type { Command } from 'commander';
import { atMostOne, conflict, DEFAULT_SEED } from '../../core/options.js';
import { describeResult } from '../../frontend/figures.js';
import { withRisk } from '../../frontend/flags.js';
import { operationOf } from '../../frontend/summary.js';
import { asksForProof, DEFAULT_RELATIVE_GAP } from '../../program/options.js';
import { DEFAULT_SIMULATIONS } from '../../program/policy/settings.js';
import { REDUCE_OPTIONS } from '../../reduction/option-table.js';
import { SIZE_OPTIONS } from '../../reduction/options.js';
import { SENSES } from '../../reduction/trials.js';
import { isProblem } from '../../smps/scenarios/problem.js';
import type { SmpsProblem } from '../../smps/types.js';
import { TREE_OPTIONS } from '../../trees/options.js';
import type { DecisionRequest, FrontEnd, Shrinking } from '../../workflow/decide.js';
import { checkRequest, LEAST_TEST_SAMPLES, solveProblem } from '../../workflow/solve-problem.js';
import { figuresOfProblem } from '../../workflow/trade-off.js';
import { adviceOn } from '../advice.js';
import {
  addComputeFlags,
  addCostFlags,
  addKernelFlags,
  addRiskFlags,
  addSamplesFlag,
  firstByDefault,
  number,
  numberOrList,
  pick,
  SMPS_FILE,
  type Flags,
} from '../arguments.js';
import { compute, progressListener } from '../compute.js';
import { checkTargets, print, writeFiles } from '../output.js';
import { openAnyProblem, type Opened } from '../policy-input.js';
import { POLICY_FLAGS, trainAloud } from '../policy-job.js';
import { addReduceFlags } from '../reduce-flags.js';
import { checkRiskPictures, riskPictures, riskPictureTargets } from '../risk-pictures.js';
import { PROVING_FLAGS, sayRound } from '../rounds.js';
import { samplingOf } from '../smps-job.js';
import { describeOutcome } from '../solution.js';
import { inCommandWords, progressBar, say, warn } from '../terminal.js';

const TREE_SIZES = ['maxNodes', 'maxScenarios', 'branching'];

export function defineSolve(program: Command): void {
  const command = program
    .command('solve')
    .description('solve a problem; with a size, reduce it first and price the decision on all of it')
    .argument('<file...>', `${SMPS_FILE}; the two files of MSPFormat; or with --model a lattice or a tree`)
    .option(
      '--max-loss <share>',
      'go on until the decision loses no more; needs no size, and takes any number of stages',
      number,
    )
    .option(
      '--max-gap <amount>',
      "the same in the model's money, which also works where the optimum is near 0",
      number,
    );
  addReduceFlags(command, [...SIZE_OPTIONS], 'Size (at most one):')
    .option('--max-nodes <n>', 'build a tree of at most so many nodes', number)
    .option('--max-scenarios <n>', 'the same for leaves', number)
    .option('--branching <list>', 'the same for the children of each node', numberOrList)
    .optionsGroup('Method:')
    .option('--rounds <n>', 'with two stages: fit the scenarios to the decisions so far, and take the best', number)
    .option('--method <name>', 'as for reduce, or with the last three sizes as for tree');
  addReduceFlags(command, ['refine', 'keep', 'keepMax', 'keepMin', 'keepTail', 'keepLabels']);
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
    .optionsGroup('Risk and information:');
  addRiskFlags(command, 'minimise the CVaR at this level: of the total cost, or for a policy the nested one')
    .option('--plot-costs <file>', "with --risk-level: draw the distribution of the decision's costs as SVG")
    .option('--plot-trade-off <file>', 'with --risk-level: solve for several weights, and draw mean against CVaR')
    .option('--value-of-information', 'also give the values of perfect information and of the stochastic solution')
    .optionsGroup('A policy for many stages:')
    .option('--model <module>', 'a JavaScript module that exports the model of one period')
    .addOption(firstByDefault('--sense <how>', 'with --model', SENSES))
    .option('--iterations <n>', 'the most to run; without any limit, training stops once the bound has stalled', number)
    .option(
      '--simulations <n>',
      `the paths of the final estimate; ${DEFAULT_SIMULATIONS} by default, and 0 for none`,
      number,
    )
    .option('--prove', 'also bound the optimum from the other side')
    .option('--policy <file>', 'go on from this policy')
    .option('-o, --output <file>', 'store the policy as JSON, for fantree run')
    .option('--plot <file>', 'draw the bound and the simulated values as SVG')
    .optionsGroup('Solving:')
    .option(
      '--time-limit <seconds>',
      'for each problem that is solved: the smaller one, and each scenario that is priced; with --max-loss or a policy, for all together',
      number,
    )
    .option(
      '--relative-gap <share>',
      `with integers: how near the best a solution must be proven; ${DEFAULT_RELATIVE_GAP} by default`,
      number,
    )
    .option('--json', 'print the result as JSON');
  addComputeFlags(command);
  addKernelFlags(command);
  command
    .addHelpText(
      'after',
      '\nExamples:\n  fantree solve big.smps --max-loss 0.001\n  fantree solve big.smps --count 20 --rounds 10\n  fantree solve lattice.json --model model.mjs -o policy.json',
    )
    .action((files: string[], flags: Flags) => run(files, withRisk(flags)));
}

/** Refuses the flags that would have no effect. */
function shrinkingOf(flags: Flags): Shrinking | undefined {
  const size = atMostOne(flags, [...SIZE_OPTIONS, ...TREE_SIZES]);
  const command = TREE_SIZES.includes(size!) ? 'tree' : 'reduce';
  const names = (command === 'tree' ? TREE_OPTIONS : REDUCE_OPTIONS).filter((name) => name !== 'timeLimit');
  const given = REDUCE_OPTIONS.filter(
    (name) => flags[name] !== undefined && !['timeLimit', 'seed', 'backend'].includes(name),
  );
  const useless = given.find((name) => !size || !names.includes(name));
  if (useless) {
    throw conflict(`\`${useless}\` has no use ${size ? `with \`${size}\`` : 'without a size, such as `count`'}.`);
  }
  const sampling = ['testSamples', 'replications'].find((name) => flags[name] !== undefined);
  if (sampling && flags.samples === undefined) throw conflict(`\`${sampling}\` has no use without \`samples\`.`);
  if (asksForProof(flags) && command === 'tree') {
    throw conflict(
      `\`${flags.maxLoss === undefined ? 'maxGap' : 'maxLoss'}\` is for two stages, and cannot start from a tree of \`${size}\`. Give \`count\`, or no size.`,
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

/** A problem in SMPS gets a policy if a flag asks for one, or for a proof of the mean on more than two stages. */
function needsPolicy({ problem }: Opened, flags: Flags, shrinking: Shrinking | undefined): boolean {
  if (!isProblem(problem) || POLICY_FLAGS.some((name) => flags[name] !== undefined)) return true;
  if (flags.risk || flags.valueOfInformation) return false;
  return asksForProof(flags) && problem.periodLabels.length !== 2 && !shrinking;
}

async function run(files: string[], flags: Flags): Promise<void> {
  const shrinking = shrinkingOf({ ...flags, sense: undefined, risk: undefined });
  const request = {
    ...pick<DecisionRequest>(flags, [...PROVING_FLAGS, 'rounds', 'testSamples', 'replications', 'valueOfInformation']),
    ...samplingOf(flags),
    shrinking,
  };
  // A policy draws paths, and so takes a seed without a sample.
  checkRequest({ ...request, seed: flags.samples === undefined ? undefined : request.seed });
  checkRiskPictures(flags);
  const opened = await openAnyProblem(files, flags);
  if (needsPolicy(opened, flags, shrinking)) return trainAloud(opened, flags);
  const problem = opened.problem as SmpsProblem;
  checkTargets(riskPictureTargets(flags), opened.paths);
  const frontEnd = speakingFrontEnd(flags);
  const { outcome, figures } = await solveProblem(problem, request, frontEnd);
  if (outcome.status !== 'optimal') say(outcome.verdict);
  adviceOn(outcome, problem, shrinking, flags).forEach(say);
  await writeFiles(await riskPictures(flags, figures, (risk) => figuresOfProblem(problem, request, risk, frontEnd)));
  const lines = flags.json ? [JSON.stringify(outcome)] : describeOutcome(outcome).map(inCommandWords);
  await print(lines.map((line) => `${line}\n`));
}
