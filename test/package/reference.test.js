import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT, run, scratchFolder } from '../support/processes.js';

const REFERENCE = join(ROOT, 'docs/reference');
const fresh = scratchFolder();

const pagesIn = (folder) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')]));

it('is what `npm run docs` makes of the doc comments', async () => {
  const { code, stdout, stderr } = await run(join(ROOT, 'node_modules/.bin/typedoc'), ['--out', fresh]);
  expect(code, stdout + stderr).toBe(0);
  expect(pagesIn(REFERENCE)).toEqual(pagesIn(fresh));
});

it('describes every export of every entry point', async () => {
  const { exports } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  for (const entry of Object.keys(exports).filter((key) => exports[key].types)) {
    const module = `fantree${entry.slice(1)}`;
    const page = pagesIn(REFERENCE)[`${module.replace('/', '.')}.md`];
    // A sentence follows the heading, or the signature below it.
    const isDescribed = (name) =>
      new RegExp(
        `^### ${name}(\\(\\))?\\n\\n(#### Call Signature\\n\\n)?(\`{3}[^\`]*\`{3}\\n\\n)?[^#\`].*\\w`,
        'm',
      ).test(page);
    const names = Object.keys(await import(module));
    expect(names.length).toBeGreaterThan(0);
    expect(names.filter((name) => !isDescribed(name))).toEqual([]);
  }
});
