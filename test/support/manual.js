import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './processes.js';

export const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

export function examplesOf(page) {
  return Array.from(readFileSync(join(ROOT, page), 'utf8').matchAll(/```js\n(.*?)```/gs), ([, source]) => source);
}
