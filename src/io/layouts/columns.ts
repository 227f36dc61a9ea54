import type { Draft } from '../missing.js';
import { invalidFile, type Reading } from '../options.js';
import { roleOf, unlessIndices } from '../table/names.js';
import type { Table } from '../table/table.js';
import { rankPeriods, sortedByRank, strictlyFalls } from './period-order.js';
import { checkWeights } from './weights.js';

/** Beyond this many dated rows, the table is more likely one history than a few long scenarios. */
const HISTORY_ROWS = 400;

/** A scenario per column, a period per row, and perhaps a row of probabilities. */
export function fromColumns(table: Table, reading: Reading): Draft {
  const { width: count, names } = table;
  const { time } = table.keys;
  const all = [...Array(table.rows).keys()];
  const weightRow = time && all.find((row) => roleOf(time.at(row)) === 'probability');
  let rows = all.filter((row) => row !== weightRow);
  if (rows.length === 0) throw invalidFile('There is a row of probabilities, but no row of values.');
  let periodLabels = time && rows.map((row) => time.at(row));
  const unnamed = periodLabels?.indexOf('') ?? -1;
  if (unnamed >= 0) {
    throw invalidFile(`Row ${table.rowNumbers[rows[unnamed]]} has no time. Fill it in, or delete the row.`);
  }
  const ranking = periodLabels && rankPeriods(periodLabels, reading);
  if (ranking) {
    const { ranks, labels, cyclic } = ranking;
    const repeats = new Set(ranks).size < ranks.length;
    // Times of day may run through midnight, and a clock change repeats an hour: then only a reversal is safe.
    const falls = strictlyFalls([...new Set(ranks)]) && (!repeats || ranks[0] > ranks[ranks.length - 1]);
    const wraps = cyclic && ranks.filter((rank, index) => rank < ranks[index - 1]).length === 1;
    const order = falls ? [...ranks.keys()].reverse() : repeats || wraps ? [...ranks.keys()] : sortedByRank(ranks);
    if (order.some((from, to) => from !== to)) reading.notes.push('The rows were put in time order.');
    if (repeats || rows.length > HISTORY_ROWS * Math.sqrt(count)) {
      reading.notes.push(
        `Each column was read as one scenario${repeats ? ', although times repeat' : ''}. To cut a history into days or weeks, set \`period\`.`,
      );
    }
    [rows, periodLabels] = [order.map((index) => rows[index]), order.map((index) => labels[index])];
  }
  const periods = rows.length;
  const values = new Float64Array(count * periods);
  rows.forEach((row, t) => {
    for (let scenario = 0; scenario < count; scenario++) {
      values[scenario * periods + t] = table.values[row * count + scenario];
    }
  });
  return {
    count,
    periods,
    dimension: 1,
    values,
    probabilities:
      weightRow === undefined
        ? undefined
        : checkWeights(
            table.values.slice(weightRow * count, (weightRow + 1) * count),
            (column) => table.placeOf(weightRow, column),
            reading,
          ),
    labels: names && unlessIndices(names),
    periodLabels: periodLabels && unlessIndices(periodLabels),
    placeOf: (index) => table.placeOf(rows[index % periods], Math.floor(index / periods)),
  };
}
