import { DAY, formatClock, formatDate, formatStamp, weekdayOf, WEEKDAYS } from '../../core/dates.js';
import { show } from '../../core/errors.js';
import { ascending } from '../../core/sorting.js';
import { invalidFile, type Reading } from '../options.js';
import type { Keys } from '../table/keys.js';
import type { Table } from '../table/table.js';
import type { Calendar } from './calendar.js';
import type { Clock, LongHistory } from './history.js';
import { rankPeriods, sortedByRank, strictlyFalls } from './period-order.js';
import { regularTimeline, repeatedTime, selectSlots, type Timeline } from './timeline.js';
import { byYear, inCoarseSteps } from './years.js';

/** 1970 began on a Thursday, and weeks begin on Monday. */
const FIRST_MONDAY = 4 * DAY;

/** One long history, to be cut into days, weeks, years or runs of rows. */
export function fromSeries(
  table: Table,
  time: Keys | undefined,
  calendar: Calendar | undefined,
  reading: Reading,
): LongHistory {
  const period = reading.options.period!;
  if (!calendar) {
    if (typeof period === 'string') {
      throw invalidFile(
        `Cutting by ${period} needs a column of dates, and there is none. Name it in \`timeColumn\`, or, if no row is missing, set \`period\` to a number of rows.`,
      );
    }
    const rows = [...Array(table.rows).keys()];
    const newestFirst = time !== undefined && time.texts.length === table.rows && runsBackwards(time.texts, reading);
    if (time) checkClocksRecur(table, time, period);
    return historyOf(table, inOrder(table, newestFirst ? rows.reverse() : rows), 0, period);
  }

  const { times, step, dateOf, weekly } = calendar;
  const dated = (timeline: Timeline, first: number, periods: number, label: Clock['label']): LongHistory => ({
    ...historyOf(table, timeline, first, periods),
    clock: { step, timeAt: timeline.timeAt!, label },
  });
  if (period === 'year' || (weekly && period === 52)) {
    const { timeline, first, periods } =
      period === 'year' ? byYear(table, calendar, reading) : inCoarseSteps(table, times, 7 * DAY, reading);
    const history = dated(timeline, period === 'year' ? first : 0, periods, (start) => formatDate(start).slice(0, 4));
    const labelAt = (t: number): string =>
      (step < DAY ? formatStamp : formatDate)(timeline.timeAt!(first + t)).slice(5);
    const isWhole = period === 'year' && first + periods <= timeline.rowAt.length;
    return isWhole ? { ...history, periodLabels: Array.from({ length: periods }, (_, t) => labelAt(t)) } : history;
  }
  if (typeof period === 'number') {
    const timeline =
      step < DAY
        ? withoutBreaks(regularTimeline(table, times, step, reading), table.width, period)
        : byDate(table, times);
    return dated(timeline, 0, period, step < DAY ? formatStamp : formatDate);
  }
  const span = period === 'day' ? DAY : 7 * DAY;
  if (span % step !== 0) {
    throw invalidFile(
      `The times step by ${step / 60} minutes, which does not divide a ${period}. Set \`period\` to a number of rows.`,
    );
  }
  const timeline = regularTimeline(table, times, step, reading);
  const timeAt = timeline.timeAt!;
  const periods = span / step;
  const elapsed = Math.floor(((((timeAt(0) - FIRST_MONDAY) % span) + span) % span) / step);
  const first = (periods - elapsed) % periods;
  const periodLabels = Array.from({ length: periods }, (_, t) => {
    const time = timeAt(first + t);
    return [period === 'week' && WEEKDAYS[weekdayOf(time)], (period === 'day' || step < DAY) && formatClock(time)]
      .filter(Boolean)
      .join(' ');
  });
  return { ...dated(timeline, first, periods, dateOf), periodLabels };
}

/** Times that could not be read may still show a missing row: the runs then stop beginning at the same time of day. */
function checkClocksRecur({ rows, rowNumbers }: Table, time: Keys, period: number): void {
  const clockAt = (row: number): string | undefined => /\d\d?:\d\d/.exec(time.at(row))?.[0];
  const first = clockAt(0);
  const startsOfDays = first === undefined ? [] : [...Array(rows).keys()].filter((row) => clockAt(row) === first);
  const lengths = startsOfDays.slice(1).map((row, day) => row - startsOfDays[day]);
  const longest = lengths.reduce((a, b) => Math.max(a, b), 0);
  const uneven = lengths.findIndex((length) => length !== lengths[0]);
  if (uneven < 0 || (period % longest !== 0 && period % lengths[0] !== 0)) return;
  throw invalidFile(
    `By their times, the days have ${lengths[0]} rows at first and ${lengths[uneven]} from row ${rowNumbers[startsOfDays[uneven]]} on, so runs of ${period} rows would slide. Write the dates as 2025-10-03 14:00, so that the missing rows can be found.`,
  );
}

/** Whether the names of the rows' periods fall. Where they have no known order, a note says so. */
function runsBackwards(texts: string[], reading: Reading): boolean {
  const ranking = rankPeriods(texts, reading);
  const falls = ranking !== null && !ranking.cyclic && strictlyFalls(ranking.ranks);
  if (falls) reading.notes.push('The newest row came first, so the rows were reversed.');
  if (!ranking) {
    reading.notes.push(`Periods such as ${show(texts[0])} are no known dates, so time was taken to run down the rows.`);
  }
  return falls;
}

function inOrder({ values, width, rows }: Table, order: number[]): Timeline {
  return selectSlots({ values, rowAt: ascending(new Int32Array(rows)) }, width, Int32Array.from(order));
}

/** Trading days and months have no fixed step, so they are only sorted. */
function byDate(table: Table, times: Float64Array): Timeline {
  const rows = sortedByRank(times);
  const repeat = rows.findIndex((row, slot) => slot > 0 && times[row] === times[rows[slot - 1]]);
  if (repeat >= 0) throw repeatedTime(table, rows[repeat - 1], rows[repeat], times[rows[repeat]]);
  return { ...inOrder(table, rows), timeAt: (slot) => times[rows[slot]] };
}

/** Closes the gaps between two scenarios, such as the night between two trading days. A single lost row is no such gap. */
function withoutBreaks(timeline: Timeline, width: number, periods: number): Timeline {
  const { rowAt, timeAt } = timeline;
  if (!rowAt.includes(-1)) return timeline;
  const slots: number[] = [];
  for (let slot = 0; slot < rowAt.length; slot++) {
    let next = slot;
    while (slots.length % periods === 0 && rowAt[next] < 0) next++;
    if (
      next - slot >= periods ||
      (next > slot && (timeAt!(next) - timeAt!(slots[slots.length - periods])) % DAY === 0)
    ) {
      slot = next;
    }
    slots.push(slot);
  }
  return selectSlots(timeline, width, Int32Array.from(slots));
}

function historyOf(table: Table, { values, rowAt, timeAt }: Timeline, first: number, periods: number): LongHistory {
  const { width: dimension, names } = table;
  return {
    values: values.subarray(0, rowAt.length * dimension),
    dimension,
    componentLabels: names,
    first,
    periods,
    // A step without a row counts like the next one that has one.
    groupText: (name, slot) =>
      table.groupText?.(
        name,
        rowAt.subarray(slot).find((row) => row >= 0)!,
      ),
    placeOf: (index) => {
      const slot = Math.floor(index / dimension);
      if (rowAt[slot] >= 0) return table.placeOf(rowAt[slot], index % dimension);
      return `${formatStamp(timeAt!(slot))}, which has no row (it would follow row ${table.rowNumbers[rowAt.subarray(0, slot).findLast((row) => row >= 0)!]})`;
    },
  };
}
