import { show } from '../../core/errors.js';
import { checkSetSize } from '../../core/limits.js';
import type { Draft } from '../missing.js';
import { ambiguousFile, invalidFile, type Reading } from '../options.js';
import { unlessIndices } from '../cells/names.js';
import type { Plan } from '../table-plan.js';
import type { Keys } from '../table/keys.js';
import { groupTextOf, keysIn, type Table } from '../table/table.js';
import { rankPeriods, sortedByRank } from './period-order.js';
import { checkWeights } from './weights.js';

/** A row for each scenario and period, in any order, and a column per component. */
export function fromLong(table: Table, plan: Plan, time: Keys | undefined, reading: Reading): Draft {
  const { rows, width: dimension, rowNumbers, names } = table;
  const [scenario, label] = (['scenario', 'label'] as const).map((role) => keysIn(table, plan, role));
  if (!scenario || !time) {
    throw invalidFile('The long `layout` needs a scenario column and a period column, with those names.');
  }
  for (const [name, keys] of [
    ['scenario', scenario],
    ['period', time],
  ] as const) {
    if (keys.texts.includes('')) {
      throw invalidFile(`Row ${rowNumbers[keys.ids.indexOf(keys.texts.indexOf(''))]} names no ${name}.`);
    }
  }
  const count = scenario.texts.length;
  const periods = time.texts.length;
  if (count * periods > 4 * rows) {
    throw invalidFile(
      `The ${rows} rows name ${count} scenarios and ${periods} periods, so the scenarios do not share their periods. Number the periods alike, or set \`layout\`.`,
    );
  }
  checkSetSize(count, periods, dimension);
  const { periodOrder, periodLabels } = orderPeriods(scenario, time, rows, reading);
  const periodOf = positions(periodOrder);
  const scenarioOrder = isTidy(scenario, time, periodOf, rows)
    ? [...scenario.texts.keys()]
    : naturalOrder(scenario.texts);
  const scenarioOf = positions(scenarioOrder);

  // Rows that are complete and in order are the set already.
  const inPlace =
    rows === count * periods &&
    time.ids.subarray(0, rows).every((id, row) => scenarioOf[scenario.ids[row]] * periods + periodOf[id] === row);
  const values = inPlace ? table.values : new Float64Array(count * periods * dimension).fill(NaN);
  const rowAt = new Int32Array(count * periods).fill(-1);
  const labels = scenarioOrder.map((id) => scenario.texts[id]);
  const weights = table.probabilities && new Float64Array(count).fill(NaN);
  const weightRow = new Int32Array(count);
  for (let row = 0; row < rows; row++) {
    const index = scenarioOf[scenario.ids[row]];
    const cell = index * periods + periodOf[time.ids[row]];
    if (rowAt[cell] >= 0) {
      throw invalidFile(
        `Rows ${rowNumbers[rowAt[cell]]} and ${rowNumbers[row]} are both scenario ${show(scenario.at(row))}, period ${show(time.at(row))}. If a column tells them apart, name it in \`componentColumn\` or \`where\`.`,
      );
    }
    rowAt[cell] = row;
    for (let c = 0; c < dimension && !inPlace; c++) values[cell * dimension + c] = table.values[row * dimension + c];
    if (label) labels[index] = label.at(row);
    if (!weights) continue;
    const weight = table.probabilities![row];
    if (Number.isNaN(weights[index])) {
      weights[index] = weight;
      weightRow[index] = row;
    } else if (Math.abs(weight - weights[index]) > 1e-9 * Math.abs(weight)) {
      throw invalidFile(
        `Scenario ${show(scenario.at(row))} has different probabilities in rows ${rowNumbers[weightRow[index]]} and ${rowNumbers[row]}. If that column holds values, set \`probabilityColumn\` to none.`,
      );
    }
  }
  const groupText = groupTextOf(table, plan);
  const duration = keysIn(table, plan, 'duration');
  if (duration) reading.stored = { durations: Array.from(rowAt, (row) => (row < 0 ? NaN : Number(duration.at(row)))) };
  return {
    count,
    periods,
    dimension,
    values,
    probabilities: weights && checkWeights(weights, (index) => `row ${rowNumbers[weightRow[index]]}`, reading),
    labels: unlessIndices(labels),
    periodLabels: unlessIndices(periodLabels),
    componentLabels: names && unlessIndices(names),
    groupText: (name, index) =>
      groupText(
        name,
        rowAt.subarray(index * periods).find((row) => row >= 0)!,
      ),
    placeOf: (index) => {
      const cell = Math.floor(index / dimension);
      if (rowAt[cell] >= 0) return table.placeOf(rowAt[cell], index % dimension);
      return `scenario ${show(labels[Math.floor(cell / periods)])}, period ${show(periodLabels[cell % periods])}, which has no row`;
    },
  };
}

function positions(order: number[]): Int32Array {
  const inverse = new Int32Array(order.length);
  order.forEach((id, position) => (inverse[id] = position));
  return inverse;
}

/** s2 before s10. */
function naturalOrder(texts: string[]): number[] {
  const { compare } = new Intl.Collator('en', { numeric: true });
  return [...texts.keys()].sort((a, b) => Number(texts[a]) - Number(texts[b]) || compare(texts[a], texts[b]));
}

/** Whether the rows go scenario by scenario and forward in time. Then the order of the scenarios is meant. */
function isTidy(scenario: Keys, time: Keys, periodOf: Int32Array, rows: number): boolean {
  for (let row = 1; row < rows; row++) {
    const step = scenario.ids[row] - scenario.ids[row - 1];
    if (step < 0 || (step === 0 && periodOf[time.ids[row]] < periodOf[time.ids[row - 1]])) return false;
  }
  return true;
}

function orderPeriods(
  scenario: Keys,
  time: Keys,
  rows: number,
  reading: Reading,
): { periodOrder: number[]; periodLabels: string[] } {
  const ranking = rankPeriods(time.texts, reading);
  const latest = new Int32Array(scenario.texts.length);
  let agreed = true;
  for (let row = 0; row < rows && agreed; row++) {
    agreed = time.ids[row] >= latest[scenario.ids[row]];
    latest[scenario.ids[row]] = time.ids[row];
  }
  if (!ranking && !agreed) {
    throw ambiguousFile(
      `The scenarios list periods such as ${show(time.texts[0])} in different orders, and the names tell none. Number the periods, or sort the rows.`,
    );
  }
  const wraps =
    ranking?.cyclic &&
    agreed &&
    ranking.ranks.length > 2 &&
    ranking.ranks.filter((rank, id) => rank < ranking.ranks[id - 1]).length === 1;
  const periodOrder = ranking && !wraps ? sortedByRank(ranking.ranks) : [...time.texts.keys()];
  return { periodOrder, periodLabels: periodOrder.map((id) => (ranking?.labels ?? time.texts)[id]) };
}
