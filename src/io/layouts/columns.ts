import { namesAProbability, unlessIndices } from '../cells/names.js';
import type { Draft } from '../missing.js';
import { invalidFile, type Reading } from '../options.js';
import type { Plan } from '../table-plan.js';
import type { Keys } from '../table/keys.js';
import type { Table } from '../table/table.js';
import { rankPeriods, sortedByRank, strictlyFalls } from './period-order.js';
import { CUT_A_HISTORY, runsOverDays } from './uncut-history.js';
import { checkWeights } from './weights.js';

/** Beyond this many dated rows, the table is more likely one history than a few long scenarios. */
const HISTORY_ROWS = 400;
const TILE = 256;

interface Periods {
  rows: number[];
  periodLabels?: string[];
  weightRow?: number;
  /** Whether the labels have an order, and whether any repeats. */
  ranked: boolean;
  repeated?: boolean;
}

function orderRows(table: Table, time: Keys | undefined, reading: Reading): Periods {
  const all = [...Array(table.rows).keys()];
  const weightRow =
    time &&
    all.find(
      (row) => /^\D/.test(time.at(row)) && namesAProbability(time.at(row)) && time.at(row).toLowerCase() !== 'w',
    );
  let rows = all.filter((row) => row !== weightRow);
  if (rows.length === 0) throw invalidFile('There is a row of probabilities, but no row of values.');
  let periodLabels = time && rows.map((row) => time.at(row));
  const unnamed = periodLabels?.indexOf('') ?? -1;
  if (unnamed >= 0) {
    throw invalidFile(`Row ${table.rowNumbers[rows[unnamed]]} has no time. Fill it in, or delete the row.`);
  }
  let repeated = false;
  const ranking = periodLabels && rankPeriods(periodLabels, reading);
  if (ranking) {
    const { ranks, labels, cyclic } = ranking;
    const repeats = new Set(ranks).size < ranks.length;
    // Times of day may run through midnight, and a clock change repeats an hour: then only a reversal is safe.
    const falls = strictlyFalls([...new Set(ranks)]) && (!repeats || ranks[0] > ranks[ranks.length - 1]);
    const wraps = cyclic && ranks.filter((rank, index) => rank < ranks[index - 1]).length === 1;
    let order = repeats || wraps ? [...ranks.keys()] : sortedByRank(ranks);
    if (falls) order = [...ranks.keys()].reverse();
    if (order.some((from, to) => from !== to)) reading.notes.push('The rows were put in time order.');
    repeated = repeats;
    rows = order.map((index) => rows[index]);
    periodLabels = order.map((index) => labels[index]);
  }
  return { rows, periodLabels, weightRow, ranked: Boolean(ranking), repeated };
}

/** The listed rows as columns. It goes in tiles, so that what is read and what is written both stay in the cache. */
function transposed(source: Float64Array, rows: Int32Array, width: number): Float64Array {
  const height = rows.length;
  const values = new Float64Array(width * height);
  for (let from = 0; from < height; from += TILE) {
    const to = Math.min(from + TILE, height);
    for (let column = 0; column < width; column++) {
      for (let row = from; row < to; row++) values[column * height + row] = source[rows[row] * width + column];
    }
  }
  return values;
}

/** A scenario per column, a period per row, and perhaps a row of probabilities. A list has times that are in order. */
export function fromColumns(table: Table, plan: Plan, time: Keys | string[] | undefined, reading: Reading): Draft {
  const { width: count, names } = table;
  const { rows, periodLabels, weightRow, ranked, repeated }: Periods = Array.isArray(time)
    ? { rows: time.map((_, row) => row), periodLabels: time, ranked: true }
    : orderRows(table, time, reading);
  const looksLikeAHistory =
    repeated || (ranked && rows.length > HISTORY_ROWS * Math.sqrt(count)) || runsOverDays(table, periodLabels);
  if (looksLikeAHistory && !reading.single) {
    reading.notes.push(
      `Each column was read as one scenario${repeated ? ', although times repeat' : ''}. ${CUT_A_HISTORY} or weeks, set \`period\`.`,
    );
  }
  const periods = rows.length;
  const values = transposed(table.values, Int32Array.from(rows), count);
  const weights =
    weightRow === undefined ? table.columnWeights : table.values.slice(weightRow * count, (weightRow + 1) * count);
  const weightPlace = (column: number): string =>
    weightRow === undefined ? `row ${plan.rows.probabilities}` : table.placeOf(weightRow, column);
  const draft: Draft = {
    count,
    periods,
    dimension: 1,
    values,
    probabilities: weights,
    labels: names && unlessIndices(names),
    periodLabels: periodLabels && unlessIndices(periodLabels),
    placeOf: (index) => table.placeOf(rows[index % periods], Math.floor(index / periods)),
  };
  const owners = table.columns.map((column) => plan.columns[column].scenario);
  const grouped = owners[0] === undefined ? draft : regroup(draft, owners as string[], names!);
  return {
    ...grouped,
    probabilities: weights && checkWeights(grouped.probabilities as Float64Array, weightPlace, reading),
  };
}

/** Each column is one component of one scenario, both in the order in which they first appear. */
function regroup(draft: Draft, owners: string[], components: string[]): Draft {
  const { periods } = draft;
  const [labels, componentLabels] = [owners, components].map((names) => [...new Set(names)]);
  const count = labels.length;
  const dimension = componentLabels.length;
  if (count * dimension !== draft.count) {
    throw invalidFile('The scenarios do not all have the same components. Pick some with `columns`.');
  }
  const [scenarioOf, componentOf] = [labels, componentLabels].map(
    (names) => new Map(names.map((name, at) => [name, at])),
  );
  const columnAt = new Int32Array(count * dimension);
  owners.forEach(
    (owner, column) => (columnAt[scenarioOf.get(owner)! * dimension + componentOf.get(components[column])!] = column),
  );
  const source = (index: number): number =>
    columnAt[Math.floor(index / (periods * dimension)) * dimension + (index % dimension)] * periods +
    (Math.floor(index / dimension) % periods);
  return {
    ...draft,
    count,
    dimension,
    values: draft.values.map((_, index) => draft.values[source(index)]),
    probabilities:
      draft.probabilities && Float64Array.from(labels, (label) => draft.probabilities![owners.indexOf(label)]),
    labels: unlessIndices(labels),
    componentLabels: unlessIndices(componentLabels),
    placeOf: (index) => draft.placeOf!(source(index)),
  };
}

/** The columns as the components of one scenario. */
export function asOnePath(draft: Draft): Draft {
  const numbers = Array.from({ length: draft.count }, (_, column) => String(column));
  const path = regroup(
    { ...draft, probabilities: undefined },
    numbers.map(() => '0'),
    numbers,
  );
  return { ...path, componentLabels: draft.labels };
}
