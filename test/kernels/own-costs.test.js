import { costMatrix, reduceCosts } from 'fantree';
import { randomWalk } from 'fantree/samplers';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { check, modes, share, wideValue } from '../support/arbitraries.js';
import { expectFault, expectRelative, sum } from '../support/helpers.js';
import * as naive from '../support/naive.js';

const list = (item, length) => fc.array(item, { minLength: length, maxLength: length });
/** `byKept[i][j]` is the cost of j being represented by i, as the naive formulas take it. */
const problems = fc
  .tuple(fc.integer({ min: 2, max: 9 }), fc.constantFrom(fc.integer({ min: 0, max: 4 }), wideValue.map(Math.abs)))
  .chain(([size, cost]) => fc.tuple(list(list(cost, size), size), list(fc.constantFrom(1, 1, 0, 2, 900), size), share))
  .filter(([, weights]) => sum(weights) > 0)
  .map(([rows, weights, amount]) => ({
    matrix: rows.map((row, j) => row.map((cost, i) => (i === j ? 0 : cost))),
    byKept: rows.map((_, i) => rows.map((row, j) => (i === j ? 0 : row[i]))),
    p: weights.map((weight) => weight / sum(weights)),
    count: Math.max(1, Math.round(amount * weights.length)),
  }));

describe('one-way costs', () => {
  it('have the represented scenario in the row', () => {
    expect(
      reduceCosts(
        [
          [0, 1],
          [5, 0],
        ],
        { count: 1 },
      ),
    ).toMatchObject({ indices: Int32Array.of(1), distance: 0.5 });
  });

  it('are reduced as the literal formulas say', () => {
    check(
      fc.property(
        problems,
        modes,
        fc.constantFrom('forward', 'backward'),
        ({ matrix, byKept, p, count }, mode, method) => {
          const result = reduceCosts(matrix, { ...mode, method, count, probabilities: p });
          const points = matrix.map((row, point) => [row, byKept[point]]);
          const kept = naive.onSupport(naive[method], byKept, naive.supportOf(points, p, { count }), { count });
          expect([[...result.indices], [...result.assignment]]).toEqual([kept, naive.ownersOf(matrix, kept)]);
          expectRelative(result.distance, naive.totalOf(byKept, p, kept));
        },
      ),
      400,
    );
  });

  it('are refined to a swap optimum, with a true bound', () => {
    check(
      fc.property(problems, modes, fc.constantFrom('swap', 'certify'), ({ matrix, byKept, p, count }, mode, refine) => {
        const { indices, distance, lowerBound } = reduceCosts(matrix, { ...mode, refine, count, probabilities: p });
        expectRelative(distance, naive.totalOf(byKept, p, [...indices]));
        for (const other of naive.subsetsOf(naive.candidatesOf(p, { count }), count)) {
          const oneSwapAway = other.filter((point) => !indices.includes(point)).length === 1;
          expect(oneSwapAway ? distance : (lowerBound ?? 0)).toBeLessThanOrEqual(
            naive.totalOf(byKept, p, other) * (1 + 1e-9),
          );
        }
      }),
    );
  });
});

describe('rounding in a matrix', () => {
  const { size, values } = costMatrix(randomWalk({ count: 60 }));
  const changed = (change) => ({ size, values: values.map((cost, k) => change(cost, k, k % (size + 1) === 0)) });

  it('does not change the selection', () => {
    const noisy = changed((cost, k, own) => (own ? 1e-3 * Math.sin(k) : Math.fround(cost * (1 + 2e-7 * Math.sin(k)))));
    for (const options of [{ count: 6 }, { count: 6, refine: 'certify' }]) {
      const [clean, result] = [{ size, values }, noisy].map((matrix) => reduceCosts(matrix, options));
      expect(result.assignment).toEqual(clean.assignment);
      expectRelative(result.distance, clean.distance, 1e-6);
    }
    expect(reduceCosts({ size, values: Float32Array.from(noisy.values) }, { count: size }).distance).toBe(0);
  });

  it('may make a twin slightly negative', () => {
    const twins = [
      [0, -1e-8, 2],
      [-1e-8, 0, 2],
      [2, 2, 0],
    ];
    expect(reduceCosts(twins, { count: 2 }).distance).toBe(0);
  });

  it('excuses no real diagonal or negative cost, even beside an outlier', () => {
    const withOutlier = (value, place) => changed((cost, k) => (k === place ? value : k === 5 ? 1e9 : cost));
    expectFault(() => reduceCosts(withOutlier(0.5, 0), { count: 2 }), 'invalid-data', /row 0, column 0.*diagonal/);
    expectFault(() => reduceCosts(withOutlier(-0.5, 1), { count: 2 }), 'invalid-data', /row 0, column 1.*at least 0/);
  });
});
