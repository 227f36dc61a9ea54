// Finds the column that tells apart rows of the same time.
import { ambiguousFile, listed, type Reading } from '../options.js';
import type { Table } from './table.js';
import { describePlanned, type Plan } from '../table-plan.js';

/** Fewer repeats than this share of the rows are clock changes, or faults that are reported as such. */
const MANY_REPEATS = 0.1;

function repeatsIn(keys: Float64Array): number {
  const sorted = keys.some((key, at) => at > 0 && key < keys[at - 1]) ? keys.slice().sort() : keys;
  let repeats = 0;
  for (let at = 1; at < sorted.length; at++) repeats += Number(sorted[at] === sorted[at - 1]);
  return repeats;
}

/** Completes the plan. `timeIds` has a whole number for each row, the same for rows that belong together. */
export function settleComponentKey(plan: Plan, table: Table, timeIds: Float64Array, { notes }: Reading): void {
  const candidates = plan.possibleComponents.filter((column) => table.keys.get(column)!.texts.length > 1);
  if (candidates.length === 0 || repeatsIn(timeIds) < MANY_REPEATS * table.rows) return;
  const repeatsWith = (base: Float64Array, column: number): number => {
    const { ids, texts } = table.keys.get(column)!;
    return repeatsIn(base.map((timeId, row) => timeId * texts.length + ids[row]));
  };
  const telling = candidates.filter((column) => repeatsWith(timeIds, column) < (MANY_REPEATS * table.rows) / 2);
  const sizeOf = (column: number): number => table.keys.get(column)!.texts.length;
  const [first] = telling.sort((a, b) => sizeOf(a) - sizeOf(b));
  // A zone's code and its name say the same, and a text that hardly repeats is a remark.
  const own = (): Float64Array => new Float64Array(table.keys.get(first)!.ids.subarray(0, table.rows));
  const rivals = telling.filter(
    (column) =>
      column !== first && sizeOf(column) === sizeOf(first) && table.rows - repeatsWith(own(), column) > sizeOf(first),
  );
  if (first === undefined || rivals.length > 0 || sizeOf(first) > table.rows / 2) {
    const names = listed(candidates.map((column) => describePlanned(plan, column)));
    throw ambiguousFile(
      `Times repeat, and no single column of text tells the rows apart; there are ${names}. Pick rows with \`where\`, or set \`componentColumn\`.`,
    );
  }
  plan.columns[first] = { name: plan.columns[first].name, role: 'component' };
  notes.push(
    `Times repeat, so each value of ${describePlanned(plan, first)} became a component. To keep only one, set \`where\`.`,
  );
}
