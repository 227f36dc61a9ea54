import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { createReducer, reduce } from 'fantree';
import { write } from 'fantree/io';
import { randomWalk } from 'fantree/samplers';
import { afterAll, expect, it } from 'vitest';
import { range } from '../support/helpers.js';
import { run, scratchFolder, start } from '../support/processes.js';
import { describeWith } from '../support/tools.js';

const folder = scratchFolder();
const EXAMPLES = {
  'hydro-thermal': /^backward: \d+ nodes, expected cost [1-9][\d.]+ million.*\nforward: /,
  'municipal-utility': /expected cost [1-9][\d.]+ million, contract for January [\d.]+ MW\nCVaR at level 0.9: [1-9]/,
  airline: /\d+ nodes, expected revenue [1-9]\d{5}\n/,
};

for (const [name, output] of Object.entries(EXAMPLES)) {
  it(`${name} solves its model and draws its tree`, async () => {
    const picture = join(folder, `${name}.svg`);
    expect(await run(process.execPath, [`examples/${name}.js`, '--small', '--plot', picture])).toMatchObject({
      code: 0,
      stderr: '',
      stdout: expect.stringMatching(output),
    });
    expect(readFileSync(picture, 'utf8')).toMatch(/^<svg/);
  });
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return String(port);
}

describeWith('redis-server', 'the BullMQ example', () => {
  const started = [];
  const launch = (...args) => started[started.push(start(...args)) - 1];
  afterAll(() => started.forEach(({ child }) => child.kill('SIGKILL')));

  /** A Redis of its own, and two workers. */
  async function startCluster() {
    const env = { REDIS_HOST: '127.0.0.1', REDIS_PORT: await freePort(), LOCK_MS: '2000' };
    const flags = ['--bind', '127.0.0.1', '--port', env.REDIS_PORT, '--save', '', '--dir', folder];
    await launch('redis-server', flags).until(/Ready to accept/);
    const [victim, survivor] = range(2).map(() => launch(process.execPath, ['examples/bullmq/worker.js'], { env }));
    await Promise.all([victim, survivor].map((worker) => worker.until(/ready/)));
    return { env, victim, survivor };
  }

  it('counts each batch of one reduction once although a worker is killed', async () => {
    const parts = [60_000, 90_000, 100, 40_000].map((count, seed) => randomWalk({ count, periods: 12, seed }));
    const files = parts.map((_, part) => join(folder, `part-${part}.npy`));
    parts.forEach((part, at) => writeFileSync(files[at], write(part, 'npy')));
    const { env, victim, survivor } = await startCluster();
    const producer = launch(process.execPath, ['examples/bullmq/one-reduction.js', 10, ...files], { env });
    const [, lost] = await victim.until(/started (\d+)/);
    victim.child.kill('SIGKILL');

    const whole = createReducer({ count: 10 });
    for (const part of parts) {
      const reducer = createReducer({ count: 10, memoryBudget: 10e6 });
      reducer.add(part);
      whole.merge(reducer.summary());
    }
    const { indices, probabilities, distance } = whole.result();
    const { stdout } = await producer.done;
    expect(JSON.parse(stdout)).toEqual({
      seen: 190_100,
      indices: [...indices],
      probabilities: [...probabilities],
      distance,
    });
    expect(victim.output.stdout).not.toContain(`finished ${lost}`);
    await survivor.until(new RegExp(`finished ${lost}\n`));
  });

  it('delivers every result although a worker is killed in the middle of a job', async () => {
    const [jobs, count] = [5, 8000];
    const { env, victim, survivor } = await startCluster();
    const producer = launch(process.execPath, ['examples/bullmq/producer.js', jobs, count], { env });
    const [, lost] = await victim.until(/started (\d+)/);
    victim.child.kill('SIGKILL');

    const { code, stdout } = await producer.done;
    const expected = range(jobs).map((seed) => {
      const { indices, distance } = reduce(randomWalk({ count, seed }), { count: 20 });
      return JSON.stringify({ seed, indices: [...indices], distance });
    });
    expect([code, stdout.trim().split('\n').sort()]).toEqual([0, expected]);
    expect(victim.output.stdout).not.toContain('finished');
    await survivor.until(new RegExp(`finished ${lost}\n`));
  });
});
