// One long history, and how it is cut into scenarios: end to end, or as windows that start every `stride`.
import { DAY, formatDate, formatStamp, weekdayOf } from '../../core/dates.js';
import { counted } from '../../core/errors.js';
import { checkSetSize } from '../../core/limits.js';
import { conflict } from '../../core/options.js';
import { fillHistory, type Draft, type GroupText } from '../missing.js';
import { invalidFile, type Reading, type Span } from '../options.js';

export interface LongHistory {
  /** Step by step, with NaN where a value is missing. */
  values: Float64Array;
  dimension: number;
  componentLabels?: string[];
  /** The step at which the first scenario starts, and how many steps each has. */
  first: number;
  periods: number;
  periodLabels?: string[];
  /** Where the value with this index stands in the file. */
  placeOf(index: number): string;
  groupText?: GroupText;
  clock?: Clock;
}

/** The times of a dated history, in seconds of the wall clock. */
export interface Clock {
  /** The usual length of a step. */
  step: number;
  timeAt(slot: number): number;
  /** The label of a scenario that starts then. */
  label(time: number): string;
  /** The times as the file spells them, once it is known how the history is cut. */
  timesFor?(draft: Draft): Reading['timesOf'];
}

export function isHistory(content: object): content is LongHistory {
  return 'first' in content;
}

export function stepsOf({ values, dimension }: LongHistory): number {
  return values.length / dimension;
}

/** When the day, the week or the year of a time began. */
const START_OF: Record<Span, (time: number) => number> = {
  day: (time) => DAY * Math.floor(time / DAY),
  week: (time) => DAY * (Math.floor(time / DAY) - weekdayOf(time)),
  year: (time) => Date.UTC(new Date(time * 1000).getUTCFullYear(), 0, 1) / 1000,
};

/** The steps at which a scenario starts that the history holds whole. */
function startsOf(history: LongHistory, stride: Span | number): number[] {
  const { first, periods, clock } = history;
  const last = stepsOf(history) - periods;
  const starts: number[] = [];
  if (typeof stride === 'number') {
    // Windows may start before the first whole day or week, as long as some of them start with it.
    for (let slot = stride < periods ? first % stride : first; slot <= last; slot += stride) starts.push(slot);
    return starts;
  }
  if (!clock) throw conflict(`A \`stride\` of a ${stride} needs dates, and there are none. Give a number of periods.`);
  const startOf = START_OF[stride];
  for (let slot = 0; slot <= last; slot++) {
    const before = slot > 0 ? clock.timeAt(slot - 1) : clock.timeAt(0) - clock.step;
    if (startOf(before) < startOf(clock.timeAt(slot))) starts.push(slot);
  }
  return starts;
}

function labelsOf({ step, timeAt, label }: Clock, starts: number[]): string[] {
  const labels = starts.map((slot) => label(timeAt(slot)));
  if (new Set(labels).size === labels.length) return labels;
  return starts.map((slot) => (step < DAY ? formatStamp : formatDate)(timeAt(slot)));
}

function noteEnds(history: LongHistory, starts: number[], { notes, options }: Reading): void {
  const { periods } = history;
  const unit = typeof options.period === 'string' ? options.period : 'period';
  if (starts.length === 0) {
    throw invalidFile(
      `The ${counted(stepsOf(history), 'row')} do not hold one whole ${unit} of ${periods} steps. Set a shorter \`period\`${options.stride ? ', or `layout` to rows if each row holds many periods' : ''}.`,
    );
  }
  const ends = { first: starts[0], last: stepsOf(history) - starts[starts.length - 1] - periods };
  for (const [end, steps] of Object.entries(ends).filter(([, left]) => left > 0)) {
    notes.push(
      options.stride === undefined
        ? `Left out the incomplete ${end} ${unit}, with ${steps} of ${periods} steps.`
        : `Left out the ${end} ${counted(steps, 'step')}, which no whole window holds.`,
    );
  }
}

function windowsAt({ values, periods, dimension }: LongHistory, starts: number[]): Float64Array {
  checkSetSize(starts.length, periods, dimension);
  const length = periods * dimension;
  const windows = new Float64Array(starts.length * length);
  starts.forEach((slot, at) => windows.set(values.subarray(slot * dimension, slot * dimension + length), at * length));
  return windows;
}

export function cutHistory(history: LongHistory, reading: Reading): Draft {
  const { values, dimension, first, periods, clock } = history;
  const { stride, missing } = reading.options;
  const isEndToEnd = stride === undefined;
  let starts = startsOf(history, stride ?? periods);
  // A gap is filled once, so that all windows that hold it agree.
  if (!isEndToEnd && missing === 'interpolate' && starts.length > 0) {
    const [from, to] = fillHistory(history, reading);
    starts = starts.filter((slot) => slot >= from && slot + periods <= to);
  }
  noteEnds(history, starts, reading);
  if (!isEndToEnd) reading.notes.push(`Cut ${counted(starts.length, 'window')} of ${counted(periods, 'period')}.`);
  const length = periods * dimension;
  const draft: Draft = {
    count: starts.length,
    periods,
    dimension,
    values: isEndToEnd
      ? values.subarray(first * dimension, first * dimension + starts.length * length)
      : windowsAt(history, starts),
    continuous: isEndToEnd,
    timeAt: clock && ((scenario, period): number => clock.timeAt(starts[scenario] + period)),
    labels: clock && labelsOf(clock, starts),
    periodLabels: starts.every((slot) => (slot - first) % periods === 0) ? history.periodLabels : undefined,
    componentLabels: history.componentLabels,
    groupText: (name, scenario) => history.groupText?.(name, starts[scenario]),
    placeOf: (index) => history.placeOf(starts[Math.floor(index / length)] * dimension + (index % length)),
  };
  reading.periodLength = clock?.step;
  reading.timesOf = clock?.timesFor?.(draft);
  return draft;
}
