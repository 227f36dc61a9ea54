import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { FantreeError, treeScenarios } from 'fantree';
import { readSmps, solveProgram, writeProgram, writeSmps } from 'fantree/program';
import { describe, expect, it } from 'vitest';
import { expectClose, expectFault, expectRejection, nodesPerPeriod, range, sum } from '../support/helpers.js';
import { run, scratchFolder } from '../support/processes.js';
import { describeShared, sharedPath } from '../support/shared.js';
import { CAPACITY, dice, filesAt, optimumOf, scenariosIn, SHOP, TWO_STAGES, withStoch } from '../support/smps.js';
import { describeWith } from '../support/tools.js';

const folder = scratchFolder();
const edited = (role, from, to, files = SHOP) => ({ ...files, [role]: files[role].replace(from, to) });

describeShared('published problems', () => {
  const published = (name, endings) => filesAt(sharedPath(`data/smps/${name}`), endings);
  it.each([
    ['LandS', undefined, 27, 397.751333333],
    ['KandW3R', ['.cor', '.time', '.stoch'], 9, 2613],
    ['app0110', ['.cor', '.time', '.stoch'], 9, 44.666666667],
    ['pltexpA2', ['.cor', '.tim', '_6.sto'], 6, -9.479354404641],
  ])('%s has its optimum, also after writing it', async (name, endings, count, optimum) => {
    const problem = readSmps(published(name, endings));
    expect(problem.scenarioCount).toBe(count);
    expectClose((await solveProgram(problem)).value, optimum);
    expectClose(await optimumOf(writeSmps(problem)), optimum);
    expect(problem.notes.some((note) => /sum to 0.999\. They were normalised/.test(note))).toBe(name === 'app0110');
  });

  it('sslp has its integers, and its quoted root', () => {
    const problem = readSmps(published('sslp_10_50_500'));
    expect([problem.scenarioCount, problem.tree.dimension, problem.labels[499]]).toEqual([500, 50, 'SCEN500']);
    expect(
      writeProgram(readSmps(published('sslp_5_25_50')))
        .split('Generals')[1]
        .match(/ n/g),
    ).toHaveLength(5 + 50 * 125);
  });
});

describe('the core', () => {
  // With demands of 10 and 20, ordering 20 earns (30 + 8 + 60) / 2 − 20, and 24 earns (38 + 68) / 2 − 24.
  const OPTIMUM = -29;
  const fixed = (...fields) =>
    ` ${fields.map((field, at) => field.padEnd([3, 10, 10, 15, 10, 12][at])).join('')}`.trimEnd();

  it.each([
    ['as it is', SHOP],
    [
      'with CRLF, tabs, comments and lower case',
      {
        ...SHOP,
        core: `* one\n\n${SHOP.core}`
          .replace('ROWS', 'rows')
          .replace(' L CAP', '\tl\tCAP $ cap')
          .replaceAll('\n', '\r\n'),
      },
    ],
    ['as UTF-16 bytes', { ...SHOP, core: Buffer.from(`\ufeff${SHOP.core}`, 'utf16le') }],
    [
      'with records in the first column',
      { ...SHOP, core: SHOP.core.replace(/^ /gm, ''), stoch: SHOP.stoch.replace(/^ /gm, '') },
    ],
    ['without names for its sets', edited('core', / (RHS|BND) /g, ' ')],
    ['with Fortran exponents', edited('core', 'COST -3', 'COST -.3D+01')],
    [
      'with a second N row',
      edited('core', ' Z LATE 1', ' Z LATE 1 OTHER 5', edited('core', ' L CAP', ' N OTHER\n L CAP')),
    ],
    ['with its objective named', edited('core', 'ROWS', 'OBJNAME\n COST\nROWS\n N FIRST')],
    ['with the objective as first row in the time file', edited('time', 'X CAP', 'X COST')],
    [
      'with explicit time',
      {
        ...SHOP,
        time: 'TIME\nPERIODS EXPLICIT\n ONE\n TWO\n THREE\nCOLUMNS\n Z THREE\n X ONE\n Y TWO\nROWS\n COST ONE\n LATE THREE\n CAP ONE\n STOCK TWO\n DEMAND TWO\n REST THREE\nENDATA',
      },
    ],
  ])('is read %s', async (_, files) => expectClose(await optimumOf(files), OPTIMUM));

  it('may have blanks in its names in the fixed format', async () => {
    const files = {
      core: [
        'NAME',
        'ROWS',
        fixed('N', 'THE COST'),
        fixed('G', 'ROW 1'),
        'COLUMNS',
        fixed('', 'BUY 1', 'THE COST', '2', 'ROW 1', '1'),
        fixed('', 'BUY 2', 'THE COST', '3', 'ROW 1', '1'),
        'RHS',
        fixed('', '', 'ROW 1', '1'),
        'ENDATA',
      ].join('\n'),
      time: [
        'TIME',
        'PERIODS',
        fixed('', 'BUY 1', 'THE COST', '', 'DAY 1'),
        fixed('', 'BUY 2', 'ROW 1', '', 'DAY 2'),
        'ENDATA',
      ].join('\n'),
      stoch: [
        'STOCH',
        'INDEP',
        ...['4', '10'].map((value) => fixed('', 'RHS', 'ROW 1', value, 'DAY 2', '0.5')),
        'ENDATA',
      ].join('\n'),
    };
    expect(await solveProgram(readSmps(files))).toMatchObject({ value: 17, firstStage: { 'BUY 1': 4 } });
    expect(await optimumOf(writeSmps(readSmps(files)))).toBe(17);
  });

  it('has a sense and a constant', async () => {
    const constant = edited('core', ' RHS LATE 4', ' RHS LATE 4 COST 7');
    expectClose(await optimumOf(constant), OPTIMUM - 7);
    for (const sense of ['OBJSENSE MAX', 'OBJSENSE\n MAXIMIZE', 'OBJSENSE\nMAX']) {
      const core = constant.core
        .replace('ROWS', `${sense}\nROWS`)
        .replace(/([XYZ] COST) (-?)/g, (_, start, minus) => `${start} ${minus ? '' : '-'}`);
      expectClose(await optimumOf({ ...SHOP, core }), -OPTIMUM - 7);
      expectClose(await optimumOf(writeSmps(readSmps({ ...SHOP, core }))), -OPTIMUM - 7);
    }
  });

  it('may have semi-continuous columns', async () => {
    const orderOf = async (least) =>
      (await solveProgram(readSmps(edited('core', 'ENDATA', ` LO BND X ${least}\n SC BND X 90\nENDATA`)))).firstStage.X;
    expect([await orderOf(30), await orderOf(60)]).toEqual([30, 0]);
  });

  it.each([
    [edited('core', 'ENDATA', ' UP BND Z -1\nENDATA'), /has no lower bound/],
    [edited('core', ' Z COST', " M 'MARKER' 'INTORG'\n Z COST"), /such as "Z", run from 0 to infinity/],
    [edited('core', 'BOUNDS', ' OTHER CAP 1\nBOUNDS'), /Only the first, "RHS", is used/],
    [edited('core', 'ENDATA', 'ENDATA\nMade by hand'), /what follows ENDATA, from line 22/],
  ])('gets a note where readers differ: %#', (files, note) => expect(readSmps(files).notes.join()).toMatch(note));
});

describeWith('glpsol', 'cores with ranges and every bound', () => {
  it('have the optimum that GLPK finds, also as written in any format', async () => {
    let solved = 0;
    for (let seed = 1; seed <= 30; seed++) {
      const { random, pick } = dice(seed);
      const whole = (most) => Math.round((2 * random() - 1) * most);
      const [columns, rows] = [range(6), range(4)];
      const bounds = columns.flatMap((c) =>
        pick([
          ['UP 9'],
          ['LO -4', 'UP 5'],
          ['FX 2'],
          ['FR'],
          ['MI', 'UP 3'],
          ['BV'],
          ['LI -3', 'UI 4'],
          ['LO 1', 'PL'],
        ]).map((bound) => ` ${bound.replace(/^\w+/, `$& B X${c}`)}`),
      );
      const core = [
        'NAME T',
        'ROWS',
        ' N OBJ',
        ...rows.map((r) => ` ${pick(['E', 'L', 'G'])} R${r}`),
        'COLUMNS',
        ...columns.flatMap((c) => [` X${c} OBJ ${whole(5)}`, ...rows.map((r) => ` X${c} R${r} ${whole(4)}`)]),
        'RHS',
        ...rows.map((r) => ` RHS R${r} ${whole(5)}`),
        'RANGES',
        ...rows.slice(1).map((r) => ` RNG R${r} ${whole(20)}`),
        'BOUNDS',
        ...bounds,
        'ENDATA',
        '',
      ].join('\n');
      const problem = readSmps({
        core,
        time: 'TIME\nPERIODS\n X0 OBJ A\n X3 R0 B\nENDATA',
        stoch: 'STOCH\nSCENARIOS\n SC S ROOT 1 B\nENDATA',
      });
      const { status, value } = await solveProgram(problem);
      if (status !== 'optimal') continue;
      solved++;
      for (const [flag, text] of [
        ['--freemps', core],
        ['--freemps', writeSmps(problem).core],
        ['--freemps', writeProgram(problem, 'mps')],
        ['--lp', writeProgram(problem)],
      ]) {
        writeFileSync(join(folder, 'model'), text);
        await run('glpsol', [flag, 'model', '-w', 'solution'], { cwd: folder });
        expectClose(value, Number(/^s .* (\S+)$/m.exec(readFileSync(join(folder, 'solution'), 'utf8'))[1]));
      }
    }
    expect(solved).toBeGreaterThan(15);
  });
});

describe('the stoch file', () => {
  const listing = (body, files) => scenariosIn(readSmps(withStoch(body, files)));

  it('lets scenarios inherit from their parent, and add to the core', () => {
    const problem = readSmps(
      withStoch(`SCENARIOS DISCRETE ADD
 SC A 'ROOT' 0.1 ONE
  RHS DEMAND 1 LATE 2
 SC B ROOT 0.2 THREE
  Z COST 0.5
 SC C A 0.3 THREE
  RHS DEMAND 1
  Z COST 1
 SC D ROOT 0.15 THREE
 SC E C 0.25 TWO
  RHS LATE -1`),
    );
    expect(scenariosIn(problem).map(([p, values]) => [p, ...Object.values(values)])).toEqual([
      [0.1, 11, 6, -2],
      [0.2, 10, 4, -1.5],
      [0.3, 11, 6, -1],
      [0.15, 10, 4, -2],
      [0.25, 11, 3, -1],
    ]);
    expect(problem.componentLabels).toEqual(['DEMAND:RHS', 'LATE:RHS', 'COST:Z']);
    expect([...problem.tree.parent]).toEqual([-1, 0, 0, 0, 1, 2, 1, 2, 3]);
    expectClose(problem.tree.probability.subarray(0, 4), [1, 0.4, 0.35, 0.25]);
  });

  it('moves first-stage values on which all scenarios agree to the core', async () => {
    const files = withStoch('SCENARIOS\n SC A ROOT 0.5 ONE\n RHS CAP 5\n SC B ROOT 0.5 ONE\n RHS CAP 5 DEMAND 20');
    expect(readSmps(files).componentLabels).toEqual(['DEMAND:RHS']);
    expect(await optimumOf(files)).toBe(-10);
  });

  it('fills a later outcome of a block up from the first', () => {
    expect(
      listing(
        'BLOCKS DISCRETE MULTIPLY\n BL B TWO 0.25\n RHS DEMAND 2\n Y COST 3\n BL B TWO 0.5\n Y COST 2 STOCK 4\n BL B TWO 0.25\n RHS DEMAND 0',
      ),
    ).toEqual([
      [0.25, { 'DEMAND:RHS': 20, 'COST:Y': -9, 'STOCK:Y': 1 }],
      [0.5, { 'DEMAND:RHS': 20, 'COST:Y': -6, 'STOCK:Y': 4 }],
      [0.25, { 'DEMAND:RHS': 0, 'COST:Y': -9, 'STOCK:Y': 1 }],
    ]);
  });

  it('combines independent entries into a tree, in the order of their periods', () => {
    const problem = readSmps(
      withStoch(
        'INDEP DISCRETE\n RHS LATE 1 0.25\n RHS LATE 2 0.75\n RHS DEMAND 5 0.5\n RHS DEMAND 6 0.5\nINDEP DISCRETE ADD\n RHS LATE 10 THREE 1',
      ),
    );
    expect(nodesPerPeriod(problem.tree)).toEqual([1, 2, 4]);
    expect(scenariosIn(problem).map(([p, values]) => [p, ...Object.values(values)])).toEqual([
      [0.125, 11, 5],
      [0.375, 12, 5],
      [0.125, 11, 6],
      [0.375, 12, 6],
    ]);
    expect(treeScenarios(problem.tree).values.slice(0, 6)).toEqual(Float64Array.of(0, 0, 0, 5, 11, 0));
  });

  it('lists a single block however long it is', () => {
    const body = range(120_000).map((at) => ` BL B TWO ${1 / 120_000}\n RHS DEMAND ${at}`);
    expect(nodesPerPeriod(readSmps(withStoch(`BLOCKS\n${body.join('\n')}`)).tree)).toEqual([1, 120_000, 120_000]);
  });

  it('reveals an entry in the period that the file names', async () => {
    const late = (period) =>
      withStoch(`INDEP\n Z COST -9 ${period} 0.5\n Z COST 0 ${period} 0.5`, edited('core', 'CAP 100', 'CAP 4'));
    // Knowing the late price early, the shop sells at 3 or at 9. Otherwise it waits for 4.5 on average.
    expect([await optimumOf(late('TWO')), await optimumOf(late('THREE'))]).toEqual([4 - 24, 4 - 18]);
  });

  it.each([
    ['INDEP\n UP BND Y 2 TWO 0.5\n UP BND Y 4 0.5', 'Y:UP', 1, -9],
    ['BLOCKS\n BL B TWO 1\n BND Y 2', 'Y:UP', 1, -8],
    ['SCENARIOS\n SC A ROOT 1 TWO\n FX BND Z 1', 'Z:FX', 1, -21],
    ['SCENARIOS\n SC A ROOT 1 TWO\n UP BND Y 1e30\n RHS DEMAND inf', 'Y:UP', 1, -200],
    ['INDEP\n RHS COST 2 0.5\n RHS COST 4 0.5', 'COST:RHS', 1, -27],
    ['INDEP\n Y COST -5 1', 'COST:Y', 1, -44],
    ['INDEP\n Y COST -5 1\n RHS DEMAND 1 1', 'COST:Y', 2, -8],
    ['INDEP\n X LATE 1 1', 'LATE:X', 3, -8],
  ])('makes bounds, costs and coefficients random: %j', async (body, label, order, optimum) => {
    const problem = readSmps(withStoch(body));
    expect([problem.componentLabels[0], problem.costs.order]).toEqual([label, order]);
    expectClose([(await solveProgram(problem)).value, await optimumOf(writeSmps(problem))], [optimum, optimum]);
  });

  it('makes ranges random', async () => {
    const files = withStoch(
      'INDEP\n RNG LATE 1 0.5\n RNG LATE 3 0.5\n Z COST 5 1',
      edited('core', 'BOUNDS', 'RANGES\n RNG LATE 4\nBOUNDS'),
    );
    // Z must be at least 3 or 1, so X holds 3 more than the 10 that are sold.
    expectClose([await optimumOf(files), await optimumOf(writeSmps(readSmps(files)))], [-7, -7]);
  });

  it.each([
    [[0.333, 0.333, 0.333]],
    [[0.3, 0.3, 0.3]],
    [Array(300).fill(0.003)],
    [[0.17, 0.17, 0.17, 0.17, 0.17, 0.17]],
  ])('normalises rounded probabilities: %#', (given) => {
    const problem = readSmps(withStoch(`INDEP\n${given.map((p, at) => ` RHS DEMAND ${at} ${p}`).join('\n')}`));
    expectClose(sum(treeScenarios(problem.tree).probabilities), 1, 1e-12);
    expect(problem.notes).toEqual([expect.stringMatching(/"DEMAND:RHS" sum to .* normalised/)]);
  });
});

describe('samples', () => {
  const LAWS =
    'INDEP NORMAL\n RHS DEMAND 10 TWO 4\nINDEP UNIFORM ADD\n RHS LATE 1 3\nINDEP LOGNORM MULTIPLY\n Y COST 0.5 TWO 0.09\nINDEP DISCRETE\n Z COST -1 0.2\n Z COST -9 0\n Z COST -2 0.8';
  const twoStage = withStoch(LAWS, { ...SHOP, time: TWO_STAGES });

  it('follow their laws and their seed', () => {
    const drawn = scenariosIn(readSmps(twoStage, { samples: 20_000 }));
    const momentsOf = (name, transform = (value) => value) => {
      const values = drawn.map(([, own]) => transform(own[name]));
      const mean = sum(values) / values.length;
      return [mean, sum(values.map((value) => (value - mean) ** 2)) / values.length];
    };
    expectClose(momentsOf('DEMAND:RHS'), [10, 4], 0.03);
    expectClose(momentsOf('LATE:RHS'), [6, 1 / 3], 0.01);
    expectClose(
      momentsOf('COST:Y', (cost) => Math.log(cost / -3)),
      [0.5, 0.09],
      0.01,
    );
    expectClose(momentsOf('COST:Z'), [-1.8, 0.16], 0.01);
    const [first, again, other] = [undefined, 1, 2].map((seed) => readSmps(twoStage, { samples: 5, seed }).tree.values);
    expect(again).toEqual(first);
    expect(other).not.toEqual(first);
  });

  it('branch in every random period, so that no node knows its future', () => {
    const problem = readSmps(withStoch(LAWS), { samples: 110 });
    expect([nodesPerPeriod(problem.tree), problem.draws]).toEqual([[1, 10, 110], 10]);
    expect(
      nodesPerPeriod(
        readSmps(withStoch('INDEP\n RHS DEMAND 1 0.5\n RHS DEMAND 2 0.5\nINDEP NORMAL\n RHS LATE 1 1'), {
          samples: 400,
        }).tree,
      ),
    ).toEqual([1, 2, 400]);
  });

  it('come from listed scenarios by their probabilities', () => {
    const problem = readSmps(
      withStoch('SCENARIOS\n SC A ROOT 0.9 TWO\n SC B ROOT 0 TWO\n SC C A 0.1 THREE\n RHS LATE 1'),
      { samples: 10_000 },
    );
    expect(problem.labels).toEqual(['A', 'C']);
    expectClose(problem.tree.probability, [1, 1, 0.9, 0.1], 0.01);
  });

  it('are needed where there are too many scenarios, which are counted and can still be written', async () => {
    const many = `BLOCKS DISCRETE ADD\n${range(400)
      .flatMap((block) => range(10).map((at) => ` BL B${block} TWO 0.1\n RHS DEMAND ${at} LATE 1`))
      .join('\n')}`;
    for (const [files, count] of [
      [twoStage, /infinitely many/],
      [withStoch(many), /1\.00e400 scenarios/],
    ]) {
      const problem = readSmps(files);
      expect([problem.tree, problem.scenarioCount]).toEqual([undefined, Infinity]);
      await expectRejection(solveProgram(problem), 'too-large', count, /`samples`/);
      expect(readSmps(writeSmps(problem), { samples: 9 }).tree.values).toEqual(
        readSmps(files, { samples: 9 }).tree.values,
      );
    }
  });
});

describe('faults name the file and the line', () => {
  const stoch = (body) => withStoch(body);
  it.each([
    [edited('core', 'BOUNDS', 'QUADOBJ'), /core file, line 19: the section "QUADOBJ" is not supported/],
    [edited('core', 'ENDATA', 'ENDATA\nQUADOBJ'), /line 22: the section "QUADOBJ"/],
    [edited('core', 'BOUNDS', 'QCMATRIX CAP'), /line 19: the section "QCMATRIX"/],
    [edited('core', ' UP BND', ' XX BND'), /line 20: the bound type "XX"/],
    [edited('core', 'BND Y 50', 'BND Y'), /line 20: the bound of "Y" has no value/],
    [edited('core', 'BND Y', 'BND W'), /line 20: there is no column "W"/],
    [edited('core', ' UP BND Y 50', ' SC BND Y 1e30'), /line 20: the semi-continuous column "Y" needs finite/],
    [edited('core', 'Z LATE 1', 'Z LATER 1'), /line 15: there is no row "LATER"/],
    [edited('core', 'Z LATE 1', 'Z REST 1'), /line 15: the column "Z" has two values for the row "REST"/],
    [edited('core', 'LATE 4', 'LATE 4,5'), /line 18: "4,5" is no finite number. Decimals take a point/],
    [edited('core', 'LATE 4', 'LATE 0x10'), /"0x10" is no finite number/],
    [edited('core', ' L LATE', ' L CAP'), /line 8: there are two rows named "CAP"/],
    [edited('core', ' N COST', ' G COST'), /there is no objective/],
    [edited('core', ' Z COST', " M 'MARKER' 'SOSORG'\n Z COST"), /line 14: the marker 'SOSORG' is not supported/],
    [edited('core', 'LATE 4', 'x'.repeat(3000)), /line 18: the line passes the limit of 2,000/],
    [{ ...SHOP, time: '' }, /time file, line 1: the file is empty/],
    [{ ...SHOP, core: SHOP.time }, /core file, line 1: expected a section such as NAME/],
    [edited('time', 'Y STOCK', 'W STOCK'), /time file, line 4: the core has no column "W"/],
    [edited('time', 'Y STOCK', 'Y DEMAND'), /line 4: the row "STOCK" of ONE uses the column "Y" of TWO/],
    [edited('time', 'Z REST', 'X REST'), /line 4: the next period's first column does not follow/],
    [{ ...SHOP, time: 'TIME\nPERIODS\n X CAP ONE\nENDATA' }, /at least two PERIODS/],
    [{ ...SHOP, time: 'TIME\nPERIODS\n ONE\n TWO\nROWS\n CAP ONE\nENDATA' }, /ROWS gives no period for "STOCK"/],
    [stoch('NODES'), /stoch file, line 2: the section "NODES" is not supported/],
    [stoch('INDEP GAMMA'), /line 2: INDEP GAMMA is not supported/],
    [stoch('BLOCKS LINTR'), /line 2: BLOCKS LINTR is not supported/],
    [stoch('INDEP DISCRETE DIVIDE'), /line 2: "DIVIDE" is none of/],
    [stoch('INDEP\n RHS LATE 1 1\nSCENARIOS'), /line 4: SCENARIOS together with INDEP/],
    [stoch('INDEP\n W LATE 1 1'), /line 3: the core has no column or right-hand side "W"/],
    [stoch('INDEP\n RHS LATE 1 FOUR 1'), /line 3: the time file has no period "FOUR"/],
    [stoch('INDEP\n RHS CAP 1 1'), /line 3: "CAP:RHS" is of the first period/],
    [stoch('INDEP\n RHS DEMAND 1 THREE 1'), /line 3: "DEMAND:RHS" is needed before the period/],
    [stoch('INDEP\n Z DEMAND 1 1'), /line 3: the row "DEMAND" cannot use the column "Z"/],
    [stoch('INDEP NORMAL\n RHS LATE 1 -1'), /line 3: the variance -1 is below 0/],
    [
      stoch('INDEP\n RHS LATE 1 1\nBLOCKS\n BL B TWO 1\n RHS LATE 2'),
      /line 6: "LATE:RHS" is already random, from line 3/,
    ],
    [stoch('BLOCKS\n BL B TWO 1\n BND Z 2'), /line 4: say which bound of "Z"/],
    [stoch('BLOCKS\n BL B TWO 1\n BV BND Z 1'), /line 4: a random bound BV is not supported/],
    [stoch('SCENARIOS\n RHS LATE 1'), /line 3: a value comes before the first SC/],
    [stoch('SCENARIOS\n SC A B 1 TWO'), /line 3: the parent "B" is neither ROOT nor/],
    [
      stoch('SCENARIOS\n SC A ROOT 0.5 TWO\n SC B A 0.5 THREE\n RHS DEMAND 1'),
      /line 4: "B" changes "DEMAND:RHS", of a period that it shares/,
    ],
    [
      stoch('SCENARIOS\n SC A ROOT 0.5 ONE\n SC B ROOT 0.5 ONE\n RHS CAP 1'),
      /line 4: "B" changes "CAP:RHS", of the first period/,
    ],
    [
      stoch('SCENARIOS\n SC A ROOT 0.5 ONE\n RHS CAP 1\n SC B ROOT 0.5 ONE'),
      /line 5: "B" lacks the first scenario's "CAP:RHS"/,
    ],
  ])('%#: %o', (files, message) => expectFault(() => readSmps(files), 'invalid-file', message));

  it.each([
    [0.5, 0.4],
    [0.4, 0.4],
    [1.5, -0.5],
    [0, 0],
  ])('probabilities %d and %d', (a, b) => {
    const content = withStoch(`INDEP\n RHS LATE 1 ${a}\n RHS LATE 2 ${b}`).stoch;
    expectFault(
      () => readSmps({ ...SHOP, stoch: { name: 'p.sto', content } }),
      'invalid-probabilities',
      /^p\.sto, line 3/,
    );
  });

  it('and so do wrong calls', async () => {
    expectFault(() => readSmps({ core: SHOP.core }), 'invalid-data', /time is undefined/);
    expectFault(() => readSmps(SHOP, { seed: 1 }), 'conflicting-options');
    expectFault(() => readSmps(SHOP, { samples: 1e9 }), 'too-large');
    expectFault(() => writeSmps(SHOP), 'invalid-data', /readSmps/);
    await expectRejection(
      solveProgram({ ...readSmps(SHOP), tree: readSmps(filesAt(CAPACITY)).tree }),
      'invalid-data',
      /3 periods and 1 component; got 2 and 7/,
    );
  });
});

it('damaged files are refused, or read as a problem that survives writing', () => {
  const originals = [
    withStoch(
      'SCENARIOS DISCRETE ADD\n SC A ROOT 0.5 TWO\n RHS DEMAND 1 LATE 2\n UP BND Y 3\n SC B A 0.5 THREE\n Z COST 1',
    ),
    withStoch(
      'INDEP NORMAL\n RHS DEMAND 1 TWO 1\nBLOCKS\n BL B THREE 0.5\n X LATE 1\n BL B THREE 0.5\n Z COST 1',
      edited('core', 'BOUNDS', 'RANGES\n RNG LATE 4\nBOUNDS'),
    ),
    withStoch('INDEP\n RHS DEMAND 1 0.5\n RHS DEMAND 2 0.5\n LO BND Z 1 1'),
  ];
  const WORDS = [
    '',
    '\n',
    '\n ',
    '0',
    '-1',
    '1e400',
    '1e308',
    'inf',
    'NaN',
    'RHS',
    'X',
    'Z',
    'COST',
    'ROOT',
    'SC',
    'BL',
    'FX',
    'N',
    'ONE',
    'ENDATA',
    'ROWS',
    '*',
    '$',
    "'MARKER'",
    '__proto__',
    'constructor',
    '\0',
    'é',
  ];
  let read = 0;
  const runs = 4000 * Number(process.env.RUNS ?? 1);
  for (let round = 0; round < runs; round++) {
    const { random, pick } = dice(round + 1e5 * Number(process.env.SEED ?? 1));
    const files = { ...pick(originals) };
    for (let edits = pick([1, 1, 2, 3]); edits > 0; edits--) {
      const role = pick(['core', 'time', 'stoch', 'stoch']);
      const byLine = random() < 0.3;
      const parts = files[role].split(byLine ? /(?<=\n)/ : /(\s+)/);
      parts[Math.floor(random() * parts.length)] = byLine
        ? pick(['', pick(parts), pick(parts).repeat(2)])
        : pick(WORDS);
      files[role] = parts.join('');
    }
    let problem;
    try {
      problem = readSmps(files, { samples: pick([4, 30]) });
    } catch (error) {
      expect(error, JSON.stringify(files)).toBeInstanceOf(FantreeError);
      expect(error.message).not.toMatch(/undefined/);
      continue;
    }
    read++;
    const written = writeSmps(problem);
    expect(writeProgram(problem) + written.core + written.stoch, JSON.stringify(files)).not.toMatch(
      / (NaN|undefined)\n/,
    );
    const again = readSmps(written);
    expect(treeScenarios(again.tree).probabilities.length).toBe(treeScenarios(problem.tree).probabilities.length);
    expect([...again.tree.values].sort(), JSON.stringify(files)).toEqual([...problem.tree.values].sort());
  }
  expect(read).toBeGreaterThan(runs / 20);
});
