import { compareExpanded, distance, expand, reduce, scenarios } from 'fantree';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { check, fans } from '../support/arbitraries.js';
import { expectClose, expectFault, range } from '../support/helpers.js';

const days = scenarios(
  [
    [9, 9, 1],
    [0, 4, 4],
    [1, 4, 4],
    [2, 4, 4],
  ],
  { labels: ['Mon', 'Tue', 'Wed', 'Thu'], periodLabels: ['a', 'b', 'c'], probabilities: [1, 1, 2, 1] },
);
const reduction = reduce(days, { count: 2, method: 'forward', segments: 2 });

describe('expand', () => {
  it("gives the input's shape, labels and probabilities", () => {
    expect(expand(reduction)).toEqual({ ...days, values: Float64Array.of(9, 9, 1, 1, 4, 4, 1, 4, 4, 1, 4, 4) });
  });

  it('lays out values for each segment or for each period', () => {
    expect(reduction.scenarios.labels).toEqual(['Wed', 'Mon']);
    const expected = [30, 30, 40, 10, 20, 20, 10, 20, 20, 10, 20, 20];
    const bySegment = { values: [10, 20, 30, 40], count: 2, periods: 2, componentLabels: ['gas'] };
    expect([...expand(reduction, bySegment).values]).toEqual(expected);
    expect(expand(reduction, bySegment)).toMatchObject({ componentLabels: ['gas'], periodLabels: days.periodLabels });
    expect([...expand(reduction, { values: [10, 20, 20, 30, 30, 40], count: 2, periods: 3 }).values]).toEqual(expected);
  });

  it('matches values by their labels, and refuses labels that only partly match', () => {
    const values = { values: [30, 40, 10, 20], count: 2, periods: 2 };
    expect([...expand(reduction, { ...values, labels: ['Mon', 'Wed'] }).values.slice(0, 6)]).toEqual([
      30, 30, 40, 10, 20, 20,
    ]);
    expectFault(() => expand(reduction, { ...values, labels: ['Mon', 'Sun'] }), 'invalid-data', /"Sun".*"Wed"/);
  });

  it('names what is wrong with its input', () => {
    expectFault(() => expand(reduction.scenarios), 'invalid-data', /whole result/);
    expectFault(() => expand(reduction, [[1, 2]]), 'invalid-data', /each of the 2 kept ones, with 2 or 3 periods/);
    expectFault(() => expand({ ...reduction, assignment: [0, 1, 2, 2] }), 'invalid-data', /Input 1 is assigned to 1/);
    expectFault(() => expand({ ...reduction, durations: [1, 2, 2, 2] }), 'invalid-data', /equally long/);
    expectFault(() => expand({ ...reduction, durations: [1.5, 1.5, 1, 2] }), 'invalid-data', /whole number/);
  });
});

describe('compareExpanded', () => {
  it('weighs the errors by probability', () => {
    const [errors] = compareExpanded(days, reduction);
    expectClose([errors.mae, errors.rmse], [2 / 15, Math.sqrt(2 / 15)]);
    expectFault(() => compareExpanded(days, [[1, 2, 3]]), 'invalid-data', /4 scenarios/);
  });

  it('measures duration curves by their transport distance of order 2', () => {
    check(
      fc.property(fans(8), fc.nat(), ({ paths, p }, pick) => {
        const set = scenarios(paths, { probabilities: p });
        const result = reduce(set, { count: 1 + (pick % set.count), segments: 1 });
        const rows = range(set.count * set.periods);
        const probabilities = rows.map((row) => p[Math.floor(row / set.periods)]);
        const [real, kept] = [set, expand(result)].map(({ values }) =>
          scenarios(
            rows.map((row) => values[row * set.dimension]),
            { probabilities },
          ),
        );
        const [{ durationRmse, rmse, mae }] = compareExpanded(set, result);
        expectClose(durationRmse ** 2, distance(real, kept, { order: 2 }) ** 2);
        expect(Math.max(durationRmse, mae)).toBeLessThanOrEqual(rmse * (1 + 1e-9));
      }),
    );
  });
});
