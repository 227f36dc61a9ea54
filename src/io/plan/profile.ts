// What each column holds, judged by its name and its first cells, and how options find one.
import { FantreeError, show } from '../../core/errors.js';
import { plainName } from '../../core/names.js';
import { listed, type Reading } from '../options.js';
import { isMissing, isNumber, looseNumber, textOf, type Cell } from '../cells/cells.js';
import { isTime } from '../../core/dates.js';
import type { Head } from './header.js';
import { hints, roleOf, type Role } from '../cells/names.js';

export interface Column {
  index: number;
  name: string;
  /** `index` is the unnamed first column that pandas and R write. */
  role?: Role | 'index';
  holds: 'numbers' | 'times' | 'text' | 'nothing';
  /** Its cells in the first rows, without the missing ones. */
  cells: Cell[];
  /** How many of those differ. */
  distinct: number;
  /** Of its numbers: whether all are whole, their range, whether they never fall, and whether they rise by one. */
  whole: boolean;
  least: number;
  most: number;
  rises: boolean;
  counts: boolean;
  /** Whether they rise by one from 0 or 1, and perhaps start over. */
  cycles: boolean;
}

function roleByName({ named, names, own }: Head, index: number): Column['role'] {
  const name = names[index];
  // Past the first two columns, t is more likely a temperature than a time.
  if (!named || (plainName(name) === 't' && index > 1)) return undefined;
  if ((index === 0 && name === '') || (!own && hints(name, 'index'))) return 'index';
  return roleOf(name);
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
    let holds: Column['holds'] = numeric ? 'numbers' : 'text';
    if (times > cells.length / 2) holds = 'times';
    if (cells.length === 0) holds = 'nothing';
    const role = roleByName(head, index);
    const known = cells.map(looseNumber);
    const shape = {
      distinct: new Set(cells).size,
      whole: cells.length > 0 && known.every(Number.isInteger),
      least: Math.min(...known),
      most: Math.max(...known),
      rises: known.every((number, row) => row === 0 || number >= known[row - 1]),
      counts: known.length > 2 && known.every((number, row) => number === known[0] + row),
      cycles:
        (known[0] === 0 || known[0] === 1) &&
        known.length === head.sample.length &&
        known[2] === known[0] + 2 &&
        known.every((number, row) => number === known[0] || number === known[row - 1] + 1),
    };
    return { index, name, holds, cells, ...shape, role };
  });
}

type Names = Pick<Head, 'labels'> & Partial<Head>;

function columnsMatching(head: Names, wanted: string): number[] {
  const fold = (name: string): string => name.normalize('NFC').toLowerCase().replace(/\s+/g, ' ').trim();
  const tests = [
    (name: string): boolean => name === wanted,
    (name: string): boolean => fold(name) === fold(wanted),
    (name: string): boolean => fold(name).startsWith(fold(wanted)),
  ];
  const matches = tests.map((test) => [...head.labels.keys()].filter((index) => test(head.labels[index])));
  return matches.find((found) => found.length > 0) ?? [];
}

/** The column with this name, or the only one whose name starts with it. */
export function findColumn(head: Names, wanted: string, option: string): number {
  const matches = columnsMatching(head, wanted);
  // Under a header of two rows, each scenario has the name.
  if (matches.length === 1 || (head.scenarios && new Set(matches.map((index) => head.labels[index])).size === 1)) {
    return matches[0];
  }
  if (matches.length === 0 && /^\d+$/.test(wanted) && head.codes && head.labels[Number(wanted) - 1]) {
    return Number(wanted) - 1;
  }
  const names = listed(
    (matches.length > 0 ? matches.map((index) => head.labels[index]) : head.labels).map((name) => JSON.stringify(name)),
    24,
  );
  const fault = matches.length > 0 ? 'is ambiguous: it matches' : 'matches no column. The columns are';
  const mayBeGarbled = matches.length === 0 && head.guessedEncoding && /[^ -~]/.test(head.labels.join(''));
  const hint = mayBeGarbled
    ? ' The file is not UTF-8. If these names look wrong, set `encoding`, such as shift_jis or gbk.'
    : '';
  throw new FantreeError('invalid-option', `${show(wanted)} in \`${option}\` ${fault} ${names}.${hint}`);
}

/** A name may itself hold commas, so a list in one text is split only if it is no name. */
export function findColumns(head: Names, wanted: string[], { foundColumns }: Reading): number[] {
  const isName = (text: string): boolean =>
    !text.includes(',') || head.labels.some((name) => name.toLowerCase().startsWith(text.toLowerCase()));
  const names = wanted.flatMap((text) =>
    isName(text) ? [text] : text.split(',').filter((name) => name.trim() !== ''),
  );
  const present = names.filter((name) => columnsMatching(head, name).length > 0);
  for (const name of names) foundColumns?.set(name, foundColumns.get(name) || present.includes(name));
  const found = (foundColumns && present.length > 0 ? present : names).map((name) => findColumn(head, name, 'columns'));
  const alike = (column: number): number[] =>
    [...head.labels.keys()].filter((other) => head.labels[other] === head.labels[column]);
  return [...new Set(head.scenarios ? found.flatMap(alike) : found)];
}

export function isPlainNumbers({ holds, role }: Column): boolean {
  return holds === 'numbers' && !role;
}
