// What every reader of tables gives: rows of cells.
import type { Cell } from './cells.js';
import type { Records } from './records.js';

/** The rows of a file or a sheet, blank ones included. */
export interface Grid {
  rows(): Iterable<Cell[]>;
  mostRows(): number;
  /** Of a part of a long file: how many rows came before it. */
  rowsBefore?: number;
  /** Whether a lone point, as in 1.234, can only be a decimal point. */
  pointIsDecimal: boolean;
  /** Of a text file: its rows once more, in a form that can be scanned. */
  records?(): Records;
  /** Whether fantree wrote it, or the first row is known to be the header. */
  own?: boolean;
  headed?: boolean;
}
