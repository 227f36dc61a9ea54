// Finds the numbers that stand for a missing value.
import type { Table } from './table.js';
import type { Plan } from '../table-plan.js';

const USUAL_CODES = [-99_999, -9999.9, -9999, -999.99, -999.9, -999, -99.99];
const HIGHEST_CODE = -99.99;
/** So many equal extremes are no chance. */
const REPEATED = 3;

/** The usual codes among values[from], values[from + step], … that stand apart below all other values. */
function codesIn(values: Float64Array, from: number, step: number): number[] {
  let low = from;
  while (low < values.length && !(values[low] <= HIGHEST_CODE)) low += step;
  if (low >= values.length) return [];
  const counts = new Map<number, number>();
  const range = Float64Array.of(Infinity, -Infinity);
  for (let at = from; at < values.length; at += step) {
    const value = values[at];
    if (value <= HIGHEST_CODE && USUAL_CODES.includes(value)) counts.set(value, (counts.get(value) ?? 0) + 1);
    else {
      if (value < range[0]) range[0] = value;
      if (value > range[1]) range[1] = value;
    }
  }
  const [least, most] = range;
  // Prices do reach −99.99, so alone it must lie further from the others than those do from each other.
  const standsApart = (code: number, count: number): boolean =>
    least >= 0 || least - code > most - least || (least > code / 2 && (code < HIGHEST_CODE || count >= REPEATED));
  return [...counts].filter(([code, count]) => standsApart(code, count)).map(([code]) => code);
}

/** Completes the plan. In the layouts with one component, all columns measure the same and are judged together. */
export function settleMissingCodes(plan: Plan, { values, width, columns }: Table): void {
  const together =
    plan.layout === 'rows' || (plan.layout === 'columns' && !plan.columns.some(({ scenario }) => scenario));
  const shared = together ? codesIn(values, 0, 1) : undefined;
  columns.forEach((column, slot) => {
    const codes = shared ?? codesIn(values, slot, width);
    if (codes.length > 0) plan.columns[column].missingValues ??= codes;
  });
}
