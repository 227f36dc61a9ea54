// Runs the shell blocks of the pages that lead through a job. A text block after one must be what it prints, and the
// pictures that it draws must be those of the manual. `npx vitest run walkthroughs -u` renews both.
import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'vitest';
import { pathWithFantree, ROOT, run, scratchFolder, SHORT_RUN } from '../support/processes.js';

const BLOCKS = /(?<!<!-- not run -->\n)```sh\n([^`]*)```(\n\n```text\n[^`]*```)?/g;
/** Outside a project, npx would look for the command in the registry. */
const PRELUDE = `exec 2>&1; npx() { "$@"; }; node() { command node ${SHORT_RUN} "$@"; }`;

/** A block that ends in an ellipsis shows only so many lines of the output. */
function shortenedLike(shown, output) {
  const lines = shown.split('\n').slice(3, -1);
  return lines.at(-1)?.trim() === '…'
    ? [...output.split('\n').slice(0, lines.length - 1), lines.at(-1), ''].join('\n')
    : output;
}

for (const page of ['README.md', 'docs/tutorial.md', 'docs/reservoir.md', 'docs/command.md', 'docs/typical-days.md']) {
  const cwd = scratchFolder();
  it(`${page} shows what its commands print`, async ({ expect }) => {
    symlinkSync(join(ROOT, 'examples'), join(cwd, 'examples'));
    const env = { PATH: pathWithFantree(cwd) };
    const text = readFileSync(join(ROOT, page), 'utf8');
    const printed = [];
    for (const [, source] of text.matchAll(BLOCKS)) {
      const { code, stdout } = await run('bash', ['-eo', 'pipefail', '-c', `${PRELUDE}\n${source}`], { cwd, env });
      expect(code, source + stdout).toBe(0);
      printed.push(stdout);
    }
    expect(printed.length).toBeGreaterThan(0);
    const renewed = text.replace(BLOCKS, (block, _, shown) => {
      const output = printed.shift();
      return shown ? `${block.slice(0, -shown.length)}\n\n\`\`\`text\n${shortenedLike(shown, output)}\`\`\`` : block;
    });
    await expect(renewed).toMatchFileSnapshot(join(ROOT, page));
    for (const picture of readdirSync(cwd).filter((name) => name.endsWith('.svg'))) {
      await expect(readFileSync(join(cwd, picture), 'utf8')).toMatchFileSnapshot(join(ROOT, 'docs/images', picture));
    }
  });
}
