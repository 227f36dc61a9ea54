// Branch and bound, against trying every selection.
import { costMatrix, reduce, reduceCosts } from 'fantree';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { check, wideValue, wideWeight } from '../support/arbitraries.js';
import { BACKENDS, expectRelative, range, sum } from '../support/helpers.js';
import { candidatesOf, subsetsOf } from '../support/naive.js';
import { shaped, SHAPES } from '../support/shapes.js';

const SIZE = 14;
const list = (item, length) => fc.array(fc.noBias(item), { minLength: length, maxLength: length });
/** Costs without any geometry leave the widest gaps. */
const costKinds = [
  fc.integer({ min: 1, max: 4 }),
  fc.integer({ min: 50, max: 100 }),
  fc.integer({ min: 1e6, max: 2e6 }).map((cost) => cost / 7),
  wideValue.map(Math.abs),
];

it('proves the optimum when given time, on one-way costs, with any weights and protected points', () => {
  const problems = fc.record({
    entries: fc.oneof(...costKinds.map((kind) => list(kind, SIZE * SIZE))),
    weights: fc.oneof(fc.constant(Array(SIZE).fill(1)), list(wideWeight, SIZE).filter(sum)),
    count: fc.integer({ min: 2, max: 5 }),
    keep: fc.constantFrom([], [], [9]),
  });
  const property = fc.property(problems, ({ entries, weights, count, keep }) => {
    const rows = range(SIZE).map((j) => range(SIZE).map((i) => (i === j ? 0 : entries[j * SIZE + i])));
    const totalOf = (kept) =>
      sum(rows.map((row, j) => weights[j] * Math.min(...kept.map((i) => row[i])))) / sum(weights);
    const others = candidatesOf(weights, { keep, count }).filter((point) => !keep.includes(point));
    const optimum = Math.min(...[...subsetsOf(others, count - keep.length)].map((kept) => totalOf([...keep, ...kept])));
    const options = { count, keep, probabilities: weights, refine: 'certify' };
    const [timed, untimed] = [reduceCosts(rows, { ...options, timeLimit: 600 }), reduceCosts(rows, options)];
    expectRelative(timed.distance, optimum, 2e-9);
    expect(timed.gap).toBeLessThan(1e-9);
    expect(untimed.gap).toBeLessThanOrEqual(0.01);
    for (const { lowerBound } of [timed, untimed]) expect(lowerBound).toBeLessThanOrEqual(optimum * (1 + 1e-12));
  });
  check(property, 120);
});

it.each([1, 2, 3])('leaves at most 1% on heavy tails with very unequal weights, in %i periods', (periods) => {
  for (const count of [5, 40]) {
    const { set } = shaped('heavy-tailed', { count: 300, periods, seed: count, skew: 3 });
    const [wasm, js] = BACKENDS.map((backend) => reduce(set, { count, order: 2, refine: 'certify', backend }));
    expect(wasm.gap).toBeLessThanOrEqual(0.01);
    expect([js.indices, js.lowerBound]).toEqual([wasm.indices, wasm.lowerBound]);
  }
});

it('finds the optimum among single values, as branching does on their matrix', () => {
  for (const [seed, shape] of Object.keys(SHAPES).entries()) {
    for (const order of [1, 2, 3.5]) {
      const { set } = shaped(shape, { count: 40, periods: 1, seed, skew: seed % 4 });
      const options = { count: 4 + seed, keep: order === 2 ? [7, 20] : [], refine: 'certify', timeLimit: 600 };
      const onLine = reduce(set, { ...options, order });
      const plain = reduceCosts(costMatrix(set, { order }), { ...options, probabilities: set.probabilities });
      expectRelative(onLine.distance ** order, plain.distance, 2e-9);
      expect(Array.from(onLine.indices)).toEqual(expect.arrayContaining(options.keep));
      expect(onLine.gap).toBeLessThan(1e-9);
    }
  }
});

it('keeps its promises while it searches regions of a grid, whose many ties keep the gap open', () => {
  const points = range(900).map((point) => [3 * (point % 30), 2 * Math.floor(point / 30)]);
  // Serving from the right costs more, so the costs are one-way.
  const costs = points.map(([x, y]) => points.map(([u, v]) => Math.hypot(x - u, y - v) * (u > x ? 1.1 : 1)));
  const options = { count: 70, keep: [0, 1, 450] };
  const result = reduceCosts(costs, { ...options, refine: 'certify', timeLimit: 1.5 });
  const kept = [...result.indices];
  expect(new Set([...kept, ...options.keep]).size).toBe(70);
  expect(result.distance).toBeCloseTo(sum(costs.map((row) => Math.min(...kept.map((point) => row[point])))) / 900, 9);
  expect(result.distance).toBeLessThanOrEqual(reduceCosts(costs, { ...options, refine: 'swap' }).distance);
  expect(result.lowerBound).toBeLessThanOrEqual(result.distance);
});
