import { scenarios } from 'fantree';
import { buildProgram, evaluateDecision, readSmps, solveProgram } from 'fantree/program';
import { expect, it } from 'vitest';
import { expectClose, expectFault } from '../support/helpers.js';
import { SHOP } from '../support/smps.js';

const market =
  (sign, integer) =>
  ({ period, values: [demand] }) =>
    period === 0
      ? { variables: { plant: { cost: sign, max: 5, integer } } }
      : {
          variables: { own: { cost: 2e-6 * sign }, bought: { cost: 9 * sign } },
          constraints: [
            { name: 'demand', terms: { own: 1e-6, bought: 1 }, equals: demand },
            { terms: { own: 1e-6 }, previous: { plant: -1 }, max: 0 },
          ],
        };

it.each([
  [1, false],
  [-1, false],
  [1, true],
])('gives each node its own price, with the sign %d and integers %s', async (sign, integer) => {
  const demands = scenarios([3, 8, 4], { probabilities: [0.7, 0.3, 0] });
  const sense = sign > 0 ? 'minimize' : 'maximize';
  const { duals } = await solveProgram(buildProgram(demands, market(sign, integer), { root: 0, sense }));
  expect(duals).toEqual([
    {},
    { demand: expect.closeTo(2 * sign, 9) },
    { demand: expect.closeTo(9 * sign, 9) },
    { demand: NaN },
  ]);
});

it('names the duals of SMPS by its rows', async () => {
  const { duals, tree } = await solveProgram(readSmps(SHOP));
  expect(Object.keys(duals[1])).toContain('DEMAND');
  expectClose(duals.length, tree.parent.length);
});

it('refuses a name that two constraints of a node have', () => {
  const twice = { name: 'cap', terms: { x: 1 }, max: 1 };
  expectFault(
    () => buildProgram([[0]], () => ({ variables: { x: {} }, constraints: [twice, twice] })),
    'invalid-model',
    /constraint 1 is "cap"/,
  );
});

it('warns that later decisions on a fan see the future', async () => {
  const model = () => ({ variables: { x: { max: 1 } } });
  const on = async (paths) => (await evaluateDecision(buildProgram(paths, model, { root: 0 }), { x: 0 })).warnings;
  expect(
    await on([
      [1, 2],
      [3, 4],
    ]),
  ).toEqual([expect.stringMatching(/knows its whole future.*trainPolicy/)]);
  expect(await on([[1], [3]])).toBeUndefined();
});
