// Puts dated rows on a regular grid of wall-clock times, and mends the two clock changes of a year.
import { checkValueCount } from '../../core/limits.js';
import { ascending } from '../../core/sorting.js';
import { interpolate } from '../missing.js';
import { invalidFile, type Reading } from '../options.js';
import { BACK_WEEKS, clocksChange, FORWARD_WEEKS } from '../table/clock-changes.js';
import type { Table } from '../table/table.js';
import { DAY, formatDate, formatStamp, HOUR } from '../../core/dates.js';

/** Rows in time order. */
export interface Timeline {
  values: Float64Array;
  /** Each slot's row in the table, or −1 if it has none. */
  rowAt: Int32Array;
  timeAt?: (slot: number) => number;
}

/** The most common gap between two times. */
export function stepOf(times: Float64Array): number {
  let inOrder = true;
  for (let index = 1; index < times.length && inOrder; index++) inOrder = times[index] >= times[index - 1];
  const sorted = inOrder ? times : times.slice().sort();
  const counts = new Map<number, number>();
  for (let from = 1, to = 1; from < sorted.length; from = to) {
    const gap = sorted[from] - sorted[from - 1];
    for (to++; to < sorted.length && sorted[to] - sorted[to - 1] === gap;) to++;
    if (gap > 0) counts.set(gap, (counts.get(gap) ?? 0) + to - from);
  }
  return [...counts].sort((a, b) => b[1] - a[1] || a[0] - b[0])[0]?.[0] ?? DAY;
}

/** Some of the slots, in that order. One of −1 has no values. */
export function selectSlots({ values, rowAt, timeAt }: Timeline, width: number, slots: Int32Array): Timeline {
  const chosen = new Float64Array(slots.length * width);
  slots.forEach((slot, at) => {
    for (let c = 0; c < width; c++) chosen[at * width + c] = slot < 0 ? NaN : values[slot * width + c];
  });
  return {
    values: chosen,
    rowAt: slots.map((slot) => rowAt[slot]),
    timeAt: timeAt && ((at): number => timeAt(slots[at])),
  };
}

export function repeatedTime(table: Table, first: number, second: number, time: number): Error {
  return invalidFile(
    `Rows ${table.rowNumbers[first]} and ${table.rowNumbers[second]} both have the time ${formatStamp(time)}, and no clock change explains it. If a column tells them apart, name it in \`componentColumn\` or \`where\`.`,
  );
}

function isRegular(times: Float64Array, step: number): boolean {
  for (let row = 1; row < times.length; row++) if (times[row] - times[row - 1] !== step) return false;
  return true;
}

function meanOfPresent(a: number, b: number): number {
  if (Number.isNaN(a)) return b;
  return Number.isNaN(b) ? a : (a + b) / 2;
}

export function regularTimeline(table: Table, times: Float64Array, step: number, { notes }: Reading): Timeline {
  const { rows, width } = table;
  const regular = isRegular(times, step);
  const start = regular ? times[0] : times.reduce((a, b) => Math.min(a, b));
  const end = regular ? times[rows - 1] : times.reduce((a, b) => Math.max(a, b));
  const offGrid = regular ? -1 : times.findIndex((time) => (time - times[0]) % step !== 0);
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
  checkValueCount([slots, 'time step'], [width, 'column']);
  const timeAt = (slot: number): number => start + slot * step;
  const values = regular ? table.values : new Float64Array(slots * width).fill(NaN);
  const rowAt = regular ? ascending(new Int32Array(slots)) : new Int32Array(slots).fill(-1);
  const secondRows = new Map<number, number>();
  for (let row = 0; row < rows && !regular; row++) {
    const slot = (times[row] - start) / step;
    if (rowAt[slot] >= 0 && secondRows.has(slot)) throw repeatedTime(table, rowAt[slot], row, times[row]);
    if (rowAt[slot] >= 0) secondRows.set(slot, row);
    else rowAt[slot] = row;
    for (let c = 0; c < width; c++) {
      const value = table.values[row * width + c];
      const earlier = values[slot * width + c];
      values[slot * width + c] = meanOfPresent(earlier, value);
    }
  }

  const perHour = HOUR / step;
  const isEmpty = (slot: number): boolean => values.subarray(slot * width, (slot + 1) * width).every(Number.isNaN);
  const holdsForAnHour = (slot: number, test: (slot: number) => boolean): boolean =>
    [...Array(perHour).keys()].every((offset) => test(slot + offset)) && !test(slot - 1) && !test(slot + perHour);
  const firstHour = Math.ceil((HOUR * Math.floor(start / HOUR + 1) - start) / step);
  for (let slot = firstHour; slot + perHour < slots && Number.isInteger(perHour); slot += perHour) {
    if (clocksChange(timeAt(slot), BACK_WEEKS) && holdsForAnHour(slot, (other) => secondRows.has(other))) {
      for (let offset = 0; offset < perHour; offset++) secondRows.delete(slot + offset);
      notes.push(`Clock change on ${formatDate(timeAt(slot))}: the doubled hour was averaged.`);
    } else if (clocksChange(timeAt(slot), FORWARD_WEEKS) && holdsForAnHour(slot, isEmpty)) {
      for (let c = 0; c < width; c++) {
        const before = (slot - 1) * width + c;
        const after = (slot + perHour) * width + c;
        if (!Number.isNaN(values[before] + values[after])) interpolate(values, before, after + 1, width);
      }
      rowAt.fill(rowAt[slot - 1], slot, slot + perHour);
      notes.push(`Clock change on ${formatDate(timeAt(slot))}: the skipped hour was interpolated.`);
    }
  }
  for (const [slot, row] of secondRows) throw repeatedTime(table, rowAt[slot], row, timeAt(slot));
  return { values, rowAt, timeAt };
}
