// A Parquet file, some rows at a time. It is unpacked by row groups, each of which must fit in memory.
import { Allowance } from '../containers/inflate.js';
import { asParquetFault, openParquet } from '../formats/parquet.js';
import type { Reading } from '../options.js';
import { BATCH_BYTES, type Batch, type ByteSource } from './batch.js';
import { TableBatches } from './table.js';

export async function* parquetBatches(source: ByteSource, reading: Reading): AsyncGenerator<Batch> {
  const { size, slice } = await source.seekable();
  const table = new TableBatches(reading);
  try {
    const file = await openParquet(
      { byteLength: size, slice: async (from, to = size) => (await slice(from, to)).buffer },
      reading,
    );
    const rowsEach = Math.max(Math.ceil(BATCH_BYTES / (8 * file.width)), 100);
    let start = 0;
    for (const rows of file.groupSizes) {
      if (rows === 0) continue;
      const gridOf = await file.unpack(start, start + rows, new Allowance(-Infinity));
      for (let from = start; from < start + rows; from += rowsEach) {
        const to = Math.min(from + rowsEach, start + rows);
        const draft = table.next(gridOf(from, to));
        if (draft) yield { ...draft, fraction: to / file.count };
      }
      start += rows;
    }
  } catch (error) {
    throw asParquetFault(error);
  }
}
