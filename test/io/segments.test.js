import { readFileSync } from 'node:fs';
import { expand, reduce, scenarios, segment } from 'fantree';
import { read, write } from 'fantree/io';
import { expect, it } from 'vitest';
import { expectFault, expectRejection } from '../support/helpers.js';
import { energyYear, yearCsv } from '../support/year.js';

const year = energyYear({ days: 20 });
const days = reduce(year, { count: 3, segments: 4, scale: 'std' });

it.each(['csv', 'tsv', 'json', 'npz', 'parquet'])('keeps the durations in %s', async (format) => {
  const named = scenarios([[[1], [1], [4]]], { componentLabels: ['duration'] });
  for (const result of [days, segment(named, { count: 2 }), segment([[1, 2, 9]], { count: 1 })]) {
    const { scenarios: back, durations } = await read(write(result, format));
    expect([back, durations]).toEqual([result.scenarios, result.durations]);
  }
});

it.each(['csv', 'json', 'npz', 'parquet'])('opens the stored segments in %s', async (ending) => {
  const stored = await read(readFileSync(new URL(`../fixtures/segments/days.${ending}`, import.meta.url)));
  expect(stored.scenarios.labels).toEqual(['Tue', 'Mon']);
  const { scenarios: kept, durations } = stored;
  expect([...expand({ scenarios: kept, durations }).values]).toEqual([1, 4, 4, 9, 9, 1]);
  if (ending === 'json') expect(expand(stored).labels).toEqual(['Mon', 'Tue', 'Wed', 'Thu']);
});

it('expands a reduction from its JSON alone', async () => {
  expect(expand(await read(write(days, 'json')))).toEqual(expand(days));
});

it('repeats the values in a format without durations, and says so', async () => {
  const warnings = [];
  const { scenarios: back } = await read(write(days, 'npy', { onWarning: (warning) => warnings.push(warning) }));
  expect(back.values).toEqual(expand({ scenarios: days.scenarios, durations: days.durations }).values);
  expect(warnings).toEqual([expect.stringMatching(/no place for durations/)]);
});

it('refuses durations that do not fit, and takes a component of that name for what it is', async () => {
  const table = (rows) => `scenario,period,duration,probability,x\n${rows.join('\n')}\n`;
  await expectRejection(read(table(['0,0,2,0.5,1', '1,0,3,0.5,2'])), 'invalid-data', /equally long/);
  await expectRejection(read(table(['0,0,x,0.5,1', '1,0,3,0.5,2'])), 'invalid-data', /whole number/);
  await expectRejection(read([write(days), write(days)]), 'invalid-file', /segments with durations/);
  expect((await read(write(days).replaceAll(',', ';'), { decimal: '.' })).durations).toEqual(days.durations);
  expect((await read('scenario,period,duration,x\n0,0,7,1\n0,1,8,2\n')).notes.join()).toMatch(
    /durations was read as a component/,
  );
  const plain = await read('scenario,period,probability,duration,x\n0,0,1,7,1\n0,1,1,8,2\n');
  expect([plain.scenarios.componentLabels, plain.durations]).toEqual([['duration', 'x'], undefined]);
});

it("tells a history's times, also where days were dropped, and writes them", async () => {
  const text = yearCsv(year);
  const { scenarios: set, times } = await read(text, { period: 'day' });
  expect(write(set, 'csv', { times })).toBe(text);
  const gappy = await read(text.replace(/^2025-01-02 05:00.*\n/m, ''), { period: 'day', missing: 'drop' });
  expect(gappy.times).toEqual(times.filter((time) => !time.startsWith('2025-01-02')));
  expect((await read(text, { period: 'week' })).times).toEqual(times.slice(5 * 24, 19 * 24));
  expectFault(() => write(set, 'csv', { times: times.slice(1) }), 'invalid-option', /a list of 480/);
});
