// A table with a scenario in each row, some rows at a time. It is planned once, on its first rows.
import { conflict } from '../../core/options.js';
import { unlessIndices } from '../cells/names.js';
import type { Grid } from '../cells/grid.js';
import { checkWeights } from '../layouts/weights.js';
import type { Draft } from '../missing.js';
import { invalidFile, type Reading } from '../options.js';
import { findHead, type Head } from '../plan/header.js';
import { planTable } from '../plan/roles.js';
import { describePlanned, type Plan } from '../table-plan.js';
import { loadRows, withoutEmptyColumns } from '../table/load.js';
import { timeKeys } from '../table/row-times.js';
import { keysIn, type Table } from '../table/table.js';

export class TableBatches {
  /** The rows of the file that have been read, and whether another table has begun. */
  rowsRead = 0;
  hasEnded = false;
  private planned?: { head: Head; plan: Plan };
  /** The columns with values, as the first rows of data show them. */
  private columns?: number[];

  constructor(private readonly reading: Reading) {}

  /** Undefined if the rows hold no data. */
  next(grid: Grid): Draft | undefined {
    const { reading } = this;
    this.planned ??= this.plan(grid);
    const { head, plan } = this.planned;
    const { table: whole, store, lastRow } = loadRows({ ...grid, rowsBefore: this.rowsRead }, head, plan, reading);
    this.rowsRead = lastRow;
    this.hasEnded = store.sections.next !== undefined;
    if (whole.rows === 0) return undefined;
    // The plan keeps the empty columns, so that a number that turns up in one later is noticed.
    this.columns ??= withoutEmptyColumns(
      { ...whole, values: whole.values.slice() },
      store,
      head,
      structuredClone(plan),
      reading,
    ).columns;
    const table = this.inKnownColumns(whole, store.faults);
    const { rows, width, values, probabilities, rowNumbers } = table;
    const days = timeKeys(table, plan);
    const keys = keysIn(table, plan, 'scenario') ?? days;
    return {
      count: rows,
      periods: width,
      dimension: 1,
      values,
      probabilities:
        probabilities && checkWeights(probabilities, (row) => `row ${rowNumbers[row]}`, { ...reading, notes: [] }),
      labels: keys && Array.from({ length: rows }, (_, row) => (days ? keys.at(row).slice(0, 10) : keys.at(row))),
      periodLabels: head.named ? unlessIndices(this.columns.map((column) => plan.columns[column].name)) : undefined,
      placeOf: (index) =>
        `row ${rowNumbers[Math.floor(index / width)]}, ${describePlanned(plan, table.columns[index % width])}`,
    };
  }

  private plan(grid: Grid): { head: Head; plan: Plan } {
    const head = findHead(grid, this.reading);
    const plan = planTable(head, this.reading);
    if (plan.layout === 'rows') return { head, plan };
    throw conflict(
      `\`stream\` takes a table with a scenario in each row, and this one has the ${plan.layout} layout. If each row is a scenario, set \`layout\` to rows. For several components, use .npy.`,
    );
  }

  private inKnownColumns(table: Table, faults: Map<number, Error>): Table {
    const { rows, width, values, rowNumbers } = table;
    const columns = this.columns!;
    const slots = columns.map((column) => table.columns.indexOf(column));
    for (const [slot, fault] of faults) if (slots.includes(slot)) throw fault;
    if (columns.length === width) return table;
    const late = values.findIndex((value, at) => !Number.isNaN(value) && !slots.includes(at % width));
    if (late >= 0) {
      throw invalidFile(
        `Row ${rowNumbers[Math.floor(late / width)]} has a number in ${describePlanned(this.planned!.plan, table.columns[late % width])}, which was left out since the first rows have none. Pick the \`columns\`.`,
      );
    }
    const kept = new Float64Array(rows * slots.length).map(
      (_, at) => values[Math.floor(at / slots.length) * width + slots[at % slots.length]],
    );
    return { ...table, width: slots.length, columns, values: kept };
  }
}
