// Finds identifiers and probabilities that no name gives away, so that they are not taken for values.
import { ambiguousFile, type Reading } from '../options.js';
import { looseNumber, textOf } from '../cells/cells.js';
import { describeColumn } from '../table-plan.js';
import type { Column } from './profile.js';
import type { Head } from './header.js';
import { hints } from '../cells/names.js';

/** Whether the first of the columns of numbers identifies the rows. */
export function identifiesRows(head: Head, [first, ...others]: Column[], { notes }: Reading): boolean {
  const whole = first.cells.length === head.sample.length && first.cells.every((cell) => /^\d+$/.test(textOf(cell)));
  const numbers = first.cells.map(looseNumber);
  if (others.length === 0 || !whole || new Set(numbers).size < numbers.length) return false;
  const pattern = ({ name }: Column): string => name.replace(/\d+/g, '0').toLowerCase();
  const patterned =
    head.named && others.every((column) => pattern(column) === pattern(others[0]) && /\d/.test(column.name));
  if (patterned && pattern(first) === pattern(others[0])) return false;

  const sorted = [...numbers].sort((a, b) => a - b);
  const years = sorted[0] >= 1900 && sorted[sorted.length - 1] <= 2100;
  const counts = numbers.length >= 3 && (years || sorted.every((number, index) => number === sorted[0] + index));
  const fractional = others.every(({ cells }) => cells.some((cell) => !Number.isInteger(looseNumber(cell))));
  const what = `${describeColumn(head.labels, head.named, first.index)} (${numbers.slice(0, 3).join(', ')}, …)`;
  if ((counts && (fractional || patterned)) || (patterned && others.length >= 3 && fractional)) {
    notes.push(`Took ${what} for identifiers. If it holds values, set \`labelColumn\` to none.`);
    return true;
  }
  const standsOut = fractional && (numbers.length >= 20 || sorted.join() === numbers.join());
  if (numbers.length < 4 || !(counts || standsOut)) return false;
  throw ambiguousFile(
    `The numbers in ${what} could be identifiers or values. Set \`labelColumn\` to ${head.labels[first.index]} or to none.`,
  );
}

/** A column named p that sums to 1 or 100 holds probabilities. Without a name, such a sum may be chance. */
export function unnamedProbability(head: Head, candidates: Column[]): Column | undefined {
  const mayTotal = ({ cells }: Column, total: number): boolean => {
    const numbers = cells.map(looseNumber);
    const share = numbers.reduce((sum, number) => sum + number, 0) / total;
    return (
      numbers.every((number) => number >= 0 && number < total) && share < 1.002 && share > (head.complete ? 0.998 : 0)
    );
  };
  const shortName = candidates.find(({ name }) => hints(name, 'shortProbability'));
  if (shortName && (mayTotal(shortName, 1) || (head.complete && mayTotal(shortName, 100)))) return shortName;
  if (head.named || candidates.length < 2 || head.sample.length < 3) return undefined;
  const suspects = [candidates[0], candidates[candidates.length - 1]].filter((column) => mayTotal(column, 1));
  if (suspects.length !== 1) return undefined;
  const [{ name }] = suspects;
  throw ambiguousFile(
    `Column ${name} could hold probabilities or values. Set \`probabilityColumn\` to ${name} or to none.`,
  );
}

/** In a long table, a column named p holds probabilities if it has one share for each scenario. */
export function probabilityByScenario(scenario: Column | undefined, candidates: Column[]): Column | undefined {
  return candidates.find(({ name, cells, least, most }) => {
    if (!hints(name, 'shortProbability') || !(least >= 0 && most <= 100) || cells.length !== scenario?.cells.length) {
      return false;
    }
    const shareOf = new Map(cells.map((cell, row) => [scenario.cells[row], looseNumber(cell)]));
    const sum = [...shareOf.values()].reduce((total, share) => total + share);
    const steady =
      shareOf.size < cells.length && cells.every((cell, row) => shareOf.get(scenario.cells[row]) === looseNumber(cell));
    return steady && sum > 0 && (sum < 1.002 || Math.abs(sum - 100) < 0.2);
  });
}
