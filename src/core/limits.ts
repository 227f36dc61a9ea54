import { counted, FantreeError, grouped } from './errors.js';

/** Scenarios × periods × components in one set: 1 GiB of values. */
export const MAX_VALUES = 2 ** 27;
export const MAX_SCENARIOS = 5_000_000;
/** The side of a full cost matrix: 2 GB. */
export const MAX_MATRIX_SIZE = 16_000;
export const MAX_CERTIFY_SIZE = 10_000;

export const TO_A_STREAM = 'To reduce any number of scenarios, use createReducer, or fantree reduce --stream.';

export function checkSetSize(count: number, periods: number, dimension: number): void {
  if (count <= MAX_SCENARIOS && count * periods * dimension <= MAX_VALUES) return;
  throw new FantreeError(
    'too-large',
    `${counted(count, 'scenario')} × ${counted(periods, 'period')} × ${counted(dimension, 'component')} pass the limit of ` +
      `${grouped(MAX_SCENARIOS)} scenarios and ${grouped(MAX_VALUES)} values. Use fewer scenarios or coarser periods. ${TO_A_STREAM}`,
  );
}

/** For data that is no set yet, such as a table. `sizes` has its axes, each with what it counts. */
export function checkValueCount(...sizes: [size: number, thing: string][]): void {
  if (sizes.reduce((product, [size]) => product * size, 1) <= MAX_VALUES) return;
  const shape = sizes.map(([size, thing]) => counted(size, thing)).join(' × ');
  throw new FantreeError(
    'too-large',
    `${shape} pass the limit of ${grouped(MAX_VALUES)} values. Split the input, or leave columns out. ${TO_A_STREAM}`,
  );
}

export function checkMatrixSize(size: number, what: string, alternative: string, limit = MAX_MATRIX_SIZE): void {
  if (size <= limit) return;
  throw new FantreeError(
    'too-large',
    `${what} needs the whole cost matrix, and its limit is ${grouped(limit)} scenarios; got ${grouped(size)}. ${alternative}`,
  );
}

export const MOST_THREADS = 256;
