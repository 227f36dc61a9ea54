// Parquet files as a table. The libraries are loaded only when one is read.
import { formatClock } from '../../core/dates.js';
import { FantreeError, show } from '../../core/errors.js';
import { checkValueCount, MAX_SCENARIOS } from '../../core/limits.js';
import type { Cell } from '../cells/cells.js';
import type { Grid } from '../cells/grid.js';
import { cellFor } from '../cells/own-table.js';
import { Allowance } from '../containers/inflate.js';
import { checkFileSize } from '../limits.js';
import { invalidFile, type Reading } from '../options.js';
import { clockOf, ticksOf, zonesOf } from './parquet-times.js';

/** The writer that our own files name. */
export const CREATOR = 'fantree';

interface Chunk {
  rowStart: number;
  columnData: ArrayLike<unknown>;
}

/** The cells of a column's rows from `from` up to `to`. `own` says that fantree wrote it. Times of day have so many `ticks` a second. */
function cellsOf(
  chunks: Chunk[],
  [from, to]: number[],
  spell: (date: Date) => string,
  own: boolean,
  ticks?: number,
): Cell[] {
  const toCell = (value: unknown): Cell => {
    if (ticks && value !== null && value !== undefined) return formatClock(Math.round(Number(value) / ticks));
    if (typeof value === 'number' || typeof value === 'bigint') return Number.isNaN(value) ? '' : Number(value);
    if (value instanceof Date) return spell(value);
    return own ? cellFor(String(value)) : String(value ?? '');
  };
  const cells: Cell[] = [];
  for (const { rowStart, columnData } of chunks) {
    const end = Math.min(columnData.length, to - rowStart);
    for (let row = Math.max(from - rowStart, 0); row < end; row++) cells.push(toCell(columnData[row]));
  }
  return cells;
}

export interface ParquetFile {
  /** Its rows, those of each row group, and its columns. */
  count: number;
  groupSizes: number[];
  width: number;
  /** What its compressed columns say that they unpack to. */
  packedBytes: number;
  /** Unpacks some rows, and gives any run of those as a grid. The one that starts the file has the header too. */
  unpack(from: number, to: number, allowance: Allowance): Promise<(from: number, to: number) => Grid>;
}

export function asParquetFault(error: unknown): Error {
  return error instanceof FantreeError
    ? error
    : invalidFile(`The Parquet file cannot be read (${(error as Error).message}).`);
}

export async function openParquet(
  file: { byteLength: number; slice(from: number, to?: number): ArrayBuffer | Promise<ArrayBuffer> },
  { notes, options }: Reading,
): Promise<ParquetFile> {
  const [{ parquetMetadataAsync, parquetRead, parquetSchema }, { compressors }] = await Promise.all([
    import('hyparquet'),
    import('hyparquet-compressors'),
  ]);
  const metadata = await parquetMetadataAsync(file);
  const fields = parquetSchema(metadata).children;
  const nested = fields.filter(({ children }) => children.length > 0).map(({ element }) => show(element.name));
  if (nested.length > 0) notes.push(`Left out ${nested.join(', ')}, with lists or records in place of numbers.`);
  const names = fields.filter(({ children }) => children.length === 0).map(({ element }) => element.name);
  const groupSizes = metadata.row_groups.map((group) => Number(group.num_rows));
  const packed = metadata.row_groups
    .flatMap(({ columns }) => columns.map((column) => column.meta_data))
    .filter((column) => column && column.codec !== 'UNCOMPRESSED' && names.includes(column.path_in_schema[0]));
  const own = metadata.created_by === CREATOR;
  const header = own ? (JSON.parse(metadata.key_value_metadata![0].value!) as string[]) : names;
  const zones = zonesOf(metadata.key_value_metadata);

  const gridOf = (chunks: Map<string, Chunk[]>, from: number, to: number): Grid => {
    const columns = names.map((name) => {
      const spell = clockOf(zones.get(name), options.period !== undefined);
      const ticks = ticksOf(fields.find(({ element }) => element.name === name)!.element);
      const cells = cellsOf(chunks.get(name)!, [from, to], spell, own, ticks);
      if (cells.length !== to - from) throw new Error(`${show(name)} is incomplete`);
      return cells;
    });
    return {
      *rows() {
        if (from === 0) yield header;
        for (let row = 0; row < to - from; row++) yield columns.map((column) => column[row]);
      },
      mostRows: () => to - from + 1,
      pointIsDecimal: true,
      headed: true,
      own,
    };
  };
  const unpack: ParquetFile['unpack'] = async (rowStart, rowEnd, allowance) => {
    const counted = Object.entries(compressors).map(([codec, decompress]) => [
      codec,
      (input: Uint8Array, size: number): Uint8Array => {
        allowance.take(size);
        return decompress(input, size);
      },
    ]);
    const chunks = new Map(names.map((name) => [name, [] as Chunk[]]));
    await parquetRead({
      file,
      metadata,
      columns: names,
      rowStart,
      rowEnd,
      compressors: Object.fromEntries(counted),
      onChunk: (chunk) => void chunks.get(chunk.columnName)?.push(chunk),
    });
    for (const column of chunks.values()) column.sort((a, b) => a.rowStart - b.rowStart);
    return (from, to) => gridOf(chunks, from, to);
  };
  return {
    count: groupSizes.reduce((sum, rows) => sum + rows, 0),
    groupSizes,
    width: names.length,
    packedBytes: packed.reduce((sum, column) => sum + Number(column!.total_uncompressed_size), 0),
    unpack,
  };
}

/** So many rows are enough to tell what a table's rows are. */
const FIRST_ROWS = 400;

/** `checkLong` gets the first rows of a table that has more than a set has scenarios, and may refuse it by those. */
export async function parquetGrid(
  bytes: Uint8Array,
  allowance: Allowance,
  reading: Reading,
  checkLong: (start: Grid, rows: number) => void,
): Promise<Grid> {
  try {
    const buffer = bytes.buffer.slice(bytes.byteOffset, bytes.byteOffset + bytes.length) as ArrayBuffer;
    const { count, width, packedBytes, unpack } = await openParquet(buffer, reading);
    checkValueCount([count, 'row'], [width, 'column']);
    checkFileSize(packedBytes, 'Unpacked, the input');
    if (count > MAX_SCENARIOS) checkLong((await unpack(0, FIRST_ROWS, new Allowance()))(0, FIRST_ROWS), count);
    return (await unpack(0, count, allowance))(0, count);
  } catch (error) {
    throw asParquetFault(error);
  }
}
