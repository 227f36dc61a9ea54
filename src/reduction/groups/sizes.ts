// The groups of a reduction, and how many scenarios each may keep.
import { counted, isList, show } from '../../core/errors.js';
import { conflict, invalidOption, wholeNumber } from '../../core/options.js';
import type { ScenarioSet } from '../../core/types.js';
import { membersByGroup } from '../../routing/groups.js';
import type { ReduceOptions } from '../options.js';
import { protectedScenarios } from '../protected.js';

/** The fewest and the most scenarios that can be kept. */
interface Limits {
  least: number;
  most: number;
}

export interface Group extends Limits {
  name: string;
  members: Int32Array;
  /** The places among the members of those that must stay. */
  keep: number[];
}

export function groupsOf(set: ScenarioSet, options: ReduceOptions): Group[] {
  const { groupCounts = {} } = options;
  if (typeof groupCounts !== 'object' || groupCounts === null || isList(groupCounts)) {
    throw invalidOption('groupCounts', "an object from the groups' labels to numbers", groupCounts);
  }
  const byGroup = membersByGroup(options.groups as string[]);
  const stranger = Object.keys(groupCounts).find((name) => !byGroup.has(name));
  if (stranger !== undefined) {
    throw invalidOption(
      'groupCounts',
      `about groups such as ${[...byGroup.keys()].slice(0, 12).map(show).join(', ')}`,
      stranger,
    );
  }
  const isProtected = new Set(protectedScenarios(set, options));
  return Array.from(byGroup, ([name, members]) => {
    const keep = [...members.keys()].filter((place) => isProtected.has(members[place]));
    if (!Object.hasOwn(groupCounts, name)) {
      return { name, members, keep, least: Math.max(keep.length, 1), most: members.length };
    }
    const count = wholeNumber('groupCounts', groupCounts[name], 1);
    if (count >= keep.length && count <= members.length) return { name, members, keep, least: count, most: count };
    throw conflict(
      `\`groupCounts\` gives ${count} to ${show(name)}, which has ${counted(members.length, 'scenario')}, and ${keep.length} that must stay.`,
    );
  });
}

function totalLimits(groups: Group[]): Limits {
  return groups.reduce((sum, { least, most }) => ({ least: sum.least + least, most: sum.most + most }), {
    least: 0,
    most: 0,
  });
}

export function countLimits(set: ScenarioSet, options: ReduceOptions): Limits {
  if (options.groups) return totalLimits(groupsOf(set, options));
  return { least: Math.max(protectedScenarios(set, options).length, 1), most: set.count };
}

/** The options with a `count` that the groups can keep. It may be left out if each group has its number. */
export function withTotalCount(groups: Group[], options: ReduceOptions): ReduceOptions {
  const { least, most } = totalLimits(groups);
  const { count, tolerance, relativeTolerance, groupCounts } = options;
  if (count === undefined) {
    const isSettled = groupCounts && least === most && (tolerance ?? relativeTolerance) === undefined;
    return isSettled ? { ...options, count: least } : options;
  }
  if (wholeNumber('count', count, 1) < least) {
    throw conflict(
      `Each of the ${counted(groups.length, 'group')} keeps at least one scenario, or those that must stay, or its own number. That makes ${least}, more than the \`count\` of ${count}.`,
    );
  }
  if (count > most && groupCounts) {
    throw conflict(`With \`groupCounts\`, the groups keep at most ${most}, fewer than the \`count\` of ${count}.`);
  }
  return options;
}

/** The options with counts that a part of the input can meet. It has fewer scenarios, and may have more extremes. */
export function sizedFor(part: ScenarioSet, options: ReduceOptions): ReduceOptions {
  const unsized = { ...options, count: undefined, groupCounts: undefined };
  const within = (count: number, { least, most }: Limits): number => Math.max(Math.min(count, most), least);
  const { count, groupCounts: given } = options;
  const fitting = given && groupsOf(part, unsized).filter(({ name }) => Object.hasOwn(given, name));
  const groupCounts =
    fitting && Object.fromEntries(fitting.map((group) => [group.name, within(given[group.name], group)]));
  return { ...options, groupCounts, count: count && within(count, countLimits(part, { ...unsized, groupCounts })) };
}
