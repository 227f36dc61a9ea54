// Decides, from the header and the first rows, the layout of a table and what each column is for.
import { FantreeError, show } from '../../core/errors.js';
import { ambiguousFile, invalidFile, listed, type Detected, type Reading } from '../options.js';
import { isMissing, isNumber, looseNumber, textOf, type Cell } from './cells.js';
import { countsUp, type Head } from './header.js';
import { namesAPeriod, plainName, roleOf, type Role } from './names.js';
import { isTime, parseStamp } from './times.js';
import { timeReader, type TimeReader } from './time-columns.js';

export interface Column {
  index: number;
  name: string;
  role?: Role;
  holds: 'numbers' | 'times' | 'text' | 'nothing';
  /** Its cells in the first rows, without the missing ones. */
  cells: Cell[];
}

export interface Plan {
  layout: NonNullable<Detected['layout']>;
  values: number[];
  /** Columns that are read as text, by what they are for. */
  keys: Partial<Record<'scenario' | 'label' | 'node' | 'parent', number>>;
  probability?: number;
  time?: TimeReader;
}

export function describeColumn(head: Head, index: number): string {
  return head.named && head.labels[index] ? `column ${show(head.labels[index])}` : `column ${index + 1}`;
}

function profile(head: Head): Column[] {
  return head.names.map((name, index) => {
    const cells = head.sample.map((row) => row[index]).filter((cell) => !isMissing(cell));
    const numbers = cells.filter(
      (cell) => isNumber(cell) || /^[+-]?(inf(inity)?|[\d.,]+ \D+)$/i.test(textOf(cell)),
    ).length;
    const times = cells.filter((cell) => isTime(textOf(cell))).length;
    // One number makes a column of values, so that typos are reported. Only a first column may be labels of all kinds.
    const numeric = index === 0 ? numbers >= cells.length / 2 : numbers > 0;
    const holds = cells.length === 0 ? 'nothing' : times > cells.length / 2 ? 'times' : numeric ? 'numbers' : 'text';
    const role = head.named ? roleOf(name) : undefined;
    // In any other place, t is more likely a temperature.
    return { index, name, holds, cells, role: plainName(name) === 't' && index > 1 ? undefined : role };
  });
}

/** The column with this name, or the only one whose name starts with it. */
function findColumn(head: Head, wanted: string, option: string): number {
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
function findColumns(head: Head, wanted: string[]): number[] {
  const isName = (text: string): boolean =>
    !text.includes(',') || head.labels.some((name) => name.toLowerCase().startsWith(text.toLowerCase()));
  const names = wanted.flatMap((text) =>
    isName(text) ? [text] : text.split(',').filter((name) => name.trim() !== ''),
  );
  return [...new Set(names.map((name) => findColumn(head, name, 'columns')))];
}

function isIndex({ name, index }: Column, head: Head): boolean {
  return head.named && index === 0 && name === '';
}

function detectLayout(head: Head, columns: Column[], reading: Reading): Plan['layout'] {
  const { layout, period } = reading.options;
  if (layout || period) return layout ?? 'series';
  const named = (name: string): boolean => columns.some((column) => plainName(column.name) === name);
  if (['node', 'parent', 'probability'].every(named)) return 'nodes';
  const repeats = ({ cells }: Column): boolean => new Set(cells).size < cells.length;
  const isPeriod = (column: Column): boolean => column.role === 'period' || column.holds === 'times';
  const owner =
    columns.find(({ role }) => role === 'scenario') ??
    columns.find((column) => (column.role === 'identifier' || column.role === 'year') && repeats(column));
  if (
    owner &&
    columns.some(
      (column) => isPeriod(column) && (repeats(owner) || repeats(column) || plainName(column.name) === 'period'),
    ) &&
    (owner.role !== 'year' || !isPeriod(columns[0]))
  )
    return 'long';
  const [first, second] = columns.filter(({ holds }) => holds !== 'nothing');
  const indexed = second && (isIndex(first, head) || first.role === 'identifier') && first.holds === 'numbers';
  // Where the first column holds values, a column of times may stand anywhere.
  const elsewhere =
    first.holds === 'numbers' &&
    !first.role &&
    !indexed &&
    columns.find(
      (column) => column.holds === 'times' || (column.role === 'period' && countsUp(column.cells.map(looseNumber))),
    );
  const lead = elsewhere || (indexed ? second : first);
  if (!isPeriod(lead) || columns.some(({ role }) => role === 'scenario' || role === 'probability')) return 'rows';
  const others = columns.filter(
    (column) => column !== lead && !isIndex(column, head) && column.holds === 'numbers' && !column.role,
  );
  const daily =
    /^(day|tag)$/.test(plainName(lead.name)) || lead.cells.every((cell) => (parseStamp(textOf(cell))?.clock ?? 1) <= 0);
  if (!head.named || !daily || others.length < 2) return 'columns';
  if (others.every(({ name }) => namesAPeriod(name))) return 'rows';
  if (
    [24, 48, 96].includes(others.length) &&
    countsUp(others.map(({ name }) => looseNumber(name))) &&
    looseNumber(others[0].name) < 2
  ) {
    throw ambiguousFile(
      `Each row is a day, and the ${others.length} numbered columns could be its periods or scenarios. Set \`layout\` to rows (a scenario per day) or columns.`,
    );
  }
  return 'columns';
}

/** Whether the first column of numbers, which has no telling name, identifies the rows. */
function identifiesRows(head: Head, [first, ...others]: Column[], { notes }: Reading): boolean {
  const numbers = first.cells.map(looseNumber);
  if (
    others.length === 0 ||
    first.cells.length < head.sample.length ||
    first.cells.some((cell) => !/^\d+$/.test(textOf(cell)))
  )
    return false;
  const pattern = ({ name }: Column): string => name.replace(/\d+/g, '0').toLowerCase();
  const patterned =
    head.named && others.every((column) => pattern(column) === pattern(others[0]) && /\d/.test(column.name));
  if (patterned && pattern(first) === pattern(others[0])) return false;
  const sorted = [...numbers].sort((a, b) => a - b);
  const distinct = new Set(numbers).size === numbers.length;
  const counts =
    numbers.length >= 3 &&
    distinct &&
    (sorted.every((number, index) => number === sorted[0] + index) ||
      (sorted[0] >= 1900 && sorted[sorted.length - 1] <= 2100));
  const fractional = others.some(({ cells }) => cells.some((cell) => !Number.isInteger(looseNumber(cell))));
  const what = `${describeColumn(head, first.index)} (${numbers.slice(0, 3).join(', ')}, …)`;
  if ((counts && (fractional || patterned)) || (distinct && patterned && others.length >= 3 && fractional)) {
    notes.push(`Took ${what} for identifiers. If it holds values, set \`labelColumn\` to none.`);
    return true;
  }
  if (!counts || numbers.length < 4) return false;
  throw ambiguousFile(
    `The numbers in ${what} could be identifiers or values. Set \`labelColumn\` to ${head.labels[first.index]} or to none.`,
  );
}

/** A column named p that sums to 1 or 100 holds probabilities. Without a name, such a sum may be chance. */
function unnamedProbability(head: Head, candidates: Column[]): Column | undefined {
  const sumsToWhole = ({ cells }: Column, wholes: number[]): boolean => {
    const numbers = cells.map(looseNumber);
    const sum = numbers.reduce((total, number) => total + number, 0);
    return numbers.every((number) => number >= 0) && wholes.some((whole) => Math.abs(sum / whole - 1) < 2e-3);
  };
  const shortName = candidates.find(({ name }) => /^(p|pr|w)$/.test(plainName(name)));
  if (shortName && sumsToWhole(shortName, [1, 100])) return shortName;
  if (head.named || candidates.length < 2 || head.sample.length < 3) return undefined;
  const suspect = [candidates[0], candidates[candidates.length - 1]].find(
    (column) => sumsToWhole(column, [1]) && column.cells.every((cell) => looseNumber(cell) < 1),
  );
  if (!suspect) return undefined;
  throw ambiguousFile(
    `Column ${suspect.name} sums to 1, and could hold probabilities or values. Set \`probabilityColumn\` to ${suspect.name} or to none.`,
  );
}

export function planTable(head: Head, reading: Reading): Plan {
  const { options, notes, detected } = reading;
  const all = profile(head);
  const picked = options.columns && findColumns(head, options.columns);
  const layout = (detected.layout = detectLayout(
    head,
    all.filter(({ index }) => !picked?.includes(index) || all.length === picked.length || index === 0),
    reading,
  ));
  const free = new Set(all.filter(({ index }) => !picked?.includes(index)));
  const take = (...tests: ((column: Column) => boolean)[]): number | undefined => {
    const found = tests.map((test) => [...free].find(test)).find(Boolean);
    if (found) free.delete(found);
    return found?.index;
  };
  const takeChosen = (
    option: 'labelColumn' | 'probabilityColumn',
    otherwise: () => number | undefined,
  ): number | undefined => {
    const name = options[option];
    if (name === undefined) return otherwise();
    if (name === 'none') return undefined;
    const index = findColumn(head, name, option);
    free.delete(all[index]);
    return index;
  };
  const byName =
    (name: string) =>
    (column: Column): boolean =>
      plainName(column.name) === name;
  const byRole =
    (wanted: Role) =>
    (column: Column): boolean =>
      column.role === wanted;
  const numberColumns = (): Column[] =>
    [...free].filter((column) => column.holds === 'numbers' && !column.role && !isIndex(column, head));
  const takeCounter = (): number | undefined => {
    const [first] = numberColumns();
    return !picked && first?.index === 0 && identifiesRows(head, numberColumns(), reading)
      ? take((column) => column === first)
      : undefined;
  };

  const plan: Plan = { layout, values: [], keys: {} };
  if (layout === 'nodes')
    plan.keys = { node: take(byName('node')), parent: take(byName('parent')), label: take(byName('label')) };
  if (layout === 'rows') {
    plan.keys.scenario = takeChosen(
      'labelColumn',
      () =>
        take(
          byRole('scenario'),
          (column) => column.holds === 'text' && column.role === 'identifier',
          byRole('identifier'),
          byRole('year'),
          (column) =>
            column.index < 2 && (column.holds === 'text' || column.holds === 'times' || column.role === 'period'),
          (column) => isIndex(column, head),
        ) ?? takeCounter(),
    );
  }
  if (layout === 'long') {
    plan.keys.scenario = takeChosen('labelColumn', () =>
      take(byRole('scenario'), byRole('identifier'), byRole('year'), (column) => !isIndex(column, head)),
    );
    plan.keys.label = take(byName('label'));
  }
  if (layout !== 'columns' && layout !== 'series') {
    plan.probability = takeChosen('probabilityColumn', () => {
      const named = take(byRole('probability'));
      const unnamed = named === undefined && layout === 'rows' && unnamedProbability(head, numberColumns());
      return unnamed ? take((column) => column === unnamed) : named;
    });
  }
  if (layout !== 'rows') {
    plan.time = timeReader([...free], layout);
    for (const index of plan.time?.columns ?? []) free.delete(all[index]);
    if (!plan.time && layout !== 'long' && layout !== 'nodes') takeChosen('labelColumn', takeCounter);
  }

  const isValue = (column: Column): boolean => {
    if (column.holds === 'text' || column.holds === 'times') return false;
    if (column.role === 'probability') return true;
    if (column.role === 'summary') return layout !== 'rows' && layout !== 'columns';
    return column.role || isIndex(column, head) ? options.labelColumn === 'none' && column.role !== 'period' : true;
  };
  plan.values = picked ?? [...free].filter(isValue).map(({ index }) => index);
  detected.numberColumns = all
    .filter(
      (column) =>
        column.holds === 'numbers' && (picked?.includes(column.index) || (free.has(column) && isValue(column))),
    )
    .map(({ index }) => head.labels[index]);
  const leftOut = picked ? [] : [...free].filter((column) => !isValue(column));
  if (leftOut.length > 0) {
    const why = (column: Column): string =>
      column.holds === 'numbers' ? (column.role === 'summary' ? 'a summary' : 'an index') : column.holds;
    notes.push(
      `Left out ${listed(leftOut.map((column) => `${describeColumn(head, column.index)} (${why(column)})`))}. To choose the columns yourself, set \`columns\`.`,
    );
  }
  if (plan.values.length === 0)
    throw invalidFile(
      `No column is left for the values; the columns are ${listed(head.labels.map(show))}. Name them in \`columns\`.`,
    );
  return plan;
}
