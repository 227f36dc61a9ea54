// Outside data lives beside the checkout. Without it those tests skip, except in CI.
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describe, it } from 'vitest';

const folder = new URL('../../../shared/', import.meta.url);

export const sharedPath = (name) => fileURLToPath(new URL(name, folder));
export const readShared = (name) => readFileSync(sharedPath(name), 'utf8');

export function describeShared(name, body) {
  if (existsSync(sharedPath('data'))) return describe(name, body);
  const reason = `${name}: needs the outside data in ../shared`;
  if (process.env.CI !== 'true') {
    console.warn(`Skipped ${reason}`);
    return it.skip(reason, () => {});
  }
  return it(name, () => {
    throw new Error(reason);
  });
}
