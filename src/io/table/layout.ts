// Tells a table's layout from its columns.
import { ambiguousFile, type Detected } from '../options.js';
import { countsUp } from './body.js';
import { looseNumber, textOf } from './cells.js';
import { isPlainNumbers, type Column } from './columns.js';
import { namesAPeriod, plainName } from './names.js';
import { parseStamp } from './times.js';

export type Layout = NonNullable<Detected['layout']>;

const PERIODS_A_DAY = [24, 48, 96];

function isPeriod({ role, holds }: Column): boolean {
  return role === 'period' || holds === 'times';
}

function repeats({ cells }: Column): boolean {
  return new Set(cells).size < cells.length;
}

/** A column that names scenarios and one that names periods, of which one repeats. */
function isLong(columns: Column[]): boolean {
  const owner =
    columns.find(({ role }) => role === 'scenario') ??
    columns.find((column) => (column.role === 'identifier' || column.role === 'year') && repeats(column));
  // After a column of times, a year only repeats what those say.
  if (!owner || (owner.role === 'year' && isPeriod(columns[0]))) return false;
  return columns.some(
    (column) => isPeriod(column) && (repeats(owner) || repeats(column) || plainName(column.name) === 'period'),
  );
}

/** The column that says what a row is: the first after any index, or a column of times among values. */
function leadingColumn(columns: Column[]): Column {
  const [first, second = first] = columns.filter(({ holds }) => holds !== 'nothing');
  if (first.holds === 'numbers' && (first.role === 'index' || first.role === 'identifier')) return second;
  const isClock = ({ holds, role, cells }: Column): boolean =>
    holds === 'times' || (role === 'period' && countsUp(cells.map(looseNumber)));
  return (isPlainNumbers(first) && columns.find(isClock)) || first;
}

export function detectLayout(columns: Column[], named: boolean): Layout {
  const has = (name: string): boolean => columns.some((column) => plainName(column.name) === name);
  if (['node', 'parent', 'probability'].every(has)) return 'nodes';
  if (isLong(columns)) return 'long';
  const lead = leadingColumn(columns);
  if (!isPeriod(lead) || columns.some(({ role }) => role === 'scenario' || role === 'probability')) return 'rows';

  // A row of each day may also be a scenario, with the hours across.
  const names = columns.filter(isPlainNumbers).map(({ name }) => name);
  const daily =
    /^(day|tag)$/.test(plainName(lead.name)) || lead.cells.every((cell) => (parseStamp(textOf(cell))?.clock ?? 1) <= 0);
  if (!named || !daily || names.length < 2) return 'columns';
  if (names.every(namesAPeriod)) return 'rows';
  if (PERIODS_A_DAY.includes(names.length) && countsUp(names.map(looseNumber)) && looseNumber(names[0]) < 2) {
    throw ambiguousFile(
      `Each row is a day, and the ${names.length} numbered columns could be its periods or scenarios. Set \`layout\` to rows (a scenario per day) or columns.`,
    );
  }
  return 'columns';
}
