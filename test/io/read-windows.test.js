import { assign, reduce } from 'fantree';
import { read, write } from 'fantree/io';
import { randomWalk } from 'fantree/samplers';
import { describe, expect, it } from 'vitest';
import { expectClose, expectFault, expectRejection, range, sum } from '../support/helpers.js';

const two = (number) => String(number).padStart(2, '0');
const MONTHS = 'Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec';
/** Each value counts the months since January 2001. */
const yearRows = (years) =>
  years.map((year) => `${year},${range(12).map((month) => 12 * (year - 2001) + month + 0.5)}`);
const byYear = (years) => `year,${MONTHS}\n${yearRows(years).join('\n')}\n`;
const hourly = (from, length, valueAt = (hour) => hour + 0.5) =>
  `time,load\n${range(length)
    .map((at) => `${new Date(Date.UTC(2025, 0, 6, from + at)).toISOString().slice(0, 16)},${valueAt(from + at)}`)
    .join('\n')}\n`;
const startsOf = ({ count, periods, values }) => range(count).map((window) => values[window * periods] - 0.5);
const expectRuns = ({ periods, values }) =>
  expect(values.every((value, at) => at % periods === 0 || value === values[at - 1] + 1)).toBe(true);

describe('stride', () => {
  it.each([
    [
      'a row for each month',
      `date,inflow\n${range(48)
        .map((at) => `${2001 + Math.floor(at / 12)}-${two(1 + (at % 12))},${at}.5`)
        .join('\n')}`,
    ],
    ['a row for each year', byYear([2001, 2002, 2003, 2004])],
    ['years from the newest', byYear([2004, 2003, 2002, 2001])],
    ['years without a header', yearRows([2001, 2002, 2003, 2004]).join('\n')],
  ])('cuts 24 months from each January, from %s', async (_, text) => {
    for (const stride of [12, 'year']) {
      const { scenarios } = await read(text, { period: 24, stride });
      expect([startsOf(scenarios), scenarios.periods, scenarios.dimension]).toEqual([[0, 12, 24], 24, 1]);
      expect(scenarios.labels.map((label) => label.slice(0, 4))).toEqual(['2001', '2002', '2003']);
      expectRuns(scenarios);
    }
  });

  it('never joins years across one that is missing', async () => {
    const text = byYear([2001, 2002, 2004, 2005]);
    await expectRejection(read(text, { period: 24, stride: 12 }), 'missing-value', /2003, which has no row/);
    const { scenarios, notes } = await read(text, { period: 24, stride: 12, missing: 'drop' });
    expect([scenarios.labels, notes.at(-1)]).toEqual([['2001', '2004'], expect.stringMatching(/2002, 2003\./)]);
    const filled = await read(text, { period: 24, stride: 12, missing: 'interpolate' });
    expect(startsOf(filled.scenarios)).toEqual([0, 12, 24, 36]);
    expectRuns(filled.scenarios);
  });

  it('joins rows of days, and any rows that it is told of', async () => {
    const days = range(4).map((day) => `2025-03-0${day + 1},${range(24).map((hour) => 24 * day + hour + 0.5)}`);
    const text = `date,${range(24).map((hour) => `${two(hour)}:00`)}\n${days.join('\n')}`;
    expect(startsOf((await read(text, { period: 48, stride: 24 })).scenarios)).toEqual([0, 24, 48]);
    const { scenarios } = await read(text, { period: 'day', stride: 12 });
    expect([scenarios.count, scenarios.labels[1], scenarios.periodLabels]).toEqual([7, '2025-03-01 12:00', undefined]);
    const plain = await read('0.5,1.5,2.5\n3.5,4.5,5.5\n', { layout: 'rows', period: 4, stride: 1 });
    expect(startsOf(plain.scenarios)).toEqual([0, 1, 2]);
  });

  it('starts at midnight when it is a day, and says what is left out', async () => {
    const { scenarios, notes, times } = await read(hourly(5, 240), { period: 'week', stride: 'day' });
    expect([startsOf(scenarios), scenarios.labels[0]]).toEqual([[24, 48, 72], '2025-01-07']);
    expect([times[168], notes]).toEqual([
      '2025-01-08 00:00',
      [
        expect.stringMatching(/first 19 steps/),
        expect.stringMatching(/last 5 steps/),
        expect.stringMatching(/3 windows/),
      ],
    ]);
    const apart = await read(hourly(0, 24 * 15), { period: 'day', stride: 'week' });
    expect([startsOf(apart.scenarios), apart.scenarios.periodLabels[1]]).toEqual([[0, 168, 336], '01:00']);
  });

  it('leaves out a long gap at an end, and fills the others alike in all windows', async () => {
    const text = hourly(0, 20, (hour) => (hour < 5 || hour === 10 ? 'NaN' : hour + 0.5));
    const { scenarios } = await read(text, { period: 4, stride: 2, missing: 'interpolate' });
    expect(startsOf(scenarios)).toEqual([6, 8, 10, 12, 14, 16]);
    expectRuns(scenarios);
  });

  it('refuses what it cannot do', async () => {
    await expectRejection(read('1\n2\n', { stride: 1 }), 'conflicting-options', /needs `period`/);
    await expectRejection(read('1\n2\n', { period: 1, stride: 0 }), 'invalid-option', /`stride`/);
    await expectRejection(read('1.5\n2\n', { period: 1, stride: 'day' }), 'conflicting-options', /needs dates/);
  });
});

describe('a held-out check on windows', () => {
  const history = [...randomWalk({ count: 1, periods: 400, seed: 3 }).values].join('\n');

  it.each([
    [20, 3],
    [11, 10],
  ])('builds on none of %i periods, every %i, that overlaps a held-out one', async (period, stride) => {
    const windows = (await read(history, { period, stride })).scenarios;
    const { count, values } = (await read(write(windows, 'npy'))).scenarios;
    const pathsAt = (indices) => indices.map((at) => values.slice(at * period, (at + 1) * period));
    const parts = range(5).map((fold) => {
      const held = range(count).slice(Math.floor((fold * count) / 5), Math.floor(((fold + 1) * count) / 5));
      const apart = range(count).filter((own) => held.every((other) => Math.abs(own - other) * stride >= period));
      return (held.length / count) * assign(reduce(pathsAt(apart), { count: 6 }), pathsAt(held)).distance;
    });
    expectClose(reduce({ count, periods: period, values }, { count: 6, validate: true }).heldOutDistance, sum(parts));
  });

  it('is refused where all windows overlap', async () => {
    const { scenarios } = await read(history, { period: 390, stride: 1 });
    expectFault(() => reduce(scenarios, { count: 2, validate: true }), 'conflicting-options', /overlapping windows/);
  });
});
