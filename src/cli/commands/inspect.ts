import type { Command } from 'commander';
import { counted } from '../../core/errors.js';
import { commandLine, flagOf } from '../../frontend/flags.js';
import { describeFormat, describeRole, rowRole } from '../../frontend/reading.js';
import { inspect, type Inspection } from '../../io/inspect.js';
import { listed, READ_OPTIONS } from '../../io/options.js';
import { addGroupFlag, addReadFlags, INPUT_FILE, pick, SMPS_FILE, type Flags } from '../arguments.js';
import { load } from '../input.js';
import { print } from '../output.js';
import { findSmps, isSmps } from '../smps-files.js';
import { inCommandWords } from '../terminal.js';

const SHOWN = { dataRows: 5, rows: 24, characters: 110, columns: 60 };

export function defineInspect(program: Command): void {
  const command = program
    .command('inspect')
    .description('show how a file is read, or why it is refused')
    .argument('<file...>', `${INPUT_FILE}; or ${SMPS_FILE}`)
    .option('--json', 'print all of it as JSON');
  addReadFlags(command);
  addGroupFlag(command, 'as for reduce');
  command.action(run);
}

function describeRows({ firstRows, rows }: Inspection): string[] {
  const end = rows ? rows.body - 1 + SHOWN.dataRows : SHOWN.rows / 2;
  const lines = firstRows.slice(0, end).map((cells, index) => {
    const text = cells.join(' | ');
    return `${String(index + 1).padStart(5)}  ${rowRole(rows, index + 1).padEnd(13)} ${text.length > SHOWN.characters ? `${text.slice(0, SHOWN.characters)}…` : text}`;
  });
  return lines.length > 0 ? ['First rows:', ...lines.slice(-SHOWN.rows)] : [];
}

function describeColumns({ columns }: Inspection): string[] {
  const lines = columns.flatMap((column, index) =>
    index < SHOWN.columns || column.role !== 'value'
      ? [`${String(index + 1).padStart(5)}  ${(column.name || '(no name)').padEnd(24)} ${describeRole(column)}`]
      : [],
  );
  const more = columns.length - lines.length;
  return lines.length > 0 ? ['Columns:', ...lines, ...(more > 0 ? [`       and ${more} more of values`] : [])] : [];
}

function describeOutcome({ shape, error, options }: Inspection): string[] {
  const flags = commandLine([], options).slice('fantree '.length);
  const size = shape && [
    shape.count ? counted(shape.count, 'scenario') : counted(shape.nodes!, 'node'),
    counted(shape.periods, 'period'),
    counted(shape.dimension, 'component'),
  ];
  return [
    size ? `Result: ${size.join(' × ')}.` : `Refused: ${error!.message}`,
    ...(error?.options.length ? [`Flags that would settle it: ${error.options.map(flagOf).join(', ')}`] : []),
    ...(flags ? [`${error ? 'Flags for what is settled' : 'Flags that pin this reading down'}: ${flags}`] : []),
  ];
}

async function inspectProblem(given: string[], flags: Flags): Promise<void> {
  const { describeProblem, loadProblem } = await import('../smps-input.js');
  const paths = await findSmps(given);
  const problem = await loadProblem(paths);
  const { name, periodLabels, componentLabels, scenarioCount, costs, notes, warnings } = problem;
  if (flags.json) {
    return print([
      `${JSON.stringify({ name, periodLabels, componentLabels, scenarioCount, costs, notes, warnings })}\n`,
    ]);
  }
  const lines = [
    ...describeProblem(problem, paths),
    `Periods: ${listed(periodLabels, 30)}`,
    `Random entries: ${listed(componentLabels, 30)}`,
  ];
  return print(lines.map((line) => `${inCommandWords(line)}\n`));
}

async function run(paths: string[], flags: Flags): Promise<void> {
  if (await isSmps(paths)) return inspectProblem(paths, flags);
  const inspection = await inspect(await load(paths), pick(flags, READ_OPTIONS));
  if (flags.json) {
    return print([
      `${JSON.stringify({ ...inspection, flags: commandLine([], inspection.options).slice('fantree '.length) })}\n`,
    ]);
  }
  const { detected, rows, notes } = inspection;
  const skipped = rows?.skipped.map(({ row }) => row) ?? [];
  const lines = [
    `Read ${describeFormat(detected)}.`,
    ...describeRows(inspection),
    ...describeColumns(inspection),
    ...(skipped.length > 0 ? [`Skipped rows: ${listed(skipped.map(String), 30)}`] : []),
    ...notes.map((note) => `Note: ${note}`),
    ...describeOutcome(inspection),
  ];
  return print(lines.map((line) => `${inCommandWords(line)}\n`));
}
