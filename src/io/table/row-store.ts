// Collects a table's rows in typed arrays, as its plan says. Any row can be given as cells; the scanner is a shortcut.
import { isTime } from '../../core/dates.js';
import { show } from '../../core/errors.js';
import { checkValueCount, MAX_VALUES } from '../../core/limits.js';
import {
  decimalEvidence,
  isAmongWanted,
  isBlank,
  isComment,
  isMissing,
  isNumber,
  isRule,
  isText,
  parseNumber,
  textOf,
  usedWidth,
  type Cell,
} from '../cells/cells.js';
import type { Grid } from '../cells/grid.js';
import { roleOf } from '../cells/names.js';
import { labelOf } from '../cells/own-table.js';
import { splitStamp } from '../cells/times.js';
import { invalidFile } from '../options.js';
import { decimalFor } from '../plan/decimal.js';
import type { Head } from '../plan/header.js';
import { columnsIn, describePlanned, type Plan } from '../table-plan.js';
import { Keys } from './keys.js';
import { Sections } from './sections.js';

const MOST_TEXTS_SEEN = 12;

export class RowStore {
  rows = 0;
  readonly capacity: number;
  /** The value columns. */
  readonly columns: number[];
  readonly probabilityColumn?: number;
  readonly values: Float64Array;
  readonly probabilities?: Float64Array;
  readonly rowNumbers: Int32Array;
  /** By column. A date's time of day is kept apart, since both repeat. */
  readonly keys = new Map<number, Keys>();
  readonly clocks = new Map<number, Keys>();
  /** By value slot, the first cell that is no number. */
  readonly faults = new Map<number, Error>();
  /** The rows that were skipped as no data. */
  readonly asides: number[] = [];
  /** Some of the texts in the columns that `where` names. */
  readonly seen = new Set<string>();
  /** The first blank or skipped row between two rows of data. */
  firstBreak = 0;
  readonly sections: Sections;
  private readonly mostRows: number;
  private breakAt = 0;
  /** A row that is a legend only if no data follows it. */
  private legend?: number;

  constructor(
    private readonly grid: Grid,
    private readonly head: Head,
    readonly plan: Plan,
  ) {
    this.sections = new Sections(head, plan);
    this.columns = head.picked ?? columnsIn(plan, 'value');
    [this.probabilityColumn] = columnsIn(plan, 'probability');
    const width = this.columns.length;
    this.mostRows = grid.mostRows() - (grid.rowsBefore ? 0 : plan.rows.body - 1);
    const capacity = Math.min(this.mostRows, Math.floor(MAX_VALUES / width));
    this.capacity = capacity;
    this.values = new Float64Array(capacity * width);
    this.rowNumbers = new Int32Array(capacity);
    if (this.probabilityColumn !== undefined) this.probabilities = new Float64Array(capacity);
    plan.columns.forEach(({ role, part }, column) => {
      if (
        role === 'value' ||
        role === 'probability' ||
        (role === 'ignored' && !plan.possibleComponents.includes(column))
      ) {
        return;
      }
      this.keys.set(column, new Keys(capacity, plan.layout !== 'rows' || role !== 'scenario'));
      if (part === 'date') this.clocks.set(column, new Keys(capacity));
    });
  }

  /**
   * Whether a row that starts with this text may be no data. Most start with a number, a date or a name such as s17,
   * and need no further look.
   */
  mayBeAside(text: string): boolean {
    return (
      !/^[\d+-]/.test(text) &&
      (!/^\w+\d$/.test(text) || text === this.head.names[0]) &&
      (roleOf(textOf(text)) !== undefined || /^\s*([#/`"]|sep=|$)/i.test(text) || textOf(text) === this.head.names[0])
    );
  }

  passes(column: number, cell: Cell | undefined): boolean {
    const text = labelOf(cell);
    if (this.seen.size < MOST_TEXTS_SEEN) this.seen.add(text);
    return this.plan.where.every((filter) => filter.column !== column || isAmongWanted(text, filter.texts));
  }

  /** A cell's number, or NaN if it is missing. Undefined if it is anything else, or would settle the decimal mark. */
  plainValue(text: string): number | undefined {
    if (!this.plan.decimal && decimalEvidence(text)) return undefined;
    const value = parseNumber(text, this.plan.decimal ?? '.');
    if (Number.isFinite(value)) return value;
    return isMissing(text) ? NaN : undefined;
  }

  /** Ends a row whose cells are in place. */
  commit(number: number): void {
    if (this.legend !== undefined) {
      throw invalidFile(
        `Row ${this.legend} holds text in place of values, and more data follows it. Mend it, or delete it.`,
      );
    }
    if (this.breakAt > 0 && this.rows > 0) this.firstBreak ||= this.breakAt;
    this.breakAt = 0;
    this.rowNumbers[this.rows++] = number;
  }

  read(cell: Cell | undefined, number: number, column: number): number {
    this.plan.decimal ??= decimalFor(
      cell,
      this.grid,
      this.plan,
      () => `row ${number}, ${describePlanned(this.plan, column)}`,
    );
    return parseNumber(cell, this.plan.decimal ?? '.');
  }

  add(cells: Cell[], number: number): void {
    const { plan, columns, rows, probabilityColumn } = this;
    const blank = cells.every(isBlank);
    if (blank || this.isAside(cells, number)) {
      if (!blank) this.asides.push(number);
      if (!blank) this.sections.noteAside(cells, number);
      this.breakAt = number;
      return;
    }
    if (this.sections.startsAnotherTable(cells)) return;
    if (!plan.where.every(({ column }) => this.passes(column, cells[column]))) return;
    if (cells.length > plan.columns.length && usedWidth(cells) > plan.columns.length) {
      throw invalidFile(
        `Row ${number} has ${usedWidth(cells)} cells, but the table has ${plan.columns.length} columns. Look for a stray or unquoted delimiter, or set \`delimiter\` or \`skip\`.`,
      );
    }
    if (rows === this.capacity) checkValueCount([Math.max(this.mostRows, rows + 1), 'row'], [columns.length, 'column']);
    columns.forEach((column, slot) => {
      const value = this.read(cells[column], number, column);
      this.values[rows * columns.length + slot] = value;
      if (Number.isFinite(value) || this.faults.has(slot) || isMissing(cells[column])) return;
      this.faults.set(slot, this.notANumber(cells[column], number, column));
    });
    if (probabilityColumn !== undefined) {
      const cell = cells[probabilityColumn];
      this.probabilities![rows] = this.read(cell, number, probabilityColumn);
      if (!Number.isFinite(this.probabilities![rows]) && !isMissing(cell)) {
        throw this.notANumber(cell, number, probabilityColumn);
      }
    }
    for (const [column, keys] of this.keys) {
      const clocks = this.clocks.get(column);
      const [text, clock] = clocks ? splitStamp(textOf(cells[column])) : [labelOf(cells[column])];
      keys.ids[rows] = keys.add(text);
      if (clocks) clocks.ids[rows] = clocks.add(clock!);
    }
    this.commit(number);
  }

  private notANumber(cell: Cell | undefined, number: number, column: number): Error {
    const { decimal } = this.plan;
    const other = isNumber(cell) && Number.isNaN(parseNumber(cell, decimal ?? '.'));
    const why = other
      ? `does not fit the decimal mark "${decimal}" of the other numbers. Mend it, or set \`decimal\``
      : 'is not a finite number';
    return invalidFile(`${show(textOf(cell))} at row ${number}, ${describePlanned(this.plan, column)} ${why}.`);
  }

  /** Rows that are no data: comments, the header once more, a line of totals, and prose or a legend at the end. */
  private isAside(cells: Cell[], number: number): boolean {
    const { head, columns } = this;
    const first = textOf(cells[0]);
    const width = this.plan.columns.length;
    if (cells.length === 1 && width > 1 && isRule(cells, width)) return true;
    const isTitle = this.breakAt > 0 && width > 2 && usedWidth(cells) === 1 && isText(cells[0]) && !isTime(first);
    if (isTitle) return true;
    if (/^[\d+-]/.test(first) || (/^\w+\d$/.test(first) && first !== head.names[0])) return false;
    if (isComment(cells) || (head.named && head.written.every((name, column) => name === textOf(cells[column])))) {
      return true;
    }
    if (roleOf(first) === 'summary' || /^end of report$/i.test(textOf(cells[1]))) return true;
    const text = first || textOf(cells.find((cell) => !isBlank(cell)));
    if (isMissing(text) || cells.some((cell) => isNumber(cell) || isTime(textOf(cell)))) return false;
    const spaced = this.breakAt > 0 && /\s/.test(first);
    if (usedWidth(cells) <= 2 && /^(source|quelle|note|stand|copyright|©|generated|exported|end\b)/i.test(first)) {
      return true;
    }
    if (usedWidth(cells) <= 2 && spaced && columns.every((column) => column === 0 || isBlank(cells[column]))) {
      return true;
    }
    const dated = this.plan.columns.some(({ role }) => role === 'time');
    if (this.rows === 0 || !((dated && this.breakAt > 0) || /\S: /.test(text) || this.legend)) return false;
    this.legend ??= number;
    return true;
  }
}
