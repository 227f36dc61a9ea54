import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { assign, createReducer } from 'fantree';
import { read, write } from 'fantree/io';
import { randomWalk } from 'fantree/samplers';
import { describe, expect, it } from 'vitest';
import { expectClose, expectRejection, range } from '../support/helpers.js';
import { CLI, fantree, ROOT, run, scratchFolder } from '../support/processes.js';
import { describeWith } from '../support/tools.js';

const cwd = scratchFolder();
const put = (name, content) => (writeFileSync(join(cwd, name), content), name);
const FLAGS = ['--stream', '--count', '5', '--memory-budget', '1MB', '--json'];
const stream = (files, flags = [], options = {}) =>
  fantree(['reduce', ...[files].flat(), ...FLAGS, ...flags], { cwd, ...options });
async function resultOf(...given) {
  const { code, stdout, stderr } = await stream(...given);
  expect(code, stderr).toBe(0);
  return { ...JSON.parse(stdout), stderr };
}

/** Each format takes several batches for these. */
const walks = randomWalk({ count: 24_000, periods: 12 });
const rowOf = (at) => [...walks.values.subarray(12 * at, 12 * at + 12)];
const reducer = createReducer({ count: 5, memoryBudget: 1e6 });
reducer.add(walks);
const expected = reducer.result();

function inFortranOrder() {
  const values = walks.values.map((_, at) => walks.values[12 * (at % walks.count) + Math.floor(at / walks.count)]);
  const bytes = Buffer.from(write({ ...walks, values }, 'npy'));
  bytes.write('True ', bytes.indexOf('False'));
  return bytes;
}
const plain = `${range(walks.count).map(rowOf).join('\n')}\n`;
const quoted = range(walks.count).map((at) => `"day;\r\n""${at}""";${rowOf(at).join(';').replaceAll('.', ',')}`);
const saved = `Exported paths\r\n\r\nname;${range(12)
  .map((period) => `t${period}`)
  .join(';')};\r\n${quoted.join(';\r\n')};`;

describe.concurrent('reduce --stream', () => {
  it.each([
    ['plain.csv', plain],
    ['packed.csv.gz', gzipSync(plain)],
    ['saved-by-a-spreadsheet.csv', Buffer.from(`\ufeff${saved}`, 'utf16le')],
    ['rows.npy', write(walks, 'npy')],
    ['fortran.npy', inFortranOrder()],
  ])('reads %s as the library takes its scenarios, and measures it exactly', async (name, content) => {
    const result = await resultOf(put(name, content));
    expect([result.indices, result.seen, result.estimated]).toEqual([[...expected.indices], 24_000, false]);
    expectClose(result.distance, assign(expected, walks).distance);
  });

  it('takes a pipe, says that its figures are estimates, and leaves no copy behind', async () => {
    const temporary = scratchFolder();
    const piped = await resultOf('-', [], { input: plain });
    expect([piped.distance, piped.estimated]).toEqual([expected.distance, true]);
    expect(piped.stderr).toMatch(/Estimated distance: .*in place of the pipe/s);
    const groups = readFileSync(`${ROOT}/test/fixtures/row-groups.parquet`);
    const { seen, scenarios, indices } = await resultOf('-', [], { input: groups, env: { TMPDIR: temporary } });
    expect([seen, scenarios.labels, readdirSync(temporary)]).toEqual([250, indices.map((at) => `s${at}`), []]);
    expect(scenarios.values).toEqual(indices.flatMap((at) => [at % 17, at / 2]));
  });

  it.each(['csv', 'parquet'])(
    'weighs the scenarios of all batches alike in %s, and writes what reads back',
    async (format) => {
      const weighted = { ...walks, probabilities: range(walks.count).map((at) => at % 1000 && 1 + at) };
      await resultOf(put(`weighted.${format}`, write(weighted, format)), ['-o', `${format}.json`, '--keep-max', '0']);
      const kept = (await read(readFileSync(join(cwd, `${format}.json`)))).scenarios;
      assign(kept, weighted).probabilities.forEach((share, at) => expectClose(kept.probabilities[at], share));
      expect(kept.values).toContain(
        walks.values.reduce((most, value, at) => (Math.floor(at / 12) % 1000 ? Math.max(most, value) : most)),
      );
    },
  );

  it('names the row of a fault far down, and drops or joins as it is told', async () => {
    const lines = plain.split('\n');
    const gappy = put('gappy.csv', lines.with(23_000, lines[23_000].replace(/^[^,]*/, 'NA')).join('\n'));
    expect(await stream(gappy)).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/missing at row 23001, column 1/),
    });
    const both = await resultOf([gappy, put('few.npy', write([rowOf(0)], 'npy'))], ['--missing', 'drop', '--one-pass']);
    expect([both.seen, both.estimated, both.stderr]).toEqual([
      24_000,
      true,
      expect.stringMatching(/Dropped 1 scenario/),
    ]);
    const late = put('late.csv', lines.map((line, row) => line && `${line},${row === 20_000 ? 7 : ''}`).join('\n'));
    expect((await stream(late)).stderr).toMatch(/Row 20001 has/);
    expect((await stream(put('short.npy', write(walks, 'npy').subarray(0, -8)))).stderr).toMatch(/cut short/);
  });

  it('refuses what needs the whole input', async () => {
    const long = put(
      'long.csv',
      write([
        [
          [1, 2],
          [3, 4],
        ],
        [
          [5, 6],
          [7, 8],
        ],
      ]),
    );
    for (const [file, flags, pattern] of [
      [long, [], /long layout/],
      [long, ['--period', 'day'], /--period cannot be used with --stream/],
      [long, ['--plot', 'a.svg'], /--plot cannot be used with --stream/],
      [put('set.json', '[[1]]'), [], /input is json/],
    ]) {
      expect(await stream(file, flags)).toMatchObject({ code: 2, stderr: expect.stringMatching(pattern) });
    }
  });
});

it('the refusal of an oversize input points to streams', async () => {
  const bytes = Buffer.from(write([[1]], 'npy'));
  bytes.write('(6000000, 1), }', bytes.indexOf('(1, 1)'));
  await expectRejection(read(bytes), 'too-large', /createReducer.*--stream/);
});

describeWith('script', 'a stream on a terminal', () => {
  it('shows a progress bar, also for a pipe', async () => {
    const file = put('bar.csv', plain);
    const command = `"${process.execPath}" "${CLI}" reduce --stream --count 50 -o kept.csv`;
    const shown = async (line) =>
      (await run('script', ['-qec', line, '/dev/null'], { cwd, input: null, env: { TERM: 'xterm' } })).stdout;
    expect(await shown(`${command} ${file}`)).toMatch(/█[█░]* +\d+% measured [\d,]+ scenarios/);
    expect(await shown(`(head -c 3000000 ${file}; sleep 1; tail -c +3000001 ${file}) | ${command} -`)).toMatch(
      /█░* read [\d,]+ scenarios/,
    );
  });
});
