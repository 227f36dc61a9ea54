import type { Command } from 'commander';
import { counted } from '../../core/errors.js';
import { atMostOne, conflict, DEFAULT_SEED, wholeNumber } from '../../core/options.js';
import { proofFields, realisedFields, type Outcome } from '../../frontend/decision.js';
import { beyondSample, LEAST_TEST_SAMPLES, type Shrinking } from '../../program/decide.js';
import { readProofOptions } from '../../program/decomposition/result.js';
import { estimateGap, type GapOptions } from '../../program/estimate-gap.js';
import { DEFAULT_RELATIVE_GAP, SOLVE_OPTIONS } from '../../program/options.js';
import type { Evaluation } from '../../program/results.js';
import { openHighs } from '../../program/solver/open.js';
import { REDUCE_OPTIONS } from '../../reduction/option-table.js';
import { SIZE_OPTIONS } from '../../reduction/options.js';
import { treeOf } from '../../smps/scenarios/problem.js';
import type { SmpsProblem } from '../../smps/types.js';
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
import { progressListener } from '../compute.js';
import { decideAloud, priceOn } from '../decide.js';
import { print } from '../output.js';
import { addReduceFlags } from '../reduce-flags.js';
import { PROVING_FLAGS } from '../rounds.js';
import { findSmps } from '../smps-files.js';
import { openProblem } from '../smps-input.js';
import { samplingOf } from '../smps-job.js';
import { describeOutcome } from '../solution.js';
import { say, warn } from '../terminal.js';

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

function realisedOn(problem: SmpsProblem, evaluation: Evaluation): Partial<Outcome> {
  if (evaluation.violation) warn(evaluation.violation);
  if (problem.draws !== undefined && treeOf(problem).periods > 2) {
    say('Note: later decisions are fitted to the fresh sample, so the realised value errs on the good side.');
  }
  return realisedFields(problem, evaluation);
}

async function priceBeyondSample(
  original: SmpsProblem,
  firstStage: Record<string, number>,
  flags: Flags,
): Promise<Partial<Outcome>> {
  const { problem, fresh } = beyondSample(original, pick(flags, ['samples', 'testSamples', 'seed']));
  return realisedOn(problem, await priceOn(problem, firstStage, flags, fresh));
}

async function replicate(
  original: SmpsProblem,
  firstStage: Record<string, number>,
  flags: Flags,
): Promise<Partial<Outcome>> {
  const options = pick<GapOptions>(flags, ['samples', 'replications', 'sampling', 'seed', ...SOLVE_OPTIONS, 'threads']);
  say(`Solving ${options.replications} fresh samples of ${counted(options.samples, 'scenario')}.`);
  const onProgress = progressListener('a run with fewer --replications');
  const { gapInterval, optimumInterval } = await estimateGap(original, firstStage, { ...options, onProgress });
  return { gapInterval, optimumInterval };
}

async function run(files: string[], flags: Flags): Promise<void> {
  const shrinking = shrinkingOf(flags);
  readProofOptions(pick(flags, PROVING_FLAGS));
  for (const [name, least] of Object.entries({ rounds: 1, testSamples: 2, replications: 2 })) {
    if (flags[name] !== undefined) wholeNumber(name, flags[name], least);
  }
  const { original, problem } = await openProblem(
    await findSmps(files),
    samplingOf(flags),
    shrinking?.command === 'tree',
  );
  const stages = problem.periodLabels.length;
  const needsTwo = ['maxLoss', 'replications'].find((name) => flags[name] !== undefined);
  if (needsTwo && stages !== 2) {
    throw conflict(`\`${needsTwo}\` is for problems of two stages; this one has ${stages}.`);
  }
  // A missing solver should not come to light only after a long reduction.
  await openHighs();

  const { solution, solvedScenarios, reduction, round, proven } = await decideAloud(problem, shrinking, flags);
  const { status, value = null, firstStage = null, gap } = solution;
  const outcome: Outcome = {
    status,
    value,
    gap,
    firstStage,
    scenarioCount: original.scenarioCount,
    solvedScenarios,
    notes: original.notes,
    warnings: [...(original.warnings ?? []), ...(proven?.warnings ?? reduction?.warnings ?? [])],
    distance: reduction?.distance,
    relativeDistance: reduction?.relativeDistance,
    round,
    ...(proven && proofFields(proven)),
  };
  if (firstStage && flags.samples !== undefined) {
    Object.assign(outcome, await priceBeyondSample(original, firstStage, flags));
    if (flags.replications !== undefined) Object.assign(outcome, await replicate(original, firstStage, flags));
  } else if (firstStage && (shrinking || proven)) {
    Object.assign(outcome, realisedOn(problem, proven?.evaluation ?? (await priceOn(problem, firstStage, flags))));
  }
  adviceOn(outcome, problem, shrinking, flags).forEach(say);
  await print(
    flags.json
      ? [`${JSON.stringify(outcome)}\n`]
      : describeOutcome(
          outcome,
          flags.samples !== undefined && (original.model.factors.length > 0 || stages === 2),
        ).map((line) => `${line.replace(/\p{Cc}/gu, ' ')}\n`),
  );
}
