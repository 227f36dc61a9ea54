// What the command says on standard error.
import type { Progress } from '../core/types.js';
import type { ComponentComparison } from '../distances/statistics.js';
import { flagOf, renameOptions } from '../frontend/flags.js';
import { reportRows } from '../frontend/summary.js';

const BAR_WIDTH = 24;
const CLEAR_LINE = '\r\x1b[K';
/** A job that ends sooner shows no bar. */
const BAR_AFTER_MS = 150;

const INTERRUPTED = 130;

let barShown = false;

export function clearBar(): void {
  if (barShown) process.stderr.write(CLEAR_LINE);
  barShown = false;
}

/** A message with flags for options. Control characters from a file's labels must not reach the terminal. */
export function inCommandWords(message: string): string {
  return renameOptions(message, flagOf)
    .replace('Set --header to true or false', 'Pass --header or --no-header')
    .replace('set --header to false', 'pass --no-header')
    .replace(/(?!\n)\p{Cc}/gu, ' ');
}

export function say(message: string): void {
  clearBar();
  process.stderr.write(`${inCommandWords(message)}\n`);
}

export function warn(message: string): void {
  say(`Warning: ${message}`);
}

/**
 * Runs `work`, and tidies up if Ctrl-C comes meanwhile. At other times Ctrl-C keeps its default, which also ends a
 * thread that is busy reading.
 */
export async function interruptible<Result>(work: () => Promise<Result>, tidy?: () => void): Promise<Result> {
  const stop = (): void => {
    tidy?.();
    say('Stopped.');
    process.exit(INTERRUPTED);
  };
  process.on('SIGINT', stop).on('SIGTERM', stop);
  try {
    return await work();
  } finally {
    process.off('SIGINT', stop).off('SIGTERM', stop);
  }
}

/** Undefined where standard error is no terminal. For a fraction of NaN, as of a pipe, the bar only shows that work goes on. */
export function progressBar(): ((progress: Progress) => void) | undefined {
  if (!process.stderr.isTTY || process.env.TERM === 'dumb') return undefined;
  const start = performance.now();
  return ({ fraction, phase }) => {
    if (fraction === 1) return clearBar();
    if (performance.now() - start < BAR_AFTER_MS) return;
    const filled = Number.isNaN(fraction)
      ? '█'.padStart(1 + (Math.floor(performance.now() / 200) % BAR_WIDTH), '░')
      : '█'.repeat(Math.round(fraction * BAR_WIDTH));
    const bar = filled.padEnd(BAR_WIDTH, '░');
    const share = Number.isNaN(fraction) ? '' : ` ${String(Math.floor(100 * fraction)).padStart(2)}%`;
    const line = `${bar}${share} ${phase}`;
    process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
    barShown = true;
  };
}

export function sayReport(comparisons: ComponentComparison[]): void {
  say(comparisons.map(reportTable).join('\n'));
}

function reportTable(comparison: ComponentComparison): string {
  const rows = [['', 'input', 'result'], ...reportRows(comparison)];
  return [
    `Component ${comparison.component}`,
    ...rows.map(([name, input, result]) => `  ${name.padEnd(19)} ${input.padStart(13)} ${result.padStart(13)}`),
  ].join('\n');
}

/** The first row is the header. Columns after the first are set flush right. */
export function sayTable(rows: string[][]): void {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const padded = (cell: string, column: number): string =>
    column === 0 ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  say(rows.map((row) => row.map(padded).join('  ').trimEnd()).join('\n'));
}
