// The groups that the option `groupBy` asks the reader for.
import { calendarGroups, combinedGroups, readGroupBy } from '../core/calendar-groups.js';
import { show } from '../core/errors.js';
import type { Draft } from './missing.js';
import { invalidFile, type Reading } from './options.js';

/** Texts that differ only in case, accents or punctuation are most likely one group that was typed in two ways. */
function noteLookalikes(texts: string[], notes: string[]): void {
  const firstOf = new Map<string, string>();
  for (const text of new Set(texts)) {
    const key = text
      .normalize('NFKD')
      .toLowerCase()
      .replace(/[\p{M}\s]|\.0*$/gu, '');
    if (firstOf.has(key)) {
      notes.push(`${show(firstOf.get(key))} and ${show(text)} are spelled differently, and so are two groups.`);
    } else firstOf.set(key, text);
  }
}

/** A column goes before the calendar, so that a table may have seasons of its own. */
export function groupsAsTold(
  { count, labels, groupText }: Draft,
  { options: { groupBy }, notes }: Reading,
): { groups?: string[] } {
  if (groupBy === undefined) return {};
  const groupings = readGroupBy(groupBy).map((name) => {
    const texts = Array.from({ length: count }, (_, scenario) => groupText?.(name, scenario));
    if (texts.every((text) => text === undefined)) return calendarGroups(name, labels);
    const blank = texts.findIndex((text) => !text);
    if (blank >= 0) {
      throw invalidFile(`Scenario ${show(labels?.[blank] ?? blank)} has no ${show(name)}, which \`groupBy\` names.`);
    }
    noteLookalikes(texts as string[], notes);
    return texts as string[];
  });
  return { groups: combinedGroups(groupings) };
}
