import { cpSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { build as esbuild } from 'esbuild';
import { beforeAll, describe, expect, it } from 'vitest';
import webpack from 'webpack';
import { describeInBrowsers, useBrowser } from '../support/browser.js';
import { examplesOf, PAGES } from '../support/manual.js';
import { ROOT, run, runScript, scratchFolder } from '../support/processes.js';
import { workbook } from '../support/workbook.js';

const folder = scratchFolder();
const INSTALL_MS = 300_000;
/** In the environment, so that it also reaches the npm that builds a package from git. */
const OFFLINE = {
  npm_config_prefer_offline: 'true',
  npm_config_audit: 'false',
  npm_config_fund: 'false',
  NODE_EXTRA_CA_CERTS: process.env.CERTIFICATES_FOR_NPM,
};

async function succeed(cwd, command, ...args) {
  const { code, stdout, stderr } = await run(command, args, { cwd, env: OFFLINE });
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
  await succeed(cwd, 'npm', 'install', source);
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

describe('installed from npm pack', () => {
  const entries = ['', '/io', '/plot', '/program', '/samplers'].map((entry) => `fantree${entry}`);
  let cwd, tarball;
  beforeAll(async () => {
    const copy = await copyOfProject('packed');
    // What is built already is not built again here.
    cpSync(join(ROOT, 'build'), join(copy, 'build'), { recursive: true });
    await succeed(copy, 'ln', '-s', join(ROOT, 'node_modules'), 'node_modules');
    tarball = join(copy, (await succeed(copy, 'npm', 'pack', '--silent')).trim().split('\n').at(-1));
    cwd = await expectWorkingInstall('from-pack', tarball);
  }, INSTALL_MS);

  it('passes publint', () => succeed(cwd, join(ROOT, 'node_modules/.bin/publint'), '--strict', tarball));

  it('can be required', async () => {
    const script = `console.log(${JSON.stringify(entries)}.map((entry) => Object.keys(require(entry)).length > 0).join())`;
    expect(await succeed(cwd, process.execPath, '--input-type=commonjs', '-e', script)).toBe(
      'true,true,true,true,true\n',
    );
  });

  it("has declarations under which the manual's examples pass strict TypeScript", async () => {
    const sources = [
      ...PAGES.flatMap(examplesOf),
      `import { reduce } from 'fantree';
      import { write } from 'fantree/io';
      import { buildProgram, type NodeState } from 'fantree/program';
      new Blob([write([[1]], 'npy')]);
      const model = ({ period }: NodeState) =>
        period > 0 ? { variables: { x: {} }, constraints: [{ previous: period > 1 ? { x: 1 } : {}, min: 0 }] } : { variables: { y: {} } };
      buildProgram([[1]], model);
      // @ts-expect-error There is no such norm.
      reduce([[1]], { count: 1, norm: 'l3' });`,
    ];
    const files = sources.map(
      (source, index) => (writeFileSync(join(cwd, `use${index}.ts`), source), `use${index}.ts`),
    );
    const types = ['--types', 'node', '--typeRoots', join(ROOT, 'node_modules/@types')];
    await succeed(
      cwd,
      join(ROOT, 'node_modules/.bin/tsc'),
      '--strict',
      '--noEmit',
      '--skipDefaultLibCheck',
      '--module',
      'nodenext',
      ...types,
      ...files,
    );
  });

  /** Each bundle serves both browsers. */
  const warningsOf = {};

  describeInBrowsers('and bundled', (browser) => {
    const host = useBrowser(folder, browser);
    const bundlers = {
      esbuild: async (entry, path) =>
        (
          await esbuild({
            entryPoints: [entry],
            outfile: join(path, 'main.js'),
            bundle: true,
            format: 'esm',
            logLevel: 'silent',
          })
        ).warnings,
      webpack: async (entry, path) => {
        const { compilation } = await promisify(webpack)({
          entry,
          output: { path },
          mode: 'production',
          performance: false,
          optimization: { minimize: false },
        });
        return [...compilation.errors, ...compilation.warnings];
      },
    };

    it.each(Object.keys(bundlers))('by %s, every entry point works in a browser', async (name) => {
      const entry = join(cwd, `${name}.js`);
      const imports = entries.map((source, index) => `import * as entry${index} from '${source}';`);
      writeFileSync(entry, `${imports.join('')} window.api = { ${entries.map((_, index) => `...entry${index}`)} };`);
      warningsOf[name] ??= await bundlers[name](entry, join(folder, name));
      expect(warningsOf[name]).toEqual([]);
      const page = await host.browser.newPage();
      await page.goto(`${host.origin}/${name}/`);
      await page.addScriptTag({ url: 'main.js', type: name === 'esbuild' ? 'module' : 'text/javascript' });
      const outcome = await page.evaluate(
        async (bytes) => {
          const { buildProgram, createPool, plotReduction, randomWalk, read, solveProgram } = window.api;
          const set = randomWalk({ count: 20 });
          const kept = await (await createPool({ threads: 1 })).reduce(set, { count: 2 });
          const model = () => ({
            variables: { x: { cost: 2, integer: true } },
            constraints: [{ terms: { x: 2 }, min: 5 }],
          });
          const { value } = await solveProgram(buildProgram([[0]], model));
          return [plotReduction(set, kept).slice(0, 4), (await read(Uint8Array.from(bytes))).scenarios.count, value];
        },
        [
          ...workbook({
            data: [
              [1.5, 2.5],
              [3.5, 4.5],
            ],
          }),
        ],
      );
      expect(outcome).toEqual(['<svg', 2, 6]);

      const pricings = await page.evaluate(async () => {
        const { buildProgram, evaluateDecision, randomWalk } = window.api;
        const model = ({ period, values: [noise] }) =>
          period === 0
            ? { variables: { order: { cost: 1 } } }
            : {
                variables: { late: { cost: 3 } },
                constraints: [{ terms: { late: 1 }, previous: { order: 1 }, min: 9 + noise }],
              };
        const program = buildProgram(randomWalk({ count: 7000, periods: 1 }), model, { root: 0 });
        let answers = 0;
        window.Worker = class extends Worker {
          constructor(address) {
            super(address);
            this.addEventListener('message', ({ data }) => (answers += 'packet' in data));
          }
        };
        // The kernel would finish before a thread could pay.
        const on = async (threads) => [
          ...(await evaluateDecision(program, { order: 9 }, { threads, kernel: false })).values,
        ];
        const [alone, helped] = [await on(1), await on(3)];
        window.Worker = class extends window.Worker {
          constructor() {
            super('missing.js');
          }
        };
        return { alone, helped, forbidden: await on(3), answers };
      });
      expect(pricings).toEqual({ ...pricings, helped: pricings.alone, forbidden: pricings.alone, answers: 2 });
    });
  });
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
  const cwd = await expectWorkingInstall('from-git', `git+${pathToFileURL(copy)}`);
  expect(existsSync(join(cwd, 'node_modules/fantree/build/types/index.d.ts'))).toBe(true);
});
