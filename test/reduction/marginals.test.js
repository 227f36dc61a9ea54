import { buildTree, distance, reduce, reduceTree, scenarios } from 'fantree';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { check, fans, share, wideFans } from '../support/arbitraries.js';
import { expectClose, expectFault, range, sum } from '../support/helpers.js';

function marginalsOf({ count, values, probabilities }) {
  const length = values.length / count;
  return range(length).map((at) =>
    scenarios(
      range(count).map((scenario) => values[scenario * length + at]),
      { probabilities },
    ),
  );
}

const meanOf = ({ values, probabilities }) => sum(values.map((value, at) => value * probabilities[at]));
const sizeOf = (set) => meanOf({ ...set, values: set.values.map(Math.abs) });

/** The mean of a distribution between two of its levels. */
function sliceMean({ values, probabilities }, from, to) {
  let passed = 0;
  const portions = range(values.length)
    .sort((a, b) => values[a] - values[b])
    .map((at) => {
      const portion = Math.min(passed + probabilities[at], to) - Math.max(passed, from);
      passed += probabilities[at];
      return Math.max(portion, 0) * values[at];
    });
  return sum(portions) / (to - from);
}

const methods = fc.constantFrom(
  { method: 'forward' },
  { method: 'backward' },
  { method: 'sample' },
  { method: 'energy' },
);

it('gives each kept value the mean of its slice, after any method', () => {
  check(
    fc.property(fans(), methods, share, ({ paths, p }, method, part) => {
      const set = scenarios(paths, { probabilities: p });
      const result = reduce(set, { count: Math.max(1, Math.round(part * p.length)), ...method, matchMarginals: true });
      marginalsOf(result.scenarios).forEach(({ values, probabilities }, at) => {
        let passed = 0;
        for (const place of range(values.length).sort((a, b) => values[a] - values[b])) {
          const [from, to] = [passed, passed + probabilities[place]];
          if (to > from) expectClose(values[place], sliceMean(marginalsOf(set)[at], from, to));
          passed = to;
        }
      });
      expect(result.distance).toBeGreaterThanOrEqual(distance(set, result.scenarios) * (1 - 1e-9));
    }),
  );
});

it('keeps ranks, the range and protected scenarios, and reaches the mean or says so', () => {
  check(
    fc.property(
      fc.oneof(fans(), wideFans(12)),
      methods,
      share,
      fc.boolean(),
      ({ paths, p }, method, part, protects) => {
        const set = scenarios(paths, { probabilities: p });
        const options = { count: Math.max(1, Math.round(part * p.length)), ...method, keep: protects ? [0] : [] };
        const before = marginalsOf(reduce(set, options).scenarios);
        const result = reduce(set, { ...options, matchMarginals: true });
        const fixed = protects ? result.indices.indexOf(0) : -1;
        const missed = marginalsOf(result.scenarios).filter((own, at) => {
          const whole = marginalsOf(set)[at];
          const old = before[at].values;
          expect(own.values[fixed]).toBe(old[fixed]);
          // A protected scenario without probability may lie outside the range, which then comes first.
          const ranked = range(old.length).filter((place) => place !== fixed || p[0] > 0);
          expect(ranked.every((a) => ranked.every((b) => old[a] >= old[b] || own.values[a] <= own.values[b]))).toBe(
            true,
          );
          expect(Math.min(...own.values)).toBeGreaterThanOrEqual(Math.min(...whole.values));
          expect(Math.max(...own.values)).toBeLessThanOrEqual(Math.max(...whole.values));
          return Math.abs(meanOf(own) - meanOf(whole)) > 1e-9 * (sizeOf(whole) + sizeOf(own));
        });
        if (missed.length > 0) {
          expect([protects, result.warnings.join()]).toEqual([true, expect.stringMatching(/could not reach/)]);
        }
      },
    ),
  );
});

it('leaves a set that is kept whole as it is', () => {
  const values = range(49).map((index) => 10 ** ((index * 5) % 19) / 1e9);
  expect([...reduce(values, { count: 49, matchMarginals: true }).scenarios.values]).toEqual(values);
});

it('ranks equal values by the scenarios that they stand for', () => {
  const paths = [
    [0, 5],
    [0, 5],
    [1, 9],
    [100, 5],
    [100, 5],
    [101, 1],
  ];
  const { indices, scenarios: kept } = reduce(paths, { count: 2, method: 'backward', matchMarginals: true });
  expect([...indices]).toEqual([0, 3]);
  expectClose(kept.values, [1 / 3, 19 / 3, 301 / 3, 11 / 3]);
});

it('is refused on a tree', () => {
  const { tree } = buildTree(
    [
      [0, 1],
      [0, 2],
    ],
    { tolerance: 0 },
  );
  expectFault(() => reduceTree(tree, { count: 1, matchMarginals: true }), 'conflicting-options', /`matchMarginals`/);
});
