import { counted, FantreeError, grouped } from '../core/errors.js';
import { MAX_SCENARIOS, MAX_VALUES } from '../core/limits.js';

export const LONGEST_LINE = 2000;
export const MOST_PERIODS = 1000;
/** Independent entries with more scenarios than this are not listed, but sampled. */
export const MOST_LISTED = 100_000;
/** Records of a core or of independent entries, and scenarios. Each of these is held as an object. */
export const MOST_RECORDS = 5_000_000;
/** Columns, rows and coefficients of a deterministic equivalent, all together. */
export const LARGEST_EQUIVALENT = 30_000_000;
/** From here on a bound or right-hand side means no limit, as it does to CPLEX, HiGHS and SCIP. */
export const UNLIMITED = 1e20;
/** What stands for no limit in a file or a tree. */
export const WRITTEN_INFINITY = 1e30;

export function fitsASet(scenarios: number, periods: number, entries: number): boolean {
  return scenarios <= MAX_SCENARIOS && scenarios * periods * entries <= MAX_VALUES;
}

export function checkScenarios(scenarios: number, periods: number, entries: number, atLeast = ''): void {
  if (fitsASet(scenarios, periods, entries)) return;
  throw new FantreeError(
    'too-large',
    `${counted(scenarios, 'scenario')} × ${counted(periods, 'period')} × ${atLeast}${grouped(entries)} random entries pass the limit of ` +
      `${grouped(MAX_SCENARIOS)} scenarios and ${grouped(MAX_VALUES)} values. Use fewer scenarios.`,
  );
}

/** A bound or right-hand side, as infinity if it stands for no limit. */
export function unlimitedFrom(value: number): number {
  return Math.abs(value) < UNLIMITED ? value : value * Infinity;
}
