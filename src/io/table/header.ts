// Finds where a table starts: below any titles, its header and a row of units.
import { counted, show } from '../../core/errors.js';
import { ambiguousFile, invalidFile, type Reading } from '../options.js';
import { isBlank, isMissing, isNumber, looseNumber, textOf, type Cell, type Grid } from './cells.js';
import { labelOf, roleOf } from './names.js';
import { isTime } from './times.js';

const SAMPLE_ROWS = 300;
const TITLE_ROWS = 8;
const SAMPLE_CELLS = 200_000;
const UNIT =
  /^([[(].*[\])]|units?|einheit|[%-]|°?[CFK]|[kmgt]?w[hp]?|[kmg]?(g|m|t|j|pa|va)|h|min|s|pcs|utc|cet|eur|usd|gbp|chf|[€$£]|m[²³23]|\S{1,5}\/\S{1,4})$/i;

interface Row {
  /** From 1, as an editor counts. */
  number: number;
  cells: Cell[];
}

export interface Head {
  /** As written. Without a header they are 1, 2, … */
  names: string[];
  labels: string[];
  named: boolean;
  firstRow: number;
  /** The first rows of data. */
  sample: Cell[][];
}

export function isComment(cells: Cell[]): boolean {
  return /^(#|\/\/|```|"?sep=)/i.test(textOf(cells[0])) && !cells.slice(1).some(isNumber) && !isMissing(cells[0]);
}

/** The cells up to the last that is not blank. */
export function usedWidth(cells: Cell[]): number {
  return cells.findLastIndex((cell) => !isBlank(cell)) + 1;
}

function isText(cell: Cell | undefined): boolean {
  return !isMissing(cell) && !isNumber(cell);
}

/** Whether numbers count up by one, from 0, from 1 or from a year. */
export function countsUp(numbers: number[]): boolean {
  const [first] = numbers;
  const starts = first === 0 || first === 1 || (Number.isInteger(first) && first >= 1900 && first <= 2100);
  return starts && numbers.every((number, index) => number === first + index);
}

function readSample(grid: Grid, skip: number): Row[] {
  const rows: Row[] = [];
  let number = 0;
  let cellCount = 0;
  for (const cells of grid.rows()) {
    if (++number <= skip || cells.every(isBlank)) continue;
    rows.push({ number, cells });
    cellCount += cells.length;
    if (rows.length >= SAMPLE_ROWS || (rows.length >= 12 && cellCount >= SAMPLE_CELLS)) break;
  }
  return rows;
}

/** What the lower rows of the sample, which are surely data, look like. */
class Body {
  readonly rows: Cell[][];
  /** The columns that hold numbers. */
  readonly numeric: number[];
  readonly filled: number;

  constructor(sample: Row[]) {
    const withNumbers = sample.map(({ cells }) => cells).filter((cells) => cells.some(isNumber) && !isComment(cells));
    this.rows = withNumbers.slice(Math.floor(withNumbers.length / 2));
    const width = Math.max(0, ...this.rows.map((cells) => cells.length));
    this.numeric = [...Array(width).keys()].filter((column) => {
      const cells = this.rows.map((row) => row[column]).filter((cell) => !isMissing(cell));
      return cells.length > 0 && cells.filter(isNumber).length >= cells.length / 2;
    });
    this.filled = this.rows.map(filledCount).sort((a, b) => a - b)[this.rows.length >> 1];
  }

  isWide(cells: Cell[]): boolean {
    return filledCount(cells) > this.filled / 2 || (isBlank(cells[0]) && filledCount(cells) === this.filled - 1);
  }

  /** Whether a row has a time where the data has one. */
  hasTime(cells: Cell[]): boolean {
    return cells.some((cell, column) => isTime(textOf(cell)) && isTime(textOf(this.rows[0][column])));
  }

  isData(cells: Cell[]): boolean {
    return !isComment(cells) && (this.hasTime(cells) || cells.some(isNumber)) && this.isWide(cells);
  }

  /** Whether a row names the columns, which it may do with numbers. */
  isHeader({ number, cells }: Row): boolean {
    if (!this.isWide(cells) || this.hasTime(cells)) return false;
    const inNumeric = this.numeric.map((column) => cells[column]);
    const numbers = inNumeric.filter(isNumber).map(looseNumber);
    const texts = inNumeric.filter(isText);
    if (numbers.length === 0) return texts.length > 0 || cells.some((cell) => roleOf(textOf(cell)));
    if (cells.some((cell) => (roleOf(textOf(cell)) ?? 'summary') !== 'summary') || texts.length > numbers.length)
      return true;
    if (isBlank(cells[0]) && this.rows.every((row) => !isBlank(row[0]))) {
      if (
        countsUp(numbers) ||
        !this.numeric.includes(0) ||
        (numbers.every(Number.isInteger) &&
          this.rows.every((row, index) => looseNumber(row[0]) === looseNumber(this.rows[0][0]) + index))
      )
        return true;
    }
    if (
      numbers.length < 2 ||
      !countsUp(numbers) ||
      this.rows[0] === cells ||
      inNumeric.some((cell) => /[.,]/.test(textOf(cell)))
    )
      return false;
    const below = this.rows.flatMap((row) => this.numeric.map((column) => textOf(row[column])));
    const withMark = below.filter((cell) => /[.,]/.test(cell)).length / below.length;
    if (texts.length > 0 || withMark === 1 || (withMark > 0 && numbers.length >= 4)) return true;
    if (numbers.length < (withMark > 0 ? 3 : 5)) return false;
    throw ambiguousFile(
      `Row ${number} counts ${numbers.slice(0, 3).join(', ')}, …, and could be a header or the first scenario. Set \`header\` to true or false.`,
    );
  }

  isUnits(cells: Cell[]): boolean {
    if (cells.some(isNumber) || this.hasTime(cells)) return false;
    if (isBlank(cells[0])) return true;
    if (!this.numeric.some((column) => isText(cells[column]))) return false;
    const filled = cells.filter((cell) => !isBlank(cell));
    return filled.filter((cell) => UNIT.test(textOf(cell))).length >= filled.length / 2;
  }
}

function filledCount(cells: Cell[]): number {
  return cells.filter((cell) => !isBlank(cell)).length;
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
    else if (body.isData(row.cells) && (candidates.length > 0 || !headerFollows(index)))
      return { candidates, end: index };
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
  const sample = readSample(grid, options.skip ?? 0);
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
  if (titles.length > 0)
    notes.push(
      `Skipped ${counted(titles.length, 'row')} of titles or units, such as row ${titles[0].number}: ${show(titles[0].cells.join(' ').trim())}.`,
    );
  const data = sample
    .slice(start)
    .map(({ cells }) => cells)
    .filter((cells) => !isComment(cells));
  const width = body.rows.map(usedWidth).sort((a, b) => a - b)[body.rows.length >> 1];
  let cells =
    header?.cells ?? Array.from({ length: Math.max(width, ...data.map(usedWidth)) }, (_, column) => String(column + 1));
  if (header && data.every((row) => row.length === cells.length + 1) && width > cells.length && namesRows(data))
    cells = ['', ...cells];
  if (header && !options.header && !cells.some(isText) && !isBlank(cells[0]))
    notes.push(
      `Row ${header.number} counts up, and was read as the header. If it is a scenario, set \`header\` to false.`,
    );
  // The comment sign of a header split at spaces is no column.
  if (header && cells[0] === '#' && cells.length === width + 1) cells = cells.slice(1);
  detected.header = header !== undefined;
  return {
    names: cells.map(textOf),
    labels: cells.map(labelOf),
    named: header !== undefined,
    firstRow: sample[start].number,
    sample: data,
  };
}

/** R leaves the column of row names out of the header. */
function namesRows(data: Cell[][]): boolean {
  const firsts = data.map((cells) => cells[0]);
  return firsts.every(isText) || countsUp(firsts.map(looseNumber));
}
