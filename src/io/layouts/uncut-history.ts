// Notices a table that was read as scenarios, but looks like one long history.
import type { ScenarioSet } from '../../core/types.js';
import { MOST_QUANTITIES, namesQuantities } from '../../core/names.js';
import type { Table } from '../table/table.js';

/** The command and the workbench know the note by these words. */
export const CUT_A_HISTORY = 'To cut a history into days';

const LEAST_ROWS = 48;
/** Scenarios are independent of their neighbours, while an hour is much like the one before. */
const PERSISTENT = 0.6;

export function isAboutHistory(message: string | undefined): boolean {
  return message?.includes(CUT_A_HISTORY) ?? false;
}

/** How many rows a day of an undated year is likely to have. */
export function rowsADay(rows: ScenarioSet['count']): number {
  return [48, 96].find((length) => [365, 366].includes(rows / length)) ?? 24;
}

function persistence({ rows, width, values }: Table, slot: number): number {
  let mean = 0;
  for (let row = 0; row < rows; row++) mean += values[row * width + slot] / rows;
  let products = 0;
  let squares = 0;
  for (let row = 1; row < rows; row++) {
    const deviation = values[row * width + slot] - mean;
    products += deviation * (values[(row - 1) * width + slot] - mean);
    squares += deviation ** 2;
  }
  return products / squares;
}

/** For a table without labels, in which each row became a scenario. */
export function rowsFollowEachOther(table: Table): boolean {
  const { rows, width, names } = table;
  if (rows < LEAST_ROWS || width > MOST_QUANTITIES || (names && !namesQuantities(names))) return false;
  const isAYear = [365, 366].includes(rows / rowsADay(rows));
  return (
    isAYear || [...Array(width).keys()].filter((slot) => persistence(table, slot) > PERSISTENT).length >= width / 2
  );
}

/** For a table in which each column became a scenario. */
export function runsOverDays({ names }: Table, periodLabels: string[] = []): boolean {
  const isDated = periodLabels.length >= LEAST_ROWS && /^\d{4}-\d\d-\d\d \d\d:/.test(periodLabels[0]);
  return (
    isDated && periodLabels[0].slice(0, 10) !== periodLabels.at(-1)!.slice(0, 10) && namesQuantities(names ?? ['1'])
  );
}
