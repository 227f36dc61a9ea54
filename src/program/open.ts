import type { Highs } from 'highs';
import { runnerOf, type Runner } from './highs.js';

let opened: Highs | undefined;

/** Loads HiGHS on this thread, once. Returns what gives a runner whose runs together stop after `seconds`. */
export async function openHighs(): Promise<(seconds: number) => Runner> {
  const { loadHighs } = await import('./highs-package.js');
  const highs = (opened ??= (await loadHighs()) as Highs);
  return (seconds) => runnerOf(highs, seconds, () => (opened = undefined));
}
