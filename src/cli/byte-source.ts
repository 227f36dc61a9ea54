// A file or a pipe of any length, also in gzip, as the readers of batches take it.
import { createReadStream, createWriteStream, rmSync } from 'node:fs';
import { mkdtemp, open, stat, type FileHandle } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline, Readable } from 'node:stream';
import { pipeline as pipeAll } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { ByteQueue, type ByteSource, type SeekableSource } from '../io/batches/batch.js';
import { formatOf } from '../io/format.js';
import { invalidFile } from '../io/options.js';
import { fileFault } from './input.js';
import { interruptible } from './terminal.js';

const HEAD_BYTES = 2 ** 16;
const PIECE_BYTES = 2 ** 18;

/** The first bytes, and all bytes with those among them. */
async function withHead(
  stream: Readable,
  asFault: (error: unknown) => unknown,
): Promise<Pick<ByteSource, 'head' | 'pieces'>> {
  const iterator: AsyncIterator<Uint8Array> = stream[Symbol.asyncIterator]();
  const next = (): Promise<IteratorResult<Uint8Array>> =>
    iterator.next().catch((error) => Promise.reject(asFault(error)));
  const first = new ByteQueue();
  for (let piece = await next(); !piece.done; piece = await next()) {
    first.push(piece.value);
    if (first.length >= HEAD_BYTES) break;
  }
  const head = first.peek();
  return {
    head,
    async *pieces() {
      yield head;
      for (let piece = await next(); !piece.done; piece = await next()) yield piece.value;
    },
  };
}

async function seekableOf(file: FileHandle): Promise<SeekableSource> {
  const { size } = await file.stat();
  const slice = async (from: number, to: number): Promise<Uint8Array<ArrayBuffer>> => {
    const bytes = new Uint8Array(Math.max(Math.min(to, size) - from, 0));
    await file.read(bytes, 0, bytes.length, from);
    return bytes;
  };
  return { size, slice };
}

/** The copy has no name once it is open, so nothing is left behind however the command ends. */
async function temporaryCopy(pieces: AsyncIterable<Uint8Array>): Promise<FileHandle> {
  const folder = await mkdtemp(join(tmpdir(), 'fantree-'));
  const path = join(folder, 'input');
  const remove = (): void => rmSync(folder, { recursive: true, force: true });
  try {
    await interruptible(() => pipeAll(pieces, createWriteStream(path)), remove);
    return await open(path);
  } catch (error) {
    throw fileFault('write', `a copy of the input in ${tmpdir()}`, error);
  } finally {
    remove();
  }
}

export async function isRegularFile(path: string): Promise<boolean> {
  return path !== '-' && Boolean((await stat(path).catch(() => undefined))?.isFile());
}

export async function withByteSource<Result>(
  path: string,
  use: (source: ByteSource) => Promise<Result>,
): Promise<Result> {
  const size = (await isRegularFile(path)) ? (await stat(path)).size : undefined;
  const stream = path === '-' ? process.stdin : createReadStream(path, { highWaterMark: PIECE_BYTES });
  let file: FileHandle | undefined;
  try {
    const raw = await withHead(stream, (error) => fileFault('read', path, error));
    const isPacked = formatOf(raw.head) === 'gzip';
    const damaged = (error: unknown): Error =>
      invalidFile(`The gzip data is damaged or cut short (${(error as Error).message}).`);
    const bytes = isPacked
      ? await withHead(
          pipeline(
            Readable.from(raw.pieces(), { objectMode: false }),
            createGunzip({ chunkSize: PIECE_BYTES }),
            () => undefined,
          ),
          damaged,
        )
      : raw;
    return await use({
      ...bytes,
      fraction: () => size && (stream as { bytesRead: number }).bytesRead / size,
      async seekable() {
        file = await (size !== undefined && !isPacked ? open(path) : temporaryCopy(bytes.pieces()));
        return seekableOf(file);
      },
    });
  } finally {
    stream.destroy();
    await file?.close();
  }
}
