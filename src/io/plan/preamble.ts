// What stands above a table's names and data, or between them: lines about the site, probabilities, a second header.
import { isBlank, isMissing, isNumber, isText, looseNumber, textOf, usedWidth, type Cell } from '../cells/cells.js';
import { labelOf } from '../cells/own-table.js';
import { countsUp, type Body, type Row } from './body.js';
import { hints, namesAProbability, roleOf } from '../cells/names.js';

/** How many rows of the sample are about the site. They have numbers too, but not where the table has them. */
export function siteRows(sample: Row[], body: Body): number {
  const first = sample.findIndex((row) => body.fits(row.cells));
  let count = 0;
  for (let index = 0; index < first; index++) {
    const { cells } = sample[index];
    if (!cells.some(isNumber) || isProbabilityRow(cells, body)) continue;
    const headerFollows = sample
      .slice(index + 1, first)
      .some(
        (row) =>
          body.isWide(row.cells) &&
          !body.isUnits(row.cells) &&
          !row.cells.some(isNumber) &&
          row.cells.some((cell) => roleOf(textOf(cell)) || hints(textOf(cell), 'date')),
      );
    const keyed = isText(cells[0]) && body.numeric.includes(0) && Math.abs(cells.length - body.rows[0].length) > 1;
    if (headerFollows || (keyed && !body.isWide(cells))) count = index + 1;
  }
  return count;
}

/** A row such as "probability, 0.2, 0.8". A header that begins with a column of probabilities counts up instead. */
export function isProbabilityRow(cells: Cell[], body: Body): boolean {
  if (!namesAProbability(textOf(cells[0]))) return false;
  const numbers = cells
    .slice(1)
    .filter((cell) => !isBlank(cell))
    .map(looseNumber);
  if (numbers.length < 2 || !numbers.every((number) => number >= 0) || countsUp(numbers)) return false;
  const sum = numbers.reduce((total, number) => total + number);
  const whole = [1, 100].some((total) => Math.abs(sum / total - 1) < 0.002);
  if (!body.numeric.includes(0)) return whole || roleOf(textOf(cells[0])) === 'probability';
  return whole && body.rows.every(([time]) => Number.isInteger(looseNumber(time)) || looseNumber(time) > 100);
}

/** A row below the header that names only the first columns, as pandas names an index. */
export function namesKeysOnly(cells: Cell[], body: Body): boolean {
  const own = cells.slice(0, usedWidth(cells));
  if (own.length >= usedWidth(body.rows[0]) || !own.every(isText)) return false;
  return own.every(
    (cell, column) => body.timed.includes(column) || (body.numeric.includes(column) && roleOf(textOf(cell))),
  );
}

/** Of two header rows that name each pair of scenario and component once, the names by column. */
export function twoRowNames(
  upper: Cell[],
  lower: Cell[],
  body: Body,
): { scenarios: string[]; components: string[] } | undefined {
  const keys = body.timed.length > 0 ? body.timed : [0];
  const columns = [...lower.slice(0, usedWidth(lower)).keys()].filter((column) => !keys.includes(column));
  const outer: string[] = [];
  const inner: string[] = [];
  for (const column of columns) {
    // A merged cell, or a repeat that pandas leaves out, is blank.
    outer[column] = isBlank(upper[column]) ? (outer[column - 1] ?? '') : labelOf(upper[column]);
    inner[column] = labelOf(lower[column]);
  }
  const [across, within] = [outer, inner].map((names) => new Set(columns.map((column) => names[column])).size);
  const pairs = new Set(columns.map((column) => `${outer[column]}\n${inner[column]}`)).size;
  if (across < 2 || within < 2 || pairs !== columns.length || pairs !== across * within) return undefined;
  if (
    columns.some((column) => isMissing(inner[column]) || outer[column] === '') ||
    body.namesUnits(columns.map((column) => lower[column]))
  ) {
    return undefined;
  }
  const swapped = roleOf(textOf(lower[0])) === 'scenario' && roleOf(textOf(upper[0])) !== 'scenario';
  return swapped ? { scenarios: inner, components: outer } : { scenarios: outer, components: inner };
}
