// Values and weights that span many orders of magnitude in one input.
import { buildTree, distance, nestedDistance, reduce, scenarios, transportPlan } from 'fantree';
import { normal } from 'fantree/samplers';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { check, costOptions, modes, wideFans, wideValue, wideWeight } from '../support/arbitraries.js';
import { BACKENDS, expectRelative, range, sum } from '../support/helpers.js';
import { candidatesOf } from '../support/naive.js';

/** Transport on a line matches quantiles. Whole weights keep the masses exact. */
function onALine(a, b, order) {
  const [left, right] = [
    [a, b],
    [b, a],
  ].map(([own, other]) => {
    const factor = other.reduce((total, { weight }) => total + BigInt(weight), 0n);
    return own.map(({ value, weight }) => ({ value, mass: BigInt(weight) * factor })).sort((x, y) => x.value - y.value);
  });
  const whole = Number(left.reduce((total, { mass }) => total + mass, 0n));
  let total = 0;
  for (let i = 0, j = 0; i < left.length && j < right.length;) {
    const mass = left[i].mass < right[j].mass ? left[i].mass : right[j].mass;
    total += (Number(mass) / whole) * Math.abs(left[i].value - right[j].value) ** order;
    if ((right[j].mass -= mass) === 0n) j++;
    if ((left[i].mass -= mass) === 0n) i++;
  }
  return total ** (1 / order);
}

/** The same line in the plane, along which the sum of the coordinates says nothing, so the simplex must work. */
const slanted = (points) =>
  scenarios(
    points.map(({ value }) => [[value, -value]]),
    { probabilities: points.map(({ weight }) => weight) },
  );
const forkOf = (points) =>
  buildTree(
    scenarios(
      points.map(({ value }) => [0, value]),
      { probabilities: points.map(({ weight }) => weight) },
    ),
    { tolerance: 0 },
  ).tree;
const equally = (values) => values.map((value) => ({ value, weight: 1 }));
const line = (weight) =>
  fc
    .array(fc.record({ value: wideValue, weight }), { minLength: 1, maxLength: 25, size: 'max' })
    .filter((points) => points.some((point) => point.weight > 0));
const orders = fc.constantFrom(1, 1, 2, 3, 1.5);

function expectLine(a, b, order, mode) {
  const expected = onALine(a, b, order);
  expectRelative(distance(slanted(a), slanted(b), { order, norm: 'max', ...mode }), expected);
  const flat = (points) =>
    scenarios(
      points.map(({ value }) => value),
      { probabilities: slanted(points).probabilities },
    );
  expectRelative(distance(flat(a), flat(b), { order, ...mode }), expected);
  expectRelative(nestedDistance(forkOf(a), forkOf(b), { order, ...mode }), expected);
}

describe('transport', () => {
  it('ends where rounding noise once made it cycle', () => {
    for (const backend of BACKENDS) {
      expectRelative(distance([3000, 96], [87.6, 91.6, 56], { backend }), 1469.6);
      expectLine(equally([72.3, 3000]), equally([53.4, 68, 54]), 1, { backend });
    }
  });

  it('matches the closed form on a line', () => {
    const points = line(fc.constantFrom(1, 1, 1, 0, 2, 7, 1000));
    check(fc.property(points, points, orders, modes, expectLine), 300);
  });

  it('sees small differences beside outliers that both sets share', () => {
    const moves = fc.array(fc.integer({ min: -9, max: 9 }), { minLength: 25, maxLength: 25 });
    check(
      fc.property(line(fc.constantFrom(1, 1, 3)), moves, orders, modes, (a, steps, order, mode) => {
        const b = a.map(({ value, weight }, i) => ({
          value: Math.abs(value) < 1e-5 ? value + steps[i] * 1e-9 : value,
          weight,
        }));
        expectLine(a, b.reverse(), order, mode);
      }),
      300,
    );
  });

  it('prices a rare outlier at its own probability', () => {
    const points = line(wideWeight.map((weight) => Math.round(weight * 1e9)));
    check(
      fc.property(points, wideValue, orders, modes, (a, value, order, mode) =>
        expectLine(a, equally([value]), order, mode),
      ),
    );
    const rare = (weight) => [...equally([0, 0]).map((point) => ({ ...point, weight: 1e20 })), { value: 1e9, weight }];
    for (const backend of BACKENDS) expectLine(rare(1), rare(3), 2, { backend });
  });

  it('is the same with and without a far twin in each set', () => {
    const [a, b] = [1, 2].map((seed) =>
      range(150).map((i) => [...normal({ count: 1, seed: 1000 * seed + i }).values].map((x) => x * 1e-9)),
    );
    for (const order of [1, 2]) {
      const plans = BACKENDS.map((backend) => transportPlan([[-1e9, 3], ...a], [...b, [-1e9, 3]], { order, backend }));
      expect(plans[0]).toEqual(plans[1]);
      expectRelative(sum(plans[0].mass), 1);
      expectRelative(plans[0].distance, distance(a, b, { order }) * (150 / 151) ** (1 / order));
    }
  });
});

describe('a certificate', () => {
  it('does not rest on the sampled best single scenario', () => {
    for (const backend of BACKENDS) {
      for (const refine of [undefined, 'swap', 'certify']) {
        const result = reduce([...range(99), 10_000], { count: 1, method: 'sample', refine, backend });
        expectRelative(result.distance, 124.01);
        expect(result.lowerBound ?? 0).toBeLessThanOrEqual(result.distance);
      }
    }
  });

  it('never passes the optimum that trying every selection finds', () => {
    const methods = fc.constantFrom('forward', 'backward', 'sample');
    check(
      fc.property(
        wideFans(9),
        costOptions,
        methods,
        fc.integer({ min: 1, max: 3 }),
        ({ paths, p }, costs, method, count) => {
          fc.pre(count <= p.length && !(method === 'sample' && costs.metric === 'fortet-mourier'));
          const set = scenarios(paths, { probabilities: p });
          const selections = range(2 ** p.length)
            .map((bits) => range(p.length).filter((index) => (bits >> index) & 1))
            .filter(
              (keep) => keep.length === count && keep.every((index) => candidatesOf(p, { count }).includes(index)),
            );
          const optimum = Math.min(...selections.map((keep) => reduce(set, { ...costs, count, keep }).distance));
          const { lowerBound } = reduce(set, { ...costs, count, method, refine: 'certify' });
          expect(lowerBound).toBeLessThanOrEqual(optimum * (1 + 1e-9));
        },
      ),
    );
  });
});

describe('the sample method on skewed data', () => {
  const skewed = (count, dimension, spread) => {
    const set = normal({ count, periods: 1, dimension, seed: count });
    return { ...set, values: set.values.map((value) => Math.exp(spread * value)) };
  };

  it('has the true best single scenario', () => {
    check(
      fc.property(wideFans(120), costOptions, modes, ({ paths, p }, costs, mode) => {
        fc.pre(costs.metric !== 'fortet-mourier');
        const set = scenarios(paths, { probabilities: p });
        const [sampled, exact] = ['sample', 'forward'].map((method) =>
          reduce(set, { ...costs, ...mode, method, count: 1 }),
        );
        expectRelative(sampled.distance, exact.distance);
      }),
      100,
    );
  });

  for (const [dimension, spread, costs] of [
    [1, 2, {}],
    [1, 1, { order: 3 }],
    [3, 2, { norm: 'max' }],
    [6, 1.5, { norm: 'l1', order: 1.5 }],
    [2, 1, { metric: 'monge-kantorovich', order: 2 }],
    [40, 1, {}],
  ]) {
    it(`keeps a relative tolerance in ${dimension} dimensions with ${JSON.stringify(costs)}`, () => {
      const set = skewed(12_000, dimension, spread);
      const relativeTolerance = dimension > 6 ? 0.98 : 0.7;
      const { distance: best } = reduce(set, { ...costs, count: 1, memoryBudget: 0 });
      const result = reduce(set, { ...costs, method: 'sample', relativeTolerance });
      expect(result.distance).toBeLessThanOrEqual(relativeTolerance * best * (1 + 1e-9));
      expectRelative(result.relativeDistance, result.distance / best);
    });
  }
});

describe('reduction', () => {
  it('ends with every method, within its tolerance, and reports the distance of what it kept', () => {
    const jobs = fc.record({
      method: fc.constantFrom('forward', 'backward', 'sample'),
      refine: fc.constantFrom(undefined, 'swap', 'certify'),
      size: fc.constantFrom(
        { count: 1 },
        { count: 3 },
        { relativeTolerance: 1e-6 },
        { relativeTolerance: 0.3 },
        { tolerance: 0 },
      ),
    });
    check(
      fc.property(wideFans(16), costOptions, modes, jobs, ({ paths, p }, costs, mode, { size, ...job }) => {
        fc.pre((size.count ?? 1) <= p.length && !(job.method === 'sample' && costs.metric === 'fortet-mourier'));
        const set = scenarios(paths, { probabilities: p });
        const result = reduce(set, { ...costs, ...mode, ...job, ...size });
        if (size.relativeTolerance) {
          expect(result.relativeDistance).toBeLessThanOrEqual(size.relativeTolerance * (1 + 1e-9));
        }
        if (size.tolerance === 0) expect(result.distance).toBe(0);
        const plain = reduce(set, { ...costs, count: result.indices.length, keep: result.indices });
        expectRelative(result.distance, plain.distance);
      }),
      600,
    );
  });
});
