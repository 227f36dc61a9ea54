// What is left to decide below one child of the root. With two stages, that is one scenario's second stage:
//
//     minimise  constant + q·y   subject to   min ≤ W y + T x ≤ max,   and the bounds of y
//
// where x is the first-stage decision.
import { gather } from '../../core/sorting.js';
import { boundLess, type Linear } from '../solver/linear.js';

export interface Branch {
  /** q, W and the bounds. Costs are conditional on reaching the branch. */
  program: Linear;
  kindOf: Int32Array;
  /** T, row by row. Its columns count the first stage's variables. */
  links: { start: Int32Array; column: Int32Array; coefficient: Float64Array };
  constant: number;
}

/** A branch whose first stage is fixed. */
export interface Recourse {
  program: Linear;
  kindOf: Int32Array;
  /** The sum of each row's first-stage terms, without their signs. */
  fixedSizes: Float64Array;
}

/** A program's columns, by where they belong. */
export interface ColumnPlaces {
  isFirstStage: Uint8Array;
  /** Each column's place among those of the first stage, or of its branch. */
  placeOf: Int32Array;
  kindOf: Int32Array;
}

/** The branch that has these columns and rows of the whole. */
export function cutOut(whole: Linear, places: ColumnPlaces, columns: Int32Array, rows: Int32Array): Branch {
  const { start } = whole.rows;
  const size = rows.reduce((sum, row) => sum + start[row + 1] - start[row], 0);
  const matrix = (): Branch['links'] => ({
    start: new Int32Array(rows.length + 1),
    column: new Int32Array(size),
    coefficient: new Float64Array(size),
  });
  const own = matrix();
  const links = matrix();
  for (let index = 0; index < rows.length; index++) {
    own.start[index + 1] = own.start[index];
    links.start[index + 1] = links.start[index];
    for (let entry = start[rows[index]]; entry < start[rows[index] + 1]; entry++) {
      const column = whole.entries.column[entry];
      const target = places.isFirstStage[column] ? links : own;
      const at = target.start[index + 1]++;
      target.column[at] = places.placeOf[column];
      target.coefficient[at] = whole.entries.coefficient[entry];
    }
  }
  const used = own.start[rows.length];
  const { min, max, cost, integer } = whole.columns;
  return {
    program: {
      columns: {
        min: gather(min, columns),
        max: gather(max, columns),
        cost: gather(cost, columns),
        integer: new Uint8Array(columns.map((column) => integer[column])),
      },
      rows: { min: gather(whole.rows.min, rows), max: gather(whole.rows.max, rows), start: own.start },
      entries: { column: own.column.subarray(0, used), coefficient: own.coefficient.subarray(0, used) },
    },
    kindOf: columns.map((column) => places.kindOf[column]),
    links,
    constant: 0,
  };
}

/** Moves the first stage's terms into the bounds of the rows. */
export function recourseAt({ program, kindOf, links }: Branch, decision: Float64Array): Recourse {
  const min = program.rows.min.slice();
  const max = program.rows.max.slice();
  const fixedSizes = new Float64Array(min.length);
  for (let row = 0; row < min.length; row++) {
    let fixed = 0;
    let size = 0;
    for (let entry = links.start[row]; entry < links.start[row + 1]; entry++) {
      const term = links.coefficient[entry] * decision[links.column[entry]];
      fixed += term;
      size += Math.abs(term);
    }
    min[row] = boundLess(min[row], fixed, size);
    max[row] = boundLess(max[row], fixed, size);
    fixedSizes[row] = size;
  }
  const { columns, rows, entries } = program;
  return { program: { columns, rows: { min, max, start: rows.start }, entries }, kindOf, fixedSizes };
}
