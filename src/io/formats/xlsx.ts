// Excel workbooks. The libraries are loaded only when one is read.
import { FantreeError, show } from '../../core/errors.js';
import { checkFileSize, MAX_XLSX_BYTES } from '../limits.js';
import { invalidFile, listed, type Reading } from '../options.js';
import { isNumber, type Cell, type Grid } from '../table/cells.js';

/** The reader fills a sheet's whole rectangle, however few of its cells are used. */
const MOST_CELLS = 20e6;
const AS_CSV = 'Save the sheet as CSV.';

function damaged(error: unknown): Error {
  return error instanceof FantreeError
    ? error
    : invalidFile(`The input is a zip archive, but no readable xlsx workbook (${(error as Error).message}). ${AS_CSV}`);
}

function checkSheet(name: string, bytes: Uint8Array): void {
  const xml = new TextDecoder().decode(bytes);
  // An entry unpacks only to the size that it declares, so one that lies about it comes out cut short.
  if (!/<\/(\w+:)?worksheet>\s*$|<(\w+:)?worksheet[^>]*\/>\s*$/.test(xml.slice(-2000))) {
    throw new Error(`${name} is cut short`);
  }
  let [rows, columns] = [0, 0];
  for (const [, letters, digits] of xml.matchAll(/\sr=["']([A-Z]*)(\d+)["']/g)) {
    rows = Math.max(rows, Number(digits));
    columns = Math.max(
      columns,
      [...letters].reduce((column, letter) => 26 * column + letter.charCodeAt(0) - 64, 0),
    );
  }
  if (rows * Math.max(columns, 1) > MOST_CELLS) {
    throw new FantreeError(
      'too-large',
      `A sheet spans ${rows} rows × ${columns} columns, past the limit of ${MOST_CELLS / 1e6} million cells. ${AS_CSV}`,
    );
  }
}

/** Unpacks within the limits, and packs again without compression for the reader, which has no limits of its own. */
async function checkedArchive(bytes: Uint8Array): Promise<ArrayBuffer> {
  const { unzipSync, zipSync } = await import('fflate');
  const isXml = ({ name }: { name: string }): boolean => /\.(xml|rels)$/.test(name);
  let unpacked = 0;
  unzipSync(bytes, {
    filter(entry) {
      if (isXml(entry)) {
        checkFileSize((unpacked += entry.originalSize), 'Unpacked, the workbook', MAX_XLSX_BYTES, AS_CSV);
      }
      return false;
    },
  });
  const entries = unzipSync(bytes, { filter: isXml });
  for (const [name, entry] of Object.entries(entries)) {
    if (/worksheets\/[^/]+\.xml$/.test(name)) checkSheet(name, entry);
  }
  return zipSync(entries, { level: 0 }).buffer as ArrayBuffer;
}

function toCell(value: unknown): Cell {
  if (typeof value === 'number') return value;
  if (!(value instanceof Date)) return String(value ?? '');
  // Excel counts in fractions of a day, and a time without a date lies on its day 0.
  const text = new Date(Math.round(value.getTime() / 1000) * 1000).toISOString().slice(0, 19);
  return text < '1900-01-02' ? text.slice(11) : text;
}

export async function xlsxGrid(bytes: Uint8Array, { options, notes, detected }: Reading): Promise<Grid> {
  const { default: readWorkbook } = await import('read-excel-file/universal');
  const sheets = await checkedArchive(bytes)
    .then((archive) => readWorkbook(archive, { trim: false }))
    .catch((error) => Promise.reject(damaged(error)));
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
  return {
    *rows() {
      for (const row of chosen.data) yield row.map(toCell);
    },
    mostRows: () => chosen.data.length,
    pointIsDecimal: false,
  };
}
