// Joins the rows of a table end to end into one history, so that windows can run from one row into the next.
import { DAY, formatDate } from '../../core/dates.js';
import { checkValueCount } from '../../core/limits.js';
import { conflict } from '../../core/options.js';
import type { Draft } from '../missing.js';
import { invalidFile, type Reading } from '../options.js';
import { PERIODS_A_YEAR } from '../table-plan.js';
import type { Clock, LongHistory } from './history.js';

function clockOfYears(firstYear: number, periods: number): Clock {
  const timeAt = (slot: number): number => {
    const year = firstYear + Math.floor(slot / periods);
    const place = slot % periods;
    if (periods === 12) return Date.UTC(year, place) / 1000;
    // 29 February is left out, so a day keeps the date that it has in a common year.
    const date = new Date(Date.UTC(2001, 0, 1 + place * Math.floor(365 / periods)));
    return Date.UTC(year, date.getUTCMonth(), date.getUTCDate()) / 1000;
  };
  return {
    step: (periods === 12 ? 31 : Math.floor(365 / periods)) * DAY,
    timeAt,
    label: (time) => formatDate(time).slice(0, 4),
  };
}

/** Rows that are labelled by years are put in order, and a year without a row is a gap. */
export function joinRows(rows: Draft, { options: { period }, notes }: Reading): LongHistory {
  const { count, periods: width, labels, values, placeOf } = rows;
  if (rows.probabilities) {
    throw conflict(
      '`stride` joins the rows into one history, which has no use for their probabilities. Set `probabilityColumn` to none, and pick the `columns`.',
    );
  }
  const areYears = PERIODS_A_YEAR.includes(width) && labels?.every((label) => /^\d{4}$/.test(label));
  if (typeof period === 'string' && !(areYears && period === 'year')) {
    throw conflict(`The rows hold no dates to cut by ${period}. Set \`period\` to a number of periods.`);
  }
  notes.push(
    `Joined the rows into one history, so \`period\` and \`stride\` count its periods, of which a row has ${width}.`,
  );
  const periods = typeof period === 'number' ? period : width;
  const shape = { dimension: 1, first: 0, periods, periodLabels: periods === width ? rows.periodLabels : undefined };
  if (!areYears) {
    return {
      ...shape,
      values,
      placeOf: placeOf!,
      groupText: (name, slot) => rows.groupText?.(name, Math.floor(slot / width)),
    };
  }

  const years = labels!.map(Number);
  const firstYear = years.reduce((a, b) => Math.min(a, b));
  const rowAt = new Int32Array(years.reduce((a, b) => Math.max(a, b)) - firstYear + 1).fill(-1);
  checkValueCount([rowAt.length, 'year'], [width, 'period']);
  const joined = new Float64Array(rowAt.length * width).fill(NaN);
  for (let row = 0; row < count; row++) {
    const place = years[row] - firstYear;
    if (rowAt[place] >= 0) throw invalidFile(`The year ${years[row]} has two rows. Pick rows with \`where\`.`);
    rowAt[place] = row;
    joined.set(values.subarray(row * width, (row + 1) * width), place * width);
  }
  return {
    ...shape,
    values: joined,
    groupText: (name, slot) =>
      rows.groupText?.(
        name,
        rowAt.subarray(Math.floor(slot / width)).find((row) => row >= 0)!,
      ),
    clock: clockOfYears(firstYear, width),
    placeOf(index) {
      const place = Math.floor(index / width);
      return rowAt[place] < 0
        ? `${firstYear + place}, which has no row`
        : placeOf!(rowAt[place] * width + (index % width));
    },
  };
}
