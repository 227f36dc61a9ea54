import { evaluateDecision, readSmps, runPolicy, solveProgram, trainPolicy } from 'fantree/program';
import { describe, expect, it } from 'vitest';
import { expectClose, expectRejection, expectRelative, range } from '../support/helpers.js';
import { latticeOf } from '../support/multistage.js';
import { fantree, ROOT } from '../support/processes.js';
import { dice, filesAt } from '../support/smps.js';

const CAPACITY = `${ROOT}/examples/capacity`;

/** Three lakes that share a demand. There are too many paths to go through, so cuts are dropped. */
function lakes() {
  const { random } = dice(5);
  const inflowsOf = () => range(3).map(() => 6 * random());
  const lattice = latticeOf(
    range(8).map((period) => range(period === 0 ? 1 : 40).map(inflowsOf)),
    () => 1,
  );
  const each = (entryOf) => Object.fromEntries(range(3).flatMap(entryOf));
  const model = ({ period, values }) => ({
    variables: {
      ...each((lake) => [
        [`stored${lake}`, { max: 9 }],
        [`release${lake}`, { max: 4 + lake }],
        [`spill${lake}`, {}],
      ]),
      ...each((plant) => [[`fuel${plant}`, { max: plant < 2 ? 2 : Infinity, cost: 10 * 4 ** plant + period }]]),
    },
    constraints: [
      ...values.map((inflow, lake) => ({
        terms: { [`stored${lake}`]: 1, [`release${lake}`]: 1, [`spill${lake}`]: 1 },
        previous: period > 0 ? { [`stored${lake}`]: -1 } : {},
        equals: inflow + (period > 0 ? 0 : 4),
      })),
      {
        name: 'demand',
        terms: each((at) => [
          [`release${at}`, 1],
          [`fuel${at}`, 1],
        ]),
        equals: 13,
      },
    ],
  });
  return { problem: { lattice, model }, paths: range(30).map(() => range(8).map(inflowsOf)) };
}

describe('a policy on the kernel', async () => {
  const { problem, paths } = lakes();
  const options = { iterations: 400, simulations: 20, threads: 1 };
  const policy = await trainPolicy(problem, options);

  it('is the same on both back ends and on several threads', async () => {
    for (const others of [{ backend: 'js' }, { threads: 2 }, { threads: 3 }]) {
      expect(await trainPolicy(problem, { ...options, ...others })).toEqual(policy);
    }
  });

  it('drops cuts, and still comes to the bound of HiGHS and within that from above', async () => {
    const kept = policy.cuts.slice(1, -1).map(({ optimality }) => optimality.length / 4);
    const made = policy.visited.slice(1, -2).map((states) => states.length / 3);
    kept.forEach((count, period) => expect(count).toBeLessThan(made[period]));
    const plain = await trainPolicy(problem, { ...options, iterations: 60, kernel: false });
    // Other optimal duals lead to other passes, so the two agree only roughly so early on.
    expectRelative(plain.provenBound, policy.history[59].provenBound, 0.05);
    const more = await trainPolicy(problem, { ...options, policy, iterations: 20, kernel: false });
    expectRelative(more.provenBound, policy.provenBound, 0.002);
    const { provenInterval } = await trainPolicy(problem, {
      policy,
      iterations: 0,
      simulations: 0,
      prove: true,
      timeLimit: 60,
    });
    expectRelative(provenInterval[0], policy.provenBound, 1e-9);
    expect(provenInterval[1]).toBeGreaterThan(more.provenBound);
    expectRelative(provenInterval[1], provenInterval[0], 0.03);
  });

  it('operates as HiGHS does', async () => {
    const [own, plain] = await Promise.all(
      [true, false].map((kernel) => runPolicy(problem, policy, paths, { kernel })),
    );
    const first = (values) => values.filter((_, at) => at % 8 === 0);
    expectClose(first(own.duals.demand), first(plain.duals.demand), 1e-7);
    expectRelative(own.value, plain.value, 0.005);
  });
});

describe('pricing on the kernel', () => {
  const problem = readSmps(filesAt(CAPACITY));

  it('gives the costs of HiGHS', async () => {
    const { firstStage, value } = await solveProgram(problem, { maxLoss: 1e-6 });
    const plain = await evaluateDecision(problem, firstStage, { kernel: false });
    expectClose((await evaluateDecision(problem, firstStage)).values, plain.values, 1e-10);
    expectClose(value, plain.value, 1e-10);
  });

  it('is switched off by a flag, and refuses other values', async () => {
    const { code, stdout } = await fantree([
      'solve',
      `${CAPACITY}.smps`,
      ...'--max-loss 1e-6 --no-kernel --backend js'.split(' '),
    ]);
    expect([code, stdout]).toEqual([0, expect.stringMatching(/Realised value: 9524.5/)]);
    await expectRejection(solveProgram(problem, { maxLoss: 0.1, kernel: 'no' }), 'invalid-option', /`kernel`/);
  });
});
