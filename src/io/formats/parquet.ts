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

/** The first `most` cells of a column. `own` says that fantree wrote it. Times of day have so many `ticks` a second. */
function cellsOf(chunks: Chunk[], most: number, spell: (date: Date) => string, own: boolean, ticks?: number): Cell[] {
  const toCell = (value: unknown): Cell => {
    if (ticks && value !== null && value !== undefined) return formatClock(Math.round(Number(value) / ticks));
    if (typeof value === 'number' || typeof value === 'bigint') return Number.isNaN(value) ? '' : Number(value);
    if (value instanceof Date) return spell(value);
    return own ? cellFor(String(value)) : String(value ?? '');
  };
  const cells: Cell[] = [];
  for (const { columnData } of chunks.sort((a, b) => a.rowStart - b.rowStart)) {
    for (let row = 0; row < columnData.length && cells.length < most; row++) cells.push(toCell(columnData[row]));
  }
  return cells;
}

/** So many rows are enough to tell what a table's rows are. */
const FIRST_ROWS = 400;

/** `checkLong` gets the first rows of a table that has more than a set has scenarios, and may refuse it by those. */
export async function parquetGrid(
  bytes: Uint8Array,
  allowance: Allowance,
  { notes, options }: Reading,
  checkLong: (start: Grid, rows: number) => void,
): Promise<Grid> {
  const [{ parquetMetadata, parquetRead, parquetSchema }, { compressors }] = await Promise.all([
    import('hyparquet'),
    import('hyparquet-compressors'),
  ]);
  try {
    const file = bytes.buffer.slice(bytes.byteOffset, bytes.byteOffset + bytes.length) as ArrayBuffer;
    const metadata = parquetMetadata(file);
    const fields = parquetSchema(metadata).children;
    const nested = fields.filter(({ children }) => children.length > 0).map(({ element }) => show(element.name));
    if (nested.length > 0) notes.push(`Left out ${nested.join(', ')}, with lists or records in place of numbers.`);
    const names = fields.filter(({ children }) => children.length === 0).map(({ element }) => element.name);
    const count = metadata.row_groups.reduce((sum, group) => sum + Number(group.num_rows), 0);
    checkValueCount([count, 'row'], [names.length, 'column']);
    const packed = metadata.row_groups.flatMap(({ columns }) => columns.map((column) => column.meta_data));
    const declared = packed.filter(
      (own) => own && own.codec !== 'UNCOMPRESSED' && names.includes(own.path_in_schema[0]),
    );
    checkFileSize(
      declared.reduce((sum, own) => sum + Number(own!.total_uncompressed_size), 0),
      'Unpacked, the input',
    );
    const own = metadata.created_by === CREATOR;
    const header = own ? (JSON.parse(metadata.key_value_metadata![0].value!) as string[]) : names;
    const zones = zonesOf(metadata.key_value_metadata);

    const gridOf = async (rows: number, limit: Allowance): Promise<Grid> => {
      const counted = Object.entries(compressors).map(([codec, unpack]) => [
        codec,
        (input: Uint8Array, size: number): Uint8Array => {
          limit.take(size);
          return unpack(input, size);
        },
      ]);
      const chunks = new Map(names.map((name) => [name, [] as Chunk[]]));
      await parquetRead({
        file,
        metadata,
        columns: names,
        rowEnd: rows,
        compressors: Object.fromEntries(counted),
        onChunk: (chunk) => void chunks.get(chunk.columnName)?.push(chunk),
      });
      const columns = names.map((name) => {
        const spell = clockOf(zones.get(name), options.period !== undefined);
        const ticks = ticksOf(fields.find(({ element }) => element.name === name)!.element);
        const cells = cellsOf(chunks.get(name)!, rows < count ? rows : Infinity, spell, own, ticks);
        if (cells.length !== rows) throw new Error(`${show(name)} is incomplete`);
        return cells;
      });
      return {
        *rows() {
          yield header;
          for (let row = 0; row < rows; row++) yield columns.map((column) => column[row]);
        },
        mostRows: () => rows + 1,
        pointIsDecimal: true,
        headed: true,
        own,
      };
    };
    if (count > MAX_SCENARIOS) checkLong(await gridOf(FIRST_ROWS, new Allowance()), count);
    return await gridOf(count, allowance);
  } catch (error) {
    throw error instanceof FantreeError
      ? error
      : invalidFile(`The Parquet file cannot be read (${(error as Error).message}).`);
  }
}
