import type { Draft } from '../missing.js';
import type { Reading } from '../options.js';
import { unlessIndices } from '../table/names.js';
import type { Table } from '../table/table.js';
import { checkWeights } from './weights.js';

/** A scenario per row. */
export function fromRows(table: Table, reading: Reading): Draft {
  const { rows, width, values, names, keys, probabilities, rowNumbers } = table;
  return {
    count: rows,
    periods: width,
    dimension: 1,
    values,
    probabilities: probabilities && checkWeights(probabilities, (row) => `row ${rowNumbers[row]}`, reading),
    labels: keys.scenario && unlessIndices(Array.from({ length: rows }, (_, row) => keys.scenario!.at(row))),
    periodLabels: names && unlessIndices(names),
    placeOf: (index) => table.placeOf(Math.floor(index / width), index % width),
  };
}
