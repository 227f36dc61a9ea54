import type { Command } from 'commander';
import { exactlyOne } from '../../core/options.js';
import { groupCountsOf } from '../../frontend/flags.js';
import { REDUCE_OPTIONS } from '../../reduction/option-table.js';
import { SIZE_OPTIONS } from '../../reduction/options.js';
import { addGroupFlag, addKernelFlags, addRiskFlags, number } from '../arguments.js';
import { defineJob } from '../job.js';
import { addReduceFlags } from '../reduce-flags.js';

export function defineReduce(program: Command): void {
  const command = program
    .command('reduce')
    .description('keep the few scenarios that stay closest to all; a tree is pruned');
  addReduceFlags(command, [...SIZE_OPTIONS, 'timeSteps'], 'Size (give one):');
  addReduceFlags(command, ['method', 'refine', 'timeLimit', 'keep', 'keepMax', 'keepMin'], 'Method:');
  addReduceFlags(command, ['keepTail', 'keepLabels', 'previous']);
  addReduceFlags(command, ['representative', 'matchMean', 'matchMarginals', 'matchDuration', 'seed']);
  command
    .option('--stream', 'read CSV, npy or Parquet of any length in fixed memory; several files follow each other')
    .option('--one-pass', 'with --stream: do not read the files again for exact figures');
  addReduceFlags(command, ['segments', 'sameCuts', 'contiguous'], 'Typical days:')
    .option('--trade-off', 'with --time-steps: show the distance of every split')
    .option('--expand <file>', 'also write the whole input, with each scenario replaced by the one that stands for it');
  addGroupFlag(command, 'let a kept scenario stand only for its own group').option(
    '--group-counts <pairs>',
    'how many some or all groups keep, as in winter=4,summer=2',
    groupCountsOf,
  );
  addReduceFlags(command, ['trials', 'sense'], 'With the model:')
    .option('--rounds <n>', 'for two stages in SMPS: solve, price and fit so many times, and keep the best', number)
    .option('--max-loss <share>', 'with --rounds: go on until a decision is proven to lose no more', number)
    .option('--max-gap <amount>', "the same in the model's money", number);
  addKernelFlags(command);
  addRiskFlags(command, 'with --trials or a problem in SMPS: the level of the CVaR that is minimised').addHelpText(
    'after',
    '\nExample:\n  fantree reduce prices.csv --columns Deutschland --period day --count 12 -o days.csv --plot days.svg',
  );
  defineJob(command, {
    command: 'reduce',
    optionNames: REDUCE_OPTIONS,
    check: (options) => options.groupCounts ?? exactlyOne(options, [...SIZE_OPTIONS, 'timeSteps']),
  });
}
