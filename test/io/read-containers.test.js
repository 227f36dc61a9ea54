import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { buildTree, FantreeError, scenarios } from 'fantree';
import { read, write } from 'fantree/io';
import { randomWalk } from 'fantree/samplers';
import fc from 'fast-check';
import { strToU8, zipSync } from 'fflate';
import { parquetReadObjects } from 'hyparquet';
import { describe, expect, it } from 'vitest';
import { check, wideValue } from '../support/arbitraries.js';
import { expectRejection, HOSTILE_LABELS, range } from '../support/helpers.js';
import { fantree, run, scratchFolder } from '../support/processes.js';
import { describeWithPython, PYTHON } from '../support/tools.js';

const folder = scratchFolder();
const labelled = scenarios(
  range(12).map((i) => [
    [i, -999],
    [0.1 * i, 1e-300],
  ]),
  {
    probabilities: range(12),
    labels: [...HOSTILE_LABELS, '', '😀'],
    periodLabels: ['t1', 't2'],
    componentLabels: ['Time', 'probability'],
  },
);
const { tree } = buildTree(labelled, { maxScenarios: 3 });
const fixture = (name) => readFileSync(new URL(`../fixtures/${name}`, import.meta.url));

describe.each(['npz', 'parquet'])('%s', (format) => {
  it('reads back, also as stored', async () => {
    const rows = scenarios(randomWalk({ count: 20, periods: 30 }));
    for (const set of [labelled, rows]) expect((await read(write(set, format))).scenarios).toEqual(set);
    expect((await read(fixture(`labelled.${format}`))).scenarios).toEqual(labelled);
    for (const bytes of [write(tree, format), fixture(`tree.${format}`)]) {
      expect((await read(bytes)).tree).toEqual(tree);
    }
  });
});

it('writes Parquet that another reader takes', async () => {
  const rows = await parquetReadObjects({ file: write(labelled, 'parquet').buffer });
  expect([rows.length, rows[3].label, rows[3].period, rows[3].Time]).toEqual([24, HOSTILE_LABELS[1], 't2', 0.1]);
});

describeWithPython('NumPy and SciPy', () => {
  it('read our npz, and write what we read', async () => {
    writeFileSync(join(folder, 'ours.npz'), write(labelled, 'npz'));
    const script = `import json, numpy as np, scipy.io
own = np.load('ours.npz')
print(json.dumps([own['values'].ravel().tolist(), own['labels'].tolist()]))
a = np.arange(24).reshape(4, 3, 2) / 4
np.savez_compressed('theirs.npz', paths=np.asfortranarray(a.astype('f2')), weights=[1, 1, 1, 5], seed=3)
for packed in (0, 1): scipy.io.savemat(f'{packed}.mat', {'note': 'x', 'a': a, 'p': [.125, .125, .125, .625], 'n': 3}, do_compression=packed)`;
    const { stdout, stderr } = await run(PYTHON, ['-c', script], { cwd: folder });
    expect(JSON.parse(stdout || '0'), stderr).toEqual([[...labelled.values], labelled.labels]);
    for (const name of ['theirs.npz', '0.mat', '1.mat']) {
      const set = (await read(readFileSync(join(folder, name)))).scenarios;
      expect([set.dimension, [...set.values], set.probabilities[3]]).toEqual([2, range(24).map((at) => at / 4), 0.625]);
    }
  });
});

describe('several files', () => {
  const files = Object.fromEntries([10, 2].map((i) => [`s${i}.csv`, `hour,load,price\n0,${i}.5,1.5\n1,3.5,4.5\n`]));

  it('are a scenario each: in a list, an archive or a folder', async () => {
    mkdirSync(join(folder, 'runs'));
    for (const [name, text] of Object.entries({ ...files, 'README.txt': 'About' })) {
      writeFileSync(join(folder, 'runs', name), text);
    }
    const archive = zipSync({
      'README.txt': strToU8('About'),
      ...Object.fromEntries(Object.entries(files).map(([name, text]) => [`${name}.gz`, gzipSync(text)])),
    });
    const listed = Object.entries(files)
      .reverse()
      .map(([name, content]) => ({ name, content }));
    const { stdout } = await fantree(['reduce', 'runs', '--tolerance', '0', '--keep', '0'], { cwd: folder });
    for (const input of [listed, archive, stdout]) {
      const { labels, componentLabels, values } = (await read(input)).scenarios;
      expect([labels, componentLabels, [...values]]).toEqual([
        ['s2', 's10'],
        ['load', 'price'],
        [2.5, 1.5, 3.5, 4.5, 10.5, 1.5, 3.5, 4.5],
      ]);
    }
    expect((await read(archive, { sheet: 's2.csv.gz' })).scenarios.labels).toEqual(['load', 'price']);
    expect((await fantree(['inspect', 'runs/s2.csv'], { cwd: folder })).stdout).toMatch(
      /hour +period\n.*load +value.*2 scenarios.*--time-column hour/s,
    );
  });

  it('must be alike', () =>
    expectRejection(read([files['s2.csv'], 'hour,load,price\n0,1.5,2.5\n']), 'invalid-file', /2 periods.*1 period/));
});

it('stops unpacking at the limit, and notices damage', async () => {
  const member = gzipSync(new Uint8Array(5e7));
  await expectRejection(read(Buffer.concat(range(11).map(() => member))), 'too-large', /Unpacked/);
  const bytes = gzipSync('1.5,2\n3,4\n');
  bytes[bytes.length - 6] ^= 1;
  await expectRejection(read(bytes), 'invalid-file', /damaged/);
});

it('reads every spelling of a number as the same double that Number gives', async () => {
  const digits = (most) => fc.stringMatching(new RegExp(`^[0-9]{1,${most}}$`));
  const spelled = fc.oneof(
    fc.double({ noNaN: true, noDefaultInfinity: true }).map(String),
    fc
      .tuple(wideValue, fc.integer({ min: 1, max: 21 }))
      .map(([value, precision]) => (value / 7).toPrecision(precision)),
    fc
      .tuple(digits(17), digits(24), fc.constantFrom('', '', 'e-7', 'E+12', 'e3'))
      .map(([whole, part, exponent]) => `${whole}.${part}${exponent}`),
    fc.constantFrom(
      '9007199254740993',
      '4503599627370496.5',
      '1.00000000000000011102230246251565',
      '562949953421312.0625',
      '-0.0',
      '.5',
      '5.',
    ),
  );
  await check(
    fc.asyncProperty(fc.array(spelled, { minLength: 200, maxLength: 200 }), async (texts) => {
      const { values } = (
        await read(['scenario,probability,0', 'a,1,0.5', ...texts.map((text) => `a,1,${text}`)].join('\n'))
      ).scenarios;
      expect([...values.subarray(1)]).toEqual(texts.map(Number));
    }),
    50,
  );
});

it('gives any bytes a result or a FantreeError', async () => {
  const series = [
    'site,Town,1',
    'date,hour,zone,"x, y"',
    ...range(96).map(
      (row) => `2023-03-${25 + Math.floor(row / 48)},${1 + ((row >> 1) % 24)},${'AB'[row % 2]},${row}.5`,
    ),
  ].join('\r\n');
  const seeds = [
    ...['npz', 'npy', 'parquet', 'json', 'scenred2', 'csv'].flatMap((format) =>
      [labelled, tree].map((data) => write(data, format)),
    ),
    fixture('matrix.mat'),
    fixture('lattice.json'),
    zipSync({ 'a.csv': strToU8(series) }, { level: 0 }),
    gzipSync(series),
    ...range(6).map(() => series),
  ].map((seed) => Buffer.from(seed));
  const edit = fc.tuple(
    fc.nat(),
    fc.oneof(fc.nat(255), fc.constantFrom(0, 255, 127, ...Buffer.from('\n",;-:9 .e'))),
    fc.constantFrom(0, 1, 1, 1, 9),
  );
  const options = fc.record(
    { period: fc.constantFrom('day', 'week', 'year', 3), missing: fc.constantFrom('drop', 'interpolate') },
    { requiredKeys: [] },
  );
  await check(
    fc.asyncProperty(
      fc.constantFrom(...seeds),
      fc.array(edit, { minLength: 1, maxLength: 5 }),
      options,
      async (seed, edits, own) => {
        const bytes = [...seed];
        // The second half of the places count from the end, where archives and Parquet keep their directories.
        for (const [place, byte, removed] of edits) {
          bytes.splice(place % 2 ? place % bytes.length : -(place % 300) - 1, removed, byte);
        }
        const start = process.cpuUsage();
        const outcome = await read(Uint8Array.from(bytes), seed[0] === 115 ? own : {}).catch((error) => error);
        if (outcome instanceof Error) expect(outcome, outcome.stack).toBeInstanceOf(FantreeError);
        expect(process.cpuUsage(start).user).toBeLessThan(20e6);
      },
    ),
    3000,
  );
  expect(process.memoryUsage.rss()).toBeLessThan(2e9);
});
