// The lines of an SMPS file, as section headers and records of fields.
import { FantreeError, grouped, show } from '../../core/errors.js';
import { checkFileSize } from '../../io/limits.js';
import { inFile } from '../../io/several.js';
import { openText, piecesOf, type Text } from '../../io/cells/text.js';
import { LONGEST_LINE, MOST_RECORDS } from '../limits.js';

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
/** What some of the sections that are not supported hold. */
const CONTENTS: Record<string, string> = {
  CHANCE: 'chance constraints',
  ICC: 'integrated chance constraints',
  QUADOBJ: 'quadratic terms',
  QMATRIX: 'quadratic terms',
  QSECTION: 'quadratic terms',
  QCMATRIX: 'quadratic terms',
};
/** The headers that give a file its name. */
const TITLES = ['NAME', 'TIME', 'STOCH'];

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
  /** False once the file has ended without ENDATA. */
  isComplete = true;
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

  /** Counts things that take far more memory than their lines. */
  hold(what: string): void {
    if (++this.held <= MOST_RECORDS) return;
    throw new FantreeError('too-large', this.fault(`the limit is ${grouped(MOST_RECORDS)} ${what}`).message);
  }

  /** Refuses at once what `hold` would refuse only after long reading. */
  expect(what: string, count: number): void {
    if (count <= MOST_RECORDS) return;
    const message = `${this.file.name} has about ${grouped(count)} ${what}, and the limit is ${grouped(MOST_RECORDS)}.`;
    throw new FantreeError('too-large', message);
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
        const header = this.headerOf(text, fields, sections.headers, section);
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
    this.isComplete = section === 'ENDATA';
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

  /** Headers start in the first column, but some files indent them, and in the free format records may start there too. */
  private headerOf(text: string, fields: string[], headers: Sections['headers'], section: string): string | undefined {
    const isIndented = /^\s/.test(text);
    // Nearly all records end in a number, and no header but a title does.
    if (isIndented && section !== '' && fields.length > 1 && /\d/.test(fields.at(-1)![0])) return undefined;
    const [first, ...words] = text.trim().split(/\s+/);
    const word = first.toUpperCase();
    if (/^ENDD?ATA$/.test(word) && !(isIndented && words.length > 0)) return 'ENDATA';
    if (Object.hasOwn(headers, word)) {
      const fits = TITLES.includes(word)
        ? section === '' || !(isIndented || words.length === 2 || words.length === 4)
        : words.length <= headers[word] && !words.some((own) => NUMBER.test(own));
      if (fits && isIndented) this.note('section headers that do not start in the first column were taken as headers');
      return fits ? word : undefined;
    }
    const isKnown = OTHER_SECTIONS.includes(word) || Object.hasOwn(CONTENTS, word);
    const isLone = words.length === 0 && !/^M(AX|IN)/.test(word);
    if (isIndented ? !(isKnown && words.length <= 1 && section !== 'PERIODS') : !(isKnown || isLone)) return undefined;
    const contents = Object.hasOwn(CONTENTS, word) ? `: it holds ${CONTENTS[word]}` : '';
    throw this.fault(
      `the section ${show(first)} is not supported here${contents}. The file may have ${Object.keys(headers).join(', ')}`,
    );
  }
}

/** What reading has to tell. A warning is also among the notes. */
export interface Remarks {
  notes: string[];
  warnings: string[];
}

/** Reads a file in the free format, and failing that in the fixed one. The fault that counts is the later one. */
export function inEitherFormat<Result>(file: SourceFile, remarks: Remarks, read: (records: Records) => Result): Result {
  let failed: { line: number; error: unknown } | undefined;
  for (const fixed of [false, true]) {
    const records = new Records(file, fixed);
    try {
      const result = read(records);
      remarks.notes.push(...records.notes);
      if (!records.isComplete) {
        const warning = `${file.name} ends without ENDATA, and may be cut short. Check its last lines.`;
        remarks.notes.push(warning);
        remarks.warnings.push(warning);
      }
      return result;
    } catch (error) {
      if (!(error instanceof FantreeError) || error.code !== 'invalid-file') throw error;
      if (!failed || records.line > failed.line) failed = { line: records.line, error };
    }
  }
  throw failed!.error;
}
