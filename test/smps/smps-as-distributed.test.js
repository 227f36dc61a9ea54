// The irregularities of public collections. What has one meaning is read, with a note.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readSmps, solveProgram } from 'fantree/program';
import { strToU8, zipSync } from 'fflate';
import { expect, it } from 'vitest';
import { expectClose, expectFault, range } from '../support/helpers.js';
import { fantree, scratchFolder } from '../support/processes.js';
import { describeShared, sharedPath } from '../support/shared.js';
import { filesAt, SHOP, TWO_STAGES, withStoch } from '../support/smps.js';

describeShared('the shared cases', () => {
  for (const { name, shows, optimum } of JSON.parse(readFileSync(sharedPath('cases/smps/cases.json')))) {
    it(shows, async () => {
      const problem = readSmps(filesAt(sharedPath(`cases/smps/${name}`)));
      expectClose((await solveProgram(problem)).value, optimum);
      expect([problem.notes.length, problem.warnings.length]).toEqual([
        Number(name !== 'zipped'),
        Number(name.endsWith('endata')),
      ]);
    });
  }
});

const contentOf = ({ model, tree }) => [model.core, tree.values, tree.probability];
const changed = (change, files = SHOP) =>
  Object.fromEntries(Object.entries(files).map(([role, text]) => [role, change(text)]));

it.each([
  ['every line is indented', (text) => text.replace(/^(?=.)/gm, '\t '), /first column/],
  [
    'the set is named in the header alone',
    (text) =>
      text.replace('\nRHS\n RHS CAP 100 DEMAND 10\n RHS', '\nRHS B\n CAP 100 DEMAND 10\n').replaceAll(' RHS ', ' B '),
    /name of its set/,
  ],
  ['a value is repeated in other digits', (text) => text.replace(' RHS LATE 4', ' RHS LATE 4 CAP 1e2'), /counts once/],
  ['the periods have blanks everywhere', (text) => text.replace(/(ONE|TWO|THREE)/g, 'Week $1 a'), /blanks/],
  [
    'a period is spelled alike',
    (text) => (text.startsWith('STOCH') ? text.replaceAll('TWO', 't_wo') : text),
    /taken for "TWO"/,
  ],
  ['no file has ENDATA', (text) => text.replace('ENDATA\n', ''), /may be cut short/],
])('reads the same where %s', (_, change, note) => {
  const problem = readSmps(changed(change));
  expect(contentOf(problem)).toEqual(contentOf(readSmps(SHOP)));
  expect(problem.notes.join()).toMatch(note);
});

it('takes periods with blanks in the explicit form, in blocks and in scenarios', () => {
  const time =
    'TIME\nPERIODS EXPLICIT\n Day 1\n Day 2\nROWS\n CAP Day 1\n STOCK Day 2\n DEMAND Day 2\n REST Day 2\n LATE Day 2\nCOLUMNS\n X Day 1\n Y Day 2\n Z Day 2\nENDATA\n';
  for (const stoch of [
    'BLOCKS\n BL B Day 2 1\n RHS DEMAND 7',
    'SCENARIOS\n SC A ROOT 1 Day 2\n RHS DEMAND 7\n RHS DEMAND 7',
  ]) {
    const { periodLabels, tree } = readSmps(withStoch(stoch, { ...SHOP, time }));
    expect([periodLabels, tree.values.at(-1)]).toEqual([['Day 1', 'Day 2'], 7]);
  }
});

it('refuses what has several meanings, or is cut short', () => {
  const refuses = (files, words) => expectFault(() => readSmps(files), 'invalid-file', words);
  refuses(withStoch('INDEP\n RHS LATE 1 SECOND 1'), /no period "SECOND"/);
  refuses(
    changed((text) => text.replace(' RHS LATE 4', ' RHS LATE 4 CAP 99')),
    /two values/,
  );
  refuses(
    changed((text) => text.replace(' Z LATE 1', ' Z LATE 1 LATE 1')),
    /two values/,
  );
  refuses({ ...SHOP, stoch: 'STOCH SHOP\nINDEP DISCRETE\n' }, /cut short/);
  // With ENDATA, 0.999 would pass for rounding.
  const outcomes = range(999).map((value) => ` RHS DEMAND ${value} 0.001\n`);
  refuses(
    { ...SHOP, stoch: `STOCH SHOP\nINDEP DISCRETE\n${outcomes.join('')}` },
    /sum to only 0.999, so it is cut short/,
  );
  refuses(
    changed((text) => text.replace('BOUNDS', ' QUADOBJ\n X X 1\nBOUNDS')),
    /"QUADOBJ".*quadratic terms/,
  );
  refuses(withStoch('INDEP\n RHS LATE 1 1\n CHANCE\n G C LATE 0.9'), /"CHANCE".*chance constraints/);
});

it('refuses too many scenarios before it reads them', () => {
  // The fault in the first record would be found first otherwise.
  const stoch = `STOCH\nSCENARIOS\n${' SC\n'.repeat(5_000_001)}ENDATA\n`;
  expectFault(() => readSmps({ ...SHOP, time: TWO_STAGES, stoch }), 'too-large', /5,000,001 scenarios/);
});

it('finds the files in a zip archive and under endings with a variant, and inspects an indented core', async () => {
  const cwd = scratchFolder();
  const { core, time, stoch } = changed((text) => text.replace(/^(?=.)/gm, ' '));
  const certain = withStoch('INDEP\n RHS DEMAND 10 1').stoch;
  const files = { 'shop.cor': core, 'shop.tim': time, 'shop.sto.2': stoch, 'shop.sto.1': certain };
  mkdirSync(join(cwd, 'set'));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, 'set', name), text);
  const zipped = (names) =>
    zipSync(Object.fromEntries(names.map((name) => [`./in/${name}`, strToU8(files[name] ?? 'Words.')])));
  writeFileSync(join(cwd, 'one.zip'), zipped(['README', 'shop.cor', 'shop.tim', 'shop.sto.1']));
  writeFileSync(join(cwd, 'two.zip'), zipped(Object.keys(files)));
  const lines = ['solve one.zip', 'inspect one.zip', 'inspect set/shop.sto.2', 'solve two.zip', 'inspect set/shop.cor'];
  const said = await Promise.all(lines.map((line) => fantree(line.split(' '), { cwd })));
  expect(said.map(({ stdout, stderr }) => stdout + stderr)).toEqual(
    [
      /Value: -24/,
      /1 scenario, 3 stages/,
      /2 scenarios, 3 stages/,
      /several stoch files/,
      /Several stoch files could go with/,
    ].map((words) => expect.stringMatching(words)),
  );
});
