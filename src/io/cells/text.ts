// A text file as bytes in which digits, delimiters and line ends are those of ASCII. It never exists as one string.
import { invalidOption } from '../../core/options.js';
import { invalidFile, type Reading } from '../options.js';
import { OWN_TABLE } from './own-table.js';

const PIECE = 2 ** 18;

export interface Text {
  bytes: Uint8Array;
  /** The first byte after any byte-order mark. */
  start: number;
  /** Whether it begins like a table that fantree wrote. */
  own: boolean;
  decode(from: number, to: number): string;
}

export function decoderFor(encoding: string, fatal = false): TextDecoder {
  try {
    return new TextDecoder(encoding, { fatal, ignoreBOM: true });
  } catch {
    throw invalidOption('encoding', 'a known encoding, such as utf-8, utf-16le or windows-1252', encoding);
  }
}

function toUtf8(input: Uint8Array, encoding: string): Uint8Array {
  const decoder = decoderFor(encoding);
  if (decoder.encoding === 'utf-8') return input;
  const pieces: Uint8Array[] = [];
  // Always as a stream: in one go, some versions of Node read Windows-1252 as Latin-1 and lose the euro sign.
  for (let from = 0; from < input.length; from += PIECE) {
    pieces.push(new TextEncoder().encode(decoder.decode(input.subarray(from, from + PIECE), { stream: true })));
  }
  return joinBytes([...pieces, new TextEncoder().encode(decoder.decode())]);
}

export function joinBytes(pieces: Uint8Array[]): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(pieces.reduce((length, piece) => length + piece.length, 0));
  let filled = 0;
  for (const piece of pieces) {
    bytes.set(piece, filled);
    filled += piece.length;
  }
  return bytes;
}

function utf8Of(input: string | Uint8Array, reading: Reading): Uint8Array {
  if (typeof input === 'string') return new TextEncoder().encode(input);
  reading.detected.encoding = reading.options.encoding ?? detectEncoding(input, reading);
  return toUtf8(input, reading.detected.encoding);
}

export function openText(input: string | Uint8Array, reading: Reading): Text {
  const given = utf8Of(input, reading);
  // A Buffer of Node is a class of its own, and one class keeps the loops over bytes fast.
  const bytes = new Uint8Array(given.buffer, given.byteOffset, given.length);
  const decoder = decoderFor('utf-8');
  const decode = (from: number, to: number): string => {
    // A decoder's call takes longer than spelling out a short word. Longer strings would be built as ropes.
    let text = '';
    for (let at = from; to - from <= 12 && at < to && bytes[at] < 128; at++) text += String.fromCharCode(bytes[at]);
    return text.length === to - from ? text : decoder.decode(bytes.subarray(from, to));
  };
  let start = 0;
  while (decode(start, Math.min(start + 3, bytes.length)) === '\ufeff') start += 3;
  return { bytes, start, decode, own: OWN_TABLE.test(decode(start, Math.min(start + 80, bytes.length))) };
}

export function isTidy(text: string): boolean {
  return !text.includes('\r') && !text.includes('\ufeff') && !text.includes('\x1a');
}

/** All line ends as \n. A byte-order mark also turns up inside files that were joined, and DOS ends one with Ctrl-Z. */
export function tidied(text: string): string {
  if (isTidy(text)) return text;
  return text
    .replace(/\r+\n?/g, (end) => (end.endsWith('\n') ? '\n' : '\n'.repeat(end.length)))
    .replaceAll('\ufeff', '')
    .replaceAll('\x1a', '');
}

/** The text in pieces of whole lines. */
export function* piecesOf({ bytes, start, decode }: Text): Generator<string> {
  for (let from = start, to: number; from < bytes.length; from = to) {
    for (to = Math.min(from + PIECE, bytes.length); to < bytes.length; to++) {
      if (bytes[to - 1] === 10 || (bytes[to - 1] === 13 && bytes[to] !== 10 && bytes[to] !== 13)) break;
    }
    const piece = tidied(decode(from, to));
    yield piece.endsWith('\n') ? piece : `${piece}\n`;
  }
}

/** At least the number of lines. */
export function mostLines(text: Text): number {
  const bytes = searchable(text.bytes);
  let count = bytes.at(-1) === 10 ? 0 : 1;
  for (let at = bytes.indexOf(10); at >= 0; at = bytes.indexOf(10, at + 1)) count++;
  for (let at = bytes.indexOf(13); at >= 0; at = bytes.indexOf(13, at + 1)) if (bytes[at + 1] !== 10) count++;
  return count;
}

/** The same bytes, where possible as Node's Buffer, whose `indexOf` is ten times as fast. */
export function searchable(bytes: Uint8Array): Uint8Array {
  return globalThis.Buffer?.from(bytes.buffer, bytes.byteOffset, bytes.length) ?? bytes;
}

/** Looks at four bytes at a time, several times as fast as a decoder. */
function isAscii(bytes: Uint8Array): boolean {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let bits = 0;
  let at = 0;
  for (; at + 4 <= bytes.length; at += 4) bits |= view.getInt32(at, true);
  for (; at < bytes.length; at++) bits |= bytes[at];
  return (bits & 0x80808080) === 0;
}

function isUtf8(bytes: Uint8Array): boolean {
  try {
    const decoder = decoderFor('utf-8', true);
    for (let from = 0, to: number; from < bytes.length; from = to) {
      // A piece must not end inside a character.
      for (to = from + PIECE; (bytes[to] & 0xc0) === 0x80 && to < from + PIECE + 4;) to++;
      if (!isAscii(bytes.subarray(from, to))) decoder.decode(bytes.subarray(from, to));
    }
    return true;
  } catch {
    return false;
  }
}

/** The kind of UTF-16 that the first bytes show, if any. Binary bytes are refused. */
export function wideEncodingOf(bytes: Uint8Array): string | undefined {
  const head = bytes.subarray(0, 4096);
  const zerosAt = (parity: number): number => head.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  const even = zerosAt(0);
  const odd = zerosAt(1);
  if (even + odd > 0.6 * head.length) throw invalidFile('The input is UTF-32 or binary. Save it as UTF-8.');
  if ((head[0] === 0xff && head[1] === 0xfe) || (odd > head.length / 4 && even < odd / 8)) return 'utf-16le';
  if ((head[0] === 0xfe && head[1] === 0xff) || (even > head.length / 4 && odd < even / 8)) return 'utf-16be';
  if (even + odd > 0) {
    throw invalidFile(
      'The input is binary, and none of the formats that can be read: CSV, xlsx, Parquet, NetCDF, NumPy, MAT, JSON, SCENRED2.',
    );
  }
  return undefined;
}

function detectEncoding(bytes: Uint8Array, { notes }: Reading): string {
  const wide = wideEncodingOf(bytes);
  if (wide) return wide;
  if (isUtf8(bytes)) return 'utf-8';
  notes.push('The input is not UTF-8, and was read as Windows-1252. If names look wrong, set `encoding`.');
  return 'windows-1252';
}
