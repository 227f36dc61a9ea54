// The workbench: joins the three panels to the workers.
import { figure, type Result } from '../frontend/summary.js';
import { wasmAvailable } from '../kernels/wasm/instance.js';
import { createPool, type Pool } from '../pool/pool.js';
import { Activity } from './activity.js';
import { DataPanel } from './data-panel.js';
import { byId } from './dom.js';
import type { Loaded, Source } from './loader.js';
import { ResultPanel } from './result-panel.js';
import { TaskPanel, type Task } from './task-panel.js';

/** A job younger than this may finish although the slider has moved on, so that the picture follows it. */
const GRACE_MS = 250;

const results = new ResultPanel();
const dataPanel = new DataPanel((fresh) => void load(fresh));
const taskPanel = new TaskPanel(computeSoon);
const activity = new Activity(showCancelled);
let pool: Promise<Pool> | undefined;
let loaded: { source: Source; data: Loaded } | undefined;
let graceEnds = 0;
let waiting: ReturnType<typeof setTimeout> | undefined;

function call(on: Pool, { scenarios, tree }: Loaded, { command, options }: Task, more: object): Promise<Result> {
  const all = { ...options, ...more };
  if (command === 'tree') return on.buildTree(scenarios, all);
  return tree ? on.reduceTree(tree, all) : on.reduce(scenarios, all);
}

function stopWaiting(): void {
  clearTimeout(waiting);
  waiting = undefined;
}

function showCancelled(): void {
  stopWaiting();
  results.clear('Cancelled.');
  byId('again').hidden = false;
  byId('again').focus();
}

async function load(fresh: boolean): Promise<void> {
  const { source } = dataPanel;
  stopWaiting();
  loaded = undefined;
  results.markStale();
  const outcome = await activity.run('reading', async (signal) => ({ data: await dataPanel.load(source, signal) }));
  if (!outcome) return;
  taskPanel.offer(outcome.data?.scenarios, fresh);
  if (!outcome.data) return results.clear('The data could not be read. The message under Data says why.');
  loaded = { source, data: outcome.data };
  await compute();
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
    const result = await activity.run('computing', async (signal, onProgress) =>
      call(await (pool ??= createPool()), data, task, { signal, onProgress }),
    );
    if (!result) return;
    taskPanel.showError();
    results.show({ source, data, task, result });
  } catch (error) {
    taskPanel.showError((error as Error).message);
    results.clear('There is no result. The message under Task says why.');
  }
  if (waiting) await compute();
}

/** The best of a few runs, since the first ones include compiling. */
async function race(): Promise<void> {
  const output = byId('race-result');
  if (!loaded || activity.busy) return;
  const { data } = loaded;
  const { task } = taskPanel;
  output.textContent = wasmAvailable() ? '' : 'This browser has no WebAssembly SIMD, so all work runs in JavaScript.';
  if (!wasmAvailable()) return;
  const times = await activity
    .run('timing', async (signal, onProgress) => {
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
    .catch((error: Error) => void (output.textContent = error.message));
  if (times) {
    output.textContent = `WASM ${figure(times.wasm, 3)} ms, JavaScript ${figure(times.js, 3)} ms: ${figure(times.js / times.wasm, 2)} times as fast, on one thread.`;
  }
}

byId('again').onclick = (): Promise<void> => (loaded ? compute() : load(false));
byId('race').onclick = race;
