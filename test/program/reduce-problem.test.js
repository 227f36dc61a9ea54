import { buildProgram, evaluateDecision, readSmps, reduceProblem, solveProgram, writeSmps } from 'fantree/program';
import { randomWalk } from 'fantree/samplers';
import { expect, it } from 'vitest';
import { expectClose, expectRejection, range } from '../support/helpers.js';
import { describeShared, sharedPath } from '../support/shared.js';
import { CAPACITY, filesAt, SHOP, TWO_STAGES, withStoch } from '../support/smps.js';
import { randomProgram, SEEDS } from '../support/two-stage.js';

it('gives a smaller problem that, written and solved afresh, has the decision', async () => {
  const problem = readSmps(filesAt(CAPACITY));
  const rounds = [];
  const result = await reduceProblem(problem, { count: 20, onRound: (round) => rounds.push(round) });
  expect(result.realisedValue / 9524.56366782 - 1).toBeLessThan(1e-3);
  expect(result.provenBound).toBeLessThanOrEqual(9524.56366783);
  expect(rounds).toEqual(result.history);
  expect(rounds[result.round - 1].realisedValue).toBe(result.realisedValue);
  const smaller = readSmps(writeSmps(result.problem));
  const afresh = await solveProgram(smaller);
  expect(smaller.scenarioCount).toBe(20);
  expectClose(Object.values(afresh.firstStage), Object.values(result.firstStage));
  expectClose((await evaluateDecision(problem, afresh.firstStage)).value, result.realisedValue);
});

it('leaves only the priced decision where the smaller problem has ties', async () => {
  // Two free stores share ten units. On the usual scenario every split is optimal.
  const model = ({ period, values: [demand] }) =>
    period === 0
      ? { variables: { a: {}, b: {} }, constraints: [{ terms: { a: 1, b: 1 }, equals: 10 }] }
      : { variables: { short: { cost: 1 } }, constraints: [{ terms: { short: 1 }, previous: { a: 1 }, min: demand }] };
  const program = buildProgram([0, 0, 0, 8], model, { root: 0 });
  const tied = await reduceProblem(program, { count: 1, rounds: 1 });
  expect(tied.warnings).toEqual([expect.stringMatching(/several optimal decisions/)]);
  expect(tied.value).toBe(0);
  const [a, b] = tied.problem.columns.cost;
  expect(tied.firstStage).toEqual(a < b ? { a: 10, b: 0 } : { a: 0, b: 10 });
  expect(Math.abs(a - b)).toBeGreaterThan(1e-6);

  const shop = readSmps({ ...SHOP, time: TWO_STAGES });
  const unique = await reduceProblem(shop, { count: 1 });
  expect([unique.problem.model, unique.warnings]).toEqual([shop.model, []]);
});

it('does not make a variable without cost or limit pay, in either sense', async () => {
  for (const sign of [1, -1]) {
    const idle = Object.fromEntries(
      range(12).map((at) => [`idle${at}`, [{}, { min: -Infinity }, { min: -Infinity, max: 0 }][at % 3]]),
    );
    const model = ({ period, values: [need] }) =>
      period === 0
        ? { variables: { buy: { cost: sign }, ...idle } }
        : {
            variables: { late: { cost: 3 * sign } },
            constraints: [{ terms: { late: 1 }, previous: { buy: 1 }, min: need }],
          };
    const program = buildProgram([1, 2, 3, 4], model, { root: 0, sense: sign > 0 ? 'minimize' : 'maximize' });
    const { status, realisedValue } = await reduceProblem(program, { count: 3 });
    expect([status, realisedValue]).toEqual(['optimal', 3.75 * sign]);
  }
});

it('never has a false bound on random programs, and its smaller one has its decision', async () => {
  for (const seed of SEEDS.filter((own) => own % 2 === 0)) {
    const { program, sign, money, count } = randomProgram(seed + 1000);
    const whole = await solveProgram(program, { relativeGap: 1e-9 });
    const result = await reduceProblem(program, { count: Math.min(count, 3), rounds: 4 });
    if (whole.status === 'unbounded') expect(result.provenBound).toBe(-sign * Infinity);
    if (whole.status !== 'optimal') continue;
    expect(sign * (result.provenBound - whole.value), `seed ${seed}`).toBeLessThanOrEqual(
      1e-8 * (Math.abs(whole.value) + money),
    );
    if (!result.firstStage) continue;
    const { firstStage } = await solveProgram(result.problem, { relativeGap: 1e-9 });
    const ratios = Object.entries(result.firstStage).map(([name, value]) =>
      value === 0 ? 1 + firstStage[name] : firstStage[name] / value,
    );
    expectClose(
      ratios,
      ratios.map(() => 1),
      1e-6,
    );
  }
});

it('takes a program on paths of several periods, and goes on to a proof', async () => {
  const model = ({ period, values: [noise] }) =>
    period === 0
      ? { variables: { size: { cost: 4 } } }
      : {
          variables: { size: {}, buy: { cost: 5 } },
          constraints: [
            { terms: { size: 1 }, previous: { size: -1 }, equals: 0 },
            { terms: { buy: 1, size: 1 }, min: 10 + noise },
          ],
        };
  const program = buildProgram(randomWalk({ count: 80, periods: 3 }), model, { root: 0 });
  const { value } = await solveProgram(program);
  for (const options of [{ maxLoss: 1e-9 }, { maxLoss: 1e-9, count: 2, rounds: 2, method: 'energy' }]) {
    const result = await reduceProblem(program, options);
    expect(result.status).toBe('optimal');
    expectClose([result.realisedValue, result.provenBound], [value, value]);
  }
  await expectRejection(reduceProblem(program, { count: 2, matchMarginals: true }), 'conflicting-options', /real ones/);
});

it('falls back on the real values where matched ones are not whole', async () => {
  const core = SHOP.core.replace(' L DEMAND', ' E DEMAND').replace('UP BND Y', 'UI BND Y');
  const outcomes = range(4).map((at) => ` RHS DEMAND ${10 + at} 0.25`);
  const problem = readSmps(withStoch(`INDEP\n${outcomes.join('\n')}`, { core, time: TWO_STAGES }));
  const result = await reduceProblem(problem, { count: 2, method: 'energy', matchMarginals: true });
  expectClose(result.realisedValue, (await solveProgram(problem)).value);
  expect(result.reduction.scenarios.values.every(Number.isInteger)).toBe(true);
});

it('says when the cuts show that no decision is feasible', async () => {
  const model = ({ period, values: [level] }) =>
    period === 0 ? { variables: { x: {} } } : { variables: {}, constraints: [{ previous: { x: 1 }, equals: level }] };
  const result = await reduceProblem(buildProgram([1, 2], model, { root: 0 }), { count: 1 });
  expect(result).toMatchObject({ provenBound: Infinity, realisedValue: Infinity });
  expect(result.warnings).toEqual([expect.stringMatching(/no decision is feasible in all/)]);
});

describeShared('on sslp_5_25_50', () => {
  it('reaches the optimum with 5 scenarios, and proves it within 1%', async () => {
    const result = await reduceProblem(readSmps(filesAt(sharedPath('data/smps/sslp_5_25_50'))), {
      count: 5,
      rounds: 20,
    });
    expectClose(result.realisedValue, -121.6);
    expect(result.provenLoss).toBeLessThan(0.01);
  });
});
