import type { Command } from 'commander';
import { exactlyOne } from '../../core/options.js';
import { DEFAULT_Q, SIZE_OPTIONS, TREE_METHODS, TREE_OPTIONS } from '../../trees/options.js';
import { addRiskFlags, addStageFlags, firstByDefault, number, numberOrList } from '../arguments.js';
import { defineJob } from '../job.js';
import { addReduceFlags } from '../reduce-flags.js';

export function defineTree(program: Command): void {
  const command = program
    .command('tree')
    .description('fold scenarios into a tree')
    .optionsGroup('Size (give one; a list has an entry per stage, or one for all):')
    .option('--tolerance <distance>', 'the largest distance to accept', number)
    .option('--relative-tolerance <share>', "the same, as a share of the best single scenario's distance", number)
    .option('--max-nodes <n>', 'the closest tree found with at most so many nodes', number)
    .option('--max-scenarios <n>', 'the same for leaves', number)
    .option('--stage-tolerances <list>', 'a tolerance for each stage', numberOrList)
    .option('--relative-stage-tolerances <list>', 'the same, as shares', numberOrList)
    .option('--nodes <list>', 'nodes in each period of a stage', numberOrList)
    .option('--branching <list>', 'children of each node', numberOrList)
    .option('--cells <list>', 'cells for each component, for --method grid', numberOrList)
    .optionsGroup('Method:')
    .addOption(firstByDefault('--method <name>', 'predictive does best on unseen paths', TREE_METHODS));
  addReduceFlags(command, ['representative'])
    .option('--seed <n>', 'for --method predictive, and for --samples', number)
    .option('--tight', 'search for the smallest tree within the tolerance')
    .option(
      '--q <q>',
      `how the tolerance is spread over the stages; by default ${DEFAULT_Q.forward} forward and ${DEFAULT_Q.backward} backward`,
      number,
    )
    .addHelpText(
      'after',
      '\nExample:\n  fantree tree fan.csv --method predictive --max-nodes 300 --validate -o tree.json',
    );
  addRiskFlags(command, 'with a problem in SMPS: write it with the CVaR of the total cost at this level');
  defineJob(addStageFlags(command), {
    command: 'tree',
    optionNames: TREE_OPTIONS,
    check: (options) => exactlyOne(options, SIZE_OPTIONS),
  });
}
