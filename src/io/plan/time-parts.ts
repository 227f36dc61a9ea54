// Finds the one or more columns that say when a row is.
import { show } from '../../core/errors.js';
import { plainName } from '../../core/names.js';
import { invalidFile, type Reading } from '../options.js';
import { looseNumber, textOf } from '../cells/cells.js';
import { parseClock, parseStamp, spelledOut } from '../../core/dates.js';
import { hints } from '../cells/names.js';
import type { Layout, TimePart } from '../table-plan.js';
import { isPlainNumbers, type Column } from './profile.js';

export type TimeParts = [column: Column, part: TimePart][];

const RANGES: Partial<Record<TimePart, [least: number, most: number]>> = {
  year: [0, 9999],
  month: [1, 12],
  week: [1, 53],
  day: [1, 31],
  'day of year': [1, 366],
  hour: [0, 25],
  minute: [0, 60],
  slot: [0, 1500],
};

function inRange({ whole, least, most }: Column, part: TimePart): boolean {
  return whole && least >= RANGES[part]![0] && most <= RANGES[part]![1];
}

function findPart(columns: Column[], part: TimePart): TimeParts {
  const column = columns.find((own) => hints(own.name, part) && inRange(own, part));
  return column ? [[column, part]] : [];
}

function stampsOf({ cells }: Column): ReturnType<typeof parseStamp>[] {
  return cells.map((cell) => parseStamp(spelledOut(textOf(cell))));
}

/** A date that is written as one number needs a name that says so, or else a series and the look of a calendar. */
function isDated(column: Column, layout: Layout): boolean {
  const { name, cells, role, holds, rises } = column;
  const named = hints(name, 'date') && !/step/i.test(name);
  const calendar = (): boolean =>
    cells.length >= 3 &&
    cells.every((cell) => /^(19|20)\d\d(0[1-9]|1[0-2])([0-3]\d(:?[0-2]\d(\d\d)?)?)?$/.test(textOf(cell)));
  const plausible =
    holds === 'times' ||
    (named && (role === 'period' || calendar() || holds === 'text')) ||
    (layout === 'series' && rises && column.index < 3 && calendar() && cells[0] !== cells.at(-1));
  return plausible && stampsOf(column).filter(Boolean).length > cells.length / 2;
}

export function marksEnds({ name }: Column): boolean {
  return hints(name, 'end');
}

function isUtc({ name, cells }: Column): boolean {
  return hints(name, 'utc') || cells.every((cell) => /(Z|\+00:?00)$/.test(textOf(cell)));
}

/** Local time goes before UTC, and the start of an interval before its end. */
function preferred(columns: Column[], { notes }: Reading): Column | undefined {
  const merit = (column: Column): number => 2 * Number(!isUtc(column)) + Number(!marksEnds(column));
  const best = columns.reduce<Column | undefined>(
    (chosen, column) => (!chosen || merit(column) > merit(chosen) ? column : chosen),
    undefined,
  );
  if (columns.length > 1) {
    notes.push(`Took the times from ${show(best!.name)}. To use another column, set \`timeColumn\`.`);
  }
  return best;
}

function findDate(columns: Column[], layout: Layout, reading: Reading): TimeParts {
  const whole = preferred(
    columns.filter((column) => isDated(column, layout)),
    reading,
  );
  if (whole) return [[whole, 'date']];
  const forms: TimePart[][] = [
    ['year', 'month', 'day'],
    ['year', 'day of year'],
  ];
  if (layout === 'series') forms.push(['year', 'week'], ['year', 'month']);
  if (layout === 'series' && typeof reading.options.period === 'string') forms.push(['month', 'day']);
  return (
    forms
      .find((parts) => parts.every((part) => findPart(columns, part).length > 0))
      ?.flatMap((part) => findPart(columns, part)) ?? []
  );
}

function findClock(columns: Column[], date: TimeParts): TimeParts {
  const [[{ cells }]] = date;
  const clocks = columns.filter(
    ({ holds, cells: own }) => holds === 'times' && !Number.isNaN(parseClock(textOf(own[0]))),
  );
  const clock = clocks.find((column) => !marksEnds(column)) ?? clocks[0];
  if (clock) return [[clock, 'clock']];
  const [hour, minute, slot] = (['hour', 'minute', 'slot'] as const).map((part) => findPart(columns, part));
  if (hour.length > 0) return [...hour, ...(minute.length > 0 ? minute : slot.filter(([{ most }]) => most <= 12))];
  if (slot.length > 0) return slot;
  // Whatever its name, a column that counts through each day is its period.
  const counting = columns.find(
    (column) =>
      !date.some(([own]) => own === column) &&
      column.whole &&
      column.cells.length === cells.length &&
      column.least <= 1 &&
      column.most >= 23 &&
      column.cells.every((cell, row) => {
        const sameDay = row > 0 && date.every(([own]) => own.cells[row] === own.cells[row - 1]);
        return row === 0 || looseNumber(cell) === (sameDay ? looseNumber(column.cells[row - 1]) + 1 : column.least);
      }),
  );
  return counting ? [[counting, 'slot']] : [];
}

/** Year, month, day, hour and minute as the first columns of a series without names. */
function unnamedParts(columns: Column[]): TimeParts {
  const parts = (['year', 'month', 'day', 'hour', 'minute'] as const).map((part, at): TimeParts[number] => [
    columns[at],
    part,
  ]);
  const fitting = parts.findIndex(
    ([column, part], at) =>
      column?.index !== at || !inRange(column, part) || (part === 'minute' && column.distinct > 12),
  );
  return columns[0]?.least >= 1900 && (fitting < 0 || fitting >= 3) ? parts.slice(0, fitting < 0 ? 5 : fitting) : [];
}

/** The columns that give each row a date, with or without a time of day. */
export function findTimeParts(
  columns: Column[],
  layout: Layout,
  named: boolean,
  reading: Reading,
  told?: Column,
): TimeParts {
  if (told && !isDated({ ...told, name: 'date', role: 'period' }, layout)) {
    if (
      told.holds !== 'times' &&
      layout === 'series' &&
      typeof reading.options.period === 'string' &&
      !hints(told.name, 'hour') &&
      !hints(told.name, 'slot')
    ) {
      throw invalidFile(
        `The \`timeColumn\` ${show(told.name)} holds no dates, but such as ${show(told.cells[0] ?? '')}.`,
      );
    }
    const date = layout === 'series' ? findDate(columns, layout, reading) : [];
    return date.length > 0 ? [...date, ...findClock([told], date)] : [];
  }
  const counter =
    layout === 'long' || layout === 'nodes' ? columns.find(({ name }) => plainName(name) === 'period') : undefined;
  const date: TimeParts = told ? [[told, 'date']] : findDate(counter ? [counter] : columns, layout, reading);
  if (date.length === 0) return !named && typeof reading.options.period === 'string' ? unnamedParts(columns) : [];
  const timeless = date.length > 1 || stampsOf(date[0][0]).every((stamp) => (stamp?.clock ?? 0) <= 0);
  return timeless && !counter ? [...date, ...findClock(columns, date)] : date;
}

/** With fewer rows than this, a column may count by chance. */
const LEAST_COUNTED = 12;

/** A column that counts the rows, perhaps for one zone after the other, beside a column of values. */
function countsSteps(column: Column, columns: Column[]): boolean {
  const counts = (hints(column.name, 'counter') && column.whole) || (column.cycles && column.most >= LEAST_COUNTED);
  return counts && !column.role && columns.some((other) => other !== column && isPlainNumbers(other) && !other.cycles);
}

/** The column that names or counts the periods, where none has dates. */
export function findPeriodColumn(columns: Column[], layout: Layout): Column | undefined {
  return (
    (layout === 'long' || layout === 'nodes' ? columns.find(({ name }) => plainName(name) === 'period') : undefined) ??
    columns.find(({ role, holds }) => role === 'period' || holds === 'times') ??
    (layout === 'series' ? columns.find((column) => countsSteps(column, columns)) : undefined) ??
    (layout === 'long' ? columns.find(({ role, name }) => role === 'year' || (!role && name !== '')) : undefined) ??
    (layout === 'columns'
      ? columns.find(
          ({ index, holds, role, name }) =>
            index === 0 && (holds === 'text' || role === 'year' || role === 'index' || hints(name, 'counter')),
        )
      : undefined)
  );
}
