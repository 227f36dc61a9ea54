// Tells a table's layout from its columns.
import { namesAPeriod, namesQuantities, plainName } from '../../core/names.js';
import { ambiguousFile } from '../options.js';
import { looseNumber, textOf } from '../cells/cells.js';
import { isMonthName, monthNumber, parseStamp } from '../../core/dates.js';
import { countsUp } from './body.js';
import { hints } from '../cells/names.js';
import { PERIODS_A_YEAR, type Layout, type TimePart } from '../table-plan.js';
import { isPlainNumbers, type Column } from './profile.js';

const PERIODS_A_DAY = [24, 48, 96];

function isPeriod({ role, holds }: Column): boolean {
  return role === 'period' || holds === 'times';
}

function repeats({ cells }: Column): boolean {
  return new Set(cells).size < cells.length;
}

/** An unnamed index that repeats, beside a column that counts from the start whenever it changes. */
export function hasCyclingStep([index, step]: Column[]): boolean {
  if (
    index.role !== 'index' ||
    !step?.whole ||
    !repeats(index) ||
    step.cells.length !== index.cells.length ||
    step.least > 1
  ) {
    return false;
  }
  return step.cells.every(
    (cell, row) =>
      looseNumber(cell) ===
      (index.cells[row] === index.cells[row - 1] ? looseNumber(step.cells[row - 1]) + 1 : step.least),
  );
}

/** A date in each row, and the periods of its day across. Numbered columns need more than a lone date to tell. */
export function isDayPerRow(columns: Column[], byDay: boolean): boolean {
  const parts = (['year', 'month', 'day'] as const).map((part) => columns.find(({ name }) => hints(name, part)));
  const dated = columns.find(
    ({ cells }) => cells.length > 0 && cells.every((cell) => (parseStamp(textOf(cell))?.clock ?? 1) <= 0),
  );
  if (
    !(parts.every(Boolean) || (byDay && dated)) ||
    columns.some((column) => column !== dated && !parts.includes(column) && isPeriod(column))
  ) {
    return false;
  }
  const names = columns.filter((column) => isPlainNumbers(column) && !parts.includes(column)).map(({ name }) => name);
  return (
    PERIODS_A_DAY.includes(names.length) &&
    (names.every(namesAPeriod) || (countsUp(names.map(looseNumber)) && looseNumber(names[0]) < 2))
  );
}

/** The names of the values in a table whose first column of numbers has a different year in each row. */
function namesAfterYear(columns: Column[]): string[] {
  const [year, ...others] = columns.filter(({ holds }) => holds === 'numbers');
  const isYear = year?.whole && year.least >= 1000 && year.most <= 2200 && !repeats(year);
  return isYear ? others.filter(({ name, role }) => !role && !hints(name, 'annual')).map(({ name }) => name) : [];
}

/** A year in each row, and its twelve months across, by name or by number. */
export function isYearPerRow(columns: Column[]): boolean {
  const names = namesAfterYear(columns);
  const isMonth = (name: string, at: number): boolean =>
    (isMonthName(name) ? monthNumber(name) : Number(name)) === at + 1;
  return names.length === 12 && names.every(isMonth);
}

/** The same, or with numbered months, weeks or days across. */
export function holdsYears(columns: Column[]): boolean {
  const names = namesAfterYear(columns);
  return isYearPerRow(columns) || (PERIODS_A_YEAR.includes(names.length) && !namesQuantities(names));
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
  const hasPart = (part: TimePart): boolean => columns.some(({ name }) => hints(name, part));
  if (!columns.some(({ role }) => role === 'scenario' || role === 'identifier')) {
    if (isDayPerRow(columns, false)) return 'rows';
    if (hasPart('year') && hasPart('month') && hasPart('day') && (hasPart('hour') || hasPart('slot'))) return 'columns';
  }
  if (isLong(columns) || hasCyclingStep(columns)) return 'long';
  const lead = leadingColumn(columns);
  const compact =
    hints(lead.name, 'date') &&
    lead.cells.length > 0 &&
    lead.cells.every((cell) => /^(19|20)\d{6}:?\d{2,4}$/.test(textOf(cell)));
  if (!(isPeriod(lead) || compact) || columns.some(({ role }) => role === 'scenario' || role === 'probability')) {
    return 'rows';
  }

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
