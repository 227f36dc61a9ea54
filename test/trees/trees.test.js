import { buildTree, reduceTree, scenarios, treeScenarios } from 'fantree';
import { loadTree, randomWalk } from 'fantree/samplers';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  check,
  fans,
  modes,
  normOptions,
  share,
  weighted,
  wideFans,
  wideValue,
  wideWeight,
} from '../support/arbitraries.js';
import { expectClose, nodesPerPeriod, pathTo, range, sum } from '../support/helpers.js';
import * as naive from '../support/naive.js';

const METHODS = ['forward', 'backward'];
const methods = fc.constantFrom(...METHODS);
const leaves = ({ tree }) => nodesPerPeriod(tree).at(-1);

/** The checks that hold for every tree, recomputed from `leafOf`. */
function expectSound(result, paths, p, options) {
  const { tree, leafOf, stages } = result;
  const divisors = naive.divisorsOf(paths, p, options.scale);
  const start = stages[0]?.start ?? tree.periods;
  const measured = (from, to) =>
    sum(
      paths.map((path, i) => p[i] * naive.stagewiseCost(path, pathTo(tree, leafOf[i]), options, divisors, from, to)),
    ) **
    (1 / options.order);
  for (const t of range(tree.periods)) {
    expectClose(sum(tree.probability.filter((_, node) => tree.period[node] === t)), 1);
  }
  expectClose(result.distance, measured(start));
  expectClose(result.rootDistance, measured(0, start));
  expect(result.distance).toBeLessThanOrEqual(result.bound * (1 + 1e-9));
  expect(stages.map(({ start: t }) => nodesPerPeriod(tree)[t])).toEqual(stages.map(({ nodes }) => nodes));
  expectClose(
    Array.from(new Set(leafOf), (leaf) => tree.probability[leaf]),
    Array.from(new Set(leafOf), (leaf) => sum(p.filter((_, i) => leafOf[i] === leaf))),
  );
  expect(treeScenarios(tree).count).toBe(new Set(leafOf).size);
}

describe('against the literal formulas', () => {
  it('builds the same tree, within the tolerance and Theorem 6.1', () => {
    const jobs = fc.record({
      method: methods,
      branchEvery: fc.constantFrom(1, 1, 2, 3),
      relativeTolerance: share,
      q: fc.constantFrom(0.3, 0.6, 1),
    });
    check(
      fc.property(fans(12, 14), normOptions, modes, jobs, ({ paths, p }, norms, mode, job) => {
        const options = { ...norms, ...job };
        const { order, q, method, branchEvery, relativeTolerance } = options;
        const periods = paths[0].length;
        const starts = [...range(periods).filter((t) => t > 0 && t % branchEvery === 0), periods];
        const divisors = naive.divisorsOf(paths, p, options.scale);
        const support = naive.supportOf(paths, p);
        const single = naive.bestSingleTotal(
          paths.map((x) => paths.map((y) => naive.stagewiseCost(x, y, options, divisors, starts[0]))),
          p,
        );
        const tolerance = relativeTolerance * single ** (1 / order);
        const stages = range(starts.length - 1);
        const weights = stages.map((s) =>
          method === 'forward'
            ? sum(
                range(periods)
                  .slice(starts[s], starts[s + 1])
                  .map((t) => 1 + q * (0.5 - (t + 1) / periods)),
              )
            : q ** (stages.length - 1 - s),
        );
        const budgets = weights.map((weight) =>
          method === 'forward'
            ? (tolerance ** order * weight) / sum(weights)
            : ((tolerance * weight) / sum(weights)) ** order,
        );
        const layers = naive.treeRepresentatives(
          support.paths,
          support.p,
          options,
          starts,
          budgets.map((budget) => ({ budget })),
        );

        const result = buildTree(scenarios(paths, { probabilities: p }), { ...options, ...mode });
        expectSound(result, paths, p, options);
        expect(result.stages.map(({ nodes }) => nodes)).toEqual(layers.map((layer) => new Set(layer).size));
        for (const [i, input] of support.members.entries()) {
          expect(pathTo(result.tree, result.leafOf[input]).slice(starts[0])).toEqual(
            stages.flatMap((s) => support.paths[layers[s][i]].slice(starts[s], starts[s + 1])),
          );
        }
        expectClose(
          result.stages.map((stage) => stage.tolerance ** order),
          budgets,
        );
        expect(result.bound).toBeLessThanOrEqual(tolerance * (1 + 1e-9));
        expectClose(
          result.bound,
          method === 'forward' ? result.distance : sum(result.stages.map(({ error }) => error)),
        );
      }),
      400,
    );
  });

  it('gives a prescribed number of nodes', () => {
    check(
      fc.property(
        fans(10, 8),
        normOptions,
        modes,
        methods,
        fc.array(share, { minLength: 7, maxLength: 7 }),
        ({ paths, p }, norms, mode, method, shares) => {
          const starts = range(paths[0].length).map((t) => t + 1);
          const nodes = shares
            .slice(0, starts.length - 1)
            .map((amount) => Math.max(1, Math.round(amount * p.length)))
            .sort((a, b) => a - b);
          const support = naive.supportOf(paths, p, { count: nodes.at(-1) });
          const layers = naive.treeRepresentatives(
            support.paths,
            support.p,
            { ...norms, method },
            starts,
            nodes.map((count) => ({ count })),
          );
          const { tree, leafOf } = buildTree(scenarios(paths, { probabilities: p }), {
            ...norms,
            ...mode,
            method,
            nodes,
          });
          expect(nodesPerPeriod(tree)).toEqual([1, ...nodes]);
          for (const [i, input] of support.members.entries()) {
            expect(pathTo(tree, leafOf[input]).slice(1)).toEqual(
              layers.map((layer, s) => support.paths[layer[i]][s + 1]),
            );
          }
        },
      ),
    );
  });
});

describe('a tolerance of 0', () => {
  it('recovers a tree from its fan', () => {
    check(
      fc.property(fans(14, 9), normOptions, methods, modes, ({ paths }, norms, method, mode) => {
        const { tree } = buildTree(paths, { relativeTolerance: 0.3 });
        const again = buildTree(treeScenarios(tree), { ...norms, ...mode, method, tolerance: 0 });
        expect([again.distance, again.rootDistance]).toEqual([0, 0]);
        for (const field of ['parent', 'period', 'values']) expect(again.tree[field]).toEqual(tree[field]);
        expectClose(again.tree.probability, tree.probability);
      }),
    );
  });

  it('merges equal beginnings, and no others, although later costs dwarf them', () => {
    const path = (first, sign) => [0, 0, 0, first, ...range(30).map((t) => sign * 1e9 * Math.sin(t + 1))];
    const { tree } = buildTree([path(0, 1), path(0, -1.3), path(1e-7, 0.7)], {
      method: 'backward',
      tolerance: 0,
      order: 2,
    });
    expect(nodesPerPeriod(tree).slice(0, 6)).toEqual([1, 1, 1, 2, 3, 3]);
  });
});

describe('buildTree', () => {
  const walks = randomWalk({ count: 120, periods: 9, dimension: 2 });

  it('is the same in every mode on inputs large enough for the shortcuts', () => {
    const set = randomWalk({ count: 1500, periods: 7, dimension: 2 });
    for (const job of [
      {},
      { order: 2, branchEvery: 2 },
      { method: 'backward' },
      { method: 'backward', order: 2 },
      { branching: [2, 3, 2, 2, 2, 2], relativeTolerance: undefined },
    ]) {
      const options = { relativeTolerance: 0.6, ...job };
      const plain = buildTree(set, { ...options, backend: 'js' });
      for (const mode of [{}, { memoryBudget: 0 }]) {
        const result = buildTree(set, { ...options, ...mode });
        expect([result.tree, result.leafOf]).toEqual([plain.tree, plain.leafOf]);
        expectClose([result.relativeDistance, result.bound], [plain.relativeDistance, plain.bound], 1e-12);
      }
    }
  });

  it('gives each node its children, or as many as it has different scenarios', () => {
    expect(nodesPerPeriod(buildTree(walks, { branchAt: [2, 7], branching: [3, 2] }).tree)).toEqual([
      1, 1, 3, 3, 3, 3, 3, 6, 6,
    ]);
    expect(nodesPerPeriod(buildTree(loadTree({ count: 27, periods: 4 }), { branching: 5 }).tree)).toEqual([
      1, 3, 9, 27,
    ]);
  });

  it('keeps each stage within its own tolerance, absolute or relative', () => {
    for (const method of METHODS) {
      const absolute = buildTree(walks, { method, branchEvery: 3, stageTolerances: [4, 2] });
      const unit = absolute.distance / absolute.relativeDistance;
      expect(
        absolute.stages.map(({ error, tolerance }) => [tolerance, error <= tolerance, error > 0.8 * tolerance]),
      ).toEqual([
        [4, true, true],
        [2, true, true],
      ]);
      expect(buildTree(walks, { method, branchEvery: 3, relativeStageTolerances: [4 / unit, 2 / unit] }).tree).toEqual(
        absolute.tree,
      );
    }
  });

  it('adds a root as period 0', () => {
    const { tree, rootDistance } = buildTree(
      scenarios(
        [
          [1, 2],
          [3, 4],
        ],
        { periodLabels: ['a', 'b'] },
      ),
      { root: 7, tolerance: 0 },
    );
    expect([[...tree.values], tree.periodLabels, rootDistance]).toEqual([[7, 1, 3, 2, 4], ['root', 'a', 'b'], 0]);
  });

  it('finds a tight tree within the tolerance, and never a larger one', () => {
    check(
      fc.property(fans(14, 6), normOptions, methods, share, ({ paths, p }, norms, method, relativeTolerance) => {
        const [plain, tight] = [false, true].map((flag) =>
          buildTree(scenarios(paths, { probabilities: p }), { ...norms, method, relativeTolerance, tight: flag }),
        );
        expectSound(tight, paths, p, norms);
        expect(tight.relativeDistance).toBeLessThanOrEqual(relativeTolerance * (1 + 1e-9));
        expect(tight.tree.parent.length).toBeLessThanOrEqual(plain.tree.parent.length);
      }),
      80,
    );
    const options = { method: 'backward', order: 2, relativeTolerance: 0.5 };
    expect(buildTree(walks, { ...options, tight: true }).tree.parent.length).toBeLessThan(
      0.5 * buildTree(walks, options).tree.parent.length,
    );
  });

  it('gets closer with a much higher maxNodes or maxScenarios, up to the exact tree', () => {
    for (const method of METHODS) {
      for (const [by, limits, sizeOf] of [
        ['maxNodes', [9, 20, 45, 150, 600], ({ tree }) => tree.parent.length],
        ['maxScenarios', [1, 3, 10, 50, 110], leaves],
      ]) {
        const results = limits.map((limit) => buildTree(walks, { method, [by]: limit }));
        results.forEach((result, index) => {
          expect(sizeOf(result)).toBeLessThanOrEqual(limits[index]);
          expect(result.distance).toBeLessThan(results[index - 1]?.distance ?? Infinity);
        });
      }
      expect(buildTree(walks, { method, maxNodes: 1e6 }).tree).toEqual(buildTree(walks, { method, tolerance: 0 }).tree);
    }
  });

  /** No limit's distance is more than 1% above that of any lower one. */
  function expectNoWorse(set, options, by, limits) {
    let least = Infinity;
    for (const limit of limits) {
      const { distance } = buildTree(set, { ...options, [by]: limit });
      expect(distance, `${by} ${limit}`).toBeLessThanOrEqual(1.01 * least);
      least = Math.min(least, distance);
    }
  }

  it.each(METHODS)('never gets worse with a higher limit on solar days: %s', (method) => {
    const sun = (i, t) => (1 + ((i * 7) % 10)) * Math.sin(((t - 6) / 12) * Math.PI) * (10 + ((i * t) % 5));
    const days = range(40).map((i) => range(24).map((t) => (t > 6 && t < 18 ? Math.round(sun(i, t)) : 0)));
    expectNoWorse(days, { method }, 'maxNodes', range(80).slice(24));
    expectNoWorse(days, { method }, 'maxScenarios', range(14).slice(1));
  });

  it('never gets worse with a higher limit', () => {
    const jobs = fc.record({ method: methods, branchEvery: fc.constantFrom(1, 1, 2) });
    check(
      fc.property(fc.oneof(fans(12, 6), wideFans(10, 5)), normOptions, jobs, ({ paths, p }, norms, job) => {
        const set = scenarios(paths, { probabilities: p });
        const sizes = range(Math.min(set.count * set.periods, 25)).map((extra) => set.periods + extra);
        expectNoWorse(set, { ...norms, ...job }, 'maxNodes', sizes);
        expectNoWorse(set, { ...norms, ...job }, 'maxScenarios', range(set.count + 1).slice(1));
      }),
      30,
    );
  });

  it('builds the same tree from single values as with a constant second component', () => {
    const sets = fc
      .record({ periods: fc.integer({ min: 2, max: 4 }), value: fc.constantFrom(wideValue, fc.nat(6), fc.nat(9999)) })
      .chain((shape) => weighted({ ...shape, dimension: 1, weight: wideWeight }, 260));
    const sizes = fc.oneof(
      fc.record({ relativeTolerance: share }),
      fc.record({ branching: fc.integer({ min: 1, max: 5 }) }),
      fc.record({ nodes: fc.integer({ min: 1, max: 30 }) }),
    );
    check(
      fc.property(sets, fc.constantFrom(1, 2), sizes, ({ paths, p }, order, size) => {
        fc.pre(!(size.nodes > p.length));
        const [line, plane] = [paths, paths.map((path) => path.map(([value]) => [value, 0]))].map((values) =>
          buildTree(scenarios(values, { probabilities: p }), { order, ...size }),
        );
        expect([line.leafOf, line.tree.parent, line.distance]).toEqual([
          plane.leafOf,
          plane.tree.parent,
          plane.distance,
        ]);
      }),
    );
  });

  it('never passes a size limit', () => {
    check(
      fc.property(
        fans(14, 7),
        normOptions,
        methods,
        fc.integer({ min: 1, max: 14 }),
        fc.integer({ min: 1, max: 3 }),
        ({ paths, p }, norms, method, limit, branchEvery) => {
          const build = (size) =>
            buildTree(scenarios(paths, { probabilities: p }), { ...norms, method, branchEvery, ...size });
          const bounded = build({ maxNodes: paths[0].length + 2 * limit });
          expectSound(bounded, paths, p, norms);
          expect(bounded.tree.parent.length).toBeLessThanOrEqual(paths[0].length + 2 * limit);
          expect(leaves(build({ maxScenarios: limit }))).toBeLessThanOrEqual(limit);
        },
      ),
      80,
    );
  });
});

describe('the grid method', () => {
  it('gives scenarios with the same history of cells one node, at their conditional mean', () => {
    const set = scenarios(
      [
        [0, 0, 0],
        [0, 1, 8],
        [0, 2, 2],
        [0, 10, 2],
      ],
      { probabilities: [1, 1, 2, 4] },
    );
    const { tree, leafOf } = buildTree(set, { method: 'grid', cells: 2 });
    expect([[...tree.parent], [...leafOf], [...tree.probability]]).toEqual([
      [-1, 0, 0, 1, 1, 2],
      [3, 4, 3, 5],
      [1, 0.5, 0.5, 0.375, 0.125, 0.5],
    ]);
    expectClose(tree.values, [0, 1.25, 10, 4 / 3, 8, 2]);
  });

  it('refines its partition when the cells double', () => {
    check(
      fc.property(fans(), normOptions, fc.integer({ min: 1, max: 5 }), ({ paths, p }, norms, cells) => {
        const [coarse, fine] = [cells, 2 * cells].map((count) =>
          buildTree(scenarios(paths, { probabilities: p }), { ...norms, method: 'grid', cells: count }),
        );
        expectSound(coarse, paths, p, norms);
        expect(new Set(naive.candidatesOf(p).map((i) => `${fine.leafOf[i]} ${coarse.leafOf[i]}`)).size).toBe(
          leaves(fine),
        );
      }),
    );
  });
});

it('reduceTree keeps the branches of the kept leaves', () => {
  const { tree } = buildTree(randomWalk({ count: 60, periods: 5 }), { branching: [2, 3, 2, 2] });
  const result = reduceTree(tree, { count: 5, method: 'backward' });
  expect(treeScenarios(result.tree)).toEqual(result.scenarios);
  for (const t of range(5)) {
    expectClose(sum(result.tree.probability.filter((_, node) => result.tree.period[node] === t)), 1);
  }
});
