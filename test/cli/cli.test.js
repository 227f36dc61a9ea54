import { existsSync, linkSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildTree, nestedDistance, reduce } from 'fantree';
import { read, write } from 'fantree/io';
import { loadPriceHeat, randomWalk } from 'fantree/samplers';
import { describe, expect, it, onTestFinished } from 'vitest';
import { expectClose, nodesPerPeriod } from '../support/helpers.js';
import { CLI, fantree, ROOT, scratchFolder, start } from '../support/processes.js';
import { describeShared, sharedPath } from '../support/shared.js';
import { describeWith } from '../support/tools.js';

const folder = scratchFolder();
const set = randomWalk({ count: 30, periods: 6 });
const inFolder = (name) => join(folder, name);
writeFileSync(inFolder('fan.csv'), write(set));

const call = (line, options) => fantree(Array.isArray(line) ? line : line.split(' '), { cwd: folder, ...options });
const json = async (line) =>
  JSON.parse((await call([...(Array.isArray(line) ? line : line.split(' ')), '--json'])).stdout);
const plain = (result) =>
  JSON.parse(JSON.stringify(result, (_, value) => (ArrayBuffer.isView(value) ? [...value] : value)));

describeShared('the SMARD exports', () => {
  const prices = [sharedPath('data/smard-prices-2024.csv'), '--columns', 'Deutschland', '--period', 'day'];

  it('reduce to the days that R finds, and are that far from them', async () => {
    const { stdout, stderr } = await call(['reduce', ...prices, '--count', '12', '--json', '-o', 'days.csv']);
    const result = JSON.parse(stdout);
    expect(result.indices).toEqual([78, 110, 8, 206, 59, 194, 316, 127, 346, 129, 33, 225]);
    expectClose(
      result.probabilities.map((probability) => probability * 366),
      [36, 26, 53, 40, 58, 28, 11, 41, 1, 27, 21, 24],
    );
    expectClose(
      [result.distance, (await json(['distance', ...prices, 'days.csv'])).distance],
      [94.2829941871, 94.2829941871],
      1e-11,
    );
    expect(stderr).toMatch(/366 scenarios × 24 periods × 1 component.*2024-03-31.*2024-10-27.*94\.28/s);
    const load = await json([
      'reduce',
      sharedPath('data/smard-load-2024.csv'),
      '--columns',
      'Netzlast [',
      '--period',
      'day',
      '--count',
      '12',
    ]);
    expect(load.indices).toEqual([162, 243, 64, 82, 81, 174, 205, 338, 355, 253, 72, 150]);
    expectClose(load.distance, 3748.24373223, 1e-11);
  });

  it('fold into the known tree', async () => {
    const { tree, distance, rootDistance } = await json([
      'tree',
      ...prices,
      '--relative-tolerance',
      '0.4',
      '--branch-every',
      '6',
    ]);
    expect(nodesPerPeriod(tree)).toEqual([1, 5, 14, 40].flatMap((nodes) => new Array(6).fill(nodes)));
    expectClose([distance, rootDistance], [240.648169399, 135.39969057], 1e-11);
  });
});

describe('the command', () => {
  it('passes every kind of flag to the library', async () => {
    expect(
      await json(
        'reduce fan.csv --count 4 --keep 3,9 --metric fortet-mourier --order 2 --center -1 --scale 2 --refine certify --backend js --memory-budget 1MB',
      ),
    ).toEqual(
      plain(
        reduce(set, {
          count: 4,
          keep: [3, 9],
          metric: 'fortet-mourier',
          order: 2,
          center: -1,
          scale: 2,
          refine: 'certify',
        }),
      ),
    );
    expect(
      await json('tree fan.csv --method backward --tolerance 3 --tight --q 0.5 --branch-at 1,4 --root 0 --norm l1'),
    ).toEqual(
      plain(
        buildTree(set, {
          method: 'backward',
          tolerance: 3,
          tight: true,
          q: 0.5,
          branchAt: [1, 4],
          root: 0,
          norm: 'l1',
        }),
      ),
    );
  });

  it('reads standard input, and prints CSV that names the kept scenarios', async () => {
    const { stdout, code } = await call('reduce - --count 1', { input: '[[1, 2], [3, 4], [9, 9]]' });
    expect([code, stdout]).toEqual([0, 'scenario,probability,0,1\n1,1,3,4\n']);
  });

  it('picks the format by the ending, unless --format overrules it', async () => {
    const built = buildTree(set, { nodes: 3 });
    const formats = {
      't.json': 'json',
      't.dat': 'scenred2',
      'ScenarioStructure.dat': 'pysp',
      't.inc': 'gams',
      't.dot': 'dot',
      't.npy': 'npy',
      't.txt --format paths': 'paths',
    };
    await Promise.all(Object.keys(formats).map((target) => call(`tree fan.csv --nodes 3 -o ${target}`)));
    for (const [target, format] of Object.entries(formats)) {
      expect(readFileSync(inFolder(target.split(' ')[0])), format).toEqual(Buffer.from(write(built, format)));
    }
  });

  it('prunes a tree file, draws it, reports the loss, and measures between trees', async () => {
    await call('tree fan.csv --branching 2 -o big.json');
    const { stderr } = await call('reduce big.json --count 3 -o pruned.csv --plot pruned.svg --report');
    const [big, pruned] = await Promise.all(
      ['big.json', 'pruned.csv'].map(async (name) => (await read(readFileSync(inFolder(name)))).tree),
    );
    expect(nodesPerPeriod(pruned).at(-1)).toBe(3);
    expect(readFileSync(inFolder('pruned.svg'), 'utf8')).toMatch(/3 scenarios on/);
    expect(stderr).toMatch(/input +result\n +mean .*95% quantile/s);
    expect(Number((await call('distance big.json pruned.csv --nested')).stdout)).toBe(nestedDistance(big, pruned));
    expect((await call('distance pruned.csv pruned.csv --plan')).stdout).toMatch(
      /^from,to,mass\n0,0,.*\n1,1,.*\n2,2,.*\n$/,
    );
  });

  it('samples, and warns of uneven spreads unless there is a scale', async () => {
    expect(
      (await read((await call('sample load-price-heat --count 3 --periods 5 --seed 4')).stdout)).scenarios,
    ).toEqual(loadPriceHeat({ count: 3, periods: 5, seed: 4 }));
    const input = '[[[1, 1000]], [[2, 5000]]]';
    expect((await call('reduce - --count 1', { input })).stderr).toMatch(/Warning: .*4000 times.*--scale/);
    expect((await call('reduce - --count 1 --scale std', { input })).stderr).not.toMatch(/Warning/);
  });

  it('warns of a scale of 0', async () => {
    for (const line of ['reduce fan.csv --count 2', 'tree fan.csv --branching 2', 'distance fan.csv fan.csv']) {
      expect((await call(`${line} --scale 0`)).stderr, line).toMatch(/Warning: --scale is 0/);
    }
  });

  it('gives the same result on any number of threads', async () => {
    writeFileSync(inFolder('large.npy'), write(randomWalk({ count: 4000 }), 'npy'));
    expect(await json('reduce large.npy --count 9 --threads 3')).toEqual(
      plain(reduce(randomWalk({ count: 4000 }), { count: 9 })),
    );
  });

  const faults = [
    ['--help', 0, /reduce.*tree.*distance.*sample.*ui/s],
    ['tree --help', 0, /--branch-every/],
    ['shrink', 2, /unknown command/],
    ['reduce fan.csv', 2, /--count, --tolerance, --relative-tolerance/],
    ['reduce fan.csv --count many', 2, /must be a number/],
    ['reduce fan.csv --count 31', 2, /--count must be a whole number from 1 to 30/],
    ['reduce fan.csv --count 2 --colour red', 2, /unknown option/],
    ['reduce fan.csv --count 2 -o out.xyz', 2, /--format/],
    ['reduce fan.csv --count 2 --plot a.svg --plot-kind branching', 2, /--plot-kind/],
    ['reduce absent.csv --count 2', 1, /Cannot read absent.csv: there is no such file/],
    ['reduce fan.csv --count 2 -o nowhere/out.csv', 1, /Cannot write nowhere\/out.csv/],
    ['reduce - --count 2', 1, /row 3, column "b".*--missing/],
  ];
  for (const [line, expected, pattern] of faults) {
    it(`exits with ${expected} on: ${line}`, async () => {
      const { code, stdout, stderr } = await call(line, { input: 'a,b\n1.5,2\n3,' });
      expect([code, stdout + stderr]).toEqual([expected, expect.stringMatching(pattern)]);
      expect(stderr).not.toMatch(/^\s+at /m);
    });
  }

  it('never writes over its input, under any name', async () => {
    symlinkSync('fan.csv', inFolder('soft.csv'));
    linkSync(inFolder('fan.csv'), inFolder('hard.csv'));
    for (const target of ['./fan.csv', 'soft.csv', 'hard.csv']) {
      expect((await call(`reduce fan.csv --count 2 -o ${target}`)).code).toBe(2);
    }
    expect(readFileSync(inFolder('fan.csv'), 'utf8')).toBe(write(set));
  });

  it('leaves an existing file as it was when the write fails', async () => {
    writeFileSync(inFolder('kept.csv'), 'precious');
    const limited = start(
      'bash',
      ['-c', `trap '' XFSZ; ulimit -f 8; exec "${process.execPath}" "${CLI}" sample random-walk -o kept.csv`],
      { cwd: folder },
    );
    expect(await limited.done).toMatchObject({ code: 1, stderr: expect.stringMatching(/Cannot write kept.csv/) });
    expect([
      readFileSync(inFolder('kept.csv'), 'utf8'),
      readdirSync(folder).filter((name) => name.endsWith('.tmp')),
    ]).toEqual(['precious', []]);
  });
});

describeWith('script', 'on a terminal', () => {
  it('shows a progress bar, and stops cleanly on Ctrl-C', async () => {
    writeFileSync(inFolder('huge.npy'), write(randomWalk({ count: 30_000, periods: 50 }), 'npy'));
    const line = `exec "${process.execPath}" "${CLI}" reduce huge.npy --count 5000 --norm l1 -o never.csv`;
    const terminal = start('script', ['-qec', line, '/dev/null'], { cwd: folder, input: null, env: { TERM: 'xterm' } });
    await terminal.until(/░ +\d+% \w+/);
    terminal.child.stdin.write('\x03');
    expect(await terminal.done).toMatchObject({ code: 130, stdout: expect.stringMatching(/Stopped\.\s*$/) });
    expect(existsSync(inFolder('never.csv'))).toBe(false);
  });
});

it('warns of a SCENRED2 fan without a common start, and adds one on request', async () => {
  expect((await call('reduce fan.csv --count 3 --format scenred2')).stderr).toMatch(/Warning: SCENRED2.*--root/);
  const { stdout, stderr } = await call('reduce fan.csv --count 3 --format scenred2 --root 0');
  expect([stdout.includes('TIME 7'), stderr.includes('Warning')]).toEqual([true, false]);
});

describe('new paths', () => {
  it('are routed through a stored tree with the options that built it', async () => {
    const built = await call(
      'tree fan.csv --method predictive --max-nodes 30 --root 0 --order 2 --validate -o model.json',
    );
    expect(built.stderr).toMatch(/Held-out distance: [\d.]+\n.*\nForesight/);
    const { leafOf, distance } = JSON.parse(readFileSync(inFolder('model.json')));
    const routed = await json('route model.json fan.csv');
    expect(routed.nodes.filter((_, at) => at % 7 === 6)).toEqual(leafOf);
    expectClose(routed.distance, distance);
    expect((await call('route model.json -', { input: '0.5,1.5\n' })).stdout).toMatch(
      /^scenario,node0,node1,node2\n0,0,\d+,\d+\n$/,
    );
  });

  it('are assigned to kept scenarios', async () => {
    const { probabilities, distance } = await json('reduce fan.csv --count 3 --keep-max 0 --weights 2 -o kept.json');
    const assigned = await json('route kept.json fan.csv');
    expectClose([...assigned.probabilities, assigned.distance], [...probabilities, distance]);
    expect((await call('route kept.json fan.csv --branch-every 2')).code).toBe(2);
  });

  it('are simulated, made into a lattice, and routed through it', async () => {
    const { stdout: input } = await call('simulate fan.csv --count 900 --seed 4');
    for (const name of ['l.json', 'l.lattice.json', 'l.sddp.json']) {
      await call(`lattice - --nodes 3 -o ${name} --plot l.svg`, { input });
    }
    const stored = (name) => JSON.parse(readFileSync(inFolder(name)));
    expect([
      stored('l.json').lattice.period.length,
      stored('l.lattice.json')[15].stage,
      stored('l.sddp.json').states.length,
    ]).toEqual([16, 5, 6]);
    expect((await json('route l.json fan.csv')).nodes.length).toBe(180);
    expect(await call('reduce l.json --count 1')).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/holds a lattice/),
    });
  });
});

it('says early that a job will take long, with an estimate only at a steady pace, also where there is no terminal', async () => {
  const input = await write(randomWalk({ count: 300_000, periods: 12 }), 'npy');
  const notice = async (flags) => {
    const clock = join(ROOT, 'test/support/ticking-clock.cjs');
    const args = ['--require', clock, CLI, 'reduce', '-', '--count', '50', '--threads', '1', ...flags];
    const { child, done, until } = start(process.execPath, args, { input });
    onTestFinished(() => child.kill('SIGKILL'));
    const [line] = await until(/.*is quicker/);
    child.kill('SIGINT');
    expect((await done).stdout).toBe('');
    return line;
  };
  const [uneven, steady] = await Promise.all([notice(['--order', '13']), notice(['--method', 'energy'])]);
  expect(uneven).toMatch(/too uneven to say how long.*--method sample is quicker/);
  expect(steady).toMatch(/about [\d.]+ (minute|hour)s? more.*--method sample is quicker/);
}, 120_000);

it('names in its help the defaults that it applies', async () => {
  const helpOn = async (command, flag) => {
    const text = (await call(`${command} --help`)).stdout.replace(/\n {8,}/g, ' ');
    return text.split('\n').find((line) => line.trimStart().startsWith(`${flag} `));
  };
  const plainRun = await json('reduce fan.csv --count 4');
  const named = [];
  for (const flag of ['--order', '--norm', '--metric', '--scale', '--method', '--representative']) {
    named.push(flag, /(\S+) by default/.exec(await helpOn('reduce', flag))[1]);
  }
  const spelledOut = await json(['reduce', 'fan.csv', '--count', '4', ...named]);
  expect([spelledOut.indices, spelledOut.distance]).toEqual([plainRun.indices, plainRun.distance]);
  expect(await helpOn('solve', '--order')).toMatch(/by default 1, 2 or the number of periods/);
  expect(await helpOn('solve', '--scale')).toMatch(/by default std/);
});
