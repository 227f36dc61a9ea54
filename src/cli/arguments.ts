// The flags that several commands share, and how their values are parsed. The library checks what they mean.
import { InvalidArgumentError, Option, type Command } from 'commander';
import { DEFAULT_ORDER, DEFAULT_SCALE, METRICS, NORMS } from '../costs/cost-model.js';
import { wordsOrPairs } from '../frontend/flags.js';
import { PICTURES } from '../frontend/pictures.js';
import { DATE_ORDERS, FILE_ROLES, MISSING_RULES } from '../io/options.js';
import { LAYOUTS } from '../io/table-plan.js';
import { FORMATS, LATTICE_FORMATS } from '../io/write.js';
import { BACKENDS, DEFAULT_MEMORY_BUDGET } from '../kernels/job.js';
import { PROGRAM_FORMATS } from '../program/model.js';
import { SUITED_ORDERS, SUITED_SCALE } from '../smps/entries.js';
import { SAMPLINGS } from '../smps/types.js';

/** What commander hands to an action. */
export type Flags = Record<string, unknown>;

export const INPUT_FILE =
  'CSV, TSV, xlsx, Parquet, NetCDF, NumPy, MAT, JSON or SCENRED2 text, also in gzip or zip; several files or a folder with a scenario each; - for standard input';
export const SMPS_FILE = 'a problem in SMPS: its .smps list, any of its three files, or a zip of them';
export const REPORT_FLAG = [
  '--report',
  'compare mean, spread, quantiles, tails and extremes of input and result',
] as const;

/** For a flag that may be given several times. */
export function repeated(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

export function number(text: string): number {
  if (text.trim() !== '' && !Number.isNaN(Number(text))) return Number(text);
  throw new InvalidArgumentError('It must be a number, with a point for decimals.');
}

export function numbers(text: string): number[] {
  return text.split(',').map(number);
}

export function numberOrList(text: string): number | number[] {
  return text.includes(',') ? numbers(text) : number(text);
}

function wordOr<Parsed>(parse: (text: string) => Parsed): (text: string) => string | Parsed {
  return (text) => (/^[a-z]/i.test(text) ? text : parse(text));
}

/** Several texts for one column are alternatives. */
function condition(text: string, earlier: Record<string, string[]> = {}): Record<string, string[]> {
  const [, name, wanted] = /^(.+?)=(.*)$/s.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError('It must be a column and a text, such as zone=East.');
  return { ...earlier, [name]: [...(Object.hasOwn(earlier, name) ? earlier[name] : []), wanted] };
}

function bytes(text: string): number {
  const [, amount, unit] = /^(.*?)\s*([kmg]?)b?$/i.exec(text)!;
  return number(amount) * 1000 ** ['', 'k', 'm', 'g'].indexOf(unit.toLowerCase());
}

export function oneOf(flags: string, description: string, choices: readonly string[]): Option {
  return new Option(flags, description).choices(choices);
}

/** For an option that the library reads with `choice`, which takes the first for its default. */
export function firstByDefault(flags: string, description: string, choices: readonly string[]): Option {
  return oneOf(flags, `${description}; ${choices[0]} by default`, choices);
}

/** The flags with these option names that were given. */
export function pick<Options>(flags: Flags, names: readonly string[]): Options {
  return Object.fromEntries(
    names.filter((name) => flags[name] !== undefined).map((name) => [name, flags[name]]),
  ) as Options;
}

/** What a command reads. Problems in SMPS have defaults of their own. */
type Inputs = 'tables' | 'problems' | 'both';

function defaultFor(inputs: Inputs, ofTables: string | number, ofProblems: string): string {
  if (inputs === 'problems') return `by default ${ofProblems}`;
  return inputs === 'tables' ? `${ofTables} by default` : `${ofTables} by default, and for SMPS ${ofProblems}`;
}

export function addCostFlags(command: Command, withMetric: boolean, inputs: Inputs = 'tables'): void {
  command.optionsGroup('How far apart two scenarios are:');
  if (withMetric) command.addOption(firstByDefault('--metric <name>', 'the formula', METRICS));
  const order = defaultFor(inputs, DEFAULT_ORDER, SUITED_ORDERS);
  command
    .option('--order <r>', `from 1 up; the higher, the more large differences count; ${order}`, number)
    .addOption(firstByDefault('--norm <name>', 'how the differences in all values add up', NORMS));
  addScaleFlags(command, inputs);
  if (withMetric) {
    command.option('--center <values>', 'the centre of monge-kantorovich and fortet-mourier', numberOrList);
  }
}

export function addScaleFlags(command: Command, inputs: Inputs = 'tables'): void {
  const scale = defaultFor(inputs, DEFAULT_SCALE, SUITED_SCALE);
  command
    .option(
      '--scale <how>',
      `divide each component by: none, max, std, range, or numbers such as 1,50; ${scale}`,
      wordOr(numberOrList),
    )
    .option('--weights <list>', 'then multiply each component by these; 0 carries one along', numberOrList);
}

export function addStageFlags(command: Command): Command {
  return command
    .option('--branch-every <k>', 'branch only at the periods k, 2k, …', number)
    .option('--branch-at <periods>', 'branch only at these periods, counted from 0', numbers)
    .option('--root <values>', 'known values, added as a new period 0', numbers);
}

export function addReadFlags(command: Command): void {
  command
    .optionsGroup('Reading (detected unless given):')
    .option('--columns <names>', 'value columns, by name or its start; separate by commas, or repeat', repeated)
    .option('--period <length>', 'cut one long history by day, week, year or a number of rows', wordOr(number))
    .option(
      '--stride <length>',
      'start such a piece every day, week, year or so many periods; they may overlap',
      wordOr(number),
    )
    .addOption(
      oneOf(
        '--layout <name>',
        'a scenario per row, column, group of rows or piece of a history; points are rows of components',
        LAYOUTS,
      ),
    )
    .option(
      '--step <length>',
      'resample to equal steps of so many periods, or such as 3h, 30min or 1d',
      (text) => Number(text) || text,
    )
    .option(
      '--by <how>',
      'with --step: mean, sum, max or min, or by component as in rain=sum; mean by default',
      wordsOrPairs,
    )
    .addOption(
      firstByDefault('--files <role>', 'what several files are; components are matched by label or time', FILE_ROLES),
    )
    .addOption(firstByDefault('--missing <rule>', 'for scenarios with missing values', MISSING_RULES))
    .option(
      '--sheet <name>',
      'a sheet of a workbook, a file in a zip archive, an array or a NetCDF variable, by name or number',
    )
    .option('--delimiter <character>', 'or tab, semicolon, comma, pipe, space', (text) =>
      text === '\\t' ? 'tab' : text,
    )
    .option('--decimal <mark>', '. or , (also point or comma)', (text) => ({ point: '.', comma: ',' })[text] ?? text)
    .addOption(oneOf('--date-order <order>', 'for dates such as 01/02/2024', DATE_ORDERS))
    .option('--encoding <name>', 'such as utf-8 or windows-1252')
    .option('--header', 'the first row names the columns')
    .option('--no-header', 'the first row is data')
    .option('--skip <rows>', 'rows to skip at the top', number)
    .option('--where <column=text>', 'keep only those rows; may be repeated', condition)
    .option('--time-column <name>', 'the column of dates or periods')
    .option('--component-column <name>', 'the column each of whose values becomes a component, or none')
    .option(
      '--missing-values <codes>',
      'numbers that stand for a missing value, such as -999, or none',
      wordOr(numbers),
    )
    .option('--label-column <name>', 'the column that names the scenarios, or none')
    .option('--probability-column <name>', 'the column of probabilities, or none');
}

export function addGroupFlag(command: Command, purpose: string): Command {
  return command.option(
    '--group-by <names>',
    `${purpose}: season, month, weekday, weekend, year or a column; separate by commas, or repeat`,
    (text, earlier: string[] = []) => [...earlier, ...text.split(',')],
  );
}

/** `purpose` says what the level is for in this command. */
export function addRiskFlags(command: Command, purpose: string): Command {
  return command
    .option('--risk-level <level>', `${purpose}; 0.95 is the worst 5%, and a list gives several`, numberOrList)
    .option('--risk-weight <share>', "that CVaR's share of the objective, beside the mean; 1 by default", numberOrList);
}

export function addSamplesFlag(command: Command): Command {
  return command
    .optionsGroup('SMPS:')
    .option('--samples <n>', 'draw so many scenarios, by --seed, instead of listing all', number)
    .addOption(firstByDefault('--sampling <how>', 'latin spreads the draws of each entry evenly', SAMPLINGS));
}

export function addOutputFlags(command: Command, lattice = false, more: readonly string[] = []): Command {
  const [formats, usual, hint] = lattice
    ? [LATTICE_FORMATS, 'JSON', '']
    : [FORMATS, 'CSV', '; paths is a tree as CSV scenarios'];
  return command
    .optionsGroup('Output:')
    .option('-o, --output <file>', `write here, in the format of the ending; ${usual} on standard output by default`)
    .addOption(oneOf('--format <name>', `overrule the ending${hint}`, [...formats, ...more]));
}

/** For commands that write a set. */
export function addRootFlag(command: Command): Command {
  return command.option('--root <values>', 'known values, written as a new period 0', numbers);
}

export function addResultFlags(command: Command, lattice: boolean): void {
  addOutputFlags(command, lattice, lattice ? [] : PROGRAM_FORMATS)
    .option('--json', 'print the whole result as JSON')
    .option('--validate', 'also measure the distance on held-out paths, for five times the work')
    .option(...REPORT_FLAG)
    .option('--plot <file>', 'draw the result as SVG')
    .addOption(oneOf('--plot-kind <kind>', 'which picture', Object.keys(PICTURES)));
}

export function addBackendFlag(command: Command): Command {
  return command.addOption(firstByDefault('--backend <name>', 'js is slower, and gives the same', BACKENDS));
}

export function addKernelFlags(command: Command): Command {
  return command
    .option('--kernel', "solve small programs by fantree's own simplex, as by default")
    .option('--no-kernel', 'leave all programs to HiGHS');
}

export function addComputeFlags(command: Command): void {
  command.optionsGroup('Computing:').option('--threads <n>', 'all cores by default, where that pays', number);
  addBackendFlag(command).option(
    '--memory-budget <bytes>',
    `for stored costs, such as 500MB; ${Math.round(DEFAULT_MEMORY_BUDGET / 1e6)}MB by default`,
    bytes,
  );
}

/** For the commands that write a row for each path and period. */
export function addPathTableFlags(command: Command): Command {
  return command
    .optionsGroup('Output:')
    .option(
      '-o, --output <file>',
      'write here, as CSV or by the ending .json as JSON; CSV on standard output by default',
    )
    .option('--json', 'print the whole result as JSON');
}
