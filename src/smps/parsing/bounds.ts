// What the bound types of MPS mean.
import { show } from '../../core/errors.js';
import { UNLIMITED } from '../limits.js';
import { UniqueNames } from '../names.js';
import type { Column, Core } from '../types.js';
import type { Records } from './records.js';

/** The types that a column was given, and the line of the first. */
export interface GivenBounds {
  types: string[];
  line: number;
}

export function applyBound(column: Column, given: GivenBounds, type: string, value: number): void {
  given.types.push(type);
  if (/^(LO|LI|FX|BV)$/.test(type)) column.min = value;
  if (/^(UP|UI|FX|SC)$/.test(type)) column.max = value;
  if (/^(FR|MI)$/.test(type)) column.min = -Infinity;
  if (/^(FR|PL)$/.test(type)) column.max = Infinity;
  if (type === 'BV') column.max = 1;
  if (/^(BV|LI|UI)$/.test(type)) column.integer = true;
}

/** Decides, and notes, the cases on which readers differ. */
export function settleBounds(records: Records, core: Core, bounds: Map<number, GivenBounds>): void {
  const unbounded = core.columns.find(({ integer }, column) => integer && !bounds.has(column));
  if (unbounded) {
    records.note(
      `integer columns without bounds, such as ${show(unbounded.name)}, run from 0 to infinity. Some solvers take them for binary: if that is meant, give them the bound BV`,
    );
  }
  for (const [index, { types, line }] of bounds) {
    const column = core.columns[index];
    if (types.includes('SC') && !(column.max > 0 && column.max < UNLIMITED && column.min > -UNLIMITED)) {
      throw records.fault(
        `the semi-continuous column ${show(column.name)} needs finite bounds, the upper one above 0`,
        line,
      );
    }
    if (types.includes('SC')) records.note('each semi-continuous column x gets a binary column x_on');
    if (column.max < 0 && types.every((type) => type === 'UP' || type === 'UI')) {
      column.min = -Infinity;
      records.note('a column with only an upper bound, which is below 0, has no lower bound');
    }
  }
}

/** A semi-continuous column is 0 or within its bounds. That takes a binary column and two rows, in its own period. */
export function switchSemicontinuous(core: Core, bounds: Map<number, GivenBounds>): void {
  const names = new UniqueNames([core.objective, ...[...core.columns, ...core.rows].map(({ name }) => name)]);
  for (const [index, { types }] of bounds) {
    const column = core.columns[index];
    const { name, period, min, max } = column;
    if (!types.includes('SC') || min <= 0) continue;
    const on =
      core.columns.push({ name: names.take(`${name}_on`), period, min: 0, max: 1, cost: 0, integer: true }) - 1;
    for (const [type, bound] of [
      ['G', min],
      ['L', max],
    ] as const) {
      core.rows.push({
        name: names.take(`${name}_${type}`),
        period,
        type,
        rhs: 0,
        columns: [index, on],
        coefficients: [1, -bound],
      });
    }
    column.min = 0;
  }
}
