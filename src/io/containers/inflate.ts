// Unpacks within a limit, which is checked piece by piece.
import { checkFileSize, MAX_FILE_BYTES } from '../limits.js';
import { invalidFile } from '../options.js';
import { joinBytes } from '../cells/text.js';

/**
 * The packed bytes go to the decompressor in small pieces, since each may grow a thousandfold before its size can be
 * checked.
 */
export const PIECE = 2 ** 14;

/** The bytes that all parts of one input may still unpack to. */
export class Allowance {
  constructor(public used = 0) {}

  take(bytes: number): void {
    this.used += bytes;
    checkFileSize(this.used, 'Unpacked, the input', MAX_FILE_BYTES);
  }
}

export async function inflate(
  parts: Uint8Array[],
  format: 'gzip' | 'deflate',
  allowance: Allowance,
): Promise<Uint8Array> {
  const { readable, writable } = new DecompressionStream(format);
  const reader = readable.getReader();
  const writer = writable.getWriter();
  const feed = async (): Promise<void> => {
    for (const part of parts) {
      for (let from = 0; from < part.length; from += PIECE) await writer.write(part.slice(from, from + PIECE));
    }
    await writer.close();
  };
  // Whatever stops the writer also reaches the reader.
  feed().catch(() => {});
  const damaged = (): never => {
    throw invalidFile('The compressed data is damaged or cut short. Fetch or pack the file again.');
  };
  const pieces: Uint8Array[] = [];
  try {
    for (let next = await reader.read().catch(damaged); !next.done; next = await reader.read().catch(damaged)) {
      allowance.take(next.value.length);
      pieces.push(next.value);
    }
  } finally {
    reader.cancel().catch(() => {});
  }
  return joinBytes(pieces);
}
