// CSV and its relatives: finds the delimiter, and lets Papa Parse split the rows.
import Papa from 'papaparse';
import { DELIMITERS, invalidFile, type Reading } from '../options.js';
import type { Text } from '../text.js';
import { isBlank, isMissing, isNumber, textOf, type Grid } from './cells.js';
import { OWN_TABLE } from '../own-table.js';
import { isTime } from './times.js';

const SAMPLE_LINES = 80;
/** A quoted field longer than this is taken for a quote that was never closed. */
const LONGEST_FIELD = 2 ** 20;
/** A control character that no text file holds. */
const NO_DELIMITER = '\x1f';

function split(text: string, delimiter: string): Papa.ParseResult<string[]> {
  // That is how pandas writes a missing value in a single column, where it must not pass for a blank line.
  if (delimiter === NO_DELIMITER) text = text.replace(/^""$/gm, 'NaN');
  const lines =
    delimiter === ' ' ? text.replace(/("[^"]*")|[ \t]+/g, (_, quoted) => quoted ?? ' ').replace(/^ | $/gm, '') : text;
  return Papa.parse<string[]>(lines, { delimiter, newline: '\n' });
}

function* rowsOf(text: Text, delimiter: string): Generator<string[]> {
  let pending = '';
  let rowsBefore = 0;
  let fault: Papa.ParseError | undefined;
  for (const piece of text.pieces()) {
    const { data, errors } = split((pending += piece), delimiter);
    // A piece may end inside a quoted field, which the next one then closes.
    fault = errors.find(({ code }) => code === 'MissingQuotes');
    if (fault && pending.length < piece.length + LONGEST_FIELD) continue;
    if ((fault ??= errors.find(({ row = 0 }) => data[row].some((cell) => cell.includes('\n'))))) break;
    pending = '';
    data.pop();
    rowsBefore += data.length;
    yield* data;
  }
  if (fault) {
    throw invalidFile(
      `A quote in row ${rowsBefore + (fault.row ?? 0) + 1} is not closed properly. A quote inside a quoted field must be doubled.`,
    );
  }
}

/** The share of the cells that are numbers or times, and 0 if the delimiter does not split most rows. */
function score(sample: string, delimiter: string): number {
  const all = split(sample, delimiter).data.filter((row) => !row.every(isBlank));
  const rows = all.slice(Math.floor(all.length / 3));
  if (delimiter !== NO_DELIMITER && rows.filter((row) => row.length > 1).length <= rows.length / 2) return 0;
  const cells = rows.flatMap((row) => row.slice(0, 200)).filter((cell) => !isMissing(cell));
  // What follows a time, such as an offset or the end of a range, is not checked, and must not hide more cells.
  const isWholeTime = (text: string): boolean => isTime(text) && !/["\t;|]|,\S/.test(text);
  return cells.filter((cell) => isNumber(cell) || isWholeTime(textOf(cell))).length / cells.length || 0;
}

/** Whether most rows keep a comma that is no part of a number. Such commas split the row, however well its dates read without. */
function hasLooseCommas(sample: string, delimiter: string): boolean {
  const rows = sample.split('\n').map((line) => (delimiter === ' ' ? line.split(/\s+/) : [line]));
  return (
    rows.filter((words) => words.some((word) => word.includes(',') && !isNumber(word.replaceAll('"', '')))).length >
    rows.length / 2
  );
}

/** Whether commas that split every row in two whole numbers are decimal commas in a single column. */
function commasAreDecimal(sample: string, { options, notes }: Reading): boolean {
  const [top, ...lines] = sample
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean);
  if (
    !lines.every((line) => /^-?[\d.]+(,\d+)?$/.test(line) && isNumber(line)) ||
    (top.includes(',') && !isNumber(top))
  ) {
    return false;
  }
  if (options.decimal) return options.decimal === ',';
  if (!isNumber(top) || [top, ...lines].some((line) => !line.includes(',') || /,0\d/.test(line))) return true;
  notes.push(`Rows such as "${top}" were read as two numbers. If that is a decimal comma, set \`decimal\` to ",".`);
  return false;
}

function detectDelimiter(text: Text, reading: Reading): string {
  const lines: string[] = [];
  for (const piece of text.pieces()) {
    lines.push(...piece.split('\n', 4000).filter((line) => line.trim() !== ''));
    if (lines.length >= SAMPLE_LINES + (reading.options.skip ?? 0) || piece.length > LONGEST_FIELD) break;
  }
  const declared = /^"?sep=(.)/i.exec(lines[0] ?? '');
  if (declared) return declared[1];
  const sample = lines
    .slice(Math.min(reading.options.skip ?? 0, lines.length - 1))
    .slice(0, SAMPLE_LINES)
    .join('\n');
  const candidates = [...Object.values(DELIMITERS), NO_DELIMITER];
  const scores = candidates.map((delimiter) => score(sample, delimiter));
  const scoreOf = (delimiter: string): number => scores[candidates.indexOf(delimiter)];
  const best = Math.max(...scores);
  if (best === 0) return candidates.find((delimiter) => sample.includes(delimiter)) ?? NO_DELIMITER;
  // Commas and spaces also occur inside numbers, dates and labels; the other three hardly do.
  const common =
    scoreOf(',') > 0 && hasLooseCommas(sample, candidates[scores.indexOf(best)])
      ? ','
      : candidates[scores.indexOf(best)];
  const delimiter = ['\t', ';', '|'].find((rare) => scoreOf(rare) > 0) ?? common;
  if (delimiter === ',') return commasAreDecimal(sample, reading) ? NO_DELIMITER : ',';
  const singleName = !/\s/.test(lines[0].trim()) && !isNumber(lines[0]);
  return delimiter === ' ' && singleName && scoreOf(NO_DELIMITER) === best ? NO_DELIMITER : delimiter;
}

export function delimitedGrid(text: Text, reading: Reading): Grid {
  const asked = reading.options.delimiter;
  const delimiter = asked ? (DELIMITERS[asked as keyof typeof DELIMITERS] ?? asked) : detectDelimiter(text, reading);
  if (delimiter !== NO_DELIMITER) reading.detected.delimiter = delimiter;
  return {
    rows: () => rowsOf(text, delimiter),
    mostRows: text.mostLines,
    pointIsDecimal: delimiter === ',' || delimiter === ' ' || OWN_TABLE.test(text.pieces().next().value ?? ''),
  };
}
