import { buildLattice, createPool, scenarios } from 'fantree';
import { read } from 'fantree/io';
import { simulate } from 'fantree/samplers';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { check, wideFans, wideValue } from '../support/arbitraries.js';
import { expectFault, range, sum } from '../support/helpers.js';
import { normalNumbers } from '../support/normal.js';
import { fantree, ROOT } from '../support/processes.js';

const PERSISTENCE = 0.7;
const levelOf = (month) => 100 + 20 * (month % 4);
const noise = range(17_000).map(normalNumbers(7));
/** Years of four seasons, from one long autoregression with a standard deviation of 10. */
function years(count, shape = (value) => value) {
  let state = 0;
  const valueAt = (at) => {
    state = PERSISTENCE * state + Math.sqrt(1 - PERSISTENCE ** 2) * noise[at];
    return shape(levelOf(at) + 10 * state);
  };
  const paths = range(count).map((year) => range(4).map((season) => valueAt(4 * year + season)));
  return scenarios(paths, {
    labels: range(count).map((year) => String(1800 + year)),
    periodLabels: ['a', 'b', 'c', 'd'],
  });
}
const column = ({ count, periods, dimension, values }, period, c = 0) =>
  range(count).map((path) => values[(path * periods + period) * dimension + c]);
const mean = (values) => sum(values) / values.length;
function covariance(first, second) {
  const [a, b] = [first, second].map(mean);
  return mean(first.map((value, at) => (value - a) * (second[at] - b)));
}
const spread = (values) => Math.sqrt(covariance(values, values));
const correlation = (first, second) => covariance(first, second) / spread(first) / spread(second);
const expectNear = (actual, expected, by) => expect(Math.abs(actual - expected)).toBeLessThan(by);
function predicted(set, period, valueBefore) {
  const [before, own] = [column(set, period - 1), column(set, period)];
  return mean(own) + (covariance(before, own) / covariance(before, before)) * (valueBefore - mean(before));
}
const history = years(390);

describe('a known start', () => {
  it.each([
    ['smooth values', history],
    ['values in coarse steps, which are matched rank by rank', years(390, (value) => 4 * Math.round(value / 4))],
  ])('moves the later periods as a regression on the history does, for %s', (_, set) => {
    for (const lead of [-15, 15]) {
      const paths = simulate(set, { count: 3000, start: [100, 120 + lead] });
      expect([new Set(column(paths, 0)), new Set(column(paths, 1)), paths.warnings]).toEqual([
        new Set([100]),
        new Set([120 + lead]),
        [],
      ]);
      const next = predicted(set, 2, 120 + lead);
      expectNear(mean(column(paths, 2)), next, 1);
      expectNear(mean(column(paths, 3)), predicted(set, 3, next), 1);
      expectNear(spread(column(paths, 2)), 10 * Math.sqrt(1 - PERSISTENCE ** 2), 1);
    }
  });

  it('reaches the other components through what they share', () => {
    const paths = range(390).map((year) =>
      range(4).map((t) => range(5).map((c) => history.values[4 * year + t] + 5 * noise[9000 + 20 * year + 5 * t + c])),
    );
    const wet = simulate(paths, { count: 2000, start: [range(5).map(() => 115)] });
    for (const c of range(5)) expectNear(mean(column(wet, 1, c)), 120 + 0.95 * PERSISTENCE * 15, 2);
  });

  it('lets a running total go on rising, also from above the history', () => {
    const totals = range(50).map((year) =>
      range(4).map((t) => sum(history.values.subarray(4 * year, 4 * year + t + 1))),
    );
    const { values, warnings } = simulate(totals, { count: 100, start: [100, 900] });
    expect(values.every((value, at) => at % 4 === 0 || value >= values[at - 1])).toBe(true);
    expect(warnings[0]).toMatch(/`start` has 900 in period 1/);
  });

  it('gives finite paths that begin with it, on any history', () => {
    check(
      fc.property(wideFans(8), wideValue, fc.nat(5), ({ paths }, value, more) => {
        const start = paths[0][0].map(() => value);
        try {
          const { values } = simulate(paths, {
            count: 3,
            start: [start],
            periods: Math.max(paths[0].length, 2) + more,
          });
          expect([[...values.subarray(0, start.length)], values.every(Number.isFinite)]).toEqual([start, true]);
        } catch (error) {
          expect(error.message).toMatch(/only one|overlapping/);
        }
      }),
      40,
    );
  });

  it('is refused in another shape', () => {
    expectFault(
      () =>
        simulate(
          [
            [
              [1, 2],
              [3, 4],
            ],
          ],
          { start: [1] },
        ),
      'invalid-option',
      /periods of 2 values/,
    );
    expectFault(() => simulate(history, { start: [1, 2, 3, 4] }), 'conflicting-options', /leaves none/);
    expectFault(() => simulate(history, { start: [NaN] }), 'invalid-option', /finite/);
  });
});

describe('more periods than the history has', () => {
  it('repeat its seasons, and keep the dependence from one scenario to the next', () => {
    const paths = simulate(history, { count: 3000, periods: 14 });
    expect([paths.periodLabels.join(''), paths.warnings]).toEqual(['abcdabcdabcdab', []]);
    for (const period of [4, 8, 12]) {
      expectNear(mean(column(paths, period + 1)), mean(column(history, 1)), 0.1);
      expectNear(correlation(column(paths, period - 1), column(paths, period)), PERSISTENCE, 0.08);
    }
    expect(simulate(history, { count: 5, periods: 2 }).periodLabels).toEqual(['a', 'b']);
  });

  it('do not link years across a gap', () => {
    const kept = range(390).filter((year) => year % 4 !== 3);
    const gappy = scenarios(
      kept.map((year) => history.values.slice(4 * year, 4 * year + 4)),
      { labels: kept.map((year) => history.labels[year]) },
    );
    const paths = simulate(gappy, { count: 3000, periods: 5 });
    expect(correlation(column(paths, 3), column(paths, 4))).toBeGreaterThan(0.6);
  });

  it('are refused where the scenarios do not follow each other', async () => {
    const refused = (set, pattern) => expectFault(() => simulate(set, { periods: 30 }), 'conflicting-options', pattern);
    refused({ ...history, probabilities: range(390) }, /unequal/);
    refused({ ...history, labels: history.labels.toReversed() }, /time order/);
    const windows = (await read(history.values.join('\n'), { period: 8, stride: 4 })).scenarios;
    refused(windows, /overlapping/);
    expect(buildLattice(windows, { nodes: 2, cyclic: true, discount: 0.9 }).warnings).toContainEqual(
      expect.stringMatching(/overlapping/),
    );
  });
});

it('the pool and the command take both, and the command warns of a root in place of a start', async () => {
  const options = { count: 20, start: [31, 40], periods: 15 };
  const pool = await createPool({ threads: 1 });
  expect(await pool.simulate(history, options)).toEqual(simulate(history, options));
  await pool.close();
  const command = (flags) => fantree(`simulate examples/inflows.csv --count 20 ${flags}`.split(' '), { cwd: ROOT });
  const { scenarios: paths } = await read((await command('--start 31,40 --periods 15')).stdout);
  expect([paths.periods, ...paths.values.subarray(15, 17)]).toEqual([15, 31, 40]);
  expect((await command('--root 31')).stderr).toMatch(/do not depend on the --root.*--start/);
});
