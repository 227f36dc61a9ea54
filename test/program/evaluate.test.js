import { buildTree, reduceTree } from 'fantree';
import { buildProgram, evaluateDecision, readSmps, solveProgram } from 'fantree/program';
import { randomWalk } from 'fantree/samplers';
import { expect, it } from 'vitest';
import { expectClose, expectRejection, expectRelative, range } from '../support/helpers.js';
import { describeShared, sharedPath } from '../support/shared.js';
import { CAPACITY, dice, filesAt, SHOP, TWO_STAGES, withStoch } from '../support/smps.js';

/** Orders at 1, and sells at 3. With `must`, all demand has to be met. */
function vendor(demands, probabilities, must = false) {
  const model = ({ period, values: [demand] }) =>
    period === 0
      ? { variables: { order: { cost: -1, max: 50, integer: true } }, constraints: [{ terms: { order: 2 }, max: 90 }] }
      : {
          variables: { sell: { cost: 3, max: demand } },
          constraints: [
            { terms: { sell: 1 }, previous: { order: -1 }, max: 0 },
            ...(must ? [{ previous: { order: 1 }, min: demand }] : []),
          ],
        };
  return buildProgram({ values: demands, count: demands.length, periods: 1, probabilities }, model, {
    root: 0,
    sense: 'maximize',
  });
}

it('prices a decision in each scenario, and on average', async () => {
  const fractions = [];
  const result = await evaluateDecision(
    vendor([10, 20, 40], [0.5, 0.25, 0.25]),
    { order: 20 },
    { onProgress: ({ fraction }) => fractions.push(fraction) },
  );
  expect(result).toEqual({
    status: 'optimal',
    value: 25,
    values: Float64Array.of(10, 40, 40),
    infeasibleScenarios: [],
    infeasibleProbability: 0,
  });
  expect(fractions).toEqual([1 / 3, 2 / 3, 1]);
});

it('never averages infeasible scenarios away, however unlikely', async () => {
  const program = vendor([10, 20, 40, 30], [0.75, 0.25 - 1e-12, 1e-12, 0], true);
  expect(await evaluateDecision(program, { order: 10 })).toMatchObject({
    status: 'infeasible',
    value: -Infinity,
    infeasibleScenarios: [1, 2, 3],
    infeasibleProbability: 0.25,
  });
  const rare = await evaluateDecision(program, { order: 39 });
  expect(rare).toMatchObject({ status: 'infeasible', infeasibleScenarios: [2], infeasibleProbability: 1e-12 });
  expect([...rare.values.subarray(0, 3)]).toEqual([-9, 21, -Infinity]);
});

it.each([
  [51, /order is 51, above its most of 50/],
  [2.5, /must be whole/],
  [46, /constraint 0 comes to 92, above its most of 90/],
])('says which of its own limits a first stage of %d breaks', async (order, message) => {
  expect(await evaluateDecision(vendor([10, 20]), { order })).toMatchObject({
    status: 'infeasible',
    infeasibleProbability: 1,
    violation: expect.stringMatching(message),
  });
});

it('refuses a first stage with other names', async () => {
  const program = vendor([10]);
  await expectRejection(evaluateDecision(program, {}), 'invalid-data', /needs a finite number for "order"/);
  await expectRejection(
    evaluateDecision(program, { order: 1, sell: 1 }),
    'invalid-data',
    /no first-stage variable "sell"/,
  );
  await expectRejection(evaluateDecision(program, [1]), 'invalid-data', /by name/);
  await expectRejection(evaluateDecision(program, { order: 1 }, { thread: 1 }), 'unknown-option');
});

it('reports unbounded scenarios', async () => {
  const open = withStoch('INDEP\n Z REST 0 0.5\n Z REST 1 0.5\n RHS LATE 1e30 1', { ...SHOP, time: TWO_STAGES });
  expect(await evaluateDecision(readSmps(open), { X: 1 })).toMatchObject({ status: 'unbounded', value: -Infinity });
});

it('gives an optimal decision its optimal value, where it only just suffices, in any units', async () => {
  for (let seed = 1; seed <= 25; seed++) {
    const { random, pick } = dice(seed);
    const walks = randomWalk({ count: 10, periods: pick([2, 3, 4]), seed });
    walks.probabilities = walks.probabilities.map(() => Math.exp(12 * random()));
    const [amount, money] = [pick([1e-9, 1, 1e9]), pick([1e-9, 1, 1e9])];
    const model = ({ period, values: [noise] }) => ({
      variables:
        period === 0
          ? { a: { cost: 1.1 * money, max: 3.3 * amount }, b: { cost: 1.7 * money } }
          : { a: {}, b: {}, use: { cost: money * Math.abs(noise) } },
      constraints:
        period === 0
          ? []
          : [
              ...['a', 'b'].map((name) => ({ terms: { [name]: 1 }, previous: { [name]: -1 }, equals: 0 })),
              { terms: { use: 1, a: -0.7, b: -0.3 }, max: 0 },
              { terms: { use: 1 }, min: amount * (10 + noise) },
            ],
    });
    const program = buildProgram(buildTree(walks, { branching: 3 }).tree, model);
    const { value, firstStage } = await solveProgram(program);
    expectRelative((await evaluateDecision(program, firstStage)).value, value, 1e-7);
    const short = await evaluateDecision(program, { ...firstStage, b: firstStage.b * (1 - 1e-5) });
    expect(short.status).toBe('infeasible');
  }
});

it('prices the branches of a multistage problem, with a random constant', async () => {
  const problem = readSmps(
    withStoch('INDEP\n RHS DEMAND 10 0.5\n RHS DEMAND 20 0.5\n RHS COST 2 0.5\n RHS COST 4 0.5'),
  );
  expectClose((await evaluateDecision(problem, { X: 12 })).values, [12 - 34 - 3, 12 - 36 - 3]);
});

it('gives a scenario without probability its own cost', async () => {
  expect([...(await evaluateDecision(vendor([10, 20, 40], [1, 0, 0]), { order: 20 })).values]).toEqual([10, 40, 40]);
  const stoch = 'SCENARIOS\n SC A ROOT 1 TWO\n SC B ROOT 0 TWO\n RHS DEMAND 9\n SC C B 0 THREE\n RHS LATE 1';
  expectClose((await evaluateDecision(readSmps(withStoch(stoch)), { X: 12 })).values, [12 - 34, 12 - 27 - 4]);
});

it('gives gradients in the order of the decision, and in the sense of the problem', async () => {
  const { gradients } = await evaluateDecision(vendor([10, 40]), { order: 20 }, { gradients: true });
  expect(gradients).toEqual([Float64Array.of(-1), Float64Array.of(2)]);
  const infeasible = await evaluateDecision(vendor([10, 40], undefined, true), { order: 20 }, { gradients: true });
  expect(infeasible.gradients[1]).toEqual(Float64Array.of(NaN));

  const problem = readSmps(filesAt(CAPACITY), { samples: 50 });
  const decision = { PEAKER: 20.3, GAS: 51.7, WIND: 61.9 };
  const here = await evaluateDecision(problem, decision, { gradients: true });
  for (const [place, name] of Object.keys(decision).entries()) {
    const there = await evaluateDecision(problem, { ...decision, [name]: decision[name] + 1e-4 });
    expectClose(
      here.gradients.map((own) => own[place]),
      there.values.map((value, scenario) => (value - here.values[scenario]) / 1e-4),
      1e-6,
    );
  }
});

it('prices each scenario as if it were alone, whatever kind of entry is random', async () => {
  const laws = [
    ' RHS DEMAND 10 0.5\n RHS DEMAND 1e30 0.5',
    ' RNG DEMAND 3 0.5\n RNG DEMAND 8 0.5\n RHS COST 1 0.5\n RHS COST 7 0.5',
    ' X STOCK 0 0.5\n X STOCK -0.5 0.5\n Z COST 1 0.5\n Z COST -5 0.5',
    ' UP BND Y 2 0.5\n UP BND Y 9 0.5\n FX BND Z 1 0.5\n FX BND Z 5 0.5',
    ' Y REST 0 0.5\n Y REST 2 0.5\n LO BND Z 0 0.5\n LO BND Z 3 0.5',
  ];
  const core = SHOP.core.replace('BOUNDS', 'RANGES\n RNG DEMAND 1e30\nBOUNDS');
  for (const law of laws) {
    const problem = readSmps(withStoch(`INDEP\n${law}`, { core, time: TWO_STAGES }));
    const fixed = readSmps(
      withStoch(`INDEP\n${law}`, { core: core.replace('ENDATA', ' FX BND X 12\nENDATA'), time: TWO_STAGES }),
    );
    const { values } = await evaluateDecision(problem, { X: 12 });
    for (const [leaf, value] of values.entries()) {
      const { tree } = reduceTree(fixed.tree, { count: 1, keep: [leaf] });
      expectClose(value, (await solveProgram({ ...fixed, tree })).value ?? Infinity);
    }
  }
});

it('is the same on any number of threads', async () => {
  const problem = readSmps(filesAt(CAPACITY), { samples: 20_000 });
  const decision = { GAS: 70, WIND: 100, PEAKER: 20 };
  const [one, three] = [
    await evaluateDecision(problem, decision, { threads: 1 }),
    await evaluateDecision(problem, decision, { threads: 3 }),
  ];
  expect(three).toEqual(one);
});

it('has an interval that holds the true value 95 times in 100', async () => {
  const files = withStoch('INDEP UNIFORM\n RHS DEMAND 0 20', { ...SHOP, time: TWO_STAGES });
  let held = 0;
  for (const seed of range(200)) {
    const [low, high] = (await evaluateDecision(readSmps(files, { samples: 12, seed }), { X: 24 })).confidenceInterval;
    // All demand is met, and 4 more are sold late.
    if (low <= 24 - 30 - 8 && 24 - 30 - 8 <= high) held++;
  }
  expect(held).toBeGreaterThanOrEqual(182);
  expect(held).toBeLessThanOrEqual(197);
});

describeShared('on sslp_5_25_50', () => {
  it('gives the best decision the published optimum', async () => {
    const problem = readSmps(filesAt(sharedPath('data/smps/sslp_5_25_50')));
    expectClose((await evaluateDecision(problem, { x_1: 1, x_2: 0, x_3: 1, x_4: 0, x_5: 0 })).value, -121.6);
  });

  it('says when the time runs out', async () => {
    const problem = readSmps(filesAt(sharedPath('data/smps/sslp_5_25_50')), { samples: 2 });
    const decision = { x_1: 1, x_2: 1, x_3: 0, x_4: 0, x_5: 0 };
    expect(await evaluateDecision(problem, decision, { timeLimit: 0 })).toMatchObject({
      status: 'time-limit',
      value: NaN,
    });
  });
});
