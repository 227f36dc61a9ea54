// Turns bytes into text, a piece at a time, so that a large file never exists as one string.
import { invalidOption } from '../core/options.js';
import { invalidFile, type Reading } from './options.js';
import { protectLabels } from './own-table.js';

const PIECE = 2 ** 18;

export interface Text {
  /** The text in pieces that end with a line, all line ends as \n. */
  pieces(): Generator<string>;
  /** At least the number of lines. */
  mostLines(): number;
}

export function openText(input: string | Uint8Array, reading: Reading): Text {
  if (typeof input === 'string') {
    return {
      pieces: () => wholeLines(slices(input, (from) => input.slice(from, from + PIECE))),
      mostLines: () => countLines(input, '\n', '\r'),
    };
  }
  const encoding = (reading.detected.encoding = reading.options.encoding ?? detectEncoding(input, reading));
  return { pieces: () => wholeLines(decoded(input, encoding)), mostLines: () => countLines(input, 10, 13) };
}

export function wholeText(text: Text): string {
  return [...text.pieces()].join('');
}

function* slices(input: { length: number }, slice: (from: number) => string): Generator<string> {
  for (let from = 0; from < input.length; from += PIECE) yield slice(from);
}

function* decoded(bytes: Uint8Array, encoding: string, fatal = false): Generator<string> {
  let decoder: TextDecoder;
  try {
    decoder = new TextDecoder(encoding, { fatal });
  } catch {
    throw invalidOption('encoding', 'a known encoding, such as utf-8, utf-16le or windows-1252', encoding);
  }
  // Always as a stream: in one go, some versions of Node read Windows-1252 as Latin-1 and lose the euro sign.
  yield* slices(bytes, (from) => decoder.decode(bytes.subarray(from, from + PIECE), { stream: true }));
  yield decoder.decode();
}

function* wholeLines(pieces: Iterable<string>): Generator<string> {
  // A byte-order mark also turns up inside files that were joined, and DOS ends a file with Ctrl-Z.
  const tidy = (text: string): string =>
    text
      .replace(/\r+\n?/g, (end) => (end.endsWith('\n') ? '\n' : '\n'.repeat(end.length)))
      .replaceAll('\ufeff', '')
      .replaceAll('\x1a', '');
  let rest = '';
  for (const piece of protectLabels(pieces)) {
    const end = piece.lastIndexOf('\n') + 1 || piece.replace(/\r+$/, '').lastIndexOf('\r') + 1;
    if (end > 0) yield tidy(rest + piece.slice(0, end));
    rest = end > 0 ? piece.slice(end) : rest + piece;
  }
  if (rest) yield tidy(`${rest}\n`);
}

function countLines<Unit>(
  input: ArrayLike<Unit> & { indexOf(unit: Unit, from: number): number },
  feed: Unit,
  carriageReturn: Unit,
): number {
  let count = 1;
  for (let at = input.indexOf(feed, 0); at >= 0; at = input.indexOf(feed, at + 1)) count++;
  for (let at = input.indexOf(carriageReturn, 0); at >= 0; at = input.indexOf(carriageReturn, at + 1)) {
    if (input[at + 1] !== feed) count++;
  }
  return count;
}

function detectEncoding(bytes: Uint8Array, { notes }: Reading): string {
  const head = bytes.subarray(0, 4096);
  const zerosAt = (parity: number): number => head.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (even + odd > 0.6 * head.length) throw invalidFile('The input is UTF-32 or binary. Save it as UTF-8.');
  if ((head[0] === 0xff && head[1] === 0xfe) || (odd > head.length / 4 && even < odd / 8)) return 'utf-16le';
  if ((head[0] === 0xfe && head[1] === 0xff) || (even > head.length / 4 && odd < even / 8)) return 'utf-16be';
  if (even + odd > 0) {
    throw invalidFile(
      'The input is binary, and none of the formats that can be read: CSV, xlsx, NumPy, JSON, SCENRED2.',
    );
  }
  try {
    for (const pieces = decoded(bytes, 'utf-8', true); !pieces.next().done;);
    return 'utf-8';
  } catch {
    notes.push('The input is not UTF-8, and was read as Windows-1252. If names look wrong, set `encoding`.');
    return 'windows-1252';
  }
}
