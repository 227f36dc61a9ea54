// Finds where a table starts: below any titles, its header and a row of units.
import { counted, show } from '../../core/errors.js';
import { invalidFile, type Reading } from '../options.js';
import { Body, countsUp, type Row } from './body.js';
import {
  filledCount,
  isBlank,
  isComment,
  isNumber,
  isText,
  looseNumber,
  textOf,
  usedWidth,
  type Cell,
  type Grid,
} from './cells.js';
import { labelOf } from '../own-table.js';
import { roleOf } from './names.js';

const SAMPLE_ROWS = 300;
const TITLE_ROWS = 8;
const SAMPLE_CELLS = 200_000;

export interface Head {
  /** As written. Without a header they are 1, 2, … */
  names: string[];
  labels: string[];
  named: boolean;
  firstRow: number;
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

function locate(sample: Row[], body: Body, wanted: boolean | undefined): { header?: Row; start: number } {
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
  const merit = (at: number): number =>
    filledCount(sample[at].cells) + (hasKnownName(sample[at]) ? 1.5 : 0) - (isComment(sample[at].cells) ? 0.5 : 0);
  const chosen = candidates.reduce((best, at) =>
    merit(at) > merit(best) || (merit(at) === merit(best) && body.filled <= 2) ? at : best,
  );
  const isPreamble = (at: number): boolean =>
    body.isUnits(sample[at].cells) ||
    isComment(sample[at].cells) ||
    (candidates.includes(at) && body.numeric.length > 1);
  let start = chosen + 1;
  while (start < end && isPreamble(start)) start++;
  return { header: uncommented(sample[chosen]), start };
}

export function findHead(grid: Grid, { options, notes, detected }: Reading): Head {
  const { sample, complete } = readSample(grid, options.skip ?? 0);
  if (sample.length === 0) throw invalidFile('The input is empty.');
  const body = new Body(sample);
  if (body.numeric.length === 0) {
    throw invalidFile(
      `There are no numbers in the input; row ${sample[sample.length - 1].number} starts with ${show(textOf(sample[sample.length - 1].cells[0]))}. If the columns were not told apart, set \`delimiter\`.`,
    );
  }
  const { header, start } = locate(sample, body, options.header);
  if (start >= sample.length) throw invalidFile(`There is a header in row ${header?.number}, but no data below it.`);
  const titles = sample
    .slice(0, start)
    .filter((row) => row.number !== header?.number && !/^"?sep=/i.test(textOf(row.cells[0])));
  if (titles.length > 0) {
    notes.push(
      `Skipped ${counted(titles.length, 'row')} of titles or units, such as row ${titles[0].number}: ${show(titles[0].cells.join(' ').trim())}.`,
    );
  }
  const data = sample
    .slice(start)
    .map(({ cells }) => cells)
    .filter((cells) => !isComment(cells));
  const width = body.rows.map(usedWidth).sort((a, b) => a - b)[body.rows.length >> 1];
  let cells =
    header?.cells ?? Array.from({ length: Math.max(width, ...data.map(usedWidth)) }, (_, column) => String(column + 1));
  if (header && data.every((row) => row.length === cells.length + 1) && width > cells.length && namesRows(data)) {
    cells = ['', ...cells];
  }
  if (header && !options.header && !cells.some(isText) && !isBlank(cells[0])) {
    notes.push(
      `Row ${header.number} counts up, and was read as the header. If it is a scenario, set \`header\` to false.`,
    );
  }
  // The comment sign of a header split at spaces is no column.
  if (header && cells[0] === '#' && cells.length === width + 1) cells = cells.slice(1);
  detected.header = header !== undefined;
  return {
    names: cells.map(textOf),
    labels: cells.map(labelOf),
    named: header !== undefined,
    firstRow: sample[start].number,
    sample: data,
    complete,
  };
}

/** R leaves the column of row names out of the header. */
function namesRows(data: Cell[][]): boolean {
  const firsts = data.map((cells) => cells[0]);
  return firsts.every(isText) || countsUp(firsts.map(looseNumber));
}
