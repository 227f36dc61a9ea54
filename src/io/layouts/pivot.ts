// Turns the values of a key column into components: rows of the same time become one.
import { show } from '../../core/errors.js';
import { checkValueCount } from '../../core/limits.js';
import { sortedOrder } from '../../core/sorting.js';
import { invalidFile } from '../options.js';
import type { Keys } from '../table/keys.js';
import type { Table } from '../table/table.js';

/** The wider table, and for each of its rows the first of the rows that went into it. */
export function pivot(table: Table, key: Keys, timeIds: Float64Array): { table: Table; firstRows: Int32Array } {
  const { rows, width, values, rowNumbers, names } = table;
  const groups = key.texts.length;
  const order = sortedOrder(timeIds);
  // Each row's place. A doubled hour needs a second row for its time.
  const targets = new Int32Array(rows);
  const taken = new Int32Array(groups).fill(-1);
  const firstRows = [] as number[];
  for (let at = 0, start = 0; at < rows; at++) {
    const row = order[at];
    if (at === 0 || timeIds[row] !== timeIds[order[at - 1]]) start = firstRows.length;
    const target = Math.max(taken[key.ids[row]] + 1, start);
    taken[key.ids[row]] = target;
    targets[row] = target;
    if (target > start + 1) {
      throw invalidFile(
        `Row ${rowNumbers[row]} is the third for ${show(key.at(row))} at its time. Pick rows with \`where\`.`,
      );
    }
    if (target === firstRows.length) firstRows.push(row);
  }
  if (firstRows.length * groups > 4 * rows + 1000) {
    throw invalidFile(
      `The ${groups} values of the \`componentColumn\` do not share their times. Pick rows with \`where\`.`,
    );
  }
  checkValueCount([firstRows.length, 'time step'], [groups * width, 'component']);
  const sources = new Int32Array(firstRows.length * groups).fill(-1);
  targets.forEach((target, row) => (sources[target * groups + key.ids[row]] = row));
  const wide = new Float64Array(sources.length * width).fill(NaN);
  sources.forEach((row, at) => {
    for (let slot = 0; slot < width && row >= 0; slot++) wide[at * width + slot] = values[row * width + slot];
  });
  const first = Int32Array.from(firstRows);
  const selected = (columns: Map<number, Keys>): Map<number, Keys> =>
    new Map([...columns].map(([column, keys]) => [column, keys.select(first)]));
  return {
    firstRows: first,
    table: {
      rows: first.length,
      rowNumbers: first.map((row) => rowNumbers[row]),
      values: wide,
      width: groups * width,
      columns: key.texts.flatMap(() => table.columns),
      names: key.texts.flatMap((text) =>
        table.columns.map((_, slot) => (width === 1 ? text : `${text} ${names?.[slot] ?? slot + 1}`)),
      ),
      keys: selected(table.keys),
      clocks: selected(table.clocks),
      probabilities: table.probabilities && Float64Array.from(first, (row) => table.probabilities![row]),
      placeOf(row, slot) {
        const source = sources[row * groups + Math.floor(slot / width)];
        return source >= 0
          ? table.placeOf(source, slot % width)
          : `${show(key.texts[Math.floor(slot / width)])}, which has no row at the time of row ${rowNumbers[first[row]]}`;
      },
    },
  };
}
