// What the readers of a long input take and give.
import { joinBytes } from '../cells/text.js';
import type { Draft } from '../missing.js';

/** An input that need not fit in memory. */
export interface ByteSource {
  /** Its first bytes, which tell the format. */
  head: Uint8Array;
  /** All its bytes in order, once. */
  pieces(): AsyncIterable<Uint8Array>;
  /** The share of those that have been handed out, if its size is known. */
  fraction(): number | undefined;
  /** For formats that cannot be read in order. */
  seekable(): Promise<SeekableSource>;
}

export interface SeekableSource {
  size: number;
  slice(from: number, to: number): Promise<Uint8Array<ArrayBuffer>>;
}

/** Some of the input's scenarios. Their probabilities are the input's own numbers, and so are comparable across batches. */
export interface Batch extends Draft {
  /** The share of the input that has been read, if that is known. */
  fraction?: number;
}

/** A batch has about so many bytes of values or of text. */
export const BATCH_BYTES = 2 ** 21;

/** Collects pieces of bytes, and hands them out in other lengths. */
export class ByteQueue {
  length = 0;
  private pieces: Uint8Array[] = [];

  push(piece: Uint8Array): void {
    this.pieces.push(piece);
    this.length += piece.length;
  }

  peek(): Uint8Array {
    if (this.pieces.length !== 1) this.pieces = [joinBytes(this.pieces)];
    return this.pieces[0];
  }

  take(length: number): Uint8Array {
    const all = this.peek();
    this.pieces = [all.subarray(length)];
    this.length = this.pieces[0].length;
    return all.subarray(0, length);
  }
}
