// Screens, sorting, merging and chains only skip work: they must select what the plain matrix selects.
import { buildTree, costMatrix, distance, reduce, reduceCosts, scenarios, transportPlan } from 'fantree';
import { describe, expect, it } from 'vitest';
import { BACKENDS, expectClose, expectFault, expectRelative, range } from '../support/helpers.js';
import { costsOf, divisorsOf } from '../support/naive.js';
import { shaped, SHAPES } from '../support/shapes.js';

const COSTS = [
  { order: 3 },
  { order: 1.3, norm: 'l1' },
  { norm: 'l1', scale: 'std' },
  { norm: 'max', order: 2 },
  { metric: 'stagewise' },
  { metric: 'stagewise', norm: 'max' },
  { metric: 'stagewise', order: 2, norm: 'l1' },
  { metric: 'monge-kantorovich', order: 2 },
  { metric: 'monge-kantorovich', order: 3, norm: 'l1', center: 0.5 },
];

function expectPlainSelection(set, costOptions, request) {
  const plain = reduceCosts(costMatrix(set, costOptions), { ...request, probabilities: set.probabilities });
  const [wasm, js] = BACKENDS.map((backend) => reduce(set, { ...costOptions, ...request, backend }));
  for (const result of [wasm, js]) {
    expect(result.indices, JSON.stringify([costOptions, request])).toEqual(plain.indices);
    expect(result.assignment).toEqual(plain.assignment);
    result.probabilities.forEach((probability, index) => expectRelative(probability, plain.probabilities[index]));
  }
  const power = costOptions.metric === 'monge-kantorovich' ? 1 : (costOptions.order ?? 1);
  expectRelative(wasm.distance ** power, plain.distance);
}

describe.each(Object.keys(SHAPES))('on values that are %s', (shape) => {
  it('the screen of every norm and metric changes no selection', () => {
    COSTS.forEach((costOptions, seed) => {
      const { set } = shaped(shape, { count: 437, periods: 5 + seed, dimension: 1 + (seed % 3), seed, skew: seed % 2 });
      expectPlainSelection(set, costOptions, { count: 12, keep: seed % 4 === 0 ? [400, 3] : [] });
      expectPlainSelection(set, costOptions, { count: 420, method: 'backward' });
    });
  });

  it('neighbours found outwards through the screen are those of a plain scan', () => {
    for (const [seed, options] of [{}, { norm: 'l1' }].entries()) {
      const { set } = shaped(shape, { count: 1300, periods: 3 + seed, seed, skew: seed });
      const [wasm, js] = BACKENDS.map((backend) =>
        reduce(set, { ...options, count: 200, method: 'backward', backend }),
      );
      expect(wasm.assignment).toEqual(js.assignment);
    }
  });

  it('sorting single values and merging equal scenarios change no selection', () => {
    for (const [seed, periods] of [1, 1, 1, 1, 2, 3].entries()) {
      const { set } = shaped(shape, { count: 700, periods, seed, skew: seed % 3 });
      expectPlainSelection(set, { order: 1 + (seed % 2) }, { count: 5 + 6 * seed, keep: seed > 2 ? [699, 5] : [] });
    }
  });

  it('a tree of single values finds its best single scenario by sorting', () => {
    const { paths, p, set } = shaped(shape, { count: 1100, periods: 4, skew: 1 });
    const tree = buildTree(set, { branching: 2 });
    const later = scenarios(
      paths.map((path) => path.slice(1)),
      { probabilities: p },
    );
    const single = reduceCosts(costMatrix(later, { metric: 'stagewise' }), { count: 1, probabilities: p });
    expectRelative(tree.distance / tree.relativeDistance, single.distance);
  });

  it('the chains of Fortet–Mourier are those of Floyd, and the same on both back ends', () => {
    for (const [seed, count] of [97, 210].entries()) {
      const { paths, p, set } = shaped(shape, { count, periods: 2 + seed, seed });
      const options = { metric: 'fortet-mourier', order: 2 + seed, norm: ['l2', 'l1'][seed] };
      const [wasm, js] = BACKENDS.map((backend) => costMatrix(set, { ...options, backend }).values);
      const plain = costsOf(paths, options, divisorsOf(paths, p)).flat();
      expect(plain.filter((cost, index) => !(Math.abs(cost - wasm[index]) <= 1e-12 * cost))).toEqual([]);
      expect(js.every((cost, index) => cost === wasm[index])).toBe(true);
    }
  });

  it('the screen of those chains changes no bit of them', () => {
    for (const [seed, options] of [{ order: 2 }, { order: 1.2, norm: 'l1' }, { order: 4, norm: 'max' }].entries()) {
      const { set } = shaped(shape, { count: 865 + 48 * seed, periods: 9 + 11 * seed, seed });
      // Without a budget there is no rough copy.
      const [screened, plain] = [2 ** 28, 0].map(
        (memoryBudget) => costMatrix(set, { ...options, metric: 'fortet-mourier', memoryBudget }).values,
      );
      expect(screened.findIndex((cost, index) => cost !== plain[index])).toBe(-1);
    }
  });
});

describe.each(Object.keys(SHAPES))('transport between many and few scenarios that are %s', (shape) => {
  it('costs what the plain simplex finds, and moves each probability once', () => {
    for (const [seed, few] of [1, 4, 7].entries()) {
      const many = shaped(shape, { count: 1500, periods: 3, seed, skew: seed }).set;
      const { paths, p, set: small } = shaped(shape, { count: few, periods: 3, seed: 9, skew: seed / 2 });
      // Cut into thirty equal pieces each, the few are too many for the shortcut.
      const pieces = (items) => items.flatMap((item) => Array(30).fill(item));
      const options = { order: 1 + (seed % 2), backend: BACKENDS[seed % 2] };
      const plain = distance(many, scenarios(pieces(paths), { probabilities: pieces(p) }), options);
      expectRelative(distance(small, many, options), plain);
      const plan = transportPlan(many, small, options);
      expectRelative(plan.distance, plain);
      for (const [ends, { probabilities }] of [
        [plan.from, many],
        [plan.to, small],
      ]) {
        const moved = probabilities.map(() => 0);
        ends.forEach((end, index) => (moved[end] += plan.mass[index]));
        expectClose(moved, probabilities, 1e-12);
      }
    }
  });
});

it('names a scenario that overflows by its own index, also among many equal ones', () => {
  const paths = range(600).map((index) => [0, index === 550 ? 1e200 : 0]);
  expectFault(() => reduce(paths, { count: 2, order: 2 }), 'overflow', /scenario 550\b/i);
});
