import { readFileSync } from 'node:fs';
import { buildTree, scenarios } from 'fantree';
import { read, write } from 'fantree/io';
import fc from 'fast-check';
import Papa from 'papaparse';
import { expect, it } from 'vitest';
import { check } from '../support/arbitraries.js';
import { HOSTILE_LABELS, range } from '../support/helpers.js';

const cellsOf = (set) => Papa.parse(write(set, 'csv'), { delimiter: ',', newline: '\n' }).data;

it('shows other programs ordinary labels as they are', () => {
  const names = ['T', 'Time', 'Day', 'total', 'id', 'N/A', '#1', ' padded ', '-1', "'s", 'two\r\nlines'];
  const values = names.map(() => names.map(() => 0));
  const [header, ...rows] = cellsOf(scenarios(values, { labels: names, periodLabels: names }));
  expect([header.slice(2), rows.slice(0, -1).map(([label]) => label)]).toEqual([names, names]);
  expect(cellsOf(scenarios([values], { componentLabels: names }))[0].slice(3)).toEqual(names);
});

it('reads any label back', async () => {
  const parts = fc.constantFrom(
    ...HOSTILE_LABELS,
    ...`'" \t\r\n\ufeff\x1a,=-#x1`,
    '\r\n',
    'T',
    'Day',
    'scenario',
    'probability',
  );
  const label = fc.array(parts, { minLength: 1, maxLength: 3 }).map((list) => list.join(''));
  const three = fc.array(label, { minLength: 3, maxLength: 3 });
  await check(
    fc.asyncProperty(three, three, fc.constantFrom('csv', 'tsv'), async (labels, names, format) => {
      const square = range(3).map((i) => range(3).map((t) => i + t / 4));
      const rows = scenarios(square, { labels, periodLabels: names });
      const long = scenarios([square, square, square], { labels, componentLabels: names });
      for (const set of [rows, long]) expect((await read(write(set, format))).scenarios).toEqual(set);
      const { tree } = buildTree({ ...long, periodLabels: labels }, { tolerance: 0 });
      expect((await read(write(tree, format))).tree).toEqual(tree);
    }),
    500,
  );
});

it('reads labels back from a file of many pieces', async () => {
  const labels = range(40_000).map((i) => (i % 2 ? `a\r\n\n${i}\n` : 'total'));
  const set = scenarios(range(labels.length), { labels });
  expect((await read(new TextEncoder().encode(write(set)))).scenarios.labels).toEqual(labels);
});

it('opens a stored table with quoted labels', async () => {
  const { scenarios: set } = await read(readFileSync(new URL('../fixtures/quoted-labels.csv', import.meta.url)));
  expect([set.labels, set.periodLabels, set.values.length]).toEqual([
    ['total', ' padded ', '=a'],
    ['T', 'Time', '-1'],
    9,
  ]);
});
