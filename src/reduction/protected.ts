// The scenarios that must stay: by index, by label, or for holding an extreme.
import { FantreeError, isList, show } from '../core/errors.js';
import { conflict, invalidOption, listOf, wholeNumber } from '../core/options.js';
import type { ScenarioSet } from '../core/types.js';
import type { ReduceOptions } from './options.js';

const NAMING = ['keep', 'keepLabels', 'keepMax', 'keepMin'] as const;

/** One item or a list. A name may itself hold commas, so a list in one text is split only if it starts no name. */
function each<Item>(
  name: string,
  value: unknown,
  known: string[] = [],
  check: (name: string, item: unknown) => Item,
): Item[] {
  const isName = (text: string): boolean => known.some((label) => label.toLowerCase().startsWith(text.toLowerCase()));
  if (value === undefined) return [];
  return (isList(value) ? Array.from(value) : [value])
    .flatMap((item) =>
      typeof item === 'string' && !isName(item) ? item.split(',').map((part) => part.trim()) : [item],
    )
    .map((item) => check(name, item));
}

/** By its index, its name, or the start of its name in any letter case. The command gives indices as text. */
function findComponent({ dimension, componentLabels = [] }: ScenarioSet, name: string, wanted: unknown): number {
  if (typeof wanted !== 'string') return wholeNumber(name, wanted, 0, dimension - 1);
  if (componentLabels.includes(wanted)) return componentLabels.indexOf(wanted);
  if (/^\d+$/.test(wanted)) return wholeNumber(name, Number(wanted), 0, dimension - 1);
  const labels = componentLabels.map((label) => label.toLowerCase());
  const whole = labels.filter((label) => label === wanted.toLowerCase());
  const matches = whole.length > 0 ? whole : labels.filter((label) => wanted && label.startsWith(wanted.toLowerCase()));
  if (matches.length === 1) return labels.indexOf(matches[0]);
  const names = componentLabels.length > 0 ? `one of ${componentLabels.slice(0, 24).map(show).join(', ')}, or ` : '';
  throw invalidOption(name, `${names}a component's index from 0 to ${dimension - 1}`, wanted);
}

/** Of the scenarios that can happen, the first with the component's highest value, or with a `sign` of −1 its lowest. */
function holderOf({ count, dimension, values, probabilities }: ScenarioSet, component: number, sign: number): number {
  const length = values.length / count;
  let holder = -1;
  let extreme = -Infinity;
  for (let scenario = 0; scenario < count; scenario++) {
    if (probabilities[scenario] === 0) continue;
    for (let at = scenario * length + component; at < (scenario + 1) * length; at += dimension) {
      if (sign * values[at] <= extreme) continue;
      extreme = sign * values[at];
      holder = scenario;
    }
  }
  return holder;
}

function labelled({ labels }: ScenarioSet, name: string, wanted: unknown): number[] {
  if (typeof wanted !== 'string') throw invalidOption(name, 'a label as text', wanted);
  const found = labels?.flatMap((label, index) => (label === wanted ? [index] : [])) ?? [];
  if (found.length > 0) return found;
  const known = labels
    ? `Labels look like ${show(labels[0])}.`
    : 'These scenarios have none; use `keep` with their indices.';
  throw new FantreeError('invalid-option', `No scenario has the label ${show(wanted)} in \`${name}\`. ${known}`);
}

export function protectedScenarios(set: ScenarioSet, options: ReduceOptions): number[] {
  const { keep = [], keepLabels, keepMax, keepMin, count } = options;
  const all = new Set([
    ...listOf('keep', keep, (name, index) => wholeNumber(name, index, 0, set.count - 1)),
    ...each('keepLabels', keepLabels, set.labels, (name, label) => labelled(set, name, label)).flat(),
    ...each('keepMax', keepMax, set.componentLabels, (name, component) =>
      holderOf(set, findComponent(set, name, component), 1),
    ),
    ...each('keepMin', keepMin, set.componentLabels, (name, component) =>
      holderOf(set, findComponent(set, name, component), -1),
    ),
  ]);
  const given = NAMING.filter((name) => options[name] !== undefined);
  if (typeof count === 'number' && count >= 1 && all.size > count && given.join() !== 'keep') {
    throw conflict(
      `${given.map((name) => `\`${name}\``).join(' and ')} protect ${all.size} scenarios, more than the \`count\` of ${count}.`,
    );
  }
  return [...all];
}
