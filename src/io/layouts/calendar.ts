// What the times of a history mean: which number is the month, whether they end their periods, and typical years.
import { COMMON_YEAR, DAY, formatDate, LEAP_YEAR } from '../../core/dates.js';
import type { Reading } from '../options.js';
import type { Plan } from '../table-plan.js';
import { offsetsOf, type RowTimes } from '../table/row-times.js';
import type { Table } from '../table/table.js';
import { stepOf } from './timeline.js';

export interface Calendar {
  /** The start of each row's period, in seconds of the wall clock. */
  times: Float64Array;
  step: number;
  /** The date of a time, as the file has it. */
  dateOf(time: number): string;
  /** A row's offset from UTC, as in +01:00, or an empty text. */
  offsetOf(row: number): string;
  /** Whether the rows are the numbered weeks of their years. */
  weekly: boolean;
}

/**
 * A typical year takes each month from a year of its own. If the times are such, this moves them into one year, and
 * returns the original years by month.
 */
function joinTypicalYear(times: Float64Array): string[] | undefined {
  const years: string[] = [];
  const days = new Map<number, string>();
  let previous = '';
  let jumps = 0;
  for (let row = 0, last = NaN; row < times.length; row++) {
    const day = Math.floor(times[row] / DAY);
    if (day === last) continue;
    last = day;
    if (days.has(day)) continue;
    const date = formatDate(times[row]);
    const year = date.slice(0, 4);
    const month = Number(date.slice(5, 7));
    years[month] ??= year;
    const goesBack = date.slice(5) <= previous.slice(5);
    if (goesBack || years[month] !== year) return undefined;
    jumps += Number(previous !== '' && previous.slice(0, 4) !== year);
    days.set(day, date);
    previous = date;
  }
  if (jumps === 0 || days.size < 56) return undefined;
  const year = [...days.values()].some((date) => date.endsWith('02-29')) ? LEAP_YEAR : COMMON_YEAR;
  const shifts = new Map(
    [...days].map(([day, date]) => [day, Date.parse(`${year}${date.slice(4)}`) / 1000 - day * DAY]),
  );
  times.forEach((time, row) => (times[row] = time + shifts.get(Math.floor(time / DAY))!));
  return years;
}

export function calendarOf({ stamps, mark }: RowTimes, table: Table, plan: Plan, reading: Reading): Calendar {
  const times = stamps.resolve(reading, (row) => `row ${table.rowNumbers[row]}`)!;
  const step = stepOf(times);
  let first = Infinity;
  let last = -Infinity;
  for (let row = 0; row < times.length; row++) {
    if (times[row] < first) first = times[row];
    if (times[row] > last) last = times[row];
  }
  // Times that run from one step after midnight up to midnight mark the ends of their periods. But beside another
  // column of times, such an offset is more likely that between two zones.
  const afterMidnight = !plan.hasOtherZone && step < DAY && (first - step) % DAY === 0 && last % DAY === 0;
  plan.timesMark =
    mark ?? (stamps.marksEnds || afterMidnight || (plan.timesMark === 'end' && step < DAY) ? 'end' : 'start');
  if (plan.timesMark === 'end') {
    for (let row = 0; row < times.length; row++) times[row] -= step;
    reading.notes.push(
      `The times ${stamps.marksEnds ? 'run up to 24:00, and ' : ''}were read as the ends of their periods.`,
    );
  }
  const years = step <= DAY ? joinTypicalYear(times) : undefined;
  if (years) reading.notes.push('The months come from different years, and were joined into one typical year.');
  const dateOf = (time: number): string => {
    const date = formatDate(time);
    return (years?.[Number(date.slice(5, 7))] ?? date.slice(0, 4)) + date.slice(4);
  };
  return {
    times,
    step,
    dateOf,
    offsetOf: offsetsOf(table, plan),
    weekly: plan.columns.some(({ part }) => part === 'week'),
  };
}
