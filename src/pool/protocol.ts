// What the pool and its threads say to each other.
import type { ErrorCode } from '../core/errors.js';
import type { Progress } from '../core/types.js';
import type { Operation } from './operations.js';

export interface Task {
  id: number;
  operation: Operation;
  /** The inputs, and then the options. */
  args: unknown[];
  reports: boolean;
}

export type Request =
  /** `flags` is null where memory cannot be shared. */
  | { kind: 'start'; flags: Int32Array | null }
  /** A large job comes alone, with a port to each thread that may help. */
  | { kind: 'run'; tasks: Task[]; helpers: MessagePort[] }
  | { kind: 'assist'; id: number; port: MessagePort }
  | { kind: 'release'; id: number };

export type Outcome = { result: unknown } | { code: ErrorCode | null; message: string };

export type Reply =
  { kind: 'ready' } | { kind: 'progress'; id: number; progress: Progress } | { kind: 'done'; outcomes: Outcome[] };

// A thread's shared flags.

/** Requests that it has not read yet. While there are any, it stops helping. */
export const UNREAD = 0;
/** The job that it is helping with, or 0. Ending it then would leave that job waiting forever. */
export const HELPING = 1;
/** Set once it is being ended. Browsers let a busy worker run on for seconds, so it also stops by itself. */
export const ENDING = 2;
export const FLAG_COUNT = 3;

/** The buffers of the large typed arrays in a message, which are cheaper to move than to copy. */
export function largeBuffers(value: unknown, found = new Set<ArrayBuffer>()): Set<ArrayBuffer> {
  if (ArrayBuffer.isView(value)) {
    if (value.byteLength >= 2 ** 16 && value.buffer instanceof ArrayBuffer) found.add(value.buffer);
  } else if (typeof value === 'object' && value !== null) {
    for (const field of Object.values(value)) largeBuffers(field, found);
  }
  return found;
}
