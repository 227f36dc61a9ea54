import { FantreeError } from '../core/errors.js';
import { TO_A_STREAM } from '../core/limits.js';

export const MAX_FILE_BYTES = 500e6;
/** What an xlsx file may unpack to. Its reader holds every cell as an object. */
export const MAX_XLSX_BYTES = 200e6;

export function checkFileSize(
  bytes: number,
  what = 'The input',
  limit = MAX_FILE_BYTES,
  advice = `Split it, or leave columns out. ${TO_A_STREAM}`,
): void {
  if (bytes > limit) {
    throw new FantreeError('too-large', `${what} is larger than the limit of ${limit / 1e6} MB. ${advice}`);
  }
}
