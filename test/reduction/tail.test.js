import { buildTree, distance, reduce, reduceTree, scenarios } from 'fantree';
import { normal } from 'fantree/samplers';
import { describe, expect, it } from 'vitest';
import { fatTailedReturns } from '../../bench/returns.js';
import { BACKENDS, expectClose, expectRelative, range, sum } from '../support/helpers.js';
import { naiveCvar } from '../support/risk.js';
import { dice } from '../support/smps.js';

const returns = fatTailedReturns(1500, 8);
const LOSS = range(8).map(() => -1 / 8);

/** A sum's peak or total in each scenario. */
function sumsOf({ count, periods, dimension, values }, terms, total) {
  return range(count).map((scenario) => {
    const each = range(periods).map((t) =>
      sum(terms.map((factor, c) => factor * values[(scenario * periods + t) * dimension + c])),
    );
    return total ? sum(each) : Math.max(...each);
  });
}

function expectTail(set, kept, terms, level, total = false) {
  const [wanted, reached] = [set, kept].map((own) => naiveCvar(sumsOf(own, terms, total), own.probabilities, level));
  expectRelative(reached, wanted, 0.02);
}

describe('keepTail', () => {
  it.each(BACKENDS)('keeps the CVaR at two levels and stays close, on %s', (backend) => {
    const kept = reduce(returns, {
      count: 50,
      backend,
      keepTail: [0.95, 0.99].map((level) => ({ terms: LOSS, level })),
    });
    for (const level of [0.95, 0.99]) expectTail(returns, kept.scenarios, LOSS, level);
    expect(kept.indices).toHaveLength(50);
    expectClose(sum(kept.probabilities), 1);
    expectRelative(kept.distance, distance(returns, kept.scenarios), 1e-9);
    expect(kept.distance).toBeLessThan(1.03 * reduce(returns, { count: 50 }).distance);
    expect(kept.warnings).toEqual([expect.stringMatching(/level 0.99. They are not made for a higher level/)]);
  });

  const THREE_TAILS = [
    { terms: [1, -0.5], level: [0.95, 0.99] },
    { terms: [-1, 0], level: 0.99 },
    { terms: [0, 1], level: 0.95 },
  ];

  it('keeps a scenario outside all tails, although by distance the tails would take every place', () => {
    for (const seed of [1, 2, 3, 4]) {
      const plain = normal({ count: 1000, dimension: 2, seed });
      const set = { ...plain, values: plain.values.map((value) => (value > 2 ? 1e9 : 1e-9) * value) };
      const kept = reduce(set, { count: 30, keepTail: THREE_TAILS }).scenarios;
      for (const { terms, level } of THREE_TAILS) for (const own of [level].flat()) expectTail(set, kept, terms, own);
    }
  });

  it('comes as near as it can where the count is too small for tails that cover everything', () => {
    const set = normal({ count: 500, dimension: 2 });
    const keepTail = [
      { terms: [1, 0], level: 0.3 },
      { terms: [-1, 0], level: 0.3 },
      { terms: [0, 1], level: 0.99 },
    ];
    const [few, enough] = [5, 8].map((count) => reduce(set, { count, keepTail }));
    expect(few.warnings).toContainEqual(expect.stringContaining('missed'));
    expect(few.relativeDistance).toBeLessThan(1);
    for (const { terms, level } of keepTail) expectTail(set, enough.scenarios, terms, level);
  });

  it.each(range(25))('keeps several tails of awkward data, on seed %d', (seed) => {
    const { random, pick } = dice(seed + 1);
    range(5).forEach(random);
    const count = pick([60, 200, 400]);
    const units = [1, pick([1e-9, 1, 1e9])];
    const draw = pick([
      () => random() ** -0.7,
      () => Math.floor(5 * random()) + 1,
      () => (random() < 0.9 ? 0 : random()),
      () => pick([1, 1, 1, 1e6]) * random(),
    ]);
    const values = range(count * 6).map((at) => units[at % 2] * draw());
    const probabilities = range(count).map((at) =>
      at === 0 ? 1 : pick([1, 1, 1, seed % 2 ? 30 : 1, seed % 3 ? 0 : 1e-6]),
    );
    const set = scenarios(
      { values, count, periods: 3, dimension: 2 },
      { probabilities, componentLabels: ['load', 'price'] },
    );
    const others = pick([
      {},
      { method: 'backward' },
      { refine: 'swap' },
      { order: 2 },
      { keepMax: 'load' },
      { scale: 'std' },
      { method: 'sample' },
      { metric: 'fortet-mourier', order: 2 },
    ]);
    const kept = reduce(set, {
      count: 30,
      ...others,
      keepTail: ['load', 'load @ 0.99', { terms: { price: 1 }, total: true, level: 0.9 }],
    });
    for (const level of [0.95, 0.99]) expectTail(set, kept.scenarios, [1, 0], level);
    expectTail(set, kept.scenarios, [0, 1], 0.9, true);
    expect(Math.min(...kept.probabilities)).toBeGreaterThanOrEqual(0);
  });

  it('says by how much it misses where too few are kept', () => {
    const { warnings } = reduce(returns, { count: 1, keepTail: [{ terms: LOSS }] });
    expect(warnings[0]).toMatch(/missed the CVaR .* at level 0.95: it is .* Keep more scenarios/);
  });

  it('works with the held-out check, a matched mean and a tree', () => {
    const keepTail = [{ terms: LOSS }];
    expectTail(returns, reduce(returns, { count: 30, keepTail, validate: true }).scenarios, LOSS, 0.95);
    expectTail(returns, reduce(returns, { count: 30, keepTail, matchMean: true }).scenarios, LOSS, 0.95);
    const walks = scenarios({ values: returns.values.slice(0, 1600), count: 200, periods: 8, dimension: 1 });
    const { tree } = buildTree(walks, { tolerance: 0, root: [0] });
    expectTail(walks, reduceTree(tree, { count: 20, keepTail: [0] }).scenarios, [1], 0.95);
  });

  it.each([
    [{ keepTail: 'wind' }, /keepTail/],
    [{ keepTail: [{ terms: LOSS, level: 99 }] }, /below 1/],
    [{ keepTail: [0], method: 'energy' }, /cannot be used with `keepTail`/],
    [{ keepTail: [0], count: undefined, relativeTolerance: 0.5 }, /without a `count`/],
    [{ risk: { level: 0.9 } }, /see `keepTail`/],
  ])('refuses %j', (options, message) => expect(() => reduce(returns, { count: 5, ...options })).toThrow(message));
});
