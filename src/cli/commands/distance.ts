import type { Command } from 'commander';
import { conflict } from '../../core/options.js';
import { COST_OPTIONS, costWarnings } from '../../costs/cost-model.js';
import type { TransportPlan } from '../../distances/transport.js';
import { jsonPieces } from '../../io/formats/json.js';
import { READ_OPTIONS, type ReadOptions } from '../../io/options.js';
import type { ReadResult } from '../../io/read.js';
import { OWN_TABLE } from '../../io/own-table.js';
import { COMPUTE_OPTIONS } from '../../kernels/job.js';
import { addComputeFlags, addCostFlags, addReadFlags, pick, type Flags } from '../arguments.js';
import { compute } from '../compute.js';
import { announce, loadBytes, parse } from '../input.js';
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

/** An export is often compared with its own reduction. Then the reading flags are for the export alone. */
async function readBoth(paths: string[], options: ReadOptions): Promise<ReadResult[]> {
  const contents = [await loadBytes(paths[0]), await loadBytes(paths[1])];
  const starts = contents.map((bytes) => Buffer.from(bytes.subarray(0, 80)).toString('latin1'));
  const needsNoFlags = starts.map((start) => OWN_TABLE.test(start) || /^(\s*[[{]|.NUMPY|TYPE )/.test(start));
  const optionsFor = (index: number): ReadOptions =>
    needsNoFlags[index] && !needsNoFlags[1 - index] ? { missing: options.missing } : options;
  return [await parse(paths[0], contents[0], optionsFor(0)), await parse(paths[1], contents[1], optionsFor(1))];
}

async function run(a: string, b: string, flags: Flags): Promise<void> {
  if (a === '-' && b === '-') throw conflict('Standard input can be only one of the two files.');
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
