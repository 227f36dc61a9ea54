import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { examplesOf, PAGES } from '../support/manual.js';
import { ROOT, runScript } from '../support/processes.js';

for (const page of PAGES) {
  it(`${page} has working examples and links`, async () => {
    const text = readFileSync(join(ROOT, page), 'utf8');
    const targets = [...text.matchAll(/\]\(([^)#]+)/g)].map(([, target]) => target);
    expect(targets.filter((target) => !existsSync(join(ROOT, dirname(page), target)))).toEqual([]);
    for (const source of examplesOf(page)) {
      expect(await runScript(source), source).toMatchObject({ code: 0, stderr: '' });
    }
  });
}
