// What each column holds, judged by its name and its first cells, and how options find one.
import { FantreeError, show } from '../../core/errors.js';
import { listed } from '../options.js';
import { isMissing, isNumber, textOf, type Cell } from './cells.js';
import type { Head } from './header.js';
import { plainName, roleOf, type Role } from './names.js';
import { isTime } from './times.js';

export interface Column {
  index: number;
  name: string;
  /** `index` is the unnamed first column that pandas and R write. */
  role?: Role | 'index';
  holds: 'numbers' | 'times' | 'text' | 'nothing';
  /** Its cells in the first rows, without the missing ones. */
  cells: Cell[];
}

export function describeColumn(head: Head, index: number): string {
  return head.named && head.labels[index] ? `column ${show(head.labels[index])}` : `column ${index + 1}`;
}

export function profile(head: Head): Column[] {
  return head.names.map((name, index) => {
    const cells = head.sample.map((row) => row[index]).filter((cell) => !isMissing(cell));
    const numbers = cells.filter(
      (cell) => isNumber(cell) || /^[+-]?(inf(inity)?|[\d.,]+ \D+)$/i.test(textOf(cell)),
    ).length;
    const times = cells.filter((cell) => isTime(textOf(cell))).length;
    // One number makes a column of values, so that typos are reported. Only a first column may be labels of all kinds.
    const numeric = index === 0 ? numbers >= cells.length / 2 : numbers > 0;
    const holds = cells.length === 0 ? 'nothing' : times > cells.length / 2 ? 'times' : numeric ? 'numbers' : 'text';
    const role = !head.named ? undefined : index === 0 && name === '' ? 'index' : roleOf(name);
    // In any other place, t is more likely a temperature.
    return { index, name, holds, cells, role: plainName(name) === 't' && index > 1 ? undefined : role };
  });
}

/** The column with this name, or the only one whose name starts with it. */
export function findColumn(head: Head, wanted: string, option: string): number {
  const fold = (name: string): string => name.normalize('NFC').toLowerCase().replace(/\s+/g, ' ').trim();
  const tests = [
    (name: string): boolean => name === wanted,
    (name: string): boolean => fold(name) === fold(wanted),
    (name: string): boolean => fold(name).startsWith(fold(wanted)),
  ];
  const matches =
    tests
      .map((test) => [...head.labels.keys()].filter((index) => test(head.labels[index])))
      .find((found) => found.length > 0) ?? [];
  if (matches.length === 1) return matches[0];
  const names = listed(
    (matches.length > 0 ? matches.map((index) => head.labels[index]) : head.labels).map((name) => JSON.stringify(name)),
    24,
  );
  const fault = matches.length > 0 ? 'is ambiguous: it matches' : 'matches no column. The columns are';
  throw new FantreeError('invalid-option', `${show(wanted)} in \`${option}\` ${fault} ${names}.`);
}

/** A name may itself hold commas, so a list in one text is split only if it is no name. */
export function findColumns(head: Head, wanted: string[]): number[] {
  const isName = (text: string): boolean =>
    !text.includes(',') || head.labels.some((name) => name.toLowerCase().startsWith(text.toLowerCase()));
  const names = wanted.flatMap((text) =>
    isName(text) ? [text] : text.split(',').filter((name) => name.trim() !== ''),
  );
  return [...new Set(names.map((name) => findColumn(head, name, 'columns')))];
}

export function isPlainNumbers({ holds, role }: Column): boolean {
  return holds === 'numbers' && !role;
}
