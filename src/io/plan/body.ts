// Tells rows of data, headers and units apart, by comparing them with the rows further down.
import { ambiguousFile } from '../options.js';
import { filledCount, isBlank, isComment, isMissing, isNumber, isText, looseNumber, textOf } from '../cells/cells.js';
import type { Cell } from '../cells/cells.js';
import { isTime, spelledOut } from '../../core/dates.js';
import { roleOf } from '../cells/names.js';

const UNIT =
  /^([[(].*[\])]|units?|einheit|[%-]|°?[CFK]|[kmgt]?w[hp]?|[kmg]?(g|m|t|j|pa|va)|h|min|s|pcs|utc|cet|eur|usd|gbp|chf|[€$£]|m[²³23]|\S{1,5}\/\S{1,4})$/i;

export interface Row {
  /** From 1, as an editor counts. */
  number: number;
  cells: Cell[];
}

/** Whether numbers count up by one, from 0, from 1 or from a year. */
export function countsUp(numbers: number[]): boolean {
  const [first] = numbers;
  const starts = first === 0 || first === 1 || (Number.isInteger(first) && first >= 1900 && first <= 2100);
  return starts && numbers.every((number, index) => number === first + index);
}

function isStamp(cell: Cell | undefined): boolean {
  const text = textOf(cell);
  return isTime(/^\d{8}\D/.test(text) ? spelledOut(text) : text);
}

/** What the lower rows of the sample, which are surely data, look like. */
export class Body {
  readonly rows: Cell[][];
  /** The columns that hold numbers. */
  readonly numeric: number[];
  /** The columns that hold times. */
  readonly timed: number[];
  readonly filled: number;
  private readonly allDecimal: boolean;

  constructor(sample: Row[]) {
    const withNumbers = sample.map(({ cells }) => cells).filter((cells) => cells.some(isNumber) && !isComment(cells));
    this.rows = withNumbers.slice(Math.floor(withNumbers.length / 2));
    const width = Math.max(0, ...this.rows.map((cells) => cells.length));
    this.numeric = [...Array(width).keys()].filter((column) => {
      const cells = this.rows.map((row) => row[column]).filter((cell) => !isMissing(cell));
      return cells.length > 0 && cells.filter(isNumber).length >= cells.length / 2;
    });
    this.timed = [...Array(width).keys()].filter((column) =>
      this.rows.slice(0, 3).every((row) => isStamp(row[column])),
    );
    this.allDecimal = sample.slice(1).every(({ cells }) => /[.,]/.test(textOf(cells[0])));
    this.filled = this.rows.map(filledCount).sort((a, b) => a - b)[this.rows.length >> 1];
  }

  isWide(cells: Cell[]): boolean {
    return filledCount(cells) > this.filled / 2 || (isBlank(cells[0]) && filledCount(cells) === this.filled - 1);
  }

  /** Whether a row has a time where the data has one. */
  hasTime(cells: Cell[]): boolean {
    return cells.some((cell, column) => isStamp(this.rows[0][column]) && isStamp(cell));
  }

  /** Whether a row has its times and numbers where the data has them. */
  fits(cells: Cell[]): boolean {
    return (
      this.isData(cells) &&
      this.timed.every((column) => isStamp(cells[column])) &&
      !this.numeric.some((column) => isText(cells[column]))
    );
  }

  isData(cells: Cell[]): boolean {
    return !isComment(cells) && (this.hasTime(cells) || cells.some(isNumber)) && this.isWide(cells);
  }

  /** Whether a row names the columns, which it may do with numbers. */
  isHeader({ number, cells }: Row): boolean {
    if (!this.isWide(cells) || this.hasTime(cells)) return false;
    // That is how pandas names a lone column. Among decimals, it would write the value as 0.0.
    if (cells.length === 1 && cells[0] === '0' && number === 1 && this.rows.length >= 5) return this.allDecimal;
    const inNumeric = this.numeric.map((column) => cells[column]);
    const numbers = inNumeric.filter(isNumber).map(looseNumber);
    const texts = inNumeric.filter(isText);
    if (numbers.length === 0) return texts.length > 0 || cells.some((cell) => roleOf(textOf(cell)));
    if (cells.some((cell) => (roleOf(textOf(cell)) ?? 'summary') !== 'summary') || texts.length > numbers.length) {
      return true;
    }
    if (isBlank(cells[0]) && this.hasRowNames(numbers)) return true;
    const numbered = numbers.length >= 2 && countsUp(numbers) && !inNumeric.some((cell) => /[.,]/.test(textOf(cell)));
    if (!numbered || this.rows[0] === cells) return false;
    // Plain numbers that count up stand out the more, the longer they run and the more the data has decimals.
    const below = this.rows.flatMap((row) => this.numeric.map((column) => textOf(row[column])));
    const withMark = below.filter((cell) => /[.,]/.test(cell)).length / below.length;
    if (texts.length > 0 || withMark === 1 || (withMark > 0 && numbers.length >= 4)) return true;
    if (numbers.length < (withMark > 0 ? 3 : 5)) return false;
    throw ambiguousFile(
      `Row ${number} counts ${numbers.slice(0, 3).join(', ')}, …, and could be a header or the first scenario. Set \`header\` to true or false.`,
    );
  }

  /** Whether a row has a word where the data has its time, and numbers beside it, as a header's row of heights has. */
  isLevel(cells: Cell[]): boolean {
    const isWord = (cell: Cell | undefined): boolean => isText(cell) && !/\d/.test(textOf(cell));
    return this.timed.length > 0 && this.timed.every((column) => isWord(cells[column])) && cells.some(isNumber);
  }

  isUnits(cells: Cell[]): boolean {
    if (cells.some(isNumber) || this.hasTime(cells)) return false;
    if (isBlank(cells[0])) return true;
    // Dashes alone are missing values, unless one stands where the time should be.
    const worded =
      this.numeric.some((column) => isText(cells[column])) || this.timed.some((column) => !isBlank(cells[column]));
    return worded && this.namesUnits(cells);
  }

  namesUnits(cells: Cell[]): boolean {
    const filled = cells.filter((cell) => !isBlank(cell));
    // Date/Time has the form of a unit.
    const units = filled.map(textOf).filter((text) => UNIT.test(text) && !/^(date|datum)\//i.test(text));
    return units.length >= filled.length / 2;
  }

  /** Whether the first column, left blank in a row of these numbers, names the rows below, as pandas has it. */
  private hasRowNames(numbers: number[]): boolean {
    const firsts = this.rows.map(([first]) => first);
    const counts = firsts.every((first, index) => looseNumber(first) === looseNumber(firsts[0]) + index);
    return (
      !firsts.some(isBlank) &&
      (countsUp(numbers) || !this.numeric.includes(0) || (counts && numbers.every(Number.isInteger)))
    );
  }
}
