import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { read } from 'fantree/io';
import { describe, expect, it } from 'vitest';
import { expectRejection, range } from '../support/helpers.js';
import { ROOT } from '../support/processes.js';

const fixture = (name) => readFileSync(`${ROOT}/test/fixtures/netcdf/${name}`);
const setOf = async (name, options) => (await read(fixture(name), options)).scenarios;
const expected = JSON.parse(fixture('expected.json'));

describe.each(['ensemble-3.nc', 'ensemble-4.nc'])('%s', (name) => {
  const { t2m, pr } = expected[name];

  it('has members as scenarios, and the values that the reference library reads', async () => {
    await expectRejection(read(fixture(name)), 'ambiguous-file', /"t2m", "pr"|"pr", "t2m"/);
    await expectRejection(setOf(name, { sheet: 't2m' }), 'missing-value', /"2", period "2025-01-02 06:00" of "Ulm"/);
    const set = await setOf(name, { sheet: 't2m', missing: 'drop' });
    expect(set).toMatchObject({ labels: ['1', '3'], periods: 8, componentLabels: ['Bonn', 'Kiel', 'Ulm'] });
    expect([...set.values]).toEqual([t2m[0], t2m[2]].flat(2));
    expect([...(await read(gzipSync(fixture(name)), { sheet: 'pr' })).scenarios.values]).toEqual(pr.flat(2));
  });

  it('gives several variables as components, and cuts each member', async () => {
    const set = await setOf(name, { sheet: 'pr,t2m', columns: ['t2m Kiel', 'pr Bonn'], period: 'day' });
    expect([set.count, set.labels[3], set.periodLabels[1]]).toEqual([6, '2 2025-01-02', '06:00']);
    expect([...set.values.slice(24, 26)]).toEqual([t2m[1][4][1], pr[1][4][0]]);
  });

  it('is refused when it is cut short, and the next file is read', async () => {
    const bytes = fixture(name);
    for (const length of [9, 200, bytes.length - 30]) {
      await expectRejection(
        read(bytes.subarray(0, length), { sheet: 'pr' }),
        'invalid-file',
        /NetCDF file cannot be read/,
      );
    }
    const both = await Promise.all(range(2).map(() => setOf(name, { sheet: 'pr' })));
    expect(both.map(({ count }) => count)).toEqual([3, 3]);
  });
});

it("reads a PyPSA network's loads by the times beside its snapshots", async () => {
  const { scenarios, times, notes } = await read(fixture('network.nc'), { period: 'day' });
  expect(scenarios).toMatchObject({ labels: ['2025-03-01', '2025-03-02'], componentLabels: ['Köln', 'year'] });
  expect([[...scenarios.values], times[25]]).toEqual([range(96), '2025-03-02 01:00']);
  expect(notes[0]).toMatch(/Left out.*"buses_v_nom"/);
  expect(await setOf('network.nc', { columns: ['year'] })).toMatchObject({ count: 1, periods: 48, labels: ['year'] });
  expect((await setOf('network.nc', { period: 24, stride: 6 })).count).toBe(5);
});

it('joins variables with components of their own, puts time in order, and keeps the weights of scenarios', async () => {
  const sheet = 'loads,generators';
  const whole = await setOf('stochastic.nc', { sheet });
  expect(whole.componentLabels).toEqual(['loads 0', 'loads 1', 'generators 0', 'generators 1', 'generators 2']);
  expect([whole.periodLabels[0], [...whole.probabilities]]).toEqual(['2025-03-01 00:00', [0.25, 0.75]]);
  expect([...whole.values.slice(20, 30)]).toEqual([14, 15, 107, 115, 123, 12, 13, 106, 114, 122]);
  const days = await setOf('stochastic.nc', { sheet, period: 'day' });
  expect([days.values, [...days.probabilities]]).toEqual([whole.values, [0.125, 0.125, 0.375, 0.375]]);
  await expectRejection(setOf('stochastic.nc', { sheet: 'loads,repeated' }), 'invalid-file', /different dimensions/);
  await expectRejection(setOf('stochastic.nc', { sheet: 'repeated', period: 'day' }), 'invalid-file', /again/);
});

it('reads dimensions without names or coordinates in the order of an array', async () => {
  expect(await setOf('record.nc')).toMatchObject({ count: 2, periods: 3, values: Float64Array.of(1, 2, 3, 4, 5, 6) });
});

it.each(['noleap', '360_day', 'standard', 'proleptic_gregorian'])('reads times in the %s calendar', async (sheet) => {
  const { periodLabels } = await setOf('calendars.nc', { sheet });
  expect(periodLabels.map((label) => label.padEnd(16, ' 00:00'))).toEqual(expected[sheet]);
});

it('knows missing values, valid ranges, unwritten values, unsigned bytes and probabilities', async () => {
  const filled = await setOf('calendars.nc', { sheet: 'gaps', missing: 'interpolate' });
  expect([[...filled.values], [...filled.probabilities]]).toEqual([
    [1, 2, 3, 4, 5, 5],
    [0.25, 0.75],
  ]);
  expect([...(await setOf('calendars.nc', { sheet: 'unsigned' })).values]).toEqual([1, 2, 3, 200, 254, 6]);
  expect((await setOf('calendars.nc', { sheet: 'unwritten', missing: 'drop' })).count).toBe(1);
  await expectRejection(setOf('calendars.nc', { sheet: '360_day', period: 'day' }), 'invalid-file', /our calendar/);
});
