import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  buildProgram,
  estimateGap,
  evaluateDecision,
  readSmps,
  reduceProblem,
  solveProgram,
  writeProgram,
  writeSmps,
} from 'fantree/program';
import { describe, expect, it } from 'vitest';
import { farmer } from '../support/farmer.js';
import { expectClose, expectRejection, expectRelative } from '../support/helpers.js';
import { scratchFolder } from '../support/processes.js';
import { naiveCvar, naiveMeasure, randomRisk, totalRiskProgram } from '../support/risk.js';
import { CAPACITY, filesAt } from '../support/smps.js';
import { describeWith } from '../support/tools.js';
import { randomProgram, SEEDS } from '../support/two-stage.js';

/** Nothing is decided, and each scenario costs its value. */
const paying = (costs, probabilities, sense) =>
  buildProgram(
    { values: costs, count: costs.length, periods: 1, dimension: 1, probabilities },
    ({ period, values: [cost] }) => ({
      variables: period === 0 ? { x: { max: 0 } } : { paid: { min: 1, max: 1, cost } },
    }),
    { root: [0], sense },
  );
const TEN = [3, 1, 4, 10, 5, 9, 2, 6, 8, 7];

describe('the option', () => {
  it.each([
    [{ level: 0.8 }, 9.5, 8],
    [{ level: 0.75 }, 9.2, 8],
    [{ level: 0.8, weight: 0.5 }, 7.5, 8],
    [{ level: 0.8, weight: 0 }, 5.5, 8],
    [{ level: 0 }, 5.5, 1],
    [{ level: 0.999 }, 10, 10],
    [{ level: [0.8, 0.9] }, 9.75, 8],
    [{ level: [0.8, 0.9], weight: [0.25, 0.25] }, 7.625, 8],
    [[{ level: 0.8, weight: 0.2 }, { level: 0.9 }], 9.9, 8],
  ])('%j measures ten costs as %d', async (risk, value, valueAtRisk) => {
    for (const result of [
      await solveProgram(paying(TEN), { risk }),
      await evaluateDecision(paying(TEN), { x: 0 }, { risk }),
    ]) {
      expectClose([result.value, result.mean, result.valueAtRisk], [value, 5.5, valueAtRisk]);
    }
  });

  it('takes the lowest of gains, and no scenario that cannot happen', async () => {
    const { value, valueAtRisk, cvar } = await solveProgram(
      paying([...TEN, -1e9], [...TEN.map(() => 1), 0], 'maximize'),
      { risk: { level: 0.8 } },
    );
    expectClose([value, valueAtRisk, cvar], [1.5, 3, 1.5]);
  });

  it.each([
    [0.95, /such as \{ level/],
    [{ level: 95 }, /`risk.level`.*0.95 for the worst 5%/],
    [{ level: 1 }, /below 1/],
    [{ weight: 0.5 }, /`risk.level`/],
    [{ level: 0.9, weight: 2 }, /`risk.weight`/],
    [{ level: [0.9, 0.99], weight: [0.5] }, /one per level/],
    [{ level: [0.9, 0.99], weight: [0.7, 0.7] }, /sum to 1.4/],
    [{ alpha: 0.9 }, /alpha/],
    [[], /at least one level/],
  ])('refuses %j', (risk, message) => expect(solveProgram(farmer(), { risk })).rejects.toThrow(message));
});

describe('random programs', () => {
  it.each(SEEDS.filter((seed) => seed % 2 === 0))('agree with a program written by hand, on seed %d', async (seed) => {
    const { program, sign, money, count, integerRecourse } = randomProgram(seed);
    const risk = randomRisk(seed);
    const expected = await solveProgram(totalRiskProgram(program, risk));
    const whole = await solveProgram(program, { risk });
    expect(whole.status).toBe(expected.status);
    if (whole.status !== 'optimal') return;
    const best = expected.value / money;
    const inUnits = (value) => (sign * value) / money;
    const written = await solveProgram(readSmps(writeProgram(program, 'smps', { risk })));
    expectClose([inUnits(whole.value), inUnits(written.value)], [best, best], 1e-5);

    const proof = await solveProgram(program, { risk, maxLoss: 1e-6, maxGap: 1e-7 * money });
    const rounds = await reduceProblem(program, { risk, count: Math.min(count, 2), rounds: 3 });
    const slack = 1e-5 * Math.max(1, Math.abs(best));
    for (const { provenBound } of [proof, rounds]) expect(inUnits(provenBound)).toBeLessThanOrEqual(best + slack);
    if (!integerRecourse) expectClose(inUnits(proof.value), best, 1e-4);

    const { values } = await evaluateDecision(program, whole.firstStage);
    const costs = values.map(inUnits);
    const probabilities = program.tree.probability.slice(1);
    if (!costs.every(Number.isFinite)) return;
    expectClose(naiveMeasure(costs, probabilities, risk), best, 1e-5);
    expectClose(inUnits(whole.cvar), naiveCvar(costs, probabilities, risk[0].level), 1e-5);
    expectClose(inUnits(whole.mean), naiveMeasure(costs, probabilities, []), 1e-5);
  });
});

describe('a problem in SMPS', () => {
  const risk = { level: 0.95, weight: 0.5 };

  it('is fitted and proven for its measure, and the smaller problem is written with it', async () => {
    const problem = readSmps(filesAt(CAPACITY), { samples: 300 });
    const { value } = await solveProgram(problem, { risk });
    const found = await reduceProblem(problem, { count: 20, rounds: 15, risk });
    expectRelative(found.realisedValue, value, 5e-3);
    expectRelative(found.realisedValue, (found.mean + found.cvar) / 2);
    expect(found.provenBound).toBeLessThanOrEqual(value * (1 + 1e-9));
    const { firstStage } = await solveProgram(readSmps(writeSmps(found.problem)));
    for (const [name, own] of Object.entries(found.firstStage)) expectClose(firstStage[name], own, 1e-6);
    // The written problem's decision has a threshold, which pricing finds anew.
    expectRelative((await evaluateDecision(problem, firstStage, { risk })).value, found.realisedValue, 1e-6);
  });

  it('gets an interval that holds the true gap of a risk-neutral decision', async () => {
    const problem = readSmps(filesAt(CAPACITY));
    const averse = { level: 0.8 };
    const { firstStage } = await solveProgram(problem, { maxLoss: 1e-4 });
    const { value: best } = await solveProgram(problem, { maxLoss: 1e-5, risk: averse });
    const gap = (await evaluateDecision(problem, firstStage, { risk: averse })).value - best;
    const { gapInterval, optimumInterval } = await estimateGap(problem, firstStage, {
      risk: averse,
      samples: 100,
      replications: 8,
    });
    expect(gapInterval[1]).toBeGreaterThan(gap);
    expect(gapInterval[1]).toBeLessThan(gap + 0.05 * best);
    expect(optimumInterval[0]).toBeLessThan(best);
    expect(optimumInterval[1]).toBeGreaterThan(best);
  });

  it('refuses a tail to keep beside the rounds', () =>
    expectRejection(reduceProblem(farmer(), { count: 2, keepTail: [0] }), 'unknown-option', /keepTail/));
});

describeWith('glpsol', 'GLPK', () => {
  const folder = scratchFolder();
  it.each([
    ['lp', '--lp'],
    ['mps', '--freemps'],
  ])('finds the optimum of the measure in %s', async (format, flag) => {
    const risk = [
      { level: 0.5, weight: 0.6 },
      { level: 0.9, weight: 0.3 },
    ];
    const [input, output] = ['program', 'solution'].map((name) => join(folder, name));
    writeFileSync(input, writeProgram(farmer(), format, { risk }));
    spawnSync('glpsol', [flag, input, '-o', output]);
    const [, value] = /Objective:.*= (\S+)/.exec(readFileSync(output, 'utf8'));
    expectRelative(Number(value), (await solveProgram(farmer(), { risk })).value, 1e-8);
  });
});
