import { scenarios } from 'fantree';
import { normal, simulate } from 'fantree/samplers';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { PROCESSES } from '../../bench/yardstick.js';
import { check, fans, wideFans } from '../support/arbitraries.js';
import { expectFault, range, sum } from '../support/helpers.js';

const columnOf = ({ count, periods, dimension, values }, t, c = 0) =>
  range(count).map((i) => values[(i * periods + t) * dimension + c]);
const mean = (values) => sum(values) / values.length;
function covariance(a, b) {
  const [x, y] = [a, b].map(mean);
  return mean(a.map((value, i) => (value - x) * (b[i] - y)));
}
const spread = (values) => Math.sqrt(covariance(values, values));
const correlation = (a, b) => covariance(a, b) / spread(a) / spread(b);
const quantile = (values, level) => values.toSorted((a, b) => a - b)[Math.floor(level * values.length)];

it.each(Object.keys(PROCESSES))('keeps means, spreads, tails and dependence: %s', (name) => {
  const history = PROCESSES[name].draw(365, 3);
  const paths = simulate(history, { count: 5000 });
  const last = history.dimension - 1;
  for (const t of [4, 11, 23]) {
    const [before, after] = [history, paths].map((set) => columnOf(set, t));
    for (const [statistic, most] of [
      [mean, 0.01],
      [spread, 0.01],
      ...[0.05, 0.95].map((level) => [(values) => quantile(values, level), 0.3]),
    ]) {
      expect(Math.abs(statistic(after) - statistic(before))).toBeLessThan(most * spread(before));
    }
    for (const [lag, c] of [
      [1, 0],
      [3, 0],
      [0, last],
      [1, last],
    ]) {
      const [wanted, found] = [history, paths].map((set) => correlation(columnOf(set, t), columnOf(set, t - lag, c)));
      expect(Math.abs(found - wanted)).toBeLessThan(0.12);
    }
  }
});

it('remembers further back than one period', () => {
  const noise = normal({ count: 400, periods: 6, dimension: 1 }).values;
  const history = range(400).map((i) => range(6).map((t) => noise[6 * i + t] + (t === 5 ? 2 * noise[6 * i + 1] : 0)));
  const paths = simulate(history);
  expect(correlation(columnOf(paths, 1), columnOf(paths, 5))).toBeGreaterThan(0.85);
});

it('keeps solar at 0 by night and as often at dawn, and makes new days', () => {
  const noise = normal({ count: 200, periods: 24, dimension: 1 }).values;
  const sun = (i, t) =>
    Math.max(0, Math.sin(((t - 6) / 12) * Math.PI) * (3 + noise[24 * i]) + 0.5 * noise[24 * i + t] - 0.6);
  const history = scenarios(range(200).map((i) => range(24).map((t) => (t > 6 && t < 18 ? sun(i, t) : 0))));
  const paths = simulate(history, { count: 4000 });
  for (const t of [0, 6, 7, 12, 17, 23]) {
    const [before, after] = [history, paths].map((set) => mean(columnOf(set, t).map((value) => value === 0)));
    expect(after).toBeCloseTo(before, 1.5);
  }
  expect(new Set(range(4000).map((i) => paths.values.subarray(24 * i, 24 * i + 24).join())).size).toBeGreaterThan(3900);
});

it("stays within the range, and keeps each period's sign, on any history, and leaves out paths without probability", () => {
  check(
    fc.property(fc.oneof(fans(40), wideFans(40)), ({ paths, p }) => {
      const simulated = simulate(scenarios(paths, { probabilities: p }), { count: 50 });
      const likely = paths.filter((_, i) => p[i] > 0);
      const all = likely.flat().map(([value]) => value);
      for (const t of range(simulated.periods)) {
        const least = Math.max(Math.min(...all), likely.every((path) => path[t][0] >= 0) ? 0 : -Infinity);
        expect(columnOf(simulated, t).filter((value) => !(value >= least && value <= Math.max(...all)))).toEqual([]);
      }
    }),
  );
});

it('follows probabilities and the seed, keeps labels, and refuses a wrong count', () => {
  const history = scenarios(
    [
      [0, 1],
      [10, 11],
    ],
    { probabilities: [3, 1], periodLabels: ['a', 'b'] },
  );
  const [first, again, other] = [1, 1, 2].map((seed) => simulate(history, { count: 2000, seed }));
  expect([mean(columnOf(first, 0)), first.periodLabels, again]).toEqual([2.5, ['a', 'b'], first]);
  expect(other.values).not.toEqual(first.values);
  expectFault(() => simulate([1e308, -1e308]), 'overflow', /component 0/);
  expectFault(() => simulate(history, { count: 0 }), 'invalid-option', /`count`/);
});
