import { readFileSync } from 'node:fs';
import { assign, createPool, createReducer, reduce, scenarios } from 'fantree';
import { randomWalk } from 'fantree/samplers';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { check, wideValue, wideWeight } from '../support/arbitraries.js';
import { expectClose, expectFault, expectRelative, range, sum } from '../support/helpers.js';
import { ROOT } from '../support/processes.js';

const walks = randomWalk({ count: 40_000, periods: 6 });
/** Room for about 3,400 of those walks. */
const SMALL = { count: 10, memoryBudget: 2e6 };

function slice({ periods, dimension, values, labels }, from, to) {
  const length = periods * dimension;
  return {
    count: to - from,
    periods,
    dimension,
    values: values.subarray(from * length, to * length),
    labels: labels?.slice(from, to),
  };
}
function feed(target, set, size, weights) {
  for (let from = 0; from < set.count; from += size) {
    target.add(slice(set, from, Math.min(from + size, set.count)), weights?.slice(from, from + size));
  }
  return target;
}
function expectReal(set, { indices, scenarios: kept }) {
  expect([...kept.values]).toEqual([...indices].flatMap((place) => [...slice(set, place, place + 1).values]));
}
const changed = (set, change) => ({
  ...set,
  values: set.values.map((value, at) => change(value, Math.floor(at / set.periods))),
});

describe('a stream', () => {
  it.each([
    ['walks', walks],
    ['walks that drift', changed(walks, (value, path) => value + path / 2000)],
    [
      'walks with long tails',
      changed(walks, (value, path) => value * Math.exp(1.5 * walks.values[6 * (39_999 - path)])),
    ],
  ])('of %s comes close to the reduction of all, in a tenth of the room', (_, set) => {
    const reducer = feed(createReducer(SMALL), set, 3000);
    const result = reducer.result();
    const exact = assign(result, set);
    expectReal(set, result);
    expect(reducer.summary().sample.count).toBeLessThan(3500);
    expect(exact.distance / reduce(set, { count: 10, method: 'sample' }).distance).toBeLessThan(1.03);
    expect(Math.abs(result.distance / exact.distance - 1)).toBeLessThan(0.04);
    expect(sum(result.probabilities.map((own, at) => Math.abs(own - exact.probabilities[at])))).toBeLessThan(0.08);
    expect(result).toMatchObject({ estimated: true, seen: 40_000, warnings: [expect.stringMatching(/estimates/)] });
  });

  it('keeps the weight of its early scenarios, which stand for more than the later ones', () => {
    const calming = changed(walks, (value, path) => value * Math.exp(-path / 10_000));
    const earlyShares = range(8).map((seed) => {
      const { weights, places } = feed(createReducer({ ...SMALL, seed }), calming, 5000).summary().sample;
      return sum(weights.filter((_, row) => places[row] < 20_000)) / 40_000;
    });
    expect(Math.abs(sum(earlyShares) / 8 - 0.5)).toBeLessThan(0.01);
  });

  it('gives the same however it is cut, whenever it is asked, and on both back ends', () => {
    const set = slice(walks, 0, 9000);
    const asked = createReducer({ ...SMALL, backend: 'js' });
    for (const [from, to] of [
      [0, 1],
      [1, 4000],
      [4000, 9000],
    ]) {
      asked.add(slice(set, from, to));
      asked.add([]);
      asked.result().scenarios.values.fill(0);
      asked.summary();
    }
    expect(asked.result()).toEqual(feed(createReducer(SMALL), set, 777).result());
    expect(feed(createReducer({ ...SMALL, seed: 2 }), set, 777).result().distance).not.toBe(asked.result().distance);
  });

  it.each([0, 20_000, 39_999])('keeps one costly path at place %i, with its own probability and label', (place) => {
    const set = {
      ...changed(walks, (value, path) => (path === place ? 1e5 : value)),
      labels: range(40_000).map((at) => `s${at}`),
    };
    const { indices, probabilities, scenarios: kept } = feed(createReducer(SMALL), set, 5000).result();
    expect(kept.labels[indices.indexOf(place)]).toBe(`s${place}`);
    expectRelative(probabilities[indices.indexOf(place)], 1 / 40_000, 1e-6);
  });

  it('keeps extremes that cost nothing, also through a merge', () => {
    const set = { ...walks, periods: 3, dimension: 2, componentLabels: ['a', 'b'] };
    const options = { weights: [1, 0], keepMax: 1, keepMin: { terms: [0, 1], total: true } };
    const merged = createReducer({ ...SMALL, ...options });
    for (const [from, to] of [
      [0, 25_000],
      [25_000, 40_000],
    ]) {
      merged.merge(feed(createReducer({ ...SMALL, ...options }), slice(set, from, to), 5000).summary());
    }
    expect([...merged.result().indices]).toEqual(
      expect.arrayContaining([...reduce(set, { ...options, count: 2 }).indices]),
    );
  });

  it('is exact after a second pass, on weights and values of any size', () => {
    const rows = fc.array(fc.tuple(wideValue, wideValue, wideWeight), { minLength: 1, maxLength: 400, size: 'max' });
    check(
      fc.property(rows, fc.integer({ min: 1, max: 150 }), fc.constantFrom(1, 2), (given, size, order) => {
        const weights = given.map((row) => row[2]);
        fc.pre(weights.some(Boolean));
        const set = scenarios(
          given.map((row) => row.slice(0, 2)),
          { probabilities: weights },
        );
        const reducer = feed(createReducer({ count: 3, order, memoryBudget: 5e4 }), set, size, weights);
        const result = feed(reducer.secondPass(), set, size + 1, weights).result();
        const expected = assign(result, set);
        expectReal(set, result);
        expectRelative(sum(reducer.summary().sample.weights), sum(weights));
        expectRelative(result.distance, expected.distance);
        result.probabilities.forEach((own, at) => expectClose(own, expected.probabilities[at]));
        expect([result.estimated, result.warnings]).toEqual([false, []]);
      }),
      60,
    );
  });

  it('takes a second pass in any order, but not one with a batch in the place of another', () => {
    const first = [
      [0, 1],
      [2, 3],
    ];
    const second = [
      [-0, -1],
      [-2, -3],
    ];
    const reducer = createReducer({ count: 1 });
    reducer.add(first);
    reducer.add(second);
    const passOf = (...batches) => {
      const pass = reducer.secondPass();
      for (const batch of batches) pass.add(batch);
      return pass.result();
    };
    expect(passOf(JSON.parse(JSON.stringify(second)), [first[1]], [first[0]]).estimated).toBe(false);
    expectFault(() => passOf(first, first), 'invalid-data', /other values/);
    expectFault(
      () =>
        passOf(second, [
          [0, 3],
          [2, 1],
        ]),
      'invalid-data',
      /other values/,
    );
  });

  it('says what it took from the first batch, and what it passed over', () => {
    const reducer = createReducer({ count: 1, scale: 'max' });
    expectFault(() => reducer.add([[1]]), 'conflicting-options', /first batch/);
    reducer.add(scenarios([[1], [4]], { probabilities: [1, 9] }));
    reducer.add([[100]], { weights: [0.5] });
    const { routing, warnings, distance } = reducer.result();
    expect([routing.scale, warnings.slice(1)]).toEqual([
      [4],
      [expect.stringMatching(/first batch/), expect.stringMatching(/counted once/)],
    ]);
    expectClose(distance, (3 + 0.5 * 96) / 4 / 2.5);
  });

  it('refuses what does not fit, and is then as before', () => {
    const reducer = createReducer({ count: 2 });
    expectFault(() => reducer.result(), 'invalid-data', /no scenario/);
    reducer.add({ count: 1, periods: 2, values: [1, 2], componentLabels: ['load'] });
    const before = reducer.summary();
    expectFault(() => reducer.add([[1, 2, 3]]), 'invalid-data', /3 periods/);
    expectFault(
      () =>
        reducer.add([
          [1, 2],
          [3, NaN],
        ]),
      'invalid-data',
      /scenario 1/,
    );
    expectFault(() => reducer.add([[1, 2]], [-1]), 'invalid-probabilities', /-1/);
    expectFault(() => reducer.add([[1, 2]], [1, 1]), 'invalid-probabilities', /needs 1/);
    expectFault(() => reducer.add([[1, 1e200]]), 'overflow');
    expectFault(
      () => reducer.add({ count: 1, periods: 2, values: [1, 2], componentLabels: ['wind'] }),
      'invalid-data',
      /"wind"/,
    );
    expectFault(() => reducer.secondPass().result(), 'invalid-data', /same batches/);
    expect(reducer.summary()).toEqual(before);
    expectFault(() => createReducer({ count: 2, tolerance: 1 }), 'unknown-option');
    expectFault(
      () => createReducer({ count: 2, metric: 'fortet-mourier', order: 2 }),
      'conflicting-options',
      /A stream/,
    );
    expectFault(() => createReducer({ count: 100, memoryBudget: 1000 }).add([[1]]), 'conflicting-options', /0\.5 MB/);
  });
});

describe('summaries', () => {
  it('of unequal parts merge to the whole stream, through JSON and from the pool', async () => {
    const pool = await createPool({ threads: 1 });
    const merged = createReducer(SMALL);
    for (const [from, to] of [
      [0, 50],
      [50, 33_000],
      [33_000, 40_000],
    ]) {
      merged.merge(JSON.parse(JSON.stringify(await pool.summarize(slice(walks, from, to), SMALL))));
      merged.merge(createReducer(SMALL).summary());
    }
    await pool.close();
    const result = feed(merged.secondPass(), walks, 9000).result();
    expectReal(walks, result);
    expect(result.distance / reduce(walks, { count: 10, method: 'sample' }).distance).toBeLessThan(1.03);
  });

  it('are refused if they were drawn for something else, or are damaged', () => {
    const summary = feed(createReducer({ count: 2 }), slice(walks, 0, 5), 5).summary();
    const refused = (given, code, pattern, options) =>
      expectFault(() => createReducer({ count: 2, ...options }).merge(given), code, pattern);
    refused(summary, 'conflicting-options', /other costs/, { order: 2 });
    refused(summary, 'conflicting-options', /keepMax/, { keepMax: 0 });
    refused({ ...summary, version: 2 }, 'invalid-data', /newer fantree/);
    refused({ ...summary, seen: 3 }, 'invalid-data', /places/);
    refused({ ...summary, sample: { ...summary.sample, values: [1] } }, 'invalid-data', /1 values/);
    refused({ ...summary, checksum: undefined }, 'invalid-data', /checksum/);
    refused(walks, 'invalid-data', /summary\(\)/);
  });

  it('of version 1 keep opening', () => {
    const reducer = createReducer({ count: 2, scale: 'max', keepMax: 0 });
    reducer.merge(JSON.parse(readFileSync(`${ROOT}/test/fixtures/stream-summary.json`, 'utf8')));
    const { indices, probabilities, scenarios: kept, routing } = reducer.result();
    expect([[...indices], [...probabilities], kept.labels, routing.scale]).toEqual([
      [1, 3],
      [0.75, 0.25],
      ['b', 'd'],
      [8],
    ]);
  });
});
