import { buildTree, route, scenarios, treeScenarios } from 'fantree';
import { read } from 'fantree/io';
import { normal, randomWalk } from 'fantree/samplers';
import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { bestOn, PROCESSES, trade } from '../../bench/yardstick.js';
import { check, fans, normOptions, share, wideFans } from '../support/arbitraries.js';
import { expectClose, expectFault, nodesPerPeriod, pathTo, range, sum } from '../support/helpers.js';
import * as naive from '../support/naive.js';
import { describeShared, sharedPath } from '../support/shared.js';

const method = 'predictive';

describe('a predictive tree', () => {
  it('keeps its size, routes the input to leafOf, and is the same on both back ends', () => {
    const jobs = fc.record({
      by: fc.constantFrom('maxNodes', 'maxScenarios', 'branching', 'nodes'),
      amount: fc.integer({ min: 1, max: 20 }),
      branchEvery: fc.constantFrom(1, 1, 2),
      rooted: fc.boolean(),
    });
    check(
      fc.property(
        fc.oneof(fans(25), wideFans(25, 4)),
        normOptions,
        jobs,
        ({ paths, p }, norms, { by, amount, branchEvery, rooted }) => {
          const set = scenarios(paths, { probabilities: p });
          const shared = { ...norms, branchEvery, ...(rooted && { root: paths[0][0] }) };
          const limit = by === 'maxNodes' ? set.periods + amount : amount;
          const [result, onJs] = ['wasm', 'js'].map((backend) =>
            buildTree(set, { ...shared, method, [by]: limit, backend }),
          );
          const { tree, leafOf, distance, rootDistance } = result;
          const children = range(tree.parent.length).map(
            (node) => tree.parent.filter((parent) => parent === node).length,
          );
          const size =
            { maxNodes: tree.parent.length, branching: Math.max(...children) }[by] ?? treeScenarios(tree).count;
          expect(size).toBeLessThanOrEqual(limit);
          expect(onJs.tree).toEqual(tree);
          const routed = route(tree, set, shared);
          expect(routed.nodes.filter((_, at) => at % tree.periods === tree.periods - 1)).toEqual(leafOf);
          expectClose(routed.distance ** norms.order, distance ** norms.order + rootDistance ** norms.order);
        },
      ),
      120,
    );
  });

  it.each(Object.keys(PROCESSES))(
    'is closer to new paths than a forward tree, and promises no more than is there: %s',
    (name) => {
      const { draw, rise } = PROCESSES[name];
      const unseen = draw(5000, 100);
      const best = bestOn(unseen, rise);
      const trials = range(4).map((seed) =>
        [{ method }, {}].map((options) =>
          trade(buildTree(draw(365, seed), { ...options, maxNodes: 300 }), unseen, rise),
        ),
      );
      const mean = (side, field) => sum(trials.map((pair) => pair[side][field])) / trials.length;
      expect(mean(0, 'distance')).toBeLessThan(mean(1, 'distance'));
      expect(mean(0, 'promises')).toBeLessThan(1.15 * best);
      expect(mean(0, 'earns')).toBeGreaterThan(name === 'mean-reverting' ? 0.6 * best : 1.5 * mean(1, 'earns'));
    },
  );

  it('comes near the best small trees of a Gaussian walk', () => {
    const [history, unseen] = [1, 2].map((seed) => randomWalk({ count: 20_000, periods: 3, seed }));
    for (const [branching, most] of [
      [2, 1.21],
      [5, 0.52],
    ]) {
      const result = buildTree(history, { method, branching, root: 0, order: 2 });
      expect(nodesPerPeriod(result.tree)).toEqual(range(4).map((t) => branching ** t));
      expect(route(result, unseen).distance).toBeLessThan(most);
    }
  });

  it('does not turn a short history into a fan, however many nodes it may have', () => {
    const { foresight, warnings } = buildTree(normal({ count: 30, periods: 12, dimension: 1 }), {
      method,
      maxNodes: 1e9,
    });
    expect([foresight < 0.1, warnings]).toEqual([true, []]);
  });

  it('refuses options that it has no use for', () => {
    for (const options of [{ tolerance: 1 }, { maxNodes: 9, q: 0.5 }, { maxNodes: 9, representative: 'scenario' }]) {
      expectFault(() => buildTree([[1, 2]], { method, ...options }), 'conflicting-options', /predictive/);
    }
    expectFault(() => buildTree([[1, 2]], { maxNodes: 9, seed: 2 }), 'conflicting-options', /`seed`/);
  });
});

describeShared('on SMARD prices', () => {
  it('a predictive tree of the even days earns what the mean path does on the odd ones, in every zone', async () => {
    const { values, dimension } = (
      await read(readFileSync(sharedPath('data/smard-prices-2024.csv')), { period: 'day' })
    ).scenarios;
    for (const zone of range(dimension)) {
      const [even, odd] = [0, 1].map((first) =>
        scenarios(range(183).map((i) => range(24).map((t) => values[((2 * i + first) * 24 + t) * dimension + zone]))),
      );
      const [tree, meanPath] = [{ method, maxNodes: 300 }, { cells: 1 }].map(
        (options) => trade(buildTree(even, options), odd).earns,
      );
      expect(tree, `zone ${zone}`).toBeGreaterThanOrEqual(meanPath);
    }
  });
});

it('representative: mean keeps the clusters, gives nodes their means, and measures afresh', () => {
  check(
    fc.property(
      fans(),
      normOptions,
      fc.constantFrom('forward', 'backward'),
      share,
      ({ paths, p }, norms, method, relativeTolerance) => {
        const [plain, result] = [undefined, 'mean'].map((representative) =>
          buildTree(scenarios(paths, { probabilities: p }), { ...norms, method, relativeTolerance, representative }),
        );
        const { tree, leafOf, distance, relativeDistance, warnings } = result;
        // Paths without weight belong to no cluster, and are routed.
        const clusters = (own) => own.filter((_, i) => p[i] > 0);
        expect([clusters(leafOf), tree.parent]).toEqual([clusters(plain.leafOf), plain.tree.parent]);
        for (const leaf of new Set(leafOf)) {
          const total = sum(paths.map((path, i) => (leafOf[i] === leaf ? p[i] * path.at(-1)[0] : 0)));
          expectClose(tree.probability[leaf] * tree.values[leaf * tree.dimension], total);
        }
        const divisors = naive.divisorsOf(paths, p, norms.scale);
        const costs = paths.map(
          (path, i) => p[i] * naive.stagewiseCost(path, pathTo(tree, leafOf[i]), norms, divisors, 1),
        );
        expectClose(distance, sum(costs) ** (1 / norms.order));
        expect(warnings.some((warning) => warning.includes('relativeTolerance'))).toBe(
          relativeDistance > relativeTolerance * (1 + 1e-9),
        );
      },
    ),
  );
});
