// Bundlers swap this file for highs-browser.ts, as the `browser` field of package.json tells them.
import { FantreeError } from '../../core/errors.js';

export async function loadHighs(): Promise<unknown> {
  const module = await import('highs').catch((error: Error) => {
    throw new FantreeError(
      'missing-dependency',
      `Solving needs the optional package highs. Install it with: npm install highs (${error.message})`,
    );
  });
  // The package's declarations describe its CommonJS build.
  return (module.default as unknown as () => Promise<unknown>)();
}

/**
 * For another thread: the source of its function `openHighs`, and what to pass to that. The package's address is unknown
 * in a bundle, and before Node 20.6.
 */
export async function highsForThreads(): Promise<{ source: string; from: unknown } | undefined> {
  try {
    const source = 'const openHighs = async (address) => (await import(address)).default();';
    return { source, from: import.meta.resolve('highs') };
  } catch {
    return undefined;
  }
}
