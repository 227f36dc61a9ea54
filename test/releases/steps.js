// The calls and commands that record.js pins. With those of earlier releases, they use every function, option and flag.
import { SHOP, TWO_STAGES, withStoch } from '../support/smps.js';

const call = (name, ...args) => ({ call: name, args });
const pick = (field, step) => ({ ...step, pick: field });
const use = (name) => ({ use: name });

const walks = (count, periods, dimension = 1, seed = 1) => call('randomWalk', { count, periods, dimension, seed });
const [fan, pairs] = [walks(24, 4), walks(14, 3, 2)];
const treeOf = (set, options) => pick('tree', call('buildTree', set, options));
const named = call('scenarios', walks(6, 4, 2), { labels: [...'abcdef'], componentLabels: ['load', 'wind'] });
const days = call('reduce', named, { count: 3, segments: 2 });
const cyclic = call('buildLattice', fan, { nodes: 1, cyclic: true, discount: 0.9 });

const compute = { backend: 'js', memoryBudget: 0, onProgress: use('listener') };
const costs = { metric: 'stagewise', order: 1, norm: 'l1', scale: 'std', weights: [1, 3] };
const keeping = { keep: [0], keepMax: ['load'], keepMin: ['load'], keepLabels: ['a'] };
const proving = { timeLimit: 100, relativeGap: 0, threads: 1, onProgress: use('listener'), signal: use('signal') };
const picture = { title: 'A title', width: 400 };
const zones = `issued,day,zone,kind,mw
${[1, 2, 3, 4]
  .flatMap((day) =>
    ['N,real', 'S,real', 'N,plan'].map((key, at) => `2024-01-01,2024-02-0${day},${key},${day * (at + 2)}`),
  )
  .join('\n')}
`;
const trials = [
  { decision: [12], costs: [12, 30, 30, 90], gradients: [1, -5, -11, -11] },
  { decision: [25], costs: [25, 25, 25, 73], gradients: [1, 1, 1, -11] },
];
const demands = [
  [10, 12],
  [11, 15],
  [14, 13],
  [30, 28],
];

const shop = withStoch(
  `INDEP DISCRETE
 RHS DEMAND 10 TWO 0.5
 RHS DEMAND 17 TWO 0.3
 RHS DEMAND 31 TWO 0.2
 Y COST -3 TWO 0.6
 Y COST -4 TWO 0.4`,
  { core: SHOP.core, time: TWO_STAGES },
);
const problem = call('readSmps', shop, {});
const program = call('buildProgram', walks(8, 3), use('storage'), { root: 0 });
const DECISION = ['status', 'firstStage', 'realisedValue', 'provenBound', 'provenOn', 'evaluation'];
const decisionOf = (step) => DECISION.map((field) => pick(field, step));
const smaller = (options) => pick('reduction', call('reduceProblem', problem, { rounds: 1, ...options }));

/** `reduceTree` refuses some of these, and the code of that refusal is pinned too. */
const newOptions = [
  { count: 3, matchMarginals: true },
  { count: 3, matchDuration: true },
  { count: 3, segments: 2, sameCuts: true },
  { timeSteps: 6 },
  { count: 3, contiguous: true },
  { count: 3, method: 'energy' },
];

const calls = [
  ...newOptions.flatMap((options) => [
    call('reduce', pairs, options),
    pick('indices', call('reduceTree', treeOf(pairs, { branching: 2 }), options)),
  ]),
  call('reduce', named, { count: 3, keepMax: ['load - 2 * wind'], keepMin: [{ terms: { wind: 1 }, total: true }] }),
  call('reduce', demands, { count: 2, trials, sense: 'minimize' }),
  pick(
    'indices',
    call('reduceTree', treeOf(demands, { tolerance: 0, root: 0 }), { count: 2, trials, sense: 'minimize' }),
  ),
  call('segment', named, { count: 2, sameCuts: true, ...costs, ...compute }),
  call('segment', named, { count: 2, metric: 'monge-kantorovich', center: 1 }),
  call('expand', days),
  call('compareExpanded', named, days),
  call('plotCalendar', days, picture),
  ...['plotDuration', 'plotExpanded'].map((name) => call(name, named, days, { ...picture, components: [0] })),
  call('reduceForModel', named, {
    ...{ count: 4, rounds: 1, solve: use('largest'), price: use('sixCosts'), sense: 'minimize', trials: [] },
    ...{ matchMarginals: false, onRound: use('listener'), signal: use('signal') },
    ...keeping,
    ...costs,
    ...compute,
  }),
  call('reduceForModel', named, { count: 2, solve: use('largest'), price: use('sixCosts'), center: 1 }),
  cyclic,
  call('write', cyclic, 'sddp'),
  call('write', walks(2, 2), 'csv', { times: ['00:00', '06:00', '12:00', '18:00'] }),
  pick('tree', call('readSmps', shop, { samples: 4, sampling: 'latin' })),
  call('evaluateDecision', problem, { X: 12 }, { gradients: true }),
  pick('value', call('solveProgram', program, {})),
  ...decisionOf(call('solveProgram', problem, { maxLoss: 0, ...proving })),
  ...decisionOf(
    call('reduceProblem', problem, { count: 2, rounds: 3, maxLoss: 0, onRound: use('listener'), ...proving }),
  ),
  smaller({ count: 4, keep: [0], keepMax: ['DEMAND'], keepMin: ['COST'], keepLabels: ['S2'], ...compute }),
  smaller({ count: 3, method: 'forward', refine: 'swap', representative: 'mean', matchMean: true }),
  smaller({ tolerance: 1, metric: 'monge-kantorovich', center: 0.5, order: 2, norm: 'l1', scale: 'max', weights: 2 }),
  ...[
    { relativeTolerance: 0.5, matchMarginals: true },
    { count: 2, matchDuration: true },
    { count: 2, method: 'sample', seed: 2 },
    { count: 2, contiguous: true },
    { count: 2, segments: 1, sameCuts: true },
    { timeSteps: 2 },
  ].map(smaller),
  call(
    'estimateGap',
    problem,
    { X: 12 },
    { samples: 8, replications: 3, sampling: 'latin', seed: 2, maxLoss: 0, ...proving },
  ),
];

const files = {
  'fan.csv': call('write', fan),
  'named.json': call('write', named, 'json'),
  'days.json': call('write', days, 'json'),
  'demands.csv': call('write', demands),
  'trials.json': JSON.stringify(trials),
  'zones.csv': zones,
  'table.csv': 'Export\nid,w,a,b\nx,1,1,2\ny,3,3,5\nz,1,4,9\n',
  'book.xlsx': use('workbook'),
  'bare.csv': '1,2\n3,5\n4,9\n',
  'three.json': call('write', call('reduce', walks(5, 2), { count: 3 }), 'json'),
  'two.json': call('write', call('reduce', walks(5, 2), { count: 2 }), 'json'),
  'shop.cor': shop.core,
  'shop.tim': shop.time,
  'shop.sto': shop.stoch,
};
const ZONES =
  'zones.csv --where kind=real --time-column day --component-column zone --missing-values 4 --missing interpolate --period 2';
/** Each with a reduction that has as many scenarios. */
const READINGS = [
  ['two.json', `${ZONES} --columns mw --date-order day-first --layout series --delimiter comma --decimal point`],
  ['three.json', 'table.csv --skip 1 --header --label-column none --probability-column w --encoding utf-8'],
  ['two.json', 'book.xlsx --sheet Fan'],
  ['three.json', 'bare.csv --no-header'],
];
const SMPS = 'shop.cor shop.tim shop.sto';

const commands = [
  'reduce named.json --time-steps 6 --same-cuts --trade-off --json',
  'reduce named.json --count 3 --match-marginals --match-duration --segments 2 --expand year.csv',
  'reduce fan.csv --count 3 --contiguous',
  'reduce demands.csv --count 2 --sense minimize --trials trials.json',
  `reduce ${SMPS} --count 6 --rounds 2 --max-loss 0 --json`,
  `reduce ${SMPS} --samples 4 --sampling latin --count 2`,
  `tree ${SMPS} --samples 4 --sampling latin --max-scenarios 2`,
  'segment named.json --count 2 --same-cuts --scale std --weights 1,3 --json',
  'segment named.json --count 2 --output steps.txt --format tsv',
  'expand days.json --output year.txt --format tsv',
  ...READINGS.flatMap(([reduction, reading]) => [`segment ${reading} --count 1`, `expand ${reduction} ${reading}`]),
  'lattice fan.csv --nodes 1 --cyclic --discount 0.9 --json',
  ...['--max-loss 0', '--count 3 --match-marginals', '--samples 6 --sampling latin --replications 2'].map(
    (flags) => `solve ${SMPS} ${flags} --json`,
  ),
].map((line) => {
  const command = line.split(' ');
  return { command, files: Object.fromEntries(Object.entries(files).filter(([name]) => command.includes(name))) };
});

export const STEPS = [...calls, ...commands];

/** A file of every new format that reads back: what it holds, and in which format. */
export const FILES = Object.fromEntries([
  ...['csv', 'json', 'npz', 'parquet'].map((format) => [`segments.${format}`, [days, format]]),
  ['cyclic-lattice.json', [cyclic, 'json']],
]);
