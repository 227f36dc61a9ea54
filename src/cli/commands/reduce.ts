import type { Command } from 'commander';
import { exactlyOne } from '../../core/options.js';
import { SENSES } from '../../reduction/trials.js';
import { REDUCE_OPTIONS, REDUCTION_METHODS, SIZE_OPTIONS } from '../../reduction/options.js';
import {
  firstByDefault,
  matchMarginalsFlag,
  number,
  numbers,
  oneOf,
  repeated,
  representativeFlag,
  sameCutsFlag,
} from '../arguments.js';
import { defineJob } from '../job.js';

export function defineReduce(program: Command): void {
  const command = program
    .command('reduce')
    .description('keep the few scenarios that stay closest to all; a tree is pruned')
    .optionsGroup('Size (give one):')
    .option('--count <n>', 'scenarios to keep', number)
    .option('--tolerance <distance>', 'the largest distance to accept', number)
    .option('--relative-tolerance <share>', "the same, as a share of the best single scenario's distance", number)
    .option('--time-steps <n>', 'the most scenarios × segments; the best split into the two is found', number)
    .optionsGroup('Method:')
    .addOption(
      firstByDefault(
        '--method <name>',
        'sample is for very many scenarios, and energy keeps their spread',
        REDUCTION_METHODS,
      ),
    )
    .addOption(
      oneOf('--refine <how>', 'improve the selection; certify also proves how near the best it is', [
        'swap',
        'certify',
      ]),
    )
    .option('--time-limit <seconds>', 'for --refine; with --rounds, for each problem that is solved', number)
    .option('--keep <indices>', 'scenarios that must stay, counted from 0, such as 0,17', numbers)
    .option(
      '--keep-max <components>',
      'keep the scenario with the highest value of a component, of a sum such as "load - 900 * wind", or of "total(load)"; may be repeated',
      repeated,
    )
    .option('--keep-min <components>', 'the same for the lowest value', repeated)
    .option('--keep-labels <labels>', 'keep these, such as 2024-12-24; separate by commas, or repeat', repeated)
    .addOption(representativeFlag())
    .option('--match-mean', "adjust the kept scenarios so that each component has the input's mean")
    .addOption(matchMarginalsFlag())
    .option('--match-duration', "move the kept values so that each component has the input's duration curve")
    .option('--seed <n>', 'for --method sample, and for --samples', number)
    .optionsGroup('Typical days:')
    .option('--segments <n>', 'merge the periods of each kept scenario into so many, and write their durations', number)
    .addOption(sameCutsFlag())
    .option('--trade-off', 'with --time-steps: show the distance of every split')
    .option('--contiguous', 'let each kept scenario stand for one unbroken run of the input')
    .option('--expand <file>', 'also write the whole input, with each scenario replaced by the one that stands for it')
    .optionsGroup('With the model:')
    .option('--trials <files...>', 'fit the scenarios to decisions that your model has priced, in CSV or JSON')
    .addOption(firstByDefault('--sense <how>', 'minimize if those hold costs, and maximize for gains', SENSES))
    .option('--rounds <n>', 'for two stages in SMPS: solve, price and fit so many times, and keep the best', number)
    .option('--max-loss <share>', 'with --rounds: go on until a decision is proven to lose no more', number)
    .addHelpText(
      'after',
      '\nExample:\n  fantree reduce prices.csv --columns Deutschland --period day --count 12 -o days.csv --plot days.svg',
    );
  defineJob(command, {
    command: 'reduce',
    optionNames: REDUCE_OPTIONS,
    check: (options) => exactlyOne(options, [...SIZE_OPTIONS, 'timeSteps']),
  });
}
