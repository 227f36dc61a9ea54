import { costMatrix, reduce, reduceCosts, reducedCosts, reducedCostsFrom, scenarios } from 'fantree';
import { loadTree, normal, randomWalk } from 'fantree/samplers';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { check, costOptions, fans, modes, share } from '../support/arbitraries.js';
import { BACKENDS, expectClose, range, sum } from '../support/helpers.js';
import * as naive from '../support/naive.js';

describe('against the literal formulas', () => {
  it('computes the same costs', () => {
    check(
      fc.property(fans(), costOptions, modes, ({ paths, p }, options, mode) => {
        const { values } = costMatrix(scenarios(paths, { probabilities: p }), { ...options, ...mode });
        const divisors = naive.divisorsOf(paths, p, options.scale);
        expectClose(values, naive.costsOf(paths, options, divisors, naive.candidatesOf(p)).flat());
      }),
    );
  });

  it('makes the same selections, by count and by tolerance, with scenarios that must stay', () => {
    const goals = fc.record({
      method: fc.constantFrom('forward', 'backward'),
      byCount: fc.boolean(),
      amount: share,
      keep: fc.uniqueArray(fc.nat(13), { maxLength: 2 }),
    });
    check(
      fc.property(
        fans(),
        costOptions,
        modes,
        goals,
        ({ paths, p }, options, mode, { method, byCount, amount, keep: wanted }) => {
          const power = naive.powerOf(options);
          const keep = wanted.filter((index) => index < p.length);
          const count = Math.max(1, keep.length, Math.round(amount * p.length));
          const support = naive.supportOf(paths, p, { keep, ...(byCount && { count }) });
          const candidates = support.members;
          const costs = naive.costsOf(paths, options, naive.divisorsOf(paths, p, options.scale), candidates);
          const single = naive.bestSingleTotal(costs, p, candidates);
          const goal = byCount ? { count, keep } : { budget: amount ** power * single, keep };
          const kept = naive.onSupport(naive[method], costs, support, goal);
          const size = byCount ? { count } : { relativeTolerance: amount };
          const result = reduce(scenarios(paths, { probabilities: p }), { ...options, ...mode, ...size, method, keep });

          const owners = naive.ownersOf(costs, kept);
          const total = naive.totalOf(costs, p, kept);
          expect([...result.indices]).toEqual(kept);
          expect(naive.knownOwners(result.assignment, p, options)).toEqual(naive.knownOwners(owners, p, options));
          expectClose(
            result.probabilities,
            kept.map((i) => sum(p.filter((_, j) => owners[j] === i))),
          );
          expectClose(result.distance, total ** (1 / power));
          expectClose(result.relativeDistance, single > 0 ? (total / single) ** (1 / power) : 0);
          expectClose(result.stepDistances.at(-1) ?? 0, result.distance);
          expect([...result.scenarios.values]).toEqual(kept.flatMap((i) => paths[i].flat()));
        },
      ),
      700,
    );
  });

  it('finds the same shortest paths, with one-way and missing links, over several tiles', () => {
    check(
      fc.property(fc.integer({ min: 1, max: 140 }), fc.nat(), fc.boolean(), (size, seed, symmetric) => {
        const { values } = normal({ count: size, periods: size, dimension: 1, seed });
        const link = (i, j) => (values[i * size + j] > -1.5 ? Infinity : values[i * size + j] ** 2);
        const costs = range(size).map((i) => range(size).map((j) => (symmetric && j < i ? link(j, i) : link(i, j))));
        const expected = naive.shortestPaths(costs);
        const [wasm, js] = BACKENDS.map((backend) => reducedCosts(costs, { backend }).values);
        expectClose(wasm, expected.flat());
        expect(Buffer.from(wasm.buffer).equals(Buffer.from(js.buffer))).toBe(true);
        for (const backend of BACKENDS) {
          expectClose(reducedCostsFrom(costs, seed % size, { backend }), expected[seed % size]);
        }
      }),
      25,
    );
  });
});

describe('the shortcuts for large inputs change nothing', () => {
  const changed = (set, change) => scenarios({ ...set, values: set.values.map(change) });
  const walks = randomWalk({ count: 701, periods: 45 });
  const points = normal({ count: 1203 });
  const inputs = {
    walks,
    points,
    'a line': normal({ count: 650, dimension: 1 }),
    'a symmetric tree': loadTree({ count: 729, periods: 42 }),
    'few different values': changed(points, Math.round),
    'values near 1e9': changed(randomWalk({ count: 600, periods: 7 }), (value) => 1e9 + Math.round(value)),
    'an outlier': changed(walks, (value, index) => (index === 500 ? 1e7 : value)),
    'uneven weights': scenarios(points, {
      probabilities: range(points.count).map((index) => (index % 5 === 0 ? 0 : 1.02 ** (index % 400))),
    }),
  };
  const jobs = [
    { count: 25 },
    { count: 40, order: 2, keep: [3, 77] },
    { count: 400 },
    { count: 6, method: 'backward', order: 2 },
    { count: 12, refine: 'swap' },
    { count: 9, norm: 'l1' },
  ];

  for (const [name, set] of Object.entries(inputs)) {
    it(`on ${name}`, () => {
      for (const job of jobs) {
        const plain = reduce(set, { ...job, backend: 'js' });
        for (const mode of [{}, { memoryBudget: 0 }]) {
          expect(reduce(set, { ...job, ...mode }), JSON.stringify({ ...job, ...mode })).toEqual(plain);
        }
      }
    });
  }

  it('and neither does passing the matrix, which is filled in strips', () => {
    const [wasm, js] = BACKENDS.map((backend) => costMatrix(walks, { backend }));
    expect(Buffer.from(wasm.values.buffer).equals(Buffer.from(js.values.buffer))).toBe(true);
    const { scenarios: _, ...expected } = reduce(walks, { count: 30 });
    expect(reduceCosts(wasm, { count: 30 })).toEqual(expected);
  });
});

describe('reduce', () => {
  it('chooses forward up to a quarter of the scenarios, and for tolerances', () => {
    const set = randomWalk({ count: 40 });
    expect([{ count: 10 }, { count: 11 }, { tolerance: 1 }].map((size) => reduce(set, size).method)).toEqual([
      'forward',
      'backward',
      'forward',
    ]);
  });

  it('takes an absolute tolerance in scaled units, and keeps labels and original values', () => {
    const set = scenarios([[0], [10], [100]], { labels: ['a', 'b', 'c'], periodLabels: ['noon'] });
    const result = reduce(set, { tolerance: 0.34, scale: [10] });
    expect(result.scenarios).toMatchObject({
      labels: ['b', 'c'],
      periodLabels: ['noon'],
      values: Float64Array.of(10, 100),
    });
    expectClose(result.stepDistances, [10 / 3, 1 / 3]);
  });

  it('leaves its input alone, and returns arrays that own their memory', () => {
    const set = randomWalk({ count: 50 });
    const copy = structuredClone(set);
    const result = reduce(set, { count: 5, scale: 'std' });
    expect(set).toEqual(copy);
    for (const array of [...Object.values(result), ...Object.values(result.scenarios)].filter(ArrayBuffer.isView)) {
      expect(array.buffer.byteLength).toBe(array.byteLength);
    }
  });

  it('reports progress that rises to 1, even to a listener that starts a job of its own', () => {
    const set = randomWalk({ count: 300 });
    const fractions = [];
    const onProgress = ({ fraction }) => fractions.push(fraction) && reduce([1, 2, 9], { count: 2 });
    expect(reduce(set, { count: 30, onProgress })).toEqual(reduce(set, { count: 30 }));
    expect(fractions.length).toBeGreaterThan(10);
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect(fractions.at(-1)).toBe(1);
  });
});

describe('the sample method', () => {
  const set = randomWalk({ count: 9000, periods: 6 });
  const costOf = (i, j) => Math.hypot(...range(6).map((t) => set.values[6 * i + t] - set.values[6 * j + t]));

  it('reports the exact distance over all the data, near that of forward selection', () => {
    const result = reduce(set, { method: 'sample', count: 30, keep: [5] });
    expect(result.approximate).toBe(true);
    expect(new Set([...result.indices, 5]).size).toBe(30);
    expectClose(
      result.distance,
      sum(range(set.count).map((j) => Math.min(...Array.from(result.indices, (i) => costOf(i, j))))) / set.count,
    );
    expect(result.distance).toBeLessThan(1.02 * reduce(set, { count: 30, keep: [5] }).distance);
  });

  it('puts the distance of very many in proportion to a single scenario that is as good as the best found alone', () => {
    const walks = randomWalk({ count: 250_000, periods: 12 });
    const values = walks.values.map((value, at) => (at === 77 ? 1e5 : Math.exp(value / 4)));
    const skewed = scenarios({ ...walks, values }, { probabilities: range(walks.count).map((at) => at % 7) });
    for (const order of [1, 2]) {
      const { distance, relativeDistance } = reduce(skewed, { method: 'sample', count: 2, order });
      const alone = reduce(skewed, { method: 'sample', count: 1, order }).distance;
      expect(Math.abs(distance / relativeDistance / alone - 1)).toBeLessThan(2e-4);
    }
  });

  it('depends on the seed, and not on the back end', () => {
    const run = (options) => reduce(set, { method: 'sample', count: 20, ...options });
    expect(run({ seed: 2, backend: 'js' })).toEqual(run({ seed: 2 }));
    expect(run({ seed: 3 }).indices).not.toEqual(run({ seed: 2 }).indices);
  });

  it('keeps a tolerance on all the data, and a count that the subsample cannot fill', () => {
    expect(reduce(set, { method: 'sample', relativeTolerance: 0.3 }).relativeDistance).toBeLessThanOrEqual(0.3);
    const lopsided = scenarios(set, { probabilities: range(set.count).map((index) => Number(index < 3)) });
    const result = reduce(lopsided, { method: 'sample', count: 7 });
    expect([new Set(result.indices).size, result.distance]).toEqual([7, 0]);
  });

  it('works on any small input', () => {
    check(
      fc.property(fans(40), costOptions, share, ({ paths, p }, options, amount) => {
        fc.pre(options.metric !== 'fortet-mourier');
        const count = Math.max(1, Math.round(amount ** 3 * p.length));
        const result = reduce(scenarios(paths, { probabilities: p }), { ...options, method: 'sample', count });
        const costs = naive.costsOf(paths, options, naive.divisorsOf(paths, p, options.scale));
        expect(new Set(result.indices).size).toBe(count);
        expect([...result.assignment]).toEqual(naive.ownersOf(costs, [...result.indices]));
      }),
    );
  });
});
