/** What kind of fault a {@link FantreeError} reports. Codes are stable; messages may be reworded. */
export type ErrorCode =
  | 'invalid-data'
  | 'invalid-probabilities'
  | 'invalid-option'
  | 'unknown-option'
  | 'conflicting-options'
  | 'overflow'
  | 'too-large'
  | 'invalid-file'
  | 'ambiguous-file'
  | 'missing-value'
  | 'invalid-model'
  | 'missing-dependency'
  | 'solver-failed'
  | 'queue-full'
  | 'worker-died'
  | 'pool-closed';

/** A fault in the input or the call. The message says what is wrong, where, and how to mend it. */
export class FantreeError extends Error {
  override readonly name = 'FantreeError';
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string) {
    super(message);
    this.code = code;
  }
}

/** A short rendering of any value, for a message. */
export function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 60 ? `${value.slice(0, 57)}…` : value);
  if (isList(value)) return `a list of ${value.length}`;
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'bigint') return `${value}n`;
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

/** An array or a typed array. */
export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && !(value instanceof DataView));
}

/** "1 period", "2,184 periods". */
export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;
}

export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}
