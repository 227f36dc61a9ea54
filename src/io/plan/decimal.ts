// Settles the decimal mark, at the first number on which it has a bearing.
import { show } from '../../core/errors.js';
import { decimalEvidence, textOf, type Cell } from '../cells/cells.js';
import type { Grid } from '../cells/grid.js';
import { roleOf } from '../cells/names.js';
import { QUOTE } from '../cells/records.js';
import { searchable } from '../cells/text.js';
import { ambiguousFile } from '../options.js';
import type { Decimal, Plan } from '../table-plan.js';

const LOOK_AHEAD = { rows: 10_000, cells: 50_000 };

/** Undefined if this cell reads the same either way. */
export function decimalFor(cell: Cell | undefined, grid: Grid, plan: Plan, place: () => string): Decimal | undefined {
  const own = decimalEvidence(cell);
  if (own !== 'open') return own ?? undefined;
  // Between commas, a decimal comma needs quotes.
  const records = grid.records?.();
  if (records?.delimiter === ',' && !searchable(records.bytes).includes(QUOTE)) return '.';
  let commas = false;
  let row = 0;
  // Columns that were not asked for are written the same way, and so count as evidence too.
  const columns = [...plan.columns.keys()].filter((column) => {
    const { role, name } = plan.columns[column];
    return role === 'value' || role === 'probability' || (role !== 'time' && !roleOf(name));
  });
  for (const cells of grid.rows()) {
    if (++row < plan.rows.body && row !== plan.rows.probabilities) continue;
    // Where a point is decimal by custom, a number further down that says otherwise will be an error.
    if (
      (row > LOOK_AHEAD.rows || (row - plan.rows.body) * columns.length > LOOK_AHEAD.cells) &&
      grid.pointIsDecimal &&
      !commas
    ) {
      break;
    }
    for (const column of columns) {
      const evidence = decimalEvidence(cells[column]);
      if (evidence === '.' || evidence === ',') return evidence;
      commas ||= evidence === 'open' && textOf(cells[column]).includes(',');
    }
  }
  if (grid.pointIsDecimal && !commas) return '.';
  throw ambiguousFile(
    `The number ${show(textOf(cell))} at ${place()} could have a decimal mark or a thousands separator, and no other number tells. Set \`decimal\` to "." or ",".`,
  );
}
