// The options that give each scenario a group. A kept scenario then stands only for members of its own.
import { calendarGroups, combinedGroups, readGroupBy } from '../core/calendar-groups.js';
import { invalidOption, listOf } from '../core/options.js';
import type { ScenarioSet } from '../core/types.js';

/** Which scenarios belong together. Several ways of grouping combine, as in "winter weekend". */
export interface GroupOptions {
  /** A label for each scenario. */
  groups?: ArrayLike<string | number | boolean>;
  /** `season`, `month`, `weekday`, `weekend` or `year`, taken from labels that are dates. */
  groupBy?: string | readonly string[];
}

export function readGroups({ count, labels }: ScenarioSet, { groups, groupBy }: GroupOptions): string[] | undefined {
  const groupings = groupBy === undefined ? [] : readGroupBy(groupBy).map((word) => calendarGroups(word, labels));
  if (groups !== undefined) {
    const given = listOf('groups', groups, (name, label) => {
      if (typeof label === 'string' || typeof label === 'boolean' || Number.isFinite(label)) return String(label);
      throw invalidOption(name, 'a text or a number', label);
    });
    if (given.length !== count) throw invalidOption('groups', `a list of ${count}, one per scenario`, groups);
    groupings.unshift(given);
  }
  return groupings.length > 0 ? combinedGroups(groupings) : undefined;
}

/** Each group's scenarios, ascending. The groups come in the order in which they first appear. */
export function membersByGroup(groups: readonly string[]): Map<string, Int32Array> {
  const lists = new Map<string, number[]>();
  groups.forEach((group, scenario) => (lists.get(group) ?? lists.set(group, []).get(group)!).push(scenario));
  return new Map(Array.from(lists, ([group, members]) => [group, Int32Array.from(members)]));
}
