import { assign, createPool, distance, expand, reduce, scenarios, segment } from 'fantree';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { check, costOptions, fans, modes, wideFans } from '../support/arbitraries.js';
import { expectClose, expectFault, expectRelative, range, sum } from '../support/helpers.js';
import { subsetsOf } from '../support/naive.js';
import { energyYear } from '../support/year.js';

const year = energyYear();

/** The squared error of one path whose segments start at 0 and at `cuts`. */
function errorOf(path, cuts, weights = [1, 1, 1]) {
  const edges = [0, ...cuts, path.length];
  const errorWithin = (values) => {
    const offsets = values.map((value) => value - values[0]);
    return sum(offsets.map((offset) => (offset - sum(offsets) / offsets.length) ** 2));
  };
  const pieces = edges.slice(1).map((end, at) => path.slice(edges[at], end));
  return sum(
    pieces.flatMap((piece) => piece[0].map((_, c) => errorWithin(piece.map((row) => row[c])) * weights[c] ** 2)),
  );
}

const cutsOf = (durations) => range(durations.length - 1).map((at) => sum(durations.slice(0, at + 1)));
const allCuts = (periods, count) => [...subsetsOf(range(periods).slice(1), count - 1)];

describe('segment', () => {
  it('returns the means and the durations', () => {
    const set = scenarios([[1, 1, 1, 5, 7]], { periodLabels: [...'abcde'] });
    const result = segment(set, { count: 2 });
    expect([...result.scenarios.values]).toEqual([1, 6]);
    expect([...result.durations]).toEqual([3, 2]);
    expect(result.scenarios.periodLabels).toEqual(['a', 'd']);
    expectClose(result.segmentError, Math.sqrt(2 / 5));
    expect(expand(result)).toEqual({ ...set, values: Float64Array.of(1, 1, 1, 6, 6) });
  });

  it('finds cuts that no others beat, for each scenario or for all together', () => {
    const cases = fc.tuple(fc.oneof(fans(4, 9), wideFans(4, 9)), fc.nat(), fc.boolean(), fc.constantFrom(1, 0, 30));
    check(
      fc.property(cases, ([{ paths, p }, pick, sameCuts, weight]) => {
        const periods = paths[0].length;
        const count = 1 + (pick % periods);
        const weights = [1, weight, 2].slice(0, paths[0][0].length);
        const { durations } = segment(scenarios(paths, { probabilities: p }), { count, sameCuts, weights });
        const own = (scenario) => [...durations.slice(scenario * count, (scenario + 1) * count)];
        paths.forEach((path, scenario) => {
          const error = (cuts) =>
            sameCuts
              ? sum(paths.map((other, at) => p[at] * errorOf(other, cuts, weights)))
              : errorOf(path, cuts, weights);
          const least = Math.min(...allCuts(periods, count).map(error));
          expect(sum(own(scenario))).toBe(periods);
          expect(error(cutsOf(own(scenario)))).toBeLessThanOrEqual(least * (1 + 1e-9) + 1e-28 * error([]));
          if (sameCuts) expect(own(scenario)).toEqual(own(0));
        });
      }),
    );
  });

  it('agrees with the recursion without pruning on a longer series', () => {
    const path = range(120).map((t) => [year.values[3 * t] / 100, year.values[3 * t + 1], year.values[3 * t + 2]]);
    const errors = range(121).map((end) => range(end).map((start) => errorOf(path.slice(start, end), [])));
    let least = errors.map((row) => row[0] ?? Infinity);
    for (let count = 2; count <= 60; count++) {
      least = errors.map((row) => Math.min(...row.map((error, start) => least[start] + error)));
      expectRelative(120 * segment([path], { count }).segmentError ** 2, least[120]);
    }
  });

  it('scales a single scenario by its spread over time', () => {
    const path = [1000, 1010, 1000, 1010, 1000, 1030].map((load, t) => [load, t < 3 ? 0 : 0.1]);
    expect([...segment([path], { count: 2 }).durations]).toEqual([5, 1]);
    expect([...segment([path], { count: 2, scale: 'std' }).durations]).toEqual([3, 3]);
  });

  it('handles values whose squares overflow or vanish', () => {
    for (const unit of [1e-200, 1e200]) {
      const result = segment([[1, 1, 1, 5, 7].map((value) => value * unit)], { count: 2 });
      expect([...result.durations]).toEqual([3, 2]);
      expectRelative(result.segmentError, Math.sqrt(2 / 5) * unit);
    }
  });

  it('refuses a wrong count, and says which costs it does not follow', () => {
    expectFault(() => segment(year, { count: 25 }), 'invalid-option', /`count`.*from 1 to 24/);
    expectFault(() => segment(year), 'invalid-option', /`count`/);
    expectFault(() => segment([range(30_000)], { count: 15_000 }), 'too-large', /fewer segments/);
    expect(segment(year, { count: 3, norm: 'l1' }).warnings).toEqual([expect.stringMatching(/squared error.*`norm`/)]);
  });
});

describe('reduce with segments', () => {
  it('is reduce and then segment', () => {
    const options = { count: 8, scale: 'std', matchDuration: true };
    const both = reduce(year, { ...options, segments: 6 });
    const stepwise = segment(reduce(year, options), { count: 6 });
    expect(both.scenarios).toEqual(stepwise.scenarios);
    expect(both.durations).toEqual(stepwise.durations);
    expect(expand(both)).toEqual(expand(stepwise));
  });

  it('keeps the protected hour as a segment of its own, or warns', () => {
    const netPeak = ({ values }) =>
      Math.max(...range(values.length / 3).map((t) => values[3 * t] - 900 * values[3 * t + 1]));
    const options = { count: 4, scale: 'std', keepMax: 'load - 900 wind', matchMean: true };
    for (const more of [{}, { sameCuts: true }, { method: 'energy' }, { contiguous: true }]) {
      expect(netPeak(reduce(year, { ...options, ...more, segments: 3 }).scenarios)).toBe(netPeak(year));
    }
    expect(reduce(year, { ...options, segments: 1 }).warnings.join()).toMatch(/cannot all be segments of their own/);
  });

  it('never understates the distance', () => {
    const more = fc.record({
      pick: fc.nat(),
      sameCuts: fc.boolean(),
      matchMean: fc.boolean(),
      contiguous: fc.boolean(),
    });
    check(
      fc.property(fans(8), costOptions, modes, more, ({ paths, p }, costs, mode, { pick, ...options }) => {
        fc.pre(costs.metric !== 'fortet-mourier');
        const set = scenarios(paths, { probabilities: p });
        const sizes = { count: 1 + (pick % set.count), segments: 1 + (pick % set.periods) };
        const result = reduce(set, { ...costs, ...mode, ...options, ...sizes });
        const full = expand({ scenarios: result.scenarios, durations: result.durations });
        expect(result.scenarios.periods).toBe(sizes.segments);
        expect(distance(set, full, { ...costs, ...result.routing })).toBeLessThanOrEqual(result.distance * (1 + 1e-9));
        expect(assign(result, set).distance).toBeLessThanOrEqual(result.distance * (1 + 1e-9));
      }),
    );
  });

  it('takes the best split of a budget of time steps', () => {
    const options = { scale: 'std', keepMax: 'load', keepMin: 'load' };
    const { tradeOff, ...result } = reduce(year, { ...options, timeSteps: 30 });
    expect(tradeOff.map(({ count, segments }) => `${count}×${segments}`).join(' ')).toBe(
      '30×1 15×2 10×3 7×4 6×5 5×6 4×7 3×10 2×15',
    );
    const tried = tradeOff.map(({ count, segments }) => reduce(year, { ...options, count, segments }));
    expect(tradeOff.map((split) => split.distance)).toEqual(tried.map((own) => own.distance));
    expect(result).toEqual(tried.sort((a, b) => a.distance - b.distance)[0]);
    expect(reduce(year, { ...options, timeSteps: 30, validate: true }).heldOutDistance).toBeGreaterThan(
      result.distance,
    );
  });

  it('refuses options that contradict each other', () => {
    expectFault(
      () => reduce(year, { count: 4, timeSteps: 24 }),
      'conflicting-options',
      /`timeSteps` cannot be used with `count`/,
    );
    expectFault(() => reduce(year, { timeSteps: 1, keep: [1, 2] }), 'conflicting-options', /2 scenarios are protected/);
    expectFault(() => reduce(year, { count: 4, sameCuts: true }), 'conflicting-options', /`sameCuts`/);
    expectFault(() => reduce(year, { count: 4, segments: 0 }), 'invalid-option', /`segments`/);
  });

  it('gives the same on a pool', async () => {
    const pool = await createPool({ threads: 2 });
    const options = { timeSteps: 12, scale: 'std', contiguous: true };
    const result = await pool.reduce(year, options);
    expect(result).toEqual(reduce(year, options));
    expect(await pool.expand(result)).toEqual(expand(result));
    expect(await pool.segment(year, { count: 4 })).toEqual(segment(year, { count: 4 }));
    await pool.close();
  });
});
