// The times of a history's periods as its file has them, for writing results beside the input.
import { DAY, formatClock, HOUR } from '../../core/dates.js';
import type { Draft } from '../missing.js';
import type { PeriodTime, Reading } from '../options.js';
import type { Plan } from '../table-plan.js';
import { clocksChange, FORWARD_WEEKS } from '../table/clock-changes.js';
import type { Calendar } from './calendar.js';
import type { LongHistory } from './history.js';

export function withInputTimes(history: LongHistory, calendar: Calendar, mark?: Plan['timesMark']): LongHistory {
  return { ...history, clock: { ...history.clock!, timesFor: (draft) => timesByLabel(draft, calendar, mark) } };
}

/** Goes by the labels, since scenarios with gaps may yet be left out. Times that marked the ends of periods do so again. */
function timesByLabel(
  { labels, periods, timeAt }: Draft,
  { times, step, dateOf, offsetOf }: Calendar,
  mark: Plan['timesMark'],
): Reading['timesOf'] {
  if (!labels || !timeAt) return undefined;
  const scenarioOf = new Map(labels.map((label, scenario) => [label, scenario]));
  if (scenarioOf.size < labels.length) return undefined;
  let sorted: number[] | undefined;
  let offset = '';

  /** The rows from this time on, and before the next. */
  function rowsBetween(start: number, end: number): number[] {
    sorted ??= [...times.keys()].sort((a, b) => times[a] - times[b]);
    let first = 0;
    for (let high = sorted.length; first < high;) {
      const middle = (first + high) >> 1;
      if (times[sorted[middle]] < start) first = middle + 1;
      else high = middle;
    }
    return sorted.slice(first, first + 2).filter((row) => times[row] < end);
  }

  function spelled(start: number, row?: number): string {
    // A period without a row keeps the offset of the one before it.
    if (row !== undefined) offset = offsetOf(row);
    const time = (row === undefined ? start : times[row]) + (mark === 'end' ? step : 0);
    return step < DAY || time % DAY !== 0 || offset ? `${dateOf(time)} ${formatClock(time)}${offset}` : dateOf(time);
  }

  return (label) =>
    Array.from({ length: periods }, (_, period): PeriodTime => {
      const start = timeAt(scenarioOf.get(label)!, period);
      // Weeks, months and quarters start on the grid, while their rows may be dated on any of their days.
      const next = step > DAY ? timeAt(scenarioOf.get(label)!, period + 1) : NaN;
      const [row, second] = rowsBetween(start, next > start ? next : start + 1);
      const time = spelled(start, row);
      if (step >= DAY) return { time };
      const isSkipped = row === undefined && clocksChange(HOUR * Math.floor(start / HOUR), FORWARD_WEEKS);
      return { time, isSkipped, repeatedAs: second === undefined ? undefined : spelled(start, second) };
    });
}
