import {
  buildProgram,
  evaluateDecision,
  readSmps,
  solveProgram,
  valueOfInformation,
  writeProgram,
} from 'fantree/program';
import { expect, it } from 'vitest';
import { farmer } from '../support/farmer.js';
import { expectClose, expectRejection, pathTo, range } from '../support/helpers.js';
import { inflows, reservoir, treeOfLattice } from '../support/multistage.js';
import { naiveMeasure } from '../support/risk.js';
import { CAPACITY, filesAt } from '../support/smps.js';

it.each([
  ['as a program', () => farmer(), 1, {}],
  ['in SMPS', () => readSmps(writeProgram(farmer(), 'smps')), 1, {}],
  ['with gains', () => farmer({ sense: 'maximize' }), -1, {}],
  ['by decomposition', () => farmer(), 1, { maxLoss: 1e-9 }],
])('reproduces the farmer of Birge and Louveaux %s', async (_, problem, sign, options) => {
  const { perfectInformation, stochasticSolution, value, waitAndSee, meanScenario, warnings } =
    await valueOfInformation(problem(), options);
  expect([perfectInformation, stochasticSolution].map(Math.round)).toEqual([7016, 1150]);
  const values = [value, waitAndSee, meanScenario.value, meanScenario.realisedValue];
  expect(values.map((own) => Math.round(-sign * own))).toEqual([108_390, 115_406, 118_600, 107_240]);
  expectClose(Object.values(meanScenario.firstStage), [120, 80, 300]);
  expect(warnings).toEqual([]);
});

it("gives an infinite value where the mean scenario's decision is infeasible", async () => {
  const found = await valueOfInformation(farmer({ mayBuy: false }));
  expect(found).toMatchObject({ stochasticSolution: Infinity, meanScenario: { infeasibleScenarios: [2] } });
  expectClose(found.meanScenario.infeasibleProbability, 1 / 3);
  expect(found.perfectInformation).toBeGreaterThan(0);
  expect(found.warnings).toEqual([expect.stringMatching(/infeasible with probability 0.333/)]);
});

it('says so where the mean scenario has no decision, and refuses a problem without an optimum', async () => {
  const halves =
    (max) =>
    ({ period, values: [demand] }) =>
      period === 0
        ? { variables: { x: { cost: 1 } } }
        : { variables: { y: { integer: true, max } }, constraints: [{ terms: { y: 1 }, equals: demand }] };
  const found = await valueOfInformation(buildProgram([[0], [1]], halves(1), { root: [0] }));
  expect(found).toMatchObject({
    perfectInformation: 0,
    stochasticSolution: NaN,
    meanScenario: { status: 'infeasible' },
  });
  expect(found.warnings).toEqual([expect.stringMatching(/gives no decision/)]);
  await expectRejection(
    valueOfInformation(buildProgram([[0], [1]], halves(0), { root: [0] })),
    'invalid-model',
    /infeasible/,
  );
});

it.each([[[]], [[{ level: 0.8, weight: 0.5 }]]])(
  'equals solving each path of a tree alone, with the risk %j',
  async (terms) => {
    const program = buildProgram(treeOfLattice(inflows(4)), reservoir);
    const { tree } = program;
    const options = terms.length > 0 ? { risk: terms } : {};
    const leaves = range(tree.period.length).filter((node) => tree.period[node] === 3);
    const alone = (path) => solveProgram(buildProgram([path], reservoir));
    const optima = [];
    for (const leaf of leaves) optima.push((await alone(pathTo(tree, leaf))).value);
    const foreseen = naiveMeasure(
      optima,
      leaves.map((leaf) => tree.probability[leaf]),
      terms,
    );
    const { value } = await solveProgram(program, options);
    const found = await valueOfInformation(program, options);
    const { value: realised } = await evaluateDecision(program, found.meanScenario.firstStage, options);
    expectClose(found.meanScenario.value, (await alone([2, 11 / 3, 11 / 3, 11 / 3])).value);
    expectClose([found.perfectInformation, found.stochasticSolution], [value - foreseen, realised - value], 1e-7);
    expect(found.perfectInformation).toBeGreaterThan(0);
  },
);

it('says that the values of a sample are estimates', async () => {
  const { warnings } = await valueOfInformation(readSmps(filesAt(CAPACITY), { samples: 20 }));
  expect(warnings).toContainEqual(expect.stringMatching(/hold on the sample/));
});
