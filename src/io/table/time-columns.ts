// Finds the one or more columns that say when a row is, and joins them into one text.
import { textOf, type Cell } from './cells.js';
import { labelOf } from '../own-table.js';
import { plainName } from './names.js';
import type { Column } from './columns.js';
import type { Layout } from './layout.js';
import { formatStamp, parseClock, parseStamp } from './times.js';

export interface TimeReader {
  columns: number[];
  /** Whether the texts are dates. */
  dated: boolean;
  read(cells: Cell[]): string;
}

type Part = (cells: Cell[]) => string;

const COMPACT_DATE = /^((?:19|20)\d\d)(\d\d)(\d\d)(?:[T ]?(\d\d):?(\d\d)?(?:\d\d)?Z?)?$/;
const UNIX_TIME = /^1\d{9}(\d{3})?$/;

/** A spreadsheet's count of days, for the years 1982 to 2064. */
const SPREADSHEET_DAYS = /^[3-5]\d{4}([.,]\d+)?$/;
const SPREADSHEET_1970 = 25_569;

/** Spells out dates that are written as one number. */
function spelledOut(text: string): string {
  if (SPREADSHEET_DAYS.test(text)) {
    return formatStamp(60 * Math.round((Number(text.replace(',', '.')) - SPREADSHEET_1970) * 1440));
  }
  if (UNIX_TIME.test(text) && !COMPACT_DATE.test(text)) return new Date(Number(text.padEnd(13, '0'))).toISOString();
  return text.replace(
    COMPACT_DATE,
    (_, year, month, day, hour, minute = '00') => `${year}-${month}-${day}${hour ? ` ${hour}:${minute}` : ''}`,
  );
}

function findDate(columns: Column[]): { used: Column[]; read: Part } | undefined {
  const isDated = ({ name, cells, role, holds }: Column): boolean =>
    (holds === 'times' || (role === 'period' && /dat|time|zeit|day|tag/i.test(name) && !/step/i.test(name))) &&
    cells.filter((cell) => parseStamp(spelledOut(textOf(cell)))).length > cells.length / 2;
  const dated = columns.filter(isDated);
  const whole = dated.find(({ name }) => !/\b(end|ending|bis|to)\b/.test(plainName(name))) ?? dated[0];
  if (whole) {
    return {
      used: [whole],
      read: (cells) => (whole.holds === 'times' ? textOf(cells[whole.index]) : spelledOut(textOf(cells[whole.index]))),
    };
  }
  const parts = [/^(year|jahr)$/, /^(month|monat)$/, /^(day|tag)$/].flatMap(
    (name) => columns.find((column) => name.test(plainName(column.name))) ?? [],
  );
  return parts.length === 3
    ? { used: parts, read: (cells) => parts.map(({ index }) => textOf(cells[index])).join('-') }
    : undefined;
}

function findClock(columns: Column[]): { used: Column[]; read: Part } | undefined {
  const clock = columns.find(({ holds, cells }) => holds === 'times' && !Number.isNaN(parseClock(textOf(cells[0]))));
  if (clock) return { used: [clock], read: (cells) => textOf(cells[clock.index]) };
  const [hour, minute] = [/^(hour|hr|stunde)\b/, /^minute$/].map((name) =>
    columns.find((column) => column.holds === 'numbers' && name.test(plainName(column.name))),
  );
  if (!hour) return undefined;
  return {
    used: minute ? [hour, minute] : [hour],
    read: (cells) => `${textOf(cells[hour.index])}:${(minute ? textOf(cells[minute.index]) : '').padStart(2, '0')}`,
  };
}

export function timeReader(columns: Column[], layout: Layout): TimeReader | undefined {
  const counter =
    layout === 'long' || layout === 'nodes' ? columns.find(({ name }) => plainName(name) === 'period') : undefined;
  const date = findDate(counter ? [counter] : columns);
  if (date) {
    const timeless =
      date.used.length > 1 ||
      date.used[0].cells.every((cell) => (parseStamp(spelledOut(textOf(cell)))?.clock ?? 0) <= 0);
    const clock = timeless && !counter ? findClock(columns) : undefined;
    const read: Part = clock
      ? (cells) => `${date.read(cells).replace(/[T ]0?0:00(:00)?Z?$/, '')} ${clock.read(cells)}`
      : date.read;
    return { columns: [...date.used, ...(clock?.used ?? [])].map(({ index }) => index), dated: true, read };
  }
  const column =
    counter ??
    columns.find(({ role, holds }) => role === 'period' || holds === 'times') ??
    (layout === 'long' ? columns.find(({ role, name }) => role === 'year' || (!role && name !== '')) : undefined) ??
    (layout === 'columns'
      ? columns.find(
          ({ index, holds, role }) => index === 0 && (holds === 'text' || role === 'year' || role === 'index'),
        )
      : undefined);
  return column && { columns: [column.index], dated: false, read: (cells) => labelOf(cells[column.index]) };
}
