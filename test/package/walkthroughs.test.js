// Runs the shell blocks of the pages that lead through a job. A text block after one must be what it prints, and the
// pictures that it draws must be those of the manual. `npx vitest run walkthroughs -u` renews both.
import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'vitest';
import { pathWithFantree, ROOT, run, scratchFolder } from '../support/processes.js';

const BLOCKS = /(?<!<!-- not run -->\n)```sh\n([^`]*)```(\n\n```text\n[^`]*```)?/g;

for (const page of ['docs/typical-days.md']) {
  const cwd = scratchFolder();
  it(`${page} shows what its commands print`, async ({ expect }) => {
    symlinkSync(join(ROOT, 'examples'), join(cwd, 'examples'));
    const env = { PATH: pathWithFantree(cwd) };
    const text = readFileSync(join(ROOT, page), 'utf8');
    const printed = [];
    for (const [, source] of text.matchAll(BLOCKS)) {
      const { code, stdout } = await run('bash', ['-eo', 'pipefail', '-c', `exec 2>&1\n${source}`], { cwd, env });
      expect(code, source + stdout).toBe(0);
      printed.push(stdout);
    }
    expect(printed.length).toBeGreaterThan(0);
    const renewed = text.replace(BLOCKS, (block, _, shown) => {
      const output = printed.shift();
      return shown ? `${block.slice(0, -shown.length)}\n\n\`\`\`text\n${output}\`\`\`` : block;
    });
    await expect(renewed).toMatchFileSnapshot(join(ROOT, page));
    for (const picture of readdirSync(cwd).filter((name) => name.endsWith('.svg'))) {
      await expect(readFileSync(join(cwd, picture), 'utf8')).toMatchFileSnapshot(join(ROOT, 'docs/images', picture));
    }
  });
}
