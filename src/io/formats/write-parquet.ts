// Writes Parquet with the columns of our CSV: one row group, plain encoding, no compression. `write` is synchronous,
// and a library would have to load with every import, where this is a page of the format's Thrift definitions.
import { cellFor } from '../own-table.js';
import { joinBytes } from '../text.js';
import type { OwnTable } from './own-columns.js';
import { CREATOR } from './parquet.js';

const MAGIC = new TextEncoder().encode('PAR1');
/** Thrift's compact types, and Parquet's physical ones. */
const I32 = 5;
const I64 = 6;
const BINARY = 8;
const LIST = 9;
const STRUCT = 12;
const INT32 = 1;
const DOUBLE = 5;
const BYTE_ARRAY = 6;
const ROWS_A_PAGE = 2 ** 17;

type Encoded = [type: number, bytes: number[]];

function varint(value: number): number[] {
  return value < 128 ? [value] : [(value % 128) + 128, ...varint(Math.floor(value / 128))];
}

const i32 = (value: number): Encoded => [I32, varint(2 * value)];
const i64 = (value: number): Encoded => [I64, varint(2 * value)];

const AS_UTF8: Record<number, Encoded> = { 6: i32(0) };

function text(value: string): Encoded {
  const bytes = new TextEncoder().encode(value);
  return [BINARY, [...varint(bytes.length), ...bytes]];
}

function list(items: Encoded[]): Encoded {
  const [[type]] = items;
  return [
    LIST,
    [
      ...(items.length < 15 ? [16 * items.length + type] : [240 + type, ...varint(items.length)]),
      ...items.flatMap(([, bytes]) => bytes),
    ],
  ];
}

/** Fields by their ids, which must be less than 16 apart. */
function struct(fields: Record<number, Encoded>): Encoded {
  const entries = Object.entries(fields);
  return [
    STRUCT,
    [
      ...entries.flatMap(([id, [type, bytes]], at) => [
        16 * (Number(id) - Number(entries[at - 1]?.[0] ?? 0)) + type,
        ...bytes,
      ]),
      0,
    ],
  ];
}

function plainValues(cells: (string | number)[], type: number): Uint8Array {
  const texts = type === BYTE_ARRAY ? cells.map((cell) => new TextEncoder().encode(cell as string)) : [];
  const bytes = new Uint8Array(
    texts.reduce((size, own) => size + own.length, (type === DOUBLE ? 8 : 4) * cells.length),
  );
  const view = new DataView(bytes.buffer);
  for (let row = 0, at = 0; row < cells.length; at += type === DOUBLE ? 8 : 4 + (texts[row]?.length ?? 0), row++) {
    if (type === DOUBLE) view.setFloat64(at, cells[row] as number, true);
    else view.setInt32(at, texts[row]?.length ?? (cells[row] as number), true);
    if (texts[row]) bytes.set(texts[row], at + 4);
  }
  return bytes;
}

export function* writeParquet({ rows, columns }: OwnTable): Generator<Uint8Array> {
  yield MAGIC;
  const schema: Encoded[] = [struct({ 4: text('schema'), 5: i32(columns.length) })];
  const chunks: Encoded[] = [];
  const names = new Set<string>();
  let offset = MAGIC.length;
  for (const { name: label, kind, at } of columns) {
    // Names must differ here. The labels themselves go into the metadata.
    let name = label;
    while (names.has(name) || name === '') name += `_${names.size}`;
    names.add(name);
    const type = kind === 'number' ? DOUBLE : kind === 'index' ? INT32 : BYTE_ARRAY;
    const start = offset;
    for (let from = 0; from < rows; from += ROWS_A_PAGE) {
      const count = Math.min(ROWS_A_PAGE, rows - from);
      const body = plainValues(
        Array.from({ length: count }, (_, row) => at(from + row)),
        type,
      );
      const [, header] = struct({
        1: i32(0),
        2: i32(body.length),
        3: i32(body.length),
        5: struct({ 1: i32(count), 2: i32(0), 3: i32(3), 4: i32(3) }),
      });
      yield* [Uint8Array.from(header), body];
      offset += header.length + body.length;
    }
    const size = i64(offset - start);
    schema.push(struct({ 1: i32(type), 3: i32(0), 4: text(name), ...(type === BYTE_ARRAY ? AS_UTF8 : {}) }));
    chunks.push(
      struct({
        2: i64(start),
        3: struct({
          1: i32(type),
          2: list([i32(0)]),
          3: list([text(name)]),
          4: i32(0),
          5: i64(rows),
          6: size,
          7: size,
          9: i64(start),
        }),
      }),
    );
  }
  const header = JSON.stringify(columns.map(({ name, labelled }) => (labelled ? cellFor(name) : name)));
  const [, footer] = struct({
    1: i32(1),
    2: list(schema),
    3: i64(rows),
    4: list([struct({ 1: list(chunks), 2: i64(offset - MAGIC.length), 3: i64(rows) })]),
    5: list([struct({ 1: text('fantree.header'), 2: text(header) })]),
    6: text(CREATOR),
  });
  yield joinBytes([Uint8Array.from(footer), plainValues([footer.length], INT32), MAGIC]);
}
