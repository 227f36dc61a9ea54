import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { assign, createPool, reduce, scenarios } from 'fantree';
import { read, write } from 'fantree/io';
import { randomWalk } from 'fantree/samplers';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { check, costOptions, wideFans } from '../support/arbitraries.js';
import { expectClose, expectFault, expectRelative, range } from '../support/helpers.js';
import { fantree, scratchFolder } from '../support/processes.js';
import { energyYear } from '../support/year.js';

function replaced(set, places, seed = 99) {
  const values = set.values.slice();
  const fresh = randomWalk({ count: places.length, periods: set.periods, seed }).values;
  places.forEach((place, at) =>
    values.set(fresh.subarray(at * set.periods, (at + 1) * set.periods), place * set.periods),
  );
  return { ...set, values };
}
const walks = randomWalk({ count: 600 });
const before = reduce(walks, { count: 12 });

describe('a previous selection', () => {
  it('changes only where its scenarios are gone, after a hundredth of the input was replaced', () => {
    const many = randomWalk({ count: 6000 });
    const previous = reduce(many, { count: 40 });
    const places = [...range(58).map((at) => 100 * at), previous.indices[3], previous.indices[30]];
    const next = replaced(many, places);
    const result = reduce(next, { count: 40, previous });
    const gone = range(40).filter((place) => places.includes(previous.indices[place]));
    expect(result.changes).toMatchObject({ missing: gone, removed: [], added: { length: gone.length } });
    expect(result.distance / reduce(next, { count: 40 }).distance).toBeLessThan(1.005);
    expectClose(result.distance, assign(result, next).distance);
    expect(reduce(next, { count: 40, previous, backend: 'js', memoryBudget: 0 }).indices).toEqual(result.indices);
  });

  it('gives way where that gains much', () => {
    const shifted = { ...walks, values: walks.values.map((value, at) => (at >= 24 * 590 ? value + 500 : value)) };
    const { changes } = reduce(shifted, { count: 12, previous: before });
    expect([changes.added.some((index) => index >= 590), changes.removed.length + changes.missing.length < 4]).toEqual([
      true,
      true,
    ]);
    const poor = reduce(walks, {
      count: 12,
      previous: { count: 12, periods: 24, values: walks.values.slice(0, 12 * 24) },
    });
    expect(poor.distance / before.distance).toBeLessThan(1.01);
  });

  it('is found by its values before its labels, and by its labels where its values were moved', async () => {
    const labels = range(600).map((at) => `s${at}`);
    const stored = await read(write(reduce({ ...walks, labels }, { count: 12, refine: 'swap' }), 'csv'));
    const rolled = {
      ...walks,
      labels,
      values: Float64Array.of(...walks.values.subarray(24), ...walks.values.subarray(0, 24)),
    };
    const expected = stored.scenarios.labels.map((label) => (Number(label.slice(1)) + 599) % 600).sort((a, b) => a - b);
    expect(reduce(rolled, { count: 12, previous: stored }).changes.stayed).toEqual(expected);

    const year = energyYear();
    const options = { count: 10, scale: 'std', segments: 6, matchMean: true, keepMax: 'load', groupBy: 'season' };
    const days = reduce(year, { ...options, refine: 'swap' });
    const revised = { ...year, values: year.values.map((value) => value * 1.01) };
    expect(reduce(revised, { ...options, previous: await read(write(days, 'json')) }).indices).toEqual(days.indices);
    expect(reduce(walks, { count: 3, previous: randomWalk({ count: 3, seed: 7 }) }).warnings).toEqual([
      expect.stringMatching(/None of/),
    ]);
  });

  it('does not let a label that only counts the rows take the scenario that another one equals', () => {
    const labels = ['0', '1', '2'];
    const previous = scenarios([[5], [10]], { labels: labels.slice(0, 2) });
    const { changes } = reduce(scenarios([[10], [20], [21]], { labels }), { count: 2, previous });
    expect(changes).toMatchObject({ stayed: [0], missing: [0], removed: [] });
  });

  it('fits any count and costs, with copies, weights of 0 and scenarios that must stay', () => {
    check(
      fc.property(
        wideFans(12),
        fc.nat(11),
        fc.nat(11),
        fc.boolean(),
        fc.constantFrom('auto', 'sample'),
        costOptions,
        ({ paths, p }, earlier, later, keeps, method, costs) => {
          const set = scenarios(paths, { probabilities: p });
          const previous = paths.slice(earlier % set.count);
          const count = 1 + (later % set.count);
          const options = { count, method, keep: keeps ? [0] : [], order: costs.order === 1 ? 1 : 2, norm: costs.norm };
          const result = reduce(set, { ...options, previous });
          const { stayed, added, removed, missing } = result.changes;
          expect([new Set(result.indices).size, stayed.length + added.length]).toEqual([count, count]);
          expect(stayed.length + removed.length + missing.length).toBe(previous.length);
          expect(!keeps || result.indices.includes(0)).toBe(true);
          expectRelative(result.distance, assign(result, set).distance);
        },
      ),
    );
  });

  it('passes through the pool, and the command replaces its file', async () => {
    const next = replaced(walks, [before.indices[0]]);
    const result = reduce(next, { count: 12, previous: before });
    const pool = await createPool({ threads: 1 });
    expect(await pool.reduce(next, { count: 12, previous: before })).toEqual(result);
    await pool.close();
    const cwd = scratchFolder();
    const line = 'reduce paths.npy --count 12 -o kept.csv';
    writeFileSync(join(cwd, 'paths.npy'), write(walks, 'npy'));
    await fantree(line.split(' '), { cwd });
    writeFileSync(join(cwd, 'paths.npy'), write(next, 'npy'));
    const { stderr } = await fantree(`${line} --previous kept.csv`.split(' '), { cwd });
    expect(stderr).toContain(
      `${result.changes.stayed.length} of the previous 12 scenarios stayed. No longer in the input: ${before.indices[0]}.`,
    );
    expect((await read(readFileSync(join(cwd, 'kept.csv')))).scenarios.values).toEqual(result.scenarios.values);
  });

  it('is refused beside what would choose anew', () => {
    for (const other of [
      { refine: 'swap' },
      { validate: true },
      { method: 'backward' },
      { method: 'energy' },
      { contiguous: true },
      { count: undefined, tolerance: 1 },
    ]) {
      expectFault(() => reduce(walks, { count: 3, previous: before, ...other }), 'conflicting-options', /`previous`/);
    }
    expectFault(() => reduce([[1, 2]], { count: 1, previous: before }), 'invalid-data', /24 periods/);
    expectFault(() => reduce([[1, 2]], { count: 1, previous: 'kept.json' }), 'invalid-option', /`previous`/);
  });
});
