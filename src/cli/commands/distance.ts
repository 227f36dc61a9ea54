import type { Command } from 'commander';
import { conflict } from '../../core/options.js';
import { COST_OPTIONS, costWarnings } from '../../costs/cost-model.js';
import type { TransportPlan } from '../../distances/transport.js';
import { jsonPieces } from '../../io/formats/json.js';
import { READ_OPTIONS } from '../../io/options.js';
import { COMPUTE_OPTIONS } from '../../kernels/job.js';
import { addComputeFlags, addCostFlags, addReadFlags, pick, type Flags } from '../arguments.js';
import { compute } from '../compute.js';
import { announce, readBoth } from '../input.js';
import { print } from '../output.js';
import { warn } from '../terminal.js';

export function defineDistance(program: Command): void {
  const command = program
    .command('distance')
    .description('the exact distance between two sets of scenarios, or two trees')
    .argument('<a>', 'a file, or - for standard input; --scale max or std is taken from it')
    .argument('<b>', 'another file')
    .optionsGroup('Output:')
    .option('--nested', 'the nested distance between two trees')
    .option('--plan', 'print the optimal transport plan as CSV')
    .option('--json', 'print JSON');
  addCostFlags(command, true);
  addReadFlags(command);
  addComputeFlags(command);
  command
    .addHelpText('after', '\nExample:\n  fantree distance a.csv b.csv --metric fortet-mourier --order 2')
    .action(run);
}

async function run(a: string, b: string, flags: Flags): Promise<void> {
  const misfit = flags.nested && ['plan', 'metric', 'center'].find((name) => flags[name] !== undefined);
  if (misfit) throw conflict(`\`nested\` does not go with \`${misfit}\`.`);
  const inputs = await readBoth([a, b], pick(flags, READ_OPTIONS));
  inputs.forEach(announce);
  const sets = inputs.map(({ scenarios }) => scenarios);
  const options = pick<object>(flags, [...COST_OPTIONS, ...COMPUTE_OPTIONS]);
  costWarnings(options).forEach(warn);
  if (flags.plan) {
    const plan = await compute<TransportPlan>('transportPlan', sets, options, sets, flags);
    const rows = Array.from(plan.mass, (mass, move) => `${plan.from[move]},${plan.to[move]},${mass}\n`);
    return print(flags.json ? [...jsonPieces(plan), '\n'] : ['from,to,mass\n', ...rows]);
  }
  const notATree = flags.nested ? inputs.findIndex(({ tree }) => !tree) : -1;
  if (notATree >= 0) {
    throw conflict(
      `\`nested\` needs two trees, and ${[a, b][notATree]} holds scenarios. Make it one with: fantree tree --tolerance 0`,
    );
  }
  const distance = await compute<number>(
    flags.nested ? 'nestedDistance' : 'distance',
    flags.nested ? inputs.map(({ tree }) => tree) : sets,
    options,
    sets,
    flags,
  );
  return print([`${flags.json ? JSON.stringify({ distance }) : distance}\n`]);
}
