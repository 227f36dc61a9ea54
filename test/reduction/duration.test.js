import { compareStatistics, distance, reduce, scenarios } from 'fantree';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { check, fans, wideFans } from '../support/arbitraries.js';
import { expectClose, expectFault, range } from '../support/helpers.js';
import { energyYear } from '../support/year.js';

const year = energyYear();
const columnOf = ({ values, dimension }, component) => values.filter((_, at) => at % dimension === component);

/** All periods of a component as scenarios of one value. */
function pooled(set, component) {
  const values = columnOf(set, component);
  return scenarios(values, { probabilities: values.map((_, row) => set.probabilities[Math.floor(row / set.periods)]) });
}

describe('matchDuration', () => {
  it('gives each value the mean of its slice of the duration curve', () => {
    const set = [
      [1, 8],
      [2, 7],
      [3, 6],
      [4, 5],
    ];
    expect([...reduce(set, { count: 1, matchDuration: true }).scenarios.values]).toEqual([2.5, 6.5]);
  });

  it('keeps ranks, the range and the mean, and comes no further from the curve', () => {
    const jobs = fc.record({
      share: fc.double({ min: 0, max: 1, noNaN: true }),
      keepMax: fc.constantFrom(undefined, 0),
    });
    check(
      fc.property(fc.oneof(fans(), wideFans(12)), jobs, ({ paths, p }, { share, keepMax }) => {
        const set = scenarios(paths, { probabilities: p });
        const options = { count: 1 + Math.floor(share * (set.count - 1)), keepMax };
        const plain = reduce(set, options);
        const { scenarios: moved, warnings } = reduce(set, { ...options, matchDuration: true });
        const reached = !warnings.some((warning) => warning.includes('could not reach'));
        expect(reached || keepMax === 0).toBe(true);
        compareStatistics(set, moved).forEach(({ input, result }, c) => {
          const [before, after] = [plain.scenarios, moved].map((own) => columnOf(own, c));
          const size = Math.max(Math.abs(input.min), Math.abs(input.max));
          const crossed = before.some((a, i) => before.some((b, j) => a < b && after[i] > after[j] + 1e-12 * size));
          expect([crossed, result.min >= input.min, result.max <= input.max]).toEqual([false, true, true]);
          if (reached) expect(Math.abs(result.mean - input.mean)).toBeLessThanOrEqual(1e-11 * size);
          if (keepMax === 0) return;
          const [old, now] = [plain.scenarios, moved].map((own) =>
            distance(pooled(set, c), pooled(own, c), { order: 2 }),
          );
          expect(now).toBeLessThanOrEqual(old + 1e-7 * size);
        });
      }),
    );
  });

  it('leaves protected days and the nights as they are', () => {
    const keepMax = ['load - 900 * wind - 400 * solar'];
    const { indices, scenarios: kept } = reduce(year, { count: 8, scale: 'std', keepMax, matchDuration: true });
    expect(kept.values.slice(0, 72)).toEqual(year.values.slice(72 * indices[0], 72 * indices[0] + 72));
    expect(range(8).map((day) => kept.values[72 * day + 2])).toEqual(new Array(8).fill(0));
    for (const { input, result } of compareStatistics(year, kept)) expectClose(result.mean, input.mean);
  });

  it('is refused with trials', () => {
    expectFault(() => reduce(year, { count: 2, trials: [], matchDuration: true }), 'conflicting-options', /Duration/);
  });
});

describe('an adjustment warns', () => {
  it('that matchMean gives a calm day more wind', () => {
    const wind = scenarios(
      [
        [0.02, 0.04],
        [0.02, 0.04],
        [0.03, 0.03],
        [0.9, 0.01],
        [0.01, 0.9],
      ],
      { componentLabels: ['wind'] },
    );
    const { warnings } = reduce(wind, { count: 1, matchMean: true });
    expect(warnings).toEqual([
      expect.stringMatching(/`matchMean` moved values far: component "wind" from a mean of 0.03 to 0.2 in/),
    ]);
  });

  it('that a mean removes the peak, unless it is protected', () => {
    const options = { count: 2, representative: 'mean' };
    const values = [0, 0.1, 0.2, 8, 10, 10];
    expect(reduce(values, options).warnings).toEqual([
      expect.stringMatching(
        /`representative` removed an extreme.*component 0 now has 9.333 as its highest value, where the input has 10/,
      ),
    ]);
    expect(reduce(values, { ...options, keepMax: 0 }).warnings).toEqual([]);
  });

  it('of nothing where values move a little', () => {
    expect(
      reduce(
        range(100).map((value) => 50 + value),
        { count: 10, matchMean: true },
      ).warnings,
    ).toEqual([]);
  });
});
