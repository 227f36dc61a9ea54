// Kinds of tables that were once misread, each in other spellings than the shared cases have.
import { read } from 'fantree/io';
import { strToU8, zipSync } from 'fflate';
import { expect, it } from 'vitest';
import { expectRejection, range } from '../support/helpers.js';

const table = (header, count, row) => [header, ...range(count).map(row)].join('\n');
const shapeOf = ({ scenarios }) => [scenarios.count, scenarios.periods, scenarios.dimension];
const NAMES = 'January February March April May June July August September October November December'.split(' ');
const hourAt = (row) => new Date(Date.UTC(2030, 4, 6, row)).toISOString().slice(0, 16).replace('T', ' ');

it.each([
  (year, month) => `${NAMES[month]} ${year}`,
  (year, month) => `${NAMES[month].slice(0, 3).toUpperCase()}-${year}`,
  (year, month) => `${year} ${NAMES[month].slice(0, 3)}`,
  (year, month) => `${NAMES[month].slice(0, 3)}-${year % 100}`,
  (year, month) => `${month + 1}/${year}`,
  (year, month) => `${year}/${String(month + 1).padStart(2, '0')}`,
  (year, month) => `${year}M${String(month + 1).padStart(2, '0')}`,
])('lets months run forwards in spelling %#', async (spell) => {
  const text = table(
    'month,price',
    24,
    (row) => `${spell(2031 - Math.floor(row / 12), 11 - (row % 12))},${23.5 - row}`,
  );
  expect([...(await read(text, { period: 12 })).scenarios.values]).toEqual(range(24).map((month) => month + 0.5));
});

it('reads quarters, leaves words that start like months, and says where it knows no order', async () => {
  const quarters = table('quarter,price', 8, (row) => `Q${4 - (row % 4)} ${2031 - (row >> 2)},${7.5 - row}`);
  expect((await read(quarters, { period: 'year' })).scenarios).toMatchObject({ labels: ['2030', '2031'], periods: 4 });
  expect((await read('name,a,b\nMarket 2030,1,2\nDecade 2040,3,4')).scenarios.labels).toEqual([
    'Market 2030',
    'Decade 2040',
  ]);
  const { notes } = await read('period,price\nlate,1.5\nmiddle,2.5\nearly,3.5\nfirst,4.5', { period: 2 });
  expect(notes.join()).toMatch(/no known dates/);
});

it('takes a count of the steps for no value, whatever its name', async () => {
  const text = table('load,zone,k', 96, (row) => `${row + 0.5},${row < 48 ? 'North' : 'South'},${row % 48}`);
  const result = await read(text, { period: 24 });
  expect([shapeOf(result), result.scenarios.componentLabels]).toEqual([
    [2, 24, 2],
    ['North', 'South'],
  ]);
});

it('names repeated columns by a second row of numbers, and finds a name at any level', async () => {
  const body = (header) => table(header, 24, (row) => `${hourAt(row)},${row}.5,1.5,2.5`);
  const heights = await read(body('what,wind,wind,heat\nheight,10,80,2'), { period: 'day' });
  expect(heights.scenarios.componentLabels).toEqual(['wind 10', 'wind 80', 'heat']);
  const levels = body('site,a,b,c\nkind,wind,wind,demand\nsteps,,,');
  expect((await read(levels, { period: 'day', columns: ['demand'] })).scenarios.values[0]).toBe(2.5);
});

it('keeps reading times after midnight as ends beside a column of starts', async () => {
  const text = table('from,until then,load', 48, (row) => `${hourAt(row)},${hourAt(row + 1)},${row}.5`);
  expect(shapeOf(await read(text.replace('until then', 'stamp'), { period: 'day', timeColumn: 'stamp' }))).toEqual([
    2, 24, 1,
  ]);
});

it.each(['#DIV/0!', '#VALUE!', '#NAME?', '#WERT!'])('takes %s for a missing value', async (error) => {
  expect([...(await read(`a,b,c\n1.5,${error},3.5\n1,2,3`, { missing: 'interpolate' })).scenarios.values]).toEqual([
    1.5, 2.5, 3.5, 1, 2, 3,
  ]);
});

it('reads a year in each row, without its annual figure', async () => {
  const text = table(`Jahr,${NAMES},ANN`, 3, (row) => `${2020 + row},${range(13).map((month) => month + 0.5)}`);
  for (const options of [{}, { period: 'year' }]) {
    expect((await read(text, options)).scenarios).toMatchObject({ labels: ['2020', '2021', '2022'], periods: 12 });
  }
});

function npy(type, shape, bytes) {
  const header = `{'descr': '${type}', 'fortran_order': False, 'shape': (${shape},), }`.padEnd(117) + '\n';
  return Uint8Array.from([0x93, ...strToU8('NUMPY'), 1, 0, header.length, 0, ...strToU8(header), ...bytes]);
}

it('says when it leaves labels out, and names the true shape of what is too large', async () => {
  const values = npy('|u1', '2, 2', [1, 2, 3, 4]);
  const { scenarios, notes } = await read(zipSync({ 'values.npy': values, 'labels.npy': npy('|O', 2, []) }));
  expect([scenarios.labels, notes]).toEqual([undefined, [expect.stringMatching(/Left out "labels"/)]]);
  const huge = zipSync({ 'values.npy': npy('<f8', '4000000, 24, 3', []) });
  await expectRejection(read(huge), 'too-large', /4,000,000 scenarios × 24 periods × 3 components/);
});
