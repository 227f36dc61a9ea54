// The scenarios that must stay: by index, by label, or for holding an extreme.
import { FantreeError, isList, show } from '../core/errors.js';
import { conflict, invalidOption, listOf, wholeNumber } from '../core/options.js';
import type { ScenarioSet } from '../core/types.js';
import { findExtreme, readMeasure, type Measure } from './extremes.js';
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

/** A measure of `keepMax` has a sign of 1, and one of `keepMin` has −1. */
export interface SignedMeasure {
  measure: Measure;
  sign: number;
}

/** The entries of an option that takes components and sums. */
export function sumsIn({ componentLabels }: ScenarioSet, name: string, value: unknown): unknown[] {
  // Splitting at a decimal comma would give an index and another sum, both of them valid.
  const mistyped = [value]
    .flat()
    .find((entry) => typeof entry === 'string' && /(^|[\s+\-−(*])\d+,\d+\s*[*×·a-z]|@\s*0,\d/i.test(entry));
  if (mistyped !== undefined && !componentLabels?.some((label) => label.includes(mistyped as string))) {
    throw invalidOption(name, 'written with decimal points, and without commas in its numbers', mistyped);
  }
  return each(name, value, componentLabels, (_, entry) => entry);
}

export function protectedMeasures(set: ScenarioSet, options: ReduceOptions): SignedMeasure[] {
  return (['keepMax', 'keepMin'] as const).flatMap((name) =>
    sumsIn(set, name, options[name]).map((entry) => ({
      measure: readMeasure(set, name, entry),
      sign: name === 'keepMax' ? 1 : -1,
    })),
  );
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
  const { keep = [], keepLabels, count } = options;
  const all = new Set([
    ...listOf('keep', keep, (name, index) => wholeNumber(name, index, 0, set.count - 1)),
    ...each('keepLabels', keepLabels, set.labels, (name, label) => labelled(set, name, label)).flat(),
    ...protectedMeasures(set, options).map(({ measure, sign }) => findExtreme(set, measure, sign).scenario),
  ]);
  const given = NAMING.filter((name) => options[name] !== undefined);
  if (typeof count === 'number' && count >= 1 && all.size > count && given.join() !== 'keep') {
    throw conflict(
      `${given.map((name) => `\`${name}\``).join(' and ')} protect ${all.size} scenarios, more than the \`count\` of ${count}.`,
    );
  }
  return [...all];
}
