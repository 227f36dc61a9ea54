// Joins the columns that say when a row is into one wall-clock time for each row.
import {
  COMMON_YEAR,
  DAY,
  formatClock,
  formatDate,
  HOUR,
  LEAP_YEAR,
  parseClock,
  parseStamp,
  spelledOut,
} from '../../core/dates.js';
import { show } from '../../core/errors.js';
import { looseNumber, textOf } from '../cells/cells.js';
import { Stamps } from '../cells/times.js';
import { invalidFile, type Reading } from '../options.js';
import { columnsIn, describePlanned, type Plan, type TimePart } from '../table-plan.js';
import { slotClocks } from './clock-changes.js';
import { Keys } from './keys.js';
import type { Table } from './table.js';

export interface RowTimes {
  stamps: Stamps;
  /** Whether the parts themselves say that times mark the ends of their periods, or the starts. */
  mark?: Plan['timesMark'];
}

const COMPACT_YEAR = 10_000;

/** Where periods are told by their names: a text for each row, with dates as they are written if they stand alone. */
export function timeKeys(table: Table, plan: Plan): Keys | undefined {
  const columns = columnsIn(plan, 'time');
  if (columns.length === 0) return table.keys.get(columnsIn(plan, 'period')[0]);
  const keys = new Keys(table.rows);
  const dates = table.keys.get(columns[0])!;
  const clocks = table.clocks.get(columns[0]);
  const stamps = columns.length > 1 ? rowTimesOf(table, plan).stamps : undefined;
  const known = new Map<number, number>();
  for (let row = 0; row < table.rows; row++) {
    const key = stamps
      ? stamps.dates[row] * 2 * DAY + stamps.clocks[row]
      : dates.ids[row] * clocks!.texts.length + clocks!.ids[row];
    let id = known.get(key);
    if (id === undefined) {
      id = keys.add(stamps ? spell(stamps, row) : spelledOut(textOf(dates.at(row) + clocks!.at(row))));
      known.set(key, id);
    }
    keys.ids[row] = id;
  }
  return keys;
}

/** The labels of dated rows that are in order already, as nearly all are. Undefined for any others. */
export function risingDates(table: Table, plan: Plan, reading: Reading): string[] | undefined {
  const columns = columnsIn(plan, 'time');
  const words = table.keys.get(columns[0])?.texts.some((text) => !/\d/.test(text));
  if (columns.length !== 1 || words || columnsIn(plan, 'component').length > 0) return undefined;
  const { stamps } = rowTimesOf(table, plan);
  const notes: string[] = [];
  const times = stamps.resolve({ ...reading, notes }, (row) => `row ${table.rowNumbers[row]}`, false);
  if (!times || times.some((time, row) => row > 0 && time <= times[row - 1])) return undefined;
  reading.notes.push(...notes);
  const timed = stamps.hasClock;
  const clocks = new Map<number, string>();
  const labels = new Array<string>(times.length);
  for (let row = 0, day = NaN, date = ''; row < times.length; row++) {
    if (Math.floor(times[row] / DAY) !== day) {
      day = Math.floor(times[row] / DAY);
      date = formatDate(day * DAY);
    }
    const clock = (times[row] - day * DAY) | 0;
    labels[row] = timed ? date + (clocks.get(clock) ?? clocks.set(clock, ` ${formatClock(clock)}`).get(clock)) : date;
  }
  return labels;
}

function spell({ dates, clocks, separator }: Stamps, row: number): string {
  const digits = Math.abs(dates[row]);
  const [year, first, second] = [Math.floor(digits / COMPACT_YEAR), Math.floor(digits / 100) % 100, digits % 100].map(
    (part) => String(part).padStart(2, '0'),
  );
  const date = dates[row] < 0 ? [first, second, year].join(separator) : `${year}-${first}-${second}`;
  return `${date} ${clocks[row] === DAY ? '24:00' : formatClock(clocks[row])}`;
}

/** Years for dates that have none. The first begins on a Monday, and another begins wherever December has ended. */
function standInYears(months: Int32Array, days: Int32Array, reading?: Reading): Int32Array {
  let passed = 0;
  const years = months.map((month, row) => (passed += Number(month === 1 && months[row - 1] === 12)));
  const leapDay = months.findIndex((month, row) => month === 2 && days[row] === 29);
  const first = leapDay < 0 ? COMMON_YEAR : LEAP_YEAR - years[leapDay];
  reading?.notes.push(`The dates have no year, so they were put in ${first}. Their weekdays mean nothing.`);
  return years.map((year) => first + year);
}

/** Each different text is parsed once. */
export function rowTimesOf(table: Table, plan: Plan, reading?: Reading): RowTimes {
  const { rows, rowNumbers } = table;
  const columnOf = (part: TimePart): number => plan.columns.findIndex((column) => column.part === part);
  const fault = (column: number, row: number, text: string): Error =>
    invalidFile(`${show(text)} at row ${rowNumbers[row]}, ${describePlanned(plan, column)} is not a date or time.`);
  const numbersOf = (
    part: TimePart,
    parse = (text: string): number => (/^\d+([.,]0*)?$/.test(text) ? looseNumber(text) : NaN),
  ): Int32Array | undefined => {
    const keys = table.keys.get(columnOf(part));
    const numbers = keys?.texts.map(parse);
    return keys?.ids.subarray(0, rows).map((id, row) => {
      if (!(numbers![id] <= (part === 'clock' ? DAY : COMPACT_YEAR - 1))) {
        throw fault(columnOf(part), row, keys.texts[id]);
      }
      return numbers![id];
    });
  };

  const stamps = new Stamps(rows);
  const dates = table.keys.get(columnOf('date'));
  const tails = table.clocks.get(columnOf('date'));
  if (dates && tails) {
    const [dateOf, ownClock, clockOf] = [dates, dates, tails].map(({ texts }) => new Int32Array(texts.length).fill(-1));
    dateOf.fill(0);
    const bare = tails.texts.indexOf('');
    for (let row = 0; row < rows; row++) {
      const date = dates.ids[row];
      const tail = tails.ids[row];
      if (dateOf[date] === 0 || (tail === bare ? ownClock[date] : clockOf[tail]) < 0) {
        const text = textOf(dates.texts[date] + tails.texts[tail]);
        const stamp = parseStamp(text) ?? parseStamp(spelledOut(text));
        if (!stamp) throw fault(columnOf('date'), row, text);
        dateOf[date] = stamps.pack(stamp, text);
        if (tail === bare) ownClock[date] = Math.max(stamp.clock, 0);
        else clockOf[tail] = Math.max(stamp.clock, 0);
      }
      stamps.dates[row] = dateOf[date];
      stamps.clocks[row] = tail === bare ? ownClock[date] : clockOf[tail];
    }
  } else {
    const [years, months, days, weeks, ordinals] = (['year', 'month', 'day', 'week', 'day of year'] as const).map(
      (part) => numbersOf(part),
    );
    (years ?? standInYears(months!, days!, reading)).forEach((written, row) => {
      const year = written < 100 ? written + (written < 70 ? 2000 : 1900) : written;
      const ordinal = ordinals?.[row] ?? (weeks && 7 * weeks[row] - 6);
      const date =
        ordinal === undefined
          ? year * COMPACT_YEAR + Math.min(months![row], 99) * 100 + Math.min(days?.[row] ?? 1, 99)
          : Number(formatDate(Date.UTC(year, 0, ordinal) / 1000).replaceAll('-', ''));
      if (Math.floor(date / COMPACT_YEAR) !== year) {
        throw fault(columnOf(weeks ? 'week' : 'day of year'), row, String((weeks ?? ordinals)![row]));
      }
      stamps.dates[row] = date;
    });
  }
  stamps.length = rows;

  const clocks = numbersOf('clock', parseClock);
  const hours = numbersOf('hour');
  const minutes = numbersOf('minute');
  const slots = numbersOf('slot');
  if (clocks) stamps.clocks.set(clocks);
  if (clocks || !(hours ?? slots)) return { stamps };
  const fromOne = hours && !hours.includes(0) && hours.includes(1) && hours.some((hour) => hour >= 24);
  if (!hours || fromOne) stamps.clocks.set(slotClocks(stamps, hours ?? slots!, hours && 24, reading));
  else stamps.clocks.set(hours.map((hour) => hour * HOUR));
  const perHour = hours && slots?.reduce((most, slot) => Math.max(most, slot), 1);
  for (let row = 0; row < rows && hours; row++) {
    if (minutes) stamps.clocks[row] += 60 * minutes[row];
    else if (perHour) stamps.clocks[row] += (HOUR * (slots![row] - 1)) / perHour;
    if (stamps.clocks[row] > DAY || stamps.clocks[row] < 0) throw fault(columnOf('hour'), row, String(hours[row]));
  }
  if (fromOne && minutes?.includes(60)) return { stamps, mark: 'end' };
  return { stamps, mark: fromOne || !hours ? 'start' : undefined };
}

const OFFSET = /:\d\d(?:[.,]\d+)? ?(?:(Z|UTC|GMT)|(?:UTC|GMT)?([+-]\d\d):?(\d\d)?)"?$/;
/** More different offsets than this are the ends of ranges, as in 13:00-14:00. */
const MOST_OFFSETS = 3;

/** Each row's offset from UTC in ISO form, or an empty text. */
export function offsetsOf(table: Table, plan: Plan): (row: number) => string {
  const tails = table.clocks.get(plan.columns.findIndex(({ part }) => part === 'date'));
  const offsets = (tails?.texts ?? []).map((text) => {
    const [, utc, hours, minutes = '00'] = OFFSET.exec(text.trim()) ?? [];
    return utc ? 'Z' : (hours && `${hours}:${minutes}`) || '';
  });
  return tails && new Set(offsets).size <= MOST_OFFSETS ? (row): string => offsets[tails.ids[row]] : (): string => '';
}
