// Streams the rows of a table into typed arrays, as its plan says.
import { show } from '../../core/errors.js';
import { checkSetSize, MAX_VALUES } from '../../core/limits.js';
import { ambiguousFile, invalidFile, listed, type Reading } from '../options.js';
import {
  decimalEvidence,
  isBlank,
  isComment,
  usedWidth,
  isMissing,
  isNumber,
  parseNumber,
  textOf,
  type Cell,
  type Decimal,
  type Grid,
} from './cells.js';
import { describeColumn } from './columns.js';
import type { Head } from './header.js';
import { labelOf } from '../own-table.js';
import { roleOf } from './names.js';
import type { Plan } from './plan.js';
import { isTime, Stamps } from './times.js';

const LOOK_AHEAD_ROWS = 10_000;

/** A column of text, with each different text stored once. */
export class Keys {
  readonly ids: Int32Array;
  /** In the order in which they first appear. */
  readonly texts: string[] = [];
  private readonly idOf = new Map<string, number>();

  constructor(capacity: number) {
    this.ids = new Int32Array(capacity);
  }

  set(row: number, text: string): void {
    let id = this.idOf.get(text);
    if (id === undefined) {
      // A copy, since a slice would keep the whole piece of the file alive.
      const own = ` ${text}`.slice(1);
      this.idOf.set(own, (id = this.texts.push(own) - 1));
    }
    this.ids[row] = id;
  }

  at(row: number): string {
    return this.texts[this.ids[row]];
  }
}

export interface Table {
  rows: number;
  /** Each row's number in the file. */
  rowNumbers: Int32Array;
  /** Row by row, NaN where missing. */
  values: Float64Array;
  width: number;
  /** The value columns' labels, if there is a header. */
  names?: string[];
  keys: Partial<Record<keyof Plan['keys'] | 'time', Keys>>;
  probabilities?: Float64Array;
  /** In place of `keys.time`, for a series with dates. */
  stamps?: Stamps;
  placeOf(row: number, column: number): string;
}

/** Reads numbers, and settles the decimal mark when it first matters. */
class NumberReader {
  decimal?: Decimal;

  constructor(
    private readonly grid: Grid,
    private readonly head: Head,
    private readonly columns: number[],
    reading: Reading,
  ) {
    this.decimal = reading.options.decimal;
  }

  read(cell: Cell | undefined, row: number, column: number): number {
    if (!this.decimal) {
      const evidence = decimalEvidence(cell);
      if (evidence) {
        this.decimal =
          evidence === 'open'
            ? this.lookAhead(textOf(cell), `row ${row}, ${describeColumn(this.head, column)}`)
            : evidence;
      }
    }
    return parseNumber(cell, this.decimal ?? '.');
  }

  private lookAhead(example: string, place: string): Decimal {
    let commas = false;
    let row = 0;
    // Columns that were not asked for are written the same way, and so count as evidence too.
    const columns = [...this.columns, ...this.head.names.keys()].filter(
      (column, at) => at < this.columns.length || !roleOf(this.head.names[column]),
    );
    for (const cells of this.grid.rows()) {
      if (++row < this.head.firstRow) continue;
      // Where a point is decimal by custom, a number further down that says otherwise will be an error.
      if (row > LOOK_AHEAD_ROWS && this.grid.pointIsDecimal && !commas) break;
      for (const column of columns) {
        const evidence = decimalEvidence(cells[column]);
        if (evidence === '.' || evidence === ',') return evidence;
        commas ||= evidence === 'open' && textOf(cells[column]).includes(',');
      }
    }
    if (this.grid.pointIsDecimal && !commas) return '.';
    throw ambiguousFile(
      `The number ${show(example)} at ${place} could have a decimal mark or a thousands separator, and no other number tells. Set \`decimal\` to "." or ",".`,
    );
  }
}

/** Rows that are no data: comments, the header once more, and a line of totals or of prose. */
function isAside(cells: Cell[], head: Head, plan: Plan, afterBlank: boolean): boolean {
  const first = textOf(cells[0]);
  // Most rows start with a number, a date or a name such as s17, and need no closer look.
  if (/^[\d+-]/.test(first) || (/^\w+\d$/.test(first) && first !== head.names[0])) return false;
  if (isComment(cells) || (head.named && head.names.every((name, column) => name === textOf(cells[column])))) {
    return true;
  }
  if (roleOf(first) === 'summary') return true;
  const prose =
    usedWidth(cells) <= 2 &&
    first !== '' &&
    !isMissing(first) &&
    !cells.some((cell) => isNumber(cell) || isTime(textOf(cell)));
  return (
    prose &&
    (/^(source|quelle|note|stand|copyright|©|generated|exported|end\b)/i.test(first) ||
      (afterBlank && /\s/.test(first) && plan.values.every((column) => column === 0 || isBlank(cells[column]))))
  );
}

export function loadTable(grid: Grid, head: Head, plan: Plan, reading: Reading): Table {
  const { notes, detected } = reading;
  const width = plan.values.length;
  const capacity = Math.min(grid.mostRows(), Math.floor(MAX_VALUES / width));
  const values = new Float64Array(capacity * width);
  const rowNumbers = new Int32Array(capacity);
  const keyColumns = Object.entries(plan.keys).flatMap(([name, column]) =>
    column === undefined ? [] : [{ name, column, keys: new Keys(capacity) }],
  );
  const stamps = plan.layout === 'series' && plan.time?.dated ? new Stamps(capacity) : undefined;
  const times = plan.time && !stamps ? new Keys(capacity) : undefined;
  const probabilities = plan.probability === undefined ? undefined : new Float64Array(capacity);
  const reader = new NumberReader(
    grid,
    head,
    plan.probability === undefined ? plan.values : [...plan.values, plan.probability],
    reading,
  );
  const numberCounts = new Int32Array(width);
  const faults = new Map<number, Error>();
  const asides: number[] = [];
  const notANumber = (cell: Cell | undefined, number: number, column: number): Error => {
    const other = isNumber(cell) && Number.isNaN(parseNumber(cell, reader.decimal ?? '.'));
    const why = other
      ? `does not fit the decimal mark "${reader.decimal}" of the other numbers. Mend it, or set \`decimal\``
      : 'is not a finite number';
    return invalidFile(`${show(textOf(cell))} at row ${number}, ${describeColumn(head, column)} ${why}.`);
  };

  let [rows, number, afterBlank, firstBreak] = [0, 0, false, 0];
  for (const cells of grid.rows()) {
    if (++number < head.firstRow) continue;
    const blank = cells.every(isBlank);
    if (blank || isAside(cells, head, plan, afterBlank)) {
      if (!blank) asides.push(number);
      afterBlank = true;
      continue;
    }
    if (afterBlank && rows > 0) firstBreak ||= number - 1;
    afterBlank = false;
    if (cells.length > head.names.length && usedWidth(cells) > head.names.length) {
      throw invalidFile(
        `Row ${number} has ${usedWidth(cells)} cells, but the table has ${head.names.length} columns. Look for a stray or unquoted delimiter, or set \`delimiter\` or \`skip\`.`,
      );
    }
    if (rows === capacity) checkSetSize(rows + 1, width, 1);
    for (let slot = 0; slot < width; slot++) {
      const cell = cells[plan.values[slot]];
      const value = (values[rows * width + slot] = reader.read(cell, number, plan.values[slot]));
      if (Number.isFinite(value)) numberCounts[slot]++;
      else if (!faults.has(slot) && !isMissing(cell)) faults.set(slot, notANumber(cell, number, plan.values[slot]));
    }
    if (probabilities) {
      const cell = cells[plan.probability!];
      probabilities[rows] = reader.read(cell, number, plan.probability!);
      if (!Number.isFinite(probabilities[rows]) && !isMissing(cell)) throw notANumber(cell, number, plan.probability!);
    }
    for (const { column, keys } of keyColumns) keys.set(rows, labelOf(cells[column]));
    times?.set(rows, plan.time!.read(cells));
    if (stamps && !stamps.add(plan.time!.read(cells))) {
      throw invalidFile(
        `${show(plan.time!.read(cells))} at row ${number}, ${describeColumn(head, plan.time!.columns[0])} is not a date or time.`,
      );
    }
    rowNumbers[rows++] = number;
  }

  const kept = [...plan.values.keys()].filter((slot) => numberCounts[slot] > 0);
  const unused = plan.values.filter((_, slot) => numberCounts[slot] === 0);
  const lateText = (slot: number): boolean =>
    numberCounts[slot] === 0 &&
    !reading.options.columns &&
    head.sample.every((cells) => isMissing(cells[plan.values[slot]]));
  for (const [slot, fault] of faults) if (!lateText(slot)) throw fault;
  if (kept.length === 0 || (reading.options.columns && unused.length > 0)) {
    throw invalidFile(`There is no number in ${describeColumn(head, unused[0])}.`);
  }
  const worthANote = unused.filter((column) => head.names[column] !== '');
  if (worthANote.length > 0) {
    notes.push(`Left out ${listed(worthANote.map((column) => describeColumn(head, column)))}, empty of numbers.`);
  }
  if (firstBreak > 0 && head.names.length === 1) {
    notes.push(`Skipped blank rows, such as row ${firstBreak}. If they are missing values, write NaN there.`);
  }
  if (asides.length > 0) {
    notes.push(`Skipped comments, totals or repeated headers in row ${listed(asides.map(String))}.`);
  }
  for (let row = 0; row < rows && unused.length > 0; row++) {
    kept.forEach((slot, to) => (values[row * kept.length + to] = values[row * width + slot]));
  }

  const columns = kept.map((slot) => plan.values[slot]);
  detected.decimal = reader.decimal;
  detected.valueColumns = columns.map((column) => head.labels[column]);
  return {
    rows,
    rowNumbers,
    values: values.subarray(0, rows * kept.length),
    width: kept.length,
    names: head.named ? [...detected.valueColumns] : undefined,
    keys: { ...Object.fromEntries(keyColumns.map(({ name, keys }) => [name, keys])), time: times },
    probabilities: probabilities?.subarray(0, rows),
    stamps,
    placeOf: (row, column) => `row ${rowNumbers[row]}, ${describeColumn(head, columns[column])}`,
  };
}
