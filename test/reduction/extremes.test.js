import { createPool, reduce, scenarios } from 'fantree';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { check, wideFans } from '../support/arbitraries.js';
import { expectFault, sum } from '../support/helpers.js';

// The highest load, net load, total load and total net load are each on another day.
const PATHS = [
  [
    [100, 0.1, 0],
    [10, 0, 0],
  ],
  [
    [90, 0, 0],
    [10, 0.5, 0],
  ],
  [
    [80, 0.2, 0.1],
    [80, 0.2, 0.1],
  ],
  [
    [60, 0, 0],
    [60, 0, 0],
  ],
];
const days = scenarios(PATHS, { componentLabels: ['load', 'wind on-shore', 'solar'] });
const keptBy = (options, set = days) => reduce(set, { count: 1, ...options }).indices[0];

it('keeps the extreme of a weighted sum, in one period or in total', () => {
  const terms = { load: 1, wind: -900, 2: -400 };
  expect(keptBy({ keepMax: { terms: { load: 1 } } })).toBe(0);
  expect(keptBy({ keepMax: [{ terms }] })).toBe(1);
  expect(keptBy({ keepMax: { terms: { load: 1 }, total: true } })).toBe(2);
  expect(keptBy({ keepMax: { terms, total: true } })).toBe(3);
  expect(keptBy({ keepMin: { terms } })).toBe(1);
  expect(keptBy({ keepMin: { terms: { load: -1, wind: 900 }, total: true } })).toBe(3);
});

it.each([
  ['load - 900*wind - 400*solar', 1],
  ['load-900wind-400solar', 1],
  ['LOAD − 900 wind on-shore − 400 × solar', 1],
  ['-wind * 9e+2 + load', 1],
  ['load / 900 - "wind on-shore"', 1],
  ['0.5 load - 1e-3 wind', 0],
  ['total(load)', 2],
  ['total load', 2],
  ['sum of load - 900 wind', 3],
  ['sum(load - 900 * wind)', 3],
])('reads %s as a planner means it', (keepMax, day) => expect(keptBy({ keepMax })).toBe(day));

it('takes indices in a sum where components have no names, and a name before a keyword', () => {
  expect(keptBy({ keepMax: '0 - 900 * 1' }, scenarios(PATHS))).toBe(1);
  const named = scenarios(PATHS, { componentLabels: ['total load', 'a-b', 'a'] });
  expect(keptBy({ keepMax: 'total load' }, named)).toBe(0);
  expect(keptBy({ keepMax: 'a-b' }, named)).toBe(1);
  expect(keptBy({ keepMax: 'total(total load)' }, named)).toBe(2);
});

it.each([
  ['load - 1', /"load - 1"/],
  ['load - 900 * wnd', /"wind on-shore"/],
  ['load * wind', /sum/],
  ['load -', /sum/],
  ['total()', /sum/],
  ['0,5 * load', /decimal points/],
  ['load - 1,000 wind', /decimal points/],
  ['load - load', /other than 0/],
  [{ terms: {} }, /other than 0/],
  [{ terms: { load: NaN } }, /terms.load/],
  [{ terms: { heat: 1 } }, /"heat"/],
  [{ terms: { load: 1 }, total: 'yes' }, /`total`/],
  [{ total: true }, /`terms`/],
])('refuses %j', (keepMax, message) => expectFault(() => keptBy({ keepMax }), 'invalid-option', message));

it('agrees with the formula on any input', () => {
  const factors = fc.array(fc.constantFrom(-900, -1, 0.5, 1e-9), { minLength: 4, maxLength: 4 });
  check(
    fc.property(wideFans(12), factors, fc.boolean(), ({ paths, p }, own, total) => {
      const terms = Object.fromEntries(paths[0][0].map((_, c) => [c, own[c % 4]]));
      const measures = paths.map((path, i) => {
        const sums = path.map((state) => sum(state.map((value, c) => value * terms[c])));
        return p[i] > 0 ? (total ? sum(sums) : Math.max(...sums)) : -Infinity;
      });
      const kept = keptBy({ keepMax: { terms, total } }, scenarios(paths, { probabilities: p }));
      expect(measures[kept]).toBe(Math.max(...measures));
    }),
  );
});

it('works on a pool', async () => {
  const pool = await createPool({ threads: 1 });
  const options = { count: 2, keepMax: [{ terms: { load: 1, wind: -900 }, total: true }] };
  expect(await pool.reduce(days, options)).toEqual(reduce(days, options));
  await pool.close();
});
