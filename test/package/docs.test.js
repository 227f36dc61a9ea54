import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { examplesOf, PAGES } from '../support/manual.js';
import { ROOT, runScript } from '../support/processes.js';

function leadsSomewhere(page, link) {
  const [target, anchor] = link.split('#');
  const path = target ? join(ROOT, dirname(page), target) : join(ROOT, page);
  if (!anchor || !existsSync(path)) return existsSync(path);
  const headings = readFileSync(path, 'utf8').match(/(?<=^#+ ).*/gm);
  return headings.some(
    (heading) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-') === anchor,
  );
}

for (const page of PAGES) {
  it(`${page} has working examples and links`, async () => {
    const text = readFileSync(join(ROOT, page), 'utf8');
    const links = [...text.matchAll(/\]\(([^)]+)/g)].map(([, link]) => link);
    expect(links.filter((link) => !leadsSomewhere(page, link))).toEqual([]);
    for (const source of examplesOf(page)) {
      expect(await runScript(source), source).toMatchObject({ code: 0, stderr: '' });
    }
  });
}
