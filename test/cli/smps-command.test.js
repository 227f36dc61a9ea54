import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { readSmps } from 'fantree/program';
import { describe, expect, it } from 'vitest';
import { expectClose, nodesPerPeriod, range, sum } from '../support/helpers.js';
import { fantree, ROOT, run, scratchFolder } from '../support/processes.js';
import { describeShared, sharedPath } from '../support/shared.js';
import { CAPACITY, filesAt, optimumOf, scenariosIn, SHOP, TWO_STAGES, withStoch } from '../support/smps.js';
import { describeWith } from '../support/tools.js';

const cwd = scratchFolder();
const call = (line) => fantree(line.split(' '), { cwd });
const written = (stem) => filesAt(join(cwd, stem));

async function solved(line) {
  const { code, stdout, stderr } = await call(`solve ${line} --json`);
  expect(code, stderr).toBe(0);
  return { ...JSON.parse(stdout), stderr };
}

function save(stem, { core, time, stoch }) {
  for (const [ending, text] of Object.entries({ cor: core, tim: time, sto: stoch })) {
    writeFileSync(join(cwd, `${stem}.${ending}`), text);
  }
}

save('shop', SHOP);
save('capacity', filesAt(CAPACITY));
save('normal', withStoch('INDEP NORMAL\n RHS DEMAND 30 9\n RHS LATE 9 1'));

describe('solve', () => {
  it('prints the status, the value and the first stage', async () => {
    save('one', withStoch('INDEP\n RHS DEMAND 10 1'));
    expect((await call('solve one.tim')).stdout).toBe(
      'Status: optimal\nValue: -24\n  The best possible value on 1 scenario. Nothing was left out.\nFirst stage:\n  X  14\n',
    );
    expect(await solved('one.cor')).toMatchObject({
      status: 'optimal',
      value: -24,
      firstStage: { X: 14 },
      scenarioCount: 1,
    });
    save('none', withStoch('INDEP\n RHS DEMAND -1 1'));
    expect(await solved('none.sto --count 1')).toMatchObject({ status: 'infeasible', value: null, firstStage: null });
  });

  it('reduces first, says how, and prices the decision on all scenarios', async () => {
    const [whole, small] = [await solved('capacity.cor'), await solved('capacity.cor --count 20')];
    expect(whole.realisedValue).toBeUndefined();
    expect(small).toMatchObject({ solvedScenarios: 20, pricedScenarios: 1875, infeasibleProbability: 0 });
    expect(small.stderr).toMatch(/1,875 scenarios[^]*order 2, since matrix entries are random[^]*scale std/);
    const fixed = Object.entries(small.firstStage)
      .map(([name, value]) => ` FX B ${name} ${value}\n`)
      .join('');
    const files = filesAt(CAPACITY);
    expectClose(
      small.realisedValue,
      await optimumOf({ ...files, core: String(files.core).replace('ENDATA', `BOUNDS\n${fixed}ENDATA`) }),
    );
    expect(small.realisedValue).toBeGreaterThan(whole.value);
    expect((await solved('shop.cor --count 1 --order 3 --scale none')).stderr).not.toMatch(/Using/);
  });

  it('reports the scenarios in which the decision is infeasible', async () => {
    const core = SHOP.core.replace(' L DEMAND', ' E DEMAND');
    save(
      'must',
      withStoch('SCENARIOS\n SC USUAL ROOT 0.9 TWO\n SC RUSH ROOT 0.1 TWO\n RHS DEMAND 30', { core, time: TWO_STAGES }),
    );
    expect(await solved('must.cor --count 1')).toMatchObject({
      realisedStatus: 'infeasible',
      realisedValue: null,
      infeasibleProbability: 0.1,
      infeasibleScenarios: ['RUSH'],
    });
    expect((await call('solve must.cor --count 1')).stdout).toMatch(
      /infeasible in 1 of 2 scenarios, with probability 0.1: RUSH/,
    );
    expect((await solved('must.cor --count 2 --keep-max DEMAND:RHS')).realisedStatus).toBe('optimal');
  });

  it.each([
    ['two', TWO_STAGES, 'TWO'],
    ['three', SHOP.time, 'THREE'],
  ])('keeps an unnamed scenario of %s stages by the name that it reports', async (stages, time, last) => {
    const core = SHOP.core.replace(' L DEMAND', ' E DEMAND');
    const body = `INDEP\n RHS DEMAND 10 TWO 0.6\n RHS DEMAND 2 TWO 0.25\n RHS DEMAND 12 TWO 0.15\n RHS LATE 0 ${last} 1`;
    save(stages, withStoch(body, { core, time }));
    const { infeasibleScenarios, stderr } = await solved(`${stages}.cor --count 2`);
    expect(infeasibleScenarios).toEqual(['S3']);
    expect(stderr).toContain('--keep-labels');
    expect(await solved(`${stages}.cor --count 2 --keep-labels S3`)).toMatchObject({
      firstStage: { X: 12 },
      realisedStatus: 'optimal',
    });
    const sampled = await solved(`${stages}.cor --samples 20 --count 1`);
    expect(sampled.stderr).toMatch(/--keep-max and --keep-min\./);
  });

  it('does better in rounds, and says so', async () => {
    const [once, thrice] = [
      await solved('capacity.cor --count 10'),
      await solved('capacity.cor --count 10 --rounds 3 --keep 7'),
    ];
    const values = [...thrice.stderr.matchAll(/Round \d: realised value ([\d.]*\d)/g)].map(([, value]) =>
      Number(value),
    );
    expect(once.stderr).toMatch(/--rounds 3/);
    expect(thrice.solvedScenarios).toBe(10);
    // The summary shows six digits.
    const best = Math.min(...values);
    expect([Number(thrice.realisedValue.toPrecision(6)), values[thrice.round - 1]]).toEqual([best, best]);
    expect(thrice.realisedValue).toBeLessThan(once.realisedValue);
    // The second round keeps a scenario in which the first decision was infeasible.
    const core = SHOP.core.replace(' L DEMAND', ' E DEMAND');
    save(
      'rare',
      withStoch('INDEP\n RHS DEMAND 10 0.98\n RHS DEMAND 30 0.02\n RHS LATE 1 0.5\n RHS LATE 2 0.5', {
        core,
        time: TWO_STAGES,
      }),
    );
    expect(await solved('rare.cor --count 2 --rounds 4')).toMatchObject({ realisedStatus: 'optimal', round: 2 });
    expect(await solved('rare.cor --samples 300 --test-samples 300 --count 2 --rounds 2')).toMatchObject({
      realisedStatus: 'optimal',
    });
  });

  it('counts scenarios that cannot be listed, and prices a sampled decision on a fresh sample', async () => {
    expect(await call('solve normal.cor --count 5')).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/infinitely many scenarios[^]*--samples/),
    });
    const [first, again, other] = await Promise.all(
      ['', ' --seed 1', ' --seed 2 --max-nodes 20'].map((more) =>
        solved(`normal.cor --samples 100 --test-samples 100${more}`),
      ),
    );
    expect(first.confidenceInterval[0]).toBeLessThan(first.realisedValue);
    expect(first.confidenceInterval[1]).toBeGreaterThan(first.realisedValue);
    expect(Math.abs(first.realisedValue - first.value)).toBeGreaterThan(1e-6);
    expect(again).toEqual(first);
    expect(other.solvedScenarios).toBeLessThan(20);
    expect(first.stderr).toMatch(/errs on the good side/);
  });

  it('takes a multistage interval over independent subtrees, also where the second stage is certain', async () => {
    save('late', withStoch('INDEP UNIFORM\n RHS LATE 0 8'));
    const { confidenceInterval, firstStage } = await solved('late.cor --samples 200');
    const spare = firstStage.X - 10;
    const truth = firstStage.X - 30 - 2 * (spare - spare ** 2 / 16);
    expect(confidenceInterval[0]).toBeLessThan(truth);
    expect(confidenceInterval[1]).toBeGreaterThan(truth);
    expect(confidenceInterval[1] - confidenceInterval[0]).toBeLessThan(0.5);
    save('listed', withStoch('SCENARIOS\n SC A ROOT 0.5 TWO\n SC B A 0.5 THREE\n RHS LATE 1'));
    const listed = await solved('listed.cor --samples 1');
    expect([listed.pricedScenarios, listed.confidenceInterval]).toEqual([2, undefined]);
  });

  it('says how to get a missing solver', async () => {
    const bare = join(cwd, 'bare');
    cpSync(join(ROOT, 'build'), join(bare, 'build'), { recursive: true });
    writeFileSync(join(bare, 'package.json'), '{ "type": "module" }');
    const result = await run(process.execPath, ['bare/build/cli.js', 'solve', 'shop.cor'], { cwd });
    expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining('npm install highs') });
  });

  it.each([
    ['solve shop.cor --order 2', /--order has no use without a size/],
    ['solve shop.cor --max-nodes 5 --refine swap', /--refine has no use with --max-nodes/],
    ['solve shop.cor --count 1 --tolerance 0', /contradict/],
    ['solve shop.cor --rounds 2', /--rounds needs --count/],
    ['solve shop.cor --count 1 --rounds 2', /two stages; this one has 3/],
    ['solve shop.cor --seed 3', /--seed has no use without --samples/],
    ['solve shop.cor --time-limit -1', /--time-limit must be/],
    ['solve prices.csv', /ending in .cor, .tim and .sto; got prices.csv/],
    ['reduce shop.cor --count 1 -o shop.smps', /shop.cor is the input/],
    ['reduce shop.cor --count 1 --format smps', /needs --output/],
    ['reduce shop.cor --count 1 --skip 1', /--skip has no use with a problem in SMPS/],
    ['reduce prices.csv --count 1 -o x.smps', /input must be a problem in SMPS/],
    ['reduce prices.csv --count 1 --samples 5', /--samples draws from a problem in SMPS/],
  ])('%s is a wrong call', async (line, message) => {
    expect(await call(line)).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
  });
});

describeShared('solve on published problems', () => {
  it('takes a list with comments, or a stoch file with a longer name', async () => {
    for (const name of ['pltexpA2_6.smps', 'pltexpA2_6.sto', 'pltexpA2.tim']) {
      expectClose((await solved(sharedPath(`data/smps/${name}`))).value, -9.479354404641);
    }
  });

  it('stops at the time limit', async () => {
    expect(
      (await solved(`${sharedPath('data/smps/sslp_10_50_500.cor')} --samples 60 --test-samples 2 --time-limit 0.5`))
        .status,
    ).toBe('time-limit');
    const { stdout, stderr } = await call(`solve ${sharedPath('data/smps/sslp_5_25_50.cor')} --time-limit 0`);
    expect(stdout).toBe('Status: time-limit\n');
    expect(stderr).toContain('No decision was found in time. Give it longer, or reduce it with --count.');
  });
});

describe('the three files', () => {
  mkdirSync(join(cwd, 'set'));
  const put = (files) => Object.entries(files).forEach(([name, text]) => writeFileSync(join(cwd, 'set', name), text));

  it('are found under other endings, in capitals and in gzip', async () => {
    put({
      'A.CORE': SHOP.core,
      'A.mps': 'no core',
      'A.TIME': SHOP.time,
      'A.STOCH.gz': gzipSync(SHOP.stoch),
      'all.smps': 'A.STOCH.gz\r\nA.TIME\r\nA.CORE',
    });
    for (const given of ['set/A.CORE', 'set/all.smps', 'shop.sto set/A.TIME set/A.CORE']) {
      expectClose((await solved(given)).value, -29);
    }
    put({ 'A.sto.first': SHOP.stoch });
    expectClose((await solved('shop.cor shop.tim set/A.sto.first')).value, -29);
    expect((await call('inspect set/A.TIME')).stdout).toMatch(/2 scenarios, 3 stages[^]*Random entries: DEMAND:RHS/);
  });

  it('are all that a list may name', async () => {
    put({ 'odd.smps': '* A comment\n../shop.cor\n\n../shop.tim\n../shop.sto\nnotes.txt\n' });
    const { code, stderr } = await call('solve set/odd.smps');
    expect(stderr).toContain('odd.smps, line 6: expected the name of a core, time or stoch file');
    expect(code).toBe(1);
  });

  it('are never guessed', async () => {
    put({
      'b5.cor': SHOP.core,
      'b5.tim': SHOP.time,
      'b5_1.sto': SHOP.stoch,
      'b5_2.sto': SHOP.stoch,
      'b50.sto': SHOP.stoch,
      'short.smps': 'b5.cor\nb5.tim',
    });
    expect((await call('solve set/b5.cor')).stderr).toMatch(
      /Several stoch files could go with set.b5.cor: b5_1.sto, b5_2.sto\./,
    );
    expect((await call('solve set/b50.sto')).stderr).toMatch(/no core file beside/);
    expect((await call('solve set/short.smps')).stderr).toMatch(/must name one stoch file; it has none/);
  });

  it('are named in a fault', async () => {
    save('broken', withStoch('INDEP BETA'));
    expect(await call('solve broken.cor')).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/broken.sto, line 2: INDEP BETA is not supported/),
    });
  });

  it.each(['prices.time', 'prices.sto'])('are not mistaken for a table named %s', async (name) => {
    symlinkSync(join(ROOT, 'examples/prices.csv'), join(cwd, name));
    expect((await call(`reduce ${name} --count 2`)).stderr).toMatch(/Kept 2 of 40/);
  });

  it('are refused by commands for paths', async () => {
    expect((await call('lattice shop.sto --nodes 2')).stderr).toMatch(/SMPS.*fantree reduce/);
  });
});

describe('reduce and tree', () => {
  it('write the list and its three files', async () => {
    expect((await call('reduce capacity.sto --count 20 -o small.smps')).code).toBe(0);
    expect(readFileSync(join(cwd, 'small.smps'), 'utf8')).toBe('small.cor\nsmall.tim\nsmall.sto\n');
    const [small, direct] = [await solved('small.smps'), await solved('capacity.sto --count 20')];
    expect(small.scenarioCount).toBe(20);
    expectClose(small.value, direct.value);
    expect((await call('reduce capacity.sto --count 2')).stdout).toMatch(
      /^scenario,period,probability,DAY:RHS,NIGHT:RHS,WIND_D:WIND/,
    );
  });

  it('see the extremes and the mean of each entry, not the zeros of its other periods', async () => {
    save('signs', withStoch('INDEP\n RHS DEMAND 20 0.8\n RHS DEMAND 5 0.2\n Z COST -2 0.5\n Z COST -1 0.5'));
    const { indices, report } = JSON.parse(
      (await call('reduce signs.cor --count 2 --keep-min DEMAND --keep-max COST --report --json')).stdout,
    );
    expect(indices.sort()).toEqual([1, 2]);
    expect(report[0].input).toMatchObject({ min: 5, mean: expect.closeTo(17) });
    await call('reduce capacity.cor --count 6 --match-mean --keep-min NIGHT -o means.smps');
    const nights = scenariosIn(readSmps(written('means'))).map(([p, values]) => [p, values['NIGHT:RHS']]);
    expectClose(
      [Math.min(...nights.map(([, night]) => night)), sum(nights.map(([p, night]) => p * night))],
      [45, 60.5],
    );
  });

  it('keep the optimum at a tolerance of 0', async () => {
    // A and C are the same path, but only in C does the shop know what will follow. F has no probability, but binds.
    const scenario = (name, parent, p, period, cost) => ` SC ${name} ${parent} ${p} ${period}\n Z COST ${cost}`;
    const lines = [
      scenario('A', 'ROOT', 0.1, 'TWO', -9),
      scenario('B', 'A', 0.3, 'THREE', 0),
      scenario('E', 'A', 0.2, 'THREE', 0),
      scenario('C', 'ROOT', 0.4, 'TWO', -9),
      scenario('F', 'ROOT', 0, 'TWO', 1),
      ' RHS STOCK -3',
    ];
    const files = withStoch(`SCENARIOS\n${lines.join('\n')}`, { ...SHOP, core: SHOP.core.replace('CAP 100', 'CAP 4') });
    save('twins', files);
    await call('reduce twins.cor --tolerance 0 -o same.smps');
    expect(readSmps(written('same')).labels).toEqual(['A', 'B', 'C', 'F']);
    expect(nodesPerPeriod(readSmps(written('same')).tree)).toEqual([1, 3, 4]);
    expectClose(await optimumOf(written('same')), await optimumOf(files));
  });

  it('fold a fan into a tree', async () => {
    save(
      'fan',
      withStoch(
        `SCENARIOS\n${range(40)
          .map((at) => ` SC S${at} ROOT 0.025 TWO\n RHS DEMAND ${10 + (at % 2) * 10} LATE ${at % 5}`)
          .join('\n')}`,
      ),
    );
    await call('tree fan.cor --tolerance 0 -o folded.smps');
    expect(nodesPerPeriod(readSmps(written('folded')).tree)).toEqual([1, 2, 10]);
    await call('tree normal.cor --samples 500 --seed 4 --method predictive --branching 3 -o folded.smps');
    expect(nodesPerPeriod(readSmps(written('folded')).tree)).toEqual([1, 3, 9]);
  });
});

describeWith('glpsol', 'the deterministic equivalent', () => {
  it.each([
    ['mps', '--freemps'],
    ['lp', '--lp'],
  ])('in %s has the optimum, constant included', async (ending, flag) => {
    save(
      `odd_${ending}`,
      Object.fromEntries(
        Object.entries(SHOP).map(([role, text]) => [
          role,
          text.replaceAll(' Z ', ' Z[a-1] ').replace('LATE 4', 'LATE 4 COST 7'),
        ]),
      ),
    );
    expect((await call(`reduce odd_${ending}.cor --tolerance 0 -o whole.${ending}`)).code).toBe(0);
    await run('glpsol', [flag, `whole.${ending}`, '-o', `${ending}.txt`], { cwd });
    expect(readFileSync(join(cwd, `${ending}.txt`), 'utf8')).toMatch(/obj = -36 /);
  });
});
