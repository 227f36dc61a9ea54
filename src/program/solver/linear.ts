// A program as the solver sees it: a minimisation over arrays, without nodes or names.
import type { Program } from '../model.js';

export interface Bounds {
  min: Float64Array;
  max: Float64Array;
}

export interface Linear {
  columns: Bounds & { cost: Float64Array; integer: Uint8Array };
  rows: Program['rows'];
  entries: Program['entries'];
}

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let index = 0; index < a.length; index++) sum += a[index] * b[index];
  return sum;
}

/** A copy with `more` items of one value at its end. */
export function extended<List extends Float64Array | Int32Array | Uint8Array>(
  list: List,
  more: number,
  value: number,
): List {
  if (more === 0) return list;
  const longer = new (list.constructor as new (length: number) => List)(list.length + more);
  longer.set(list);
  return longer.fill(value, list.length) as List;
}

export function relaxationOf<Given extends Linear>(program: Given): Given {
  if (!program.columns.integer.includes(1)) return program;
  return { ...program, columns: { ...program.columns, integer: new Uint8Array(program.columns.integer.length) } };
}

/** The program of the directions in which a solution can move without end: every finite bound becomes 0. */
export function recessionOf(program: Linear): Linear {
  const zeroed = ({ min, max }: Bounds): Bounds => ({
    min: min.map((bound) => (Number.isFinite(bound) ? 0 : -Infinity)),
    max: max.map((bound) => (Number.isFinite(bound) ? 0 : Infinity)),
  });
  const { columns, rows, entries } = relaxationOf(program);
  return { columns: { ...columns, ...zeroed(columns) }, rows: { ...rows, ...zeroed(rows) }, entries };
}

/** A bound less fixed terms of this total `size`. What is left where they cancel is rounding, and must not bind. */
export function boundLess(bound: number, fixed: number, size: number): number {
  return Math.abs(bound - fixed) <= 1e-12 * size ? 0 : bound - fixed;
}

/** The part of a program in which only `columns` vary, and all others stay at `values`. `rows` are those that count. */
export function restrict(whole: Linear, columns: Int32Array, rows: Int32Array, values: Float64Array): Linear {
  const position = new Map(Array.from(columns, (column, index) => [column, index]));
  const { start } = whole.rows;
  const pick = (source: Float64Array, list: Int32Array): Float64Array => Float64Array.from(list, (at) => source[at]);
  const own = {
    min: pick(whole.rows.min, rows),
    max: pick(whole.rows.max, rows),
    start: new Int32Array(rows.length + 1),
  };
  const column: number[] = [];
  const coefficient: number[] = [];
  rows.forEach((row, index) => {
    let fixed = 0;
    let size = 0;
    for (let entry = start[row]; entry < start[row + 1]; entry++) {
      const at = position.get(whole.entries.column[entry]);
      if (at === undefined) {
        const term = whole.entries.coefficient[entry] * values[whole.entries.column[entry]];
        fixed += term;
        size += Math.abs(term);
      } else {
        column.push(at);
        coefficient.push(whole.entries.coefficient[entry]);
      }
    }
    for (const bounds of [own.min, own.max]) bounds[index] = boundLess(bounds[index], fixed, size);
    own.start[index + 1] = column.length;
  });
  const { min, max, cost, integer } = whole.columns;
  return {
    columns: {
      min: pick(min, columns),
      max: pick(max, columns),
      cost: pick(cost, columns),
      integer: Uint8Array.from(columns, (at) => integer[at]),
    },
    rows: own,
    entries: { column: Int32Array.from(column), coefficient: Float64Array.from(coefficient) },
  };
}

/** Adds continuous columns, each with one entry. `rows` must be ascending. */
export function withSlacks(
  base: Linear,
  slacks: { row: number; sign: number; min: number; max: number; cost: number }[],
): Linear {
  const { columns, rows, entries } = base;
  const longer = (field: 'min' | 'max' | 'cost'): Float64Array => {
    const values = extended(columns[field], slacks.length, 0);
    slacks.forEach((slack, index) => (values[columns.min.length + index] = slack[field]));
    return values;
  };
  const column = new Int32Array(entries.column.length + slacks.length);
  const coefficient = new Float64Array(column.length);
  const start = new Int32Array(rows.start.length);
  for (let row = 0, at = 0, next = 0; row < rows.min.length; start[++row] = at) {
    for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++) {
      column[at] = entries.column[entry];
      coefficient[at++] = entries.coefficient[entry];
    }
    for (; slacks[next]?.row === row; next++) {
      column[at] = columns.min.length + next;
      coefficient[at++] = slacks[next].sign;
    }
  }
  const integer = extended(columns.integer, slacks.length, 0);
  return {
    columns: { min: longer('min'), max: longer('max'), cost: longer('cost'), integer },
    rows: { ...rows, start },
    entries: { column, coefficient },
  };
}

/** The least, the middle and the largest magnitude among finite numbers other than 0. All are 1 if there is none. */
export function magnitudes(...lists: ArrayLike<number>[]): { least: number; middle: number; largest: number } {
  const all = new Float64Array(lists.reduce((length, list) => length + list.length, 0));
  let count = 0;
  for (const list of lists) {
    for (let index = 0; index < list.length; index++) {
      if (list[index] !== 0 && Number.isFinite(list[index])) all[count++] = Math.abs(list[index]);
    }
  }
  const sorted = count > 0 ? all.subarray(0, count).sort() : [1];
  return { least: sorted[0], middle: sorted[(sorted.length - 1) >> 1], largest: sorted[sorted.length - 1] };
}

/** The `least` of {@link magnitudes}, without sorting. */
export function leastMagnitude(...lists: Float64Array[]): number {
  let least = Infinity;
  for (const list of lists) {
    for (let index = 0; index < list.length; index++) {
      const size = Math.abs(list[index]);
      if (size > 0 && size < least) least = size;
    }
  }
  return least < Infinity ? least : 1;
}

export function boundMagnitudes({ columns, rows }: Linear): ReturnType<typeof magnitudes> {
  return magnitudes(columns.min, columns.max, rows.min, rows.max);
}
