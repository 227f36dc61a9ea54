import type { Command } from 'commander';
import { exactlyOne } from '../../core/options.js';
import { LATTICE_OPTIONS } from '../../lattices/build-lattice.js';
import { number, numberOrList, numbers } from '../arguments.js';
import { defineJob } from '../job.js';

export function defineLattice(program: Command): void {
  const command = program
    .command('lattice')
    .description('a few nodes a period and the moves between them, for SDDP solvers')
    .optionsGroup('Size:')
    .option('--nodes <list>', 'nodes in each period after the first: one number, or one for each', numberOrList)
    .option('--root <values>', 'known values, added as a new period 0', numbers)
    .optionsGroup('Without an end:')
    .option('--cyclic', 'close the last period onto the first, from each scenario to the next; needs --discount')
    .option('--discount <factor>', 'by which each further cycle counts less, such as 0.95', number)
    .addHelpText(
      'after',
      '\nExample:\n  fantree simulate days.csv --count 20000 | fantree lattice - --nodes 16 -o prices.lattice.json',
    );
  defineJob(command, {
    command: 'lattice',
    optionNames: LATTICE_OPTIONS,
    check: (options) => exactlyOne(options, ['nodes']),
  });
}
