import { ambiguousFile, type Reading } from '../options.js';
import { looseNumber } from '../cells/cells.js';
import { isMonthName, formatDate, formatStamp, monthNumber, parseClock, WEEKDAYS } from '../../core/dates.js';
import { Stamps } from '../cells/times.js';

export interface Ranking {
  /** For each text, a number that grows with time. */
  ranks: number[];
  /** The texts, with dates spelled the ISO way. */
  labels: string[];
  /** Times of day, weekdays and months repeat, so a period may well come after one with a higher rank. */
  cyclic: boolean;
}

/** Ranks period names, if they are numbers, dates, times, weekdays, months, or one word with a number. */
export function rankPeriods(texts: string[], reading: Reading): Ranking | null {
  const by = (rank: (text: string) => number, cyclic: boolean): Ranking | null => {
    const ranks = texts.map(rank);
    return ranks.some(Number.isNaN) ? null : { ranks, labels: texts, cyclic };
  };
  const stem = texts[0].replace(/\d+/, '#');
  const weekday = (text: string): number => {
    const day = WEEKDAYS.findIndex((name) => text.toLowerCase().startsWith(name.toLowerCase()));
    return day < 0 ? NaN : day * 86_400 + (parseClock(text.replace(/^\S+\s*/, '')) || 0);
  };
  return (
    rankDates(texts, reading) ??
    rankShortYears(texts) ??
    by(looseNumber, false) ??
    by(parseClock, true) ??
    by(weekday, true) ??
    by((text) => (/\d/.test(text) ? NaN : monthNumber(text) || NaN), true) ??
    by((text) => (text.replace(/\d+/, '#') === stem ? Number(/\d+/.exec(text)?.[0]) : NaN), false)
  );
}

/** Feb-31, as a spreadsheet shows a month. That could also be a day, but then the month would seldom change. */
function rankShortYears(texts: string[]): Ranking | null {
  const parts = texts.map((text) => /^(\D+?)[ '-]+(\d\d)$/.exec(text));
  if (!parts.every((part) => part && isMonthName(part[1]))) return null;
  const months = parts.map((part) => monthNumber(part![1]));
  if (months.some((month, at) => month === months[at - 1])) return null;
  const ranks = parts.map((part, at) => 12 * ((Number(part![2]) + 30) % 100) + months[at]);
  return { ranks, labels: texts, cyclic: false };
}

function rankDates(texts: string[], reading: Reading): Ranking | null {
  const stamps = new Stamps(texts.length);
  if (!texts.every((text) => stamps.add(text))) return null;
  const times = stamps.resolve(reading, (index) => JSON.stringify(texts[index]), false);
  if (times) {
    return { ranks: [...times], labels: Array.from(times, stamps.hasClock ? formatStamp : formatDate), cyclic: false };
  }
  // Day and month may stay open, as long as the periods come in the same order either way.
  const [dayFirst, monthFirst] = [true, false].map((order) => [...stamps.inOrder(order)]);
  if (sortedByRank(dayFirst).join() === sortedByRank(monthFirst).join()) {
    return { ranks: dayFirst, labels: texts, cyclic: false };
  }
  throw ambiguousFile(
    `The order of dates such as "${texts[0]}" and "${texts[texts.length - 1]}" depends on which number is the month. Set \`dateOrder\` to day-first or month-first.`,
  );
}

export function sortedByRank(ranks: ArrayLike<number>): number[] {
  return [...Array(ranks.length).keys()].sort((a, b) => ranks[a] - ranks[b]);
}

export function strictlyFalls(ranks: ArrayLike<number>): boolean {
  for (let index = 1; index < ranks.length; index++) if (ranks[index] >= ranks[index - 1]) return false;
  return ranks.length > 1;
}
