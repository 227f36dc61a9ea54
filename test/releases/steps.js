// The calls and commands that record.js pins. Together they use every function, option and flag.
const call = (name, ...args) => ({ call: name, args });
const pick = (field, step) => ({ ...step, pick: field });
const use = (name) => ({ use: name });
/** For a search, whose result may change as long as it gets no worse. */
const atMost = (step) => ({ ...pick('distance', step), atMost: true });

const walks = (count, periods, dimension = 1, seed = 1) => call('randomWalk', { count, periods, dimension, seed });
const [fan, other, pairs] = [walks(24, 4), walks(7, 4, 1, 2), walks(14, 3, 2)];
const built = (set, options) => call('buildTree', set, options);
const [tree, coarse] = [3, 2].map((branching) => pick('tree', built(fan, { branching })));
const kept = call('reduce', fan, { count: 3 });
const matrix = call('costMatrix', other, { order: 2 });
const program = call('buildProgram', coarse, use('storage'), { sense: 'minimize' });
const solved = (options) => {
  const result = built(fan, options);
  const solution = call('solveProgram', call('buildProgram', pick('tree', result), use('storage')));
  return { tree: pick('tree', result), leafOf: pick('leafOf', result), decisions: pick('decisions', solution) };
};
const labelled = call('scenarios', walks(3, 3, 2), {
  probabilities: [1, 2, 5],
  labels: ['=a', 'total', 'two\nlines'],
  periodLabels: ['T', 'Time', '-1'],
  componentLabels: ['Day', 'price, €'],
});

const compute = { backend: 'js', memoryBudget: 0, onProgress: use('listener') };
const norms = { order: 2, norm: 'l1', scale: 'std' };
const costs = { ...norms, metric: 'fortet-mourier', center: 0.5 };
const selections = [
  { count: 3, keep: [1], ...compute },
  { count: 4, method: 'backward' },
  { tolerance: 1.5, method: 'forward' },
  { relativeTolerance: 0.5, refine: 'swap', timeLimit: 100 },
];
const reductions = [...selections, { count: 3, ...costs }, { count: 3, method: 'sample', seed: 5 }];
const sizes = { count: 2, periods: 2, seed: 3 };
const picture = { title: 'A title', width: 400 };
const history = 'date;load;price\n01/02/2024;1,5;7\n02/02/2024;;8\n03/02/2024;3,5;9\n04/02/2024;4;10\n';
const table = 'Export\nid,w,a,b\nx,1,1,2\ny,3,3,5\n';

const calls = [
  labelled,
  call('treeScenarios', coarse),
  ...reductions.flatMap((options) => [call('reduce', fan, options), pick('tree', call('reduceTree', coarse, options))]),
  ...['wasserstein', 'stagewise', 'monge-kantorovich', 'fortet-mourier'].flatMap((metric) =>
    [
      { order: 1, norm: 'l2', scale: 'max' },
      { order: 2, norm: 'max', scale: [1, 3] },
      { order: 2.5, norm: 'l1', scale: 'none' },
    ].map((options) => pick('stepDistances', call('reduce', pairs, { count: 3, metric, ...options }))),
  ),
  ...['forward', 'backward'].map((method) => pick('indices', call('reduce', walks(1500, 24), { count: 12, method }))),
  atMost(call('reduce', walks(300, 6), { count: 10, refine: 'certify' })),
  atMost(call('reduce', walks(9000, 6), { count: 10, method: 'sample' })),
  ...selections.map((options) => call('reduceCosts', matrix, { ...options, probabilities: [1, 2, 3, 0, 1, 1, 4] })),
  ...[
    { tolerance: 1.5, q: 0.3, ...compute },
    { relativeTolerance: 0.5, method: 'backward' },
    { relativeTolerance: 0.6, tight: true, ...norms },
    { stageTolerances: [0.5, 1], branchAt: [1, 3] },
    { relativeStageTolerances: 0.3, branchEvery: 2, root: 0 },
    { nodes: [2, 3, 5], method: 'backward' },
    { branching: 2 },
    { cells: 2, method: 'grid' },
  ].map((options) => built(fan, options)),
  ...['forward', 'backward'].flatMap((method) =>
    [{ maxNodes: 60, q: 0.5 }, { maxScenarios: 8 }].map((size) => atMost(built(walks(100, 12), { method, ...size }))),
  ),
  call('costMatrix', walks(3, 2), { ...costs, ...compute }),
  call('reducedCosts', matrix, compute),
  call('reducedCostsFrom', { size: 2, values: [0, 3, use('infinity'), 0] }, 0, compute),
  ...[{}, { ...costs, ...compute }].map((options) => call('distance', fan, other, options)),
  call('transportPlan', walks(3, 4), other, { ...costs, metric: 'wasserstein', ...compute }),
  ...[{}, { ...norms, ...compute }].map((options) => call('nestedDistance', tree, coarse, options)),
  call('compareStatistics', fan, coarse),
  {
    ...call('reduce', fan, { count: 2, signal: use('signal') }),
    pool: { threads: 2, maxQueue: 9, maxQueueBytes: 1e6 },
  },
  ...['bookings', 'loadInflow', 'loadPriceHeat'].map((name) => call(name, sizes)),
  call('loadTree', { ...sizes, count: 3 }),
  ...['normal', 'randomWalk'].map((name) => call(name, { ...sizes, dimension: 2 })),
  ...[
    [history, { period: 2, columns: ['load'], missing: 'interpolate', dateOrder: 'day-first', layout: 'series' }],
    [history, { period: 1, missing: 'drop', dateOrder: 'day-first', delimiter: 'semicolon', decimal: ',' }],
    [table, { skip: 1, header: true, labelColumn: 'id', probabilityColumn: 'w' }],
    [use('workbook'), { sheet: 'Fan' }],
    [use('latin1'), { encoding: 'windows-1252' }],
  ].map((args) => pick('scenarios', call('read', ...args))),
  pick('detected', call('read', table, {})),
  ...['csv', 'tsv', 'paths', 'npy', 'scenred2', 'dot', 'pysp'].map((format) =>
    call('write', pick('tree', built(walks(3, 2), { tolerance: 0 })), format),
  ),
  call('plotReduction', fan, kept, { ...picture, components: [0] }),
  call('plotScatter', walks(9, 2), call('reduce', walks(9, 2), { count: 2 }), picture),
  call('plotDistances', kept, picture),
  call('plotTree', coarse, { ...picture, components: [0] }),
  call('plotBranching', coarse, picture),
  call('buildProgram', [[1], [2]], use('sales'), { sense: 'maximize', root: 0 }),
  call('solveProgram', program, { timeLimit: 100, relativeGap: 0 }),
  call('writeProgram', call('buildProgram', [[1, 2]], use('storage')), 'lp'),
  call('filtrationDistance', solved({ branching: 3 }), solved({ branching: 2 }), {
    ...compute,
    order: 2,
    norm: 'l1',
    variables: ['stock'],
    probabilities: new Array(24).fill(1),
  }),
  call('reduce', fan, { count: 0 }),
  call('reduce', fan, { count: 1, tolerance: 1 }),
  call('reduce', [[1], [2, 3]], { count: 1 }),
  call('read', '1,2\n3,\n', {}),
];

const files = {
  'fan.csv': call('write', fan),
  'other.csv': call('write', other),
  'tree.json': call('write', tree, 'json'),
  'coarse.json': call('write', coarse, 'json'),
  'history.csv': history,
  'table.csv': table,
  'book.xlsx': use('workbook'),
  'bare.csv': '1,2\n3,5\n',
};
const NORM_FLAGS = '--order 2 --norm l1 --scale std --threads 2 --backend js --memory-budget 1MB';
const COST_FLAGS = `${NORM_FLAGS} --metric fortet-mourier --center 0.5`;
const RESULT_FLAGS = '--json --report --plot picture.svg --plot-kind';
const READINGS = [
  'history.csv --period 2 --columns load --missing interpolate --date-order day-first --layout series --delimiter semicolon --decimal comma',
  'table.csv --skip 1 --header --label-column id --probability-column w --encoding utf-8',
  'book.xlsx --sheet Fan',
  'bare.csv --no-header',
];

const commands = [
  `reduce fan.csv --count 3 --keep 0,1 ${COST_FLAGS} ${RESULT_FLAGS} distance`,
  'reduce fan.csv --tolerance 1.5 --refine swap --time-limit 100 --output kept.txt --format tsv',
  'reduce fan.csv --relative-tolerance 0.9 --method sample --seed 2',
  'reduce coarse.json --count 2 -o pruned.csv',
  `tree fan.csv --relative-tolerance 0.6 --tight --q 0.5 ${NORM_FLAGS} ${RESULT_FLAGS} branching`,
  'tree fan.csv --tolerance 2 --method backward --root 0 --branch-every 2 --output tree.txt --format scenred2',
  'tree bare.csv --max-nodes 3',
  'tree bare.csv --max-scenarios 2',
  'tree fan.csv --stage-tolerances 0.5,1 --branch-at 1,3',
  ...['--relative-stage-tolerances 0.3', '--nodes 1,2,3', '--branching 2', '--cells 2'].map(
    (size) => `tree other.csv ${size}`,
  ),
  `distance fan.csv other.csv --json ${COST_FLAGS}`,
  'distance bare.csv bare.csv --plan',
  'distance tree.json coarse.json --nested --json',
  'sample normal --count 2 --periods 2 --dimension 2 --seed 4 --output sample.txt --format json',
  ...READINGS.flatMap((reading) => [
    `reduce ${reading} --count 1`,
    `tree ${reading} --tolerance 0`,
    `distance ${reading.split(' ')[0]} ${reading}`,
  ]),
  'reduce fan.csv',
  'reduce absent.csv --count 1',
].map((line) => {
  const command = line.split(' ');
  return { command, files: Object.fromEntries(Object.entries(files).filter(([name]) => command.includes(name))) };
});

export const STEPS = [...calls, ...commands];

const line = call('scenarios', walks(3, 3), { labels: ['Day', ' b', 'N/A'], periodLabels: ['T', 'Time', '@x'] });
const branches = pick('tree', built(labelled, { tolerance: 0 }));

/** A file of every format that reads back: what it holds, and in which format. */
export const FILES = Object.fromEntries([
  ...Object.entries({ csv: 'csv', tsv: 'tsv', json: 'json', dat: 'scenred2', npy: 'npy' }).flatMap(([ending, format]) =>
    Object.entries({ line, labelled, branches }).map(([name, data]) => [`${name}.${ending}`, [data, format]]),
  ),
  ['branches-paths.csv', [branches, 'paths']],
  ['reduction.json', [call('reduce', labelled, { count: 2 }), 'json']],
  ['construction.json', [built(labelled, { maxScenarios: 2 }), 'json']],
]);
