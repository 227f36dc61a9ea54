// Gives every year of a history the same periods.
import { invalidFile, type Reading } from '../options.js';
import type { Table } from '../table/table.js';
import { DAY, formatDate } from '../../core/dates.js';
import type { Calendar } from './calendar.js';
import { regularTimeline, repeatedTime, selectSlots, type Timeline } from './timeline.js';

export interface Years {
  timeline: Timeline;
  periods: number;
  /** The slots before the first 1 January. */
  first: number;
}

function yearStart(time: number): number {
  return Date.UTC(new Date(time * 1000).getUTCFullYear(), 0, 1) / 1000;
}

export function byYear(table: Table, { times, step }: Calendar, reading: Reading): Years {
  if (step > DAY) return inCoarseSteps(table, times, step, reading);
  if (DAY % step !== 0) {
    throw invalidFile(
      `The times step by ${step / 60} minutes, which does not divide a day. Set \`period\` to a number of rows.`,
    );
  }
  const whole = regularTimeline(table, times, step, reading);
  const leapDays = new Map<number, boolean>();
  const isLeapDay = (day: number): boolean =>
    leapDays.get(day) ?? leapDays.set(day, formatDate(day * DAY).endsWith('02-29')).get(day)!;
  const slots = whole.rowAt.map((_, slot) => slot).filter((slot) => !isLeapDay(Math.floor(whole.timeAt!(slot) / DAY)));
  if (slots.length < whole.rowAt.length) {
    reading.notes.push('Left out 29 February, so that all years are equally long.');
  }
  const timeline = selectSlots(whole, table.width, slots);
  const start = whole.timeAt!(0);
  const next = start - yearStart(start) < step ? start : yearStart(yearStart(start) + 366 * DAY);
  return { timeline, periods: (365 * DAY) / step, first: slots.filter((slot) => whole.timeAt!(slot) < next).length };
}

/** Weeks, months or quarters. */
export function inCoarseSteps(table: Table, times: Float64Array, step: number, { notes }: Reading): Years {
  const periods = step === 7 * DAY ? 52 : Math.round((365 * DAY) / step);
  if (![52, 12, 4].includes(periods)) {
    throw invalidFile(
      `The times step by ${step / DAY} days, which are no weeks, months or quarters. Set \`period\` to a number of rows.`,
    );
  }
  const places = times.map((time) => {
    const date = new Date(time * 1000);
    const place =
      periods === 52 ? Math.floor((time - yearStart(time)) / step) : Math.floor((date.getUTCMonth() * periods) / 12);
    return place < periods ? date.getUTCFullYear() * periods + place : NaN;
  });
  if (places.some(Number.isNaN)) notes.push('Left out week 53, so that all years are equally long.');
  const known = places.filter((place) => !Number.isNaN(place)).sort();
  const rowAt = new Int32Array(known.length > 0 ? known[known.length - 1] - known[0] + 1 : 0).fill(-1);
  places.forEach((place, row) => {
    if (rowAt[place - known[0]] >= 0) throw repeatedTime(table, rowAt[place - known[0]], row, times[row]);
    if (!Number.isNaN(place)) rowAt[place - known[0]] = row;
  });
  const timeAt = (slot: number): number => {
    const year = Math.floor((known[0] + slot) / periods);
    const place = (known[0] + slot) % periods;
    return (periods === 52 ? Date.UTC(year, 0, 1 + 7 * place) : Date.UTC(year, (place * 12) / periods, 1)) / 1000;
  };
  const { values } = selectSlots({ values: table.values, rowAt }, table.width, rowAt);
  return { timeline: { values, rowAt, timeAt }, periods, first: (periods - (known[0] % periods)) % periods || 0 };
}
