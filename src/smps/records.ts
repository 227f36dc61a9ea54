// The lines of an SMPS file, as section headers and records of fields.
import { FantreeError, grouped, show } from '../core/errors.js';
import { checkFileSize } from '../io/limits.js';
import { inFile } from '../io/several.js';
import { openText, piecesOf, type Text } from '../io/text.js';
import { LONGEST_LINE, MOST_RECORDS } from './limits.js';

/** Where the six fields of the fixed format start and end. Names may have blanks there. */
const FIXED_FIELDS = [
  [1, 3],
  [4, 12],
  [14, 22],
  [24, 36],
  [39, 47],
  [49, 61],
];
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)([ed][+-]?\d+)?$/i;
const INFINITY = /^([+-]?)inf(inity)?$/i;
/** Sections of the format's extensions, which have fields in their header. */
const OTHER_SECTIONS = ['QSECTION', 'QCMATRIX', 'CSECTION', 'DISTRIB', 'NODES', 'CHANCE', 'ICC'];

export interface SourceFile {
  name: string;
  text: Text;
}

export function openFile(name: string, content: string | Uint8Array, notes: string[]): SourceFile {
  checkFileSize(content.length, name, undefined, 'Use fewer scenarios.');
  const own: string[] = [];
  try {
    const text = openText(content, { options: {}, detected: { format: 'csv' }, notes: own });
    if (own.length > 0) notes.push(`${name} is not UTF-8, and was read as Windows-1252.`);
    return { name, text };
  } catch (error) {
    throw inFile(name, error);
  }
}

/** What a reader of one file does with its lines. */
export interface Sections {
  /** By name, the most fields that may follow a section's header. */
  headers: Record<string, number>;
  open(section: string, words: string[]): void;
  record(section: string, fields: string[]): void;
}

/** One pass over a file. It knows the line, and so words the faults. */
export class Records {
  line = 0;
  readonly notes: string[] = [];
  private held = 0;

  constructor(
    readonly file: SourceFile,
    private readonly fixed: boolean,
  ) {}

  fault(message: string, line = this.line): FantreeError {
    return new FantreeError('invalid-file', `${this.file.name}, line ${line}: ${message}.`);
  }

  /** Once, however often the occasion comes. */
  note(message: string): void {
    const note = `${this.file.name}: ${message}.`;
    if (!this.notes.includes(note)) this.notes.push(note);
  }

  /** Counts something that takes far more memory than its line. */
  hold(what: string): void {
    if (++this.held <= MOST_RECORDS) return;
    throw new FantreeError('too-large', this.fault(`the limit is ${grouped(MOST_RECORDS)} ${what}`).message);
  }

  /** For a record with the wrong number of fields. */
  misshapen(expected: string, fields: string[]): FantreeError {
    return this.fault(`expected ${expected}; got ${show(fields.join(' '))}`);
  }

  number(text: string, mayBeInfinite = false): number {
    const infinite = mayBeInfinite && INFINITY.exec(text);
    if (infinite) return infinite[1] === '-' ? -Infinity : Infinity;
    // Fortran writes the exponent with a D.
    const value = NUMBER.test(text) ? Number(text) || Number(text.replace(/d/i, 'e')) : NaN;
    if (Number.isFinite(value)) return value;
    throw this.fault(`${show(text)} is no finite number${text.includes(',') ? '. Decimals take a point' : ''}`);
  }

  read(sections: Sections): void {
    let section = '';
    for (const piece of piecesOf(this.file.text)) {
      for (const text of piece.slice(0, -1).split('\n')) {
        this.line++;
        const fields = this.fieldsOf(text);
        if (fields.length === 0) continue;
        const header = this.headerOf(text, fields, sections.headers);
        if (section === 'ENDATA') return this.note(`what follows ENDATA, from line ${this.line} on, is left out`);
        if (header) section = header;
        if (header === 'ENDATA') continue;
        if (header) sections.open(header, text.trim().split(/\s+/).slice(1));
        else if (section) sections.record(section, fields);
        else {
          throw this.fault(`expected a section such as ${Object.keys(sections.headers)[0]}; got ${show(text.trim())}`);
        }
      }
    }
    if (section === '') throw this.fault('the file is empty', 1);
    if (section !== 'ENDATA') throw this.fault('the file ends without ENDATA, and may be cut short');
  }

  private fieldsOf(text: string): string[] {
    const trimmed = text.trim();
    if (trimmed === '' || text[0] === '*' || /^\*+(\s|$)/.test(trimmed)) return [];
    if (trimmed.length > LONGEST_LINE) {
      throw this.fault(`the line passes the limit of ${grouped(LONGEST_LINE)} characters`);
    }
    const fields = this.fixed && text[0] === ' ' ? this.fixedFields(text) : trimmed.split(/\s+/);
    const remark = trimmed.includes('$') ? fields.findIndex((field, at) => at > 1 && /^\$(\s|$)/.test(field)) : -1;
    return remark < 0 ? fields : fields.slice(0, remark);
  }

  private fixedFields(text: string): string[] {
    const inPlace = FIXED_FIELDS.every(([, end], at) => text.slice(end, FIXED_FIELDS[at + 1]?.[0] ?? 72).trim() === '');
    if (!inPlace) throw this.fault('the fields are not in the columns of the fixed format');
    return FIXED_FIELDS.map(([start, end]) => text.slice(start, end).trim()).filter((field) => field !== '');
  }

  /** Headers start in the first column, but in the free format so may records. */
  private headerOf(text: string, fields: string[], headers: Sections['headers']): string | undefined {
    if (fields.length > 1 && /^\s/.test(text)) return undefined;
    const word = fields[0].toUpperCase();
    if (word === 'ENDATA') return word;
    if (/^\s/.test(text)) return undefined;
    if (Object.hasOwn(headers, word)) return fields.length - 1 <= headers[word] ? word : undefined;
    if (OTHER_SECTIONS.includes(word) || (fields.length === 1 && !/^M(AX|IN)/.test(word))) {
      throw this.fault(
        `the section ${show(fields[0])} is not supported here. The file may have ${Object.keys(headers).join(', ')}`,
      );
    }
    return undefined;
  }
}

/** Reads a file in the free format, and failing that in the fixed one. The fault that counts is the later one. */
export function inEitherFormat<Result>(file: SourceFile, notes: string[], read: (records: Records) => Result): Result {
  let failed: { line: number; error: unknown } | undefined;
  for (const fixed of [false, true]) {
    const records = new Records(file, fixed);
    try {
      const result = read(records);
      notes.push(...records.notes);
      return result;
    } catch (error) {
      if (!(error instanceof FantreeError) || error.code !== 'invalid-file') throw error;
      if (!failed || records.line > failed.line) failed = { line: records.line, error };
    }
  }
  throw failed!.error;
}
