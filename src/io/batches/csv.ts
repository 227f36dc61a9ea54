// A delimited file, some rows at a time.
import { FEED, NO_DELIMITER, QUOTE, RETURN } from '../cells/records.js';
import { decoderFor, openText, searchable, wideEncodingOf } from '../cells/text.js';
import { invalidFile, type Reading } from '../options.js';
import { delimitedGrid } from '../plan/delimiter.js';
import { BATCH_BYTES, ByteQueue, type Batch, type ByteSource } from './batch.js';
import { TableBatches } from './table.js';

const LONGEST_ROW = 2 ** 27;
const PLANNED_LINES = 60;

/** A line feed is a byte of its own only in some encodings, so the others are turned into UTF-8 before rows are cut. */
async function* inUtf8(pieces: AsyncIterable<Uint8Array>, encoding: string): AsyncGenerator<Uint8Array> {
  const decoder = decoderFor(encoding);
  for await (const piece of pieces) yield new TextEncoder().encode(decoder.decode(piece, { stream: true }));
  yield new TextEncoder().encode(decoder.decode());
}

/** Where the last whole row ends, or 0. A line end between quotes is none. */
function endOfRows(given: Uint8Array, delimiter?: string): number {
  const bytes = searchable(given);
  const lineEndBefore = (end: number): number =>
    end < 2 ? 0 : bytes.lastIndexOf(FEED, end - 1) + 1 || bytes.lastIndexOf(RETURN, end - 2) + 1;
  const startsField = (at: number): boolean =>
    at === 0 ||
    [FEED, RETURN].includes(bytes[at - 1]) ||
    (delimiter ?? ',;\t|').includes(String.fromCharCode(bytes[at - 1]));
  const quoted: number[] = [];
  for (let at = bytes.indexOf(QUOTE); at >= 0; at = bytes.indexOf(QUOTE, at + 1)) {
    if (!startsField(at)) continue;
    let close = bytes.indexOf(QUOTE, at + 1);
    while (close > 0 && bytes[close + 1] === QUOTE) close = bytes.indexOf(QUOTE, close + 2);
    quoted.push(at, close < 0 ? bytes.length : close);
    at = close < 0 ? bytes.length : close;
  }
  let end = lineEndBefore(bytes.length);
  for (let field = quoted.length - 2; field >= 0 && quoted[field + 1] >= end; field -= 2) {
    if (quoted[field] < end) end = lineEndBefore(quoted[field]);
  }
  return end;
}

export async function* csvBatches(source: ByteSource, reading: Reading): AsyncGenerator<Batch> {
  const encoding = reading.options.encoding ?? wideEncodingOf(source.head);
  const table = new TableBatches(reading);
  const queue = new ByteQueue();
  let first: { own: boolean; delimiter: string } | undefined;

  function* batchOf(bytes: Uint8Array): Generator<Batch> {
    const options = { ...reading.options, encoding: encoding && 'utf-8', ...(first && { delimiter: first.delimiter }) };
    const text = openText(bytes, { ...reading, options });
    const grid = delimitedGrid({ ...text, own: first?.own ?? text.own }, { ...reading, options });
    first ??= { own: text.own, delimiter: reading.detected.delimiter ?? NO_DELIMITER };
    const draft = table.next(grid);
    if (draft) yield { ...draft, fraction: source.fraction() };
  }

  let wanted = BATCH_BYTES;
  for await (const piece of encoding ? inUtf8(source.pieces(), encoding) : source.pieces()) {
    queue.push(piece);
    if (queue.length < wanted) continue;
    const bytes = queue.peek();
    const end = endOfRows(bytes, first?.delimiter);
    // The plan is made on the first rows, of which there must be enough however wide they are.
    const isEnough =
      end > 0 && (first || queue.length > LONGEST_ROW || hasLines(bytes, PLANNED_LINES + (reading.options.skip ?? 0)));
    if (end === 0 && queue.length > LONGEST_ROW) {
      throw invalidFile(`Row ${table.rowsRead + 1} does not end. Look for a quote that is not closed.`);
    }
    wanted = isEnough ? BATCH_BYTES : 2 * queue.length;
    if (isEnough) yield* batchOf(queue.take(end));
    if (table.hasEnded) return;
  }
  if (queue.length > 0 || !first) yield* batchOf(queue.take(queue.length));
}

function hasLines(bytes: Uint8Array, lines: number): boolean {
  let found = 0;
  for (let at = 0; at < bytes.length && found < lines; at++) {
    if (bytes[at] === FEED || (bytes[at] === RETURN && bytes[at + 1] !== FEED)) found++;
  }
  return found === lines;
}
