// A set is a distribution: splitting a scenario into equal copies, or adding one of weight 0, changes no figure.
import * as fantree from 'fantree';
import { randomWalk, simulate } from 'fantree/samplers';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { check, costOptions, normOptions } from '../support/arbitraries.js';
import { expectClose, range } from '../support/helpers.js';

const { assign, buildLattice, buildTree, compareStatistics, costMatrix, distance, reduce, reduceCosts } = fantree;
const { nestedDistance, reduceTree, route, scenarios } = fantree;

const PERIODS = 4;
const pathsOf = ({ count, values }) =>
  range(count).map((i) =>
    range(PERIODS).map((t) => [...values.subarray(2 * (i * PERIODS + t), 2 * (i * PERIODS + t + 1))]),
  );
const others = randomWalk({ count: 9, periods: PERIODS, dimension: 2, seed: 99 });

/** A set without ties, and the same with copies after it and weightless paths anywhere: near, central and far. */
const twins = fc
  .record({
    count: fc.integer({ min: 12, max: 40 }),
    seed: fc.nat(1000),
    skewed: fc.boolean(),
    copies: fc.array(fc.nat(), { maxLength: 30 }),
    doubled: fc.boolean(),
    weightless: fc.array(fc.tuple(fc.nat(), fc.constantFrom(1, 1 + 1e-9, 0.9, 0, -1e9)), { maxLength: 8 }),
  })
  .map(({ count, seed, skewed, copies, doubled, weightless }) => {
    const paths = pathsOf(randomWalk({ count, periods: PERIODS, dimension: 2, seed }));
    const rows = paths.map((path, i) => ({ path, weight: skewed ? Math.exp(3 * Math.sin(i + seed)) : 1 }));
    const setOf = () =>
      scenarios(
        rows.map(({ path }) => path),
        { probabilities: rows.map(({ weight }) => weight) },
      );
    const plain = setOf();
    for (const index of [...copies, ...(doubled ? range(count) : [])]) {
      rows[index % count].weight /= 2;
      rows.push({ ...rows[index % count] });
    }
    for (const [index, factor] of weightless) {
      const path = paths[index % count].map((state) => state.map((value) => factor * value));
      rows.splice(index % rows.length, 0, { path, weight: 0 });
    }
    return [plain, setOf()];
  });

const FIGURES = [
  'distance',
  'relativeDistance',
  'rootDistance',
  'heldOutDistance',
  'energyDistance',
  'lowerBound',
  'foresight',
  'nestedDistance',
];

function expectSameFigures(sets, compute) {
  const [plain, padded] = sets.map((set) => {
    const result = compute(set);
    const { values, probabilities, probability } = result.tree ?? result.lattice ?? result.scenarios ?? result;
    // Kept scenarios may come in another order, since they are other copies.
    const numbers = [values ?? [], probabilities ?? probability ?? []].flatMap((list) => [...list.slice().sort()]);
    return {
      numbers: [...FIGURES.map((name) => result[name] ?? 0), ...numbers],
      warnings: result.warnings?.map((warning) => warning.replace(/^Scenario \d+/, '')),
    };
  });
  expectClose(padded.numbers, plain.numbers, 1e-8);
  expect(padded.warnings).toEqual(plain.warnings);
}

it('holds for reduce', () => {
  const ways = fc.constantFrom(
    {},
    { method: 'forward', refine: 'swap' },
    { method: 'backward' },
    { method: 'forward', refine: 'certify' },
    { keepMax: 0, keepMin: 1, matchMean: true },
    { representative: 'mean', validate: true },
    { matchMarginals: true },
    { count: undefined, relativeTolerance: 0.5 },
  );
  check(
    fc.property(twins, costOptions, ways, fc.integer({ min: 2, max: 11 }), (sets, costs, way, count) =>
      expectSameFigures(sets, (set) => reduce(set, { count, ...costs, ...way })),
    ),
    150,
  );
});

it('holds for the energy and sample methods', () => {
  const ways = fc.constantFrom(
    { method: 'sample' },
    { method: 'energy' },
    { method: 'energy', matchMean: true, matchMarginals: true },
  );
  check(
    fc.property(twins, ways, fc.constantFrom('max', 'std'), (sets, way, scale) =>
      expectSameFigures(sets, (set) => reduce(set, { count: 5, scale, ...way })),
    ),
    60,
  );
});

it('holds for trees and lattices, with their foresight and its warning', () => {
  const builders = fc.constantFrom(
    ...[
      { relativeTolerance: 0.3 },
      { relativeTolerance: 0.4, method: 'backward', tight: true },
      { maxNodes: 20, validate: true },
      { branching: 2, representative: 'mean' },
      { cells: 2 },
      { maxNodes: 12, method: 'predictive' },
    ].map((way) => (set, norms) => buildTree(set, { ...norms, ...way })),
    (set, norms) => buildLattice(set, { ...norms, nodes: 6, validate: true }),
    (set, norms) => reduceTree(buildTree(set, { tolerance: 0 }), { ...norms, count: 6 }),
  );
  check(
    fc.property(twins, normOptions, builders, (sets, norms, build) =>
      expectSameFigures(sets, (set) => build(set, norms)),
    ),
    100,
  );
});

it('holds for distances, statistics, routing and own costs', () => {
  const tree = buildTree(others, { branching: 2 });
  const kept = reduce(others, { count: 3 }).scenarios;
  check(
    fc.property(twins, costOptions, (sets, costs) => {
      const { metric, center, ...norms } = costs;
      for (const compute of [
        (set) => ({ distance: distance(set, others, costs) }),
        (set) => ({ distance: nestedDistance(buildTree(set, { tolerance: 0 }).tree, tree.tree, norms) }),
        (set) => assign(kept, set, costs),
        (set) => route(tree, set, norms),
        (set) => reduceCosts(costMatrix(set, costs), { count: 5, probabilities: set.probabilities }),
        (set) => ({ values: Float64Array.from(Object.values(compareStatistics(set, kept)[1].input)) }),
      ]) {
        expectSameFigures(sets, compute);
      }
    }),
    40,
  );
});

it('holds for simulate', () => {
  check(
    fc.property(twins, (sets) => expectSameFigures(sets, (set) => simulate(set, { count: 200 }))),
    25,
  );
});

it('protects the extreme that can happen, and assigns the one that cannot', () => {
  const set = scenarios([1, 2, 3, 10, 99], { probabilities: [1, 1, 1, 1, 0] });
  const { indices, assignment } = reduce(set, { count: 2, keepMax: [0] });
  expect([[...indices].sort(), [...assignment]]).toEqual([
    [1, 3],
    [1, 1, 1, 3, 3],
  ]);
});

it('gives a recurring scenario to every held-out run', () => {
  const wet = range(60).map((day) => [10 + (day % 7), 10 + day / 60]);
  const year = wet.flatMap((day) => [day, [0, 0], [0, 0]]);
  const { distance, heldOutDistance } = reduce(year, { count: 4, validate: true });
  expect(heldOutDistance).toBeLessThan(1.5 * distance);
});
