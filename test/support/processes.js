import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const CLI = join(ROOT, 'build/cli.js');
/** A short run spends a quarter of its processor time optimising parts of HiGHS that it is about to leave. */
export const SHORT_RUN = '--wasm-tiering-budget=1000000000';

/** Starts a process. `done` resolves to its exit code and output; `until` waits for a text in that output. */
export function start(command, args, { input = '', ...options } = {}) {
  const child = spawn(command, args, {
    cwd: ROOT,
    ...options,
    env: { ...process.env, NO_COLOR: '1', FORCE_COLOR: undefined, ...options.env },
  });
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr']) {
    child[stream].setEncoding('utf8').on('data', (text) => (output[stream] += text));
  }
  if (input !== null) child.stdin.on('error', () => {}).end(input);
  const done = new Promise((resolve, reject) =>
    child.on('error', reject).on('close', (code, signal) => resolve({ code, signal, ...output })),
  );
  const until = (pattern) =>
    new Promise((resolve, reject) => {
      const look = () =>
        pattern.test(output.stdout + output.stderr) && resolve(pattern.exec(output.stdout + output.stderr));
      look();
      for (const stream of ['stdout', 'stderr']) child[stream].on('data', look);
      done.then(
        () => reject(new Error(`${command} ended without ${pattern}:\n${output.stdout}${output.stderr}`)),
        reject,
      );
    });
  return { child, done, until, output };
}

export const run = (command, args, options) => start(command, args, options).done;
export const runScript = (source, options) =>
  run(process.execPath, [SHORT_RUN, '--input-type=module', '-e', source], options);
export const fantree = (args, options) => run(process.execPath, [SHORT_RUN, CLI, ...args], options);

/** A folder that is removed after the file's tests. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'fantree-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Puts the built command into a folder as `fantree`, and returns a PATH that finds it. */
export function pathWithFantree(folder) {
  writeFileSync(join(folder, 'fantree'), `#!/bin/sh\nexec "${process.execPath}" ${SHORT_RUN} "${CLI}" "$@"\n`, {
    mode: 0o755,
  });
  return folder + delimiter + process.env.PATH;
}
