// Dates and times as the wall clock shows them. Days are cut on that clock, so offsets and zones are passed over.

export const HOUR = 3600;
export const DAY = 24 * HOUR;

/** Years that begin on a Monday, to put a typical year in. */
export const COMMON_YEAR = 2001;
export const LEAP_YEAR = 1996;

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
const SPACED_YEAR_FIRST = /^((?:19|20)\d\d) (\d\d?) (\d\d?)(?=$| \d\d?:)/;
const SPACED_YEAR_LAST = /^(\d\d?) (\d\d?) ((?:19|20)\d\d)(?=$| \d\d?:)/;
const DAY_AND_NAME = /^(\d\d?)\.?[ -]?([a-zä]{3,9})\.?[ -]?(\d{4}|\d\d)(?!\d)/i;
const NAME_AND_DAY = /^([a-zä]{3,9})\.? (\d\d?),? (\d{4})(?!\d)/i;
/** A month by its whole name or a short one, in English or German. A word such as Market only starts like one. */
const MONTH_NAME =
  /^(jan(uary?)?|jän(ner)?|feb(ruary?)?|mar(ch)?|märz?|mrz|apr(il)?|ma[yi]|jun[ei]?|jul[yi]?|aug(ust)?|sep(t|tember)?|o[ck]t(ober)?|nov(ember)?|de[cz](ember)?)\.?$/i;
/** Months and quarters with a year, such as Feb 2031, 2031 Feb, 02/2031, 2031/02, 2031M02, Q1 2031 and 2031-Q1. */
const PART_AND_YEAR = /^(?<part>[a-zä]{3,9}\.?|\d\d?(?=[/-])|Q[1-4])[\s,/-]{0,2}(?<year>(1[89]|2[01])\d\d)$/i;
const YEAR_AND_PART = /^(?<year>(1[89]|2[01])\d\d)[\s/-]?(?<part>[a-zä]{3,9}\.?|(?<=\/)\d\d?|M\d\d?|Q[1-4])$/i;
const WEEKDAY = /^(mo|tu|we|th|fr|sa|su|di|mi|do|so)[a-z]*\.?,? /i;

/** If `open`, the first two numbers are day and month in an order still to be settled. Otherwise they are month and day. */
export interface Stamp {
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
  match = SPACED_YEAR_FIRST.exec(text);
  if (match) return [match[0].length, match[1], Number(match[2]), Number(match[3]), false];
  match = SPACED_YEAR_LAST.exec(text);
  if (match) return [match[0].length, match[3], Number(match[1]), Number(match[2]), true];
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
