import { readFileSync } from 'node:fs';
import { buildLattice, route, scenarios } from 'fantree';
import { read, write } from 'fantree/io';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { check, fans, normOptions, wideFans } from '../support/arbitraries.js';
import { expectClose, expectFault, expectRejection, sum } from '../support/helpers.js';

// A wet end is followed by a wet start twice and a dry one once. A dry end is always followed by a dry start.
const years = [
  [10, 20],
  [10, 20],
  [10, 20],
  [0, 2],
  [0, 2],
  [0, 20],
];
const options = { nodes: 2, cyclic: true, discount: 0.9 };
const movesOf = ({ values, cycle }) =>
  Array.from(cycle.from, (from, at) => [values[from], values[cycle.to[at]], cycle.probability[at]]);

it('counts the moves from each scenario to the next', () => {
  const { lattice } = buildLattice(years, options);
  expect([...lattice.values]).toEqual([14, 0, 10, 2, 20]);
  expectClose(movesOf(lattice).flat(), [2, 0, 1, 20, 0, 1 / 3, 20, 10, 2 / 3]);
  expect([...route(buildLattice(years, options), [[9, 3]]).nodes]).toEqual([0, 2, 3]);
});

it('leaves out pairs with a gap between them, and says so', () => {
  const labels = ['2001', '2002', '2003', '2005', '2006', '2007'];
  const { lattice, warnings } = buildLattice(scenarios(years, { labels }), options);
  expectClose(movesOf(lattice).flat(), [2, 0, 1, 20, 10, 1]);
  expect(warnings.join()).toMatch(/do not follow/);
});

it('gives every node of the last period a way on, and reads back', async () => {
  await check(
    fc.asyncProperty(fc.oneof(fans(), wideFans(10)), normOptions, async ({ paths, p }, costs) => {
      fc.pre(p.some((weight, at) => weight > 0 && p[at + 1] > 0));
      const result = buildLattice(scenarios(paths, { probabilities: p }), { ...options, ...costs, nodes: 3 });
      expect((await read(write(result))).lattice).toEqual(result.lattice);
      const { cycle_arcs: arcs, states } = JSON.parse(write(result, 'sddp'));
      states.at(-1).forEach((_, node) => {
        expectClose(sum(arcs.filter(([from]) => from === node + 1).map(([, , share]) => share)), 0.9);
      });
      expect(arcs.every(([, to]) => to >= 1 && to <= states[1].length)).toBe(true);
    }),
    60,
  );
});

it('opens the stored one, and refuses one that is damaged', async () => {
  const text = readFileSync(new URL('../fixtures/cyclic-lattice.json', import.meta.url), 'utf8');
  expect((await read(text)).lattice).toEqual(buildLattice(years, options).lattice);
  await expectRejection(read(text.replace('"discount":0.9', '"discount":1')), 'invalid-data', /discount/);
  await expectRejection(read(text.replace('"to":[1,1,2]', '"to":[1,1,3]')), 'invalid-data', /Move 2 of the cycle/);
});

it('refuses what has no meaning', () => {
  expectFault(() => buildLattice(years, { nodes: 2, cyclic: true }), 'invalid-option', /`discount`/);
  expectFault(() => buildLattice(years, { nodes: 2, discount: 0.9 }), 'conflicting-options', /`cyclic`/);
  expectFault(() => buildLattice([years[0]], options), 'invalid-data', /two scenarios/);
  expectFault(() => write(buildLattice(years, options), 'mspformat'), 'conflicting-options', /cannot hold a cycle/);
});
