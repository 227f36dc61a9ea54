import { reduce, reduceCosts, reducedCosts, scenarios } from 'fantree';
import { loadTree, randomWalk } from 'fantree/samplers';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { check, costOptions, fans, modes, share } from '../support/arbitraries.js';
import { expectClose, range } from '../support/helpers.js';
import * as naive from '../support/naive.js';
import { describeShared, readShared } from '../support/shared.js';

const problems = fc
  .tuple(fans(11), costOptions, modes, share, fc.boolean(), fc.constantFrom('forward', 'backward'))
  .map(([{ paths, p }, options, mode, amount, locks, method]) => {
    const count = Math.max(1, Math.round(amount * p.length));
    const keep = locks ? [p.length - 1] : [];
    const candidates = naive.candidatesOf(p, { keep, count });
    return {
      set: scenarios(paths, { probabilities: p }),
      p,
      costs: naive.costsOf(paths, options, naive.divisorsOf(paths, p, options.scale), candidates),
      power: naive.powerOf(options),
      amount,
      count,
      candidates,
      options: { ...options, ...mode, method, keep },
    };
  });

it('swaps to a selection that no exchange improves, and honours keep', () => {
  check(
    fc.property(problems, ({ set, p, costs, power, count, candidates, options }) => {
      const result = reduce(set, { ...options, count, refine: 'swap' });
      const kept = [...result.indices];
      const total = naive.totalOf(costs, p, kept);
      expect(kept).toEqual(range(p.length).filter((index) => kept.includes(index) || options.keep.includes(index)));
      expect(naive.knownOwners(result.assignment, p, options)).toEqual(
        naive.knownOwners(naive.ownersOf(costs, kept), p, options),
      );
      expectClose(result.distance, total ** (1 / power));
      for (const leaving of kept.filter((index) => !options.keep.includes(index))) {
        const swapped = candidates.map((entering) =>
          naive.totalOf(
            costs,
            p,
            kept.map((index) => (index === leaving ? entering : index)),
          ),
        );
        expect(Math.min(...swapped)).toBeGreaterThanOrEqual(total * (1 - 1e-9));
      }
    }),
  );
});

it('puts the brute-force optimum between lowerBound and distance, also with no time', () => {
  check(
    fc.property(
      problems,
      fc.constantFrom(undefined, undefined, 0),
      ({ set, p, costs, power, count, candidates, options }, timeLimit) => {
        const { lowerBound, distance, gap } = reduce(set, { ...options, count, refine: 'certify', timeLimit });
        const allowed = [...naive.subsetsOf(candidates, count)].filter((kept) =>
          options.keep.every((index) => kept.includes(index)),
        );
        const optimum = Math.min(...allowed.map((kept) => naive.totalOf(costs, p, kept))) ** (1 / power);
        expect(lowerBound).toBeLessThanOrEqual(optimum * (1 + 1e-9));
        expect(distance).toBeGreaterThanOrEqual(optimum * (1 - 1e-9));
        expectClose(gap, distance > 0 ? 1 - lowerBound / distance : 0);
      },
    ),
    400,
  );
});

it('with a tolerance, stays within it and keeps no more scenarios', () => {
  check(
    fc.property(problems, fc.constantFrom('swap', 'certify'), ({ set, amount, options }, refine) => {
      const [plain, refined] = [undefined, refine].map((how) =>
        reduce(set, { ...options, relativeTolerance: amount, refine: how }),
      );
      expect(refined.indices.length).toBeLessThanOrEqual(plain.indices.length);
      expect(refined.relativeDistance).toBeLessThanOrEqual(Math.max(amount, plain.relativeDistance) * (1 + 1e-9));
      expect([...refined.indices]).toEqual(expect.arrayContaining(options.keep));
    }),
  );
  const walks = randomWalk({ count: 500, periods: 3 });
  expect(reduce(walks, { relativeTolerance: 0.25, refine: 'swap' }).indices.length).toBeLessThan(
    reduce(walks, { relativeTolerance: 0.25 }).indices.length,
  );
});

it('keeps every scenario where a tolerance of 0 needs them all', () => {
  for (const refine of ['swap', 'certify']) {
    expect(reduce([0, 0.001, -82, 0.003], { tolerance: 0, refine })).toMatchObject({
      indices: Int32Array.of(0, 1, 2, 3),
      distance: 0,
    });
  }
});

it('certifies a ternary tree of 243 scenarios within 1.5%', () => {
  const set = loadTree({ count: 243 });
  for (const count of [5, 7, 10, 15, 20, 30, 40, 50, 60, 80, 100, 150, 200]) {
    expect(reduce(set, { count, refine: 'certify' }).gap, `${count} kept`).toBeLessThan(0.015);
  }
});

it('certifies to the same last bit on both back ends', () => {
  const set = randomWalk({ count: 150, periods: 5 });
  for (const order of [1, 1.7]) {
    expect(reduce(set, { count: 9, order, refine: 'certify', backend: 'js' })).toEqual(
      reduce(set, { count: 9, order, refine: 'certify' }),
    );
  }
});

describeShared('the OR-Library p-median instances', () => {
  for (const line of readShared('data/or-library/optima.csv').trim().split('\n').slice(1)) {
    const [name, optimum] = line.split(',');
    it(`${name} reaches its proven optimum, with a gap of at most 1.1%`, () => {
      const [size, edges, count, ...links] = readShared(`data/or-library/${name}.txt`).trim().split(/\s+/).map(Number);
      const values = new Float64Array(size * size).fill(Infinity);
      for (const edge of range(edges)) {
        const [i, j, cost] = links.slice(3 * edge, 3 * edge + 3);
        values[(i - 1) * size + j - 1] = values[(j - 1) * size + i - 1] = cost;
      }
      const { distance, gap } = reduceCosts(reducedCosts({ size, values }), { count, refine: 'certify' });
      expectClose(distance * size, Number(optimum));
      expect(gap).toBeLessThanOrEqual(0.011);
    });
  }
});
