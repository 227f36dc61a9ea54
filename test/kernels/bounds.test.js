// A bound that is wrong for a candidate far from the top changes no selection by luck alone, so bounds are tested directly.
import { reduce } from 'fantree';
import { randomWalk } from 'fantree/samplers';
import { describe, expect, it } from 'vitest';
import {
  readCostModel,
  setLimits,
  streamedCosts,
  RunMoments,
  packPoints,
  screenedCosts,
  readJob,
  runJob,
  GainBounds,
} from '../../build/.internals.js';
import { BACKENDS, range, sum } from '../support/helpers.js';

const [COUNT, CANDIDATES] = [8300, 45];

/** Each reshapes a value of a random walk, given the index of its scenario. */
const SHAPES = {
  walks: (value) => value,
  clustered: (value, index) => value / 20 + (index % 9),
  skewed: (value) => Math.exp(value / 5),
  tied: (value) => Math.round(value),
  'far from 0': (value) => 1e9 + value,
  tiny: (value) => 1e-9 * value,
};

/** Among the spiked ones, the first point that the tests keep is an outlier. */
const WITH_OUTLIERS = {
  'heavy-tailed': (value) => Math.exp(value / 1.5),
  spiked: (value, index) => value * (index % 40 === 17 ? 1e9 : 1),
};

function setOf(shape, periods, skew) {
  const set = randomWalk({ count: COUNT, periods, seed: periods });
  const weights = set.probabilities.map((_, i) => (skew && i % 11 === 3 ? 0 : Math.exp(skew * Math.sin(i * i))));
  const total = weights.reduce((a, b) => a + b);
  return {
    ...set,
    values: set.values.map((value, k) => (SHAPES[shape] ?? WITH_OUTLIERS[shape])(value, Math.floor(k / periods))),
    probabilities: weights.map((weight) => weight / total),
  };
}

/** Keeps a few points in turn. After each, `check` gets the candidates' exact totals and gains, which no screen has seen. */
function alongASelection(set, options, check) {
  runJob(readJob(options), { points: COUNT, bytes: 2 ** 25 }, (workspace) => {
    const model = readCostModel(options, set, () => set);
    const plain = streamedCosts(workspace, packPoints(workspace, set, model));
    const weights = workspace.f64Of(set.probabilities);
    const costs = screenedCosts(workspace, plain, weights);
    const candidates = workspace.i32Of(range(CANDIDATES).map((n) => (n * 1013) % COUNT));
    const [nearest, row] = [workspace.f64(COUNT).fill(Infinity), workspace.f64(COUNT)];
    const [totals, gains] = [workspace.f64(CANDIDATES), workspace.f64(CANDIDATES)];
    const everyPoint = workspace.i32Of(range(COUNT));
    const items = { count: CANDIDATES, work: COUNT };
    workspace.run('totals', items, plain, candidates, weights, totals);
    const checkStep = check({ workspace, costs, weights, nearest, candidates, totals });
    for (const [step, added] of [[17], [1013], [5, 6, 7], range(30).map((n) => 100 + n)].entries()) {
      for (const point of added) {
        workspace.kernels.costsTo(plain, point, everyPoint, COUNT, row);
        row.forEach((cost, other) => (nearest[other] = Math.min(nearest[other], cost)));
      }
      setLimits(workspace, costs, nearest);
      workspace.run('gains', items, plain, candidates, weights, nearest, gains);
      checkStep(step + 1, gains);
    }
  });
}

describe.each(Object.keys(SHAPES))('on values that are %s', (shape) => {
  it.each([
    [24, 0, {}],
    [11, 6, { order: 2, memoryBudget: 200_000 }],
    [2, 2, { memoryBudget: 40_000 }],
  ])('moments of %d periods bound gains and totals, alike on both back ends', (periods, skew, options) => {
    const set = setOf(shape, periods, skew);
    const [wasm, js] = BACKENDS.map((backend) => {
      const sums = [];
      alongASelection(
        set,
        { memoryBudget: 2 ** 24, ...options, backend },
        ({ workspace, costs, candidates, totals }) => {
          const moments = new RunMoments(workspace, costs);
          const bounds = workspace.f64(CANDIDATES);
          if (!options.order) {
            moments.boundTotals(candidates, bounds);
            expect(range(CANDIDATES).filter((n) => !(bounds[n] <= totals[n]))).toEqual([]);
            expect(sum(bounds)).toBeGreaterThan(0.75 * sum(totals));
          }
          return (_, gains) => {
            moments.update();
            moments.boundGains(candidates, [null, 0], bounds);
            expect(range(CANDIDATES).filter((n) => !(bounds[n] >= gains[n]))).toEqual([]);
            sums.push(sum(bounds));
          };
        },
      );
      return sums;
    });
    wasm.forEach((bound, step) => expect(bound / js[step]).toBeCloseTo(1, 1));
  });
});

describe.each(Object.keys({ ...SHAPES, ...WITH_OUTLIERS }))('on values that are %s', (shape) => {
  it.each([
    [24, 0, { memoryBudget: 2 ** 24 }],
    [12, 6, { order: 2, memoryBudget: 200_000 }],
    [10, 2, { order: 3, memoryBudget: 40_000 }],
    [5, 1, { norm: 'l1', memoryBudget: 80_000 }],
    [10, 1, { metric: 'monge-kantorovich', order: 2, memoryBudget: 0 }],
  ])('closing blocks keeps the bounds of %d periods true and sharp', (periods, skew, options) => {
    const set = setOf(shape, periods, skew);
    for (const backend of BACKENDS) {
      alongASelection(set, { ...options, backend }, ({ workspace, costs, weights, nearest, candidates }) => {
        const bounds = new GainBounds(workspace, costs, weights, nearest);
        return (step, gains) => {
          const total = sum(nearest.map((cost, point) => cost * weights[point]));
          for (let open = [...candidates]; open.length > 0;) {
            const points = workspace.i32Of(open);
            open = [];
            bounds.lower(points, step, (point, bound, final) => {
              const gain = gains[candidates.indexOf(point)];
              expect(bound).toBeGreaterThanOrEqual(gain);
              if (!final) open.push(point);
              else if (bound < Infinity) expect(bound).toBeLessThan(gain + 0.05 * total);
              else expect(shape in WITH_OUTLIERS).toBe(true);
            });
          }
        };
      });
    }
  });
});

it('a large selection is the same with every bound, and with none', () => {
  const set = setOf('walks', 12, 1);
  // A weight this small switches the screen off.
  set.probabilities[3] = 1e-40;
  const { indices } = reduce(set, { count: 15 });
  set.probabilities[3] = 0;
  for (const options of [{}, { memoryBudget: 40_000 }, { memoryBudget: 2 ** 24, backend: 'js' }]) {
    expect(reduce(set, { count: 15, ...options }).indices).toEqual(indices);
  }
});
