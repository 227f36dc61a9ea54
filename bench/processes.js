// Starts the cases and the peers, each in its own process.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { makeInput } from './inputs.js';

const here = (name) => fileURLToPath(new URL(name, import.meta.url));
export const scratch = mkdtempSync(join(tmpdir(), 'fantree-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

function runForJson(command, args) {
  const { status, stdout, stderr } = spawnSync(command, args, {
    encoding: 'utf8',
    env: { ...process.env, OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1' },
  });
  if (status !== 0) throw new Error(`${command} failed:\n${stderr.slice(-2000)}`);
  return JSON.parse(stdout);
}

export const runCase = (...args) =>
  runForJson(process.execPath, ['--expose-gc', here('child.js'), JSON.stringify(args)]);

/** Several calls, taking turns in one process. */
export const sideBySide = (calls, rounds = 7) => runCase('calls', calls, rounds).outcomes;

/** One call alone in a process, with that process's peak memory. */
export function alone(call, rounds = 7) {
  const { outcomes, megabytes } = runCase('calls', [call], rounds);
  return { ...outcomes[0], megabytes };
}

function saved(input) {
  const data = makeInput(input);
  const path = join(scratch, `${input.join('-')}.bin`);
  writeFileSync(path, data.values);
  const rows = data.count ?? data.size;
  return { path, rows, columns: data.values.length / rows };
}

const works = (command, ...args) => spawnSync(command, args).status === 0;

const interpreters = {};
const pythonWith = (module) =>
  (interpreters[module] ??= ['/usr/bin/python3', 'python3'].find((command) =>
    works(command, '-c', `import ${module}`),
  ));

export function pam(input, count) {
  if (!works('Rscript', '-e', 'library(cluster)')) return { missing: 'r-cran-cluster' };
  const { path, rows, columns } = saved(input);
  return runForJson('Rscript', [here('peers/pam.R'), path, rows, columns, count]);
}

/** For each task, its module and the package that has it. */
const MODULES = {
  emd2: ['ot', 'python3-pot'],
  pam_build: ['kmedoids', 'kmedoids'],
  fasterpam: ['kmedoids', 'kmedoids'],
};

/** `count` is the number to keep, for the tasks that keep some. */
export function python(task, inputs, rounds, count = 0) {
  const [module, missing] = MODULES[task] ?? ['scipy', 'python3-scipy'];
  const interpreter = pythonWith(module);
  if (!interpreter) return { missing };
  const files = inputs.map(saved);
  return runForJson(interpreter, [
    here('peers/peers.py'),
    task,
    rounds,
    count,
    files[0].columns,
    ...files.map(({ path }) => path),
  ]);
}

/** Undefined without tsam. */
export function tsam(year, count, netLoadFactors) {
  const interpreter = pythonWith('tsam');
  const path = join(scratch, 'year.bin');
  writeFileSync(path, year.values);
  return interpreter && runForJson(interpreter, [here('peers/typical_days.py'), path, count, ...netLoadFactors]);
}

export function pandas(path) {
  const interpreter = pythonWith('pandas');
  return interpreter ? runForJson(interpreter, [here('peers/read_csv.py'), path]) : { missing: 'python3-pandas' };
}

/** The best wall time of a whole process of Node. */
export function wallTime(...args) {
  const times = Array.from({ length: 15 }, () => {
    const start = performance.now();
    spawnSync(process.execPath, args);
    return (performance.now() - start) / 1000;
  });
  return { seconds: Math.min(...times) };
}

/** The best of each, from turns that alternate, so that a slow spell of the machine flatters neither side. */
export function inTurns(turns, ...measures) {
  const rounds = Array.from({ length: turns }, () => measures.map((measure) => measure()));
  return rounds.reduce((best, round) =>
    best.map((known, index) => (round[index].seconds < known.seconds ? round[index] : known)),
  );
}
