// How good the answers are. These figures do not depend on the machine.
import { buildTree, compareStatistics, reduce } from 'fantree';
import { makeInput, smardPrices } from './inputs.js';
import { orLibraryRuns } from './p-median.js';
import { atLeast, atMost, digits, info, mean, percent, table } from './report.js';

const smard = await smardPrices();
const SETS = {
  ...(smard && { 'SMARD prices, 366 × 24': smard }),
  'random walks, 500 × 24': makeInput(['walks', 500, 24]),
};

const tightRuns = (method) =>
  Object.entries(SETS).flatMap(([name, set]) =>
    [1, 2].flatMap((order) =>
      [0.2, 0.5].map((relativeTolerance) => {
        const [plain, tight] = [false, true].map((flag) =>
          buildTree(set, { method, order, relativeTolerance, tight: flag }),
        );
        const nodes = [plain, tight].map(({ tree }) => tree.parent.length);
        return {
          name,
          order,
          relativeTolerance,
          nodes,
          saved: 1 - nodes[1] / nodes[0],
          reached: plain.relativeDistance,
        };
      }),
    ),
  );

function orLibrary() {
  const runs = orLibraryRuns();
  if (!runs) return [info('OR-Library', 'skipped: needs ../shared/data')];
  return [
    atLeast(
      'OR-Library p-median instances solved to their proven optimum',
      runs.filter(({ optimal }) => optimal).length,
      runs.length,
      String,
    ),
    atMost('their largest gap', Math.max(...runs.map(({ gap }) => gap)), 0.011, percent),
  ];
}

/** Each gives the Markdown of one marked place in the docs. */
export const QUALITY = {
  methods() {
    const variants = [{ method: 'forward' }, { method: 'backward' }, { refine: 'swap' }];
    const rows = Object.entries(SETS).flatMap(([name, set]) =>
      [5, 20, 150].map((count) => {
        const best = reduce(set, { count, refine: 'certify' });
        const above = ({ distance }) => `${(100 * (distance / best.lowerBound - 1)).toFixed(2)}%`;
        return [
          name,
          count,
          best.relativeDistance.toFixed(3),
          ...variants.map((options) => above(reduce(set, { count, ...options }))),
          above(best),
        ];
      }),
    );
    return table(['input', 'kept', 'relative distance, certified', 'forward', 'backward', 'swap', 'certify'], rows);
  },

  certificates() {
    const ternary = makeInput(['ternary', 243]);
    const gaps = Array.from(
      { length: 196 },
      (_, index) => reduce(ternary, { count: 5 + index, refine: 'certify' }).gap,
    );
    return table(
      ['', 'measured', 'target', ''],
      [
        ...orLibrary(),
        atMost(
          'largest gap on a ternary tree of 243, for every count from 5 to 200',
          Math.max(...gaps),
          0.015,
          percent,
        ),
      ],
    );
  },

  tails() {
    const [[name, set]] = Object.entries(SETS);
    const row = (label, statistics) => [label, ...Object.values(statistics).map((value) => digits(value))];
    const rows = [1, 2].flatMap((order) =>
      [12, 50].map((count) =>
        row(
          `${count} kept at order ${order}`,
          compareStatistics(set, reduce(set, { count, order }).scenarios)[0].result,
        ),
      ),
    );
    return table(
      [name, 'mean', 'standard deviation', '5%', '95%', 'least', 'most', 'lowest 5%', 'highest 5%'],
      [row('all', compareStatistics(set, set)[0].input), ...rows],
    );
  },

  tight() {
    const [forward, backward] = ['forward', 'backward'].map(tightRuns);
    const cell = ({ nodes, reached }) => `${digits(nodes[0], 6)} (at ${reached.toFixed(2)}) → ${digits(nodes[1], 6)}`;
    const rows = forward.map((run, index) => [
      run.name,
      run.order,
      run.relativeTolerance,
      cell(run),
      cell(backward[index]),
    ]);
    const saved = [forward, backward, [...forward, ...backward]].map((runs) =>
      percent(mean(runs.map((run) => run.saved))),
    );
    console.log(`Over all, tight saves ${saved[2]}. The target is 25%.\n`);
    const summary = `On average \`tight\` saves ${saved[0]} of the nodes forward and ${saved[1]} backward.`;
    return `${table(['input', 'order', 'relative tolerance', 'forward', 'backward'], rows)}\n\n${summary}`;
  },
};
