import { buildLattice } from 'fantree';
import { buildProgram, evaluateDecision, readSmps, solveProgram, trainPolicy } from 'fantree/program';
import { randomWalk } from 'fantree/samplers';
import { describe, expect, it } from 'vitest';
import { expectClose, expectRejection, range } from '../support/helpers.js';
import { inflows, latticeOf, randomMultistage, reservoir, treeOfLattice } from '../support/multistage.js';
import { SHOP, withStoch } from '../support/smps.js';
import { SEEDS } from '../support/two-stage.js';

const optimumOn = async (lattice, model) => (await solveProgram(buildProgram(treeOfLattice(lattice), model))).value;
/** 3^15 paths, of which few meet in the same state. */
const large = { lattice: inflows(16, [0.37, 3.11, 8.93]), model: reservoir };

it('agrees with whole solves of random problems, and never has a false bound', async () => {
  const statuses = new Set();
  for (const seed of SEEDS) {
    const { lattice, tree, model, sense, sign, money, hasIntegers } = randomMultistage(seed);
    const program = buildProgram(tree, model, { sense });
    const whole = await solveProgram(program, { relativeGap: 1e-9 });
    const policy = await trainPolicy({ ...(seed % 2 ? { lattice } : { tree }), model, sense }, { maxLoss: 1e-7 });
    const { status, provenBound, realisedValue, firstStage, history } = policy;
    statuses.add(status);
    if (status !== 'unproven' || !hasIntegers || whole.status !== 'optimal') {
      expect(status, `seed ${seed}`).toBe(whole.status);
    }
    if (whole.status !== 'optimal') continue;
    const slack = 1e-8 * (Math.abs(whole.value) + money);
    for (const bound of [provenBound, ...history.map((own) => own.provenBound)]) {
      expect(sign * (bound - whole.value), `seed ${seed}`).toBeLessThanOrEqual(slack);
    }
    if (!Number.isFinite(realisedValue)) continue;
    const priced = await evaluateDecision(program, firstStage, { relativeGap: 1e-9 });
    expect(sign * (priced.value - realisedValue), `seed ${seed}`).toBeLessThanOrEqual(slack);
    if (status === 'optimal') expect(Math.abs(realisedValue - whole.value)).toBeLessThanOrEqual(11 * slack);
  }
  expect([...statuses].sort()).toEqual(['infeasible', 'optimal', 'unbounded', 'unproven']);
});

it('needs no bound on a state that the first cuts make worth more than it costs', async () => {
  const model = ({ period, values: [demand] }) => ({
    variables: { stock: {}, buy: { cost: period === 0 ? 1 : 9 }, sell: { cost: -3, max: demand } },
    constraints: [{ terms: { stock: 1, buy: -1, sell: 1 }, previous: period > 0 ? { stock: -1 } : {}, equals: 0 }],
  });
  const lattice = inflows(5, [1e3, 4e5, 9e5]);
  const policy = await trainPolicy({ lattice, model });
  expect(policy.status).toBe('optimal');
  expectClose(policy.provenBound / (await optimumOn(lattice, model)), 1, 1e-6);
});

it('finds the rare node that makes a state infeasible, among too many paths to go through', async () => {
  const model = ({ period, values: [need] }) => ({
    variables: { stock: { cost: 1, max: period === 0 ? 100 : Infinity } },
    constraints: period === 0 ? [] : [{ terms: { stock: 1 }, previous: { stock: -1 }, max: -need }],
  });
  const lattice = latticeOf(
    range(14).map((period) => (period === 0 ? [[0]] : [[0], [0], [1]])),
    (_, at) => (at === 2 ? 1e-9 : 1),
  );
  expect((await trainPolicy({ lattice, model })).firstStage.stock).toBeCloseTo(13, 6);
});

describe('with too many paths to go through', () => {
  it('says that its loss holds with confidence, and is not proven', async () => {
    const policy = await trainPolicy(large, { maxLoss: 0.002, prove: true });
    const { status, verdict, provenLoss, provenBound, confidenceInterval, provenInterval } = policy;
    if (status === 'optimal') expect(provenLoss).toBeLessThanOrEqual(0.002);
    else {
      expect([status, provenLoss, verdict]).toEqual([
        'converged',
        undefined,
        expect.stringMatching(/95% confidence.*not proven/),
      ]);
    }
    expect(confidenceInterval[1]).toBeLessThanOrEqual(1.002 * provenBound * (1 + 1e-5));
    expect(provenInterval[0]).toBe(provenBound);
    expect(provenInterval[1] / provenBound - 1).toBeLessThanOrEqual(0.00201);
  });

  it('stops by itself, with an interval that holds what longer training proves', async () => {
    const policy = await trainPolicy(large);
    expect(policy).toMatchObject({ status: 'stalled', provenOn: 'lattice', simulations: 1000 });
    const longer = await trainPolicy(large, { policy, iterations: 60, simulations: 0, prove: true });
    expect(longer.history.slice(0, policy.iterations)).toEqual(policy.history);
    expect([longer.iterations, longer.realisedValue]).toEqual([policy.iterations + 60, undefined]);
    expect(longer.provenBound).toBeGreaterThanOrEqual(policy.provenBound);
    expect(policy.confidenceInterval[0]).toBeLessThan(longer.provenInterval[1]);
    expect(policy.confidenceInterval[1]).toBeGreaterThan(longer.provenInterval[0]);
  });

  it('is the same on any number of threads, and as plain data', async () => {
    const paths = randomWalk({ count: 3000, periods: 8 });
    const problem = {
      ...buildLattice({ ...paths, values: paths.values.map(Math.abs) }, { nodes: 40 }),
      model: reservoir,
    };
    const options = { iterations: 40, simulations: 200, seed: 7 };
    const alone = await trainPolicy(problem, { ...options, threads: 1 });
    expect(await trainPolicy(problem, { ...options, threads: 3 })).toEqual(alone);
    expect(JSON.parse(JSON.stringify(alone)).cuts).toEqual(alone.cuts.map((own) => JSON.parse(JSON.stringify(own))));
    expect((await trainPolicy(problem, { ...options, seed: 8, iterations: 3 })).history).not.toEqual(
      alone.history.slice(0, 3),
    );
  });

  it('bounds the optimum from both sides after any number of iterations', async () => {
    // With few levels the paths meet, so a sweep gives the optimum.
    const problem = { lattice: inflows(13), model: reservoir };
    const exact = await trainPolicy(problem, { maxLoss: 1e-9 });
    expect(exact.status).toBe('optimal');
    const gain = (state) => {
      const { variables, constraints } = reservoir(state);
      return { variables: { ...variables, fuel: { cost: -variables.fuel.cost } }, constraints };
    };
    for (const iterations of [1, 4, 30]) {
      const options = { iterations, prove: true, simulations: 0 };
      const [low, high] = (await trainPolicy(problem, options)).provenInterval;
      expect([low <= exact.provenBound + 1e-7, high >= exact.provenBound - 1e-7, high < Infinity]).toEqual([
        true,
        true,
        true,
      ]);
      if (iterations === 30) expect(high - low).toBeLessThan(0.01 * low);
      expectClose((await trainPolicy({ ...problem, model: gain, sense: 'maximize' }, options)).provenInterval, [
        -high,
        -low,
      ]);
    }
  });

  it('stops at the time limit and at a signal', async () => {
    expect(await trainPolicy(large, { timeLimit: 0 })).toMatchObject({ status: 'time-limit', provenBound: -Infinity });
    await expect(trainPolicy(large, { iterations: 1e9, signal: AbortSignal.timeout(50) })).rejects.toMatchObject({
      name: 'TimeoutError',
    });
  });
});

describe('in a cycle', () => {
  const cyclic = (levels, discount) => {
    const moves = levels.flatMap((_, from) => levels.map((__, to) => [from + 1, to + 1]));
    const cycle = {
      discount,
      from: moves.map(([from]) => from),
      to: moves.map(([, to]) => to),
      probability: moves.map(() => 1 / levels.length),
    };
    return { ...inflows(2, levels), cycle };
  };

  it('finds the value that iteration over whole levels gives', async () => {
    const [levels, discount] = [[0, 9], 0.8];
    const decide = (water, price, later) =>
      Math.min(
        ...range(Math.min(water, 6) + 1).map((release) => price * (6 - release) + later[Math.min(water - release, 10)]),
      );
    let entering = range(11).fill(0);
    for (let step = 0; step < 200; step++) {
      const later = entering.map((value) => discount * value);
      entering = range(11).map(
        (stored) => (decide(stored + levels[0], 15, later) + decide(stored + levels[1], 15, later)) / 2,
      );
    }
    const optimum = decide(7, 10, entering);
    const policy = await trainPolicy(
      { lattice: cyclic(levels, discount), model: reservoir },
      { iterations: 120, prove: true },
    );
    expect(policy.provenInterval[0]).toBeLessThanOrEqual(optimum + 1e-9);
    expect(policy.provenInterval[1]).toBeGreaterThanOrEqual(optimum - 1e-9);
    expectClose(policy.provenInterval, [optimum, optimum], 1e-3);
    expect(Math.abs(policy.realisedValue - optimum)).toBeLessThan(
      policy.confidenceInterval[1] - policy.confidenceInterval[0],
    );
  });

  it('derives a floor under gains, or says which state needs bounds', async () => {
    const seller =
      (max) =>
      ({ period, values: [inflow] }) => ({
        variables: { stock: { max }, sell: { cost: 2 } },
        constraints: [{ terms: { stock: 1, sell: 1 }, previous: period > 0 ? { stock: -1 } : {}, equals: inflow }],
      });
    const problem = { lattice: cyclic([1, 3], 0.5), sense: 'maximize' };
    expectClose(
      (await trainPolicy({ ...problem, model: seller(50) }, { iterations: 80 })).provenBound,
      4 + 4 / 0.5,
      1e-6,
    );
    await expectRejection(
      trainPolicy({ ...problem, model: seller(Infinity) }),
      'invalid-model',
      /Give stock a min and a max/,
    );
  });
});

describe('a problem in SMPS', () => {
  it.each([
    [
      'independent entries',
      'INDEP\n RHS DEMAND 10 0.5\n RHS DEMAND 20 0.5\n RHS LATE 1 0.3\n RHS LATE 9 0.7\n RHS COST 2 0.5\n RHS COST 4 0.5',
    ],
    [
      'a block that is known a period early',
      'BLOCKS DISCRETE\n BL B TWO 0.4\n RHS DEMAND 10\n RHS LATE 30\n BL B TWO 0.6\n RHS DEMAND 20\n RHS LATE 1\nINDEP\n Z COST -5 0.5\n Z COST -1 0.5',
    ],
    [
      'listed scenarios',
      'SCENARIOS\n SC A ROOT 0.5 TWO\n SC B ROOT 0.5 TWO\n RHS DEMAND 9\n SC C B 0 THREE\n RHS LATE 1',
    ],
  ])('with %s has the optimum of its tree', async (_, stoch) => {
    const problem = readSmps(withStoch(stoch));
    const { value } = await solveProgram(problem);
    const solution = await solveProgram(problem, { maxLoss: 1e-9 });
    expect(solution).toMatchObject({ status: 'optimal', provenOn: 'all' });
    expectClose([solution.value, solution.provenBound], [value, value]);
  });

  it('is solved on the tree that a user has put in', async () => {
    const problem = readSmps(
      withStoch('INDEP\n RHS DEMAND 10 0.5\n RHS DEMAND 20 0.5\n RHS LATE 1 0.3\n RHS LATE 9 0.7'),
    );
    const changed = { ...problem, tree: { ...problem.tree, values: problem.tree.values.map((value) => value / 2) } };
    expectClose((await trainPolicy(changed)).provenBound, (await solveProgram(changed)).value, 1e-6);
  });

  it('carries a variable that is used two periods later', async () => {
    const core = SHOP.core.replace(/^ X .*\n/m, (line) => `${line} X LATE -0.25\n`);
    const problem = readSmps(
      withStoch('INDEP\n RHS DEMAND 10 0.5\n RHS DEMAND 20 0.5\n RHS LATE 1 0.3\n RHS LATE 2 0.7', {
        core,
        time: SHOP.time,
      }),
    );
    const policy = await trainPolicy(problem);
    expect(policy.states[1]).toContain('X@0');
    expectClose(policy.provenBound, (await solveProgram(problem)).value, 1e-6);
  });
});

it('refuses a policy of another problem, a damaged one, and what is no problem', async () => {
  const problem = { lattice: inflows(3), model: reservoir };
  const policy = await trainPolicy(problem);
  for (const other of [{ lattice: inflows(3, [0, 3, 8.001]) }, { sense: 'maximize' }, { lattice: inflows(4) }]) {
    await expectRejection(trainPolicy({ ...problem, ...other }, { policy }), 'invalid-data', /another problem/);
  }
  const cuts = policy.cuts.map((own) => ({ ...own, optimality: own.optimality.slice(1) }));
  await expectRejection(trainPolicy(problem, { policy: { ...policy, cuts } }), 'invalid-data', /damaged/);
  await expectRejection(trainPolicy(problem.lattice), 'invalid-data', /Pass \{ lattice, model \}/);
  await expectRejection(trainPolicy({ lattice: problem.lattice }), 'invalid-model', /must be a function/);
  await expectRejection(trainPolicy(problem, { iteration: 3 }), 'unknown-option');
  await expectRejection(trainPolicy(problem, { timeLimit: -1 }), 'invalid-option');
});
