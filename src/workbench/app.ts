// The workbench: joins the panels to the workers.
import { counted } from '../core/errors.js';
import { figure, IDLE_ROOT, operationOf, percentage, type Result } from '../frontend/summary.js';
import { withTimes } from '../frontend/year.js';
import { listed } from '../io/options.js';
import { wasmAvailable } from '../kernels/wasm/instance.js';
import { plotValidation } from '../plot/validation.js';
import { createPool, type Pool } from '../pool/pool.js';
import type { Reduction } from '../reduction/results.js';
import { Activity } from './activity.js';
import { DataPanel, readInWorker } from './data-panel.js';
import { byId, inPageWords, setHelp, takeFiles } from './dom.js';
import type { Loaded, LoadedProblem, Source } from './loader.js';
import { ProblemPanel } from './problem-panel.js';
import { ResultPanel } from './result-panel.js';
import { atOtherSizes, TaskPanel, type Task } from './task-panel.js';

/** A job younger than this may finish although the slider has moved on, so that the picture follows it. */
const GRACE_MS = 250;

const results = new ResultPanel();
const dataPanel = new DataPanel((fresh) => void load(fresh), tryNewPaths);
const taskPanel = new TaskPanel(computeSoon);
const problemPanel = new ProblemPanel(() => void solve());
const activity = new Activity(showCancelled);
let pool: Promise<Pool> | undefined;
let loaded: { source: Source; data: Loaded } | undefined;
let opened: { files: File[]; problem: LoadedProblem } | undefined;
let graceEnds = 0;
let waiting: ReturnType<typeof setTimeout> | undefined;

function call(on: Pool, data: Loaded, { command, options }: Task, more: object): Promise<Result> {
  const [operation, subject] = operationOf(command, data);
  const groups = command === 'reduce' && { groups: data.groups };
  return (on[operation] as (subject: object, options: object) => Promise<Result>)(subject, {
    ...options,
    ...groups,
    ...more,
  });
}

function stopWaiting(): void {
  clearTimeout(waiting);
  waiting = undefined;
}

function showCancelled(): void {
  stopWaiting();
  problemPanel.clear();
  results.clear('Cancelled.');
  byId('again').hidden = false;
  byId('again').focus();
}

async function load(fresh: boolean): Promise<void> {
  const { source } = dataPanel;
  stopWaiting();
  loaded = undefined;
  opened = undefined;
  results.markStale();
  const reply = await activity.run('reading', (signal) => dataPanel.load(source, signal));
  if (!reply) return;
  const data = dataPanel.isAsking ? undefined : reply.data;
  const { problem } = reply;
  taskPanel.offer(data?.scenarios, fresh);
  problemPanel.offer(problem);
  byId('task').hidden = !data && !problem;
  if (data) {
    loaded = { source, data };
    await compute();
  } else if (problem && 'files' in source) {
    opened = { files: source.files, problem };
    await solve();
  } else if (dataPanel.isAsking) results.clear('Choose above how to use the file.');
  else results.clear('The data could not be read. The message under Data says why.');
}

async function solve(): Promise<void> {
  if (!opened) return;
  const { files, problem } = opened;
  results.clear('');
  try {
    await activity.run('solving', (signal, onProgress) => problemPanel.solve(files, problem, signal, onProgress));
  } catch (error) {
    problemPanel.showError((error as Error).message);
    results.clear('There is no result. The message under Task says why.');
  }
}

function runAgain(): Promise<void> {
  if (opened) return solve();
  return loaded ? compute() : load(false);
}

function computeSoon(): void {
  if (activity.busy && performance.now() < graceEnds) waiting ??= setTimeout(compute, graceEnds - performance.now());
  else void compute();
}

async function compute(): Promise<void> {
  stopWaiting();
  if (!loaded) return;
  const { source, data } = loaded;
  const { task } = taskPanel;
  graceEnds = performance.now() + GRACE_MS;
  results.markStale();
  try {
    const outcome = await activity.run('computing', async (signal, onProgress) => {
      pool ??= createPool();
      const on = await pool;
      const simulated =
        task.simulate === undefined
          ? undefined
          : await on.simulate(data.scenarios, { ...task.simulate, signal, onProgress });
      const paths = simulated ? { scenarios: simulated } : data;
      const isRootIdle = simulated && task.options.root && !task.simulate?.start;
      const result = await call(on, paths, task, { signal, onProgress });
      return {
        source,
        data: paths,
        task,
        result: withTimes(result, data),
        warnings: [...taskPanel.warnings, ...(simulated?.warnings ?? []), ...(isRootIdle ? [IDLE_ROOT] : [])],
      };
    });
    if (!outcome) return;
    taskPanel.showError();
    results.show(outcome);
  } catch (error) {
    taskPanel.showError((error as Error).message);
    results.clear('There is no result. The message under Task says why.');
  }
  await (waiting ? compute() : compareSizes());
}

async function compareSizes(): Promise<void> {
  const box = byId('sizes');
  const { outcome } = results;
  box.textContent = '';
  if (!outcome || activity.busy || !byId<HTMLDetailsElement>('sizes-box').open) return;
  const tasks = atOtherSizes(outcome.task, outcome.data.scenarios);
  const settled = await activity.runOnTheSide('validating', async (signal) => {
    const on = await pool!;
    return Promise.allSettled(tasks.map((task) => call(on, outcome.data, task, { signal })));
  });
  if (!settled) return;
  // A size may be too small for the scenarios that must stay.
  const found = settled.flatMap((each) => (each.status === 'fulfilled' ? [each.value] : []));
  if (found.length > 0) box.innerHTML = plotValidation(found, { width: results.width });
  else box.textContent = inPageWords((settled[0] as PromiseRejectedResult).reason.message);
}

async function tryNewPaths([file]: File[]): Promise<void> {
  if (!file || !results.outcome || activity.busy) return;
  const { source, result } = results.outcome;
  const text = await activity
    .runOnTheSide('routing', async (signal, onProgress) => {
      const { data, error } = await readInWorker(
        { files: [file], options: 'options' in source ? source.options : {} },
        signal,
      );
      if (!data) return error ?? 'This is a problem to solve, where paths are needed.';
      const on = await pool!;
      const routed = await ('tree' in result || 'lattice' in result
        ? on.route(result, data.scenarios, { signal, onProgress })
        : on.assign(result, data.scenarios, { groups: data.groups, signal, onProgress }));
      const names = 'scenarios' in result ? result.scenarios.labels : undefined;
      const nameOf = (place: number): string => names?.[place] ?? `scenario ${(result as Reduction).indices[place]}`;
      const more =
        'probabilities' in routed
          ? `New probabilities: ${listed(
              Array.from(routed.probabilities, (share, place) => `${nameOf(place)} ${percentage(share)}`),
              24,
            )}.`
          : `The last one ends in node ${routed.nodes.at(-1)}.`;
      return [
        `The distance to ${counted(data.scenarios.count, 'new path')} in ${file.name} is ${figure(routed.distance)}.`,
        more,
        ...routed.warnings,
      ].join(' ');
    })
    .catch((error: Error) => error.message);
  byId('new-result').textContent = inPageWords(text ?? '');
}

/** The best of a few runs, since the first ones include compiling. */
async function race(): Promise<void> {
  const output = byId('race-result');
  if (!results.outcome || activity.busy) return;
  const { data, task } = results.outcome;
  output.textContent = wasmAvailable() ? '' : 'This browser has no WebAssembly SIMD, so all work runs in JavaScript.';
  if (!wasmAvailable()) return;
  const times = await activity
    .runOnTheSide('timing', async (signal, onProgress) => {
      const single = await createPool({ threads: 1 });
      const best = { wasm: Infinity, js: Infinity };
      try {
        for (const backend of ['wasm', 'js'] as const) {
          for (let run = 0, spent = 0; run < 12 && spent < 1500; run++) {
            const start = performance.now();
            await call(single, data, task, { backend, signal, onProgress });
            best[backend] = Math.min(best[backend], performance.now() - start);
            spent += performance.now() - start;
          }
        }
      } finally {
        void single.close();
      }
      return best;
    })
    .catch((error: Error) => {
      output.textContent = error.message;
    });
  if (times) {
    output.textContent = `WASM ${figure(times.wasm, 3)} ms, JavaScript ${figure(times.js, 3)} ms: ${figure(times.js / times.wasm, 2)} times as fast, on one thread.`;
  }
}

for (const label of document.querySelectorAll<HTMLElement>('[data-help]')) setHelp(label);
byId('again').onclick = runAgain;
byId('race').onclick = race;
byId('sizes-box').ontoggle = compareSizes;
byId('new-file').onchange = (): Promise<void> => tryNewPaths(takeFiles(byId('new-file')));
