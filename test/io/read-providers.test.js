// Small imitations of the layouts that grid operators, weather services and modelling tools write. All numbers are made up.
import { inspect, read } from 'fantree/io';
import { describe, expect, it } from 'vitest';
import { expectRejection, range } from '../support/helpers.js';

const two = (number) => String(number).padStart(2, '0');
const value = (step) => step + 0.5;
const table = (top, rows, bottom = []) => [top, rows, bottom].flat().join('\r\n');
/** The parts of the time that lies so many minutes after the start. */
function after(start, minutes) {
  const [, y, m, d, h, n] = /(\d+)-(\d+)-(\d+)T(\d+):(\d+)/.exec(
    new Date(Date.parse(start) + 60_000 * minutes).toISOString(),
  );
  return {
    y,
    m,
    d,
    h,
    n,
    iso: `${y}-${m}-${d}T${h}:${n}:00`,
    us: `${+m}/${+d}/${y} ${h % 12 || 12}:${n}:00 ${h < 12 ? 'AM' : 'PM'}`,
  };
}
const hours = (line, count = 48) => range(count).map((step) => line(after('2023-05-15', 60 * step), value(step), step));
const shifted = (step, by) => after('2023-05-15', 60 * (step + by));

/** Each gives two days, whose first component counts up. */
const FILES = {
  'ENTSO-E': [
    table(
      '"MTU (CET/CEST)","Day-ahead Price [EUR/MWh]","Currency","BZN|FR"',
      hours(
        ({ d, m, y, h }, v, s) =>
          `"${d}.${m}.${y} ${h}:00 - ${shifted(s, 1).d}.${m}.${y} ${shifted(s, 1).h}:00","${v}","EUR"`,
      ),
    ),
  ],
  Energinet: [
    table(
      'HourUTC;HourDK;PriceArea;SpotPriceDKK;SpotPriceEUR',
      hours((t, v, s) =>
        ['DK2', 'DK1'].map((area) => `${shifted(s, -2).iso};${t.iso};${area};7,5;${String(v).replace('.', ',')}`),
      )
        .flat()
        .reverse(),
    ),
    { columns: ['SpotPriceEUR'] },
    2,
  ],
  'Nord Pool': [
    table(
      ['Prices in EUR/MWh;;;', 'Data was last updated 01-01-2024;;;', ';Hours;SYS;SE1'],
      hours(({ d, m, y, h }, v) => `${d}-${m}-${y};${h}\u00a0-\u00a0${two((+h + 1) % 24)};${v};1.5`),
    ),
    {},
    2,
  ],
  PJM: [
    table(
      'datetime_beginning_utc,datetime_beginning_ept,pnode_id,pnode_name,type,total_lmp_da,row_is_current,version_nbr',
      hours((t, v, s) => `${shifted(s, 4).us},${t.us},51217,EASTERN HUB,HUB,${v},True,1`),
    ),
  ],
  'ERCOT by hour ending': [
    table(
      'Hour Ending,COAST,EAST',
      hours(({ m, d, y, h }, v) => `${m}/${d}/${y} ${two(+h + 1)}:00,${v},"1,200.5"`),
    ),
    {},
    2,
  ],
  'ERCOT by interval': [
    table(
      'DeliveryDate,DeliveryHour,DeliveryInterval,SettlementPointName,SettlementPointType,SettlementPointPrice,DSTFlag',
      range(192).flatMap((s) =>
        ['HB_WEST', 'HB_NORTH'].map(
          (hub) =>
            `05/${15 + Math.floor(s / 96)}/2023,${1 + ((s >> 2) % 24)},${1 + (s % 4)},${hub},HU,${hub === 'HB_WEST' ? 0 : value(s)},N`,
        ),
      ),
    ),
    { where: { SettlementPointName: 'HB_NORTH' } },
  ],
  AEMO: [
    table(
      'REGION,SETTLEMENTDATE,TOTALDEMAND,RRP,PERIODTYPE',
      range(96).map(
        (s) =>
          `NSW1,${after('2023-05-15', 30 * s + 30)
            .iso.replaceAll('-', '/')
            .replace('T', ' ')},${value(s)},80.1,TRADE`,
      ),
    ),
    {},
    2,
  ],
  DWD: [
    table(
      'STATIONS_ID;MESS_DATUM;QN_9;TT_TU;RF_TU;eor',
      hours(({ y, m, d, h }, v) => `        433;${y}${m}${d}${h};    3;  ${v};  80.0;eor`),
    ),
    {},
    2,
  ],
  PVGIS: [
    table(
      [
        'Latitude (decimal degrees):\t45.000',
        'Elevation (m):\t250',
        'month,year',
        ...range(12).map((m) => `${m + 1},2010`),
        'time(UTC),T2m,G(h)',
      ],
      hours(({ y, m, d, h }, v) => `${y}${m}${d}:${h}10,${v},0.0`),
      [
        '',
        'T2m: 2-m air temperature (degree Celsius)',
        'G(h): Irradiance, on the plane (W/m2)',
        '',
        'PVGIS (c) European Union, 2001-2023',
      ],
    ),
    {},
    2,
  ],
  NSRDB: [
    table(
      [
        'Source,Location ID,City,Latitude,Longitude,Time Zone,Elevation,Local Time Zone,GHI Units,Version',
        'NSRDB,1234,-,39.7,-105.1,-7,1820,-7,w/m2,3.2',
        'Year,Month,Day,Hour,Minute,GHI,Fill Flag,,,',
      ],
      hours(({ y, m, d, h }, v) => `${y},${+m},${+d},${+h},30,${v},0,,,`),
    ),
  ],
  'NASA POWER': [
    table(
      [
        '-BEGIN HEADER-',
        'Hourly data',
        'Location: Latitude  48.1   Longitude 11.5',
        'Value for missing data: -999',
        '-END HEADER-',
        'YEAR,MO,DY,HR,T2M',
      ],
      hours(({ y, m, d, h }, v) => `${y},${+m},${+d},${+h},${v}`),
    ),
  ],
  EnergyPlus: [
    table(
      [
        'LOCATION,Town,-,XYZ,TMY,123456,48.1,11.7,1.0,529.0',
        'DESIGN CONDITIONS,0',
        'COMMENTS 1,"a, b"',
        'DATA PERIODS,1,1,Data,Sunday, 1/ 1,12/31',
      ],
      hours(({ y, m, d, h }, v) => `${y},${+m},${+d},${+h + 1},60,?9?9E0,${v},${range(28)}`),
    ),
    { columns: ['Dry bulb', '14'] },
    2,
  ],
  'site lines above a table without names': [
    table(
      ['SITE,Town,48.1', 'PERIODS,1,1'],
      hours(({ y, m, d, h }, v) => `${y},${+m},${+d},${+h + 1},0,${v},3.5,4.5`),
    ),
    {},
    3,
  ],
  PyPSA: [
    table(
      'snapshot,wind,solar',
      hours((t, v) => `${t.iso.replace('T', ' ')}+00:00,${v},0.0`),
    ),
    {},
    2,
  ],
  'a row counter and an end before a start': [
    table(
      ',count,interval end,interval start,load',
      hours((t, v, s) => `${s},${s + 500},${shifted(s, 1).iso},${t.iso},${v}`),
    ),
  ],
  'periods under a name that says nothing': [
    table(
      'date,k,load',
      hours(({ y, m, d, h }, v) => `${y}-${m}-${d},${+h + 1},${v}`),
    ),
  ],
};

it.each(Object.entries(FILES))('reads %s', async (_, [text, flags, dimension = 1]) => {
  const options = { period: 'day', ...flags };
  const { scenarios } = await read(text, options);
  expect([scenarios.labels, scenarios.dimension]).toEqual([['2023-05-15', '2023-05-16'], dimension]);
  expect([...scenarios.values.filter((_, at) => at % dimension === 0)]).toEqual(
    range(2 * scenarios.periods).map(value),
  );
  expect((await read(text, (await inspect(text, options)).options)).scenarios).toEqual(scenarios);
});

describe('numbered periods on the day of a clock change', () => {
  const day = async (dates, counts, name) => {
    const rows = dates.flatMap((date, at) => range(counts[at]).map((slot) => `${date},${slot + 1},${10 * (slot + 1)}`));
    const { values, periods } = (await read(table(`date,${name},load`, rows), { period: 'day' })).scenarios;
    return [...values.subarray(periods, periods + 7), values.at(-1)];
  };

  it('change at 01:00 in Britain, at 02:00 in Europe, and at 01:00 in the American autumn', async () => {
    expect(await day(['2023-10-28', '2023-10-29'], [48, 50], 'SETTLEMENT_PERIOD')).toEqual([
      10, 20, 40, 50, 70, 80, 90, 500,
    ]);
    expect((await day(['2023-03-25', '2023-03-26'], [48, 46], 'SETTLEMENT_PERIOD')).map(Math.round)).toEqual([
      10, 20, 23, 27, 30, 40, 50, 460,
    ]);
    expect(await day(['2023-03-25', '2023-03-26'], [24, 23], 'hour')).toEqual([10, 20, 25, 30, 40, 50, 60, 230]);
    expect(await day(['2023-11-04', '2023-11-05'], [24, 25], 'HE')).toEqual([10, 25, 40, 50, 60, 70, 80, 250]);
  });

  it('are refused on any other day', () =>
    expectRejection(day(['2023-06-01', '2023-06-02'], [48, 50], 'period'), 'invalid-file', /50 periods/));
});

describe('a code for a missing value', () => {
  const column = (numbers, options) =>
    read(
      table(
        'time,x',
        numbers.map((x, t) => `${after('2023-05-15', 60 * t).iso},${x}`),
      ),
      { period: 5, ...options },
    );

  it('is found where it stands apart, however often, and not among negative prices', async () => {
    await expectRejection(column([-9999, 4, -9999, 50_000, 7]), 'missing-value', /-9999 stood/);
    expect((await column([-99.99, -12, 40, 85, 3])).scenarios.values[0]).toBe(-99.99);
    expect((await column([-999, -1200, -800, 5, 3])).scenarios.values[0]).toBe(-999);
    expect((await column([2, -1, 4, 5, 6], { missingValues: [-1], missing: 'interpolate' })).scenarios.values[1]).toBe(
      3,
    );
  });

  it('is a number in a table of our own', async () => {
    expect((await read('scenario,probability,0,1\n0,1,-999,5\n')).scenarios.values[0]).toBe(-999);
  });
});

it("reads tsam's periods, and probabilities under a short name", async () => {
  const rows = range(6).map((row) => [Math.floor(row / 3), row % 3, row + 0.5]);
  expect((await inspect(table(',TimeStep,GHI', rows.map(String)))).shape).toEqual({
    count: 2,
    periods: 3,
    dimension: 1,
  });
  const { scenarios } = await read(
    table(
      'scenario,t,Pr,x',
      rows.map(([i, t, x]) => `${i},${t},${i ? 0.75 : 0.25},${x}`),
    ),
  );
  expect([[...scenarios.probabilities], scenarios.dimension]).toEqual([[0.25, 0.75], 1]);
});

it('makes components of a long table, and refuses where two columns are needed', async () => {
  const rows = range(8).map((row) => `s${row >> 2},${(row >> 1) % 2},${row % 2 ? 'wind' : 'load'},${row}.5`);
  const { scenarios } = await read(table('scenario,period,variable,value', rows));
  expect([scenarios.componentLabels, [...scenarios.values]]).toEqual([['load', 'wind'], range(8).map(value)]);
  const both = table(
    'time,zone,fuel,x',
    hours((t, v) => ['A,gas', 'A,oil', 'B,gas', 'B,oil'].map((keys) => `${t.iso},${keys},${v}`)).flat(),
  );
  await expectRejection(read(both, { period: 'day' }), 'ambiguous-file', /`where`/);
  expect((await read(both, { period: 'day', where: { fuel: 'oil' } })).scenarios.componentLabels).toEqual(['A', 'B']);
  await expectRejection(read(both, { period: 'day', where: { fuel: 'coal' } }), 'invalid-file', /"gas", "oil"/);
});

it('cuts months and weeks into years', async () => {
  const months = range(30).map(
    (step) => `${2020 + Math.floor((step + 9) / 12)},${((step + 9) % 12) + 1},${value(step)}`,
  );
  const { scenarios } = await read(table('year,month,x', months), { period: 'year' });
  expect([scenarios.labels, scenarios.values[0], scenarios.periods]).toEqual([['2021', '2022'], 3.5, 12]);
  const weeks = [53, 52].flatMap((count, year) =>
    range(count).map((week) => `${2020 + year},${week + 1},${value(week)}`),
  );
  expect((await read(table('year,week,x', weeks), { period: 52 })).scenarios.values[52]).toBe(0.5);
});

it('inspects a file that is refused', async () => {
  const { firstRows, columns, rows, shape, error } = await inspect('Export\nday;a;b\nx;1.234;2.500\ny;3.000;4.125');
  expect([firstRows[1], columns.map(({ role }) => role), rows.skipped.length, shape, error.options]).toEqual([
    ['day', 'a', 'b'],
    ['period', 'value', 'value'],
    1,
    undefined,
    ['decimal'],
  ]);
});

it('keeps a constant measurement, and values that happen to count, also before the times', async () => {
  const shapeOf = async (header, line) =>
    (await inspect(table(header, hours(line)), { period: 'day' })).shape.dimension;
  expect(await shapeOf('capacity,time,load', (t, v) => `500,${t.iso},${v}`)).toBe(2);
  expect(await shapeOf('k,time,load', (t, v) => `7315,${t.iso},${v}`)).toBe(1);
  expect(await shapeOf('load,time', (t, _, step) => `${step},${t.iso}`)).toBe(1);
});
