import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Linter } from 'eslint';
import tseslint from 'typescript-eslint';
import { expect, it } from 'vitest';
import { oneWayImports } from '../../scripts/one-way-imports.js';
import { scratchFolder } from '../support/processes.js';

const scratch = scratchFolder();

/** What the rule says about the first of these files. */
function messagesOn(name, files) {
  const root = join(scratch, name);
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  }
  const config = {
    files: ['**/*.ts'],
    languageOptions: { parser: tseslint.parser, parserOptions: { tsconfigRootDir: root } },
    plugins: { local: { rules: { oneWay: oneWayImports(root) } } },
    rules: { 'local/oneWay': 'error' },
  };
  const [[path, text]] = Object.entries(files);
  return new Linter({ cwd: root }).verify(text, config, join(root, path)).map(({ message }) => message);
}

it('finds a circle of files that only types close', () => {
  const files = { 'a.ts': "import './b.js';", 'b.ts': "import './c.js';", 'c.ts': "import type { A } from './a.js';" };
  expect(messagesOn('files', files)).toEqual([expect.stringContaining('a.ts → b.ts → c.ts → a.ts')]);
});

it('finds a circle of deep folders whose files have none', () => {
  const files = {
    'io/x/a.ts': "await import('../y/b.js');",
    'io/y/b.ts': '',
    'io/y/c.ts': "export * from '../x/d.js';",
  };
  expect(messagesOn('folders', files)).toEqual([expect.stringContaining('x → y → x')]);
  expect(messagesOn('mended', { ...files, 'io/y/c.ts': '' })).toEqual([]);
});
