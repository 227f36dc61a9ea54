/** A shared buffer that holds the inputs of several jobs. */
export interface Slab {
  buffer: SharedArrayBuffer;
  used: number;
  /** Copies in it that a thread may still read. */
  readers: number;
}

const SLAB_BYTES = 2 ** 20;
const LARGEST_COPY = SLAB_BYTES / 8;
const MOST_SPARE = 16;

/**
 * Small inputs are copied into recycled shared buffers, which a message passes on without copying them again.
 * Allocating and cloning a buffer for each would take a third as long as a small job.
 */
export class Slabs {
  private current?: Slab;
  private readonly spare: Slab[] = [];

  /** Copies a typed array, and adds its slab to `held`. Returns null for one that is too large. */
  copy(array: Float64Array, held: Slab[]): Float64Array | null {
    const bytes = 8 * Math.ceil(array.byteLength / 8);
    if (bytes > LARGEST_COPY) return null;
    if (!this.current || (this.current.readers > 0 && this.current.used + bytes > SLAB_BYTES)) {
      this.current = this.spare.pop() ?? { buffer: new SharedArrayBuffer(SLAB_BYTES), used: 0, readers: 0 };
    }
    const slab = this.current;
    if (slab.readers++ === 0) slab.used = 0;
    held.push(slab);
    const copy: Float64Array = new (typedArrayClass(array))(slab.buffer, slab.used, array.length);
    copy.set(array);
    slab.used += bytes;
    return copy;
  }

  /** Empties `held`, so that releasing twice does no harm. */
  release(held: Slab[]): void {
    for (let slab = held.pop(); slab; slab = held.pop()) {
      if (--slab.readers === 0 && slab !== this.current && this.spare.length < MOST_SPARE) this.spare.push(slab);
    }
  }
}

/** The built-in class of a typed array, also for a subclass such as Node's Buffer. */
export function typedArrayClass(array: Float64Array): Float64ArrayConstructor {
  return globalThis[array[Symbol.toStringTag]];
}
