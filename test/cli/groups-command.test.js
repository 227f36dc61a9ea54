import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { reduce } from 'fantree';
import { read, write } from 'fantree/io';
import { describe, expect, it } from 'vitest';
import { expectRejection, range } from '../support/helpers.js';
import { fantree, scratchFolder } from '../support/processes.js';
import { energyYear, yearCsv } from '../support/year.js';

const groupsOf = async (text, options) => (await read(text, options)).groups;

describe('groupBy while reading', () => {
  it('takes a column in each layout, which is then no value', async () => {
    const rows = await read('name,tariff,t1,t2\na,1,1.5,2\nb,2,,3\nc,2,4,5\n', { groupBy: 'Tariff', missing: 'drop' });
    expect([rows.groups, rows.scenarios.periods]).toEqual([['1', '2'], 2]);
    const long = 'scenario,period,zone,load\nb,1,west,1.5\na,1,east,2\nb,2,west,3\na,2,east,4\n';
    expect(await groupsOf(long, { groupBy: ['zone'] })).toEqual(['east', 'west']);
    const history = range(8).map(
      (at) => `2025-01-0${3 + (at >> 1)} ${at % 2 ? 12 : '00'}:00,${at < 4 ? 'wet' : 'dry'},${at}.5`,
    );
    const text = `time,season,load\n${history.join('\n')}`;
    const days = ['wet workday', 'wet weekend', 'dry weekend', 'dry workday'];
    expect(await groupsOf(text, { period: 'day', groupBy: 'season,weekend' })).toEqual(days);
    const files = [`time,wind\n${history.map((row) => row.replace(/,\w+/, '')).join('\n')}`, text];
    expect(await groupsOf(files, { period: 'day', groupBy: 'season,weekend', files: 'components' })).toEqual(days);
    expect(await groupsOf([text, text], { period: 4, stride: 3, groupBy: 'weekday' })).toEqual([
      'Fri',
      'Sat',
      'Fri',
      'Sat',
    ]);
  });

  it('leaves the parts of a date to the calendar', async () => {
    const text = `year,month,day,hour,load\n${range(48)
      .map((at) => `2025,${1 + Math.floor(at / 24)},${at < 24 ? 31 : 1},${at % 24},${at}.5`)
      .join('\n')}`;
    expect(await groupsOf(text, { period: 'day', groupBy: 'year,month' })).toEqual(['2025 Jan', '2025 Feb']);
  });

  it('notes texts that look like one group', async () => {
    const { groups, notes } = await read('name,zone,t1\na,East,1\nb,east.,2\n', { groupBy: 'zone' });
    expect([groups, notes]).toEqual([['East', 'east.'], [expect.stringMatching(/spelled differently/)]]);
  });

  it('refuses a blank, an unknown name, and dates that are missing or unclear', async () => {
    await expectRejection(
      read('name,zone,t1\na,x,1\nb,,2\n', { groupBy: 'zone' }),
      'invalid-file',
      /"b" has no "zone"/,
    );
    await expectRejection(read('name,t1\na,1\n', { groupBy: 'zone' }), 'invalid-option', /a column/);
    await expectRejection(
      read('year,t1,t2\n2001,1,2\n2002,3,4\n', { groupBy: 'season' }),
      'conflicting-options',
      /"2001"/,
    );
  });
});

it('the command reduces in groups, stores them, and sends new days to their own', async () => {
  const cwd = scratchFolder();
  const year = energyYear({ days: 100 });
  writeFileSync(join(cwd, 'year.csv'), yearCsv(year));
  const command = (line, ...more) => fantree([...line.split(' '), ...more], { cwd });
  const grouping = 'year.csv --period day --group-by season --group-by weekend';
  const { stderr } = await command(
    `reduce ${grouping} --count 9 --scale range -o days.json --group-counts`,
    'winter workday=5',
  );
  const days = reduce(year, {
    count: 9,
    scale: 'range',
    groupBy: 'season,weekend',
    groupCounts: { 'winter workday': 5 },
  });
  expect(readFileSync(join(cwd, 'days.json'), 'utf8')).toBe(write(days, 'json'));
  expect(stderr).toMatch(/By group: .*winter workday 5/);
  const routed = JSON.parse((await command(`route days.json ${grouping} --json`)).stdout);
  expect(routed.assignment.map((place) => days.indices[place])).toEqual([...days.assignment]);
  const counted = await command(
    'reduce year.csv --period day --group-by season --group-counts winter=2,spring=1 --json',
  );
  expect(JSON.parse(counted.stdout).groups).toEqual(['winter', 'winter', 'spring']);
  expect((await command(`reduce ${grouping} --count 9 --keep-tail load`)).stderr).toContain('with --group-by.');
  expect(await command(`reduce ${grouping} --count 3`)).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/4 groups.*--count/),
  });
});
