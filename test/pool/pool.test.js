import { setTimeout as pause } from 'node:timers/promises';
import * as fantree from 'fantree';
import { randomWalk } from 'fantree/samplers';
import { afterEach, expect, it } from 'vitest';
import { range } from '../support/helpers.js';
import { runScript } from '../support/processes.js';

const small = randomWalk({ count: 40, periods: 5 });
const large = randomWalk({ count: 1500, periods: 24, dimension: 2 });
/** Minutes of work, so a test that waits for it times out. */
const endless = [randomWalk({ count: 60_000, periods: 50 }), { count: 5000, norm: 'l1' }];

const pools = [];
async function open(options) {
  const workers = [];
  const collect = (worker) => workers.push(worker);
  process.on('worker', collect);
  pools.push(await fantree.createPool(options));
  process.off('worker', collect);
  return { pool: pools.at(-1), workers };
}
afterEach(() => Promise.all(pools.splice(0).map((pool) => pool.close())));

/** Starts the endless job, and resolves once it runs. */
async function startEndless(pool, signal) {
  let job;
  await new Promise(
    (onProgress) => (job = pool.reduce(endless[0], { ...endless[1], signal, onProgress }).catch((error) => error)),
  );
  return { job };
}

it('gives the results of the plain functions, for every number of threads', async () => {
  const part = randomWalk({ count: 500, periods: 24, dimension: 2, seed: 2 });
  const matrix = fantree.costMatrix(part, { order: 2 });
  const [a, b] = [large, part].map((set) => fantree.buildTree(set, { relativeTolerance: 0.3 }).tree);
  const solved = { tree: b, decisions: Array.from(b.probability, (x) => ({ x })) };
  const calls = [
    ['reduce', large, { count: 40 }],
    ['reduce', large, { count: 40, norm: 'max', memoryBudget: 0, refine: 'swap' }],
    ['reduce', large, { count: 700 }],
    ['reduce', large, { count: 15, method: 'sample' }],
    ['reduce', part, { count: 8, backend: 'js' }],
    ['reduceCosts', matrix, { count: 10, refine: 'certify' }],
    ['buildTree', large, { relativeTolerance: 0.4 }],
    ['buildTree', large, { relativeTolerance: 0.4, method: 'backward' }],
    ['reduceTree', a, { count: 10 }],
    ['costMatrix', large],
    ['reducedCosts', matrix],
    ['reducedCostsFrom', matrix, 3],
    ['distance', large, part],
    ['transportPlan', part, large],
    ['nestedDistance', a, b],
    ['compareStatistics', part, b],
    ['filtrationDistance', solved, solved],
  ];
  const comparable = (result) => (result.size ? Buffer.from(result.values.buffer).toString('base64') : result);
  const expected = calls.map(([name, ...args]) => comparable(fantree[name](...args)));
  for (const threads of [1, 2, 3]) {
    const { pool } = await open({ threads });
    for (const [index, [name, ...args]] of calls.entries()) {
      expect(comparable(await pool[name](...args)), name).toEqual(expected[index]);
    }
    expect((await Promise.all(calls.map(([name, ...args]) => pool[name](...args)))).map(comparable)).toEqual(expected);
  }
});

it('runs many small jobs from a buffer that the caller reuses', async () => {
  const { pool } = await open({ threads: 2 });
  const sets = range(1500).map((seed) => randomWalk({ count: 60, seed }));
  const reused = structuredClone(sets[0]);
  const jobs = [];
  for (const set of sets) {
    await pool.ready();
    reused.values.set(set.values);
    jobs.push(pool.reduce(reused, { count: 4 }));
  }
  expect((await Promise.all(jobs)).map(({ distance }) => distance)).toEqual(
    sets.map((set) => fantree.reduce(set, { count: 4 }).distance),
  );
});

it('rejects a faulty job with its FantreeError, and no other', async () => {
  const { pool } = await open({ threads: 1 });
  const outcomes = await Promise.allSettled([
    pool.reduce(small, { count: 99 }),
    pool.reduce([() => 1], { count: 1 }),
    pool.reduce(small, { count: 2, signal: 5 }),
    pool.reduce(small, { count: 2 }),
  ]);
  expect(outcomes.map(({ reason }) => reason?.code)).toEqual([
    'invalid-option',
    'invalid-data',
    'invalid-option',
    undefined,
  ]);
  expect(outcomes[0].reason).toBeInstanceOf(fantree.FantreeError);
  await expect(fantree.createPool({ threads: 0 })).rejects.toMatchObject({ code: 'invalid-option' });
});

it('bounds its queue in jobs and in bytes', async () => {
  for (const limit of [{ maxQueue: 5 }, { maxQueueBytes: 5.5 * (8 * 240 + 300) }]) {
    const { pool } = await open({ threads: 1, ...limit });
    const outcomes = await Promise.allSettled(range(8).map(() => pool.reduce(small, { count: 2 })));
    expect(outcomes.map(({ reason }) => reason?.code ?? 'done')).toEqual([
      ...new Array(5).fill('done'),
      ...new Array(3).fill('queue-full'),
    ]);
  }
});

it('stops a running job and a waiting one, and serves others meanwhile and afterwards', async () => {
  const { pool } = await open({ threads: 2 });
  const controller = new AbortController();
  const { job } = await startEndless(pool, controller.signal);
  expect(await pool.reduce(small, { count: 3 })).toEqual(fantree.reduce(small, { count: 3 }));
  const others = range(3).map(() =>
    pool.reduce(endless[0], { ...endless[1], signal: controller.signal }).catch((error) => error),
  );
  await pause(50);
  controller.abort();
  expect((await Promise.all([job, ...others])).map(({ name }) => name)).toEqual(new Array(4).fill('AbortError'));
  await expect(pool.reduce(small, { count: 3, signal: controller.signal })).rejects.toBe(controller.signal.reason);
  expect(await pool.reduce(large, { count: 9 })).toEqual(fantree.reduce(large, { count: 9 }));
});

for (const [role, index] of [
  ['leads', 0],
  ['helps with', 1],
]) {
  it(`rejects the job that a dying worker ${role}, and goes on`, async () => {
    const { pool, workers } = await open({ threads: 2 });
    const { job } = await startEndless(pool);
    await pause(300);
    await workers[index].terminate();
    expect(await job).toMatchObject({ code: 'worker-died' });
    expect(await pool.reduce(large, { count: 9 })).toEqual(fantree.reduce(large, { count: 9 }));
  });
}

it('runs the small jobs of a dead worker again', async () => {
  const { pool, workers } = await open({ threads: 1 });
  const jobs = range(200).map(() => pool.reduce(small, { count: 3 }));
  await workers[0].terminate();
  expect(await Promise.all(jobs)).toEqual(new Array(200).fill(fantree.reduce(small, { count: 3 })));
});

it('finishes accepted jobs when it closes, and refuses new ones', async () => {
  const { pool } = await open({ threads: 2 });
  const job = pool.reduce(large, { count: 5 });
  await pool.close();
  expect((await job).indices).toHaveLength(5);
  await expect(pool.reduce(small, { count: 1 })).rejects.toMatchObject({ code: 'pool-closed' });
});

it('keeps Node alive while it works, and not when idle', async () => {
  const { stdout, code } = await runScript(`
    import { createPool } from 'fantree';
    const pool = await createPool();
    pool.reduce([1, 2, 9], { count: 1 }).then(({ indices }) => console.log(indices[0]));`);
  expect([code, stdout.trim()]).toEqual([0, '1']);
});

it('falls back to JavaScript where there is no WebAssembly', async () => {
  const { stdout } = await runScript(`
    delete globalThis.WebAssembly;
    const { reduce } = await import('fantree');
    console.log(reduce([1, 2, 9], { count: 1 }).indices[0]);`);
  expect(stdout.trim()).toBe('1');
});

it('frees the thread of an aborted segmentation of one long series', async () => {
  const { pool } = await open({ threads: 1 });
  const series = randomWalk({ count: 1, periods: 300_000 });
  const job = pool.segment(series, { count: 100, signal: AbortSignal.timeout(100) });
  await expect(job).rejects.toMatchObject({ name: 'TimeoutError' });
  expect((await pool.reduce(small, { count: 2 })).indices).toHaveLength(2);
});

it('runs small jobs while long ones fill all threads, also after its spare thread was lost', async () => {
  const { pool } = await open({ threads: 1 });
  const controller = new AbortController();
  const { job } = await startEndless(pool, controller.signal);
  const waiting = pool.reduce(large, { count: 3 });
  const spares = [];
  const collect = (worker) => spares.push(worker);
  process.on('worker', collect);
  const expected = fantree.reduce(small, { count: 4 });
  for (const round of range(2)) {
    const jobs = [{}, { onProgress: () => undefined }, {}].map((more) => pool.reduce(small, { count: 4, ...more }));
    expect([await Promise.all(jobs), spares.length]).toEqual([[expected, expected, expected], round + 1]);
    await spares[round].terminate();
  }
  process.off('worker', collect);
  controller.abort();
  expect([(await job).name, (await waiting).indices.length]).toEqual(['AbortError', 3]);
});

it('starts waiting jobs by their priority, and then in their order', async () => {
  const { pool } = await open({ threads: 1 });
  const order = [];
  const priorities = [0, -1, 5, undefined, 0.5, 5];
  await Promise.all(
    priorities.map((priority, job) => pool.reduce(large, { count: 2, priority }).then(() => order.push(job))),
  );
  expect(order).toEqual([2, 5, 4, 0, 3, 1]);
  await expect(pool.reduce(small, { count: 2, priority: 'high' })).rejects.toMatchObject({ code: 'invalid-option' });
  const { signal } = new AbortController();
  expect((await pool.resample(large, { step: 2, signal, priority: 1 })).periods).toBe(12);
});
