import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { readSmps, solveProgram } from 'fantree/program';
import { expect, it } from 'vitest';
import { expectClose, range } from '../support/helpers.js';
import { fantree, ROOT, scratchFolder } from '../support/processes.js';
import { withStoch } from '../support/smps.js';

const cwd = scratchFolder();
const call = (line) => fantree(line.split(' '), { cwd });
const save = (name, content) => writeFileSync(join(cwd, name), content);
const text = (name) => readFileSync(join(cwd, name), 'utf8');
symlinkSync(join(ROOT, 'examples'), join(cwd, 'examples'));
symlinkSync(join(ROOT, 'test/fixtures/policy'), join(cwd, 'fixtures'));
const MODEL = '--model examples/reservoir.mjs';

async function json(line) {
  const { code, stdout, stderr } = await call(`${line} --json`);
  expect(code, stderr).toBe(0);
  return JSON.parse(stdout);
}

async function expectRefusal(line, code, message) {
  expect(await call(line)).toMatchObject({ code, stdout: '', stderr: expect.stringMatching(message) });
}

function saveSmps(stem, { core, time, stoch }) {
  for (const [ending, content] of Object.entries({ cor: core, tim: time, sto: stoch })) {
    save(`${stem}.${ending}`, content);
  }
}

it('trains on a lattice, goes on from the stored policy, and runs it with labels', async () => {
  await call('lattice examples/inflows.csv --nodes 6 -o lattice.json');
  const first = await json(`solve lattice.json ${MODEL} --iterations 5 --simulations 0 -o policy.json`);
  const second = await json(
    `solve lattice.json ${MODEL} --iterations 25 --simulations 50 --seed 3 --prove --policy policy.json -o policy.json --plot training.svg`,
  );
  expect([first.status, first.realisedValue, second.iterations, second.provenLoss]).toEqual([
    'iteration-limit',
    null,
    30,
    null,
  ]);
  expect(second.provenBound).toBeGreaterThan(first.provenBound);
  expect(second.provenInterval[1]).toBeGreaterThanOrEqual(second.provenBound);
  expect(text('training.svg')).toContain('proven bound');

  save('now.csv', 'year,Jan,Feb\n2025,31,40\n2026,80,95\n');
  const { stdout, stderr } = await call(
    `run policy.json now.csv ${MODEL} --record release,stored,demand --plot fan.svg`,
  );
  const [head, ...rows] = stdout
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  expect(head).toEqual(['scenario', 'period', 'stored', 'release', 'value_of_stored', 'dual_of_demand', 'path_total']);
  expect(rows.map((row) => row.slice(0, 2).join(' '))).toEqual(['2025 Jan', '2025 Feb', '2026 Jan', '2026 Feb']);
  expectClose(Number(rows[0][2]) + Number(rows[0][3]), 150 + 31);
  expect([stderr, text('fan.svg')]).toEqual([
    expect.stringContaining('2 paths'),
    expect.stringContaining('stored on 2 paths'),
  ]);

  save('other.mjs', text('examples/reservoir.mjs').replace('cost: 120', 'cost: 121'));
  await expectRefusal('run policy.json now.csv --model other.mjs', 1, /belongs to another problem/);
  await expectRefusal('run policy.json now.csv', 2, /Give the same --model/);
  await expectRefusal('run lattice.json now.csv', 1, /is no policy/);
  await expectRefusal('reduce policy.json --count 1', 1, /is a policy/);
  await expectRefusal('solve lattice.json', 2, /give --model/);
  await expectRefusal(`solve lattice.json ${MODEL} --count 3`, 2, /--count has no use with a policy/);
  await expectRefusal(`solve examples/inflows.csv ${MODEL}`, 2, /see the future/);
  save('broken.mjs', 'export const model = () => missing;');
  await expectRefusal(
    'solve lattice.json --model broken.mjs',
    1,
    /^[^]*broken.mjs failed at node 0 \(period 0\): missing is not defined\n$/,
  );
});

it('takes a tree, a lattice in MSPFormat, and a model that maximises', async () => {
  await call('tree examples/inflows.csv --max-nodes 30 -o tree.json');
  const cost = await json(`solve tree.json ${MODEL}`);
  expect(cost).toMatchObject({ status: 'optimal', provenOn: 'tree' });
  save('gain.mjs', `${text('examples/reservoir.mjs').replaceAll('cost: ', 'cost: -')}export const sense = 'maximize';`);
  expectClose((await json('solve tree.json --model gain.mjs')).provenBound, -cost.provenBound, 1e-6);

  const bounds = [];
  for (const name of ['own.json', 'other.lattice.json']) {
    await call(`lattice examples/inflows.csv --nodes 2 -o ${name}`);
    bounds.push((await json(`solve ${name} ${MODEL} --max-loss 1e-7`)).provenBound);
  }
  expectClose(bounds[0], bounds[1], 1e-6);
});

it('solves MSPFormat by either name, in any order and in gzip', async () => {
  save('r.problem.json', text('examples/reservoir.problem.json'));
  save('r.lattice.json.gz', gzipSync(text('examples/reservoir.lattice.json')));
  const { provenBound, status } = await json('solve r.problem.json --max-loss 1e-6 -o r.json');
  expect(status).toBe('optimal');
  expect((await json('solve r.lattice.json.gz r.problem.json --max-loss 1e-6')).provenBound).toBe(provenBound);
  save('half.csv', '40,50,60\n');
  expect((await json('run r.json half.csv')).decisions.release).toHaveLength(3);
  save('s.problem.json', text('r.problem.json').replace('120.0', '130.0'));
  await expectRefusal('run r.json half.csv s.problem.json r.lattice.json.gz', 1, /another problem/);
  await expectRefusal('solve s.problem.json', 1, /no s.lattice.json beside/);
});

it('proves SMPS of three stages, without listing its scenarios', async () => {
  const outcomes = (entry, count) =>
    range(count)
      .map((at) => ` ${entry} ${1 + at / 20} ${1 / count}`)
      .join('\n');
  const small = withStoch(`INDEP\n${outcomes('RHS DEMAND', 4)}\n${outcomes('RHS LATE', 5)}`);
  saveSmps('small', small);
  const proven = await json('solve small.cor --max-loss 1e-9');
  expect(proven).toMatchObject({ status: 'optimal', provenOn: 'all' });
  expectClose(proven.value, (await solveProgram(readSmps(small))).value);
  expect((await json('solve small.cor --max-loss 0.001 --samples 9 --seed 2')).provenOn).toBe('sample');

  saveSmps('large', withStoch(`INDEP\n${outcomes('RHS DEMAND', 400)}\n${outcomes('RHS LATE', 400)}`));
  await expectRefusal('solve large.cor', 1, /160,000 scenarios, which are too many to list/);
  expect((await json('solve large.cor --iterations 2 --simulations 0')).provenBound).toBeLessThan(0);
});

it.each([
  ['msp', ''],
  ['smps', ''],
  ['model', ' --model fixtures/model.mjs'],
])('still runs the policy that it first stored for %s', async (kind, model) => {
  const { costs } = await json(`run fixtures/${kind}.json fixtures/${kind}.csv${model}`);
  expectClose(costs, JSON.parse(text('fixtures/costs.json'))[kind]);
});
