import { buildProgram, evaluateDecision, runPolicy, solveProgram, trainPolicy } from 'fantree/program';
import { describe, expect, it } from 'vitest';
import { expectClose, expectRejection, pathTo, range } from '../support/helpers.js';
import { inflows, randomMultistage, reservoir, treeOfLattice } from '../support/multistage.js';
import { naiveCvar, nestedRiskProgram, randomRisk, totalRiskProgram } from '../support/risk.js';
import { SEEDS } from '../support/two-stage.js';

/** In the last three, costs from 1e-9 to 1e9 stand in the rows of the program that is written by hand. */
const CASES = [...SEEDS.filter((seed) => seed % 100 < 30), 51, 245, 335];

describe('random problems of many stages', () => {
  it.each(CASES)('agree with programs written by hand, on seed %d', async (seed) => {
    const { lattice, tree, model, sense, sign, money, hasIntegers } = randomMultistage(seed);
    const program = buildProgram(tree, model, { sense });
    const risk = randomRisk(seed);
    const inUnits = (value) => (sign * value) / money;
    const limits = { risk, maxLoss: 1e-7, maxGap: 1e-8 * money };
    const expectProof = ({ provenBound, realisedValue, status }, optimum) => {
      const best = optimum / money;
      expect(inUnits(provenBound)).toBeLessThanOrEqual(best + 1e-5 * Math.max(1, Math.abs(best)));
      if (!hasIntegers) expect(status).toBe('optimal');
      if (status === 'optimal') expectClose(inUnits(realisedValue), best, 1e-5);
    };

    const total = await solveProgram(totalRiskProgram(program, risk));
    const whole = await solveProgram(program, { risk });
    expect(whole.status).toBe(total.status);
    if (total.status !== 'optimal') return;
    const priced = await evaluateDecision(program, whole.firstStage, { risk });
    expectClose([whole.value, priced.value].map(inUnits), [total.value / money, total.value / money], 1e-5);
    expectProof(await solveProgram(program, limits), total.value);
    const nested = await solveProgram(nestedRiskProgram(program, risk));
    if (nested.status === 'optimal') expectProof(await trainPolicy({ lattice, model, sense }, limits), nested.value);
  });
});

describe('a risk-averse reservoir', () => {
  const problem = { lattice: inflows(5), model: reservoir };
  const tree = treeOfLattice(problem.lattice);
  const paths = range(81).map((leaf) => pathTo({ ...tree, values: Float64Array.from(tree.values) }, 40 + leaf));
  const risk = { level: 0.7, weight: 0.9 };

  it('gives the tail of all paths, which a run on them confirms', async () => {
    const policy = await trainPolicy(problem, { risk, maxLoss: 1e-9 });
    const run = await runPolicy(problem, JSON.parse(JSON.stringify({ ...policy, distribution: undefined })), paths);
    expectClose([run.mean, run.cvar], [run.value, naiveCvar(run.costs, run.probabilities, 0.7)]);
    expectClose([policy.mean, policy.valueAtRisk, policy.cvar], [run.mean, run.valueAtRisk, run.cvar], 1e-7);
    expect(policy.provenBound).toBeGreaterThan(policy.mean);
    const neutral = await runPolicy(problem, await trainPolicy(problem, { maxLoss: 1e-9 }), paths, { risk });
    expect(neutral.mean).toBeLessThanOrEqual(run.mean + 1e-9);
  });

  it('claims no value and no convergence from drawn paths', async () => {
    const policy = await trainPolicy(
      { lattice: inflows(16), model: reservoir },
      { risk, iterations: 15, simulations: 200 },
    );
    expect(policy).toMatchObject({
      status: 'iteration-limit',
      simulations: 200,
      verdict: expect.stringMatching(/nested measure/),
    });
    expect([policy.realisedValue, policy.provenLoss]).toEqual([undefined, undefined]);
    expect(policy.cvar).toBeGreaterThan(policy.mean);
  });

  it('goes on with its own measure, and with no other', async () => {
    const policy = await trainPolicy(problem, { risk, iterations: 1 });
    const expected = await trainPolicy(problem, { risk, maxLoss: 1e-9 });
    expectClose((await trainPolicy(problem, { policy, maxLoss: 1e-9 })).provenBound, expected.provenBound, 1e-7);
    await expectRejection(
      trainPolicy(problem, { policy, risk: { level: 0.5 } }),
      'conflicting-options',
      /cuts do not hold/,
    );
  });
});
