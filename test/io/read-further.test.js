import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { strToU8, zipSync } from 'fflate';
import { read } from 'fantree/io';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { expectRejection, range } from '../support/helpers.js';
import { ROOT, run, scratchFolder } from '../support/processes.js';
import { describeWithPython, PYTHON } from '../support/tools.js';

const valuesOf = async (...given) => [...(await read(...given)).scenarios.values];
const lines = (...rows) => `${rows.flat().join('\n')}\n`;
const two = (number) => String(number).padStart(2, '0');
const fixture = (name) => readFileSync(`${ROOT}/test/fixtures/times/${name}`);

describe('tables below each other', () => {
  const table = (title, keys, base) => [
    '',
    title,
    ',a,b,c',
    ...keys.map((key, row) => `${key},${base + row}.5,1.5,2.5`),
  ];
  const months = [203101, 203102, 203103];

  it('are not joined, and the note leads to the next', async () => {
    const text = lines(
      'About.',
      table('Returns', months, 0),
      table('Counts', months, 100),
      table('Annual', [2031, 2032], 200),
    );
    const first = await read(text, { layout: 'rows' });
    const skip = Number(/`skip` to (\d+)/.exec(first.notes.join())[1]);
    const { scenarios } = await read(text, { layout: 'rows', skip });
    expect([first.scenarios.count, scenarios.count, scenarios.values[0]]).toEqual([3, 3, 100.5]);
    const annual = lines(
      'About.',
      table('Monthly returns', months, 0),
      table('Annual returns', [2031, 2032, 2033], 200),
    );
    expect((await read(annual, { period: 3 })).scenarios.count).toBe(1);
  });

  it('are one table if only the page has changed', async () => {
    const text = lines(table('Prices, page 1', ['s1', 's2'], 0), table('Prices, page 2', ['s3', 's4'], 2)).replaceAll(
      ', page',
      ' page',
    );
    expect((await read(text)).scenarios.labels).toEqual(['s1', 's2', 's3', 's4']);
  });
});

it.each(['***', '----- -----', '===== ====='])('takes %s below the header for no row', async (rule) => {
  const text = lines(
    'wind heat',
    rule,
    range(4).map((row) => `${row}.5 1.5`),
  );
  expect(await valuesOf(text, { period: 2, missing: 'drop' })).toEqual(range(4).flatMap((row) => [row + 0.5, 1.5]));
});

describe('a history with missing rows', () => {
  const history = (dateOf) =>
    lines(
      'time,power',
      range(96).flatMap((hour) =>
        hour === 30 ? [] : `${dateOf(13 + Math.floor(hour / 24))} ${two(hour % 24)}:00,${hour}`,
      ),
    );

  it.each([(day) => `${day} 05 2031`, (day) => `2031 05 ${day}`])(
    'does not slide with dates in spaces %#',
    async (dateOf) => {
      const values = await valuesOf(history(dateOf), { period: 24, missing: 'drop' });
      expect(values.filter((_, at) => at % 24 === 0)).toEqual([0, 48, 72]);
    },
  );

  it('is refused where its dates cannot be read', () =>
    expectRejection(
      read(
        history((day) => `${day}th of May`),
        { period: 24 },
      ),
      'invalid-file',
      /would slide/,
    ));
});

it('cuts dates without a year into days, through the turn of the year', async () => {
  const rows = [
    [12, 31],
    [1, 1],
  ].flatMap(([month, day]) => range(24).map((hour) => `${month} ${day} ${hour + 1} ${hour}.5`));
  expect((await read(lines('MM DD HH WG', rows), { period: 'day' })).scenarios.labels).toEqual([
    '2001-12-31',
    '2002-01-01',
  ]);
});

it('takes a station and a year for no values', async () => {
  const rows = [4, 7].flatMap((station) =>
    [2031, 2032].map((year) => [station, year, ...range(12).map((month) => 9 * station + month)].join(' ')),
  );
  expect((await read(lines(rows))).scenarios).toMatchObject({ count: 4, periods: 12 });
  expect((await read(lines(rows), { where: { 1: '7' } })).scenarios).toMatchObject({
    labels: ['2031', '2032'],
    periods: 12,
  });
});

it('joins a row for each day into weeks', async () => {
  const rows = range(9).map((day) => [`2031-01-${two(5 + day)}`, ...range(24).map((hour) => 24 * day + hour)].join());
  const text = lines(['date', ...range(24).map((hour) => `${two(hour)}:00`)].join(), rows);
  expect(await valuesOf(text, { period: 'week' })).toEqual(range(168).map((hour) => 24 + hour));
});

it.each([
  ',loads,gens,gens\n,load,wind,solar',
  'time,loads,gens,gens\n,load,wind,solar',
  'loads,gens,gens\nload,wind,solar',
])('names the columns by the header row that tells them apart %#', async (header) => {
  const stamp = (hour) => (header.startsWith('loads') ? '' : `2031-01-01 0${hour}:00,`);
  const text = lines(
    header,
    range(4).map((hour) => `${stamp(hour)}${hour}.5,2.5,3.5`),
  );
  expect((await read(text, { period: 2 })).scenarios.componentLabels).toEqual(['load', 'wind', 'solar']);
});

it("takes tsam's durations, and notes a label column that a series cannot use", async () => {
  const tsam = lines(',Segment Step,Segment Duration,Load', '0,0,20,1.5', '0,1,4,2.5', '1,0,9,3.5', '1,1,15,4.5');
  const { durations, scenarios } = await read(tsam);
  expect([[...durations], [...scenarios.values]]).toEqual([
    [20, 4, 9, 15],
    [1.5, 2.5, 3.5, 4.5],
  ]);
  const { notes } = await read(lines('name,load', 'a,1', 'a,2', 'b,3', 'b,4'), { period: 2, labelColumn: 'name' });
  expect(notes.join()).toContain('`labelColumn`');
});

it('reads ISO dates in a workbook whatever the zone of the machine', async () => {
  vi.stubEnv('TZ', 'Asia/Tokyo');
  onTestFinished(vi.unstubAllEnvs);
  const rows = range(4).map(
    (hour) =>
      `<row r="${hour + 2}"><c r="A${hour + 2}" t="d"><v>2031-01-01T0${hour}:00:00</v></c><c r="B${hour + 2}"><v>${hour}</v></c></row>`,
  );
  const header = '<row r="1"><c r="A1" t="str"><v>time</v></c><c r="B1" t="str"><v>load</v></c></row>';
  const relation = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
  const parts = {
    'xl/workbook.xml': `<workbook xmlns:r="${relation}"><sheets><sheet name="S" sheetId="1" r:id="r1"/></sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships><Relationship Id="r1" Type="${relation}/worksheet" Target="worksheets/sheet1.xml"/></Relationships>`,
    'xl/worksheets/sheet1.xml': `<worksheet><sheetData>${header}${rows.join('')}</sheetData></worksheet>`,
  };
  const bytes = zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)])));
  expect((await read(bytes, { period: 2 })).scenarios.labels).toEqual(['2031-01-01 00:00', '2031-01-01 02:00']);
});

describe('Parquet from other programs', () => {
  it.each(['arrow-zone', 'polars-zone', 'times-of-day'])('has its days right: %s', async (name) => {
    const { scenarios, times } = await read(fixture(`${name}.parquet`), { period: 'day' });
    expect([scenarios.labels, [...scenarios.values]]).toEqual([['2031-07-01', '2031-07-02'], range(48)]);
    expect(times[1]).toBe(name.endsWith('zone') ? '2031-07-01 01:00+02:00' : '2031-07-01 01:00');
  });

  it('keeps the durations of ours that was saved anew', async () => {
    const { durations, scenarios } = await read(fixture('segments-saved-anew.parquet'));
    expect([[...durations], scenarios.dimension]).toEqual([[3, 1, 2, 2], 1]);
  });
});

it('reads gzip of several members, and checks each', async () => {
  const members = ['a,b\n1.5,2\n', '3.5,4\n', '5.5,6\n'].map((text) => gzipSync(text));
  expect(await valuesOf(Buffer.concat(members))).toEqual([1.5, 2, 3.5, 4, 5.5, 6]);
  members[1][members[1].length - 6] ^= 1;
  await expectRejection(read(Buffer.concat(members)), 'invalid-file', /damaged/);
});

describeWithPython('MAT of version 4', () => {
  const cwd = scratchFolder();
  it('is read, and refused if cut short', async () => {
    const script =
      "import scipy.io; scipy.io.savemat('old.mat', {'note': 'x', 'a': [[1., 2, 3], [4, 5, 6]]}, format='4')";
    await run(PYTHON, ['-c', script], { cwd });
    const bytes = readFileSync(`${cwd}/old.mat`);
    expect(await valuesOf(bytes)).toEqual([1, 2, 3, 4, 5, 6]);
    await expectRejection(read(bytes.subarray(0, -3)), 'invalid-file', /cut short/);
  });
});

it('takes dates in the last column for the labels of rows', async () => {
  expect((await read(lines('t1,t2,day', '1.5,2.5,2031-01-02', '3.5,4.5,2031-01-01'))).scenarios.labels).toEqual([
    '2031-01-02',
    '2031-01-01',
  ]);
});
