import { buildTree, reduce } from 'fantree';
import { randomWalk } from 'fantree/samplers';
import { expect, it } from 'vitest';
import { describeInBrowsers, useBrowser } from '../support/browser.js';
import { expectClose } from '../support/helpers.js';

describeInBrowsers('the library', (name) => {
  const host = useBrowser(undefined, name);
  const size = { count: 2000, periods: 48 };
  const expected = reduce(randomWalk(size), { count: 15 });

  async function openPage(path) {
    const page = await host.browser.newPage();
    await page.goto(host.origin + path);
    await page.addScriptTag({
      type: 'module',
      content:
        "import * as core from './index.js'; import * as samplers from './samplers.js'; window.api = { ...core, ...samplers };",
    });
    await page.waitForFunction(() => window.api);
    return page;
  }

  it('gives the same on WASM, in JavaScript and in Node', async () => {
    const page = await openPage('/');
    const { wasm, js, instances } = await page.evaluate((size) => {
      let instances = 0;
      WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
        construct: (target, args) => ++instances && new target(...args),
      });
      const set = window.api.randomWalk(size);
      const on = (backend) => {
        const { indices, distance } = window.api.reduce(set, { count: 15, backend });
        return {
          indices: [...indices],
          distance,
          leafOf: [...window.api.buildTree(set, { relativeTolerance: 0.5, branchEvery: 12, backend }).leafOf],
        };
      };
      return { wasm: on('wasm'), js: on('js'), instances };
    }, size);
    expect(instances).toBeGreaterThan(0);
    expect(wasm).toEqual(js);
    expect([wasm.indices, wasm.leafOf]).toEqual([
      [...expected.indices],
      [...buildTree(randomWalk(size), { relativeTolerance: 0.5, branchEvery: 12 }).leafOf],
    ]);
    expectClose(wasm.distance, expected.distance);
  });

  for (const isolated of [true, false]) {
    it(`the pool works off the main thread, reports and stops, ${isolated ? 'with' : 'without'} isolation`, async () => {
      const page = await openPage(isolated ? '/isolated/' : '/');
      const outcome = await page.evaluate(async (size) => {
        const { createPool, randomWalk } = window.api;
        const pool = await createPool({ threads: 2 });
        const controller = new AbortController();
        // The report arrives, and stops the job, only if this thread is free while the job runs.
        const options = {
          count: 5000,
          norm: 'l1',
          signal: controller.signal,
          onProgress: ({ fraction }) => fraction > 0 && controller.abort(),
        };
        const stopped = await pool.reduce(randomWalk({ count: 40_000 }), options).catch(({ name }) => name);
        const { indices } = await pool.reduce(randomWalk(size), { count: 15 });
        const small = await Promise.all([1, 2, 3].map((count) => pool.reduce(randomWalk({ count: 9 }), { count })));
        await pool.close();
        return {
          isolated: crossOriginIsolated,
          stopped,
          indices: [...indices],
          counts: small.map((result) => result.indices.length),
        };
      }, size);
      expect(outcome).toEqual({ isolated, stopped: 'AbortError', indices: [...expected.indices], counts: [1, 2, 3] });
    });
  }
});
