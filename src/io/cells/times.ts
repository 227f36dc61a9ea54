// The dates and times of a table's column.
import { DAY, parseStamp, type Stamp } from '../../core/dates.js';
import { show } from '../../core/errors.js';
import { ambiguousFile, invalidFile, type Reading } from '../options.js';

const [LETTER_A, LETTER_B, ZERO] = [...'AB0'].map((character) => character.charCodeAt(0));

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
