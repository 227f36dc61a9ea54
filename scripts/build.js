// Compiles the kernels, bundles every entry point with the WASM embedded, and writes the declarations.
import { execFile } from 'node:child_process';
import { chmod, copyFile, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import commonjs from '@rollup/plugin-commonjs';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import { transform } from 'esbuild';
import { rollup } from 'rollup';
import esbuild from 'rollup-plugin-esbuild';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const manifest = JSON.parse(await readFile('package.json', 'utf8'));

async function runTool(script, ...args) {
  try {
    await promisify(execFile)(process.execPath, [createRequire(import.meta.url).resolve(script), ...args]);
  } catch (error) {
    throw new Error(`${script} failed:\n${error.stdout}${error.stderr}`, { cause: error });
  }
}

/** The binary for shared memory differs from the plain one in a single flag, so only one is embedded. */
async function compileKernels() {
  await Promise.all(['release', 'shared'].map((target) => runTool('assemblyscript/bin/asc.js', '--target', target)));
  const plain = await readFile('build/kernels.wasm');
  const shared = await readFile('build/kernels-shared.wasm');
  const sharedFlagAt = plain.findIndex((byte, index) => byte !== shared[index]);
  if (!shared.equals(plain.map((byte, index) => (index === sharedFlagAt ? byte | 2 : byte)))) {
    throw new Error('The plain and the shared kernels differ in more than the memory flag.');
  }
  return { base64: plain.toString('base64'), sharedFlagAt };
}

/** HiGHS for browsers: its binary, and its loader without the branches for Node. */
async function highsModules() {
  const binary = await readFile(new URL(import.meta.resolve('highs/runtime')));
  const { code } = await transform(
    (await readFile(new URL(import.meta.resolve('highs')), 'utf8')).replace(
      /\bif\(ENVIRONMENT_IS_NODE\)/g,
      'if(false)',
    ),
    { minify: true, define: { 'import.meta.url': 'undefined' } },
  );
  if (code.includes('"node:')) throw new Error('The loader of HiGHS still imports from Node.');
  return { 'highs-loader': code, 'highs-binary': { compressed: gzipSync(binary).toString('base64') } };
}

/** Serves `embedded:<name>` as a module: its source text, or one that exports constants. */
function embed(modules) {
  return {
    name: 'embed',
    resolveId: (id) => (id.startsWith('embedded:') ? `\0${id}` : null),
    load(id) {
      const constants = id.startsWith('\0embedded:') && modules[id.split(':')[1]];
      if (!constants || typeof constants === 'string') return constants || null;
      return Object.entries(constants)
        .map(([name, value]) => `export const ${name} = ${JSON.stringify(value)};`)
        .join('\n');
    },
  };
}

function bundle(input, { modules, external = [], minify = false }) {
  return rollup({
    input,
    external: (id) => id.startsWith('node:') || external.some((name) => id === name || id.startsWith(`${name}/`)),
    plugins: [
      embed(modules),
      nodeResolve({ browser: true, extensions: ['.ts', '.js'] }),
      commonjs(),
      esbuild({ target: 'es2022', minify }),
    ],
    onwarn(warning) {
      if (!warning.ids?.every((id) => id.includes('node_modules'))) throw new Error(warning.message);
    },
  });
}

/** The packages that are bundled keep their licence texts. */
async function writeLicences({ watchFiles }, folder) {
  const packages = new Set(
    watchFiles.flatMap((file) => /^.*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(file)?.[0] ?? []),
  );
  const texts = [];
  for (const path of [...packages].sort()) {
    const { name, license } = JSON.parse(await readFile(`${path}/package.json`, 'utf8'));
    const file = (await readdir(path)).find((entry) => /^licen[cs]e/i.test(entry));
    // The loader ships under its compiler's licence.
    texts.push(
      `${name} (${license})\n\n${await readFile(file ? `${path}/${file}` : 'node_modules/assemblyscript/LICENSE', 'utf8')}`,
    );
  }
  await writeFile(`${folder}/THIRD-PARTY-LICENSES.txt`, texts.join('\n\n'));
}

await rm('build', { recursive: true, force: true });
const modules = { kernels: await compileKernels(), version: { version: manifest.version }, ...(await highsModules()) };
const declarations = runTool('typescript/bin/tsc', '--emitDeclarationOnly', '--noCheck');

for (const [name, path] of Object.entries({ worker: 'pool/worker', 'pricing-worker': 'program/pricing/worker' })) {
  const worker = await bundle(`src/${path}.ts`, { modules, minify: true });
  modules[name] = { workerSource: (await worker.generate({ format: 'iife' })).output[0].code };
}

const entries = { index: 'src/index.ts' };
for (const name of ['io', 'plot', 'samplers', 'program']) entries[name] = `src/${name}/index.ts`;
for (const name of ['highs-package', 'highs-browser']) entries[name] = `src/program/solver/${name}.ts`;
const external = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });
const library = await bundle(entries, { modules, external });
await library.write({ dir: 'build', chunkFileNames: 'chunks/[name]-[hash].js' });
// The command has a bundle of its own, since Node takes longer to find many modules than to compile them.
const atOnce = ['commander', 'papaparse'];
const command = await bundle(
  { cli: 'src/cli/main.ts' },
  { modules, external: external.filter((name) => !atOnce.includes(name)), minify: true },
);
await command.write({ dir: 'build', chunkFileNames: 'command/[name]-[hash].js' });
await chmod('build/cli.js', 0o755);
await writeLicences({ watchFiles: [...command.watchFiles, 'node_modules/highs'] }, 'build');

const workbench = await bundle(
  { app: 'src/workbench/app.ts', loader: 'src/workbench/loader.ts' },
  { modules, minify: true },
);
await workbench.write({ dir: 'build/workbench', chunkFileNames: 'part-[hash].js' });
for (const name of ['index.html', 'style.css']) await copyFile(`src/workbench/${name}`, `build/workbench/${name}`);
await writeLicences(workbench, 'build/workbench');
await declarations;
