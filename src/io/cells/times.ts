// Dates and times as the wall clock shows them. Days are cut on that clock, so offsets and zones are passed over.
import { show } from '../../core/errors.js';
import { ambiguousFile, invalidFile, type Reading } from '../options.js';

export const HOUR = 3600;
export const DAY = 24 * HOUR;

export const WEEKDAYS = ['Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat', 'Sun'];
const MONTHS = [
  /^jan/,
  /^feb/,
  /^m(ar|är|rz)/,
  /^apr/,
  /^ma[yi]/,
  /^jun/,
  /^jul/,
  /^aug/,
  /^sep/,
  /^o[ck]t/,
  /^nov/,
  /^de[cz]/,
];

const HOUR_RANGE = /^(\d\d)\s*[-–]\s*(\d\d)$/;
const COMPACT_DATE = /^((?:19|20)\d\d)(\d\d)(?:(\d\d)(?:[T :]?(\d\d):?(\d\d)?(?::?\d\d)?Z?)?)?$/;
const UNIX_TIME = /^1\d{9}(\d{3})?$/;
/** A spreadsheet's count of days, for the years 1982 to 2064. */
const SPREADSHEET_DAYS = /^[3-5]\d{4}([.,]\d+)?$/;
const SPREADSHEET_1970 = 25_569;
/** A and B tell the doubled hour of autumn apart. */
const CLOCK = /^(\d{1,2})[AB]?:(\d\d)(?::(\d\d)(?:[.,]\d+)?)?(?:\s*([ap])\.?m\.?)?(?=$|[\s(+–/z-])/i;
const YEAR_FIRST = /^(\d{4})([-/.])(\d\d?)(?:\2(\d\d?))?(?!\d)/;
const YEAR_LAST = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?![\d.])/;
const DAY_AND_NAME = /^(\d\d?)\.?[ -]?([a-zä]{3,9})\.?[ -]?(\d{4}|\d\d)(?!\d)/i;
const NAME_AND_DAY = /^([a-zä]{3,9})\.? (\d\d?),? (\d{4})(?!\d)/i;
/** A month by its whole name or a short one, in English or German. A word such as Market only starts like one. */
const MONTH_NAME =
  /^(jan(uary?)?|jän(ner)?|feb(ruary?)?|mar(ch)?|märz?|mrz|apr(il)?|ma[yi]|jun[ei]?|jul[yi]?|aug(ust)?|sep(t|tember)?|o[ck]t(ober)?|nov(ember)?|de[cz](ember)?)\.?$/i;
/** Months and quarters with a year, such as Feb 2031, 2031 Feb, 02/2031, 2031/02, 2031M02, Q1 2031 and 2031-Q1. */
const PART_AND_YEAR = /^(?<part>[a-zä]{3,9}\.?|\d\d?(?=[/-])|Q[1-4])[\s,/-]{0,2}(?<year>(1[89]|2[01])\d\d)$/i;
const YEAR_AND_PART = /^(?<year>(1[89]|2[01])\d\d)[\s/-]?(?<part>[a-zä]{3,9}\.?|(?<=\/)\d\d?|M\d\d?|Q[1-4])$/i;
const WEEKDAY = /^(mo|tu|we|th|fr|sa|su|di|mi|do|so)[a-z]*\.?,? /i;

const [LETTER_A, LETTER_B, ZERO] = [...'AB0'].map((character) => character.charCodeAt(0));

/** If `open`, the first two numbers are day and month in an order still to be settled. Otherwise they are month and day. */
interface Stamp {
  year: number;
  first: number;
  second: number;
  open: boolean;
  /** Seconds into the day, or −1 for a date alone. */
  clock: number;
}

/** From 1, or 0 for a word that is no month. */
export function monthNumber(word: string): number {
  return MONTHS.findIndex((month) => month.test(word.toLowerCase())) + 1;
}

export function isMonthName(word: string): boolean {
  return MONTH_NAME.test(word);
}

/** The first month of a month or a quarter, from 1, or 0 for anything else. */
function firstMonthOf(part: string): number {
  if (/^Q\d$/i.test(part)) return 3 * Number(part[1]) - 2;
  if (isMonthName(part)) return monthNumber(part);
  const month = Number(part.replace(/^M/i, ''));
  return month <= 12 ? month : 0;
}

/** The seconds of a time of day, which may start a range; NaN for anything else. 24:00 is allowed. */
export function parseClock(text: string): number {
  const [, from, to] = HOUR_RANGE.exec(text) ?? [];
  if (Number(from) < 24 && (Number(from) + 1) % 24 === Number(to) % 24) return Number(from) * HOUR;
  const [, hours, minutes, seconds = 0, half] = CLOCK.exec(text) ?? [];
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : Number(hours);
  const clock = hour * HOUR + Number(minutes) * 60 + Number(seconds);
  return clock <= DAY && Number(minutes) < 60 ? clock : NaN;
}

function parseDate(text: string): [length: number, year: string, first: number, second: number, open: boolean] | null {
  const { year, part } = (PART_AND_YEAR.exec(text) ?? YEAR_AND_PART.exec(text))?.groups ?? {};
  if (year) return [text.length, year, firstMonthOf(part), 1, false];
  let match = YEAR_FIRST.exec(text);
  if (match) {
    return match[4] || match[2] === '-'
      ? [match[0].length, match[1], Number(match[3]), Number(match[4] ?? 1), false]
      : null;
  }
  match = YEAR_LAST.exec(text);
  if (match) return [match[0].length, match[4], Number(match[1]), Number(match[3]), true];
  match = DAY_AND_NAME.exec(text);
  if (match) return [match[0].length, match[3], monthNumber(match[2]), Number(match[1]), false];
  match = NAME_AND_DAY.exec(text);
  if (match) return [match[0].length, match[3], monthNumber(match[1]), Number(match[2]), false];
  return null;
}

/** A date with or without a time. Of a range it reads the start. */
export function parseStamp(whole: string): Stamp | null {
  const text = whole.slice(0, 200).replace(WEEKDAY, '');
  const date = parseDate(text);
  if (!date) return null;
  const [length, year, first, second, open] = date;
  const rest = text.slice(length);
  const clock = rest === '' || /^ (-|–|to|bis) /.test(rest) ? -1 : parseClock(rest.replace(/^(T|,?\s+)/, ''));
  if (Number.isNaN(clock) || !(first >= 1 && first <= 31 && second >= 1 && second <= 31)) return null;
  return {
    year: year.length === 4 ? Number(year) : Number(year) + (Number(year) < 70 ? 2000 : 1900),
    first,
    second,
    open,
    clock,
  };
}

/** Spells out dates that are written as one number. */
export function spelledOut(text: string): string {
  if (SPREADSHEET_DAYS.test(text)) {
    return formatStamp(60 * Math.round((Number(text.replace(',', '.')) - SPREADSHEET_1970) * 1440));
  }
  if (UNIX_TIME.test(text) && !/^19\d\d(0\d|1[0-2])[0-3]\d[0-2]\d$/.test(text)) {
    return new Date(Number(text.padEnd(13, '0'))).toISOString();
  }
  return text.replace(
    COMPACT_DATE,
    (_, year, month, day = '01', hour, minute = '00') => `${year}-${month}-${day}${hour ? ` ${hour}:${minute}` : ''}`,
  );
}

/** Where the time of day starts in a stamp that runs from `from` to `to`, and has its first colon at `colon`. */
export function clockStart(colon: number, to: number, from: number, codes: ArrayLike<number>): number {
  if (colon === to) return to;
  let start = colon - Number(codes[colon - 1] === LETTER_A || codes[colon - 1] === LETTER_B);
  while (start > from && codes[start - 1] >= ZERO && codes[start - 1] <= ZERO + 9) start--;
  // In 20230515:0010 the digits before the colon are the date, and in 2023051501:00 also the hour.
  if (start > from && colon - start <= 2) return start;
  return colon - start === 8 ? colon : to;
}

export function splitStamp(text: string): [date: string, clock: string] {
  const colon = text.indexOf(':');
  const cut =
    colon < 0
      ? text.length
      : clockStart(
          colon,
          text.length,
          0,
          Array.from(text.slice(0, colon).split(''), (unit) => unit.charCodeAt(0)),
        );
  return [text.slice(0, cut), text.slice(cut)];
}

export function isTime(text: string): boolean {
  return !Number.isNaN(parseClock(text)) || parseStamp(text) !== null;
}

export function formatDate(seconds: number): string {
  return new Date(seconds * 1000).toISOString().slice(0, 10);
}

export function formatClock(seconds: number): string {
  return new Date(seconds * 1000).toISOString().slice(11, seconds % 60 === 0 ? 16 : 19);
}

export function formatStamp(seconds: number): string {
  return `${formatDate(seconds)} ${formatClock(seconds)}`;
}

/** Monday is 0. */
export function weekdayOf(seconds: number): number {
  return (((Math.floor(seconds / DAY) + 3) % 7) + 7) % 7;
}

/** Collects a column's stamps, since only all of them together tell day from month. */
export class Stamps {
  length = 0;
  /** Year, first and second number as decimal digits; negative if their order is open. */
  readonly dates: Int32Array;
  readonly clocks: Int32Array;
  private firstOpen?: string;

  constructor(capacity: number) {
    this.dates = new Int32Array(capacity);
    this.clocks = new Int32Array(capacity);
  }

  get hasClock(): boolean {
    return this.clocks.subarray(0, this.length).some((clock) => clock > 0);
  }

  /** Whether rows are stamped with the end of their interval: up to 24:00, and never 00:00. */
  get marksEnds(): boolean {
    const clocks = this.clocks.subarray(0, this.length);
    return clocks.includes(DAY) && !clocks.includes(0);
  }

  /** What stands between the numbers of dates whose order is open. */
  get separator(): string {
    return /[./-]/.exec(this.firstOpen ?? '')?.[0] ?? '/';
  }

  pack({ year, first, second, open }: Stamp, text: string): number {
    if (open && first !== second) this.firstOpen ??= text;
    return (open ? -1 : 1) * (year * 10_000 + first * 100 + second);
  }

  add(text: string): boolean {
    const stamp = parseStamp(text);
    if (!stamp) return false;
    this.dates[this.length] = this.pack(stamp, text);
    this.clocks[this.length++] = Math.max(stamp.clock, 0);
    return true;
  }

  /** Seconds since 1970, or NaN for a date that does not exist in this order. */
  inOrder(dayFirst: boolean): Float64Array {
    const times = new Float64Array(this.length);
    for (let index = 0, midnight = NaN; index < this.length; index++) {
      if (index === 0 || this.dates[index] !== this.dates[index - 1]) {
        const digits = Math.abs(this.dates[index]);
        const first = Math.floor(digits / 100) % 100;
        const second = digits % 100;
        const [day, month] = dayFirst && this.dates[index] < 0 ? [first, second] : [second, first];
        const date = new Date(Date.UTC(Math.floor(digits / 10_000), month - 1, day));
        midnight = date.getUTCMonth() === month - 1 ? date.getTime() / 1000 : NaN;
      }
      times[index] = midnight + this.clocks[index];
    }
    return times;
  }

  /** The times in the one order that fits. If both do, null, unless `needed`, which makes that an error. */
  resolve(
    { options, notes, detected }: Reading,
    placeOf: (index: number) => string,
    needed = true,
  ): Float64Array | null {
    let orders = this.firstOpen ? [true, false] : [true];
    if (options.dateOrder) orders = [options.dateOrder === 'day-first'];
    const readings = orders.map((dayFirst) => this.inOrder(dayFirst));
    const faults = readings.map((times) => times.findIndex(Number.isNaN));
    const valid = readings.filter((_, index) => faults[index] < 0);
    if (valid.length === 0) {
      let how = this.firstOpen ? ', or the dates mix day-first and month-first' : '';
      if (options.dateOrder) how = ` when read ${options.dateOrder}, as \`dateOrder\` says`;
      throw invalidFile(`The date at ${placeOf(Math.max(...faults))} does not exist${how}.`);
    }
    const settled = (times: Float64Array): Float64Array => {
      if (this.firstOpen) detected.dateOrder = orders[readings.indexOf(times)] ? 'day-first' : 'month-first';
      return times;
    };
    if (valid.length === 1) return settled(valid[0]);
    // Hours that run through midnight into the next day settle it, and dates with points are day-first by custom.
    const gapless = this.hasClock ? valid.filter(daysFollowEachOther) : [];
    if (gapless.length === 1) {
      notes.push(
        `Dates such as ${show(this.firstOpen)} were read ${gapless[0] === valid[0] ? 'day' : 'month'}-first, which alone leaves no gaps. If that is wrong, set \`dateOrder\`.`,
      );
      return settled(gapless[0]);
    }
    if (/^\D*\d\d?\./.test(this.firstOpen!)) return settled(valid[0]);
    if (!needed) return null;
    throw ambiguousFile(
      `Dates such as ${show(this.firstOpen)} could be day-first or month-first. Set \`dateOrder\` to day-first or month-first.`,
    );
  }
}

function daysFollowEachOther(times: Float64Array): boolean {
  const days = [...new Set(times.map((time) => Math.floor(time / DAY)))].sort((a, b) => a - b);
  return days.length > 1 && days[days.length - 1] - days[0] === days.length - 1;
}
