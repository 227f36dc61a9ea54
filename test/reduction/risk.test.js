import { createPool, reduce, reduceForModel } from 'fantree';
import { solveProgram } from 'fantree/program';
import { describe, expect, it } from 'vitest';
import { portfolioModel, portfolioOn } from '../../bench/portfolio.js';
import { fatTailedReturns } from '../../bench/returns.js';
import { expectClose, expectFault, expectRelative } from '../support/helpers.js';
import { naiveCvar, naiveMeasure } from '../support/risk.js';

const history = fatTailedReturns(600, 5, 7);
const risk = [
  { level: 0.9, weight: 0.5 },
  { level: 0.97, weight: 0.25 },
];
const model = portfolioModel(history, risk);
const measureOn = (days, shares) => naiveMeasure(portfolioModel(days).price(shares).costs, days.probabilities, risk);

describe('rounds with a CVaR', () => {
  it('find the portfolio that distance misses, and report its true figures', async () => {
    const { value: optimum } = await solveProgram(portfolioOn(history), { risk });
    const byDistance = await model.solve(reduce(history, { count: 25 }).scenarios);
    const fitted = await reduceForModel(history, { count: 25, rounds: 15, risk, ...model });
    expect(measureOn(history, byDistance)).toBeGreaterThan(1.02 * optimum);
    expectRelative(fitted.realisedValue, optimum, 0.002);
    expectClose(fitted.realisedValue, measureOn(history, fitted.decision));
    expectClose(fitted.cvar, naiveCvar(model.price(fitted.decision).costs, history.probabilities, 0.9));
    expect(fitted.warnings).toContainEqual(expect.stringMatching(/level 0.97. They are not made for a higher level/));
  });

  it('fit trials alike as costs and as gains, without gradients too, and on a pool', async () => {
    const decisions = [
      [0.2, 0.2, 0.2, 0.2, 0.2],
      [0.5, 0, 0.1, 0.4, 0],
      [0, 0.3, 0.3, 0.1, 0.3],
    ];
    const trials = decisions.map((decision) => ({ decision, ...model.price(decision) }));
    const kept = reduce(history, { count: 25, trials, risk });
    const negated = (numbers) => numbers.map((number) => -number);
    const gains = trials.map((own) => ({ ...own, costs: negated(own.costs), gradients: negated(own.gradients) }));
    expect(reduce(history, { count: 25, trials: gains, risk, sense: 'maximize' }).indices).toEqual(kept.indices);
    const pool = await createPool({ threads: 1 });
    expect((await pool.reduce(history, { count: 25, trials, risk })).indices).toEqual(kept.indices);
    await pool.close();
    const plain = reduce(history, {
      count: 25,
      trials: trials.map(({ decision, costs }) => ({ decision, costs })),
      risk,
    });
    const gainOn = (days) => measureOn(days, decisions[1]) - measureOn(days, decisions[0]);
    for (const { scenarios } of [kept, plain]) expectRelative(gainOn(scenarios), gainOn(history), 0.1);
  });

  it('are needed for `risk` in reduce, which points to keepTail otherwise', () => {
    expectFault(() => reduce(history, { count: 5, risk }), 'conflicting-options', /keepTail/);
  });
});
