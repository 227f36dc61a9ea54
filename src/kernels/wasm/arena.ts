// WASM memories, and their reuse from one job to the next.
//
// The first touch of a page takes some twenty times as long as clearing it, and can be a fifth of a job's time. But a
// WASM memory never shrinks. So a small one is kept for good, and a larger one only for a job that follows at once.

import type { PlainKernels, ScreenKernels } from '../types.js';
import { promptCollection } from './collection.js';
import { createInstance, type Exports, type Instance } from './instance.js';
import { addressOf, type Argument } from './records.js';

const SMALLEST_BYTES = 4 * 2 ** 20;
const KEPT_BYTES = 32 * 2 ** 20;
/** Of a larger memory, at most so much may have been touched, and it is kept for so long. */
const LINGERING_BYTES = 192 * 2 ** 20;
const LINGER_MS = 500;

export interface Arena extends Instance {
  buffer: ArrayBufferLike;
  kernels: PlainKernels & ScreenKernels;
  shared: boolean;
  base: number;
  /** From here on, memory has never been handed out and is still zero. */
  untouched: number;
}

/** The last job's memory, and whether all threads have left it. */
let idle: { arena: Arena; isFree: () => boolean } | undefined;
let timer: ReturnType<typeof setTimeout> | undefined;

function bindKernels(exports: Exports): PlainKernels & ScreenKernels {
  const byAddress =
    (name: string) =>
    (...args: unknown[]): number =>
      exports[name](...(args as Argument[]).map(addressOf));
  return {
    costsTo: byAddress('costsTo'),
    closer: byAddress('closer'),
    chainWithin: byAddress('chainWithin'),
    bisect: byAddress('bisect'),
    keepRowsAndColumns: byAddress('keepRowsAndColumns'),
    closePivotTile: byAddress('closePivotTile'),
    relaxFrom: byAddress('relaxFrom'),
    solveTransport: byAddress('solveTransport'),
    segmentErrors: byAddress('segmentErrors'),
    leastErrors: byAddress('leastErrors'),
    setScreenLimits: byAddress('setScreenLimits'),
  };
}

function createArena(bytes: number, shared: boolean): Arena {
  const { memory, exports } = createInstance(Math.max(bytes, SMALLEST_BYTES), shared);
  const base = aligned(exports.firstFreeAddress());
  return { memory, exports, buffer: memory.buffer, kernels: bindKernels(exports), shared, base, untouched: base };
}

export function aligned(address: number): number {
  return Math.ceil(address / 64) * 64;
}

function dropIdle(): void {
  clearTimeout(timer);
  if (idle && idle.arena.buffer.byteLength > KEPT_BYTES) promptCollection();
  idle = undefined;
}

/** The caller has it to itself, even if a progress listener starts another job meanwhile. */
export function takeArena(bytes: number, shared: boolean): Arena {
  const last = idle;
  const fits = last?.arena.shared === shared && last.arena.buffer.byteLength >= bytes && last.isFree();
  if (fits) idle = undefined;
  dropIdle();
  return fits ? last.arena : createArena(bytes, shared);
}

export function returnArena(arena: Arena, isFree: () => boolean): void {
  dropIdle();
  if (arena.untouched > LINGERING_BYTES) return promptCollection();
  idle = { arena, isFree };
  if (arena.buffer.byteLength <= KEPT_BYTES) return;
  timer = setTimeout(dropIdle, LINGER_MS);
  (timer as { unref?: () => void }).unref?.();
}
