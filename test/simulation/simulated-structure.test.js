// What simulated paths keep of a history beyond means and regressions, and what they say where they do not.
import { assign, buildTree, reduce, route } from 'fantree';
import { simulate } from 'fantree/samplers';
import { expect, it } from 'vitest';
import { range, sum } from '../support/helpers.js';
import { normalNumbers } from '../support/normal.js';

const meanOf = (values) => sum(values) / values.length;
const spreadOf = (values) => Math.sqrt(meanOf(values.map((value) => value ** 2)) - meanOf(values) ** 2);
const correlation = (a, b) =>
  (meanOf(a.map((value, at) => value * b[at])) - meanOf(a) * meanOf(b)) / spreadOf(a) / spreadOf(b);
const nested = ({ count, periods, dimension, values }) =>
  range(count).map((i) =>
    range(periods).map((t) => range(dimension).map((c) => values[(i * periods + t) * dimension + c])),
  );

/** Paths of a process, whose `start` gives the function for one path's next state. */
function historyOf(count, periods, start, seed = 1) {
  const draw = normalNumbers(seed);
  return range(count).map(() => range(periods).map(start(draw)));
}

it.each([0, 1])('keeps clustered volatility, with a persistence of %d', (persistence) => {
  const history = historyOf(365, 24, (draw) => {
    let [variance, shock, level] = [1, 1, 0];
    return () => {
      variance = 0.05 + 0.25 * shock ** 2 + 0.7 * variance;
      shock = Math.sqrt(variance) * draw();
      level = persistence * level + shock;
      return [level];
    };
  });
  const clustering = (paths) => {
    const sizes = paths.map((path) => path.slice(1).map(([value], t) => Math.abs(value - persistence * path[t][0])));
    return correlation(
      sizes.flatMap((own) => own.slice(1)),
      sizes.flatMap((own) => own.slice(0, -1)),
    );
  };
  const paths = simulate(history, { count: 2000 });
  expect(clustering(history)).toBeGreaterThan(0.2);
  expect(Math.abs(clustering(nested(paths)) - clustering(history))).toBeLessThan(0.07);
  expect(paths.warnings).toEqual([]);
});

it('keeps a factor that the components share, with either sign', () => {
  const history = historyOf(100, 12, (draw) => {
    let factor = draw();
    return () => {
      factor = 0.9 * factor + 0.44 * draw();
      return range(20).map((c) => (c % 2 ? -factor : factor) + draw());
    };
  });
  const shared = (paths) => {
    const states = paths.flat();
    return meanOf(
      range(9).map((c) =>
        correlation(
          states.map((state) => state[c]),
          states.map((state) => state[c + 10]),
        ),
      ),
    );
  };
  expect(shared(history)).toBeGreaterThan(0.4);
  expect(Math.abs(shared(nested(simulate(history, { count: 1000 }))) - shared(history))).toBeLessThan(0.04);
});

it('keeps totals that never fall and stocks that never rise', () => {
  const history = historyOf(200, 16, (draw) => {
    let [total, stock] = [0, 100];
    return () => [(total += Math.max(draw(), 0)), (stock -= Math.exp(draw()))];
  });
  const paths = nested(simulate(history, { count: 2000 }));
  expect(
    paths.every((path) => path.slice(1).every(([total, stock], t) => total >= path[t][0] && stock <= path[t][1])),
  ).toBe(true);
  const [before, after] = [history, paths].map((own) => own.map((path) => path.at(-1)[0]));
  expect(Math.abs(meanOf(after) / meanOf(before) - 1)).toBeLessThan(0.02);
  expect(Math.abs(spreadOf(after) / spreadOf(before) - 1)).toBeLessThan(0.08);
});

it('says what it loses', () => {
  // Wide and narrow swings take turns, which no running mean describes.
  const history = historyOf(400, 20, (draw) => {
    let wide = draw() > 0;
    return () => {
      wide = !wide;
      return [(wide ? 5 : 0.2) * draw()];
    };
  });
  expect(simulate(history, { count: 2000 }).warnings).toEqual([
    expect.stringMatching(
      /^The correlation of the sizes of successive surprises is \S+ in the simulated paths, against -0\.\d+ in the history\.$/,
    ),
  ]);
});

it('a predictive tree of mostly dry days beats the best single path at order 1, and says how', () => {
  const rain = (draw) => {
    let wet = false;
    return () => {
      wet = draw() > (wet ? -0.25 : 1.5);
      return [wet ? Math.exp(draw()) : 0];
    };
  };
  const [history, later] = [historyOf(365, 12, rain), historyOf(3000, 12, rain, 2)];
  const [medians, means] = [1, 2].map((order) => buildTree(history, { method: 'predictive', maxNodes: 100, order }));
  const single = assign(reduce(history, { count: 1, metric: 'stagewise' }), later).distance;
  expect(route(medians, later).distance).toBeLessThan(0.9 * single);
  expect([medians.warnings, means.warnings]).toEqual([[expect.stringMatching(/^The nodes are medians/)], []]);
});
