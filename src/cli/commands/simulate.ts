import type { Command } from 'commander';
import { DEFAULT_SEED } from '../../core/options.js';
import { compareStatistics } from '../../distances/statistics.js';
import { describeSet, IDLE_ROOT } from '../../frontend/summary.js';
import { READ_OPTIONS } from '../../io/options.js';
import { DEFAULT_PATHS, SIMULATE_OPTIONS, type SimulatedSet } from '../../simulation/simulate.js';
import {
  addComputeFlags,
  addOutputFlags,
  addReadFlags,
  addRootFlag,
  INPUT_FILE,
  number,
  numbers,
  pick,
  REPORT_FLAG,
} from '../arguments.js';
import type { Flags } from '../arguments.js';
import { compute } from '../compute.js';
import { announce, listFiles, load, parse } from '../input.js';
import { setWriter } from '../output.js';
import { warn, say, sayReport } from '../terminal.js';

export function defineSimulate(program: Command): void {
  const command = program
    .command('simulate')
    .description('turn a short history into many paths like it')
    .argument('<file...>', INPUT_FILE)
    .optionsGroup('Size:')
    .option('--count <n>', `paths, ${DEFAULT_PATHS} by default`, number)
    .option('--periods <n>', 'those of the history by default; with more, its seasons repeat', number)
    .option('--start <values>', 'the known first periods, from which all paths go on; period by period', numbers)
    .option('--seed <n>', `${DEFAULT_SEED} by default`, number);
  addReadFlags(command);
  addRootFlag(addOutputFlags(command))
    .option('--json', 'print the paths as JSON')
    .option(...REPORT_FLAG);
  addComputeFlags(command);
  command
    .addHelpText(
      'after',
      '\nExample:\n  fantree simulate prices.csv --columns Price --period day --count 20000 -o paths.csv',
    )
    .action(run);
}

async function run(files: string[], flags: Flags): Promise<void> {
  const write = setWriter(flags, await listFiles(files));
  const input = await parse(await load(files), pick(flags, READ_OPTIONS));
  announce(input);
  const paths = await compute<SimulatedSet>(
    'simulate',
    [input.scenarios],
    pick(flags, SIMULATE_OPTIONS),
    [input.scenarios],
    flags,
  );
  say(`Simulated ${describeSet(paths)}.`);
  paths.warnings.forEach(warn);
  if (flags.root && !flags.start) warn(IDLE_ROOT);
  if (flags.report) sayReport(compareStatistics(input.scenarios, paths));
  await write({ scenarios: paths, warnings: paths.warnings });
}
