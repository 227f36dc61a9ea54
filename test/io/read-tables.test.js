import { read } from 'fantree/io';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { check } from '../support/arbitraries.js';
import { expectClose, expectRejection, range } from '../support/helpers.js';

const VALUES = [1234.5, -2.25, 30, 0.5, 2000, 7.75, 12, 4100.125, -0.5];
const WEIGHTS = [0.5, 0.3, 0.2];
const CLEAN = 'scenario,probability,t0,t1,t2\nSüd,0.5,1234.5,-2.25,30\nb,0.3,0.5,2000,7.75\nc,0.2,12,4100.125,-0.5\n';
const GERMAN =
  'Szenario;Wahrscheinlichkeit;t0;t1;t2\nSüd;0,5;1.234,5;-2,25;30\nb;0,3;0,5;2.000;7,75\nc;0,2;12;4.100,125;-0,5\n';
const BARE = '1234.5,-2.25,30\n0.5,2000,7.75\n12,4100.125,-0.5\n';
const prefixed = (text, prefixes) =>
  text
    .trim()
    .split('\n')
    .map((line, row) => prefixes[row] + line)
    .join('\n');

async function expectRead(input, options, { probabilities = [1 / 3, 1 / 3, 1 / 3], shape = [3, 3, 1], ...rest } = {}) {
  const { scenarios } = await read(input, options);
  expect([scenarios.count, scenarios.periods, scenarios.dimension]).toEqual(shape);
  expect([...scenarios.values]).toEqual(VALUES);
  expectClose(scenarios.probabilities, probabilities, 1e-15);
  expect(scenarios).toMatchObject(rest);
}

describe('a table with labels and probabilities', () => {
  const variants = {
    clean: CLEAN,
    'semicolons, decimal commas and thousands points': GERMAN,
    tabs: CLEAN.replaceAll(',', '\t'),
    'tabs and decimal commas': GERMAN.replaceAll(';', '\t'),
    'aligned by spaces': CLEAN.replaceAll(',', '   ').replace(/^/gm, ' '),
    'spaces and decimal commas': GERMAN.replaceAll(';', ' '),
    'spaces after commas': CLEAN.replaceAll(',', ', '),
    'quoted thousands commas': CLEAN.replace('1234.5', '"1,234.5"').replace('2000', '"2,000"'),
    'thousands spaces and apostrophes': CLEAN.replace('1234.5', "1'234.5").replace('2000', '2\u202f000'),
    'every field quoted, with decimal commas': GERMAN.replace(/[^;\n]+/g, '"$&"').replaceAll(';', ','),
    'a byte-order mark and CRLF': Buffer.from(`\ufeff${CLEAN.replaceAll('\n', '\r\n')}`),
    'CR alone': CLEAN.replaceAll('\n', '\r'),
    'UTF-16': Buffer.from(`\ufeff${CLEAN}`, 'utf16le'),
    'UTF-16, big-endian and unmarked': Buffer.from(CLEAN, 'utf16le').swap16(),
    'Windows-1252': Buffer.from(CLEAN, 'latin1'),
    'blank rows': `\n${CLEAN.replaceAll('\n', '\n,,,,\n\n')}`,
    'titles and a source': `Forecast 2024\nExported,2024-05-01\nVersion,2,,,\n\n${CLEAN}\nSource: our model\n`,
    'a separator line': `sep=;\n${GERMAN}`,
    'a row of units': CLEAN.replace('\n', '\n,%,MW,MW,MW\n'),
    'a row of units without any': CLEAN.replace('\n', '\n,-,-,-,-\n'),
    'capital headers': CLEAN.replace('scenario,probability', 'SCENARIO,Probability'),
    'a pandas index': prefixed(CLEAN, [',', '0,', '1,', '2,']),
    'R row names': prefixed(CLEAN, ['', '"1",', '"2",', '"3",']),
    percentages: CLEAN.replace(/,0\.([532]),(1234|0\.5|12)/g, ',$10%,$2'),
    'percentages without a sign': CLEAN.replace('probability', 'Probability (%)').replace(
      /,0\.([532]),(1234|0\.5|12)/g,
      ',$10,$2',
    ),
    'empty, text and year columns': CLEAN.replace('t2', 't2,spare,remark,Year').replace(
      /(30|75|-0\.5)\n/g,
      '$1,,ok,2024\n',
    ),
    'a row of totals': `${CLEAN}Total,1,1247,6097.875,37.25\n`,
    'numbered periods': CLEAN.replace('t0,t1,t2', '1,2,3'),
    'trailing delimiters': CLEAN.replaceAll('\n', ',\n'),
    'a scenario per column':
      'hour,Süd,b,c\nprobability,0.5,0.3,0.2\n1,1234.5,0.5,12\n2,-2.25,2000,4100.125\n3,30,7.75,-0.5',
  };
  for (const [name, input] of Object.entries(variants)) {
    it(name, () => expectRead(input, {}, { probabilities: WEIGHTS, labels: ['Süd', 'b', 'c'] }));
  }
});

describe('a table of equally likely scenarios', () => {
  const byColumn = ['1234.5,0.5,12', '-2.25,2000,4100.125', '30,7.75,-0.5'];
  const columns = (header, times, order = [0, 1, 2]) =>
    [header, ...order.map((t) => `${times[t]},${byColumn[t]}`)].join('\n');
  const long = (order, period = String) =>
    [
      'Scenario,Period,x',
      ...order.map((k) => `s${[2, 9, 10][Math.floor(k / 3)]},${period(8 + (k % 3))},${VALUES[k]}`),
    ].join('\n');
  const variants = {
    'no header': BARE,
    'no header, below a title': `Prices\n${BARE}`,
    "NumPy's commented header": `# a b c\n${BARE.replaceAll(',', ' ')}`,
    'no header, with names': prefixed(BARE, ['a,', 'b,', 'c,']),
    'no header, with ids': prefixed(BARE, ['1,', '2,', '3,']),
    'no header, with years': prefixed(BARE, ['2015,', '2017,', '2020,']),
    'pandas with numbered columns': prefixed(`0,1,2\n${BARE}`, [',', '0,', '1,', '2,']),
    'a year column': prefixed(`jan,feb,mar\n${BARE}`, ['Year,', '1999,', '1987,', '2003,']),
    'an id column of any name': prefixed(`h1,h2,h3\n${BARE}`, ['Kunde,', '817,', '22,', '409,']),
    'a day per row': prefixed(`00:00,08:00,16:00\n${BARE}`, ['date,', '2024-01-01,', '2024-01-02,', '2024-01-03,']),
    'columns under times': columns('when,a,b,c', ['2024-01-01 22:00', '2024-01-01 23:00', '2024-01-02 00:00']),
    'columns through midnight': columns('time,a,b,c', ['22:00', '23:00', '00:00']),
    'columns named by years': columns('hour,2015,2017,2020', [0, 1, 2]),
    'columns, newest first': columns('Date,a,b,c', ['30.01.2024', '31.01.2024', '01.02.2024'], [2, 1, 0]),
    'columns after an index': prefixed(columns('period,a,b,c', [1, 2, 3]), [',', '0,', '1,', '2,']),
    'columns with the times last': `a,b,c,time\n${byColumn.map((row, t) => `${row},0${t}:00`).join('\n')}`,
    'a long table': long(range(9)),
    'a long table, shuffled': long([7, 2, 4, 8, 0, 5, 3, 6, 1]),
    'a long table, reversed, with named periods': long(range(9).reverse(), (t) => `t${t}`),
  };
  for (const [name, input] of Object.entries(variants)) it(name, () => expectRead(input));

  it('picks columns by their start, in any case and in the order given', async () => {
    const table = 'Price [a, b];Load;Load forecast\n1;2;3';
    const pick = async (...columns) => [...(await read(table, { columns })).scenarios.values];
    expect([await pick('load', 'PRICE'), await pick('load f,price'), await pick('Price [a, b]')]).toEqual([
      [2, 1],
      [3, 1],
      [1],
    ]);
    await expectRejection(pick('lo'), 'invalid-option', /ambiguous.*"Load", "Load forecast"/);
    await expectRejection(pick('heat'), 'invalid-option', /no column/);
  });

  it('reads a single column with decimal commas, and the euro sign of Windows-1252', async () => {
    const { scenarios } = await read(Buffer.from('Preis \x80\n1,5\n22,25\n', 'latin1'));
    expect([[...scenarios.values], scenarios.periodLabels]).toEqual([[1.5, 22.25], ['Preis €']]);
  });

  it('reads quoted line breaks across the pieces of a large file', async () => {
    const rows = range(30_000).map((row) => `"line\r\n${row}",${row}.5`);
    const { scenarios } = await read(Buffer.from(`name,x\r\n${rows.join('\r\n')}`));
    expect(scenarios.labels.join()).toBe(rows.map((_, row) => `line\n${row}`).join());
    expect(scenarios.values.every((value, row) => value === row + 0.5)).toBe(true);
  });

  it('finds a column p of probabilities in a long file', async () => {
    const { scenarios } = await read(
      ['p,x', ...range(1000).map((row) => `${row < 500 ? 0.0005 : 0.0015},${row}.5`)].join('\n'),
    );
    expect([scenarios.periods, scenarios.probabilities[999]]).toEqual([1, 0.0015]);
  });

  it('reads any decimal to the same double as JavaScript does', () =>
    check(
      fc.asyncProperty(fc.array(fc.stringMatching(/^-?\d{1,9}\.\d{4,9}$/), { minLength: 1 }), async (texts) => {
        expect([...(await read(['x', ...texts].join('\n'))).scenarios.values]).toEqual(texts.map(Number));
      }),
    ));

  it('says what it left out', async () => {
    const { notes } = await read('a,gap,remark,id,b\n1.5,,x,7,2\n2.5,-,y,9,3');
    expect(notes.join()).toMatch(/"remark" \(text\).*"gap", empty/);
  });
});

describe('an ambiguous table names the option that settles it', () => {
  const cases = [
    ['a;b\n1.234;2.500\n3.000;4.125', /decimal/, { decimal: ',' }, [1234, 2500, 3000, 4125]],
    ['a,b\n"1,234",2\n3,4', /decimal/, { decimal: '.' }, [1234, 2, 3, 4]],
    ['1,7\n2,9\n3,4\n4,8', /labelColumn/, { labelColumn: '1' }, [7, 9, 4, 8]],
    ['1,7\n2,9\n3,4\n4,8', /labelColumn/, { labelColumn: 'none' }, [1, 7, 2, 9, 3, 4, 4, 8]],
    ['11,7.5\n25,9\n31,4\n90,8', /labelColumn/, { labelColumn: '1', header: false }, [7.5, 9, 4, 8]],
    ['0.5,7\n0.25,9\n0.25,4', /probabilityColumn/, { probabilityColumn: '1' }, [7, 9, 4]],
    ['0,1,2,3,4\n5,3,8,1,1', /header/, { header: true }, [5, 3, 8, 1, 1]],
    ['date,a\n01/02/2024,5\n02/01/2024,6', /dateOrder/, { dateOrder: 'day-first' }, [6, 5]],
  ];
  for (const [input, option, options, values] of cases) {
    it(JSON.stringify(options), async () => {
      await expectRejection(read(input), 'ambiguous-file', option);
      expect([...(await read(input, options)).scenarios.values]).toEqual(values);
    });
  }
});

describe('a faulty table', () => {
  const cases = [
    ['', 'invalid-file', /empty/],
    ['a,b\n', 'invalid-file', /no numbers/],
    [CLEAN.replace('2000', '2o00'), 'invalid-file', /"2o00" at row 3, column "t1"/],
    [BARE.replace('1234.5', 'oops'), 'invalid-file', /"oops" at row 1, column 1/],
    [CLEAN.replace('2000', '1e999'), 'invalid-file', /row 3.*finite/],
    [GERMAN.replace('7,75', '7.75'), 'invalid-file', /row 3.*decimal mark/],
    [CLEAN.replace('7.75', '7,75'), 'invalid-file', /Row 3 has 6 cells/],
    [CLEAN.replace('b,0.3', '"b,0.3'), 'invalid-file', /quote in row 3/],
    [CLEAN.replace('0.3', '-0.3'), 'invalid-probabilities', /row 3/],
    [CLEAN.replace(',7.75', ''), 'missing-value', /row 3, column "t2"/],
    ['scenario,period,x\na,0,1\na,0,2', 'invalid-file', /Rows 2 and 3/],
    ['scenario,period,x\na,0,1\na,1,2\nb,0,3', 'missing-value', /scenario "b", period "1"/],
    ['scenario,period,probability,x\na,0,0.5,1\na,1,0.6,2', 'invalid-file', /different probabilities/],
    ['node,parent,probability,x\nr,,1,0\na,r,0.5,1\nb,r,0.9,2', 'invalid-probabilities', /row 2/],
    ['node,parent,probability,x\nr,,1,0\na,b,1,1\nb,a,1,2', 'invalid-file', /row 3.*root/],
  ];
  for (const [input, code, pattern] of cases) it(pattern.source, () => expectRejection(read(input), code, pattern));

  for (const marker of ['', '-', 'N/A', 'NaN']) {
    it(`with "${marker}" is refused, dropped or interpolated`, async () => {
      const input = CLEAN.replace('2000', marker);
      await expectRejection(read(input), 'missing-value', /row 3, column "t1".*drop or interpolate/);
      const { scenarios } = await read(input, { missing: 'drop' });
      expect(scenarios.labels).toEqual(['Süd', 'c']);
      expectClose(scenarios.probabilities, [5 / 7, 2 / 7]);
      expect([...(await read(input, { missing: 'interpolate' })).scenarios.values]).toEqual(VALUES.with(4, 4.125));
    });
  }
});
