// Puts dated rows on a regular grid of wall-clock times, and mends the two clock changes of a year.
import { checkSetSize } from '../../core/limits.js';
import { interpolate } from '../missing.js';
import { invalidFile, type Reading } from '../options.js';
import type { Table } from '../table/table.js';
import { DAY, formatDate, formatStamp, HOUR, weekdayOf } from '../table/times.js';

/** Rows in time order. */
export interface Timeline {
  values: Float64Array;
  /** Each slot's row in the table, or −1 if it has none. */
  rowAt: Int32Array;
  timeAt?: (slot: number) => number;
}

/** The most common gap between two times. */
export function stepOf(times: Float64Array): number {
  const sorted = times.slice().sort();
  const counts = new Map<number, number>();
  for (let index = 1; index < sorted.length; index++) {
    const gap = sorted[index] - sorted[index - 1];
    if (gap > 0) counts.set(gap, (counts.get(gap) ?? 0) + 1);
  }
  return [...counts].sort((a, b) => b[1] - a[1] || a[0] - b[0])[0]?.[0] ?? DAY;
}

/** The weeks, as month and first day, on whose Sunday clocks change in Europe, North America, Australia and New Zealand. */
const FORWARD_WEEKS = [
  [3, 8],
  [3, 25],
  [4, 1],
  [9, 24],
  [10, 1],
];
const BACK_WEEKS = [
  [4, 1],
  [10, 25],
  [11, 1],
];

/** Whether an hour that starts at this time may be skipped or doubled. */
function clocksChange(time: number, weeks: number[][]): boolean {
  if (time % HOUR !== 0 || weekdayOf(time) !== 6) return false;
  const date = new Date(time * 1000);
  const [month, day, hour] = [date.getUTCMonth() + 1, date.getUTCDate(), date.getUTCHours()];
  return hour >= 1 && hour <= 3 && weeks.some((week) => month === week[0] && day >= week[1] && day < week[1] + 7);
}

export function repeatedTime(table: Table, first: number, second: number, time: number): Error {
  return invalidFile(
    `Rows ${table.rowNumbers[first]} and ${table.rowNumbers[second]} both have the time ${formatStamp(time)}, and no clock change explains it.`,
  );
}

export function regularTimeline(table: Table, times: Float64Array, step: number, { notes }: Reading): Timeline {
  const { rows, width } = table;
  const start = times.reduce((a, b) => Math.min(a, b));
  const end = times.reduce((a, b) => Math.max(a, b));
  const offGrid = times.findIndex((time) => (time - times[0]) % step !== 0);
  if (offGrid >= 0) {
    throw invalidFile(
      `The times step by ${step / 60} minutes, but row ${table.rowNumbers[offGrid]} has ${formatStamp(times[offGrid])}. Resample the series to one step.`,
    );
  }
  const slots = (end - start) / step + 1;
  if (slots > 20 * rows + 1000) {
    throw invalidFile(
      `The ${rows} rows run from ${formatStamp(start)} to ${formatStamp(end)}, which leaves mostly gaps. Look for a mistyped date.`,
    );
  }
  checkSetSize(1, slots, width);
  const timeAt = (slot: number): number => start + slot * step;
  const values = new Float64Array(slots * width).fill(NaN);
  const rowAt = new Int32Array(slots).fill(-1);
  const secondRows = new Map<number, number>();
  for (let row = 0; row < rows; row++) {
    const slot = (times[row] - start) / step;
    if (secondRows.has(slot)) throw repeatedTime(table, rowAt[slot], row, times[row]);
    if (rowAt[slot] >= 0) secondRows.set(slot, row);
    else rowAt[slot] = row;
    for (let c = 0; c < width; c++) {
      const value = table.values[row * width + c];
      const earlier = values[slot * width + c];
      values[slot * width + c] = Number.isNaN(earlier) ? value : Number.isNaN(value) ? earlier : (earlier + value) / 2;
    }
  }

  const perHour = HOUR / step;
  const isEmpty = (slot: number): boolean => values.subarray(slot * width, (slot + 1) * width).every(Number.isNaN);
  const holdsForAnHour = (slot: number, test: (slot: number) => boolean): boolean =>
    [...Array(perHour).keys()].every((offset) => test(slot + offset)) && !test(slot - 1) && !test(slot + perHour);
  for (let slot = 1; slot + perHour < slots && Number.isInteger(perHour); slot++) {
    if (clocksChange(timeAt(slot), BACK_WEEKS) && holdsForAnHour(slot, (other) => secondRows.has(other))) {
      for (let offset = 0; offset < perHour; offset++) secondRows.delete(slot + offset);
      notes.push(`Clock change on ${formatDate(timeAt(slot))}: the doubled hour was averaged.`);
    } else if (clocksChange(timeAt(slot), FORWARD_WEEKS) && holdsForAnHour(slot, isEmpty)) {
      for (let c = 0; c < width; c++) {
        const [before, after] = [(slot - 1) * width + c, (slot + perHour) * width + c];
        if (!Number.isNaN(values[before] + values[after])) interpolate(values, before, after + 1, width);
      }
      rowAt.fill(rowAt[slot - 1], slot, slot + perHour);
      notes.push(`Clock change on ${formatDate(timeAt(slot))}: the skipped hour was interpolated.`);
    }
  }
  for (const [slot, row] of secondRows) throw repeatedTime(table, rowAt[slot], row, timeAt(slot));
  return { values, rowAt, timeAt };
}
