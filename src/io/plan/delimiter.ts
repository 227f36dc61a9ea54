// Finds the delimiter of a text file: the one under which most cells are numbers or times.
import { isBlank, isMissing, isNumber, textOf } from '../cells/cells.js';
import type { Grid } from '../cells/grid.js';
import { NO_DELIMITER, Records, split } from '../cells/records.js';
import { mostLines, piecesOf, type Text } from '../cells/text.js';
import { isTime, spelledOut } from '../../core/dates.js';
import { DELIMITERS, type Reading } from '../options.js';

const SAMPLE_LINES = 80;
/** One piece of this length is sample enough. */
const LONG_PIECE = 2 ** 20;

/** The share of the cells that are numbers or times, and 0 if the delimiter does not split most rows. */
function score(sample: string, delimiter: string): number {
  const all = split(sample, delimiter).data.filter((row) => !row.every(isBlank));
  const rows = all.slice(Math.floor(all.length / 3));
  if (delimiter !== NO_DELIMITER && rows.filter((row) => row.length > 1).length <= rows.length / 2) return 0;
  const cells = rows.flatMap((row) => row.slice(0, 200)).filter((cell) => !isMissing(cell));
  // What follows a time, such as an offset or the end of a range, is not checked, and must not hide more cells.
  const isWholeTime = (text: string): boolean =>
    isTime(/^\d{8}\D/.test(text) ? spelledOut(text) : text) && !/["\t;|]|,\S/.test(text);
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
  for (const piece of piecesOf(text)) {
    lines.push(...piece.split('\n', 4000).filter((line) => line.trim() !== ''));
    if (lines.length >= SAMPLE_LINES + (reading.options.skip ?? 0) || piece.length > LONG_PIECE) break;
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
  const records = (): Records => new Records(text, delimiter);
  return {
    *rows() {
      for (let all = records(), cells = all.next(); cells; cells = all.next()) yield cells;
    },
    records,
    mostRows: () => mostLines(text),
    pointIsDecimal: delimiter === ',' || delimiter === ' ' || text.own,
    own: text.own,
  };
}
