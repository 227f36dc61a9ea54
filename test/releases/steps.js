// The calls and commands that record.js pins. With those of earlier releases, they use every function, option and flag.
import { SHOP, TWO_STAGES, withStoch } from '../support/smps.js';

const call = (name, ...args) => ({ call: name, args });
const pick = (field, step) => ({ ...step, pick: field });
const use = (name) => ({ use: name });
/** For a search, whose result may change as long as it gets no worse. */
const atMost = (step) => ({ ...pick('distance', step), atMost: true });

const walks = (count, periods, dimension = 1, seed = 1) => call('randomWalk', { count, periods, dimension, seed });
const [fan, other, pairs, otherPairs] = [walks(24, 4), walks(3, 4, 1, 2), walks(14, 3, 2), walks(3, 3, 2, 2)];
const treeOf = (set, options) => pick('tree', call('buildTree', set, options));
const named = call('scenarios', walks(6, 2, 2), { labels: [...'abcdef'], componentLabels: ['load', 'wind'] });
const lattice = call('buildLattice', other, { nodes: 3 });
const kept = call('reduce', pairs, { count: 3 });

const compute = { backend: 'js', memoryBudget: 0, onProgress: use('listener') };
const weights = [1, 3];
const norms = { order: 2, norm: 'l1', scale: 'std', weights };
const picture = { title: 'A title', width: 400 };
const zones = `issued,day,zone,kind,mw
${[1, 2, 3, 4]
  .flatMap((day) =>
    ['N,real', 'S,real', 'N,plan'].map((key, at) => `2024-01-01,2024-02-0${day},${key},${day * (at + 2)}`),
  )
  .join('\n')}
`;
const zoneOptions = { where: { kind: 'real' }, timeColumn: 'day', componentColumn: 'zone', missingValues: [4] };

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

const calls = [
  call('reduce', named, { count: 4, keepMax: ['load'], keepMin: [1], keepLabels: ['b'], weights }),
  call('reduce', pairs, { count: 3, representative: 'mean', validate: true }),
  call('reduce', pairs, { count: 4, matchMean: true }),
  pick('tree', call('reduceTree', treeOf(pairs, { branching: 2 }), { count: 3, keepMax: [0], keepMin: [0], weights })),
  ...[{ keepLabels: ['b'] }, { representative: 'mean' }, { matchMean: true }, { validate: true }].map((options) =>
    pick('distance', call('reduceTree', treeOf(named, { tolerance: 0 }), { count: 3, ...options })),
  ),
  call('buildTree', pairs, { branching: 2, representative: 'mean', validate: true, weights }),
  pick('rootDistance', call('buildTree', fan, { method: 'predictive', maxNodes: 20, seed: 2 })),
  call('costMatrix', otherPairs, { weights }),
  ...['distance', 'transportPlan'].map((name) => call(name, otherPairs, walks(2, 3, 2), { weights })),
  call('nestedDistance', treeOf(pairs, { branching: 2 }), treeOf(pairs, { branching: 3 }), { weights }),
  lattice,
  atMost(call('buildLattice', walks(300, 3, 2), { nodes: 4, root: [0, 0], validate: true, ...norms, ...compute })),
  call('route', lattice, walks(2, 2), {}),
  ...[
    { branchEvery: 2, root: [0, 0] },
    { branchAt: [1], ...norms },
  ].map((options) =>
    call('route', treeOf(pairs, { branching: 2, ...options }), otherPairs, { ...options, ...compute }),
  ),
  call('assign', kept, otherPairs, { ...norms, metric: 'monge-kantorovich', center: 0.5, ...compute }),
  pick('count', call('simulate', fan, { count: 50, seed: 2, ...compute })),
  ...['read', 'inspect'].map((name) =>
    call(name, zones, {
      ...zoneOptions,
      ...{ period: 2, missing: 'interpolate', columns: ['mw'], layout: 'series', dateOrder: 'day-first' },
      ...{ delimiter: 'comma', decimal: '.', encoding: 'utf-8', header: true, skip: 0 },
    }),
  ),
  call('inspect', 'id,w,a,b\nx,1,1,2\ny,3,3,5\n', { labelColumn: 'id', probabilityColumn: 'w' }),
  call('inspect', use('workbook'), { sheet: 'Fan' }),
  ...['sddp', 'mspformat'].map((format) => call('write', lattice, format)),
  call('write', other, 'scenred2', { root: 0, onWarning: use('listener') }),
  call('plotLattice', lattice, { ...picture, components: [0] }),
  call(
    'plotValidation',
    [2, 3].map((count) => call('reduce', fan, { count, validate: true })),
    picture,
  ),
  ...['name', 'periodLabels', 'componentLabels', 'scenarioCount', 'tree', 'costs'].map((field) => pick(field, problem)),
  pick('tree', call('readSmps', shop, { samples: 3, seed: 2 })),
  pick('tree', call('readSmps', call('writeSmps', problem), {})),
  call('writeSmps', problem),
  call('solveProgram', problem, {}),
  call(
    'evaluateDecision',
    problem,
    { X: 12 },
    { timeLimit: 100, relativeGap: 0, threads: 1, onProgress: use('listener') },
  ),
];

const files = {
  'fan.csv': call('write', fan),
  'other.csv': call('write', other),
  'named.json': call('write', named, 'json'),
  'tree.json': call('write', treeOf(fan, { branching: 2 }), 'json'),
  'rooted.json': call('write', treeOf(fan, { branching: 2, branchEvery: 2, root: 0 }), 'json'),
  'zones.csv': zones,
  'table.csv': 'Export\nid,w,a,b\nx,1,1,2\ny,3,3,5\nz,1,4,9\n',
  'book.xlsx': use('workbook'),
  'bare.csv': '1,2\n3,5\n4,9\n',
  'shop.cor': shop.core,
  'shop.tim': shop.time,
  'shop.sto': shop.stoch,
};
const COMPUTE_FLAGS = '--threads 2 --backend js --memory-budget 1MB';
const NORM_FLAGS = `--order 2 --norm l1 --scale std --weights 2 ${COMPUTE_FLAGS}`;
const ZONES =
  'zones.csv --where kind=real --time-column day --component-column zone --missing-values 4 --missing interpolate --period 2';
const READINGS = [
  `${ZONES} --columns mw --date-order day-first --layout series --delimiter comma --decimal point`,
  'table.csv --skip 1 --header --label-column id --probability-column w --encoding utf-8',
  'book.xlsx --sheet Fan',
  'bare.csv --no-header',
];
const SMPS = 'shop.cor shop.tim shop.sto';

const commands = [
  'reduce named.json --count 4 --keep-max load --keep-min wind --keep-labels b --weights 1,3 --json',
  'reduce fan.csv --count 3 --representative mean --match-mean --validate --json',
  'reduce fan.csv --count 2 --root 0 --format scenred2',
  'tree fan.csv --branching 2 --representative mean --validate --weights 2 --json',
  `reduce ${ZONES} --count 1`,
  `tree ${ZONES} --tolerance 0`,
  `distance zones.csv ${ZONES} --weights 1,3`,
  'sample normal --count 2 --periods 2 --root 0,0 --format scenred2',
  `lattice fan.csv --nodes 1 --root 0 --validate ${NORM_FLAGS} --json --report --plot picture.svg --plot-kind lattice`,
  'lattice other.csv --nodes 3 --output lattice.txt --format sddp',
  `route rooted.json other.csv --branch-every 2 --root 0 ${NORM_FLAGS} --json`,
  'route tree.json other.csv --branch-at 1,2,3 --output routes.csv',
  'route fan.csv other.csv --metric monge-kantorovich --center 0.5 --json',
  `simulate bare.csv --count 2 --seed 2 --root 0 --report ${COMPUTE_FLAGS} --output paths.txt --format scenred2`,
  'simulate bare.csv --count 2 --json',
  ...READINGS.flatMap((reading) => [
    `lattice ${reading} --nodes 1 --json`,
    `route ${reading.split(' ')[0]} ${reading} --json`,
    `simulate ${reading} --count 2`,
    `inspect ${reading} --json`,
  ]),
  `reduce ${SMPS} --samples 4 --count 2`,
  `tree ${SMPS} --samples 4 --seed 2 --max-scenarios 2`,
  ...[
    '--samples 5 --seed 2 --test-samples 20 --time-limit 100 --relative-gap 0',
    `--count 4 --keep 0 --keep-max DEMAND --keep-min COST --keep-labels S2 --rounds 2 ${COMPUTE_FLAGS}`,
    '--count 3 --method forward --refine swap --representative mean --match-mean',
    '--tolerance 1 --metric monge-kantorovich --center 0.5 --order 2 --norm l1 --scale max --weights 1,2',
    ...['--relative-tolerance 0.5', '--max-nodes 3', '--max-scenarios 2', '--branching 2'],
  ].map((flags) => `solve ${SMPS} ${flags} --json`),
].map((line) => {
  const command = line.split(' ');
  return { command, files: Object.fromEntries(Object.entries(files).filter(([name]) => command.includes(name))) };
});

export const STEPS = [...calls, ...commands];

/** A file of every new format that reads back: what it holds, and in which format. */
export const FILES = Object.fromEntries([
  ...['npz', 'parquet', 'json'].flatMap((format) =>
    Object.entries({ named, branches: treeOf(named, { branching: 2, scale: 'std' }) }).map(([name, data]) => [
      `${name}.${format}`,
      [data, format],
    ]),
  ),
  ['lattice.json', [lattice, 'json']],
]);
