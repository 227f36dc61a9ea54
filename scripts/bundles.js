// node scripts/bundles.js PART writes one bundle. build.js runs the parts side by side, the workers before the others.
import { chmod, copyFile, readdir, readFile, writeFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import commonjs from '@rollup/plugin-commonjs';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import { transform } from 'esbuild';
import { rollup } from 'rollup';
import esbuild from 'rollup-plugin-esbuild';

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

function bundle(input, { modules, external = [], minify = false, plugins = [] }) {
  return rollup({
    input,
    external: (id) => id.startsWith('node:') || external.some((name) => id === name || id.startsWith(`${name}/`)),
    plugins: [
      ...plugins,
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

/**
 * In the binary, the import of `env.memory` is followed by its limits. Their first byte has a flag for shared memory,
 * which the loader sets for the pool. So one binary serves both kinds of memory.
 */
async function embeddedKernels() {
  const binary = await readFile('build/kernels.wasm');
  const memoryImport = Buffer.from('\x03env\x06memory\x02');
  const sharedFlagAt = binary.indexOf(memoryImport) + memoryImport.length;
  if (binary[sharedFlagAt] !== 1) throw new Error('The kernels do not import a memory with a maximum size.');
  return { base64: binary.toString('base64'), sharedFlagAt };
}

const WORKERS = {
  worker: 'src/pool/worker.ts',
  'solver-worker': 'src/program/nodes/worker.ts',
  openHighs: 'src/program/solver/open-compiled.ts',
};
const manifest = JSON.parse(await readFile('package.json', 'utf8'));
const dependencies = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });
const basics = { kernels: await embeddedKernels(), version: { version: manifest.version } };

async function writeWorker(name) {
  const definesFunction = name === 'openHighs';
  const worker = await bundle(WORKERS[name], {
    modules: definesFunction ? await highsModules() : basics,
    minify: true,
  });
  const { output } = await worker.generate({ format: 'iife', ...(definesFunction && { name }) });
  await writeFile(`build/.${name}.js`, output[0].code);
}

async function allModules() {
  const modules = { ...basics, ...(await highsModules()) };
  for (const name of Object.keys(WORKERS)) {
    modules[name] = { workerSource: await readFile(`build/.${name}.js`, 'utf8') };
  }
  return modules;
}

async function writeLibrary() {
  const entries = { index: 'src/index.ts' };
  for (const name of ['io', 'plot', 'samplers', 'program']) entries[name] = `src/${name}/index.ts`;
  for (const name of ['highs-package', 'highs-browser']) entries[name] = `src/program/solver/${name}.ts`;
  const library = await bundle(entries, { modules: await allModules(), external: dependencies });
  await library.write({ dir: 'build', chunkFileNames: 'chunks/[name]-[hash].js', hoistTransitiveImports: false });
}

/** The command has a bundle of its own, since Node takes longer to find many modules than to compile them. */
async function writeCommand() {
  const external = dependencies.filter((name) => !['commander', 'papaparse'].includes(name));
  const command = await bundle({ cli: 'src/cli/main.ts' }, { modules: await allModules(), external, minify: true });
  await command.write({ dir: 'build', chunkFileNames: 'command/[name]-[hash].js' });
  await chmod('build/cli.js', 0o755);
  await writeLicences({ watchFiles: [...command.watchFiles, 'node_modules/highs'] }, 'build');
}

async function writeWorkbench() {
  const entries = ['app', 'loader', 'solver'].map((name) => `src/workbench/${name}.ts`);
  const browserSolver = {
    name: 'browser-solver',
    resolveId: (id) => (id.endsWith('/highs-package.js') ? resolve('src/program/solver/highs-browser.ts') : null),
  };
  const [problem, lattice] = await Promise.all(
    ['problem', 'lattice'].map((role) => readFile(`examples/reservoir.${role}.json`, 'utf8')),
  );
  const modules = { ...(await allModules()), 'sample-problem': { problem, lattice } };
  const workbench = await bundle(entries, { modules, minify: true, plugins: [browserSolver] });
  await workbench.write({ dir: 'build/workbench', chunkFileNames: 'part-[hash].js' });
  for (const name of ['index.html', 'style.css']) await copyFile(`src/workbench/${name}`, `build/workbench/${name}`);
  await writeLicences({ watchFiles: [...workbench.watchFiles, 'node_modules/highs'] }, 'build/workbench');
}

const [, , part] = process.argv;
await ({ library: writeLibrary, command: writeCommand, workbench: writeWorkbench }[part] ?? writeWorker)(part);
