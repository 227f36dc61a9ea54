// Excel workbooks. The libraries are loaded only when one is read.
import { FantreeError, show } from '../../core/errors.js';
import { isNumber, type Cell } from '../cells/cells.js';
import type { Grid } from '../cells/grid.js';
import { joinBytes } from '../cells/text.js';
import { DAY } from '../../core/dates.js';
import { zipPieces, type Entry } from '../containers/zip.js';
import { checkFileSize, MAX_XLSX_BYTES } from '../limits.js';
import { invalidFile, listed, type Reading } from '../options.js';

/** The reader fills a sheet's whole rectangle, however few of its cells are used. */
const MOST_CELLS = 20e6;
const AS_CSV = 'Save the sheet as CSV.';

function damaged(error: unknown): Error {
  return error instanceof FantreeError
    ? error
    : invalidFile(`The input is a zip archive, but no readable xlsx workbook (${(error as Error).message}). ${AS_CSV}`);
}

function checkSheet(name: string, xml: string): void {
  if (!/<\/(\w+:)?worksheet>\s*$|<(\w+:)?worksheet[^>]*\/>\s*$/.test(xml.slice(-2000))) {
    throw new Error(`${name} is cut short`);
  }
  let rows = 0;
  let columns = 0;
  for (const [, letters, digits] of xml.matchAll(/\sr=["']([A-Z]*)(\d+)["']/g)) {
    rows = Math.max(rows, Number(digits));
    columns = Math.max(columns, columnNumber(letters));
  }
  if (rows * Math.max(columns, 1) > MOST_CELLS) {
    throw new FantreeError(
      'too-large',
      `A sheet spans ${rows} rows × ${columns} columns, past the limit of ${MOST_CELLS / 1e6} million cells. ${AS_CSV}`,
    );
  }
}

type Parts = Map<string, Uint8Array>;

/** The workbook's XML, unpacked within the limits, since the library has none of its own. */
async function checkedParts(entries: Entry[]): Promise<Parts> {
  const wanted = entries.filter(({ name }) => /\.(xml|rels)$/.test(name));
  checkFileSize(
    wanted.reduce((sum, { size }) => sum + size, 0),
    'Unpacked, the workbook',
    MAX_XLSX_BYTES,
    AS_CSV,
  );
  const parts: Parts = new Map();
  for (const { name, unpack } of wanted) {
    parts.set(name, await unpack());
    if (!/worksheets\/[^/]+\.xml$/.test(name)) continue;
    const xml = new TextDecoder().decode(parts.get(name));
    checkSheet(name, xml);
    // The library would read a date in ISO form in the machine's zone, so it gets it as text.
    const plain = xml.replace(/(<(?:\w+:)?c\s[^<>]*?\bt=["'])d(?=["'])/g, '$1str');
    if (plain !== xml) parts.set(name, new TextEncoder().encode(plain));
  }
  return parts;
}

function tagsIn(part: Uint8Array | undefined, name: string): Record<string, string>[] {
  return Array.from(new TextDecoder().decode(part).matchAll(new RegExp(`<(?:\\w+:)?${name}\\s[^<>]*`, 'g')), ([tag]) =>
    Object.fromEntries(Array.from(tag.matchAll(/\s(?:\w+:)?(\w+)=(["'])(.*?)\2/g), ([, key, , value]) => [key, value])),
  );
}

function columnNumber(letters: string): number {
  return [...letters].reduce((column, letter) => 26 * column + letter.charCodeAt(0) - 64, 0);
}

/** Repeats a cell that is merged downwards, such as a date over the rows of its day. The library does not tell of them. */
function fillMerged(data: unknown[][], parts: Parts, sheetIndex: number): void {
  const { id } = tagsIn(parts.get('xl/workbook.xml'), 'sheet')[sheetIndex] ?? {};
  const target =
    tagsIn(parts.get('xl/_rels/workbook.xml.rels'), 'Relationship').find(({ Id }) => Id === id)?.Target ?? '';
  for (const { ref = '' } of tagsIn(
    parts.get(target.startsWith('/') ? target.slice(1) : `xl/${target}`),
    'mergeCell',
  )) {
    const [, letters = '', first, last] = /^([A-Z]{1,3})(\d+):[A-Z]+(\d+)$/.exec(ref) ?? [];
    const column = columnNumber(letters) - 1;
    for (let row = Number(first); row < Math.min(Number(last), data.length) && data[row][column] === null; row++) {
      data[row][column] = data[row - 1]?.[column];
    }
  }
}

/** A time without a date lies on day 0 of the workbook's calendar, and 24:00 on its day 1. */
function cellReader(from1904: boolean): (value: unknown) => Cell {
  const dayZero = Date.UTC(from1904 ? 1904 : 1899, from1904 ? 0 : 11, from1904 ? 1 : 30) / 1000;
  return (value) => {
    if (typeof value === 'number') return value;
    if (!(value instanceof Date)) return String(value ?? '');
    const seconds = Math.round(value.getTime() / 1000);
    if (seconds === dayZero + DAY) return '24:00:00';
    const text = new Date(seconds * 1000).toJSON()?.slice(0, 19) ?? 'no date';
    return seconds < dayZero + DAY ? text.slice(11) : text;
  };
}

export async function xlsxGrid(entries: Entry[], { options, notes, detected }: Reading): Promise<Grid> {
  const { default: readWorkbook } = await import('read-excel-file/universal');
  const refuse = (error: unknown): Promise<never> => Promise.reject(damaged(error));
  const parts = await checkedParts(entries).catch(refuse);
  const sheets = await readWorkbook(joinBytes([...zipPieces([...parts])]).buffer, { trim: false }).catch(refuse);
  const toCell = cellReader(
    tagsIn(parts.get('xl/workbook.xml'), 'workbookPr').some(({ date1904 }) => date1904 === '1' || date1904 === 'true'),
  );
  const names = listed(
    sheets.map(({ sheet }) => show(sheet)),
    20,
  );
  const filled = sheets.filter(({ data }) =>
    data.slice(0, 100).some((row) => row.some((value) => isNumber(toCell(value)))),
  );
  const wanted = options.sheet;
  const chosen =
    wanted === undefined
      ? (filled[0] ?? sheets[0])
      : (sheets.find(({ sheet }) => sheet.toLowerCase() === String(wanted).toLowerCase()) ??
        sheets[Number(wanted) - 1]);
  if (!chosen) {
    throw new FantreeError('invalid-option', `The workbook has no \`sheet\` ${show(wanted)}. Its sheets are ${names}.`);
  }
  if (wanted === undefined && sheets.length > 1) {
    notes.push(`Read the sheet ${show(chosen.sheet)}, of ${names}. To read another, set \`sheet\`.`);
  }
  detected.sheet = chosen.sheet;
  fillMerged(chosen.data, parts, sheets.indexOf(chosen));
  return {
    *rows() {
      for (const row of chosen.data) yield row.map(toCell);
    },
    mostRows: () => chosen.data.length,
    pointIsDecimal: false,
  };
}
