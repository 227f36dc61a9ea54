// Streams, steady selections, waits in the pool, and browsers.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { assign, createPool, createReducer, reduce } from 'fantree';
import { randomWalk } from 'fantree/samplers';
import { chromium, firefox } from 'playwright-core';
import { runCase } from './processes.js';
import { atLeast, atMost, cost, digits, info, median, memory, percent, table } from './report.js';

const HEAD = ['', 'measured', 'target', ''];
const signed = (share) => `${share >= 0 ? '+' : ''}${percent(share)}`;
const inMs = (ms) => cost({ seconds: ms / 1000 });

/** The last result and the least seconds of each function. They take turns. */
async function race(rounds, ...functions) {
  const best = functions.map(() => ({ seconds: Infinity }));
  for (let round = 0; round < rounds; round++) {
    for (const [at, call] of functions.entries()) {
      const start = performance.now();
      const result = await call();
      best[at] = { result, seconds: Math.min(best[at].seconds, (performance.now() - start) / 1000) };
    }
  }
  return best;
}

/** The early batches cannot know which of their scenarios will be the best to keep. */
function whileDrifting(walks) {
  const drifting = { ...walks, values: walks.values.map((value, at) => value + Math.floor(at / 24) / 10_000) };
  const reducer = createReducer({ count: 100 });
  reducer.add(drifting);
  return assign(reducer.result(), drifting).distance / reduce(drifting, { count: 100, method: 'sample' }).distance - 1;
}

async function streams() {
  // A child process starts with its parent's peak of memory, so this goes first.
  const eightMillion = runCase('stream', 160, 50_000);
  const all = randomWalk({ count: 1e6, periods: 24 });
  const fed = (from, to, options) => {
    const reducer = createReducer({ count: 100, ...options });
    for (let first = from; first < to; first += 50_000) {
      const end = Math.min(first + 50_000, to);
      reducer.add({ count: end - first, periods: 24, values: all.values.subarray(24 * first, 24 * end) });
    }
    return reducer;
  };
  const inParts = () => {
    const edges = [0, 10_000, 700_000, 900_000, 1e6];
    const whole = createReducer({ count: 100 });
    edges.slice(1).forEach((end, part) => whole.merge(fed(edges[part], end).summary()));
    return whole.result();
  };
  const [sample, streamed, merged] = await race(
    2,
    () => reduce(all, { count: 100, method: 'sample' }),
    () => fed(0, 1e6).result(),
    inParts,
  );
  const [js] = await race(1, () => fed(0, 1e6, { backend: 'js' }).result());
  const exact = ({ result }) => assign(result, all).distance;
  const rowsOf = (name, own) => [
    atMost(`${name}: distance against that`, exact(own) / sample.result.distance - 1, 0.01, signed),
    atMost(`${name}: time against that`, own.seconds / sample.seconds, 1.5),
  ];
  return table(HEAD, [
    info('`sample` in memory', cost(sample)),
    ...rowsOf('one stream', streamed),
    ...rowsOf('merged from four unequal parts', merged),
    info('estimate against the exact distance', signed(streamed.result.distance / exact(streamed) - 1)),
    info('walks whose level drifts along the stream: distance against `sample`', signed(whileDrifting(all))),
    atLeast('WASM against JavaScript', js.seconds / streamed.seconds, 2),
    memory('eight million in fresh batches of 50,000: the whole process', eightMillion, 250),
  ]);
}

async function steady() {
  const trials = [];
  for (let seed = 1; seed <= 10; seed++) {
    const paths = randomWalk({ count: 10_000, seed });
    const previous = reduce(paths, { count: 50 });
    paths.values.set(randomWalk({ count: 100, seed: 100 + seed }).values);
    const [fresh, kept] = await race(
      3,
      () => reduce(paths, { count: 50 }),
      () => reduce(paths, { count: 50, previous }),
    );
    trials.push({
      freshChanges: fresh.result.indices.filter((index) => !previous.indices.includes(index)).length,
      changes: kept.result.changes.added.length,
      excess: kept.result.distance / fresh.result.distance - 1,
      time: kept.seconds / fresh.seconds,
    });
  }
  const all = (name) => trials.map((trial) => trial[name]);
  return table(HEAD, [
    info('scenarios that change without `previous`, in the median', digits(median(all('freshChanges')))),
    atMost('with it, at most', Math.max(...all('changes')), 3, digits),
    atMost('distance against a fresh selection, at most', Math.max(...all('excess')), 0.005, signed),
    atMost('time against that, in the median', median(all('time')), 0.5),
    atMost('and at most', Math.max(...all('time')), 0.5),
  ]);
}

async function waits() {
  const [large, small] = [40_000, 200].map((count) => randomWalk({ count }));
  const rows = [];
  for (const threads of [1, 2]) {
    const pool = await createPool({ threads });
    const allLarge = () => Promise.all(Array.from({ length: threads }, () => pool.reduce(large, { count: 100 })));
    const times = [];
    const withSmall = async () => {
      let isBusy = true;
      const done = allLarge().then(() => (isBusy = false));
      while (isBusy) {
        await new Promise((resume) => setTimeout(resume, 50));
        const start = performance.now();
        await pool.reduce(small, { count: 10 });
        times.push(performance.now() - start);
      }
      await done;
    };
    const [undisturbed, disturbed] = await race(3, allLarge, withSmall);
    await pool.close();
    const name = `${threads === 1 ? 'one thread' : 'two threads'}`;
    rows.push(
      atMost(`${name}: median time of a small job`, median(times), 25, inMs),
      atMost(`${name}: the longest`, Math.max(...times), 1000, inMs),
      info(`${name}: the large jobs against their time alone`, `${digits(disturbed.seconds / undisturbed.seconds)}×`),
    );
  }
  return table(HEAD, rows);
}

async function bundled(contents) {
  const stdin = { contents, resolveDir: fileURLToPath(new URL('.', import.meta.url)) };
  const { outputFiles } = await build({ stdin, bundle: true, minify: true, format: 'esm', write: false });
  return Buffer.from(outputFiles[0].contents);
}

/** Runs in the page. */
async function timeInPage() {
  const { buildTree, randomWalk, reduce } = await import('/bundle.js');
  const paths = randomWalk({ count: 10_000 });
  const few = randomWalk({ count: 2000 });
  const jobs = {
    'keep 50 of 10,000 days': (backend) => reduce(paths, { count: 50, backend }),
    'keep 50 of 2,000 days, with swaps': (backend) => reduce(few, { count: 50, refine: 'swap', backend }),
    'a tree from 10,000 days': (backend) => buildTree(paths, { relativeTolerance: 0.4, branchEvery: 6, backend }),
  };
  return Object.entries(jobs).map(([name, job]) => {
    const best = { wasm: Infinity, js: Infinity };
    for (let round = 0; round < 3; round++) {
      for (const backend of ['wasm', 'js']) {
        const start = performance.now();
        job(backend);
        best[backend] = Math.min(best[backend], performance.now() - start);
      }
    }
    return { name, ...best };
  });
}

async function browsers() {
  const script = await bundled(
    "export { reduce, buildTree } from 'fantree'; export { randomWalk } from 'fantree/samplers';",
  );
  const server = createServer(({ url }, response) =>
    url === '/bundle.js'
      ? response.writeHead(200, { 'Content-Type': 'text/javascript' }).end(script)
      : response.writeHead(200, { 'Content-Type': 'text/html' }).end('<!doctype html>'),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const launchers = {
    Chromium: () => chromium.launch({ executablePath: '/usr/bin/chromium' }),
    Firefox: () => firefox.launch({ executablePath: '/usr/bin/firefox-esr', channel: 'moz-firefox' }),
  };
  const rows = [];
  for (const [name, launch] of Object.entries(launchers)) {
    const browser = await launch();
    const page = await browser.newPage();
    await page.goto(`http://127.0.0.1:${server.address().port}`);
    for (const { name: job, wasm, js } of await page.evaluate(timeInPage)) {
      rows.push([`${name} ${parseInt(browser.version())}`, job, inMs(wasm), inMs(js), `${digits(js / wasm, 2)}×`]);
    }
    await browser.close();
  }
  server.close();
  const alone = await bundled("export { reduce } from 'fantree';");
  const [plain, packed] = [alone, gzipSync(alone)].map(({ length }) => Math.round(length / 1000));
  return `${table(['browser', 'on one thread', 'WASM', 'JavaScript', 'times as fast'], rows)}\n\nWith \`reduce\` alone, a bundle by esbuild has ${plain} kB when minified, and ${packed} kB in gzip. That includes both back ends.`;
}

export const PIPELINES = { streams, steady, waits, browsers };
