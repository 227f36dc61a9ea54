import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildTree, distance, nestedDistance, scenarios } from 'fantree';
import { buildProgram, filtrationDistance, solveProgram, writeProgram } from 'fantree/program';
import { randomWalk } from 'fantree/samplers';
import { describe, expect, it } from 'vitest';
import { expectClose, expectFault } from '../support/helpers.js';
import { run, scratchFolder } from '../support/processes.js';
import { describeWith } from '../support/tools.js';

const treeOf = (paths) => buildTree(paths, { tolerance: 0 }).tree;
const solve = (...args) => solveProgram(buildProgram(...args));

/** Buys `amount` after period 0, at the least expected price. */
const purchase =
  (amount) =>
  ({ period, periods, values: [price] }) => ({
    variables: {
      buy: { cost: price, max: period === 0 ? 0 : amount },
      stock: { min: period === periods - 1 ? amount : 0, max: amount },
    },
    constraints: [{ terms: { stock: 1, buy: -1 }, previous: period > 0 ? { stock: -1 } : {}, equals: 0 }],
  });

/** Birge and Louveaux, Introduction to Stochastic Programming, section 1.1. */
function farmer({ period, values: [wheat, corn, beets] }) {
  if (period === 0) {
    return {
      variables: { wheat: { cost: -150 }, corn: { cost: -230 }, beets: { cost: -260 } },
      constraints: [{ terms: { wheat: 1, corn: 1, beets: 1 }, max: 500 }],
    };
  }
  return {
    variables: {
      buyWheat: { cost: -238 },
      sellWheat: { cost: 170 },
      buyCorn: { cost: -210 },
      sellCorn: { cost: 150 },
      quota: { cost: 36, max: 6000 },
      excess: { cost: 10 },
    },
    constraints: [
      { terms: { buyWheat: 1, sellWheat: -1 }, previous: { wheat }, min: 200 },
      { terms: { buyCorn: 1, sellCorn: -1 }, previous: { corn }, min: 240 },
      { terms: { quota: 1, excess: 1 }, previous: { beets: -beets }, max: 0 },
    ],
  };
}
const farmerProgram = buildProgram([[[3, 3.6, 24]], [[2.5, 3, 20]], [[2, 2.4, 16]]], farmer, {
  sense: 'maximize',
  root: [0, 0, 0],
});

describe('Example 4.1.4', () => {
  for (const [epsilon, amount] of [
    [0.1, 1],
    [0.8, 6],
  ]) {
    it(`has all its figures at ε = ${epsilon}, a = ${amount}`, async () => {
      const paths = [
        [
          [3, 2 + epsilon, 3],
          [3, 2, 1],
        ],
        [
          [3, 2, 3],
          [3, 2, 1],
        ],
      ];
      const [early, late] = await Promise.all(paths.map((fan) => solve(treeOf(fan), purchase(amount))));
      expectClose([early.value, late.value], [((3 + epsilon) * amount) / 2, 2 * amount]);
      expectClose(distance(...paths, { metric: 'stagewise' }), epsilon / 2);
      expectClose(filtrationDistance(early, late), amount / 2);
      expectClose(nestedDistance(early.tree, late.tree), 1 + epsilon / 2);
      expect(early.decisions.map(({ buy }) => buy)).toEqual([0, amount, 0, 0, amount]);
    });
  }
});

describe('solveProgram', () => {
  it("finds the farmer's expected profit and acres", async () => {
    const { status, value, firstStage } = await solveProgram(farmerProgram);
    expect(status).toBe('optimal');
    expectClose([value, firstStage.wheat, firstStage.corn, firstStage.beets], [108_390, 170, 80, 250]);
  });

  it('reports infeasible and unbounded models, with integers too', async () => {
    const status = async (variables, ...constraints) => (await solve([[0]], () => ({ variables, constraints }))).status;
    for (const integer of [false, true]) {
      expect(await status({ x: { integer }, y: {} }, { terms: { x: 1, y: 1 }, max: -1 })).toBe('infeasible');
      expect(await status({ x: { integer, cost: -1 }, y: {} }, { terms: { x: 1, y: -1 }, max: 1 })).toBe('unbounded');
    }
    expect(await status({ x: { cost: 1, min: -Infinity } })).toBe('unbounded');
    expect(await status({ x: { min: 0.2, max: 0.8, integer: true } })).toBe('infeasible');
    expect(await status({ x: {} }, { terms: { x: 0 }, min: 1 })).toBe('infeasible');
  });
});

describe('buildProgram', () => {
  const faults = [
    [{ variables: { 'a b': {} } }, /"a b"/],
    [{ variables: { x: { costs: 1 } } }, /variable x has no field "costs"/],
    [{ variables: { x: { cost: NaN } } }, /node 0.*cost in variable x is NaN/],
    [{ variables: { x: {} }, constraints: [{ terms: { y: 1 }, min: 0 }] }, /uses "y".*are x/],
    [{ variables: { x: {} }, constraints: [{ terms: { x: 1 } }] }, /equals, or min/],
    [{ variables: { x: {} }, constraints: [{ previous: { x: 1 }, min: 0 }] }, /root has none/],
    [{ variables: { x: {} }, constraints: [{ terms: {}, min: 1 }] }, /constraint 0 has no terms/],
    [{ variables: { x: {} }, constraints: [{ previous: {}, max: 1 }] }, /has no terms/],
    [undefined, /must be an object/],
  ];
  for (const [model, pattern] of faults) {
    it(`refuses ${pattern.source}`, () =>
      expectFault(() => buildProgram([[1, 2]], () => model), 'invalid-model', pattern));
  }

  it('refuses a set without a common first stage', () =>
    expectFault(
      () =>
        buildProgram(
          [
            [1, 2],
            [3, 4],
          ],
          purchase(1),
        ),
      'invalid-data',
      /root/,
    ));
});

describe('filtrationDistance', () => {
  const set = scenarios(
    [
      [0, 1, 0],
      [0, 2, 0],
      [0, 9, 0],
    ],
    { probabilities: [1, 1, 2] },
  );
  const solved = (nodes, amounts) => {
    const built = buildTree(set, { nodes });
    return { ...built, decisions: Array.from(built.tree.values, (value) => ({ x: amounts[value] ?? 0, y: 0 })) };
  };
  const [fine, coarse] = [solved([3, 3], { 1: 4, 2: 8, 9: 1 }), solved([2, 2], { 1: 5, 9: 7 })];
  const { probabilities } = set;

  it('measures what the coarser tree cannot tell apart, at any order', () => {
    expectClose(
      [Infinity, 1, 2].map((order) => filtrationDistance(fine, coarse, { order, probabilities })),
      [2, 1, Math.SQRT2],
    );
    expect(filtrationDistance(fine, fine, { probabilities })).toBe(0);
    expect(filtrationDistance(fine, coarse, { probabilities, variables: ['y'] })).toBe(0);
  });

  it('refuses trees that are not over the same scenarios', () => {
    expectFault(() => filtrationDistance(fine, coarse), 'invalid-probabilities', /probabilities/);
    expectFault(() => filtrationDistance(fine, { ...coarse, leafOf: undefined }), 'invalid-data', /leafOf/);
  });
});

describeWith('glpsol', 'an exported file', () => {
  const folder = scratchFolder();
  const mixed = buildProgram(
    buildTree(randomWalk({ count: 30, periods: 3 }), { branching: 2 }).tree,
    ({ period, values: [level] }) => ({
      variables: {
        lots: { integer: true, cost: 1.3 },
        free: { min: -Infinity, cost: -0.1 },
        debt: { min: -Infinity, max: -1, cost: -2 },
        fixed: { min: 2, max: 2, cost: 1e-7 },
        idle: {},
      },
      constraints: [
        { terms: { lots: 0.7, debt: -1 }, previous: period > 0 ? { lots: 0.2 } : {}, min: 6 + level },
        { terms: { free: 1, lots: -1 }, min: -30, max: level },
      ],
    }),
  );

  for (const [name, program] of Object.entries({ farmer: farmerProgram, mixed })) {
    for (const [format, flag] of [
      ['lp', '--lp'],
      ['mps', '--freemps'],
    ]) {
      it(`gives glpsol the same value: ${name} as ${format}`, async () => {
        const [model, solution] = [`${name}.${format}`, 'solution.txt'].map((file) => join(folder, file));
        writeFileSync(model, writeProgram(program, format));
        expect((await run('glpsol', [flag, model, '-o', solution])).stdout).toMatch(/OPTIMAL/);
        const value = Number(/obj = (\S+)/.exec(readFileSync(solution, 'utf8'))[1]);
        expectClose(
          format === 'mps' && program.sense === 'maximize' ? -value : value,
          (await solveProgram(program)).value,
          1e-8,
        );
      });
    }
  }
});

for (const [solver, flags, pattern] of [
  ['glpsol', (file) => ['--freemps', file, '-o', '/dev/stdout'], /obj = (\S+)/],
  ['cbc', (file) => [file, 'solve'], /Objective value: +(\S+)/],
]) {
  describeWith(solver, `an MPS file in ${solver}`, () => {
    const file = join(scratchFolder(), 'model.mps');

    it.each([1, 4, 5, 8, 9, 12, 156, 157, 200])('is read with names of %i characters', async (length) => {
      const [x, y] = ['x', 'y'].map((last) => last.padStart(length, 'a'));
      const model = () => ({
        variables: { [x]: { cost: 2, max: 9, integer: true }, [y]: { cost: 1, min: -Infinity, max: 1 } },
        constraints: [
          { terms: { [x]: 2, [y]: 1 }, min: 5.5 },
          { terms: { [y]: 1 }, min: 0 },
        ],
      });
      writeFileSync(file, writeProgram(buildProgram([[0]], model), 'mps'));
      const { stdout } = await run('sh', ['-c', `${[solver, ...flags(file)].join(' ')} | cat`]);
      expect(Number(pattern.exec(stdout)?.[1]), stdout).toBe(6);
    });
  });
}
