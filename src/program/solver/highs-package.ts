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

/** Where another thread can import HiGHS from. Unknown in a bundle, and before Node 20.6. */
export function highsAddress(): string | undefined {
  try {
    return import.meta.resolve('highs');
  } catch {
    return undefined;
  }
}
