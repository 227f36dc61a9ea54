// CF times, such as "hours since 1900-01-01", in their calendars (CF conventions, section 4.4).
import { DAY, formatClock, HOUR } from '../../core/dates.js';
import { show } from '../../core/errors.js';
import { invalidFile } from '../options.js';
import { unpacked } from './unpack.js';
import type { Variable } from './variable.js';

export interface Times {
  labels: string[];
  /** Seconds of the wall clock. Missing if a model's calendar has dates that ours does not, such as 30 February. */
  seconds?: Float64Array;
}

type CalendarDate = [year: number, month: number, day: number];

const UNITS = /^\s*([a-z]+?)s?\s+since\s+(\d{1,4})-(\d\d?)(?:-(\d\d?))?(?:[T\s]+(\d\d?)(?::(\d\d?))?(?::([\d.]+))?)?/i;
const SECONDS: Record<string, number> = {
  week: 7 * DAY,
  day: DAY,
  d: DAY,
  hour: HOUR,
  hr: HOUR,
  h: HOUR,
  minute: 60,
  min: 60,
  second: 1,
  sec: 1,
  s: 1,
  millisecond: 1e-3,
  microsecond: 1e-6,
  nanosecond: 1e-9,
};
const MONTHS: Record<string, number> = { month: 1, year: 12 };

const COMMON = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
const LEAP = COMMON.map((days) => (days === 28 ? 29 : days));
/** The calendars of models, in which all years have the same months. */
const MONTH_LENGTHS: Record<string, number[]> = {
  noleap: COMMON,
  '365_day': COMMON,
  all_leap: LEAP,
  '366_day': LEAP,
  '360_day': new Array(12).fill(30),
};

/** Counts days, and turns a count back into a date. */
interface DayCount {
  of(date: CalendarDate): number;
  dateOf(days: number): CalendarDate;
}

const GREGORIAN: DayCount = {
  of: ([year, month, day]) => new Date(0).setUTCFullYear(year, month - 1, day) / 1000 / DAY,
  dateOf(days) {
    const date = new Date(days * DAY * 1000);
    return [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()];
  },
};

/** Julian before 15 October 1582, which matters where time is counted from the year 1. */
const STANDARD: DayCount = {
  ...GREGORIAN,
  of(date) {
    const days = GREGORIAN.of(date);
    const century = Math.floor((date[0] - Number(date[1] <= 2)) / 100);
    return days < GREGORIAN.of([1582, 10, 15]) ? days + century - Math.floor(century / 4) - 2 : days;
  },
};

function inEqualYears(lengths: number[]): DayCount {
  const before = lengths.map((_, month) => lengths.slice(0, month).reduce((sum, days) => sum + days, 0));
  const yearLength = before[11] + lengths[11];
  return {
    of: ([year, month, day]) => year * yearLength + before[month - 1] + day - 1,
    dateOf(days) {
      const year = Math.floor(days / yearLength);
      const month = before.findLastIndex((start) => start <= days - year * yearLength);
      return [year, month + 1, days - year * yearLength - before[month] + 1];
    },
  };
}

function dayCountOf({ name, attribute }: Variable): DayCount {
  const calendar = String(attribute('calendar') ?? 'standard').toLowerCase();
  if (calendar === 'standard' || calendar === 'gregorian') return STANDARD;
  if (calendar === 'proleptic_gregorian') return GREGORIAN;
  if (Object.hasOwn(MONTH_LENGTHS, calendar)) return inEqualYears(MONTH_LENGTHS[calendar]);
  throw invalidFile(
    `The times in ${show(name)} have the calendar ${show(calendar)}. Convert them to the standard one.`,
  );
}

export function holdsTimes({ type, attribute }: Variable): boolean {
  return type !== 'text' && /\ssince\s/i.test(String(attribute('units')));
}

/** A zone in the units is passed over, as in tables: days are cut on the clock that the file shows. */
export function timesOf(variable: Variable): Times {
  const units = String(variable.attribute('units'));
  const [, word = '', ...parts] = UNITS.exec(units) ?? [];
  const unit = word.toLowerCase();
  const [year, month, day = 1, hour = 0, minute = 0, second = 0] = parts.map((part) =>
    part ? Number(part) : undefined,
  ) as number[];
  const amounts = Array.from(unpacked(variable));
  const months = MONTHS[unit];
  const isKnown = Object.hasOwn(MONTHS, unit) || Object.hasOwn(SECONDS, unit);
  if (!isKnown || amounts.some(Number.isNaN)) {
    throw invalidFile(`The times in ${show(variable.name)}, in ${show(units)}, have gaps or an unknown unit.`);
  }
  const count = dayCountOf(variable);
  const start = hour * HOUR + minute * 60 + second;
  const stamps = amounts.map((amount): { date: CalendarDate; clock: number } => {
    if (months) {
      const whole = month - 1 + Math.floor(amount * months + 1e-6);
      const years = Math.floor(whole / 12);
      return { date: [year + years, whole - 12 * years + 1, Math.min(day, 28)], clock: start };
    }
    // Fractions of a day or an hour are rarely exact, least of all in single precision.
    const tick = SECONDS[unit] >= HOUR && variable.type === 'f4' ? 60 : 1;
    const elapsed = tick * Math.round((start + amount * SECONDS[unit]) / tick);
    const days = Math.floor(elapsed / DAY);
    return { date: count.dateOf(count.of([year, month, day]) + days), clock: elapsed - days * DAY };
  });
  const hasClocks = stamps.some(({ clock }) => clock !== 0);
  const spelled = (date: CalendarDate): string =>
    date.map((part, at) => String(part).padStart(at === 0 ? 4 : 2, '0')).join('-');
  const areReal = stamps.every(({ date }) => GREGORIAN.dateOf(GREGORIAN.of(date))[2] === date[2]);
  return {
    labels: stamps.map(({ date, clock }) => spelled(date) + (hasClocks ? ` ${formatClock(clock)}` : '')),
    seconds: areReal ? Float64Array.from(stamps, ({ date, clock }) => GREGORIAN.of(date) * DAY + clock) : undefined,
  };
}
