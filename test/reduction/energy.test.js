import { createPool, distance, reduce, scenarios } from 'fantree';
import { plotDistances } from 'fantree/plot';
import { randomWalk } from 'fantree/samplers';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { check, fans, modes, share, wideFans } from '../support/arbitraries.js';
import { expectClose, expectFault, expectRelative, range, sum } from '../support/helpers.js';
import { costsOf, divisorsOf } from '../support/naive.js';

const energyCosts = fc.record({
  norm: fc.constantFrom('l2', 'l1'),
  metric: fc.constantFrom('wasserstein', 'stagewise'),
  scale: fc.constantFrom('none', 'std', 'max'),
});

const mean = (costs, a, b) => sum(a.map((own, i) => own * sum(b.map((other, j) => other * costs[i][j]))));
const energyOf = (costs, p, w) => 2 * mean(costs, w, p) - mean(costs, w, w) - mean(costs, p, p);

describe('energy selection', () => {
  it('has equal weights, reports both distances, and no exchange improves it', () => {
    check(
      fc.property(fc.oneof(fans(), wideFans(12)), energyCosts, modes, share, ({ paths, p }, options, mode, part) => {
        const set = scenarios(paths, { probabilities: p });
        const count = Math.max(1, Math.round(part * p.length));
        const keep = count > 2 ? [p.length - 1] : [];
        const result = reduce(set, { count, method: 'energy', keep, ...options, ...mode });
        const costs = costsOf(paths, options, divisorsOf(paths, p, options.scale));
        const copies = p.map((_, index) => count * (result.probabilities[result.indices.indexOf(index)] ?? 0));
        expectClose(copies, copies.map(Math.round));
        expectClose(sum(copies), count);
        expect(copies.every((own, index) => (keep.includes(index) ? own > 0 : own === 0 || p[index] > 0))).toBe(true);

        const w = copies.map((own) => own / count);
        const least = energyOf(costs, p, w);
        const slack = 1e-8 * mean(costs, w, p);
        expect(Math.abs(result.energyDistance - least)).toBeLessThanOrEqual(slack);
        for (const from of range(p.length).filter((index) => copies[index] > 0.5 + keep.includes(index))) {
          for (const to of range(p.length).filter((index) => p[index] > 0)) {
            const moved = w.map((own, index) => own + ((index === to) - (index === from)) / count);
            expect(energyOf(costs, p, moved)).toBeGreaterThanOrEqual(least - slack);
          }
        }
        expectRelative(result.distance, distance(set, result.scenarios, options));
      }),
    );
  });

  it('gives a heavy scenario several places', () => {
    const result = reduce(scenarios([0, 10, 11, 12], { probabilities: [9, 1, 1, 1] }), { count: 4, method: 'energy' });
    expect([[...result.indices], [...result.probabilities], result.method]).toEqual([[0, 2], [0.75, 0.25], 'energy']);
  });

  it('keeps the spread that forward selection loses', () => {
    const set = randomWalk({ count: 600, periods: 30 });
    const spread = ({ values, probabilities }) =>
      sum(values.map((x, at) => x * x * probabilities[Math.floor(at / 30)]));
    const [forward, energy] = ['forward', 'energy'].map((method) =>
      spread(reduce(set, { count: 10, method }).scenarios),
    );
    expect(Math.abs(energy - spread(set))).toBeLessThan(Math.abs(forward - spread(set)) / 1.5);
  });

  it('is the same on both back ends and on a pool, at sizes that do not fill the blocks', async () => {
    const pool = await createPool({ threads: 2 });
    for (const [count, periods] of [
      [257, 3],
      [1531, 24],
      [301, 401],
    ]) {
      const set = randomWalk({ count, periods });
      const options = { count: 9, method: 'energy', matchMarginals: true };
      const fractions = [];
      const result = reduce(set, { ...options, onProgress: ({ fraction }) => fractions.push(fraction) });
      expect(reduce(set, { ...options, backend: 'js' })).toEqual(result);
      expect(await pool.reduce(set, options)).toEqual(result);
      expect(fractions).toEqual([...fractions.slice(0, -1).sort((a, b) => a - b), 1]);
    }
    await pool.close();
  });

  it('measures the energy distance of moved values', () => {
    const paths = range(30).map((index) => [[index ** 1.5], [Math.sin(index)]]);
    const result = reduce(paths, { count: 4, method: 'energy', matchMarginals: true, validate: true });
    const kept = range(4).map((place) => [
      [result.scenarios.values[2 * place]],
      [result.scenarios.values[2 * place + 1]],
    ]);
    const costs = costsOf([...paths, ...kept], {}, [1]);
    const weights = (from, to) => range(34).map((index) => (index >= from && index < to ? 1 / (to - from) : 0));
    expectClose(result.energyDistance, energyOf(costs, weights(0, 30), weights(30, 34)));
    expectClose(result.distance, distance(paths, result.scenarios));
    expect(result.heldOutDistance).toBeGreaterThan(0);
  });

  it.each([
    [{ count: undefined, tolerance: 1 }, /`tolerance`.*`count`/],
    [{ count: undefined, relativeTolerance: 0.5 }, /`relativeTolerance`/],
    [{ order: 2 }, /`order`/],
    [{ norm: 'max' }, /max `norm`/],
    [{ metric: 'fortet-mourier' }, /fortet-mourier/],
    [{ center: 1 }, /`center`/],
    [{ refine: 'certify' }, /`refine`/],
    [{ seed: 2 }, /`seed`/],
    [{ representative: 'mean' }, /`representative`/],
    [{ keep: [0, 1, 2] }, /more than the `count`/],
  ])('refuses %j', (options, message) => {
    expectFault(() => reduce([1, 2, 3, 4], { count: 2, method: 'energy', ...options }), 'conflicting-options', message);
  });

  it('has no curve of distances', () => {
    expectFault(() => plotDistances(reduce([1, 2, 3], { count: 2, method: 'energy' })), 'invalid-data', /energy/);
  });
});
