import { conflict } from '../../core/options.js';
import { unlessIndices } from '../cells/names.js';
import type { Draft } from '../missing.js';
import type { Reading } from '../options.js';
import type { Plan } from '../table-plan.js';
import { timeKeys } from '../table/row-times.js';
import { groupTextOf, keysIn, type Table } from '../table/table.js';
import { CUT_A_HISTORY, rowsADay, rowsFollowEachOther } from './uncut-history.js';
import { checkWeights } from './weights.js';

/** A scenario per row. */
export function fromRows(table: Table, plan: Plan, reading: Reading): Draft {
  const { rows, width, values, names, probabilities, rowNumbers } = table;
  const days = timeKeys(table, plan);
  const keys = keysIn(table, plan, 'scenario') ?? days;
  const isUntold = !reading.options.layout && !reading.options.stride && !probabilities && !days;
  if (isUntold && (!keys || /^\d+$/.test(keys.at(0))) && rowsFollowEachOther(table)) {
    reading.notes.push(
      `Each row was read as one scenario, although the rows look like the steps of one history. ${CUT_A_HISTORY}, set \`period\` to the rows of a day, such as ${rowsADay(rows)}.`,
    );
  }
  return {
    count: rows,
    periods: width,
    dimension: 1,
    values,
    probabilities: probabilities && checkWeights(probabilities, (row) => `row ${rowNumbers[row]}`, reading),
    labels:
      keys &&
      unlessIndices(Array.from({ length: rows }, (_, row) => (days ? keys.at(row).slice(0, 10) : keys.at(row)))),
    periodLabels: names && unlessIndices(names),
    groupText: groupTextOf(table, plan),
    placeOf: (index) => table.placeOf(Math.floor(index / width), index % width),
  };
}

/** Each scenario's values as the components of a single period. */
export function asPoints(draft: Draft): Draft {
  const { periods, dimension, periodLabels } = draft;
  if (periods === 1 && (dimension > 1 || !periodLabels)) return draft;
  if (dimension === 1) {
    return { ...draft, periods: 1, dimension: periods, periodLabels: undefined, componentLabels: periodLabels };
  }
  throw conflict('The points `layout` is for a table with a row for each point, but this input has three axes.');
}
