import { assign, buildTree, createPool, expand, reduce, reduceTree, scenarios } from 'fantree';
import { randomWalk } from 'fantree/samplers';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { check, wideFans } from '../support/arbitraries.js';
import { expectClose, expectFault, expectRelative, range, sum } from '../support/helpers.js';
import { energyYear } from '../support/year.js';

const year = energyYear();
const walks = randomWalk({ count: 60, periods: 4, seed: 5 });
const thirds = range(60).map((at) => 'abc'[at < 10 ? 0 : 1 + (at % 2)]);
const tally = (groups) =>
  Object.fromEntries([...new Set(groups)].map((name) => [name, groups.filter((own) => own === name).length]));
const between = ({ values, periods, dimension }, first, second) =>
  Math.hypot(
    ...range(periods * dimension).map(
      (at) => values[first * periods * dimension + at] - values[second * periods * dimension + at],
    ),
  );

function expectWithinGroups(set, groups, result) {
  expect(Array.from(result.assignment, (kept) => groups[kept])).toEqual(groups);
  expect(result.groups).toEqual(Array.from(result.indices, (kept) => groups[kept]));
  result.indices.forEach((kept, place) =>
    expectClose(
      result.probabilities[place],
      sum(set.probabilities.filter((_, input) => result.assignment[input] === kept)),
    ),
  );
}

describe('groups', () => {
  it('give each further scenario to the group in which it gains most', () => {
    const totalOf = (kept) =>
      sum(
        range(60).map((input) =>
          Math.min(
            ...kept.filter((own) => thirds[own] === thirds[input]).map((own) => between(walks, own, input)),
            1e6,
          ),
        ),
      ) / 60;
    const kept = [];
    while (kept.length < 14) {
      const totals = range(60).map((candidate) => totalOf([...kept, candidate]));
      kept.push(totals.indexOf(Math.min(...totals)));
    }
    const result = reduce(walks, { count: 14, groups: thirds });
    expect([...result.indices]).toEqual(kept.toSorted((a, b) => a - b));
    expectClose(result.distance, totalOf(kept));
    expectClose(result.relativeDistance, result.distance / reduce(walks, { count: 1 }).distance);
  });

  it('keep their own probability under every method, with copies, outliers and weights of 0', () => {
    const method = fc.constantFrom({}, { method: 'backward' }, { method: 'sample' }, { refine: 'swap' });
    check(
      fc.property(
        wideFans(12),
        fc.array(fc.nat(2), { minLength: 12, maxLength: 12 }),
        fc.nat(12),
        method,
        ({ paths, p: probabilities }, labels, more, how) => {
          const set = scenarios(paths, { probabilities });
          const groups = labels.slice(0, set.count).map(String);
          const count = Math.min(new Set(groups).size + more, set.count);
          const result = reduce(set, { ...how, count, groups });
          expect([result.indices.length, new Set(result.groups)]).toEqual([count, new Set(groups)]);
          expectWithinGroups(set, groups, result);
          expectRelative(
            result.distance,
            sum(set.probabilities.map((share, input) => share * between(set, input, result.assignment[input]))),
          );
        },
      ),
      100,
    );
  });

  it.each(['forward', 'backward', 'sample'])('meet a tolerance by %s', (method) => {
    const result = reduce(walks, { relativeTolerance: 0.5, groups: thirds, method, order: 2 });
    expect(result.relativeDistance).toBeLessThanOrEqual(0.5 + 1e-9);
    expect(result.relativeDistance).toBeGreaterThan(0.4);
  });

  it('of many scenarios are shared out on a sample', () => {
    const many = randomWalk({ count: 10_000, periods: 2 });
    const groups = range(10_000).map((at) => (at % 10 === 0 ? 'few' : 'many'));
    const [sampled, exact] = ['sample', 'forward'].map((method) =>
      reduce(many, { count: 20, groups, method, keep: [9999] }),
    );
    expect(Math.abs(tally(sampled.groups).few - tally(exact.groups).few)).toBeLessThanOrEqual(1);
    expect([...sampled.indices]).toContain(9999);
  });

  it('take their numbers from the user, and can then be certified', () => {
    expect(tally(reduce(walks, { count: 9, groups: thirds, groupCounts: { a: 5 } }).groups)).toEqual({
      a: 5,
      b: 2,
      c: 2,
    });
    const result = reduce(walks, { groups: thirds, groupCounts: { a: 1, b: 2, c: 3 }, refine: 'certify' });
    expect(tally(result.groups)).toEqual({ a: 1, b: 2, c: 3 });
    expectClose(result.lowerBound, result.distance, 1e-6);
  });

  it('come from dates, and work with the options of typical days and on the pool', async () => {
    const options = {
      groupBy: ['season', 'weekend'],
      scale: 'range',
      keepMax: 'load',
      representative: 'mean',
      matchMean: true,
      timeSteps: 60,
    };
    const days = reduce(year, options);
    const groupOf = (label) => days.groups[days.indices.indexOf(days.assignment[year.labels.indexOf(label)])];
    expect(['2025-02-28', '2025-03-01', '2025-11-30', '2025-12-01'].map(groupOf)).toEqual([
      'winter workday',
      'spring weekend',
      'autumn weekend',
      'winter workday',
    ]);
    expect([new Set(days.groups).size, days.durations.length <= 60, expand(days).count]).toEqual([8, true, 365]);
    const pool = await createPool({ threads: 1 });
    const fractions = [];
    expect(await pool.reduce(year, { ...options, onProgress: ({ fraction }) => fractions.push(fraction) })).toEqual(
      days,
    );
    expect([fractions, fractions.at(-1)]).toEqual([fractions.toSorted((a, b) => a - b), 1]);
    await pool.close();
  });

  it('are kept apart when paths are assigned or held out', () => {
    const months = reduce(year, { count: 12, groupBy: 'month', scale: 'std', validate: true });
    const again = assign(months, year, { groupBy: 'month' });
    expectClose(again.distance, months.distance);
    expect([again.warnings, assign(months, year).warnings]).toEqual([[], [expect.stringMatching(/stand for groups/)]]);
    // Each fold has one kept scenario for each of the two values, unless a group is served by the other.
    const paths = range(20).map((at) => [Math.floor(at / 10) * 100 + at * 1e-6]);
    const [together, apart] = [range(20).map((at) => at < 10), range(20).map((at) => at % 2)].map(
      (groups) => reduce(paths, { count: 2, groups, validate: true }).heldOutDistance,
    );
    expect([together < 1e-4, apart > 49]).toEqual([true, true]);
  });

  it('are refused where they cannot be kept', () => {
    const refused = (options, pattern, code = 'conflicting-options') =>
      expectFault(() => reduce(walks, { count: 4, groups: thirds, ...options }), code, pattern);
    refused({ count: 2 }, /3 groups.*makes 3/);
    refused({ keep: [0, 1, 2] }, /makes 5/);
    refused({ groupCounts: { a: 11 } }, /has 10 scenarios/);
    refused({ groupCounts: { a: 1, b: 1, c: 1 } }, /at most 3/);
    refused({ groupCounts: { d: 1 } }, /"a", "b", "c"/, 'invalid-option');
    refused({ groups: ['a'] }, /list of 60/, 'invalid-option');
    refused({ groupBy: 'season' }, /no labels/);
    refused({ groupBy: 'moon' }, /season, month/, 'invalid-option');
    refused({ refine: 'certify' }, /groupCounts/);
    for (const other of [{ method: 'energy' }, { keepTail: 0 }, { contiguous: true }]) {
      refused(other, /cannot be used with `groups`/);
    }
    const { tree } = buildTree(walks, { maxScenarios: 3 });
    expectFault(() => reduceTree(tree, { count: 2, groups: [0, 0, 1] }), 'conflicting-options', /A tree/);
  });
});
