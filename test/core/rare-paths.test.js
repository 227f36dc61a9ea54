// No sample or model may lose a rare, costly path unnoticed.
import { buildLattice, buildTree, reduce, scenarios } from 'fantree';
import { simulate } from 'fantree/samplers';
import { describe, expect, it } from 'vitest';
import { expectClose, range } from '../support/helpers.js';
import { normalNumbers } from '../support/normal.js';

const next = normalNumbers(1, 100);
const usual = range(100).map(() => [50, 50 + next()]);
const withRare = (...rare) =>
  scenarios([...usual, ...rare.map(([value]) => [50, value])], {
    probabilities: [...usual.map(() => 1), ...rare.map(([, weight]) => weight)],
  });

it.each([
  [[[1e4, 0.02]]],
  [[[1e7, 1e-6]]],
  [[[-500, 0.15]]],
  [
    [
      [1e9, 0.01],
      [1e4, 0.02],
    ],
  ],
])('a predictive tree keeps paths of little weight: %j', (rare) => {
  const set = withRare(...rare);
  const [predictive, forward] = ['predictive', 'forward'].map((method) =>
    buildTree(set, { method, maxNodes: 10, order: 2 }),
  );
  expect(predictive.distance).toBeLessThan(1.3 * forward.distance);
  const node = predictive.tree.values.indexOf(rare[0][0]);
  expectClose(predictive.tree.probability[node] / set.probabilities[100], 1);
});

it('simulate draws such a path as often as it should, or says that it cannot', () => {
  const set = withRare([1e4, 0.02]);
  const [many, few] = [10_000, 1000].map((count) => simulate(set, { count }));
  expect([many.values.filter((value) => value > 60), many.warnings]).toEqual([Float64Array.of(1e4, 1e4), []]);
  expect(few.warnings).toEqual([expect.stringMatching(/^Scenario 100 lies far.* Raise `count` to 5,001/)]);
});

describe('among 20,000 values', () => {
  const spread = (row) => (row * 0.6180339887) % 1;
  const manyWith = (rare, valueOf = (row) => 40 + 20 * spread(row)) =>
    range(20_000).map((row) => [0, rare[row] ?? valueOf(row)]);
  const ways = {
    lattice: (paths) => buildLattice(paths, { nodes: 8, order: 2 }),
    predictive: (paths) => buildTree(paths, { method: 'predictive', maxNodes: 9, order: 2 }),
    sample: (paths) => reduce(paths, { method: 'sample', count: 8, order: 2 }),
  };
  for (const [name, build] of Object.entries(ways)) {
    it(`${name} finds one in any row, one behind another, and one between two clusters`, () => {
      // n nodes on a uniform range of 20 have a distance of 20 / n / √12.
      for (const row of [0, 7, 19_999]) expect(build(manyWith({ [row]: 1e4 })).distance).toBeLessThan(0.84);
      expect(build(manyWith({ 3: 1e4, 11: 1e12 })).distance).toBeLessThan(0.98);
      expect(build(manyWith({ 5: 500 }, (row) => 1000 * (row % 2) + spread(row))).distance).toBeLessThan(0.1);
    });
  }

  it("a lattice's nodes ascend in each period", () => {
    const draw = normalNumbers(2);
    const paths = range(20_000).map(() => range(3).map(() => [Math.round(draw()), 10 * draw()]));
    const { values, period } = buildLattice(paths, { nodes: 12 }).lattice;
    expect(period.every((own, node) => own !== period[node - 1] || values[2 * node] >= values[2 * node - 2])).toBe(
      true,
    );
  });
});

it('a lattice warns of a poor held-out distance', () => {
  const draw = normalNumbers(3, 2000);
  const paths = range(60).map(() => [range(5).map(() => 0), range(5).map(draw)]);
  const warningsWith = (nodes) => buildLattice(paths, { nodes, validate: true }).warnings;
  expect([warningsWith(2), warningsWith(40)]).toEqual([[], [expect.stringMatching(/on held-out paths/)]]);
});
