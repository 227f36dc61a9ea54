// Finds the values in rows without a header that also hold a station, a year or a date, flags and time stamps.
import { parseStamp, spelledOut } from '../../core/dates.js';
import { isAmongWanted, isBlank, isNumber, isText, looseNumber, textOf, usedWidth, type Cell } from '../cells/cells.js';
import type { Plan } from '../table-plan.js';
import type { Head } from './header.js';

/** The column that dates each row, and the first column after its values. */
export interface DatedRecord {
  key: number;
  end: number;
}

const LAST_KEY_COLUMN = 4;
const PERIODS_A_YEAR = [12, 52, 365];
const PERIODS_A_DAY = [24, 48, 96, 144, 288];

/** The rows that will be read, as far as the sample shows them. */
export function pickedRows({ sample }: Head, where: Plan['where']): Cell[][] {
  const picked = sample.filter((cells) =>
    where.every(({ column, texts }) => isAmongWanted(textOf(cells[column]), texts)),
  );
  return picked.length > 0 ? picked : sample;
}

function isCompactTime(cell: Cell, digits: RegExp): boolean {
  return digits.test(textOf(cell)) && parseStamp(spelledOut(textOf(cell))) !== null;
}

export function findDatedRecord(sample: Cell[][]): DatedRecord | undefined {
  const width = Math.max(...sample.map(usedWidth));
  const rows = sample.filter((cells) => usedWidth(cells) > width / 2);
  const holdsValues = (column: number): boolean =>
    rows.some((cells) => isNumber(cells[column])) &&
    !rows.every(
      (cells) => isText(cells[column]) || isBlank(cells[column]) || isCompactTime(cells[column], /^\d{12,14}$/),
    );
  for (let key = 0; key <= LAST_KEY_COLUMN; key++) {
    let end = key + 1;
    while (end < width && holdsValues(end)) end++;
    const years = rows.map((cells) => looseNumber(cells[key]));
    const startsStation = (row: number): boolean =>
      row === 0 || String(rows[row].slice(0, key)) !== String(rows[row - 1].slice(0, key));
    const holdsYears =
      rows.length > 1 &&
      years.every(
        (year, row) =>
          Number.isInteger(year) && year >= 1800 && year <= 2200 && (startsStation(row) || year > years[row - 1]),
      ) &&
      years.some((year, row) => year === years[row - 1] + 1);
    const holdsDays = rows.every((cells) => isCompactTime(cells[key], /^\d{8}$/));
    const periods = end - key - 1;
    if ((holdsYears && PERIODS_A_YEAR.includes(periods)) || (holdsDays && PERIODS_A_DAY.includes(periods))) {
      return { key, end };
    }
  }
  return undefined;
}
