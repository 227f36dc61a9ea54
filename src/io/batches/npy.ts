// A .npy file, some scenarios at a time.
import { checkSetSize } from '../../core/limits.js';
import { joinBytes } from '../cells/text.js';
import { decodeArray, draftOf } from '../formats/arrays.js';
import { cutShort, readNpyHeader } from '../formats/npy.js';
import { invalidFile } from '../options.js';
import { BATCH_BYTES, ByteQueue, type Batch, type ByteSource } from './batch.js';

export async function* npyBatches(source: ByteSource): AsyncGenerator<Batch> {
  const header = readNpyHeader(source.head, false);
  const { type, shape, start, isFortran } = header;
  const [count, ...others] = shape;
  const [periods = 1, dimension = 1] = others;
  checkSetSize(1, periods, dimension);
  const length = periods * dimension;
  const size = Number(type[2]);
  const rowsEach = Math.ceil(BATCH_BYTES / (8 * length));
  let done = 0;
  const nextRows = (): number => Math.min(rowsEach, count - done);
  const batchOf = (bytes: Uint8Array): Batch => {
    const rows = nextRows();
    const first = done;
    done += rows;
    return {
      ...draftOf(decodeArray(bytes, type.slice(1), type[0] !== '>', [rows, ...others], isFortran)),
      placeOf: (index) =>
        `scenario ${first + Math.floor(index / length)}, period ${Math.floor(index / dimension) % periods}`,
      fraction: done / count,
    };
  };

  if (isFortran && length > 1) {
    // All scenarios' first values come first, so a batch is a slice of each such run.
    const file = await source.seekable();
    if (file.size < header.end) throw cutShort(header, file.size);
    while (done < count) {
      const runs: Uint8Array[] = [];
      for (let run = 0; run < length; run++) {
        const from = start + size * (run * count + done);
        runs.push(await file.slice(from, from + size * nextRows()));
      }
      yield batchOf(joinBytes(runs));
    }
    return;
  }
  const queue = new ByteQueue();
  let received = 0;
  for await (const piece of source.pieces()) {
    if (done < count) queue.push(piece.subarray(Math.max(start - received, 0)));
    received += piece.length;
    while (done < count && queue.length >= nextRows() * length * size) {
      yield batchOf(queue.take(nextRows() * length * size));
    }
  }
  if (done < count) throw cutShort(header, received);
  if (received > header.end) {
    throw invalidFile(
      `The .npy file has ${received - header.end} bytes after its array. Give several arrays as several files.`,
    );
  }
}
