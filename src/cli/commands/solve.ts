import type { Command } from 'commander';
import { MOST_THREADS } from '../../core/limits.js';
import { atMostOne, conflict, seedOption, wholeNumber } from '../../core/options.js';
import { leafCount } from '../../core/scenario-tree.js';
import type { Evaluation } from '../../program/evaluate.js';
import { openHighs } from '../../program/open.js';
import { readSolveOptions, SOLVE_OPTIONS } from '../../program/solve.js';
import { REDUCE_OPTIONS, SIZE_OPTIONS } from '../../reduction/options.js';
import { sampled, shownLabels, treeOf } from '../../smps/problem.js';
import type { SmpsProblem } from '../../smps/types.js';
import { TREE_OPTIONS } from '../../trees/options.js';
import { adviceOn } from '../advice.js';
import {
  addComputeFlags,
  addCostFlags,
  addSamplesFlag,
  number,
  numberOrList,
  numbers,
  oneOf,
  pick,
  repeated,
  representativeFlag,
  SMPS_FILE,
  type Flags,
} from '../arguments.js';
import { priceOn, solveInRounds, solveOn, solveReduced, type Shrinking } from '../decide.js';
import { print } from '../output.js';
import { findSmps } from '../smps-files.js';
import { openProblem } from '../smps-input.js';
import { samplingOf } from '../smps-job.js';
import { describeOutcome, type Outcome } from '../solution.js';
import { say, warn } from '../terminal.js';

const TREE_SIZES = ['maxNodes', 'maxScenarios', 'branching'];
/** A fresh sample has at least this many scenarios, unless the user says how many. */
const LEAST_TEST_SAMPLES = 1000;

export function defineSolve(program: Command): void {
  const command = program
    .command('solve')
    .description('solve a problem in SMPS; with a size, reduce it first and price the decision on all of it')
    .argument('<file...>', SMPS_FILE)
    .optionsGroup('Size (at most one):')
    .option('--count <n>', 'scenarios to keep', number)
    .option('--tolerance <distance>', 'the largest distance to accept', number)
    .option('--relative-tolerance <share>', "the same, as a share of the best single scenario's distance", number)
    .option('--max-nodes <n>', 'build a tree of at most so many nodes', number)
    .option('--max-scenarios <n>', 'the same for leaves', number)
    .option('--branching <list>', 'the same for the children of each node', numberOrList)
    .optionsGroup('Method:')
    .option(
      '--rounds <n>',
      'with two stages: reduce again by what the decisions so far cost, and take the best',
      number,
    )
    .option('--method <name>', 'as for reduce, or with the last three sizes as for tree')
    .addOption(oneOf('--refine <how>', 'improve the selection', ['swap', 'certify']))
    .option('--keep <indices>', 'scenarios that must stay, counted from 0', numbers)
    .option('--keep-max <entries>', 'keep the scenario with the highest value of an entry; may be repeated', repeated)
    .option('--keep-min <entries>', 'the same for the lowest value', repeated)
    .option('--keep-labels <names>', 'keep these scenarios; separate by commas, or repeat', repeated)
    .addOption(representativeFlag())
    .option('--match-mean', "adjust the kept scenarios so that each entry has the whole problem's mean");
  addCostFlags(command, true);
  addSamplesFlag(command)
    .option('--seed <n>', '1 by default', number)
    .option(
      '--test-samples <n>',
      `the fresh sample to price on; --samples, but at least ${LEAST_TEST_SAMPLES}, by default`,
      number,
    )
    .optionsGroup('Solving:')
    .option(
      '--time-limit <seconds>',
      'for each problem that is solved: the smaller one, and each scenario that is priced',
      number,
    )
    .option(
      '--relative-gap <share>',
      'with integers: how near the best a solution must be proven; 1e-6 by default',
      number,
    )
    .option('--json', 'print the result as JSON');
  addComputeFlags(command);
  command.addHelpText('after', '\nExample:\n  fantree solve big.smps --count 20').action(run);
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
  if (flags.testSamples !== undefined && flags.samples === undefined) {
    throw conflict('`testSamples` has no use without `samples`.');
  }
  if (flags.rounds !== undefined && (!size || command === 'tree')) {
    throw conflict('`rounds` needs `count` or a tolerance.');
  }
  return size ? { command, options: pick(flags, names) } : undefined;
}

function realisedOn(problem: SmpsProblem, evaluation: Evaluation): Partial<Outcome> {
  const { status, value, infeasibleProbability, infeasibleScenarios, confidenceInterval, violation } = evaluation;
  const tree = treeOf(problem);
  if (violation) warn(violation);
  if (problem.draws !== undefined && tree.periods > 2) {
    say('Note: later decisions are fitted to the fresh sample, so the realised value errs on the good side.');
  }
  const labels = shownLabels(problem);
  return {
    realisedStatus: status,
    realisedValue: Number.isFinite(value) ? value : null,
    pricedScenarios: leafCount(tree),
    infeasibleProbability,
    infeasibleScenarios: infeasibleScenarios.map((leaf) => labels[leaf]),
    confidenceInterval,
  };
}

async function run(files: string[], flags: Flags): Promise<void> {
  const shrinking = shrinkingOf(flags);
  const { samples, seed } = samplingOf(flags);
  readSolveOptions(pick(flags, SOLVE_OPTIONS));
  if (flags.threads !== undefined) wholeNumber('threads', flags.threads, 1, MOST_THREADS);
  const rounds = wholeNumber('rounds', flags.rounds ?? 1, 1);
  const tests =
    flags.testSamples === undefined
      ? Math.max(samples ?? 0, LEAST_TEST_SAMPLES)
      : wholeNumber('testSamples', flags.testSamples, 2);
  const { original, problem } = await openProblem(
    await findSmps(files),
    { samples, seed },
    shrinking?.command === 'tree',
  );
  // A missing solver should not come to light only after a long reduction.
  await openHighs();

  const { solution, solvedScenarios, reduction, round, evaluation } = await (!shrinking
    ? solveOn(problem, flags)
    : rounds > 1
      ? solveInRounds(problem, shrinking, rounds, flags)
      : solveReduced(problem, shrinking, flags));
  const { status, value = null, firstStage = null, gap } = solution;
  const { distance, relativeDistance, warnings = [] } = reduction ?? {};
  const { scenarioCount, notes } = original;
  const outcome: Outcome = {
    status,
    value,
    gap,
    firstStage,
    scenarioCount,
    solvedScenarios,
    notes,
    warnings,
    distance,
    relativeDistance,
    round,
  };
  if (firstStage && (shrinking || samples !== undefined)) {
    const fresh = samples !== undefined && (original.model.factors.length > 0 || original.periodLabels.length === 2);
    // The complement of a seed starts an unrelated stream.
    const whole = fresh
      ? sampled(original, tests, ~seedOption(seed) >>> 0, 'replications')
      : samples
        ? original
        : problem;
    const known = whole === problem ? evaluation : undefined;
    Object.assign(
      outcome,
      realisedOn(whole, known ?? (await priceOn(whole, firstStage, flags, fresh ? tests : undefined))),
    );
  }
  adviceOn(outcome, problem, shrinking, { sampled: samples !== undefined, rounds }).forEach(say);
  await print(
    flags.json
      ? [`${JSON.stringify(outcome)}\n`]
      : describeOutcome(outcome).map((line) => `${line.replace(/\p{Cc}/gu, ' ')}\n`),
  );
}
