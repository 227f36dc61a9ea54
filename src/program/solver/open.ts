import type { Highs } from 'highs';
import { isBroken } from './highs.js';

let opened: Highs | undefined;

/** Loads HiGHS on this thread, once, and again after it has aborted. */
export async function openHighs(): Promise<Highs> {
  if (opened && !isBroken(opened)) return opened;
  const { loadHighs } = await import('./highs-package.js');
  opened = (await loadHighs()) as Highs;
  return opened;
}
