import {
  buildTree,
  compareStatistics,
  distance,
  nestedDistance,
  reduce,
  scenarios,
  transportPlan,
  treeScenarios,
} from 'fantree';
import { normal, randomWalk } from 'fantree/samplers';
import fc from 'fast-check';
import loadHighs from 'highs';
import { describe, expect, it } from 'vitest';
import { check, costOptions, fans, modes, normOptions, shapes, share, weighted } from '../support/arbitraries.js';
import { BACKENDS, expectClose, range, sum } from '../support/helpers.js';
import * as naive from '../support/naive.js';

const highs = await loadHighs();
const pairs = (most, periods) =>
  shapes(periods).chain((shape) => fc.tuple(weighted(shape, most), weighted(shape, most)));
const setOf = ({ paths, p }) => scenarios(paths, { probabilities: p });

/** The cheapest flow along `arcs` that leaves each node its balance, by HiGHS. */
function cheapestFlow(arcs, balances) {
  const scale = Math.max(...arcs.map(({ cost }) => cost)) / 1e4 || 1;
  const rows = balances.map((balance, node) => {
    const terms = arcs.flatMap(({ from, to }, arc) => (from === node ? `+ x${arc}` : to === node ? `- x${arc}` : []));
    return `${terms.join(' ')} = ${balance}`;
  });
  const objective = arcs.map(({ cost }, arc) => `+ ${cost / scale} x${arc}`).join('\n');
  const solution = highs.solve(`Minimize\n${objective}\nSubject To\n${rows.join('\n')}\nEnd`, {
    output_flag: false,
    dual_feasibility_tolerance: 1e-10,
  });
  expect(solution.Status).toBe('Optimal');
  return { total: solution.ObjectiveValue * scale, scale };
}

const transportArcs = (rows, columns, costOf) =>
  range(rows).flatMap((from) => range(columns).map((j) => ({ from, to: rows + j, cost: costOf(from, j) })));

describe('distance', () => {
  it('is the optimum of the transport program, and for fortet-mourier of the flow program', () => {
    check(
      fc.property(pairs(8), costOptions, modes, ([a, b], options, mode) => {
        const flows = options.metric === 'fortet-mourier';
        const both = [...a.paths, ...b.paths];
        const costs = naive.costsOf(
          both,
          flows ? { ...options, metric: 'monge-kantorovich' } : options,
          naive.divisorsOf(a.paths, a.p, options.scale),
        );
        const everyArc = costs
          .flatMap((row, from) => row.map((cost, to) => ({ from, to, cost })))
          .filter(({ from, to }) => from !== to)
          // No flow passes through a scenario of weight 0.
          .map((arc) => ([...a.p, ...b.p][arc.to] > 0 ? arc : { ...arc, cost: Math.max(...costs.flat()) }));
        const arcs = flows ? everyArc : transportArcs(a.p.length, b.p.length, (i, j) => costs[i][a.p.length + j]);
        const { total, scale } = cheapestFlow(arcs, [...a.p, ...b.p.map((weight) => -weight)]);
        const plan = transportPlan(setOf(a), setOf(b), { ...options, ...mode });
        expectClose(plan.distance ** naive.powerOf(options) / scale, total / scale, 1e-8);
        expectClose(
          a.p.map((_, i) => sum(plan.mass.filter((_, move) => plan.from[move] === i))),
          a.p,
          1e-12,
        );
        expectClose(
          b.p.map((_, j) => sum(plan.mass.filter((_, move) => plan.to[move] === j))),
          b.p,
          1e-12,
        );
      }),
    );
  });

  it('between a set and its reduction is what the reduction reported', () => {
    check(
      fc.property(fans(), costOptions, modes, share, (fan, options, mode, amount) => {
        const result = reduce(setOf(fan), { ...options, count: Math.max(1, Math.round(amount * fan.p.length)) });
        expectClose(distance(setOf(fan), result.scenarios, { ...options, ...mode }), result.distance);
      }),
      400,
    );
  });

  it('ends on large degenerate input, with the same plan on both back ends', () => {
    const onGrid = (seed) => {
      const set = normal({ count: 300, seed });
      return { ...set, values: set.values.map(Math.round) };
    };
    const [wasm, js] = BACKENDS.map((backend) => transportPlan(onGrid(1), onGrid(2), { backend, norm: 'l1' }));
    expect(wasm).toEqual(js);
    // With equal weights and whole-numbered costs, the optimum is an assignment's.
    expectClose(wasm.distance * 300, Math.round(wasm.distance * 300));
    expect(distance(onGrid(1), onGrid(1), { order: 2 })).toBe(0);
    expect(distance(new Array(400).fill([1, 1]), new Array(250).fill([4, 5]))).toBeCloseTo(5, 12);
  });
});

describe('nestedDistance', () => {
  it('is 1 + ε/2 in Example 4.1.4, where the plain distance is ε/2', () => {
    const [early, late] = [
      [
        [3, 2.3, 3],
        [3, 2, 1],
      ],
      [
        [3, 2, 3],
        [3, 2, 1],
      ],
    ];
    const trees = [early, late].map((paths) => buildTree(paths, { tolerance: 0 }).tree);
    for (const backend of BACKENDS) expectClose(nestedDistance(...trees, { backend }), 1.15);
    expectClose(distance(early, late, { metric: 'stagewise' }), 0.15);
  });

  it('is 0 for a tree and itself, and never below the stagewise distance', () => {
    check(
      fc.property(pairs(12), normOptions, modes, (both, options, mode) => {
        const [a, b] = both.map((fan) => buildTree(setOf(fan), { branching: 2 }).tree);
        expect(nestedDistance(a, a, { ...options, ...mode })).toBe(0);
        expect(nestedDistance(a, b, { ...options, ...mode })).toBeGreaterThanOrEqual(
          distance(treeScenarios(a), treeScenarios(b), { ...options, metric: 'stagewise' }) * (1 - 1e-9),
        );
      }),
    );
  });

  it('equals the recursion with every transport solved by HiGHS', () => {
    const [a, b] = [
      [3, 2],
      [2, 3],
    ].map((branching, seed) => buildTree(randomWalk({ count: 40, periods: 3, seed }), { branching }).tree);
    const childrenOf = (tree, node) => [...tree.parent.keys()].filter((child) => tree.parent[child] === node);
    const costOf = (x, y) => {
      const [left, right] = [childrenOf(a, x), childrenOf(b, y)];
      const balances = [
        ...left.map((child) => a.probability[child] / a.probability[x]),
        ...right.map((child) => -b.probability[child] / b.probability[y]),
      ];
      const onward =
        left.length > 0
          ? cheapestFlow(
              transportArcs(left.length, right.length, (i, j) => costOf(left[i], right[j])),
              balances,
            ).total
          : 0;
      return (a.values[x] - b.values[y]) ** 2 + onward;
    };
    for (const backend of BACKENDS) expectClose(nestedDistance(a, b, { order: 2, backend }), Math.sqrt(costOf(0, 0)));
  });
});

describe('compareStatistics', () => {
  it('weights by probability, and leaves out what has none', () => {
    const input = scenarios(
      range(100).map((value) => [[value + 1, 1e9]]),
      { componentLabels: ['load', 'flat'] },
    );
    const [load, flat] = compareStatistics(
      input,
      scenarios([[[10, 1e9]], [[30, 1e9 + 1]], [[999, 0]]], { probabilities: [3, 1, 0] }),
    );
    expect(load).toMatchObject({
      component: 'load',
      input: { quantile5: 5, quantile95: 95, min: 1, max: 100 },
      result: { quantile5: 10, quantile95: 30, min: 10, max: 30 },
    });
    expectClose(
      [load.input.mean, load.input.standardDeviation, load.result.mean, load.result.standardDeviation],
      [50.5, Math.sqrt(9999 / 12), 15, Math.sqrt(75)],
    );
    expectClose([flat.input.standardDeviation, flat.result.standardDeviation], [0, Math.sqrt(3) / 4]);
  });

  it('finds nothing lost in a tree of tolerance 0, and skips an added root', () => {
    const set = randomWalk({ count: 30, periods: 4 });
    const [{ input, result }] = compareStatistics(set, buildTree(set, { tolerance: 0, root: 50 }).tree);
    expectClose(Object.values(result), Object.values(input));
  });
});
