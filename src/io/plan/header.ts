// Finds where a table starts: below any titles, its header and a row of units.
import { counted, show } from '../../core/errors.js';
import { invalidFile, type Reading } from '../options.js';
import { labelOf } from '../own-table.js';
import { filledCount, isBlank, isComment, isNumber, isText, looseNumber, textOf, usedWidth } from '../table/cells.js';
import type { Cell, Grid } from '../table/cells.js';
import { Body, countsUp, type Row } from './body.js';
import { hints, roleOf, WEATHER_FIELDS } from './names.js';
import type { PlannedRows } from './plan.js';
import { isProbabilityRow, namesKeysOnly, siteRows, twoRowNames } from './preamble.js';

const SAMPLE_ROWS = 300;
const TITLE_ROWS = 8;
const SAMPLE_CELLS = 40_000;

export interface Head {
  /** As written. Without a header they are 1, 2, … */
  names: string[];
  labels: string[];
  /** The header's row as it would be repeated further down. */
  written: string[];
  named: boolean;
  rows: PlannedRows;
  /** Under a header of two rows, each column's scenario. */
  scenarios?: string[];
  /** The row of probabilities above the data. */
  weights?: Cell[];
  /** Each column's code for a missing value, where the format has them. */
  codes?: (number | undefined)[];
  /** The value columns in the order in which the user named them. */
  picked?: number[];
  own: boolean;
  /** Whether the file is not UTF-8, and its encoding was guessed. */
  guessedEncoding: boolean;
  /** The first rows of data. */
  sample: Cell[][];
  /** Whether those are all. */
  complete: boolean;
}

function readSample(grid: Grid, skip: number): { sample: Row[]; complete: boolean } {
  const rows: Row[] = [];
  let number = 0;
  let cellCount = 0;
  for (const cells of grid.rows()) {
    if (++number <= skip || cells.every(isBlank)) continue;
    rows.push({ number, cells });
    cellCount += cells.length;
    if (rows.length >= SAMPLE_ROWS || (rows.length >= 12 && cellCount >= SAMPLE_CELLS)) {
      return { sample: rows, complete: false };
    }
  }
  return { sample: rows, complete: true };
}

/** NumPy writes its header as a comment. */
function uncommented({ number, cells }: Row): Row {
  if (!isComment(cells)) return { number, cells };
  const first = textOf(cells[0]).replace(/^#\s*/, '');
  return { number, cells: first === '' && cells.length > 1 ? cells : [first, ...cells.slice(1)] };
}

function hasKnownName({ cells }: Row): boolean {
  return cells.some((cell) => roleOf(textOf(cell)));
}

/** The rows above the data that could be its header, as indices into the sample, and where that search ended. */
function headerCandidates(sample: Row[], body: Body, wanted: boolean): { candidates: number[]; end: number } {
  const candidates: number[] = [];
  const isHeader = (row: Row): boolean => {
    if (candidates.length === 0) return wanted ? body.isWide(row.cells) : body.isHeader(row);
    if (!body.isData(row.cells)) return body.isHeader(row) && !body.isUnits(row.cells);
    // Below a wordy row, one with numbers is data, unless it alone has a name such as "scenario".
    return !hasKnownName(sample[candidates[candidates.length - 1]]) && hasKnownName(row) && body.isHeader(row);
  };
  // A title such as "Exported, 2024" passes for data in a narrow table, unless a header follows at once.
  const headerFollows = (index: number): boolean =>
    index < TITLE_ROWS &&
    sample
      .slice(index + 1, index + 4)
      .some((row) => hasKnownName(row) && body.isWide(row.cells) && !row.cells.some(isNumber));
  for (const [index, row] of sample.entries()) {
    if (isHeader(row)) candidates.push(index);
    else if (body.isData(row.cells) && (candidates.length > 0 || !headerFollows(index))) {
      return { candidates, end: index };
    }
  }
  return { candidates, end: sample.length };
}

/** How likely a wordy row is the header. `picked` has the names that the user asks for. */
function meritOf(row: Row, body: Body, picked: string[] = []): number {
  const names = row.cells.map((cell) => textOf(cell).toLowerCase());
  const hasPicked = picked.length > 0 && picked.every((wanted) => names.includes(wanted.toLowerCase()));
  const namesTheTime = body.timed.some((column) => hints(textOf(row.cells[column]), 'date'));
  const valueNames = body.numeric.map((column) => names[column]);
  const areDistinct = new Set(valueNames).size === valueNames.length;
  // A comment that was split into cells may be wider than the table, which is no merit.
  const filled = filledCount(isComment(row.cells) ? row.cells.slice(0, body.filled) : row.cells);
  return (
    filled +
    (hasKnownName(row) || namesTheTime ? 1.5 : 0) +
    (hasPicked ? 2 : 0) +
    (areDistinct ? 0.25 : 0) -
    (isComment(row.cells) ? 0.5 : 0)
  );
}

function locate(
  sample: Row[],
  body: Body,
  wanted: boolean | undefined,
  picked?: string[],
): { header?: Row; start: number } {
  if (wanted === false) return { start: 0 };
  const { candidates, end } = headerCandidates(sample, body, wanted === true);
  if (candidates.length === 0) {
    const start = sample.findIndex(
      ({ cells }) => !isComment(cells) && (cells.some(isNumber) || body.hasTime(cells) || body.isWide(cells)),
    );
    return { start: Math.max(start, 0) };
  }
  // Of several wordy rows, the header is the one with a known name, or else the fullest. In a narrow table, titles
  // are as full as the header, and come first.
  const merit = (at: number): number => meritOf(sample[at], body, picked);
  const chosen = candidates.reduce((best, at) =>
    merit(at) > merit(best) || (merit(at) === merit(best) && body.filled <= 2) ? at : best,
  );
  const isPreamble = (at: number): boolean =>
    body.isUnits(sample[at].cells) ||
    isComment(sample[at].cells) ||
    namesKeysOnly(sample[at].cells, body) ||
    (candidates.includes(at) && body.numeric.length > 1);
  let start = chosen + 1;
  while ((start < end && isPreamble(start)) || (start < sample.length - 1 && body.isLevel(sample[start].cells))) {
    start++;
  }
  return { header: uncommented(sample[chosen]), start };
}

function noNumbers(sample: Row[]): Error {
  const { number, cells } = sample[sample.length - 1];
  return invalidFile(
    sample.length === 1 && cells.length > 1
      ? `There is a header in row ${number}, but no data below it, and so no numbers.`
      : `There are no numbers in the input; row ${number} starts with ${show(textOf(cells[0]))}. If the columns were not told apart, set \`delimiter\`.`,
  );
}

/** The names of the columns, from the header's row if there is one. */
function namesOf(header: Row | undefined, data: Cell[][], body: Body, { options, notes }: Reading): Cell[] {
  const width = body.rows.map(usedWidth).sort((a, b) => a - b)[body.rows.length >> 1];
  if (!header) {
    return Array.from({ length: Math.max(width, ...data.map(usedWidth)) }, (_, column) => String(column + 1));
  }
  let { cells } = header;
  if (data.every((row) => row.length === cells.length + 1) && width > cells.length && namesRows(data)) {
    cells = ['', ...cells];
  }
  if (!options.header && !cells.some(isText) && !isBlank(cells[0])) {
    notes.push(
      `Row ${header.number} counts up, and was read as the header. If it is a scenario, set \`header\` to false.`,
    );
  }
  // The comment sign of a header split at spaces is no column.
  return cells[0] === '#' && cells.length === width + 1 ? cells.slice(1) : cells;
}

export function findHead(grid: Grid, reading: Reading): Head {
  const { options, notes, detected } = reading;
  const { sample: all, complete } = readSample(grid, options.skip ?? 0);
  if (all.length === 0) throw invalidFile('The input is empty.');
  const weather = all[0].cells[0] === 'LOCATION' ? all.findIndex(({ cells }) => cells[0] === 'DATA PERIODS') + 1 : 0;
  const body = new Body(all.slice(weather));
  const lone =
    all.length === 1 &&
    options.header !== false &&
    isBlank(all[0].cells[0]) &&
    countsUp(all[0].cells.slice(1).map(looseNumber));
  if (body.numeric.length === 0 || lone) throw noNumbers(all);
  const known = grid.own || grid.headed;
  const site = weather || (known || options.header === false ? 0 : siteRows(all, body));
  const mayWeigh = !known && !options.period && (options.layout ?? 'columns') === 'columns';
  const weights = all.slice(site, site + 4).find(({ cells }) => mayWeigh && isProbabilityRow(cells, body));
  const sample = all.slice(site).filter((row) => row !== weights);

  const upper = sample.findIndex(
    (row, at) =>
      at < TITLE_ROWS &&
      sample[at + 1] &&
      !body.fits(sample[at + 1].cells) &&
      twoRowNames(row.cells, sample[at + 1].cells, body),
  );
  const twoRows =
    upper >= 0 && !known && options.header !== false
      ? twoRowNames(sample[upper].cells, sample[upper + 1].cells, body)
      : undefined;
  const below = twoRows ? sample.slice(upper + 1) : sample;
  const { header, start } =
    grid.headed && options.header !== false && !options.skip
      ? { header: below[0], start: 1 }
      : locate(below, body, weather ? false : twoRows ? true : options.header, options.columns);
  if (start >= below.length) throw invalidFile(`There is a header in row ${header?.number}, but no data below it.`);
  const data = below
    .slice(start)
    .map(({ cells }) => cells)
    .filter((cells) => !isComment(cells));
  const written = namesOf(header, data, body, reading);
  const level = below.slice(0, start).find((row) => header && row.number > header.number && body.isLevel(row.cells));
  const keyNames = below
    .slice(0, start)
    .find(
      (row) => header && row.number > header.number && namesKeysOnly(row.cells, body) && !body.namesUnits(row.cells),
    );
  const cells = written.map((cell, column) => {
    if (weather) return WEATHER_FIELDS[column]?.[0] ?? cell;
    const isRepeated = level && written.indexOf(cell) !== written.lastIndexOf(cell);
    if (isRepeated) return `${textOf(cell)} ${textOf(level.cells[column])}`;
    return isBlank(keyNames?.cells[column]) ? (twoRows?.components[column] ?? cell) : keyNames!.cells[column];
  });

  const used = [twoRows && sample[upper], header, keyNames].flatMap((row) => row?.number ?? []);
  const first = below[start].number;
  const titles = all.filter(
    (row) =>
      row.number < first && row !== weights && !used.includes(row.number) && !/^"?sep=/i.test(textOf(row.cells[0])),
  );
  if (titles.length > 0) {
    notes.push(
      `Skipped ${counted(titles.length, 'row')} of titles or units, such as row ${titles[0].number}: ${show(titles[0].cells.join(' ').trim())}.`,
    );
  }
  const skipped = titles.map(({ number }) => ({
    row: number,
    reason: header && number > header.number ? 'units' : 'a title, or about the site',
  }));
  detected.header = header !== undefined;
  // Further down, a row of probabilities is read with the data.
  const above = weights && weights.number < first ? weights : undefined;
  return {
    names: cells.map(textOf),
    labels: cells.map(labelOf),
    written: written.map(textOf),
    named: header !== undefined || weather > 0,
    rows: { header: used, ...(above && { probabilities: above.number }), body: first, skipped },
    scenarios: twoRows?.scenarios,
    weights: above?.cells,
    codes: weather ? WEATHER_FIELDS.map(([, code]) => code) : undefined,
    own: grid.own ?? false,
    guessedEncoding: detected.encoding === 'windows-1252' && !options.encoding,
    sample: withoutFooter(data, body),
    complete,
  };
}

/** Totals and a legend at the end would blur what the columns hold. */
function withoutFooter(data: Cell[][], body: Body): Cell[][] {
  const last = data.findLastIndex((cells) => body.isData(cells) && roleOf(textOf(cells[0])) !== 'summary');
  return last < 0 ? data : data.filter((cells, row) => row <= last || (cells.some(isNumber) && !body.isData(cells)));
}

/** R leaves the column of row names out of the header. */
function namesRows(data: Cell[][]): boolean {
  const firsts = data.map((cells) => cells[0]);
  return firsts.every(isText) || countsUp(firsts.map(looseNumber));
}
