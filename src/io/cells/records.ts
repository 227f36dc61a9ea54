// The rows of a delimited file. Their ends are found on its bytes, and Papa Parse splits them into cells.
import Papa from 'papaparse';
import { invalidFile } from '../options.js';
import { protectLabels } from './own-table.js';
import { tidied, type Text } from './text.js';

export const TAB = 9;
export const FEED = 10;
export const RETURN = 13;
export const SPACE = 32;
export const QUOTE = 34;
/** A control character that no text file holds. */
export const NO_DELIMITER = '\x1f';
/** A quoted field longer than this is taken for a quote that was never closed. */
const LONGEST_FIELD = 2 ** 20;
const MOST_CELLS = 2 ** 22;

/** What we use of Papa Parse's result. Its own types are no dependency of our users. */
interface Split {
  data: string[][];
  errors: { code: string; row?: number }[];
}

export function split(text: string, delimiter: string): Split {
  // That is how pandas writes a missing value in a single column, where it must not pass for a blank line.
  if (delimiter === NO_DELIMITER) text = text.replace(/^""$/gm, 'NaN');
  const lines =
    delimiter === ' ' ? text.replace(/("[^"]*")|[ \t]+/g, (_, quoted) => quoted ?? ' ').replace(/^ | $/gm, '') : text;
  return Papa.parse<string[]>(lines, { delimiter, newline: '\n' });
}

/** Where the next line starts, given the end of one. Returns before a line feed belong to it. */
export function afterLineEnd(bytes: Uint8Array, end: number): number {
  let at = end;
  while (bytes[at] === RETURN && at < end + 4) at++;
  return bytes[at] === FEED ? at + 1 : end + 1;
}

export class Records {
  /** The byte at which the next row starts, and how many rows have been passed. */
  position: number;
  number = 0;
  readonly bytes: Uint8Array;
  /** The delimiter's last byte. */
  private readonly separator: number;

  constructor(
    readonly text: Text,
    readonly delimiter: string,
  ) {
    this.bytes = text.bytes;
    this.position = text.start;
    this.separator = delimiter < '\x80' ? delimiter.charCodeAt(0) : new TextEncoder().encode(delimiter).at(-1)!;
  }

  next(): string[] | undefined {
    const { bytes, position, delimiter, text } = this;
    if (position >= bytes.length) return undefined;
    const end = this.endOfRow();
    this.position = afterLineEnd(bytes, end);
    this.number++;
    const raw = text.decode(position, end);
    const line = tidied(text.own ? protectLabels(raw) : raw);
    if (!line.includes('"') && delimiter !== ' ') return line.split(delimiter, MOST_CELLS);
    const { data, errors } = split(line, delimiter);
    if (data.length > 1 || errors.some(({ code }) => code === 'MissingQuotes' || line.includes('\n'))) {
      throw invalidFile(
        `A quote in row ${this.number} is not closed properly. A quote inside a quoted field must be doubled.`,
      );
    }
    return data[0] ?? [''];
  }

  private endOfRow(): number {
    const { bytes, position, separator } = this;
    let at = position;
    for (; at < bytes.length && bytes[at] !== FEED && bytes[at] !== RETURN; at++) {
      const opens =
        bytes[at] === QUOTE &&
        (at === position || bytes[at - 1] === separator || (separator === SPACE && bytes[at - 1] === TAB));
      if (!opens) continue;
      let close = bytes.indexOf(QUOTE, at + 1);
      while (close > 0 && bytes[close + 1] === QUOTE) close = bytes.indexOf(QUOTE, close + 2);
      if (close < 0 || close - at > LONGEST_FIELD) {
        throw invalidFile(
          `A quote in row ${this.number + 1} is not closed properly. A quote inside a quoted field must be doubled.`,
        );
      }
      at = close;
    }
    return at;
  }
}
