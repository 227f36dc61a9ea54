// Compiles the kernels, bundles every entry point with the WASM embedded, and writes the declarations.
// It does nothing if no source has changed since the last build. With --for-tests it leaves the declarations out.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdir, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

async function runTool(script, ...args) {
  try {
    // These tools make many short-lived objects, and spend a fifth of their time collecting them in the default space.
    const path = createRequire(import.meta.url).resolve(script);
    await promisify(execFile)(process.execPath, ['--max-semi-space-size=64', path, ...args]);
  } catch (error) {
    throw new Error(`${script} failed:\n${error.stdout}${error.stderr}`, { cause: error });
  }
}

/** A hash of these files, and of all files in these folders. */
async function fingerprint(...paths) {
  const hash = createHash('sha256');
  for (const path of paths) {
    const inside = await readdir(path, { recursive: true }).catch(() => ['']);
    for (const file of inside.map((name) => join(path, name)).sort()) {
      hash.update(file).update(await readFile(file).catch(() => ''));
    }
  }
  return hash.digest('hex');
}

async function buildKernels() {
  await runTool('assemblyscript/bin/asc.js', '--target', 'release');
}

async function buildDeclarations() {
  await rm('build/types', { recursive: true, force: true });
  await runTool('typescript/bin/tsc', '--emitDeclarationOnly', '--noCheck');
}

async function buildBundles() {
  for (const name of await readdir('build')) {
    if (!/^(types|kernels\.wasm|\.built-.*)$/.test(name)) await rm(`build/${name}`, { recursive: true });
  }
  const bundle = (part) => runTool('./bundles.js', part);
  await Promise.all(['worker', 'solver-worker', 'openHighs'].map(bundle));
  await Promise.all(['library', 'command', 'workbench'].map(bundle));
}

/** Runs a step unless it has already run on these very sources. */
async function ifChanged(name, sources, step) {
  const record = `build/.built-${name}`;
  const now = await fingerprint(...sources, 'scripts', 'package.json', 'package-lock.json');
  if (now === (await readFile(record, 'utf8').catch(() => ''))) return;
  await rm(record, { force: true });
  await step();
  await writeFile(record, now);
}

await mkdir('build', { recursive: true });
const declarations =
  process.argv.includes('--for-tests') || ifChanged('declarations', ['src', 'tsconfig.json'], buildDeclarations);
await ifChanged('kernels', ['assembly', 'asconfig.json'], buildKernels);
await ifChanged('bundles', ['src', 'examples', 'tsconfig.json', 'build/kernels.wasm'], buildBundles);
await declarations;
