import { buildTree, scenarios } from 'fantree';
import { buildProgram, solveProgram } from 'fantree/program';
import { randomWalk } from 'fantree/samplers';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { runnerOf } from '../../build/.internals.js';
import { check, wideValue, wideWeight } from '../support/arbitraries.js';
import { expectRejection, expectRelative, range, sum } from '../support/helpers.js';

const solve = (...args) => solveProgram(buildProgram(...args));
const solveOne = (variables, ...constraints) => solve([[0]], () => ({ variables, constraints }));
const { tree } = buildTree(randomWalk({ count: 40, periods: 5 }), { branching: 2 });

/** A store and a plant. Each variable and row has a unit of its own, and so has money. */
function storage({ buy = 1, level = 1, make = 1, balance = 1, limit = 1, money = 1 }, integer) {
  return ({ period, values: [noise] }) => ({
    variables: {
      buy: { cost: ((12 + 3 * noise) * money) / buy, max: 9 * buy },
      level: { cost: (0.1 * money) / level, max: 5 * level },
      make: { cost: (9 * money) / make },
      on: { cost: 7 * money, max: 1, integer },
    },
    constraints: [
      {
        terms: { buy: balance / buy, make: balance / make, level: -balance / level },
        previous: period > 0 ? { level: (0.9 * balance) / level } : {},
        equals: (2 + Math.abs(noise)) * balance,
      },
      { terms: { make: limit / make, on: -4 * limit }, max: 0 },
    ],
  });
}

describe.each([false, true])('with integers %s, the optimum', (integer) => {
  it('is the same in any units', async () => {
    const plain = await solve(tree, storage({}, integer));
    const unit = fc.integer({ min: -12, max: 12 }).map((exponent) => 10 ** exponent);
    const own = fc.record({ buy: unit, level: unit, make: unit, balance: unit, limit: unit, money: unit });
    const common = unit.map((s) => ({ buy: s, level: s, make: s, balance: s, limit: s, money: 1 }));
    await check(
      fc.asyncProperty(fc.oneof(own, common), async (units) => {
        const { status, value, firstStage } = await solve(tree, storage(units, integer));
        expect(status).toBe('optimal');
        expectRelative(value / units.money, plain.value, 2e-6);
        expect(firstStage.level / units.level).toBeCloseTo(plain.firstStage.level, 6);
      }),
      60,
    );
  });

  it('decides at an unlikely node as if it were certain', async () => {
    const paths = range(4).map((i) => [0, i + 1, 3 * Math.sin(3 * i), 2 * Math.cos(5 * i)]);
    // Nothing is stored in period 0, so the scenarios have no bearing on each other.
    const model = (state) => (state.period > 0 ? storage({}, integer)(state) : { variables: { level: { max: 0 } } });
    const costOn = (path, decisions) =>
      sum(
        decisions.flatMap((own, t) =>
          Object.entries(model({ period: t + 1, values: [path[t + 1]] }).variables).map(
            ([name, { cost }]) => cost * own[name],
          ),
        ),
      );
    const { decisions } = await solve(scenarios(paths, { probabilities: [1, 1e-9, 1e-15, 1e-5] }), model);
    for (const [i, path] of paths.entries()) {
      expectRelative(
        costOn(
          path,
          [1, 5, 9].map((first) => decisions[first + i]),
        ),
        (await solve([path], model)).value,
        1e-6,
      );
    }
  });
});

it('meets each demand at least cost, with amounts, prices and probabilities from 1e-9 to 1e9', async () => {
  const amount = wideValue.map(Math.abs);
  const rows = fc.array(
    fc.record({ path: fc.tuple(amount, amount, amount, amount), weight: wideWeight.filter(Boolean) }),
    {
      minLength: 1,
      maxLength: 8,
    },
  );
  const model = ({ period, values: [demand, capacity, price, penalty] }) =>
    period === 0
      ? { variables: { stock: { max: 0 } } }
      : {
          variables: { buy: { cost: price, max: capacity }, short: { cost: penalty } },
          constraints: [{ terms: { buy: 1, short: 1 }, previous: { stock: 1 }, min: demand }],
        };
  await check(
    fc.asyncProperty(rows, async (given) => {
      const set = scenarios(
        given.map(({ path }) => [path]),
        { probabilities: given.map(({ weight }) => weight) },
      );
      const { decisions } = await solve(set, model, { root: [0, 0, 0, 0] });
      given.forEach(({ path: [demand, capacity, price, penalty] }, i) => {
        const { buy, short } = decisions[i + 1];
        const bought = price < penalty ? Math.min(demand, capacity) : 0;
        expect(buy + short).toBeGreaterThanOrEqual(demand * (1 - 1e-9));
        expect(buy * price + short * penalty).toBeLessThanOrEqual(
          (bought * price + (demand - bought) * penalty) * (1 + 1e-6),
        );
      });
    }),
  );
});

describe('a number of extreme size', () => {
  it('is solved as it stands', async () => {
    expectRelative((await solveOne({ x: { cost: 1 } }, { terms: { x: 1e-10 }, min: 1 })).value, 1e10);
    expectRelative((await solveOne({ x: { cost: -1, max: 1e21 } })).value, -1e21);
    expectRelative((await solveOne({ x: { cost: 1 } }, { terms: { x: 1e15 }, min: 1 })).value, 1e-15);
    expectRelative((await solveOne({ x: { cost: 1, integer: true } }, { terms: { x: 1e-10 }, min: 1 })).value, 1e10);
    for (const integer of [false, true]) {
      const variables = { x: { cost: -1, max: 1e21 }, y: { cost: 1, max: 9, integer }, z: { max: 2 } };
      const beside = solveOne(variables, { terms: { y: 1, z: 1 }, min: 5 }, { terms: { x: 1, z: -1 }, min: 1 });
      if (integer) await expectRejection(beside, 'solver-failed', 'the max 1e+21 of x at node 0');
      else expect((await beside).value).toBe(-1e21);
      const unreached = await solveOne(
        { ...variables, x: { cost: 1, max: 1e21 } },
        { terms: { x: 1, y: 2, z: 1 }, min: 7 },
      );
      expect(unreached.value).toBe(integer ? 3 : 2.5);
      const penalty = await solveOne({ ...variables, x: { cost: 1e25 } }, { terms: { x: 1, y: 2, z: 1 }, min: 8 });
      expect(penalty.value).toBe(3);
    }
  });

  it('does not hide that a program is infeasible or unbounded', async () => {
    const large = { terms: { y: 1, x: 1 }, min: 1e9 };
    expect((await solveOne({ x: { max: 1e-9 }, y: {} }, large, { terms: { x: 1 }, min: 2e-9 })).status).toBe(
      'infeasible',
    );
    expect((await solveOne({ x: { cost: -1e-9 }, y: { cost: 1e9, min: 1 } }, large)).status).toBe('unbounded');
    expect((await solveOne({ x: { max: 0.3 } }, { terms: { x: 1 }, min: 0.1 + 0.2 })).status).toBe('optimal');
  });

  it('on an integer gives the true optimum, or is named', async () => {
    for (const big of [1e3, 1e6, 1e9, 1e12, 1e15, 1e20]) {
      const solution = solveOne(
        { x: { cost: 1 }, other: { cost: 30 }, on: { cost: 100, max: 1, integer: true } },
        { terms: { x: 1, other: 1 }, min: 5 },
        { terms: { x: 1, on: -big }, max: 0 },
      );
      const { value } = await solution.catch(() => ({}));
      if (value === undefined && big > 1e9) {
        await expectRejection(solution, 'solver-failed', `coefficient ${-big} of on at node 0`);
      } else expect(value).toBe(105);
    }
  });
});

it('returns the best solution at the time limit, with its gap', async () => {
  // A market split (Cornuéjols and Dawande), which no solver closes in hours, and where any choice is feasible.
  const shares = Array.from(randomWalk({ count: 350, periods: 1 }).values, (value) =>
    Math.floor(Math.abs(1e4 * value) % 100),
  );
  const variables = Object.fromEntries(range(50).map((j) => [`x${j}`, { max: 1, integer: true }]));
  const constraints = range(7).map((i) => {
    const own = shares.slice(50 * i, 50 * i + 50);
    Object.assign(variables, { [`over${i}`]: { cost: 1 }, [`under${i}`]: { cost: 1 } });
    const terms = Object.fromEntries([...own.map((share, j) => [`x${j}`, share]), [`over${i}`, -1], [`under${i}`, 1]]);
    return { terms, equals: Math.floor(sum(own) / 2) };
  });
  const program = buildProgram([[0]], () => ({ variables, constraints }));
  const { status, value, gap, firstStage } = await solveProgram(program, { timeLimit: 2 });
  expect([status, value > 0, gap > 0 && gap <= 1]).toEqual(['time-limit', true, true]);
  for (const { terms, equals } of constraints) {
    expectRelative(sum(Object.entries(terms).map(([name, share]) => share * firstStage[name])), equals, 1e-7);
  }
  expect(await solveProgram(program, { timeLimit: 0 })).toEqual({ status: 'time-limit' });
});

it.each([
  [2 ** 31, 'HiGHS ran out of its 2 GB of memory'],
  [2 ** 25, 'HiGHS failed: Aborted()'],
])('names the cause when HiGHS aborts with %d bytes', (memoryBytes, message) => {
  const withModel = () => {
    throw new WebAssembly.RuntimeError('Aborted()');
  };
  const run = runnerOf({ memoryBytes, withModel, errors: { HighsError: class {} } }, 1);
  expect(() => run(buildProgram([[0]], () => ({ variables: { x: { cost: 1 } } })))).toThrow(message);
});

it('tells an unbounded program from an infeasible one where presolve does not', async () => {
  const terms = { x: 2, y: -1, z: 1 };
  for (const integer of [false, true]) {
    const program = buildProgram([0], () => ({
      variables: { x: { cost: -1, integer }, y: { cost: -1 }, z: { cost: -1, min: -3, max: 4 } },
      constraints: [
        { terms, min: 4 },
        { terms, max: 9 },
      ],
    }));
    expect((await solveProgram(program)).status).toBe('unbounded');
  }
});

it('finds the optimum with a free integer, where presolve misleads the solver', async () => {
  const variables = { k: { cost: 0.5, min: -Infinity, integer: true }, x: { cost: 0.5 }, u: { cost: 20 } };
  const constraints = [{ terms: { k: 2, x: 2, u: -1 }, equals: -0.1 }];
  expect((await solveProgram(buildProgram([[0]], () => ({ variables, constraints })))).value).toBeCloseTo(-0.025, 12);
  const free = (cost) => ({ cost, min: -Infinity, integer: true });
  const two = {
    variables: { ...variables, k: free(2), m: free(1) },
    constraints: [
      { terms: { k: -1, m: 1, x: 2, u: -1 }, max: 4 },
      { terms: { k: 2, m: 3, x: 3, u: -1 }, equals: -2.7 },
    ],
  };
  expect((await solveProgram(buildProgram([[0]], () => two))).value).toBeCloseTo(-257 / 60, 12);
});
