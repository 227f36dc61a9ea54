import { Argument, type Command } from 'commander';
import { DEFAULT_SEED } from '../../core/options.js';
import { SAMPLERS, type SamplerName } from '../../frontend/samplers.js';
import { describeSet } from '../../frontend/summary.js';
import { addOutputFlags, addRootFlag, number, pick, type Flags } from '../arguments.js';
import { setWriter } from '../output.js';
import { say } from '../terminal.js';

export function defineSample(program: Command): void {
  const list = Object.entries(SAMPLERS).map(([name, { about }]) => `  ${name.padEnd(17)}${about}`);
  const command = program
    .command('sample')
    .description('generate synthetic scenarios')
    .addArgument(new Argument('<name>', 'the generator').choices(Object.keys(SAMPLERS)))
    .optionsGroup('Size:')
    .option('--count <n>', 'scenarios', number)
    .option('--periods <n>', 'periods', number)
    .option('--dimension <n>', 'components, for normal and random-walk', number)
    .option('--seed <n>', `${DEFAULT_SEED} by default`, number);
  addRootFlag(addOutputFlags(command))
    .addHelpText('after', `\nGenerators, with their default sizes:\n${list.join('\n')}`)
    .action(run);
}

async function run(name: SamplerName, flags: Flags): Promise<void> {
  const write = setWriter(flags, []);
  const set = SAMPLERS[name].sample(pick(flags, ['count', 'periods', 'dimension', 'seed']));
  say(`Generated ${describeSet(set)} of synthetic data.`);
  await write(set);
}
