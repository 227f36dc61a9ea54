// The deterministic equivalent: for each node, a copy of its period's columns and rows, with the node's values.
import { FantreeError, grouped } from '../../core/errors.js';
import type { ScenarioTree } from '../../core/types.js';
import { byPeriod, setValue } from '../../smps/entries.js';
import { LARGEST_EQUIVALENT, UNLIMITED } from '../../smps/limits.js';
import type { Column, Core, Row, SmpsProblem } from '../../smps/types.js';
import type { Program } from './types.js';

function limit(value: number): number {
  return Math.abs(value) < UNLIMITED ? value : value * Infinity;
}

/** A range reaches away from the right-hand side, and in an equation to the side of its sign. */
export function rowBounds({ type, rhs, range }: Row): [min: number, max: number] {
  const side = limit(rhs);
  const usualWidth = type === 'E' ? 0 : Infinity;
  const width = range === undefined ? usualWidth : Math.abs(limit(range));
  const upwards = type === 'G' || (type === 'E' && range! > 0);
  if (width === Infinity) return upwards ? [side, Infinity] : [-Infinity, side];
  return upwards ? [side, side + width] : [side - width, side];
}

/** Some solvers refuse an integer variable with fractional bounds. */
export function columnBounds({ min, max, integer }: Column): [min: number, max: number] {
  return integer ? [Math.ceil(limit(min) - 1e-9) + 0, Math.floor(limit(max) + 1e-9)] : [limit(min), limit(max)];
}

/** What a problem's programs are built from. */
export interface Template {
  model: Pick<SmpsProblem['model'], 'core' | 'entries'>;
  periodLabels: string[];
}

function sizeOf(core: Core, tree: ScenarioTree): { columns: number; rows: number; terms: number } {
  const nodes = new Float64Array(tree.periods);
  for (const period of tree.period) nodes[period]++;
  const columns = core.columns.reduce((sum, { period }) => sum + nodes[period], 0);
  const rows = core.rows.reduce((sum, { period }) => sum + nodes[period], 0);
  const terms = core.rows.reduce((sum, row) => sum + nodes[row.period] * row.columns.length, 0);
  if (columns + rows + terms <= LARGEST_EQUIVALENT) return { columns, rows, terms };
  throw new FantreeError(
    'too-large',
    `The whole problem has ${grouped(columns)} columns, ${grouped(rows)} rows and ${grouped(terms)} coefficients, and the limit for all together is ${grouped(LARGEST_EQUIVALENT)}. Reduce it first, with \`count\`.`,
  );
}

/** Returns what builds the program on any tree of the problem's periods and components. */
export function equivalents({ model, periodLabels }: Template): (tree: ScenarioTree) => Program {
  const core = structuredClone(model.core);
  const [ownColumns, ownRows, ownEntries] = [core.columns, core.rows, model.entries].map((items) =>
    byPeriod(items, periodLabels.length),
  );
  const placeOf = new Int32Array(core.columns.length);
  for (const own of ownColumns) own.forEach((column, place) => (placeOf[column] = place));

  return (tree) => {
    const size = sizeOf(core, tree);
    const floats = (length: number): Float64Array => new Float64Array(length);
    const columns = {
      node: new Int32Array(size.columns),
      name: [] as string[],
      min: floats(size.columns),
      max: floats(size.columns),
      cost: floats(size.columns),
      integer: new Uint8Array(size.columns),
    };
    const rows = {
      node: new Int32Array(size.rows),
      min: floats(size.rows),
      max: floats(size.rows),
      start: new Int32Array(size.rows + 1),
    };
    const entries = { column: new Int32Array(size.terms), coefficient: floats(size.terms) };
    const firstColumn = new Int32Array(tree.parent.length);
    /** By period, the first column of the node on the way to the current one. */
    const firstIn = new Int32Array(tree.periods);
    let row = 0;
    let term = 0;
    let constant = 0;

    tree.period.forEach((period, node) => {
      for (const entry of ownEntries[period]) {
        setValue(core, model.entries[entry], tree.values[node * tree.dimension + entry]);
      }
      if (period === tree.periods - 1) constant -= tree.probability[node] * core.offset;
      firstColumn[node] = columns.name.length;
      for (let above = node; above >= 0; above = tree.parent[above]) firstIn[tree.period[above]] = firstColumn[above];
      for (const index of ownColumns[period]) {
        const { name, cost, integer } = core.columns[index];
        const column = columns.name.push(name) - 1;
        columns.node[column] = node;
        [columns.min[column], columns.max[column]] = columnBounds(core.columns[index]);
        columns.cost[column] = cost * tree.probability[node];
        columns.integer[column] = Number(integer);
      }
      for (const index of ownRows[period]) {
        const own = core.rows[index];
        own.columns.forEach((column, at) => {
          if (own.coefficients[at] === 0) return;
          entries.column[term] = firstIn[core.columns[column].period] + placeOf[column];
          entries.coefficient[term++] = own.coefficients[at];
        });
        [rows.min[row], rows.max[row]] = rowBounds(own);
        rows.node[row] = node;
        rows.start[++row] = term;
      }
    });
    const used = { column: entries.column.subarray(0, term), coefficient: entries.coefficient.subarray(0, term) };
    return { sense: core.sense, tree, columns, rows, entries: used, constant };
  };
}
