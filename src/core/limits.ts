import { FantreeError, grouped } from './errors.js';

/** Scenarios × periods × components in one set: 1 GiB of values. */
export const MAX_VALUES = 2 ** 27;
export const MAX_SCENARIOS = 5_000_000;
/** The side of a full cost matrix: 2 GB. */
export const MAX_MATRIX_SIZE = 16_000;
export const MAX_CERTIFY_SIZE = 10_000;

export function checkSetSize(count: number, periods: number, dimension: number): void {
  if (count <= MAX_SCENARIOS && count * periods * dimension <= MAX_VALUES) return;
  throw new FantreeError(
    'too-large',
    `${grouped(count)} scenarios × ${grouped(periods)} periods × ${grouped(dimension)} components pass the limit of ` +
      `${grouped(MAX_SCENARIOS)} scenarios and ${grouped(MAX_VALUES)} values. Use fewer scenarios or coarser periods.`,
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
