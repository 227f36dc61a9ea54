// Groups of scenarios by the date at which each starts.
import { WEEKDAYS, weekdayOf } from './dates.js';
import { show } from './errors.js';
import { timesOfLabels } from './label-matching.js';
import { conflict, invalidOption, listOf } from './options.js';

const MONTHS = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'];
/** Those of meteorology in the north: winter is December to February. */
const SEASONS = ['winter', 'spring', 'summer', 'autumn'];

const monthOf = (time: number): number => new Date(time * 1000).getUTCMonth();

const GROUP_OF_TIME: Record<string, (time: number) => string> = {
  season: (time) => SEASONS[Math.floor((monthOf(time) + 1) / 3) % 4],
  month: (time) => MONTHS[monthOf(time)],
  weekday: (time) => WEEKDAYS[weekdayOf(time)],
  weekend: (time) => (weekdayOf(time) >= 5 ? 'weekend' : 'workday'),
  year: (time) => String(new Date(time * 1000).getUTCFullYear()),
};

export function isCalendarWord(word: string): boolean {
  return Object.hasOwn(GROUP_OF_TIME, word);
}

/** The names in the option `groupBy`: a list, or one text with commas. */
export function readGroupBy(given: unknown): string[] {
  const names = listOf('groupBy', typeof given === 'string' ? given.split(',') : given, (option, name) => {
    if (typeof name === 'string' && name.trim() !== '') return name.trim();
    throw invalidOption(option, 'a word such as season, or the name of a column', name);
  });
  if (names.length > 0) return names;
  throw invalidOption('groupBy', 'at least one name', given);
}

export function calendarGroups(word: string, labels: string[] | undefined): string[] {
  if (!isCalendarWord(word)) {
    throw invalidOption(
      'groupBy',
      `one of ${Object.keys(GROUP_OF_TIME).join(', ')}, or a column of a table with the scenarios in its rows`,
      word,
    );
  }
  // The scenarios of several files have the file's name before their date.
  const times =
    labels && (timesOfLabels(labels) ?? timesOfLabels(labels.map((label) => label.replace(/^.* (?=\d{4}(-|$))/, ''))));
  if (times && (word === 'year' || !labels.every((label) => /(^| )\d{4}$/.test(label) && !/[a-z]{3}/i.test(label)))) {
    return times.map(GROUP_OF_TIME[word]);
  }
  const found = labels ? `these are labelled like ${show(labels[0])}` : 'these have no labels';
  throw conflict(
    `Grouping by ${word} with \`groupBy\` needs a date such as 2025-10-03 for each scenario, and ${found}.`,
  );
}

/** One group for each combination, such as "winter weekend". */
export function combinedGroups(groupings: string[][]): string[] {
  return groupings[0].map((_, scenario) => groupings.map((groups) => groups[scenario]).join(' '));
}
