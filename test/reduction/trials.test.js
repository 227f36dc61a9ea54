import { createPool, distance, reduce, reduceForModel, scenarios } from 'fantree';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { check, fans, share, wideFans, wideValue } from '../support/arbitraries.js';
import { expectClose, expectFault, expectRejection, expectRelative, range, sum } from '../support/helpers.js';
import { demands, lossOn, priceOn, solve, valueOn } from '../support/newsvendor.js';

const set = demands(300, 3);
const price = (decision) => priceOn(set, decision);
const trialAt = (decision) => ({ decision, ...price(decision) });
const trials = [
  [30, 60, 45],
  [50, 40, 50],
  [44, 47, 43],
].map(trialAt);

describe('fitting to trials', () => {
  it('reproduces their differences, and the slopes of the best, on real scenarios', () => {
    const result = reduce(set, { count: 14, trials });
    const { indices, probabilities, scenarios: kept } = result;
    expect([...kept.values]).toEqual(
      [...indices].flatMap((index) => [...set.values.subarray(3 * index, 3 * index + 3)]),
    );
    expect([indices.length, result.method]).toEqual([14, 'trials']);
    expectClose(result.distance, distance(set, kept));
    const best = trials[2];
    for (const { decision } of trials.slice(0, 2)) {
      const gain = (on) => valueOn(on, decision) - valueOn(on, best.decision);
      expectRelative(gain(kept), gain(set), 0.02);
    }
    for (const product of range(3)) {
      const slope = sum(probabilities.map((weight, place) => weight * best.gradients[indices[place]][product]));
      expectClose(slope, sum(best.gradients.map((own) => own[product])) / 300, 0.005);
    }
  });

  it('is the same in any units, either sense, with flat gradients, on both back ends and on a pool', async () => {
    const { indices, probabilities } = reduce(set, { count: 6, trials });
    const inOtherUnits = trials.map(({ decision, costs, gradients }) => ({
      decision: Float64Array.of(decision[0] * 1e-9, decision[1], -decision[2] * 1e9),
      costs: costs.map((cost) => 7e150 - cost * 1e150),
      gradients: gradients.flatMap(([a, b, c]) => [-a * 1e159, -b * 1e150, c * 1e141]),
    }));
    const pool = await createPool({ threads: 2 });
    for (const other of [
      reduce(set, { count: 6, trials: inOtherUnits, sense: 'maximize' }),
      reduce(set, { count: 6, trials, backend: 'js' }),
      await pool.reduce(set, { count: 6, trials }),
    ]) {
      expect(other.indices).toEqual(indices);
      expectClose(other.probabilities, probabilities, 1e-7);
    }
    await pool.close();
  });

  it('gives weights that sum to 1 on any input, and keeps what it must', () => {
    const cost = fc.oneof({ arbitrary: wideValue, weight: 12 }, fc.constant(Infinity));
    const list = (item, length) => fc.array(item, { minLength: length, maxLength: length });
    const trialOn = (count) =>
      fc.record(
        { decision: list(wideValue, 2), costs: list(cost, count), gradients: list(wideValue, 2 * count) },
        { requiredKeys: ['decision', 'costs'] },
      );
    const inputs = fc
      .oneof(fans(), wideFans(14))
      .chain((fan) => fc.tuple(fc.constant(fan), fc.array(trialOn(fan.p.length), { minLength: 1, maxLength: 4 })));
    check(
      fc.property(inputs, share, fc.boolean(), ([{ paths, p }, own], part, protects) => {
        const count = Math.max(1, Math.round(part * p.length));
        const keep = protects ? [0] : [];
        const { indices, probabilities } = reduce(scenarios(paths, { probabilities: p }), { count, trials: own, keep });
        expect(indices.length).toBeLessThanOrEqual(count);
        expectClose(sum(probabilities), 1);
        const failed = (index) => own.some(({ costs }) => costs[index] === Infinity);
        indices.forEach((index, place) => {
          expect(probabilities[place] > 0).toBe(
            p[index] > 0 || (probabilities[place] > 0 && indices.every((own) => p[own] === 0)),
          );
          expect(p[index] > 0 || keep.includes(index) || failed(index)).toBe(true);
        });
        expect(keep.every((index) => indices.includes(index))).toBe(true);
        for (const { costs } of count >= own.length + keep.length ? own : []) {
          expect(indices.some((index) => costs[index] === Infinity)).toBe(costs.includes(Infinity));
        }
      }),
    );
  });

  it('takes an empty list for the start', () => {
    expect(reduce(set, { count: 5, trials: [] })).toEqual(reduce(set, { count: 5, method: 'energy' }));
  });

  const one = { decision: [1, 2], costs: [1, 2, 3] };
  it.each([
    [[{ ...one, costs: [1, 2] }], /costs of trial 0 must be a list of 3/],
    [[one, { ...one, costs: [1, NaN, 3] }], /scenario 1 in trial 1 is NaN/],
    [[one, { ...one, decision: [1] }], /has 1 number, but the first has 2/],
    [[{ ...one, decision: { x: 1 } }], /decision of trial 0 must be a list/],
    [
      [
        {
          ...one,
          gradients: [
            [1, 2, 3],
            [4, 5, 6],
          ],
        },
      ],
      /3 lists of 2 numbers/,
    ],
    [[{ ...one, gradients: [[1, 2], [3], [5, 6]] }], /gradient of scenario 1 in trial 0 must be a list of 2/],
    [[{ ...one, gradients: [1, 2, 3, null, 5, 6] }], /Entry 1 of the gradient of scenario 1/],
    [[{ ...one, gradient: [] }], /field "gradient"/],
  ])('refuses %j', (given, message) => {
    expectFault(() => reduce([1, 2, 3], { count: 2, trials: given }), 'invalid-data', message);
  });

  it.each([
    { method: 'forward' },
    { matchMarginals: true },
    { validate: true },
    { order: 2 },
    { trials: undefined, sense: 'maximize' },
  ])('refuses %j', (options) =>
    expectFault(() => reduce([1, 2, 3], { count: 2, trials: [one], ...options }), 'conflicting-options'),
  );
});

describe('the loop', () => {
  it('decides far better than distance does, with one pricing a round', async () => {
    const priced = [];
    const fractions = [];
    const result = await reduceForModel(set, {
      count: 8,
      solve: async (kept) => Float64Array.from(solve(kept)),
      price: async (decision) => priced.push(decision) && price(decision),
      onProgress: ({ fraction }) => fractions.push(fraction),
    });
    const { decision, realisedValue, history, round } = result;
    expect(lossOn(set, decision)).toBeLessThan(1e-3);
    expect(lossOn(set, solve(reduce(set, { count: 8 }).scenarios))).toBeGreaterThan(0.01);
    expect([...decision]).toEqual(solve(result.scenarios));
    expectClose(
      [realisedValue, realisedValue],
      [valueOn(set, decision), Math.min(...history.map((own) => own.realisedValue))],
    );
    expect(history[round - 1]).toMatchObject({ round, decision, indices: result.indices });
    expect(priced.length).toBe(new Set(history.map((own) => String(own.decision))).size);
    expect(fractions).toEqual([...fractions.slice(0, -1).sort((a, b) => a - b), 1]);
  });

  it('works without gradients, and on gains', async () => {
    const gains = (decision) => ({ costs: price(decision).costs.map((cost) => -cost) });
    const result = await reduceForModel(set, {
      count: 8,
      rounds: 20,
      matchMarginals: false,
      sense: 'maximize',
      solve,
      price: gains,
    });
    expect(lossOn(set, result.decision)).toBeLessThan(0.3 * lossOn(set, result.history[0].decision));
    expectClose(result.realisedValue, -valueOn(set, result.decision));
  });

  it('brings in the scenarios in which a decision is infeasible', async () => {
    const largest = ({ values }) => range(3).map((own) => Math.max(...values.filter((_, at) => at % 3 === own)));
    const covering = (decision) => ({
      costs: range(300).map((s) =>
        decision.every((x, own) => x >= set.values[3 * s + own]) ? sum(decision) : Infinity,
      ),
    });
    const result = await reduceForModel(set, { count: 6, solve: largest, price: covering });
    expect([...result.decision]).toEqual(largest(set));
    expect(result.history[0].realisedValue).toBe(Infinity);
    const short = await reduceForModel(set, { count: 2, rounds: 3, solve: largest, price: covering });
    expect(short).toMatchObject({ realisedValue: Infinity, warnings: [expect.stringMatching(/feasible everywhere/)] });
  });

  it('loses no trial when a callback throws, and goes on from them', async () => {
    const whole = await reduceForModel(set, { count: 8, rounds: 4, solve, price });
    for (const thrown of [new RangeError('The licence has expired.'), 'a text']) {
      let calls = 0;
      const failing = (decision) => (++calls === 3 ? Promise.reject(thrown) : price(decision));
      const error = await reduceForModel(set, { count: 8, solve, price: failing }).catch((caught) => caught);
      expect(error.cause ?? error).toBe(thrown);
      expect(error.trials).toHaveLength(2);
      const resumed = await reduceForModel(set, { count: 8, rounds: 2, solve, price, trials: error.trials });
      expect(resumed.trials).toEqual(whole.trials);
    }
  });

  it('stops at a signal, also while a callback is at work', async () => {
    const controller = new AbortController();
    let calls = 0;
    const hanging = (kept) => (++calls < 2 ? solve(kept) : new Promise(() => controller.abort()));
    const stopped = reduceForModel(set, { count: 8, solve: hanging, price, signal: controller.signal });
    await expect(stopped).rejects.toMatchObject({ name: 'AbortError', trials: [expect.anything()] });
  });

  it('names what a callback got wrong', async () => {
    await expectRejection(reduceForModel(set, { count: 8, solve }), 'invalid-option', /`price` must be a function/);
    await expectRejection(
      reduceForModel(set, { count: 8, solve: () => {}, price }),
      'invalid-data',
      /decision of round 1/,
    );
    await expectRejection(
      reduceForModel(set, { count: 8, solve, price: () => [1] }),
      'invalid-data',
      /what price returned/,
    );
  });
});
