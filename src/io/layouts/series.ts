import { counted } from '../../core/errors.js';
import type { Draft } from '../missing.js';
import { invalidFile, type Reading } from '../options.js';
import { looseNumber } from '../table/cells.js';
import type { Table } from '../table/table.js';
import { DAY, formatClock, formatDate, formatStamp, weekdayOf, WEEKDAYS } from '../table/times.js';
import { sortedByRank, strictlyFalls } from './period-order.js';
import { regularTimeline, repeatedTime, stepOf, type Timeline } from './timeline.js';

/** 1970 began on a Thursday, and weeks begin on Monday. */
const FIRST_MONDAY = 4 * DAY;

/** One long history, cut into days, weeks or runs of rows. */
export function fromSeries(table: Table, reading: Reading): Draft {
  const period = reading.options.period!;
  const times = table.stamps?.resolve(reading, (row) => `row ${table.rowNumbers[row]}`);
  if (!times) {
    if (typeof period === 'string') {
      throw invalidFile(
        `Cutting by ${period} needs a column of dates, and there is none. Set \`period\` to a number of rows.`,
      );
    }
    const counter = table.keys.time?.texts.map(looseNumber);
    const rows = [...Array(table.rows).keys()];
    const newestFirst = counter?.length === table.rows && !counter.some(Number.isNaN) && strictlyFalls(counter);
    return cut(table, inOrder(table, newestFirst ? rows.reverse() : rows), 0, period, reading);
  }

  const step = stepOf(times);
  if (table.stamps!.marksEnds) {
    times.forEach((time, row) => (times[row] = time - step));
    reading.notes.push('The times run up to 24:00, and were read as the ends of their periods.');
  }
  if (typeof period === 'number') {
    const timeline =
      step < DAY
        ? withoutBreaks(regularTimeline(table, times, step, reading), table.width, period)
        : byDate(table, times);
    return cut(table, timeline, 0, period, reading, step < DAY ? formatStamp : formatDate);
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
  return { ...cut(table, timeline, first, periods, reading, formatDate), periodLabels };
}

function inOrder({ values, width }: Pick<Table, 'values' | 'width'>, rows: number[]): Timeline {
  const ordered = new Float64Array(rows.length * width);
  rows.forEach((row, slot) => {
    for (let c = 0; c < width; c++) ordered[slot * width + c] = values[row * width + c];
  });
  return { values: ordered, rowAt: Int32Array.from(rows) };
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
  return {
    values: inOrder({ ...timeline, width }, slots).values,
    rowAt: Int32Array.from(slots, (slot) => rowAt[slot]),
    timeAt: (slot) => timeAt!(slots[slot]),
  };
}

function cut(
  table: Table,
  { values, rowAt, timeAt }: Timeline,
  first: number,
  periods: number,
  { notes, options }: Reading,
  label?: (time: number) => string,
): Draft {
  const { width: dimension, names } = table;
  const unit = typeof options.period === 'string' ? options.period : 'period';
  const count = Math.floor((rowAt.length - first) / periods);
  if (count < 1) {
    throw invalidFile(
      `The ${counted(table.rows, 'row')} do not hold one whole ${unit} of ${periods} steps. Set a shorter \`period\`.`,
    );
  }
  const rest = rowAt.length - first - count * periods;
  if (first > 0) notes.push(`Left out the incomplete first ${unit}, with ${first} of ${periods} steps.`);
  if (rest > 0) notes.push(`Left out the incomplete last ${unit}, with ${rest} of ${periods} steps.`);
  return {
    count,
    periods,
    dimension,
    values: values.subarray(first * dimension, (first + count * periods) * dimension),
    continuous: true,
    labels: label && Array.from({ length: count }, (_, scenario) => label(timeAt!(first + scenario * periods))),
    componentLabels: names,
    placeOf: (index) => {
      const slot = first + Math.floor(index / dimension);
      if (rowAt[slot] >= 0) return table.placeOf(rowAt[slot], index % dimension);
      return `${formatStamp(timeAt!(slot))}, which has no row (it would follow row ${table.rowNumbers[rowAt.subarray(0, slot).findLast((row) => row >= 0)!]})`;
    },
  };
}
