// Zip archives, as PKWARE's application note describes them. Sizes that an archive declares are checked, not trusted.
import { show } from '../../core/errors.js';
import { invalidFile } from '../options.js';
import { joinBytes } from '../text.js';
import { inflate, type Allowance } from './inflate.js';

const [LOCAL, CENTRAL, END] = [0x04034b50, 0x02014b50, 0x06054b50];
const [STORED, DEFLATED] = [0, 8];
const GZIP_HEADER = Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0);
/** The value of a field whose number is in the Zip64 extra field. */
const ELSEWHERE = 0xffffffff;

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

/** Numbers of 2 or 4 bytes each, the lowest byte first. */
function fields(...pairs: [bytes: number, value: number][]): Uint8Array {
  return Uint8Array.from(
    pairs.flatMap(([bytes, value]) => Array.from({ length: bytes }, (_, at) => value >>> (8 * at))),
  );
}

/** The files of an archive, without folders and what operating systems leave in them. */
export function zipEntries(bytes: Uint8Array, allowance: Allowance): Entry[] {
  const number = (at: number, length: number): number => {
    if (!(at >= 0 && at + length <= bytes.length)) throw damaged();
    return bytes.subarray(at, at + length).reduceRight((value, byte) => 256 * value + byte, 0);
  };
  let end = bytes.length - 22;
  while (number(end, 4) !== END) if (--end < bytes.length - 2 ** 17) throw damaged();
  const entries: Entry[] = [];
  const directory = number(end + 16, 4);
  for (let at = directory === ELSEWHERE ? number(number(end - 12, 8) + 48, 8) : directory; number(at, 4) === CENTRAL;) {
    const [flags, method, crc, extra] = [
      number(at + 8, 2),
      number(at + 10, 2),
      number(at + 16, 4),
      at + 46 + number(at + 28, 2),
    ];
    const name = new TextDecoder().decode(bytes.subarray(at + 46, extra));
    let wide = extra - 4;
    const [size, packed, local] = [24, 20, 42].map((offset) =>
      number(at + offset, 4) === ELSEWHERE ? number((wide += 8), 8) : number(at + offset, 4),
    );
    const unpack = async (): Promise<Uint8Array> => {
      if (flags & 1 || (method !== STORED && method !== DEFLATED)) {
        throw invalidFile(
          `${show(name)} in the zip archive has a password, or is packed in an unusual way. Unpack it first.`,
        );
      }
      const start = local + 30 + number(local + 26, 2) + number(local + 28, 2);
      const data = bytes.subarray(start, start + packed);
      // With a gzip frame, the platform checks the sum and the size.
      if (method === DEFLATED) return inflate([GZIP_HEADER, data, fields([4, crc], [4, size])], 'gzip', allowance);
      allowance.take(data.length);
      if (number(local, 4) !== LOCAL || crc32(data) !== crc) throw damaged();
      return data;
    };
    if (!/\/$|(^|\/)(\.|__MACOSX|Thumbs\.db$)/.test(name)) entries.push({ name, size, unpack });
    at = extra + number(at + 30, 2) + number(at + 32, 2);
  }
  return entries;
}

/** An archive without compression, dated 1 January 1980 so that equal files give equal bytes. */
export function* zipPieces(files: [name: string, content: Uint8Array][]): Generator<Uint8Array> {
  const directory: Uint8Array[] = [];
  let offset = 0;
  for (const [name, content] of files) {
    const text = new TextEncoder().encode(name);
    const common = fields(
      [2, 20],
      [2, 0],
      [2, STORED],
      [2, 0],
      [2, 33],
      [4, crc32(content)],
      [4, content.length],
      [4, content.length],
      [2, text.length],
      [2, 0],
    );
    const header = joinBytes([fields([4, LOCAL]), common, text]);
    directory.push(
      joinBytes([fields([4, CENTRAL], [2, 20]), common, fields([2, 0], [2, 0], [2, 0], [4, 0], [4, offset]), text]),
    );
    offset += header.length + content.length;
    yield* [header, content];
  }
  const listing = joinBytes(directory);
  yield* [
    listing,
    fields([4, END], [4, 0], [2, files.length], [2, files.length], [4, listing.length], [4, offset], [2, 0]),
  ];
}
