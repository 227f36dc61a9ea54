// Reads the rows of a table as its plan says, and accounts for what was left out.
import { show } from '../../core/errors.js';
import { isMissing } from '../cells/cells.js';
import type { Grid } from '../cells/grid.js';
import { invalidFile, listed, type Reading } from '../options.js';
import type { Head } from '../plan/header.js';
import { describePlanned, type Plan } from '../table-plan.js';
import { settleMissingCodes } from './missing-codes.js';
import { RowStore } from './row-store.js';
import { Scanner } from './scanner.js';
import type { Table } from './table.js';

/** A scanner that finds no plain row so often in a row is asked less often. */
const PATIENCE = 64;
/** The plan lists no more skipped rows than this. */
const MOST_SKIPPED = 1000;

function placeIn(plan: Plan, rowNumbers: Int32Array, columns: number[]): Table['placeOf'] {
  return (row, slot) => `row ${rowNumbers[row]}, ${describePlanned(plan, columns[slot])}`;
}

/** Returns the number of the last row that it read. */
function fill(grid: Grid, store: RowStore): number {
  const { body } = store.plan.rows;
  const records = grid.records?.();
  if (!records) {
    let number = grid.rowsBefore ?? 0;
    for (const cells of grid.rows()) {
      if (++number >= body) store.add(cells, number);
      if (store.sections.next) break;
    }
    return number;
  }
  records.number = grid.rowsBefore ?? 0;
  while (records.number < body - 1) records.next();
  const scanner = Scanner.suits(records, store) ? new Scanner(records, store) : undefined;
  for (let misses = 0; !store.sections.next;) {
    const before = records.number;
    if (!store.sections.isOpen && (misses < PATIENCE || misses % PATIENCE === 0)) scanner?.run();
    misses = records.number > before ? 0 : misses + 1;
    const cells = records.next();
    if (!cells) break;
    store.add(cells, records.number);
  }
  return records.number;
}

function blankCodes({ values, width, columns }: Table, plan: Plan, reading: Reading): void {
  const found = new Set<number>();
  columns.forEach((column, slot) => {
    for (const code of plan.columns[column].missingValues ?? []) {
      for (let at = slot; at < values.length; at += width) {
        if (values[at] !== code) continue;
        values[at] = NaN;
        found.add(code);
      }
    }
  });
  if (found.size === 0 || reading.options.missingValues) return;
  reading.codes = `${[...found].join(' and ')} stood for a missing value. If such numbers are real, set \`missingValues\` to none.`;
  reading.notes.push(reading.codes);
}

/** Takes out the columns without any number, and throws the first fault in the others. */
export function withoutEmptyColumns(
  table: Table,
  store: RowStore,
  head: Head,
  plan: Plan,
  { options, notes }: Reading,
): Table {
  const { rows, width, values, columns } = table;
  const hasNumber = (slot: number): boolean => {
    let at = slot;
    while (at < values.length && !Number.isFinite(values[at])) at += width;
    return at < values.length;
  };
  const kept = [...columns.keys()].filter(hasNumber);
  const empty = kept.length < width ? columns.filter((_, slot) => !hasNumber(slot)) : [];
  for (const [slot, fault] of store.faults) {
    const lateText =
      !hasNumber(slot) && !options.columns && head.sample.every((cells) => isMissing(cells[columns[slot]]));
    if (!lateText) throw fault;
  }
  if (kept.length === 0 || (options.columns && empty.length > 0)) {
    throw invalidFile(`There is no number in ${describePlanned(plan, empty[0])}.`);
  }
  if (empty.length === 0) return table;
  for (const column of empty) Object.assign(plan.columns[column], { role: 'ignored', reason: 'empty of numbers' });
  const worthANote = empty.filter((column) => head.names[column] !== '');
  if (worthANote.length > 0) {
    notes.push(`Left out ${listed(worthANote.map((column) => describePlanned(plan, column)))}, empty of numbers.`);
  }
  for (let row = 0; row < rows; row++) {
    kept.forEach((slot, to) => (values[row * kept.length + to] = values[row * width + slot]));
  }
  const filled = kept.map((slot) => columns[slot]);
  return {
    ...table,
    values: values.subarray(0, rows * kept.length),
    width: kept.length,
    columns: filled,
    placeOf: placeIn(plan, table.rowNumbers, filled),
  };
}

/** The rows as they stand, with all value columns. The store has their faults, which are not thrown yet. */
export function loadRows(
  grid: Grid,
  head: Head,
  plan: Plan,
  reading: Reading,
): { table: Table; store: RowStore; lastRow: number } {
  const { options, notes } = reading;
  const store = new RowStore(grid, head, plan);
  const lastRow = fill(grid, store);
  const { rows, rowNumbers, keys, clocks, columns, firstBreak } = store;
  const { next } = store.sections;
  if (next) {
    notes.push(
      `Read only the first table. Another, ${show(next.text)}, starts in row ${next.row}. To read that one, set \`skip\` to ${next.row - 1}.`,
    );
  }
  const table: Table = {
    rows,
    rowNumbers,
    values: store.values.subarray(0, rows * columns.length),
    width: columns.length,
    columns,
    keys,
    clocks,
    probabilities: store.probabilities?.subarray(0, rows),
    placeOf: placeIn(plan, rowNumbers, columns),
  };
  if (!grid.own && options.missingValues === undefined) settleMissingCodes(plan, table);
  blankCodes(table, plan, reading);
  if (firstBreak > 0 && plan.columns.length === 1) {
    notes.push(`Skipped blank rows, such as row ${firstBreak}. If they are missing values, write NaN there.`);
  }
  const asides = store.asides.filter((row) => !next || row < next.row);
  if (asides.length > 0) {
    notes.push(`Skipped comments, totals or repeated headers in row ${listed(asides.map(String))}.`);
  }
  for (const row of asides.slice(0, Math.max(MOST_SKIPPED - plan.rows.skipped.length, 0))) {
    plan.rows.skipped.push({ row, reason: 'a comment, total, legend or repeated header' });
  }
  return { table, store, lastRow };
}

export function loadTable(grid: Grid, head: Head, plan: Plan, reading: Reading): Table {
  const { detected } = reading;
  const { table: whole, store } = loadRows(grid, head, plan, reading);
  if (whole.rows === 0 && plan.where.length > 0) {
    throw invalidFile(`No row passes \`where\`. The rows have texts such as ${listed([...store.seen].map(show), 12)}.`);
  }
  const table = withoutEmptyColumns(whole, store, head, plan, reading);
  const { weights } = head;
  if (weights) {
    table.columnWeights = Float64Array.from(table.columns, (column) =>
      store.read(weights[column], plan.rows.probabilities!, column),
    );
  }
  detected.decimal = plan.decimal;
  detected.valueColumns = table.columns.map((column) => plan.columns[column].name);
  return Object.assign(table, { names: head.named ? [...detected.valueColumns] : undefined });
}
