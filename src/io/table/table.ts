// The values and keys of a table, once its rows are read.
import type { GroupText } from '../missing.js';
import { columnsIn, type ColumnRole, type Plan } from '../table-plan.js';
import type { Keys } from './keys.js';

export interface Table {
  rows: number;
  /** Each row's number in the file. */
  rowNumbers: Int32Array;
  /** Row by row, NaN where missing. */
  values: Float64Array;
  width: number;
  /** The value columns, and their labels if there is a header. */
  columns: number[];
  names?: string[];
  /** By column. */
  keys: Map<number, Keys>;
  clocks: Map<number, Keys>;
  /** Of each row, and of each value column. */
  probabilities?: Float64Array;
  columnWeights?: Float64Array;
  placeOf(row: number, slot: number): string;
  groupText?: GroupText;
}

export function keysIn(table: Table, plan: Plan, role: ColumnRole): Keys | undefined {
  return table.keys.get(columnsIn(plan, role)[0]);
}

export function groupTextOf({ keys }: Table, { groupColumns = {} }: Plan): GroupText {
  return (name, row) => (Object.hasOwn(groupColumns, name) ? keys.get(groupColumns[name])?.at(row) : undefined);
}
