import { assign, reduce } from 'fantree';
import { randomWalk } from 'fantree/samplers';
import { expect, it } from 'vitest';

/** Each reshapes a value of a random walk, given its scenario. */
const SHAPES = {
  walks: (value) => value,
  'ties on a grid': (value) => Math.round(value),
  'small differences near 1e9': (value) => 1e9 + Math.round(8 * value) / 8,
  'tight clusters far apart': (value, scenario) => 1e-9 * value + (scenario % 7),
  'magnitudes from 1e-9 to 1e9': (value, scenario) => value * 10 ** ((scenario % 19) - 9),
  'outliers beyond the range of f32': (value, scenario) => (scenario % 500 === 3 ? 1e45 * value : value),
};

// The JavaScript back end computes every cost exactly, and so checks the rough distances of the other.
// Past 4,000 points, the neighbours are also sought among means, which are no points of the input.
it.each(Object.keys(SHAPES))('finds the same neighbours as exact costs do, among %s', (name) => {
  const walks = randomWalk({ count: 4300, periods: 5 });
  const set = { ...walks, values: walks.values.map((value, at) => SHAPES[name](value, Math.floor(at / 5))) };
  for (const costs of [{ order: 2 }, { norm: 'l1' }, { norm: 'max', order: 1.5 }]) {
    const options = { count: 21, method: 'sample', keep: [5], ...costs };
    const [wasm, js] = ['wasm', 'js'].map((backend) => reduce(set, { ...options, backend }));
    expect([wasm.indices, wasm.assignment]).toEqual([js.indices, js.assignment]);
  }
});

// From eight coordinates on, Euclidean distances are first taken on a grid of integers.
it.each(Object.keys(SHAPES))('finds the same nearest on a grid as exact costs do, among %s', (name) => {
  for (const [periods, count] of [
    [9, 33],
    [24, 100],
    [150, 48],
  ]) {
    const walks = randomWalk({ count: 3000, periods });
    const set = { ...walks, values: walks.values.map((value, at) => SHAPES[name](value, Math.floor(at / periods))) };
    const kept = { count, periods, values: set.values.subarray(0, count * periods) };
    const [wasm, js] = ['wasm', 'js'].map((backend) => assign(kept, set, { backend }));
    expect(wasm.assignment).toEqual(js.assignment);
  }
  const walks = randomWalk({ count: 4100, periods: 8 });
  const set = { ...walks, values: walks.values.map((value, at) => SHAPES[name](value, Math.floor(at / 8))) };
  const [wasm, js] = ['wasm', 'js'].map((backend) => reduce(set, { count: 17, method: 'sample', backend }));
  expect([wasm.indices, wasm.assignment]).toEqual([js.indices, js.assignment]);
});
