import { buildTree } from 'fantree';
import { buildProgram, readSmps, reduceProblem, solveProgram, writeProgram } from 'fantree/program';
import { randomWalk } from 'fantree/samplers';
import { expect, it } from 'vitest';
import { expectClose, expectRejection, range } from '../support/helpers.js';
import { describeShared, sharedPath } from '../support/shared.js';
import { CAPACITY, filesAt, SHOP, TWO_STAGES, withStoch } from '../support/smps.js';
import { randomProgram, SEEDS } from '../support/two-stage.js';

it('agrees with whole solves of random programs, and never has a false bound', async () => {
  const statuses = new Set();
  for (const seed of SEEDS) {
    const { program, sign, money, integerRecourse } = randomProgram(seed);
    const whole = await solveProgram(program, { relativeGap: 1e-9 });
    const given = seed % 2 === 0 ? program : readSmps(writeProgram(program, 'smps'));
    const { status, realisedValue, provenBound, provenLoss } = await solveProgram(given, { maxLoss: 1e-6 });
    statuses.add(status);
    if (status !== 'unproven' || !integerRecourse) expect(status, `seed ${seed}`).toBe(whole.status);
    if (whole.status !== 'optimal') continue;
    const slack = 1e-8 * (Math.abs(whole.value) + money);
    expect(sign * (provenBound - whole.value), `seed ${seed}`).toBeLessThanOrEqual(slack);
    if (status !== 'optimal') continue;
    expect(sign * (whole.value - realisedValue), `seed ${seed}`).toBeLessThanOrEqual(slack);
    expect(Math.abs(realisedValue - provenBound)).toBeLessThanOrEqual(1e-6 * Math.abs(realisedValue) + slack);
    if (Math.abs(realisedValue) > 1e-3 * money) expect(provenLoss).toBeLessThanOrEqual(1e-6);
  }
  expect([...statuses].sort()).toEqual(['infeasible', 'optimal', 'unbounded', 'unproven']);
});

it('proves more scenarios than it has groups, alike on any number of threads', async () => {
  const problem = readSmps(filesAt(CAPACITY));
  const result = await solveProgram(problem, { maxLoss: 0, threads: 1 });
  expectClose([result.realisedValue, result.provenBound], [9524.56366782, 9524.56366782]);
  expect(result).toMatchObject({ status: 'optimal', provenOn: 'all', value: result.realisedValue });
  expect([result.provenLoss, result.provenGap]).toEqual([0, result.realisedValue - result.provenBound]);
  expect(await solveProgram(problem, { maxLoss: 0, threads: 3 })).toEqual(result);
});

it('is not misled by a few scenarios on which the problem is unbounded', async () => {
  // Holding gains 1 in all scenarios but a rare one, where it loses 1,000 for each unit past 5.
  const model = ({ period, values: [rare] }) =>
    period === 0
      ? { variables: { hold: { cost: -1 } } }
      : {
          variables: { loss: { cost: 1000 * rare } },
          constraints: [{ terms: { loss: 1 }, previous: { hold: -1 }, min: -5 }],
        };
  const program = buildProgram(
    range(500).map((at) => Number(at === 3)),
    model,
    { root: 0 },
  );
  expect(await solveProgram(program, { maxLoss: 1e-9 })).toMatchObject({ status: 'optimal', firstStage: { hold: 5 } });
});

it('says that the bound stays open where the second stage has integers', async () => {
  const model = ({ period, values: [demand] }) =>
    period === 0
      ? { variables: { stock: { cost: 2, max: 10 } } }
      : {
          variables: { lots: { cost: 3, integer: true } },
          constraints: [{ terms: { lots: 2 }, previous: { stock: 1 }, min: demand }],
        };
  expect(await solveProgram(buildProgram([1, 3], model, { root: 0 }), { maxLoss: 1e-3 })).toMatchObject({
    status: 'unproven',
    realisedValue: 3.5,
    provenBound: expect.closeTo(3, 9),
    warnings: [expect.stringMatching(/integers.*stays open/)],
  });
});

it('stops at the time limit and at a signal', async () => {
  const problem = readSmps(filesAt(CAPACITY));
  expect(await solveProgram(problem, { maxLoss: 0, timeLimit: 0 })).toMatchObject({
    status: 'time-limit',
    provenLoss: Infinity,
  });
  const controller = new AbortController();
  const stopped = solveProgram(problem, {
    maxLoss: 0,
    signal: controller.signal,
    onProgress: () => controller.abort(),
  });
  await expect(stopped).rejects.toMatchObject({ name: 'AbortError' });
});

it('says that a bound on a sample is that', async () => {
  const files = withStoch('INDEP UNIFORM\n RHS DEMAND 0 20', { ...SHOP, time: TWO_STAGES });
  expect((await solveProgram(readSmps(files, { samples: 20 }), { maxLoss: 0.01 })).provenOn).toBe('sample');
});

it('refuses options that have no use', async () => {
  const { tree } = buildTree(randomWalk({ count: 20, periods: 3 }), { branching: 2 });
  const program = buildProgram(tree, () => ({ variables: { x: {} } }));
  await expectRejection(reduceProblem(program, { maxLoss: 0.1 }), 'conflicting-options', /branches again/);
  await expectRejection(
    reduceProblem(readSmps(SHOP), { count: 1 }),
    'conflicting-options',
    /two stages; this one has 3/,
  );
  await expectRejection(solveProgram(program, { threads: 1 }), 'conflicting-options', /without `maxLoss`/);
  await expectRejection(solveProgram(readSmps({ ...SHOP, time: TWO_STAGES }), { maxLoss: -1 }), 'invalid-option');
});

describeShared('on published problems', () => {
  it.each([
    ['LandS', 397.751333333],
    ['sslp_5_25_50', -121.6],
  ])('proves the optimum of %s', async (name, optimum) => {
    const result = await solveProgram(readSmps(filesAt(sharedPath(`data/smps/${name}`))), { maxLoss: 1e-6 });
    expectClose([result.realisedValue, result.provenBound], [optimum, optimum], 1e-6);
  });
});
