import { strToU8, zipSync } from 'fflate';
import { read, write } from 'fantree/io';
import { describe, expect, it } from 'vitest';
import { expectRejection, range } from '../support/helpers.js';
import { describeShared, readShared } from '../support/shared.js';

const filesOf = (contents) => Object.entries(contents).map(([name, content]) => ({ name, content }));
const joined = (contents, options) => read(filesOf(contents), { files: 'components', ...options });
const hourly = (name, from, length, offset, minutes = 60) =>
  `time,${name}\n${range(length)
    .map(
      (at) => `${new Date(Date.UTC(2025, 0, 6, from, at * minutes)).toISOString().slice(0, 16)},${offset + from + at}`,
    )
    .join('\n')}\n`;

describe('files as components', () => {
  it('are matched by the labels of scenarios and periods, in any order and spelling', async () => {
    const contents = {
      'in/load.csv': 'day,probability,Jan,Feb\n2025-03-14,1,1.5,2.5\n2025-03-15,3,3.5,4.5\n',
      'in/wind.csv': 'day,February,January\n15.03.2025,40.5,30.5\n14.03.2025,20.5,10.5\n',
    };
    const { scenarios } = await joined(contents, { layout: 'rows' });
    expect([...scenarios.values]).toEqual([1.5, 10.5, 2.5, 20.5, 3.5, 30.5, 4.5, 40.5]);
    expect([scenarios.componentLabels, [...scenarios.probabilities]]).toEqual([
      ['load', 'wind'],
      [0.25, 0.75],
    ]);
    const archive = zipSync(Object.fromEntries(Object.entries(contents).map(([name, text]) => [name, strToU8(text)])));
    expect((await read(archive, { files: 'components', layout: 'rows' })).scenarios).toEqual(scenarios);
  });

  it('count what one file lacks as missing', async () => {
    const contents = {
      'a.csv': 'year,t1,t2\n2002,1.5,2\n2003,3,4\n',
      'b.csv': 'year,t1,t2\n2001,5.5,6\n2002,7,8\n2003,9,9\n',
    };
    await expectRejection(joined(contents), 'missing-value', /"2001", period "t1", which "a.csv" does not have/);
    const { scenarios, notes } = await joined(contents, { missing: 'drop' });
    expect([scenarios.labels, notes.at(-1)]).toEqual([['2002', '2003'], expect.stringMatching(/: 2001\.$/)]);
  });

  it.each(['day', 24, 5])('join histories that start at different times, and cut them by %s', async (period) => {
    const contents = {
      'a.csv': hourly('load,price', 7, 90, 0.5).replaceAll('.5\n', '.5,7\n'),
      'b.csv': hourly('wind', 3, 80, 1000.5),
    };
    const { scenarios, times } = await joined(contents, { period, missing: 'drop', columns: ['wind,load'] });
    const { values, componentLabels } = scenarios;
    expect(componentLabels).toEqual(['load', 'wind']);
    times.forEach((time, row) => {
      const hour = (Date.parse(`${time}Z`) - Date.UTC(2025, 0, 6)) / 3.6e6;
      expect([values[2 * row], values[2 * row + 1]]).toEqual([hour + 0.5, hour + 1000.5]);
    });
    expect(times.length).toBe({ day: 48, 24: 48, 5: 75 }[period]);
    await expectRejection(
      joined(contents, { period, columns: ['wind', 'load', 'sun'] }),
      'invalid-option',
      /"sun".*any file/,
    );
  });

  it('take lone columns, arrays and stored sets', async () => {
    const lone = await joined({ 'a.csv': hourly('load', 0, 3, 0.5), 'b.csv': hourly('wind', 0, 3, 9.5) });
    expect(lone.scenarios).toMatchObject({ count: 1, periods: 3, componentLabels: ['load', 'wind'] });
    const mixed = await joined({
      'a.npy': write([[1], [2]], 'npy'),
      'b.json': write({ count: 2, periods: 1, values: [3, 4], labels: ['x', 'y'] }, 'json'),
    });
    expect([[...mixed.scenarios.values], mixed.notes]).toEqual([
      [1, 3, 2, 4],
      [expect.stringMatching(/by their order/)],
    ]);
  });

  it('are refused where they cannot be matched', async () => {
    const refused = (contents, pattern, options) => expectRejection(joined(contents, options), 'invalid-file', pattern);
    await refused({ a: 'name,t1\nx,1\ny,2\n', b: 'name,t1\nu,1\nv,2\n' }, /no label is in all files/);
    await refused({ a: '1.5,2\n3,4\n', b: '1.5,2\n' }, /"a" has 2 scenarios, and "b" has 1/);
    await refused(
      { a: 'name,p,t1\nx,0.5,1\ny,0.5,2\n', b: 'name,p,t1\nx,0.1,1\ny,0.9,2\n' },
      /different probabilities/,
    );
    await refused({ a: hourly('a', 0, 48, 0.5), b: hourly('b', 0, 192, 0.5, 15) }, /60 minutes.*15 minutes/, {
      period: 'day',
    });
    await refused({ a: hourly('a', 0, 24, 0.5), b: hourly('b', 48, 24, 0.5) }, /No time is in all/, { period: 'day' });
  });
});

describeShared('the Brazilian inflows', () => {
  const regions = () =>
    Object.fromEntries(range(4).map((at) => [`hist_${at}.csv`, readShared(`data/brazil/hist_${at}.csv`)]));

  it('are 82 years of four regions', async () => {
    const { scenarios, notes } = await joined(regions(), { missing: 'drop' });
    expect(scenarios).toMatchObject({
      count: 82,
      periods: 12,
      dimension: 4,
      componentLabels: range(4).map((at) => `hist_${at}`),
    });
    expect([scenarios.labels[0], scenarios.values[0], notes]).toEqual([
      '1931',
      56896.8,
      ['Dropped 1 scenario with missing values: 1983.'],
    ]);
  });

  it('are 80 windows of two years', async () => {
    const { scenarios, notes } = await joined(regions(), { missing: 'drop', period: 24, stride: 12 });
    expect([scenarios.count, scenarios.periods, scenarios.values[48], notes.at(-1)]).toEqual([
      80,
      24,
      56451.95,
      expect.stringMatching(/1982, 1983/),
    ]);
  });
});
