// npm run sweep [-- SIZE PERIODS]
// Looks for cliffs: every metric, norm, order and method on every shape of data, at SIZE and at ten times that.
import { buildTree, reduce } from 'fantree';
import { randomWalk } from 'fantree/samplers';
import { digits, table } from './report.js';

const PERIODS = Number(process.argv[3] ?? 24);
const size = Number(process.argv[2] ?? 600);

/** Each reshapes a value of a random walk, given the index of its scenario. */
const SHAPES = {
  walks: (value) => value,
  clustered: (value, index) => value / 20 + (index % 9),
  'heavy-tailed': (value) => Math.exp((value / 2) * Math.sqrt(24 / PERIODS)),
  sparse: (value) => Math.max(0, value - 4.5 * Math.sqrt(PERIODS / 24)),
  tied: (value) => Math.round(value / 4),
};

const selecting = (options) => (set) => reduce(set, { count: 30, ...options });
const folding = (options) => (set) => buildTree(set, options);
const JOBS = {
  default: selecting({}),
  l1: selecting({ norm: 'l1' }),
  max: selecting({ norm: 'max' }),
  'order 2': selecting({ order: 2 }),
  'order 3': selecting({ order: 3 }),
  stagewise: selecting({ metric: 'stagewise' }),
  'monge-kantorovich': selecting({ metric: 'monge-kantorovich', order: 2 }),
  'fortet-mourier': selecting({ metric: 'fortet-mourier', order: 2 }),
  backward: selecting({ method: 'backward' }),
  swap: selecting({ refine: 'swap' }),
  sample: selecting({ method: 'sample' }),
  'sample, tolerance': selecting({ method: 'sample', count: undefined, relativeTolerance: 0.4 }),
  'forward tree': folding({ relativeTolerance: 0.3 }),
  'backward tree': folding({ method: 'backward', relativeTolerance: 0.3 }),
  grid: folding({ method: 'grid', cells: 4 }),
};

function seconds(job, set) {
  let best = Infinity;
  for (let round = 0, spent = 0; round < 3 && spent < 0.5; round++) {
    const start = performance.now();
    job(set);
    best = Math.min(best, (performance.now() - start) / 1000);
    spent += best;
  }
  return best;
}

const columns = Object.values(SHAPES).map((reshape) => {
  const [small, large] = [size, 10 * size].map((count) => {
    const set = randomWalk({ count, periods: PERIODS });
    return { ...set, values: set.values.map((value, k) => reshape(value, Math.floor(k / PERIODS))) };
  });
  return Object.values(JOBS).map((job) => [seconds(job, small), seconds(job, large)]);
});
const [[[, usual]]] = columns;
const cell = ([small, large]) => `${digits(large / usual, 2)}× (${digits(large / small, 2)})`;
console.log(
  `Time at ${10 * size} × ${PERIODS} against the default's ${digits(usual)} s on walks, and in brackets its growth from ${size}.\n`,
);
console.log(
  table(
    ['', ...Object.keys(SHAPES)],
    Object.keys(JOBS).map((name, row) => [name, ...columns.map((column) => cell(column[row]))]),
  ),
);
