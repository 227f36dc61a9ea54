import { reduce, scenarios } from 'fantree';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { check, costOptions, fans, modes, wideFans } from '../support/arbitraries.js';
import { expectFault, expectRelative, range, sum } from '../support/helpers.js';
import { costsOf, divisorsOf, powerOf, subsetsOf } from '../support/naive.js';
import { energyYear } from '../support/year.js';

/** Tries every way to cut the points into runs, and every point of each run. */
function leastTotal(costs, p, count, keep) {
  const ofRun = (run) => {
    const own = run.filter((point) => keep.includes(point));
    if (own.length > 1) return Infinity;
    return Math.min(
      ...(own.length ? own : run).map((centre) => sum(run.map((point) => p[point] * costs[point][centre]))),
    );
  };
  const totals = [...subsetsOf(range(p.length).slice(1), count - 1)].map((cuts) =>
    sum([0, ...cuts].map((start, at) => ofRun(range(p.length).slice(start, cuts[at])))),
  );
  return Math.min(...totals);
}

it('gives the best unbroken runs, each around its kept scenario', () => {
  const jobs = fc.record({ pick: fc.nat(), protects: fc.boolean() });
  check(
    fc.property(fc.oneof(fans(8), wideFans(8)), costOptions, modes, jobs, (fan, costs, mode, { pick, protects }) => {
      const paths = fan.paths.filter((_, at) => fan.p[at] > 0);
      const p = fan.p.filter((weight) => weight > 0);
      const count = 1 + (pick % p.length);
      const keep = protects ? [(pick >> 4) % p.length] : [];
      const result = reduce(scenarios(paths, { probabilities: p }), {
        ...costs,
        ...mode,
        count,
        keep,
        contiguous: true,
      });
      expect([...result.assignment]).toEqual([...result.assignment.slice().sort()]);
      expect([...result.indices]).toEqual([...new Set(result.assignment)]);
      for (const index of [...result.indices, ...keep]) expect(result.assignment[index]).toBe(index);
      const least = leastTotal(costsOf(paths, costs, divisorsOf(paths, p, costs.scale)), p, count, keep);
      expectRelative(result.distance ** powerOf(costs), least, 1e-6);
    }),
  );
});

it('keeps equal scenarios apart in time, and gives those without weight to the run before them', () => {
  const set = scenarios([7, 0, 0, 9, 0, 9, 0], { probabilities: [0, 1, 1, 1, 0, 1, 1] });
  const result = reduce(set, { tolerance: 0, contiguous: true });
  expect([...result.assignment]).toEqual([1, 1, 1, 3, 3, 3, 6]);
  expect(result.method).toBe('contiguous');
});

it('keeps the fewest runs that meet a tolerance, and proves them', () => {
  const year = energyYear({ days: 120 });
  const options = { scale: 'std', contiguous: true };
  const result = reduce(year, { ...options, relativeTolerance: 0.35, refine: 'certify' });
  expect(result.relativeDistance).toBeLessThanOrEqual(0.35);
  expect(result.indices.length).toBeGreaterThan(16);
  expect(result.gap).toBe(0);
  expect(reduce(year, { ...options, count: result.indices.length - 1 }).relativeDistance).toBeGreaterThan(0.35);
  expectFault(() => reduce(year, { ...options, count: 2, method: 'sample' }), 'conflicting-options', /`contiguous`/);
});
