import { join } from 'node:path';
import { buildTree, reduceTree, scenarios } from 'fantree';
import { buildProgram, readSmps, solveProgram, writeProgram, writeSmps } from 'fantree/program';
import { randomWalk } from 'fantree/samplers';
import { describe, expect, it } from 'vitest';
import { expectClose, expectFault, expectRelative, nodesPerPeriod } from '../support/helpers.js';
import { ROOT } from '../support/processes.js';
import { CAPACITY, dice, filesAt, optimumOf, scenariosIn, SHOP, withStoch } from '../support/smps.js';

describe('a problem', () => {
  it('reads back with the same tree, and then writes the same', () => {
    const problem = readSmps(filesAt(CAPACITY));
    const written = writeSmps(problem);
    const again = readSmps(written);
    expect(again.tree.values).toEqual(problem.tree.values);
    expect(again.tree.probability).toEqual(problem.tree.probability);
    expect(again.notes).toEqual([]);
    expect(writeSmps(again)).toEqual(written);
    expect(writeProgram(structuredClone(problem), 'smps')).toEqual(written);
  });

  it('gets smaller with a pruned tree', () => {
    const problem = readSmps(filesAt(CAPACITY));
    const { tree, probabilities } = reduceTree(problem.tree, { count: 7, ...problem.costs });
    const smaller = readSmps(writeSmps({ ...problem, tree }));
    expect(smaller.tree.values).toEqual(tree.values);
    expectClose(
      scenariosIn(smaller)
        .map(([p]) => p)
        .sort(),
      [...probabilities].sort(),
    );
  });

  it('is not changed by solving or writing it', async () => {
    const problem = readSmps(SHOP);
    const before = structuredClone(problem);
    await solveProgram(problem);
    writeSmps(problem);
    expect(problem).toEqual(before);
  });

  it('that an earlier release wrote still opens', async () => {
    const problem = readSmps(filesAt(join(ROOT, 'test/fixtures/smps/store')));
    expect(nodesPerPeriod(problem.tree)).toEqual([1, 2, 3]);
    expect(problem.componentLabels).toEqual(['OBJ:sell_1', 'level_1:UP', 'OBJ:sell_2', 'level_2:UP']);
    // Four units wait for 8 or 2 in one branch. In the other, one sells at 1 and three at 2.
    expect(await solveProgram(problem)).toMatchObject({ value: 13.5, firstStage: { sell: 0, level: 4 } });
  });
});

describe('our own models', () => {
  it('keep their optimum and their first stage, whatever is random', async () => {
    for (let seed = 1; seed <= 25; seed++) {
      const { random, pick } = dice(seed);
      const walks = randomWalk({ count: 12, periods: pick([2, 3, 4]), dimension: 2, seed });
      walks.probabilities = walks.probabilities.map((_, at) => (at === 3 ? 0 : Math.exp(8 * random())));
      const { tree } = buildTree(walks, { branching: 3 });
      const [sign, unit, integer] = [pick([1, -1]), pick([1e-9, 1, 1e9]), pick([true, false])];
      const [costs, matrix, bounds, idle] = [0, 1, 2, 3].map(() => pick([0, 1]));
      const model = ({ period, values: [a, b] }) => ({
        variables: {
          buy: { cost: sign * unit * (9 + costs * a), max: bounds && a > 0 ? Infinity : 40, integer },
          RHS: { cost: sign * unit * 50 },
          stock: { min: -bounds * Math.abs(b), max: 6, cost: (sign * unit) / 3 },
        },
        constraints:
          idle && period === 0
            ? []
            : [
                {
                  terms: { buy: 1, RHS: 1, stock: -1 },
                  previous: period > 0 ? { stock: matrix && b < 0 ? 0 : 0.9 } : {},
                  min: 10 + b,
                  max: a > 0 ? 10 + b : 30,
                },
                { terms: { stock: 1 }, max: b > 0 ? Infinity : 5 },
                { terms: { buy: 1 }, min: -Infinity },
              ],
      });
      const program = buildProgram(tree, model, { sense: sign > 0 ? 'minimize' : 'maximize' });
      const problem = readSmps(writeProgram(program, 'smps'));
      const [own, read] = [await solveProgram(program), await solveProgram(problem)];
      expectRelative(read.value, own.value, 2e-6);
      expect(Object.keys(read.firstStage)).toEqual(['buy', 'RHS', 'stock']);
      expect(nodesPerPeriod(problem.tree)).toEqual(nodesPerPeriod(tree));
      expect(problem.componentLabels.some((label) => /^OBJ:buy/.test(label))).toBe(costs === 1);
    }
  });

  it('may have nothing random, and periods without variables', async () => {
    const model = ({ period }) => (period === 1 ? { variables: {} } : { variables: { x: { min: 2, cost: 1 } } });
    expect(
      await optimumOf(
        writeProgram(
          buildProgram(
            [
              [0, 1, 2],
              [0, 3, 4],
            ],
            model,
          ),
          'smps',
        ),
      ),
    ).toBe(4);
  });

  it('need one structure in each period', () => {
    const uneven = (extra) =>
      buildProgram(
        [
          [0, 1],
          [0, 2],
        ],
        ({ node }) => ({ variables: { x: {} }, ...(node === 2 && extra) }),
      );
    for (const extra of [
      { variables: { y: {} } },
      { variables: { x: { integer: true } } },
      { constraints: [{ terms: { x: 1 }, min: 1 }] },
    ]) {
      expectFault(
        () => writeProgram(uneven(extra), 'smps'),
        'invalid-model',
        /period 1, node 1 has the variables x and 0 constraints, but node 2/,
      );
    }
  });
});

it('writes nodes that list their variables in any order, and the costs of one without probability', async () => {
  const model = ({ period, values: [price] }) => {
    const both = { cheap: { cost: price, max: 1 }, dear: { cost: 10 } };
    const variables = price > 2 ? { dear: both.dear, cheap: both.cheap } : both;
    return period === 0
      ? { variables: { x: {} } }
      : { variables, constraints: [{ terms: { cheap: 1, dear: 1 }, min: 2 }] };
  };
  const program = buildProgram(scenarios([1, 3, 5], { probabilities: [1, 1, 0] }), model, { root: 0 });
  const files = writeProgram(program, 'smps');
  const problem = readSmps(files);
  expect([(await solveProgram(problem)).value, [...problem.tree.values]]).toEqual([12, [0, 1, 3, 5]]);
  // mpi-sppy takes any line that starts with RHS for the header, and SCIP wants the set's name to start so.
  expect(files.core).toMatch(/^RHS\n +RHS\w/m);
});

it.each([
  [
    'a ranged row',
    { core: SHOP.core.replace(/(RANGES[^]*?)?(BOUNDS|ENDATA)/, 'RANGES\n R DEMAND 1\n$2') },
    'RHS DEMAND',
    /with a range/,
  ],
  ['a row named with obj', { core: SHOP.core.replaceAll('DEMAND', 'objects') }, 'Y objects', /like an objective/],
])('warns that SCIP misreads a random entry in %s', (_, changed, entry, cause) => {
  const warningsOn = (files, random) => {
    const warnings = [];
    const problem = readSmps(withStoch(`INDEP DISCRETE\n ${random} 2 0.5\n ${random} 3 0.5`, files));
    writeSmps(problem, { onWarning: (warning) => warnings.push(warning) });
    return warnings;
  };
  expect(warningsOn(SHOP, 'RHS DEMAND')).toEqual([]);
  expect(warningsOn({ ...SHOP, ...changed }, entry)).toEqual([expect.stringMatching(cause)]);
});
