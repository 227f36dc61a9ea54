import { cpSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { ROOT, run, runScript, scratchFolder } from './support/processes.js';

const folder = scratchFolder();
const INSTALL_MS = 300_000;

async function succeed(cwd, command, ...args) {
  const { code, stdout, stderr } = await run(command, args, { cwd });
  expect(code, stdout + stderr).toBe(0);
  return stdout;
}

/** The files that git knows, without anything built. Packing runs the build, which must not disturb the other tests. */
async function copyOfProject(name) {
  const copy = join(folder, name);
  const files = (await succeed(ROOT, 'git', 'ls-files', '--cached', '--others', '--exclude-standard'))
    .trim()
    .split('\n');
  for (const file of files.filter((each) => existsSync(join(ROOT, each)))) cpSync(join(ROOT, file), join(copy, file));
  return copy;
}

async function expectWorkingInstall(name, source) {
  const cwd = join(folder, name);
  mkdirSync(cwd);
  writeFileSync(join(cwd, 'package.json'), '{ "private": true, "type": "module" }');
  await succeed(cwd, 'npm', 'install', '--prefer-offline', '--no-audit', source);
  const { stdout, stderr } = await runScript(
    `import { createPool, reduce } from 'fantree';
    import { read } from 'fantree/io';
    import { plotReduction } from 'fantree/plot';
    import { buildProgram, solveProgram } from 'fantree/program';
    import { normal } from 'fantree/samplers';
    const { scenarios } = await read('1.5,2\\n3,4\\n9,9');
    const kept = await (await createPool()).reduce(scenarios, { count: 1 });
    const unsolved = await solveProgram(buildProgram([1], () => ({ variables: { x: {} } }))).catch((error) => error);
    console.log(kept.indices[0], plotReduction(scenarios, kept).slice(0, 4), reduce(normal({ count: 9 }), { count: 2 }).indices.length, unsolved.message);`,
    { cwd },
  );
  expect(stdout, stderr).toMatch(/^1 <svg 2 .*npm install highs/);
  writeFileSync(join(cwd, 'fan.csv'), '1.5,2\n3,4\n9,9');
  expect(await succeed(cwd, join(cwd, 'node_modules/.bin/fantree'), 'reduce', 'fan.csv', '--count', '1')).toBe(
    'scenario,probability,0,1\n1,1,3,4\n',
  );
  expect(existsSync(join(cwd, 'node_modules/fantree/build/workbench/index.html'))).toBe(true);
  return cwd;
}

it('works when installed from npm pack, with its declarations', { timeout: INSTALL_MS }, async () => {
  const copy = await copyOfProject('packed');
  await succeed(copy, 'ln', '-s', join(ROOT, 'node_modules'), 'node_modules');
  const tarball = (await succeed(copy, 'npm', 'pack', '--silent')).trim().split('\n').at(-1);
  const cwd = await expectWorkingInstall('from-pack', join(copy, tarball));
  const imports = ['', '/io', '/plot', '/program', '/samplers'].map(
    (entry, index) => `import * as entry${index} from 'fantree${entry}';`,
  );
  writeFileSync(
    join(cwd, 'use.ts'),
    `${imports.join('\n')}
    export const distance: number = entry0.reduce(entry4.normal(), { count: 2 }).distance;
    // @ts-expect-error There is no such norm.
    entry0.reduce([[1]], { count: 1, norm: 'l3' });`,
  );
  await succeed(cwd, join(ROOT, 'node_modules/.bin/tsc'), '--strict', '--noEmit', '--module', 'nodenext', 'use.ts');
});

it('works when installed from a git URL', { timeout: INSTALL_MS }, async () => {
  const copy = await copyOfProject('repository');
  for (const args of [
    ['init', '-q'],
    ['add', '.'],
    ['-c', 'user.name=test', '-c', 'user.email=test@example.org', 'commit', '-qm', 'Test'],
  ]) {
    await succeed(copy, 'git', ...args);
  }
  await expectWorkingInstall('from-git', `git+${pathToFileURL(copy)}`);
});
