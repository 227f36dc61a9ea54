// Parquet files as a table. The libraries are loaded only when one is read.
import { FantreeError, show } from '../../core/errors.js';
import { checkSetSize } from '../../core/limits.js';
import type { Allowance } from '../containers/inflate.js';
import { invalidFile, type Reading } from '../options.js';
import { cellFor } from '../own-table.js';
import type { Cell, Grid } from '../table/cells.js';

/** The writer that our own files name. */
export const CREATOR = 'fantree';

/** The zone of each column of timestamps, which pandas notes beside them. */
function zonesOf(pandas: string | undefined): Map<string, string> {
  const { columns = [] } = JSON.parse(pandas ?? '{}') as {
    columns?: { field_name: string; metadata?: { timezone?: string } }[];
  };
  return new Map(
    columns.flatMap(({ field_name: name, metadata }) =>
      metadata?.timezone ? [[name, metadata.timezone] as const] : [],
    ),
  );
}

/** Spells times as the wall clock of a zone shows them. */
function clockOf(zone = 'UTC'): (date: Date) => string {
  const [, sign, hours, minutes] = /^([+-])(\d\d):(\d\d)$/.exec(zone) ?? [];
  // Swedish dates are written the ISO way.
  const format =
    sign || zone === 'UTC'
      ? undefined
      : new Intl.DateTimeFormat('sv', { timeZone: zone, dateStyle: 'short', timeStyle: 'medium' });
  const offset = sign ? Number(`${sign}60000`) * (60 * Number(hours) + Number(minutes)) : 0;
  return (date) =>
    Number.isNaN(date.getTime() + offset)
      ? ''
      : (format?.format(date) ?? new Date(date.getTime() + offset).toISOString().slice(0, 19));
}

export async function parquetGrid(bytes: Uint8Array, allowance: Allowance, { notes }: Reading): Promise<Grid> {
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
    checkSetSize(1, count, names.length);
    const counted = Object.entries(compressors).map(([codec, unpack]) => [
      codec,
      (input: Uint8Array, size: number): Uint8Array => (allowance.take(size), unpack(input, size)),
    ]);
    const own = metadata.created_by === CREATOR;
    const zones = zonesOf(metadata.key_value_metadata?.find(({ key }) => key === 'pandas')?.value);
    const chunks = new Map(names.map((name) => [name, [] as { rowStart: number; columnData: ArrayLike<unknown> }[]]));
    await parquetRead({
      file,
      metadata,
      columns: names,
      compressors: Object.fromEntries(counted),
      onChunk: (chunk) => void chunks.get(chunk.columnName)?.push(chunk),
    });
    const columns = names.map((name) => {
      const parts = chunks.get(name)!.sort((a, b) => a.rowStart - b.rowStart);
      if (parts.reduce((sum, { columnData }) => sum + columnData.length, 0) !== count) {
        throw new Error(`${show(name)} is incomplete`);
      }
      const spell = clockOf(zones.get(name));
      const toCell = (value: unknown): Cell => {
        if (typeof value === 'number' || typeof value === 'bigint') return Number.isNaN(value) ? '' : Number(value);
        return value instanceof Date ? spell(value) : own ? cellFor(String(value)) : String(value ?? '');
      };
      return parts.flatMap(({ columnData }) => Array.from(columnData, toCell));
    });
    const header = own ? (JSON.parse(metadata.key_value_metadata![0].value!) as string[]) : names;
    return {
      *rows() {
        yield header;
        for (let row = 0; row < count; row++) yield columns.map((column) => column[row]);
      },
      mostRows: () => count + 1,
      pointIsDecimal: true,
      headed: true,
      own,
    };
  } catch (error) {
    throw error instanceof FantreeError
      ? error
      : invalidFile(`The Parquet file cannot be read (${(error as Error).message}).`);
  }
}
