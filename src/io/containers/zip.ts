// Zip archives, as PKWARE's application note describes them. Sizes that an archive declares are checked, not trusted.
import { show } from '../../core/errors.js';
import { invalidFile } from '../options.js';
import { joinBytes } from '../cells/text.js';
import { inflate, type Allowance } from './inflate.js';

const LOCAL = 0x04034b50;
const CENTRAL = 0x02014b50;
const END = 0x06054b50;
const STORED = 0;
const DEFLATED = 8;
const GZIP_HEADER = Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0);
/** The value of a field whose number is in the Zip64 extra field. */
const ELSEWHERE = 0xffffffff;
const ZIP64_FIELD = 1;
const ENCRYPTED = 1;

/** The fields of each kind of record in their order, with their sizes in bytes. */
const FILE_FIELDS = {
  versionNeeded: 2,
  flags: 2,
  method: 2,
  time: 2,
  date: 2,
  crc: 4,
  packedSize: 4,
  size: 4,
  nameLength: 2,
  extraLength: 2,
};
const LOCAL_HEADER = { signature: 4, ...FILE_FIELDS };
const CENTRAL_HEADER = {
  signature: 4,
  versionMadeBy: 2,
  ...FILE_FIELDS,
  commentLength: 2,
  disk: 2,
  internalAttributes: 2,
  externalAttributes: 4,
  localOffset: 4,
};
const END_RECORD = {
  signature: 4,
  disk: 2,
  directoryDisk: 2,
  entriesOnDisk: 2,
  entries: 2,
  directorySize: 4,
  directoryOffset: 4,
  commentLength: 2,
};
const ZIP64_LOCATOR = { signature: 4, disk: 4, endOffset: 8, disks: 4 };
const ZIP64_END_RECORD = {
  signature: 4,
  recordSize: 8,
  versions: 4,
  disks: 8,
  entriesOnDisk: 8,
  entries: 8,
  directorySize: 8,
  directoryOffset: 8,
};
const EXTRA_FIELD = { id: 2, length: 2 };
const GZIP_TRAILER = { crc: 4, size: 4 };

/** The characters of code page 437 from 128 on, in which names are written unless they are UTF-8. */
const CODE_PAGE_437 =
  'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00a0';

export interface Entry {
  name: string;
  size: number;
  unpack(): Promise<Uint8Array>;
}

const CRC_TABLE = Uint32Array.from({ length: 256 }, (_, byte) => {
  for (let bit = 0; bit < 8; bit++) byte = (byte >>> 1) ^ (byte & 1 ? 0xedb88320 : 0);
  return byte;
});

function crc32(bytes: Uint8Array): number {
  let crc = -1;
  for (let at = 0; at < bytes.length; at++) crc = (crc >>> 8) ^ CRC_TABLE[(crc ^ bytes[at]) & 255];
  return ~crc >>> 0;
}

function damaged(): Error {
  return invalidFile('The input is a zip archive or an xlsx workbook, but damaged or cut short.');
}

type Layout<Field extends string> = Record<Field, number>;

/** The record at `start`, and where it ends. Numbers have their lowest byte first. */
function readRecord<Field extends string>(
  bytes: Uint8Array,
  start: number,
  layout: Layout<Field>,
): Layout<Field | 'end'> {
  const record: Layout<string> = {};
  let at = start;
  for (const [field, size] of Object.entries<number>(layout)) {
    if (!(at >= 0 && at + size <= bytes.length)) throw damaged();
    record[field] = bytes.subarray(at, at + size).reduceRight((value, byte) => 256 * value + byte, 0);
    at += size;
  }
  return { ...record, end: at } as Layout<Field | 'end'>;
}

/** Fields that are not given are 0. */
function writeRecord<Field extends string>(layout: Layout<Field>, record: Partial<Layout<Field>>): Uint8Array {
  const bytesOf = ([field, size]: [string, number]): number[] =>
    Array.from({ length: size }, (_, at) => (record[field as Field] ?? 0) >>> (8 * at));
  return Uint8Array.from(Object.entries<number>(layout).flatMap(bytesOf));
}

function sizeOf(layout: Layout<string>): number {
  return Object.values(layout).reduce((sum, size) => sum + size);
}

function signatureAt(bytes: Uint8Array, at: number): number {
  return readRecord(bytes, at, { signature: 4 }).signature;
}

/** The end record is the last thing in an archive but for a comment. */
function directoryOffsetOf(bytes: Uint8Array): number {
  let start = bytes.length - sizeOf(END_RECORD);
  while (signatureAt(bytes, start) !== END) {
    start--;
    if (start < bytes.length - 2 ** 17) throw damaged();
  }
  const { directoryOffset } = readRecord(bytes, start, END_RECORD);
  if (directoryOffset !== ELSEWHERE) return directoryOffset;
  const { endOffset } = readRecord(bytes, start - sizeOf(ZIP64_LOCATOR), ZIP64_LOCATOR);
  return readRecord(bytes, endOffset, ZIP64_END_RECORD).directoryOffset;
}

type FileHeader = Layout<keyof typeof CENTRAL_HEADER>;

/** The Zip64 field may follow other extra fields, and holds only the numbers that did not fit their own. */
function withWideNumbers(header: FileHeader, extra: Uint8Array): FileHeader {
  const wide = (['size', 'packedSize', 'localOffset'] as const).filter((field) => header[field] === ELSEWHERE);
  if (wide.length === 0) return header;
  let field = readRecord(extra, 0, EXTRA_FIELD);
  while (field.id !== ZIP64_FIELD) field = readRecord(extra, field.end + field.length, EXTRA_FIELD);
  return { ...header, ...readRecord(extra, field.end, Object.fromEntries(wide.map((name) => [name, 8]))) };
}

/** Many programs write UTF-8 without saying so, and other names are hardly ever valid UTF-8. */
function nameOf(bytes: Uint8Array): string {
  let name: string;
  try {
    name = new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    name = Array.from(bytes, (byte) => (byte < 128 ? String.fromCharCode(byte) : CODE_PAGE_437[byte - 128])).join('');
  }
  return name
    .normalize('NFC')
    .replaceAll('\\', '/')
    .replace(/^(\.{0,2}\/)+/, '')
    .replaceAll('/./', '/');
}

async function unpack(bytes: Uint8Array, name: string, header: FileHeader, allowance: Allowance): Promise<Uint8Array> {
  const { flags, method, crc, size, packedSize, localOffset } = header;
  if (flags & ENCRYPTED || (method !== STORED && method !== DEFLATED)) {
    throw invalidFile(
      `${show(name)} in the zip archive has a password, or is packed in an unusual way. Unpack it first.`,
    );
  }
  const local = readRecord(bytes, localOffset, LOCAL_HEADER);
  const start = local.end + local.nameLength + local.extraLength;
  const data = bytes.subarray(start, start + packedSize);
  // With a gzip frame, the platform checks the sum and the size.
  if (method === DEFLATED) {
    return inflate([GZIP_HEADER, data, writeRecord(GZIP_TRAILER, { crc, size })], 'gzip', allowance);
  }
  allowance.take(data.length);
  if (local.signature !== LOCAL || crc32(data) !== crc) throw damaged();
  return data;
}

/** The files of an archive, without folders and what operating systems leave in them. */
export function zipEntries(bytes: Uint8Array, allowance: Allowance): Entry[] {
  const entries: Entry[] = [];
  let at = directoryOffsetOf(bytes);
  while (signatureAt(bytes, at) === CENTRAL) {
    const narrow = readRecord(bytes, at, CENTRAL_HEADER);
    const extraStart = narrow.end + narrow.nameLength;
    const name = nameOf(bytes.subarray(narrow.end, extraStart));
    const header = withWideNumbers(narrow, bytes.subarray(extraStart, extraStart + narrow.extraLength));
    if (!/^$|\/$|(^|\/)(\.|__MACOSX|Thumbs\.db$)/.test(name)) {
      entries.push({ name, size: header.size, unpack: () => unpack(bytes, name, header, allowance) });
    }
    at = extraStart + narrow.extraLength + narrow.commentLength;
  }
  return entries;
}

/** Version 2.0 of the format, and 1 January 1980, so that equal files give equal bytes. */
const VERSION = 20;
const FIRST_DATE = 33;

/** An archive without compression. */
export function* zipPieces(files: [name: string, content: Uint8Array][]): Generator<Uint8Array> {
  const directory: Uint8Array[] = [];
  let offset = 0;
  for (const [name, content] of files) {
    const text = new TextEncoder().encode(name);
    const file = {
      versionNeeded: VERSION,
      method: STORED,
      date: FIRST_DATE,
      crc: crc32(content),
      packedSize: content.length,
      size: content.length,
      nameLength: text.length,
    };
    const header = joinBytes([writeRecord(LOCAL_HEADER, { signature: LOCAL, ...file }), text]);
    directory.push(
      writeRecord(CENTRAL_HEADER, { signature: CENTRAL, versionMadeBy: VERSION, ...file, localOffset: offset }),
      text,
    );
    offset += header.length + content.length;
    yield header;
    yield content;
  }
  const listing = joinBytes(directory);
  yield listing;
  yield writeRecord(END_RECORD, {
    signature: END,
    entriesOnDisk: files.length,
    entries: files.length,
    directorySize: listing.length,
    directoryOffset: offset,
  });
}
