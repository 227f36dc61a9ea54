// What is measured. Each case runs in a process of its own, so that its peak memory is its own.
import { readFileSync } from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import * as fantree from 'fantree';
import { read } from 'fantree/io';
import {
  buildProgram,
  evaluateDecision,
  readSmps,
  reduceProblem,
  solveProgram,
  writeProgram,
  writeSmps,
} from 'fantree/program';
import { randomWalk } from 'fantree/samplers';
import { makeInput } from './inputs.js';
import { problemOf } from './problems.js';
import { bestTimes } from './timing.js';

const megabytes = () => process.memoryUsage.rss() / 1e6;

const stock = ({ period, values: [noise] }) => ({
  variables: { buy: { cost: 2 + Math.abs(noise) }, stock: { max: 50, cost: 0.1 } },
  constraints: [
    { terms: { buy: 1, stock: -1 }, previous: period > 0 ? { stock: 1 } : {}, equals: 10 + Math.abs(noise) },
  ],
});

export const CASES = {
  stream(batches, count) {
    const reducer = fantree.createReducer({ count: 100 });
    for (let seed = 0; seed < batches; seed++) reducer.add(randomWalk({ count, seed }));
    return { distance: reducer.result().distance };
  },

  /** Calls of the form { name, inputs, options, threads }. With `threads` a call goes through a pool. */
  async calls(calls, rounds) {
    const functions = [];
    for (const { name, inputs, options, threads } of calls) {
      const data = inputs.map(makeInput);
      const host = threads ? await fantree.createPool({ threads }) : fantree;
      functions.push(() => host[name](...data, options));
    }
    return { outcomes: await bestTimes(functions, rounds) };
  },

  /** The example's core, with so many sampled scenarios of its 7 random entries. */
  async smps(samples) {
    const load = (ending) => readFileSync(new URL(`../examples/capacity.${ending}`, import.meta.url));
    const problem = readSmps({ core: load('cor'), time: load('tim'), stoch: load('sto') }, { samples });
    const files = writeSmps(problem);
    return { outcomes: await bestTimes([() => readSmps(files), () => writeSmps(problem)], 7) };
  },

  /** A call's seconds, and when the command would first estimate how many are left. */
  async timeLeft({ name, inputs, options }) {
    const { transformSync } = await import('esbuild');
    const source = readFileSync(new URL('../src/cli/time-left.ts', import.meta.url), 'utf8');
    const { code } = transformSync(source, { loader: 'ts' });
    const timeLeft = (await import(`data:text/javascript,${encodeURIComponent(code)}`)).timeLeftEstimator();
    const data = inputs.map(makeInput);
    const start = performance.now();
    const elapsed = () => (performance.now() - start) / 1000;
    let first;
    const onProgress = ({ fraction }) => {
      const left = timeLeft(elapsed(), fraction);
      if (left > 0) first ??= { at: elapsed(), left };
    };
    fantree[name](...data, { ...options, onProgress });
    return { seconds: elapsed(), ...first };
  },

  async smallJobs(jobs) {
    const sets = Array.from({ length: 200 }, (_, seed) => makeInput(['walks', 100, 24, 1, seed]));
    const pool = await fantree.createPool({ threads: 2 });
    const memory = [];
    const here = (backend) => () => {
      for (let job = 0; job < jobs; job++) fantree.reduce(sets[job % sets.length], { count: 10, backend });
    };
    const pooled = async () => {
      const running = new Set();
      memory.length = 0;
      for (let job = 0; job < jobs; job++) {
        await pool.ready();
        const promise = pool.reduce(sets[job % sets.length], { count: 10 }).then(() => running.delete(promise));
        running.add(promise);
        if ((job + 1) % (jobs / 10) === 0) memory.push(megabytes());
      }
      await Promise.all(running);
    };
    return { outcomes: await bestTimes([here('wasm'), here('js'), pooled], 6), growth: memory.at(-1) / memory[0] };
  },

  /** The processor time that the threads still use after the signal, per thread. */
  async abort() {
    const pool = await fantree.createPool({ threads: 2 });
    const controller = new AbortController();
    const job = pool
      .reduce(makeInput(['walks', 50_000, 24]), { count: 500, norm: 'l1', signal: controller.signal })
      .catch(() => {});
    await pause(1000);
    const [start, before] = [performance.now(), process.cpuUsage()];
    controller.abort();
    await job;
    const rejected = performance.now() - start;
    await pause(1000);
    const { user, system } = process.cpuUsage(before);
    return { rejected, busy: (user + system) / 2000 };
  },

  async memoryBack(threads) {
    const host = threads ? await fantree.createPool({ threads }) : fantree;
    const set = makeInput(['walks', 9000, 24]);
    const before = megabytes();
    // The screen does not serve this cost, so its matrix is stored.
    await host.reduce(set, { count: 10, order: 13, memoryBudget: 1e9 });
    await pause(1500);
    return { before, after: megabytes() };
  },

  async lattice(count) {
    const draw = (paths) => makeInput(['walks', paths, 24]);
    const build = (set, backend) => () => fantree.buildLattice(set, { nodes: 16, backend });
    const all = draw(count);
    return { outcomes: await bestTimes([() => draw(count), build(all), build(draw(count / 10)), build(all, 'js')], 3) };
  },

  async csv(path, options) {
    const bytes = readFileSync(path);
    return { outcomes: await bestTimes([() => read(bytes, options)], 1) };
  },

  async program(sizes) {
    const trees = sizes.map(
      (nodes) => fantree.buildTree(makeInput(['walks', nodes / 100, 101]), { tolerance: 0 }).tree,
    );
    return {
      outcomes: await bestTimes(
        trees.map((tree) => () => buildProgram(tree, stock)),
        12,
      ),
    };
  },

  /** `solveProgram`, and HiGHS with its defaults on the same program as LP text. */
  async solve(nodes) {
    const { tree } = fantree.buildTree(makeInput(['walks', nodes / 100, 101]), { tolerance: 0 });
    const program = buildProgram(tree, stock);
    const highs = await (await import('highs')).default();
    return {
      outcomes: await bestTimes(
        [() => solveProgram(program), () => highs.solve(writeProgram(program), { output_flag: false })],
        2,
      ),
    };
  },

  /** The decision of ten scenarios, priced on one thread and on all. */
  async pricing(name) {
    const problem = problemOf(name);
    const { firstStage } = await solveProgram(readSmps(writeSmps(problem), { samples: 10 }));
    const pricing = (threads) => () => evaluateDecision(problem, firstStage, { threads });
    return { outcomes: await bestTimes([pricing(1), pricing(undefined)], 3) };
  },

  async grid() {
    const load = (ending) => readFileSync(new URL(`../examples/grid.${ending}`, import.meta.url));
    const problem = readSmps({ core: load('cor'), time: load('tim'), stoch: load('sto') });
    const ways = [
      () => reduceProblem(problem, { count: 20, rounds: 4, maxLoss: 0.005 }),
      () => solveProgram(problem, { maxLoss: 0.005 }),
      () => solveProgram(problem),
    ];
    return { outcomes: await bestTimes(ways, 1) };
  },

  /** Floating-point operations a second, from independent 128-bit additions and multiplications. */
  async peak() {
    const { compileString } = await import('assemblyscript/asc');
    const { binary } = await compileString(readFileSync(new URL('peak.ts', import.meta.url), 'utf8'), {
      optimizeLevel: 3,
      enable: ['simd'],
      runtime: 'stub',
    });
    const { spin } = (await WebAssembly.instantiate(binary)).instance.exports;
    const turns = 2e7;
    const [{ seconds }] = await bestTimes([() => spin(turns, 1)], 20);
    return { seconds, flops: (turns * 24) / seconds };
  },

  /** The k-median problem as a MIP, solved by HiGHS to a given gap. */
  async mip(input, count, gap, cap) {
    const { size, values } = fantree.costMatrix(makeInput(input));
    const all = [...Array(size).keys()];
    const pairs = all.flatMap((i) => all.map((j) => [i, j]));
    const problem = [
      'Minimize',
      ...pairs.map(([i, j]) => `+ ${values[i * size + j] / size} x${i}_${j}`),
      'Subject To',
      ...all.map((j) => `${all.map((i) => `x${i}_${j}`).join(' + ')} = 1`),
      ...pairs.filter(([i, j]) => i !== j).map(([i, j]) => `x${i}_${j} - x${i}_${i} <= 0`),
      `${all.map((i) => `x${i}_${i}`).join(' + ')} = ${count}`,
      'Binary',
      ...all.map((i) => `x${i}_${i}`),
      'End',
    ].join('\n');
    const highs = await (await import('highs')).default();
    let status;
    const [{ seconds }] = await bestTimes(
      [() => void (status = highs.solve(problem, { output_flag: false, mip_rel_gap: gap, time_limit: cap }).Status)],
      1,
    );
    return { seconds, capped: status !== 'Optimal' };
  },
};
