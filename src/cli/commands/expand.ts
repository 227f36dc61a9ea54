import type { Command } from 'commander';
import { counted } from '../../core/errors.js';
import { conflict } from '../../core/options.js';
import { expandedPieces } from '../../frontend/year.js';
import { isAboutHistory } from '../../io/layouts/uncut-history.js';
import { READ_OPTIONS, type ReadOptions } from '../../io/options.js';
import type { ReadResult } from '../../io/read.js';
import type { NamedInput } from '../../io/several.js';
import type { Format } from '../../io/write.js';
import { addOutputFlags, addReadFlags, pick, type Flags } from '../arguments.js';
import { announce, load, parse, parseAsStored } from '../input.js';
import { checkTargets, formatFor, print, writeFiles } from '../output.js';
import { say, warn } from '../terminal.js';

export function defineExpand(program: Command): void {
  const command = program
    .command('expand')
    .description("lay the kept scenarios, or a model's results for them, out over the whole input again")
    .argument('<reduction>', 'the JSON that reduce or segment wrote')
    .argument(
      '[values]',
      'a file with one scenario for each kept one, such as a dispatch; the reading flags are for it',
    );
  addReadFlags(command);
  addOutputFlags(command);
  command.addHelpText('after', '\nExample:\n  fantree expand days.json dispatch.csv -o year.csv').action(run);
}

/** A table with the kept days' hours alone has too many gaps for a history, and is read as columns over time. */
async function readValues(files: NamedInput[], options: ReadOptions): Promise<ReadResult> {
  try {
    return await parse(files, options);
  } catch (error) {
    if (options.layout !== undefined) throw error;
    return parse(files, { ...options, period: undefined, layout: 'columns' }).catch(() => Promise.reject(error));
  }
}

async function run(reductionPath: string, valuesPath: string | undefined, flags: Flags): Promise<void> {
  const output = flags.output === '-' ? undefined : (flags.output as string | undefined);
  const format = formatFor(output, flags.format as Format | undefined);
  const options = pick<ReadOptions>(flags, READ_OPTIONS);
  const [useless] = valuesPath === undefined ? Object.keys(options) : [];
  if (useless) throw conflict(`\`${useless}\` is for reading a file of values, and none is given.`);
  if (reductionPath === '-' && valuesPath === '-') throw conflict('Standard input can be only one of the two files.');
  checkTargets([output], valuesPath === undefined ? [reductionPath] : [reductionPath, valuesPath]);
  const reduction = await parseAsStored(await load([reductionPath]), {});
  announce(reduction);
  const values = valuesPath === undefined ? undefined : await readValues(await load([valuesPath]), options);
  if (values) announce({ ...values, notes: values.notes.filter((note) => !isAboutHistory(note)) });
  const pieces = expandedPieces(reduction, values?.scenarios, format, warn, (note) => say(`Note: ${note}`));
  if (reduction.assignment) say(`Expanded them to the input's ${counted(reduction.assignment.length, 'scenario')}.`);
  else say('Note: Only the segments were undone. To lay a reduction out over its whole input, write it as JSON.');
  await (output ? writeFiles([[output, pieces]]) : print(pieces));
}
