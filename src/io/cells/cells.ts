// What a single cell holds.
import type { Decimal } from '../table-plan.js';

/** A spreadsheet knows which cells are numbers. In a text file all are text. */
export type Cell = string | number;

/** Words for a missing value, and from # on the errors of spreadsheets in English and German. */
const MISSING =
  /^(|-+|[–—.?]|n\/?[ae]|n\.a\.?|[+-]?nan|null|none|nil|missing|<na>|k\.\s?a\.?|#n\/?[av]|#(num|value|div\/0|ref|null|calc|spill|zahl|wert|bezug)!|#name\?)$/i;

const [COMMA, MINUS, POINT, ZERO] = [...',-.0'].map((character) => character.charCodeAt(0));
/** One mark before three digits. */
const EITHER_MARK = /^-?[1-9]\d{0,2}[.,]\d{3}$/;
const PLAIN = { '.': /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i, ',': /^[+-]?(\d+,?\d*|,\d+)(e[+-]?\d+)?$/i };
const GROUPED = {
  '.': /^[+-]?[1-9]\d{0,2}((,\d\d)*(,\d{3})+|([\s'’]\d{3})+)(\.\d*)?$/,
  ',': /^[+-]?[1-9]\d{0,2}((\.\d{3})+|([\s'’]\d{3})+)(,\d*)?$/,
};

export function textOf(cell: Cell | undefined): string {
  if (typeof cell !== 'string') return String(cell ?? '');
  const text = cell.trim();
  // A quote after a space does not open a quoted field, but was meant to.
  return cell[0] === ' ' && /^".*"$/.test(text) ? text.slice(1, -1) : text;
}

function ungrouped(text: string, decimal: Decimal): string {
  return text.replace(decimal === ',' ? /[.\s'’]/g : /[,\s'’]/g, '');
}

export function isBlank(cell: Cell | undefined): boolean {
  return textOf(cell) === '';
}

export function isMissing(cell: Cell | undefined): boolean {
  return MISSING.test(textOf(cell));
}

/**
 * The common case, several times faster than `Number`: up to 15 digits and a mark. The digits and the power of ten
 * are both exact in a double, so their quotient is rounded correctly.
 */
function parseShort(text: string, mark: number): number {
  const start = text.charCodeAt(0) === MINUS ? 1 : 0;
  let digits = 0;
  let count = 0;
  let divisor = 0;
  for (let at = start; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === mark && divisor === 0) {
      divisor = 1;
      continue;
    }
    if (code < ZERO || code > ZERO + 9 || ++count > 15) return NaN;
    digits = 10 * digits + (code - ZERO);
    divisor *= 10;
  }
  return count === 0 ? NaN : (start === 1 ? -digits : digits) / (divisor || 1);
}

/** NaN unless the cell is a number with this decimal mark. It may have thousands separators, a currency or a percent sign. */
export function parseNumber(cell: Cell | undefined, decimal: Decimal): number {
  if (typeof cell !== 'string') return cell ?? NaN;
  const short = parseShort(cell, decimal === ',' ? COMMA : POINT);
  if (!Number.isNaN(short)) return short;
  if (PLAIN[decimal].test(cell)) return Number(decimal === ',' ? cell.replace(',', '.') : cell);
  if (GROUPED[decimal].test(cell)) return parseNumber(ungrouped(cell, decimal), decimal);
  if (cell.length > 400 || !/\p{Nd}/u.test(cell)) return NaN;
  let text = textOf(cell)
    .replace(/[！-～]/g, (wide) => wide.normalize('NFKC'))
    .replace(/^'|\s*[€$£¥]\s*/g, '')
    .replace(/[−–]/g, '-')
    .replace(/^\((.*)\)$|^([^-].*)-$/, '-$1$2')
    .replace(/(?<=\d)d(?=[+-]\d+$)/i, 'e');
  const percent = text.endsWith('%');
  if (percent) text = text.slice(0, -1).trimEnd();
  if (GROUPED[decimal].test(text)) text = ungrouped(text, decimal);
  if (!PLAIN[decimal].test(text)) return NaN;
  // Shifting the exponent gives the very number that 0.125 would, which dividing 12.5 by 100 may not.
  const [digits, exponent = 0] = text.replace(',', '.').split(/e/i);
  return Number(`${digits}e${Number(exponent) - (percent ? 2 : 0)}`);
}

/** The cell's number with whichever decimal mark fits, the point first. */
export function looseNumber(cell: Cell | undefined): number {
  const number = parseNumber(cell, '.');
  return Number.isNaN(number) ? parseNumber(cell, ',') : number;
}

export function isNumber(cell: Cell | undefined): boolean {
  return !Number.isNaN(looseNumber(cell));
}

/** What a cell says about the decimal mark: which it is, that it matters but is open, or nothing. */
export function decimalEvidence(cell: Cell | undefined): Decimal | 'open' | null {
  if (typeof cell !== 'string' || !/[.,]/.test(cell)) return null;
  if (EITHER_MARK.test(cell)) return 'open';
  const point = parseNumber(cell, '.');
  const comma = parseNumber(cell, ',');
  if (Number.isNaN(point)) return Number.isNaN(comma) ? null : ',';
  return Number.isNaN(comma) ? '.' : 'open';
}

export function isComment(cells: Cell[]): boolean {
  return /^(#|\/\/|```|"?sep=)/i.test(textOf(cells[0])) && !cells.slice(1).some(isNumber) && !isMissing(cells[0]);
}

/** The cells up to the last that is not blank. */
export function usedWidth(cells: Cell[]): number {
  return cells.findLastIndex((cell) => !isBlank(cell)) + 1;
}

export function isText(cell: Cell | undefined): boolean {
  return !isMissing(cell) && !isNumber(cell);
}

export function filledCount(cells: Cell[]): number {
  return cells.filter((cell) => !isBlank(cell)).length;
}

/** Whether a row is a line of stars or dashes. Short ones in every column may be missing values instead. */
export function isRule(cells: Cell[], columns: number): boolean {
  const marks = cells.filter((cell) => !isBlank(cell)).map(textOf);
  if (marks.length === 0 || !marks.every((mark) => /^[*=_~+|:-]{2,}$/.test(mark))) return false;
  return marks.length < columns || marks.some((mark) => mark.length > 3 || /[=_]/.test(mark));
}

/** Whether a cell's text is one that `where` asks for, in any letter case or as the same number. */
export function isAmongWanted(text: string, wanted: string[]): boolean {
  return wanted.some((own) => own.toLowerCase() === text.toLowerCase() || looseNumber(own) === looseNumber(text));
}
