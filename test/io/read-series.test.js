import { read } from 'fantree/io';
import { describe, expect, it } from 'vitest';
import { expectRejection, range } from '../support/helpers.js';

const HOUR = 3_600_000;
const valueAt = (index) => 10.5 + 2 * index;

/** Rows of a straight line, so that a rightly interpolated or averaged hour lies on it too. */
function rows(start, count, stamp, step = HOUR) {
  return range(count).map((index) => {
    const [y, m, d, h, min] = new Date(Date.parse(`${start}Z`) + index * step).toISOString().split(/\D/);
    return `${stamp({ y, m, d, h, min })},${valueAt(index)}`;
  });
}

const iso = ({ y, m, d, h, min }) => `${y}-${m}-${d} ${h}:${min}`;
const table = (lines, header = 'time,price') => [header, ...lines].join('\n');
const byDay = (lines, options) => read(table(lines), { period: 'day', ...options });

describe('three days of hours', () => {
  const styles = {
    ISO: ['time', iso],
    'ISO with an offset': ['time', ({ y, m, d, h }) => `${y}-${m}-${d}T${h}:00:00+01:00`],
    'day-first with points': ['Datum', ({ y, m, d, h }) => `${d}.${m}.${y} ${h}:00`],
    'day-first with slashes': ['time', ({ y, m, d, h }) => `${d}/${m}/${y} ${h}:00`],
    'month-first with AM and PM': [
      'time',
      ({ y, m, d, h }) => `${+m}/${+d}/${y} ${h % 12 || 12}:00 ${h < 12 ? 'AM' : 'PM'}`,
    ],
    'named months': ['time', ({ y, d, h }) => `${d}-Apr-${y} ${h}:00`],
    ranges: ['MTU (CET)', ({ y, m, d, h }) => `${d}.${m}.${y} ${h}:00 - ${d}.${m}.${y} ${h}:59`],
    'ranges beside columns of text': [
      'MTU,Currency,Zone',
      ({ y, m, d, h }) => `${d}.${m}.${y} ${h}:00 - ${d}.${m}.${y} ${h}:59,EUR,DE`,
    ],
    'quoted ranges beside text': [
      '"MTU","Currency"',
      ({ y, m, d, h }) => `"${d}.${m}.${y} ${h}:00 - ${d}.${m}.${y} ${h}:59","EUR"`,
    ],
    'offsets beside text': ['time,zone', (parts) => `${iso(parts)}+02:00,BZN|DE-LU`],
    'date and time apart': ['Date,Start,End', ({ y, m, d, h }) => `${d}.${m}.${y},${h}:00,${h}:59`],
    'hours from 1 to 24': ['date,hour', ({ y, m, d, h }) => `${y}-${m}-${d},${+h + 1}`],
    'year, month, day and hour apart': ['Year,Month,Day,Hour', ({ y, m, d, h }) => `${y},${+m},${+d},${+h}`],
    'Unix time': ['timestamp', (parts) => Date.parse(`${iso(parts)}Z`) / 1000],
    "a spreadsheet's day numbers": [
      'date',
      (parts) => (Date.parse(`${iso(parts)}Z`) / (24 * HOUR) + 25_569).toFixed(6),
    ],
    'an index and a year beside them': [',time,year', (parts) => `${parts.d * 24 + +parts.h},${iso(parts)},${parts.y}`],
  };
  for (const [name, [header, stamp]] of Object.entries(styles)) {
    it(`as ${name}, oldest or newest first`, async () => {
      const lines = rows('2017-04-10T00:00', 72, stamp);
      for (const ordered of [lines, lines.toReversed()]) {
        const { scenarios } = await read(table(ordered, `${header},price`), { period: 'day' });
        expect([...scenarios.values]).toEqual(range(72).map(valueAt));
        expect(scenarios).toMatchObject({
          periods: 24,
          labels: ['2017-04-10', '2017-04-11', '2017-04-12'],
          componentLabels: ['price'],
        });
      }
    });
  }
});

describe('a clock change', () => {
  const spring = rows('2024-03-30T00:00', 72, iso);
  const autumn = rows('2024-10-26T00:00', 72, iso);
  const quarters = rows('2024-03-09T00:00', 288, iso, HOUR / 4);
  const cases = {
    'a skipped hour': [spring.toSpliced(26, 1), /2024-03-31.*interpolated/],
    'a skipped hour with an empty row': [spring.with(26, '2024-03-31 02:00,'), /interpolated/],
    'four skipped quarters in America': [quarters.toSpliced(104, 4), /2024-03-10.*interpolated/],
    'a doubled hour': [
      autumn.toSpliced(26, 1, `2024-10-27 02:00+02:00,${valueAt(25)}`, `2024-10-27 02:00+01:00,${valueAt(27)}`),
      /2024-10-27.*averaged/,
    ],
  };
  for (const [name, [lines, note]] of Object.entries(cases)) {
    it(`is mended with a note: ${name}`, async () => {
      const { scenarios, notes } = await byDay(lines);
      expect([...scenarios.values]).toEqual(range(3 * scenarios.periods).map(valueAt));
      expect(notes.join()).toMatch(note);
      expect((await read(table(lines), { period: scenarios.periods })).scenarios.values).toEqual(scenarios.values);
    });
  }

  it('excuses no other gap or repeat', async () => {
    await expectRejection(byDay(spring.toSpliced(2, 1)), 'missing-value', /2024-03-30 02:00/);
    await expectRejection(byDay(autumn.toSpliced(26, 1)), 'missing-value', /2024-10-27 02:00/);
    await expectRejection(read(table(spring.toSpliced(24, 1)), { period: 24 }), 'missing-value', /2024-03-31 00:00/);
    await expectRejection(byDay(spring.toSpliced(40, 0, spring[40])), 'invalid-file', /Rows 42 and 43/);
  });
});

describe('a series', () => {
  const lines = rows('2024-01-03T05:00', 24 * 20, iso);

  it('leaves out incomplete first and last periods, and starts weeks on Monday', async () => {
    const days = await byDay(lines);
    expect([days.scenarios.count, days.scenarios.values[0], days.scenarios.periodLabels[7]]).toEqual([
      19,
      valueAt(19),
      '07:00',
    ]);
    expect(days.notes.join()).toMatch(/first day, with 19 of 24.*last day, with 5 of 24/);
    expect((await read(table(lines), { period: 'week' })).scenarios.labels).toEqual(['2024-01-08', '2024-01-15']);
  });

  it('drops a day with a gap, or interpolates across midnight', async () => {
    const gappy = lines.toSpliced(42, 2);
    expect((await byDay(gappy, { missing: 'drop' })).scenarios.labels.slice(0, 1)).toEqual(['2024-01-06']);
    expect((await byDay(gappy, { missing: 'interpolate' })).scenarios).toEqual((await byDay(lines)).scenarios);
  });

  it('is cut by rows without dates, over weekends, and over nights', async () => {
    const shape = async (text, period) => Object.values((await read(text, { period })).scenarios).slice(0, 3);
    expect(await shape(range(7).map(valueAt).join('\n'), 3)).toEqual([2, 3, 1]);
    expect(await shape(table(rows('2024-01-01T00:00', 14, iso, 24 * HOUR).filter((_, day) => day % 7 < 5)), 5)).toEqual(
      [2, 5, 1],
    );
    expect(
      await shape(table(rows('2024-01-01T00:00', 72, iso).filter((_, hour) => hour % 24 >= 8 && hour % 24 < 20)), 12),
    ).toEqual([3, 12, 1]);
  });

  it('never guesses between day and month', async () => {
    const oneDay = rows('2024-02-01T00:00', 24, ({ y, m, d, h }) => `${d}/${m}/${y} ${h}:00`);
    await expectRejection(byDay(oneDay), 'ambiguous-file', /dateOrder/);
    expect((await byDay(oneDay, { dateOrder: 'month-first' })).scenarios.labels).toEqual(['2024-01-02']);
  });

  it('names a time that is wrong', async () => {
    await expectRejection(byDay(lines.with(9, '2024-02-30 14:00,1')), 'invalid-file', /row 11 does not exist/);
    await expectRejection(byDay(lines.with(9, '2024-01-03 14:20,1')), 'invalid-file', /row 11/);
    await expectRejection(byDay(lines.with(9, 'noon,1')), 'invalid-file', /"noon" at row 11/);
    await expectRejection(byDay(lines.with(9, '2204-01-03 14:00,1')), 'invalid-file', /mistyped/);
  });
});
