import {
  assign,
  buildLattice,
  buildTree,
  createPool,
  nestedDistance,
  reduce,
  reduceTree,
  route,
  scenarios,
} from 'fantree';
import { read, write } from 'fantree/io';
import { randomWalk, simulate } from 'fantree/samplers';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { check, costOptions, modes, normOptions, shapes, share, weighted } from '../support/arbitraries.js';
import { expectClose, expectFault, pathTo, range, sum } from '../support/helpers.js';
import * as naive from '../support/naive.js';

const twoFans = shapes(6).chain((shape) => fc.tuple(weighted(shape, 14), weighted(shape, 8)));
const setOf = ({ paths, p }) => scenarios(paths, { probabilities: p });
const part = (set, keep) => {
  const length = set.periods * set.dimension;
  const rows = range(set.count).filter(keep);
  return {
    ...set,
    count: rows.length,
    probabilities: undefined,
    values: rows.flatMap((i) => [...set.values.subarray(i * length, (i + 1) * length)]),
  };
};

/** The definition: at each stage, the first child that is nearest on that stage. */
function naiveRoute(tree, path, options, divisors) {
  const nodes = [0];
  const childrenOf = (node) => range(tree.parent.length).filter((child) => tree.parent[child] === node);
  for (let t = 1; t < path.length; t++) {
    const end = Math.min((Math.floor(t / options.branchEvery) + 1) * options.branchEvery, path.length);
    const costs = childrenOf(nodes[t - 1]).map((child) => {
      let last = child;
      while (tree.period[last] < end - 1) [last] = childrenOf(last);
      return naive.stagewiseCost(path.slice(0, end), pathTo(tree, last), options, divisors, t, end);
    });
    nodes.push(childrenOf(nodes[t - 1])[costs.findIndex((cost) => cost <= Math.min(...costs) * (1 + 1e-10))]);
  }
  return nodes;
}

describe('route', () => {
  it('follows the definition, with the options given or recorded, also for paths that have only begun', () => {
    const jobs = fc.record({
      method: fc.constantFrom('forward', 'backward'),
      branchEvery: fc.constantFrom(1, 2, 3),
      relativeTolerance: share,
    });
    check(
      fc.property(twoFans, normOptions, modes, jobs, share, ([old, fresh], norms, mode, job, begun) => {
        const result = buildTree(setOf(old), { ...norms, ...job });
        const options = { ...norms, branchEvery: job.branchEvery };
        const divisors = naive.divisorsOf(old.paths, old.p, norms.scale);
        const paths = fresh.paths.map((path) => path.slice(0, Math.max(1, Math.ceil(begun * path.length))));
        const expected = paths.map((path) => naiveRoute(result.tree, path, options, divisors));
        const costs = paths.map((path, i) =>
          naive.stagewiseCost(path, pathTo(result.tree, expected[i].at(-1)), norms, divisors, 0),
        );
        const set = setOf({ ...fresh, paths });
        for (const { nodes, distance } of [
          route(result.tree, set, { ...options, ...mode }),
          route(result, set, mode),
        ]) {
          expect([...nodes]).toEqual(expected.flat());
          expectClose(distance, sum(costs.map((cost, i) => fresh.p[i] * cost)) ** (1 / norms.order));
        }
      }),
    );
  });

  it('copes with an added root, and with a result that was stored', async () => {
    const set = randomWalk({ count: 50, periods: 4, dimension: 2 });
    const options = { root: [0, 0], branchEvery: 2, scale: 'std' };
    const result = buildTree(set, { ...options, tolerance: 0 });
    const routed = route(result.tree, set, options);
    expect([routed.periods, routed.nodes.filter((_, at) => at % 5 === 4)]).toEqual([5, result.leafOf]);
    expect(route(await read(write(result, 'json')), set)).toEqual(routed);
  });

  it('names what does not fit', () => {
    const { tree } = buildTree(randomWalk({ count: 9, periods: 3 }), { branching: 2 });
    expectFault(() => route(tree, [[1, 2, 3, 4]]), 'invalid-data', /4 periods.*nodes 3/);
    expectFault(() => route(tree, [[1, 2, 3]], { root: 0 }), 'invalid-data', /`root` included/);
    expectFault(() => route(tree, [[[1, 2]]]), 'invalid-data', /2 components/);
    expectFault(() => route(tree, [[1, 2, 3]], { branchEvery: 2 }), 'conflicting-options', /branches at period 1/);
    expectFault(() => route(tree, [[1, 1e300, 3]], { order: 2 }), 'overflow');
    expectFault(() => route([[1, 2]], [[1, 2]]), 'invalid-data', /A tree must have/);
  });
});

describe('assign', () => {
  it('gives the input of a reduction its distance again, under every metric', () => {
    check(
      fc.property(twoFans, costOptions, modes, share, ([fan], costs, mode, relativeTolerance) => {
        const reduction = reduce(setOf(fan), { ...costs, relativeTolerance });
        for (const result of [
          assign(reduction, setOf(fan), mode),
          assign(reduction.scenarios, setOf(fan), { ...costs, ...mode }),
        ]) {
          expectClose([result.distance, sum(result.probabilities)], [reduction.distance, 1]);
        }
      }),
    );
  });

  it('counts places among the kept scenarios', () => {
    const { assignment, probabilities, distance } = assign(
      [10, 0, 50],
      scenarios([1, 5, 8], { probabilities: [2, 1, 1] }),
    );
    expect([[...assignment], [...probabilities], distance]).toEqual([[1, 0, 0], [0.5, 0.5, 0], 2.25]);
  });
});

describe('validate', () => {
  const [history, unseen] = [365, 5000].map((count, seed) => randomWalk({ count, periods: 12, seed }));
  const jobs = [
    [buildTree, route, { relativeTolerance: 0.3, order: 2 }],
    [buildTree, route, { method: 'backward', maxNodes: 100, root: 0, scale: 'std' }],
    [buildTree, route, { nodes: 365, branchAt: [6] }],
    [buildLattice, route, { nodes: 8 }],
    [reduce, assign, { count: 30, representative: 'mean' }],
  ];

  it.each(jobs)('is the distance over five runs, and near that on new paths: %#', (build, apply, options) => {
    const fractions = [];
    const result = build(history, {
      ...options,
      validate: true,
      onProgress: ({ fraction }) => fractions.push(fraction),
    });
    const order = options.order ?? 1;
    const folds = range(5).map((fold) => {
      const [training, test] = [false, true].map((held) =>
        part(history, (i) => (Math.floor(i / 73) === fold) === held),
      );
      const own = { ...options, ...result.routing, ...(options.nodes > 292 && { nodes: 292 }) };
      return apply(build(training, own), test).distance ** order / 5;
    });
    expectClose(result.heldOutDistance, sum(folds) ** (1 / order));
    expect(Math.abs(result.heldOutDistance / apply(result, unseen).distance - 1)).toBeLessThan(0.2);
    expect([fractions, fractions.indexOf(1)]).toEqual([fractions.toSorted((a, b) => a - b), fractions.length - 1]);
  });

  it('warns where the sample flatters, and needs scenarios to hold out', () => {
    expect(buildTree(history, { relativeTolerance: 0.3, validate: true }).warnings.join()).toMatch(
      /on held-out paths, against/,
    );
    expect(buildTree(history, { maxNodes: 30, validate: true }).warnings).toEqual([]);
    expect(reduce([1, 2, 4], { count: 3, keep: [2], validate: true }).heldOutDistance).toBeCloseTo(4 / 3, 12);
    expectFault(() => reduce([1], { count: 1, validate: true }), 'conflicting-options', /`validate`/);
  });
});

describe('foresight', () => {
  it('is the probability of standing for one scenario, and gets a warning when high', () => {
    const set = scenarios(
      [
        [0, 1, 1, 1],
        [0, 1, 1, 2],
        [0, 5, 5, 5],
      ],
      { probabilities: [1, 1, 2] },
    );
    const { foresight, warnings } = buildTree(set, { tolerance: 0 });
    expect([foresight, warnings]).toEqual([1 / 3, [expect.stringMatching(/foresight is 33%.*predictive/)]]);
  });

  it('comes with the nested distance after pruning', () => {
    const { tree } = buildTree(randomWalk({ count: 200, periods: 4 }), { branching: 3 });
    const pruned = reduceTree(tree, { count: 20, metric: 'stagewise', order: 2 });
    expect(pruned.nestedDistance).toBe(nestedDistance(tree, pruned.tree, { order: 2 }));
    expect([pruned.nestedDistance > pruned.distance, pruned.foresight]).toEqual([true, 0]);
  });
});

it('gives the same on a pool', async () => {
  const pool = await createPool({ threads: 2 });
  const set = randomWalk({ count: 3000, periods: 6, dimension: 2 });
  const lattice = buildLattice(set, { nodes: 9 });
  const options = { method: 'predictive', maxNodes: 40, validate: true };
  expect(await pool.buildLattice(set, { nodes: 9 })).toEqual(lattice);
  expect(await pool.route(lattice, set)).toEqual(route(lattice, set));
  expect(await pool.assign(set, set)).toEqual(assign(set, set));
  expect(await pool.simulate(set, { count: 50 })).toEqual(simulate(set, { count: 50 }));
  const history = randomWalk({ count: 400, periods: 6, dimension: 2 });
  expect(await pool.buildTree(history, options)).toEqual(buildTree(history, options));
  await pool.close();
});

it('routes alike after reduceTree, also through a file, whatever the costs of the pruning', async () => {
  const history = randomWalk({ count: 80, periods: 7, dimension: 2 });
  const later = randomWalk({ count: 50, periods: 7, dimension: 2, seed: 2 });
  const valuesOn = (model) => [...route(model, later).nodes].map((node) => model.tree.values[2 * node]);
  for (const options of [{ scale: [1, 30], branchEvery: 3 }, { scale: 'std', root: [0, 0], norm: 'max' }, {}]) {
    const built = buildTree(history, { maxScenarios: 12, ...options });
    for (const given of [built, await read(write(built, 'json'))]) {
      const pruned = reduceTree(given, { tolerance: 0, scale: [50, 1] });
      expect(valuesOn(pruned)).toEqual(valuesOn(built));
      expect(valuesOn(await read(write(pruned, 'json')))).toEqual(valuesOn(built));
    }
  }
});

it('says that assign takes the moved scenarios, and the assignment the chosen ones', () => {
  const values = [0, 1, 2, 3, 4, 5, 6, 30];
  const moved = reduce(values, { count: 2, keep: [3], representative: 'mean' });
  expect(assign(moved, values).warnings).toEqual([expect.stringMatching(/were moved after they were chosen/)]);
  expect(assign(reduce(values, { count: 2 }), values).warnings).toEqual([]);
});
