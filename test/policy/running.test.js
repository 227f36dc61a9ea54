import { buildLattice, buildTree, scenarios, treeScenarios } from 'fantree';
import { readSmps, runPolicy, solveProgram, trainPolicy } from 'fantree/program';
import { randomWalk } from 'fantree/samplers';
import { expect, it } from 'vitest';
import { expectClose, expectRejection, range, sum } from '../support/helpers.js';
import { inflows, randomMultistage, reservoir, treeOfLattice } from '../support/multistage.js';
import { withStoch } from '../support/smps.js';
import { SEEDS } from '../support/two-stage.js';

const problem = { lattice: inflows(5), model: reservoir };
const policy = await trainPolicy(problem);
const walks = (count, periods, seed) => {
  const set = randomWalk({ count, periods, seed });
  return { ...set, values: set.values.map((value) => 2 * Math.abs(value)) };
};

it('costs on the paths of its own lattice what training said, however many ties there are', async () => {
  for (const seed of SEEDS.slice(0, 0.6 * SEEDS.length)) {
    const { lattice, model, sense, money } = randomMultistage(seed + 500);
    // Nodes with equal values cannot be told apart by a path.
    lattice.values = lattice.values.map((value, at) => (at % 4 === 0 ? value + Math.floor(at / 4) / 8 : value));
    const own = await trainPolicy({ lattice, model, sense }, { iterations: 1 + (seed % 5) });
    if (!Number.isFinite(own.realisedValue)) continue;
    const run = await runPolicy({ lattice, model, sense }, own, treeScenarios(treeOfLattice(lattice)));
    expect(Math.abs(run.value - own.realisedValue), `seed ${seed}`).toBeLessThanOrEqual(
      1e-9 * (Math.abs(run.value) + money),
    );
  }
});

it('decides on the real values, and its costs are those of its decisions', async () => {
  const paths = walks(30, 5);
  const { decisions, costs, value, confidenceInterval, periods, infeasiblePaths } = await runPolicy(
    problem,
    policy,
    paths,
  );
  const { stored, release, spill, fuel } = decisions;
  expect([periods, infeasiblePaths]).toEqual([5, []]);
  expectClose(
    range(150).map((at) => stored[at] + release[at] + spill[at] - (at % 5 ? stored[at - 1] : 5)),
    paths.values,
  );
  expectClose(
    costs,
    range(30).map((path) => sum(range(5).map((t) => (10 + 5 * (t % 4)) * fuel[5 * path + t]))),
  );
  expectClose([value, sum(confidenceInterval) / 2], [sum(costs) / 30, sum(costs) / 30]);
});

it('never looks ahead, nor at other paths, also where a stage has several periods', async () => {
  const history = walks(200, 6, 3);
  const paths = walks(12, 6, 4);
  for (const built of [
    buildLattice(history, { nodes: 4, root: 2 }),
    buildTree(history, { branching: 3, branchEvery: 2 }),
  ]) {
    const own = { ...built, model: reservoir };
    const trained = await trainPolicy(own, { iterations: 15, simulations: 0 });
    const { decisions, periods } = await runPolicy(own, trained, paths);
    for (const path of range(12)) {
      const known = 1 + (path % 5);
      const today = await runPolicy(own, trained, [paths.values.slice(6 * path, 6 * path + known)]);
      expect(today.periods).toBe(known + periods - 6);
      expect(today.decisions.release).toEqual(decisions.release.slice(path * periods, path * periods + today.periods));
    }
  }
});

it('gives water values and prices that are the slopes of the optimum', async () => {
  const withWater = (more) => (state) =>
    reservoir(state.period === 0 ? { ...state, values: [state.values[0] + more] } : state);
  const optimum = async (more) =>
    (await trainPolicy({ ...problem, model: withWater(more) }, { maxLoss: 1e-10 })).provenBound;
  const own = { ...problem, model: withWater(-2.5) };
  const { marginalValues, duals, decisions } = await runPolicy(own, await trainPolicy(own, { maxLoss: 1e-10 }), [
    [2, 3, 3, 3, 3],
  ]);
  const slope = ((await optimum(-2.4)) - (await optimum(-2.5))) / 0.1;
  expect(decisions.stored[0]).toBeGreaterThan(0);
  expectClose(
    [duals.water[0], marginalValues.stored[0], marginalValues.stored[4], duals.demand[0]],
    [slope, -slope, 0, 10],
    1e-6,
  );
});

it('keeps only the recorded names, and refuses others', async () => {
  const run = await runPolicy(problem, policy, [[2, 3]], { record: ['release', 'demand'] });
  expect([run.decisions, run.marginalValues, run.duals].map(Object.keys)).toEqual([['release'], [], ['demand']]);
  await expectRejection(runPolicy(problem, policy, [[2]], { record: ['relase'] }), 'invalid-option', /release/);
  await expectRejection(runPolicy(problem, policy, [range(6)]), 'invalid-data', /not longer/);
  await expectRejection(
    runPolicy({ ...problem, lattice: inflows(5, [1, 3, 8]) }, policy, [[2]]),
    'invalid-data',
    /another problem/,
  );
});

it('names a path that becomes infeasible, and does not average it away', async () => {
  const paths = scenarios(
    [
      [2, 3, 3],
      [2, 3, -40],
      [2, 0, 0],
    ],
    { labels: ['2001', '2002', '2003'] },
  );
  const run = await runPolicy(problem, policy, paths);
  expect(run).toMatchObject({
    value: Infinity,
    infeasiblePaths: [{ path: 1, label: '2002', period: 2 }],
    warnings: [expect.stringContaining('2002 in period 2')],
  });
  expect([...run.costs].map(Number.isFinite)).toEqual([true, false, true]);
  expect([...run.decisions.fuel.subarray(3, 6)].map(Number.isNaN)).toEqual([false, false, true]);
});

it('takes a model whose constraints depend on the real values', async () => {
  const model = (state) => {
    const { variables, constraints } = reservoir(state);
    if (state.values[0] < 20) return { variables, constraints };
    return {
      variables: { flood: { cost: 1 }, ...variables },
      constraints: [...constraints, { terms: { flood: 1, spill: -1 }, min: 0 }],
    };
  };
  const run = await runPolicy({ ...problem, model }, policy, [[2, 30, 3]]);
  expectClose(run.decisions.flood[1], run.decisions.stored[0] + 30 - 16);
  expect([run.decisions.flood[0], run.decisions.stored[1]]).toEqual([NaN, 10]);
});

it('goes round a cycle more than once, with its discount', async () => {
  const own = { ...buildLattice(walks(100, 3), { nodes: 2, cyclic: true, discount: 0.5 }), model: reservoir };
  const run = await runPolicy(own, await trainPolicy(own, { iterations: 20, simulations: 0 }), walks(1, 8, 2));
  const periods = [0, 1, 2, 3, 1, 2, 3, 1, 2];
  expect(Array.from(run.nodes, (node) => own.lattice.period[node])).toEqual(periods);
  expectClose(
    run.value,
    sum(
      periods.map(
        (period, at) => 0.5 ** Math.floor(Math.max(at - 1, 0) / 3) * (10 + 5 * period) * run.decisions.fuel[at],
      ),
    ),
  );
});

it('runs on the entries of a problem in SMPS, where a block tells what is to come', async () => {
  const shop = readSmps(
    withStoch(
      'BLOCKS DISCRETE\n BL B TWO 0.4\n RHS DEMAND 10\n RHS LATE 30\n BL B TWO 0.6\n RHS DEMAND 20\n RHS LATE 1\nINDEP\n Z COST -5 0.5\n Z COST -3 0.5',
    ),
  );
  expectClose(
    (await runPolicy(shop, await trainPolicy(shop), treeScenarios(shop.tree))).value,
    (await solveProgram(shop)).value,
  );
});
