// Writes Parquet with the columns of our CSV: one row group, plain encoding, no compression.
//
//     | PAR1 | pages of column 0 | pages of column 1 | … | FileMetaData | its length in 4 bytes | PAR1 |
//
// `write` is synchronous, so a library for this would have to load with every import of fantree/io.
import { cellFor } from '../cells/own-table.js';
import { joinBytes } from '../cells/text.js';
import type { OwnTable } from './own-columns.js';
import { CREATOR } from './parquet.js';
import { i32, i64, list, struct, text, type Encoded } from './thrift.js';

const MAGIC = new TextEncoder().encode('PAR1');
const ROWS_PER_PAGE = 2 ** 17;

// The enumerations and the ids of the fields that we use, as parquet.thrift defines them.
const INT32 = 1;
const DOUBLE = 5;
const BYTE_ARRAY = 6;
const PLAIN = 0;
const RLE = 3;
const DATA_PAGE = 0;
const REQUIRED = 0;
const UTF8 = 0;
const UNCOMPRESSED = 0;
const PAGE_HEADER = { type: 1, uncompressedPageSize: 2, compressedPageSize: 3, dataPageHeader: 5 };
const DATA_PAGE_HEADER = { numValues: 1, encoding: 2, definitionLevelEncoding: 3, repetitionLevelEncoding: 4 };
const SCHEMA_ELEMENT = { type: 1, repetitionType: 3, name: 4, numChildren: 5, convertedType: 6 };
const COLUMN_CHUNK = { fileOffset: 2, metaData: 3 };
const COLUMN_META_DATA = {
  type: 1,
  encodings: 2,
  pathInSchema: 3,
  codec: 4,
  numValues: 5,
  totalUncompressedSize: 6,
  totalCompressedSize: 7,
  dataPageOffset: 9,
};
const ROW_GROUP = { columns: 1, totalByteSize: 2, numRows: 3 };
const KEY_VALUE = { key: 1, value: 2 };
const FILE_META_DATA = { version: 1, schema: 2, numRows: 3, rowGroups: 4, keyValueMetadata: 5, createdBy: 6 };

const TYPE_OF_KIND = { number: DOUBLE, index: INT32, text: BYTE_ARRAY };

/** Numbers have their lowest byte first, and a text has its length before it. */
function plainValues(cells: (string | number)[], type: number): Uint8Array {
  const texts = type === BYTE_ARRAY ? cells.map((cell) => new TextEncoder().encode(cell as string)) : [];
  const fixedSize = type === DOUBLE ? 8 : 4;
  const bytes = new Uint8Array(texts.reduce((size, own) => size + own.length, fixedSize * cells.length));
  const view = new DataView(bytes.buffer);
  let at = 0;
  for (let row = 0; row < cells.length; row++) {
    if (type === DOUBLE) view.setFloat64(at, cells[row] as number, true);
    else view.setInt32(at, type === INT32 ? (cells[row] as number) : texts[row].length, true);
    at += fixedSize;
    if (type !== BYTE_ARRAY) continue;
    bytes.set(texts[row], at);
    at += texts[row].length;
  }
  return bytes;
}

function pageHeader(values: number, bytes: number): Uint8Array {
  const header = struct(PAGE_HEADER, {
    type: i32(DATA_PAGE),
    uncompressedPageSize: i32(bytes),
    compressedPageSize: i32(bytes),
    dataPageHeader: struct(DATA_PAGE_HEADER, {
      numValues: i32(values),
      encoding: i32(PLAIN),
      definitionLevelEncoding: i32(RLE),
      repetitionLevelEncoding: i32(RLE),
    }),
  });
  return Uint8Array.from(header.bytes);
}

function schemaElement(name: string, type: number): Encoded {
  const convertedType = type === BYTE_ARRAY ? i32(UTF8) : undefined;
  return struct(SCHEMA_ELEMENT, { type: i32(type), repetitionType: i32(REQUIRED), name: text(name), convertedType });
}

function columnChunk(name: string, type: number, rows: number, start: number, end: number): Encoded {
  const metaData = struct(COLUMN_META_DATA, {
    type: i32(type),
    encodings: list([i32(PLAIN)]),
    pathInSchema: list([text(name)]),
    codec: i32(UNCOMPRESSED),
    numValues: i64(rows),
    totalUncompressedSize: i64(end - start),
    totalCompressedSize: i64(end - start),
    dataPageOffset: i64(start),
  });
  return struct(COLUMN_CHUNK, { fileOffset: i64(start), metaData });
}

export function* writeParquet({ rows, columns }: OwnTable): Generator<Uint8Array> {
  yield MAGIC;
  const schema = [struct(SCHEMA_ELEMENT, { name: text('schema'), numChildren: i32(columns.length) })];
  const chunks: Encoded[] = [];
  const names = new Set<string>();
  let offset = MAGIC.length;
  for (const { name: label, kind, at } of columns) {
    // Names must differ here. The labels themselves go into the metadata.
    let name = label;
    while (names.has(name) || name === '') name += `_${names.size}`;
    names.add(name);
    const type = TYPE_OF_KIND[kind];
    const start = offset;
    for (let from = 0; from < rows; from += ROWS_PER_PAGE) {
      const cells = Array.from({ length: Math.min(ROWS_PER_PAGE, rows - from) }, (_, row) => at(from + row));
      const body = plainValues(cells, type);
      const header = pageHeader(cells.length, body.length);
      yield* [header, body];
      offset += header.length + body.length;
    }
    schema.push(schemaElement(name, type));
    chunks.push(columnChunk(name, type, rows, start, offset));
  }
  const labels = JSON.stringify(columns.map(({ name, labelled }) => (labelled ? cellFor(name) : name)));
  const group = struct(ROW_GROUP, {
    columns: list(chunks),
    totalByteSize: i64(offset - MAGIC.length),
    numRows: i64(rows),
  });
  const footer = struct(FILE_META_DATA, {
    version: i32(1),
    schema: list(schema),
    numRows: i64(rows),
    rowGroups: list([group]),
    keyValueMetadata: list([struct(KEY_VALUE, { key: text('fantree.header'), value: text(labels) })]),
    createdBy: text(CREATOR),
  }).bytes;
  yield joinBytes([Uint8Array.from(footer), plainValues([footer.length], INT32), MAGIC]);
}
