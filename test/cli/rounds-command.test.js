import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { reduce } from 'fantree';
import { write } from 'fantree/io';
import { describe, expect, it } from 'vitest';
import { expectClose, range } from '../support/helpers.js';
import { demands, priceOn } from '../support/newsvendor.js';
import { fantree, pathWithFantree, ROOT, run, scratchFolder } from '../support/processes.js';
import { describeShared, sharedPath } from '../support/shared.js';
import { CAPACITY, SHOP, TWO_STAGES, withStoch } from '../support/smps.js';
import { describeWithPython, PYTHON } from '../support/tools.js';

const cwd = scratchFolder();
const put = (files) => Object.entries(files).forEach(([name, text]) => writeFileSync(join(cwd, name), text));
const call = (line) => fantree(line.split(' '), { cwd });

async function json(line) {
  const { code, stdout, stderr } = await call(`${line} --json`);
  expect(code, stderr).toBe(0);
  return { ...JSON.parse(stdout), stderr };
}

describe('--trials', () => {
  const set = { ...demands(12, 2), labels: range(12).map((day) => `d${day}`) };
  const trials = [
    [30, 60.5],
    [44.25, 41],
  ].map((decision) => ({ decision, ...priceOn(set, decision) }));
  trials[0].costs[7] = Infinity;
  const rowsOf = ({ decision, costs, gradients }) =>
    costs.map((cost, day) => [`d${day}`, cost, ...decision, ...gradients[day]]);
  const HEADER = ['scenario', 'cost', 'decision_a', 'decision_b', 'gradient_a', 'gradient_b'];
  const table = (rows, mark = ',') => rows.map((row) => row.join(mark)).join('\n');
  const first = table([HEADER, ...rowsOf(trials[0])]);
  mkdirSync(join(cwd, 'folder'));
  put({
    'days.csv': write(set),
    'list.json': JSON.stringify(trials),
    'folder/1.json': JSON.stringify(trials[0]).replace('null', 'Infinity'),
    'folder/2.csv': table([HEADER, ...rowsOf(trials[1]).reverse()], ';').replaceAll('.', ','),
    'first.csv': first,
    'swapped.csv': table([HEADER, ...rowsOf(trials[1])].map(([, cost, a, b, da, db]) => [db, b, a, da, cost])),
    'both.csv': table([
      ['trial', ...HEADER],
      ...trials.flatMap((trial, at) => rowsOf(trial).map((row) => [at, ...row])),
    ]),
  });

  it.each(['list.json', 'folder', 'first.csv swapped.csv', 'both.csv'])(
    'reads %s as the library would',
    async (files) => {
      const expected = reduce(set, { count: 4, trials });
      const { indices, probabilities, stderr } = await json(`reduce days.csv --count 4 --trials ${files}`);
      expect(indices).toEqual([...expected.indices]);
      expectClose(probabilities, expected.probabilities);
      expect(stderr).toMatch(/Read 2 trials, 2 with gradients/);
    },
  );

  it('reads the first version of the formats', async () => {
    const fixtures = join(ROOT, 'test/fixtures/trials');
    const [inTable, inJson] = await Promise.all(
      ['csv', 'json'].map((ending) =>
        json(`reduce ${fixtures}/days.csv --count 2 --trials ${fixtures}/trials.${ending}`),
      ),
    );
    expect(inTable.indices).toContain(3);
    expect([inTable.indices, inTable.probabilities]).toEqual([inJson.indices, inJson.probabilities]);
  });

  it.each([
    ['short', first.replace(/\nd11.*/, ''), /It has 11 rows, but there are 12 scenarios/],
    ['twice', first.replace('d11', 'd10'), /row 13, the scenario "d10" comes twice/],
    ['blank', first.replace('Infinity', ''), /row 9, cost is "".*or inf/],
    ['mixed', first.replace(/(d3,[^,]*),30/, '$1,31'), /row 5, decision_a differs from row 2/],
    ['other', first.replace('gradient_b', 'gradient_c'), /gradients are for "a", "c"/],
    ['nan', JSON.stringify(trials[0]).replace('null', 'NaN'), /cost of scenario 7 in the trial is "NaN"/],
  ])('refuses a file that is %s', async (name, text, message) => {
    put({ [name]: text });
    const { code, stderr } = await call(`reduce days.csv --count 4 --trials ${name}`);
    expect([code, stderr]).toEqual([1, expect.stringMatching(new RegExp(`${name}: .*${message.source}`))]);
  });

  it('never writes over a trial, and has no rounds without a model', async () => {
    expect((await call('reduce days.csv --count 4 -o first.csv --trials first.csv')).stderr).toMatch(/is the input/);
    expect(await call('reduce days.csv --count 4 --rounds 2')).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/--trials/),
    });
  });
});

describe('on SMPS', () => {
  const { core, time, stoch } = withStoch('INDEP UNIFORM\n RHS DEMAND 0 30', { ...SHOP, time: TWO_STAGES });
  put({ 'vendor.cor': core, 'vendor.tim': time, 'vendor.sto': stoch });

  it('reduce --rounds writes the problem that has the decision of solve --rounds', async () => {
    const flags = `${CAPACITY}.smps --count 10 --rounds 3 --method energy --match-marginals`;
    const [written, direct] = await Promise.all([json(`reduce ${flags} -o small.smps`), json(`solve ${flags}`)]);
    const afresh = await json('solve small.smps');
    expect([written.firstStage, written.provenBound]).toEqual([direct.firstStage, direct.provenBound]);
    expectClose(Object.values(afresh.firstStage), Object.values(direct.firstStage));
    expect(readFileSync(join(cwd, 'small.sto'), 'utf8').match(/^ SC /gm)).toHaveLength(10);
  });

  it('tells a proof on a sample from an interval on the problem', async () => {
    const line = 'solve vendor.cor --samples 50 --sampling latin --max-loss 1e-6 --replications 5';
    const [result, { stdout }] = await Promise.all([json(line), call(line)]);
    expect(result).toMatchObject({
      status: 'optimal',
      provenOn: 'sample',
      sampleValue: result.value,
      pricedScenarios: 1000,
    });
    expect(result.provenLoss).toBeLessThanOrEqual(1e-6);
    expect(result.gapInterval[1]).toBeLessThan(0.05);
    expect(stdout).toMatch(/Proven loss: .*\n.* on the sample.*proves nothing about the problem[^]*True gap: at most/);
  });

  it.each([
    ['--replications 3', /--replications has no use without --samples/],
    ['--sampling latin', /--sampling has no use without --samples/],
    ['--max-loss 0.1 --max-nodes 5', /--max-loss is for two stages/],
    ['--max-loss -1', /--max-loss must be/],
  ])('solve %s is a wrong call', async (flags, message) => {
    expect(await call(`solve vendor.cor ${flags}`)).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
  });
});

describeShared('the Python example', () =>
  describeWithPython('on the capacity expansion', () => {
    it('comes near the optimum on 16 days', async () => {
      const args = ['examples/expansion.py', sharedPath('data/expansion-year.csv'), '--count', '16', '--rounds', '5'];
      const { stdout, stderr } = await run(PYTHON, args, { env: { PATH: pathWithFantree(cwd) } });
      const loss = Number(/Best: ([\d,]+)/.exec(stdout)?.[1].replaceAll(',', '')) / 302_641_257 - 1;
      expect(loss, stdout + stderr).toBeGreaterThanOrEqual(0);
      expect(loss).toBeLessThan(0.005);
    });
  }),
);
