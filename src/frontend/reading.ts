// What the command and the workbench say about how a file was read.
import { DELIMITERS, type Detected } from '../io/options.js';
import type { PlannedColumn, PlannedRows } from '../io/table-plan.js';

export function describeFormat({ format, layout, delimiter, decimal, sheet }: Detected): string {
  const name = Object.entries(DELIMITERS).find(([, character]) => character === delimiter)?.[0];
  const parts = [
    sheet && `sheet ${sheet}`,
    name && `${name}-separated`,
    decimal === ',' && 'decimal commas',
    layout && `${layout} layout`,
  ];
  return [`from ${format}`, ...parts.filter(Boolean)].join(', ');
}

export function describeRole({ role, part, reason, scenario, missingValues }: PlannedColumn): string {
  const detail = part ?? reason ?? (scenario && `of ${scenario}`);
  return [role, detail && `(${detail})`, missingValues && `with ${missingValues.join(', ')} for missing`]
    .filter(Boolean)
    .join(' ');
}

export function rowRole(rows: PlannedRows | undefined, row: number): string {
  if (!rows) return '';
  if (rows.header.includes(row)) return 'header';
  if (rows.probabilities === row) return 'probabilities';
  return row < rows.body || rows.skipped.some((skipped) => skipped.row === row) ? 'skipped' : 'data';
}
