// Finds the head of a table: the names of its columns, and the row at which its data starts. From the top, a file may have
//
//     rows about the site, and titles
//     a row of probabilities
//     an upper header, which names each column's scenario
//     the header
//     rows of units, of levels, or with the names of the first columns
//     the data
//
// Each is told by comparing it with the lower rows of a sample, which are surely data (body.ts).
import { counted, show } from '../../core/errors.js';
import {
  isBlank,
  isComment,
  isNumber,
  isRule,
  isText,
  looseNumber,
  textOf,
  usedWidth,
  type Cell,
} from '../cells/cells.js';
import type { Grid } from '../cells/grid.js';
import { roleOf, WEATHER_FIELDS } from '../cells/names.js';
import { labelOf } from '../cells/own-table.js';
import { invalidFile, type Reading, type ReadOptions } from '../options.js';
import type { PlannedRows } from '../table-plan.js';
import { Body, countsUp, type Row } from './body.js';
import { locateHeader, TITLE_ROWS } from './header-row.js';
import { isProbabilityRow, namesKeysOnly, siteRows, twoRowNames } from './preamble.js';

const SAMPLE_ROWS = 300;
const SAMPLE_CELLS = 40_000;

export interface Head {
  /** As written. Without a header they are 1, 2, … */
  names: string[];
  labels: string[];
  /** The header's row as it would be repeated further down. */
  written: string[];
  named: boolean;
  /** The first cells of the rows that were skipped above the data. */
  titles: string[];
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

/** The rows of the sample, without what surely is neither header nor data. */
interface Trimmed {
  sample: Row[];
  /** A row of probabilities near the top. */
  weights?: Row;
}

/** An EnergyPlus weather file starts with a fixed block of rows, and has no header. Returns how many rows that block has. */
function weatherRows(all: Row[]): number {
  if (all[0].cells[0] !== 'LOCATION') return 0;
  return all.findIndex(({ cells }) => cells[0] === 'DATA PERIODS') + 1;
}

/** A header of numbers with nothing below it would otherwise pass for a row of data. */
function isLoneHeader(all: Row[], { header }: ReadOptions): boolean {
  const [{ cells }] = all;
  return all.length === 1 && header !== false && isBlank(cells[0]) && countsUp(cells.slice(1).map(looseNumber));
}

/** Takes out the rows about the site, and a row of probabilities. `startsWithHeader` says that there can be neither. */
function trim(all: Row[], body: Body, startsWithHeader: boolean, options: ReadOptions): Trimmed {
  const mayHaveSite = !startsWithHeader && options.header !== false;
  const site = weatherRows(all) || (mayHaveSite ? siteRows(all, body) : 0);
  const mayHaveWeights = !startsWithHeader && !options.period && (options.layout ?? 'columns') === 'columns';
  const weights = all.slice(site, site + 4).find(({ cells }) => mayHaveWeights && isProbabilityRow(cells, body));
  return { sample: all.slice(site).filter((row) => row !== weights), weights };
}

/** The upper row of a header of two rows, and each column's scenario and component by them. */
interface UpperHeader {
  row: Row;
  scenarios: string[];
  components: string[];
}

function findUpperHeader(sample: Row[], body: Body): UpperHeader | undefined {
  for (let at = 0; at < TITLE_ROWS && at + 1 < sample.length; at++) {
    const lower = sample[at + 1].cells;
    const names = body.fits(lower) ? undefined : twoRowNames(sample[at].cells, lower, body);
    if (names) return { row: sample[at], ...names };
  }
  return undefined;
}

/** The rows between the header and the data that add to the columns' names. */
interface Subheaders {
  /** Tells apart columns of the same name, as the heights of wind speeds do. */
  level?: Row;
  /** Names the first columns, as pandas does for an index. */
  keyNames?: Row;
  /** Names each column, where the header only names their groups. */
  members?: Row;
}

function findSubheaders(between: Row[], written: Cell[], body: Body): Subheaders {
  const countNames = (cells: Cell[]): number => new Set(body.numeric.map((column) => textOf(cells[column]))).size;
  const namesMembers = ({ cells }: Row): boolean =>
    body.numeric.every((column) => isText(cells[column]) || isBlank(written[column]) || column === 0) &&
    !body.namesUnits(cells) &&
    !isRule(cells, body.filled) &&
    countNames(written) < body.numeric.length &&
    countNames(cells) === body.numeric.length;
  return {
    members: between.find(namesMembers),
    level: between.find(({ cells }) => body.isLevel(cells)),
    keyNames: between.find(({ cells }) => namesKeysOnly(cells, body) && !body.namesUnits(cells)),
  };
}

function fullNames(written: Cell[], { level, keyNames, members }: Subheaders, upper?: UpperHeader): Cell[] {
  return written.map((cell, column) => {
    const isMember = members && !isBlank(members.cells[column]) && isBlank(keyNames?.cells[column]) && column > 0;
    if (isMember) return members.cells[column];
    const isRepeated = level && written.indexOf(cell) !== written.lastIndexOf(cell);
    if (isRepeated) return `${textOf(cell)} ${textOf(level.cells[column])}`;
    if (keyNames && !isBlank(keyNames.cells[column])) return keyNames.cells[column];
    return upper?.components[column] ?? cell;
  });
}

/** Notes the rows above the data that were not used. */
function skipTitles(unused: Row[], header: Row | undefined, { notes }: Reading): PlannedRows['skipped'] {
  const titles = unused.filter(({ cells }) => !/^"?sep=/i.test(textOf(cells[0])));
  if (titles.length > 0) {
    notes.push(
      `Skipped ${counted(titles.length, 'row')} of titles or units, such as row ${titles[0].number}: ${show(titles[0].cells.join(' ').trim())}.`,
    );
  }
  return titles.map(({ number }) => ({
    row: number,
    reason: header && number > header.number ? 'units' : 'a title, or about the site',
  }));
}

export function findHead(grid: Grid, reading: Reading): Head {
  const { options, detected } = reading;
  const { sample: all, complete } = readSample(grid, options.skip ?? 0);
  if (all.length === 0) throw invalidFile('The input is empty.');
  const isWeather = weatherRows(all) > 0;
  const body = new Body(all.slice(weatherRows(all)));
  if (body.numeric.length === 0 || isLoneHeader(all, options)) throw noNumbers(all);

  const startsWithHeader = Boolean(grid.own || grid.headed);
  const { sample, weights } = trim(all, body, startsWithHeader, options);
  const upper = startsWithHeader || options.header === false ? undefined : findUpperHeader(sample, body);
  const rows = upper ? sample.slice(sample.indexOf(upper.row) + 1) : sample;

  let hasHeader = upper ? true : options.header;
  if (isWeather) hasHeader = false;
  const isFirstRow = grid.headed && options.header !== false && !options.skip;
  const located = isFirstRow ? { header: rows[0], start: 1 } : locateHeader(rows, body, hasHeader, options.columns);
  const { header } = located;
  let { start } = located;
  while (header && start < rows.length && isRule(rows[start].cells, body.filled)) start++;
  if (start >= rows.length) throw invalidFile(`There is a header in row ${header?.number}, but no data below it.`);
  detected.header = header !== undefined;

  const firstOfData = rows[start].number;
  const data = rows.slice(start).flatMap(({ cells }) => (isComment(cells) ? [] : [cells]));
  const written = namesOf(header, data, body, reading);
  const belowHeader = header ? rows.slice(0, start).filter(({ number }) => number > header.number) : [];
  const subheaders = findSubheaders(belowHeader, written, body);
  const names = isWeather
    ? written.map((cell, column) => WEATHER_FIELDS[column]?.[0] ?? cell)
    : fullNames(written, subheaders, upper);

  const headerRows = [upper?.row, header, subheaders.members, subheaders.keyNames].flatMap((row) => row?.number ?? []);
  const unused = all.filter((row) => row.number < firstOfData && row !== weights && !headerRows.includes(row.number));
  const skipped = skipTitles(unused, header, reading);
  // Further down, a row of probabilities is read with the data.
  const weightsAbove = weights && weights.number < firstOfData ? weights : undefined;
  return {
    names: names.map(textOf),
    labels: names.map(labelOf),
    written: written.map(textOf),
    named: header !== undefined || isWeather,
    titles: unused.map(({ cells }) => textOf(cells[0])),
    rows: {
      header: headerRows,
      ...(weightsAbove && { probabilities: weightsAbove.number }),
      body: firstOfData,
      skipped,
    },
    scenarios: upper?.scenarios,
    weights: weightsAbove?.cells,
    codes: isWeather ? WEATHER_FIELDS.map(([, code]) => code) : undefined,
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
