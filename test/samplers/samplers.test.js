import { buildTree, compareStatistics } from 'fantree';
import * as entry from 'fantree/samplers';
import { expect, it } from 'vitest';
import { expectFault, nodesPerPeriod, range, sum } from '../support/helpers.js';

const { simulate: _, ...samplers } = entry;

const { bookings, loadPriceHeat, loadTree, normal } = samplers;
const column = ({ count, periods, dimension, values }, t, c) =>
  range(count).map((i) => values[(i * periods + t) * dimension + c]);
const mean = (values) => sum(values) / values.length;
const covariance = (a, b) => mean(a.map((value, i) => value * b[i])) - mean(a) * mean(b);

it('has the published sizes by default', () => {
  const sizes = Object.entries(samplers).map(([name, sample]) => [name, Object.values(sample()).slice(0, 3)]);
  expect(Object.fromEntries(sizes)).toEqual({
    normal: [10_000, 1, 2],
    randomWalk: [1000, 24, 1],
    loadTree: [729, 168, 1],
    loadInflow: [456, 2184, 2],
    loadPriceHeat: [100, 8760, 3],
    bookings: [100, 14, 72],
  });
});

it('draws the same for a seed, and something else for another', () => {
  for (const sample of Object.values(samplers).filter((each) => each !== loadTree)) {
    const [a, b, c] = [7, 7, 8].map((seed) => sample({ count: 3, periods: 5, seed }).values);
    expect(a).toEqual(b);
    expect(a).not.toEqual(c);
  }
});

it('draws standard normal values', () => {
  for (const { input } of compareStatistics(normal({ count: 100_000 }), [[[0, 0]]])) {
    expect(
      [input.mean, input.standardDeviation - 1, input.quantile95 - 1.645].every((off) => Math.abs(off) < 0.02),
    ).toBe(true);
  }
});

it('makes a ternary tree with mean 0 that branches daily', () => {
  const set = loadTree();
  expect(nodesPerPeriod(buildTree(set, { tolerance: 0 }).tree)).toEqual(range(168).map((t) => 3 ** Math.floor(t / 24)));
  expect(mean(column(set, 167, 0))).toBeCloseTo(0, 9);
  expectFault(() => loadTree({ count: 100 }), 'invalid-option', /power of 3/);
});

it('gives load daily, weekly and seasonal cycles, ties it to heat, and lets prices spike', () => {
  const set = loadPriceHeat();
  const load = (day, hour) => mean(column(set, 24 * day + hour, 0));
  for (const lower of [load(14, 3), load(19, 12), load(196, 12)]) expect(load(14, 12)).toBeGreaterThan(1.08 * lower);
  expect(covariance(column(set, 500, 0), column(set, 500, 2))).toBeGreaterThan(20);
  const { input: price } = compareStatistics(set, set)[1];
  expect(price.max).toBeGreaterThan(price.mean + 15 * price.standardDeviation);
});

it('books whole seats, more spread out than a plain Poisson process', () => {
  const set = bookings({ count: 400 });
  const totals = range(400).map((i) => sum(range(14).map((t) => set.values[(i * 14 + t) * 72 + 5])));
  expect(set.values.every((value) => Number.isInteger(value) && value >= 0)).toBe(true);
  expect(covariance(totals, totals)).toBeGreaterThan(3 * mean(totals));
});
