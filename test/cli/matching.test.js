import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildLattice, expand, reduce, segment } from 'fantree';
import { read } from 'fantree/io';
import { describe, expect, it } from 'vitest';
import { expectFault, range } from '../support/helpers.js';
import { fantree, scratchFolder } from '../support/processes.js';

const cwd = scratchFolder();
const put = (name, lines) => writeFileSync(join(cwd, name), `${lines.join('\n')}\n`);
const call = (line) => fantree(line.split(' '), { cwd });
const rowsOf = (text) =>
  text
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(','));

describe('results for the kept days', () => {
  const labels = ['2025-10-14', '2025-10-03', '2025-11-02'];
  const days = reduce({ count: 3, periods: 1, dimension: 1, values: [14, 3, 2], labels }, { count: 3 });
  const sorted = (spell) => ({
    count: 3,
    periods: 1,
    dimension: 1,
    values: [3, 14, 2],
    labels: labels.toSorted().map((label) => spell(...label.split('-'))),
  });

  it.each([
    (y, m, d) => `${y}-${m}-${d} 00:00:00`,
    (y, m, d) => `${y}-${m}-${d}T00:00:00+02:00`,
    (y, m, d) => `${d}.${m}.${y}`,
    (y, m, d) => `${Number(m)}/${Number(d)}/${y}`,
    (y, m, d) => `${d}/${m}/${y.slice(2)}`,
    (y, m, d) => `${y}${m}${d}`,
    (y, m, d) => String(Date.UTC(y, m - 1, d) / 864e5 + 25569),
  ])('are matched by their dates in spelling %#', (spell) => {
    expect([...expand(days, sorted(spell)).values]).toEqual([14, 3, 2]);
  });

  it('are refused under other names, and matched by order with a note if they are only numbered', () => {
    expectFault(
      () =>
        expand(
          days,
          sorted((y, m, d) => `2024-${m}-${d}`),
        ),
      'invalid-data',
      /"2024-10-03", which is none/,
    );
    const notes = [];
    expand(days, { ...sorted(String), labels: ['1', '2', '3'] }, { onNote: (note) => notes.push(note) });
    expect(notes).toEqual([expect.stringContaining('by their order')]);
  });

  it.each(['', ' --period day'])("may be the kept days' rows alone, with their times%s", async (flag) => {
    const stamp = (hour) => new Date(Date.UTC(2025, 5, 1, hour)).toISOString().slice(0, 19).replace('T', ' ');
    const loadAt = (hour) => (Math.floor(hour / 24) % 7) ** 2 + (hour % 24);
    put('june.csv', ['time,load', ...range(720).map((hour) => `${stamp(hour)},${loadAt(hour)}`)]);
    await call('reduce june.csv --period day --count 7 -o june.json');
    const hours = JSON.parse(readFileSync(join(cwd, 'june.json'))).indices.flatMap((day) =>
      range(24).map((hour) => 24 * day + hour),
    );
    put('dispatch.csv', [
      'snapshot,gas,wind',
      ...hours.map((hour) => `${stamp(hour)},${loadAt(hour)},${-loadAt(hour)}`),
    ]);
    const { stdout, stderr } = await call(`expand june.json dispatch.csv${flag}`);
    expect(stdout, stderr).toMatch(/^time,gas,wind\n/);
    expect(rowsOf(stdout).map(([, gas, wind]) => [+gas, 0 - wind])).toEqual(
      range(720).map((hour) => [loadAt(hour), loadAt(hour)]),
    );
  });

  it('come with a warning where fitted weights give other totals', () => {
    const kept = reduce([1, 1, 1, 9], { count: 2 });
    const warningsOf = (reduction) => {
      const warnings = [];
      expand(reduction, undefined, { onWarning: (warning) => warnings.push(warning) });
      return warnings;
    };
    expect(warningsOf(kept)).toEqual([]);
    expect(warningsOf({ ...kept, scenarios: { ...kept.scenarios, probabilities: [0.5, 0.5] } })).toEqual([
      expect.stringContaining('by 40%'),
    ]);
  });
});

it('matches a table of trials by its unnamed first column, also without gradients', async () => {
  const days = range(6).map((day) => day + 13);
  put('days.csv', ['scenario,a,b', ...days.map((day) => `2025-03-${day},${day},${day % 4}`)]);
  const trial = (header, nameOf, order) => [header, ...order.map((day) => `${nameOf(day)}${day ** 3},5`)];
  put(
    'plain.csv',
    trial('cost,decision_x', () => '', days),
  );
  put(
    'named.csv',
    trial(',cost,decision_x', (day) => `${day}.03.2025,`, days.toReversed()),
  );
  put(
    'other.csv',
    trial(',cost,decision_x', (day) => `${day}.03.2024,`, days),
  );
  const [plain, named, other] = await Promise.all(
    ['plain', 'named', 'other'].map((name) => call(`reduce days.csv --count 2 --trials ${name}.csv`)),
  );
  expect([plain.code, named.stdout]).toEqual([0, plain.stdout]);
  expect([plain.stderr.includes('by their order'), named.stderr.includes('by their order')]).toEqual([true, false]);
  expect(other.stderr).toContain('"13.03.2024" is none of the scenarios');
});

it('closes no cycle between years that do not follow each other', () => {
  const cyclic = (labels) =>
    buildLattice(
      { count: 3, periods: 2, dimension: 1, values: [1, 2, 3, 4, 5, 6], labels },
      { nodes: 2, cyclic: true, discount: 0.9 },
    );
  for (const labels of [
    ['2012', '2016', '2021'],
    ['2012', '2016', '2020'],
    ['01.01.2012', '01.01.2016', '01.01.2021'],
  ]) {
    expectFault(() => cyclic(labels), 'invalid-data', /one follows the other/);
  }
  expect(cyclic(['2012', '2013', '2021']).warnings.join()).toContain('do not follow');
});

it('closes a cycle between runs that each last two years', () => {
  const labels = ['2012-01-02', '2013-12-27', '2015-12-21'];
  const runs = { count: 3, periods: 500, dimension: 1, values: range(1500), labels };
  expect(buildLattice(runs, { nodes: 2, cyclic: true, discount: 0.9 }).warnings.join()).not.toContain('do not follow');
});

describe('expanded times', () => {
  const berlin = new Intl.DateTimeFormat('sv', { timeZone: 'Europe/Berlin', dateStyle: 'short', timeStyle: 'short' });
  const local = (ms) => `${berlin.format(ms)}+0${(Date.parse(`${berlin.format(ms)}Z`) - ms) / 36e5}:00`;
  it.each([
    ['month ends', 'year', range(36).map((month) => new Date(Date.UTC(2019, month + 1, 0)).toJSON().slice(0, 10))],
    ['spring', 'day', range(71).map((hour) => local(Date.UTC(2024, 2, 29, 23 + hour)))],
    ['autumn', 'day', range(292).map((quarter) => local(Date.UTC(2024, 9, 25, 22, 15 * quarter)))],
    ['spring without offsets', 'day', range(71).map((hour) => berlin.format(Date.UTC(2024, 2, 29, 23 + hour)))],
  ])("are the input's: %s", async (_, period, times) => {
    put('history.csv', ['time,load', ...times.map((time, row) => `${time},${row}`)]);
    await call(`reduce history.csv --period ${period} --count 2 -o kept.json`);
    expect(rowsOf((await call('expand kept.json')).stdout).map(([time]) => time)).toEqual(times);
    expect((await read(readFileSync(join(cwd, 'history.csv')), { period })).times[0]).toBe(times[0]);
  });
});

it('cuts by the spread over time, where that between scenarios would drown a component', () => {
  const year = (factor) => range(12).map((t) => [factor * (1000 + 100 * (t >= 6) + t), Number(t >= 3)]);
  const cuts = [3, 3, 6];
  expect([...reduce([year(1)], { count: 1, segments: 3, scale: 'std' }).durations]).toEqual(cuts);
  expect([...segment([year(1), year(1.0004)], { count: 3, scale: 'std' }).durations]).toEqual([...cuts, ...cuts]);
});
