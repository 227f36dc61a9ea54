import { buildTree, compareStatistics, distance, reduce, reduceTree, scenarios } from 'fantree';
import { loadPriceHeat } from 'fantree/samplers';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { check, costOptions, fans, modes, share, wideFans } from '../support/arbitraries.js';
import { expectClose, expectFault, range, sum } from '../support/helpers.js';

const days = scenarios(loadPriceHeat({ count: 90, periods: 24 }), { labels: range(90).map((day) => `day ${day}`) });

it('keeps extremes and labelled scenarios as they are, through every adjustment', () => {
  const options = { count: 8, keepMax: ['LOAD', 2], keepMin: 'pri', keepLabels: 'day 7, day 9', scale: 'std' };
  const result = reduce(days, { ...options, representative: 'mean', matchMean: true, refine: 'swap', validate: true });
  const [load, price, heat] = compareStatistics(days, result.scenarios);
  expect([load.result.max, price.result.min, heat.result.max]).toEqual([
    load.input.max,
    price.input.min,
    heat.input.max,
  ]);
  const place = result.scenarios.labels.indexOf('day 9');
  expect(result.scenarios.values.slice(72 * place, 72 * place + 72)).toEqual(days.values.slice(72 * 9, 72 * 10));
  for (const { input, result: after } of [load, price, heat]) expectClose(after.mean, input.mean);
});

it('names what cannot be kept', () => {
  expectFault(() => reduce(days, { count: 3, keepMax: 'wind' }), 'invalid-option', /`keepMax`.*"load"/);
  expectFault(() => reduce(days, { count: 3, keepLabels: ['day 90'] }), 'invalid-option', /"day 90".*"day 0"/);
  expectFault(
    () => reduce(days, { count: 1, keepLabels: ['day 1', 'day 2'] }),
    'conflicting-options',
    /`keepLabels` protect 2/,
  );
  expectFault(
    () => reduceTree(buildTree(days, { maxNodes: 50 }).tree, { count: 1, matchMean: true }),
    'conflicting-options',
  );
});

it('matches the mean within the range, or says that it cannot, and never understates the distance', () => {
  const jobs = fc.record({
    representative: fc.constantFrom('scenario', 'mean'),
    keepMax: fc.constantFrom(undefined, 0),
    relativeTolerance: share,
  });
  check(
    fc.property(fc.oneof(fans(), wideFans(12)), costOptions, modes, jobs, ({ paths, p }, costs, mode, job) => {
      const set = scenarios(paths, { probabilities: p });
      const result = reduce(set, { ...costs, ...mode, ...job, matchMean: true });
      const reached = !result.warnings.some((warning) => warning.includes('could not reach'));
      expect(reached || job.keepMax === 0).toBe(true);
      compareStatistics(set, result.scenarios).forEach(({ input, result: after }, c) => {
        const all = paths.flat().map((state) => state[c]);
        expect([after.min >= Math.min(...all), after.max <= Math.max(...all)]).toEqual([true, true]);
        if (reached) {
          expect(Math.abs(after.mean - input.mean)).toBeLessThanOrEqual(1e-12 * Math.max(...all.map(Math.abs)));
        }
      });
      expect(distance(set, result.scenarios, costs)).toBeLessThanOrEqual(result.distance * (1 + 1e-6) + 1e-6);
    }),
  );
});

it('leaves the night dark when it raises the mean of solar', () => {
  const { values } = reduce(
    [
      [0, 1, 0],
      [0, 2, 0],
      [0, 9, 0],
    ],
    { count: 1, matchMean: true },
  ).scenarios;
  expectClose(values, [0, 4, 0]);
});

it("gives kept scenarios their cluster's mean, and no bound that would not hold for it", () => {
  const result = reduce([0, 1, 5, 100], { count: 2, order: 2, representative: 'mean', refine: 'certify' });
  expectClose([...result.scenarios.values, result.distance], [2, 100, Math.sqrt(14 / 4)]);
  expect([result.lowerBound, result.warnings]).toEqual([undefined, [expect.stringMatching(/no lower bound/)]]);
});

it('weighs components after the scale, and carries one of weight 0 along', () => {
  const first = {
    ...days,
    dimension: 1,
    componentLabels: undefined,
    values: days.values.filter((_, at) => at % 3 === 0),
  };
  const [alone, carried] = [
    reduce(first, { count: 5, scale: 'std' }),
    reduce(days, { count: 5, scale: 'std', weights: [2, 0, 0] }),
  ];
  expect([carried.indices, carried.scenarios.values[1]]).toEqual([
    alone.indices,
    days.values[72 * alone.indices[0] + 1],
  ]);
  expectClose(carried.distance, 2 * alone.distance);
  for (const size of [{ maxNodes: 99 }, { cells: 2 }]) {
    expect(sum(buildTree(days, { ...size, weights: [1, 0, 0] }).stages.map(({ nodes }) => nodes))).toBe(
      sum(buildTree(first, size).stages.map(({ nodes }) => nodes)),
    );
  }
  expectFault(() => reduce(days, { count: 1, weights: 0 }), 'invalid-option', /at least one component/);
});

it('reports the mean of each 5% tail, with a part of the value at its edge', () => {
  const [{ input, result }] = compareStatistics(
    range(100),
    scenarios([0, 10, 1000], { probabilities: [2.5, 96.5, 1] }),
  );
  expectClose([input.cvar5, input.cvar95, result.cvar5, result.cvar95], [2, 97, 5, 208]);
});
