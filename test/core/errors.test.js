import {
  buildTree,
  costMatrix,
  distance,
  nestedDistance,
  reduce,
  reduceCosts,
  reducedCosts,
  reducedCostsFrom,
  scenarios,
  treeScenarios,
} from 'fantree';
import { describe, expect, it } from 'vitest';
import { BACKENDS, expectFault } from '../support/helpers.js';

const paths = [
  [0, 1, 2],
  [0, 3, 5],
  [0, 4, 9],
];
const many = (count) => Float64Array.from({ length: count }, (_, index) => index);
const { tree } = buildTree(paths, { tolerance: 0 });

const FAULTS = [
  [
    () =>
      scenarios([
        [1, 2],
        [3, NaN],
      ]),
    'invalid-data',
    /scenario 1, period 1 is NaN/,
  ],
  [() => scenarios([[[1, 2]], [[3, Infinity]]]), 'invalid-data', /scenario 1, period 0, component 1 is Infinity/],
  [
    () => scenarios({ values: Float64Array.of(1, 2, 3, 4, 5, -Infinity, 7, 8), count: 4, periods: 2 }),
    'invalid-data',
    /scenario 2, period 1/,
  ],
  [() => scenarios([[1, '2']]), 'invalid-data', /period 1 is "2"/],
  [() => scenarios([[1, 2], [3]]), 'invalid-data', /scenario 1 is a list of 1/],
  [() => scenarios([[[1, 2], [3]]]), 'invalid-data', /scenario 0, period 1/],
  [() => scenarios([]), 'invalid-data', /no scenarios/],
  [() => scenarios([[]]), 'invalid-data', /no values/],
  [() => scenarios(null), 'invalid-data', /got null/],
  [() => scenarios({ values: [1, 2, 3], count: 2, periods: 2 }), 'invalid-data', /3 values/],
  [() => scenarios(paths, { labels: ['a'] }), 'invalid-option', /labels/],
  [() => scenarios(paths, { probabilities: [1, -1, 1] }), 'invalid-probabilities', /scenario 1 is -1/],
  [() => scenarios(paths, { probabilities: [0, 0, 0] }), 'invalid-probabilities', /are 0/],
  [() => scenarios(paths, { probabilities: [1] }), 'invalid-probabilities', /list of 3/],
  [() => scenarios({ values: [1], count: 1e9, periods: 24 }), 'too-large', /limit/],
  [() => reduce(tree, { count: 1 }), 'invalid-data', /treeScenarios/],
  [() => reduce(paths), 'invalid-option', /count.*tolerance/],
  [() => reduce(paths, 2), 'invalid-option', /must be an object/],
  [() => reduce(paths, { count: 0 }), 'invalid-option', /count.*from 1 to 3; got 0/],
  [() => reduce(paths, { count: 4 }), 'invalid-option', /count.*got 4/],
  [() => reduce(paths, { count: 1.5 }), 'invalid-option', /whole number/],
  [() => reduce(paths, { tolerance: NaN }), 'invalid-option', /tolerance/],
  [() => reduce(paths, { count: 1, tolerance: 1 }), 'conflicting-options', /count.*tolerance/],
  [() => reduce(paths, { cuont: 1 }), 'unknown-option', /cuont/],
  [() => reduce(paths, { count: 1, order: 0.5 }), 'invalid-option', /order/],
  [() => reduce(paths, { count: 1, norm: 'l3' }), 'invalid-option', /l2, l1, max/],
  [() => reduce(paths, { count: 1, scale: [1, 2] }), 'invalid-option', /scale/],
  [() => reduce(paths, { count: 1, metric: 'fortet-mourier', center: [1, 2] }), 'invalid-option', /center/],
  [() => reduce(paths, { count: 1, backend: 'gpu' }), 'invalid-option', /backend/],
  [() => reduce(paths, { count: 1, memoryBudget: -1 }), 'invalid-option', /memoryBudget/],
  [() => reduce(paths, { count: 1, keep: [3] }), 'invalid-option', /keep\[0\]/],
  [() => reduce(paths, { count: 1, keep: [0, 1] }), 'conflicting-options', /keep/],
  [() => reduce(paths, { count: 1, timeLimit: 1 }), 'conflicting-options', /refine/],
  [() => reduce(paths, { count: 1, seed: 1 }), 'conflicting-options', /sample/],
  [
    () => reduce(paths, { count: 1, method: 'sample', metric: 'fortet-mourier', order: 2 }),
    'conflicting-options',
    /monge-kantorovich/,
  ],
  [
    () => reduce(many(16_001), { count: 1, metric: 'fortet-mourier', order: 2 }),
    'too-large',
    /16,000.*monge-kantorovich/,
  ],
  [() => reduce(many(10_001), { count: 1, refine: 'certify' }), 'too-large', /10,000.*swap/],
  [() => costMatrix(many(100_000)), 'too-large', /16,000/],
  [() => distance(many(20_000), many(20_000)), 'too-large', /pairs/],
  [() => distance(paths, [[1, 2]]), 'invalid-data', /3 periods.*2 periods/],
  [
    () =>
      reducedCosts([
        [0, -1],
        [1, 0],
      ]),
    'invalid-data',
    /row 0, column 1 is -1/,
  ],
  [() => reducedCosts([[0, 1]]), 'invalid-data', /square/],
  [
    () =>
      reducedCosts([
        [0, 1e308],
        [1e308, 0],
      ]),
    'overflow',
    /overflow/,
  ],
  [() => reducedCostsFrom([[0]], 1), 'invalid-option', /source/],
  [
    () =>
      reduceCosts(
        [
          [0, Infinity],
          [Infinity, 0],
        ],
        { count: 1 },
      ),
    'invalid-data',
    /reducedCosts/,
  ],
  [() => reduceCosts([[1]], { count: 1 }), 'invalid-data', /diagonal/],
  [() => buildTree(paths, { tolerance: 1, nodes: [1, 2] }), 'conflicting-options', /tolerance.*nodes/],
  [() => buildTree(paths, { nodes: [3, 2] }), 'invalid-option', /nodes\[1\]/],
  [() => buildTree(paths, { stageTolerances: [1] }), 'invalid-option', /list of 2, one per stage/],
  [() => buildTree(paths, { tolerance: 1, branchAt: [2, 1] }), 'invalid-option', /branchAt\[1\]/],
  [() => buildTree(paths, { tolerance: 1, branchAt: [0] }), 'invalid-option', /from 1 to 2/],
  [() => buildTree(paths, { tolerance: 1, branchAt: [1], branchEvery: 1 }), 'conflicting-options', /branchEvery/],
  [() => buildTree(paths, { tolerance: 1, method: 'backward', q: 0 }), 'invalid-option', /above 0/],
  [() => buildTree(paths, { branching: 2, method: 'backward' }), 'conflicting-options', /nodes/],
  [() => buildTree(paths, { tolerance: 1, method: 'grid' }), 'conflicting-options', /cells/],
  [() => buildTree(paths, { nodes: 2, tight: true }), 'conflicting-options', /tight/],
  [() => buildTree(paths, { maxNodes: 2 }), 'invalid-option', /at least 3/],
  [() => buildTree(paths, { tolerance: 1, root: [1, 2] }), 'invalid-option', /root/],
  [() => treeScenarios({ ...tree, parent: tree.parent.with(2, 5) }), 'invalid-data', /parent of node 2/],
  [() => treeScenarios({ ...tree, periods: 4 }), 'invalid-data', /ends in period 2/],
  [() => treeScenarios({ ...tree, probability: tree.probability.with(6, 1) }), 'invalid-probabilities', /node 3/],
  [() => nestedDistance({ tree }, tree), 'invalid-data', /tree. of this result/],
];

describe('bad input', () => {
  for (const [call, code, pattern] of FAULTS) it(`${code}: ${pattern.source}`, () => expectFault(call, code, pattern));
});

for (const backend of BACKENDS) {
  describe(`on ${backend}`, () => {
    it('refuses costs that leave the range of numbers, and works afterwards', () => {
      const huge = [
        [0, 1e200],
        [0, -1e200],
        [0, 5],
      ];
      expectFault(() => reduce(huge, { count: 2, backend }), 'overflow', /scenario 0 and scenario 1/);
      expectFault(() => reduce(paths, { count: 2, order: 400, backend }), 'overflow', /order/);
      expectFault(() => reduce(paths, { count: 2, order: 400, metric: 'monge-kantorovich', backend }), 'overflow');
      expectFault(() => buildTree(huge, { tolerance: 1, order: 2, backend }), 'overflow');
      expectFault(() => reduce([[1e-200], [3e-200]], { count: 1, backend }), 'overflow', /underflow/);
      expect(reduce(huge, { count: 2, scale: 'std', backend }).indices).toHaveLength(2);
      const stop = () => JSON.parse('');
      expect(() => reduce(paths, { count: 2, backend, onProgress: stop })).toThrow(SyntaxError);
      expect([...reduce(paths, { count: 1, method: 'forward', backend }).indices]).toEqual([1]);
    });

    it('handles one scenario, identical ones, and keeping all', () => {
      for (const method of ['forward', 'backward']) {
        expect(reduce([[1, 2]], { count: 1, method, backend })).toMatchObject({
          indices: Int32Array.of(0),
          distance: 0,
          relativeDistance: 0,
        });
        const same = reduce(new Array(600).fill([7, 7]), { count: 3, method, backend });
        expect([[...same.indices], same.distance, same.relativeDistance]).toEqual([[0, 1, 2], 0, 0]);
        expect([...reduce(paths, { count: 3, method, backend }).assignment]).toEqual([0, 1, 2]);
        expect([...buildTree([[1, 2]], { relativeTolerance: 0.5, method, backend }).tree.values]).toEqual([1, 2]);
      }
    });
  });
}

it('warns of a given scale of 0, and of no other', () => {
  const flat = [[[1, 5]], [[2, 5]]];
  expect(reduce(flat, { count: 1, scale: [2, 0] }).warnings).toEqual([expect.stringMatching(/0 for component 1/)]);
  expect(buildTree(flat, { tolerance: 0, scale: 0 }).warnings).toContainEqual(expect.stringMatching(/`scale` is 0/));
  expect(reduce(flat, { count: 1, scale: 'std' }).warnings).toEqual([]);
});
