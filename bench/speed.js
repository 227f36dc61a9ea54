// The speed and memory workloads, with their targets. Each gives the rows of its table.
import { closeSync, openSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { makeInput } from './inputs.js';
import { clustersInTime, proofsInTime } from './p-median.js';
import { hasShared } from './problems.js';
import { alone, inTurns, pandas, runCase, scratch, sideBySide, wallTime } from './processes.js';
import { against, atLeast, atMost, cost, digits, info, memory, percent } from './report.js';

const WEEKS = ['walks', 5000, 168];
const MIP_CAP_SECONDS = 60;

const call = (name, input, options = {}, threads) => ({ name, inputs: [input], options, threads });
const onJs = (original) => ({ ...original, options: { ...original.options, backend: 'js' } });
const faster = (what, fast, slow, target) => atLeast(what, slow.seconds / fast.seconds, target);
const longer = (what, slow, fast, target) => atMost(what, slow.seconds / fast.seconds, target);

function forward(input, count) {
  const job = call('reduce', input, { count });
  const [wasm, pooled, js] = [alone(job, 15), alone({ ...job, threads: 2 }, 15), alone(onJs(job), 2)];
  return [
    info('one thread', cost(wasm)),
    info('pool of two', cost(pooled)),
    info('JavaScript path', cost(js)),
    faster('one thread against JavaScript', wasm, js, 2),
  ];
}

function twoThreads(job, rounds) {
  const [one, two] = sideBySide(
    [1, 2].map((threads) => ({ ...job, threads })),
    rounds,
  );
  return [
    info('pool of one, pool of two', `${cost(one)}, ${cost(two)}`),
    faster('two threads against one', two, one, 1.6),
  ];
}

function writeCsv(name, megabytes, header, line) {
  const path = join(scratch, name);
  const file = openSync(path, 'w');
  for (let size = writeSync(file, `${header}\n`), row = 0; size < megabytes * 1e6;) {
    size += writeSync(file, Array.from({ length: 2400 }, () => `${line(row++)}\n`).join(''));
  }
  closeSync(file);
  return path;
}

export const SPEED = {
  'Forward selection, 10,000 points in the plane to 20': () => forward(['points', 10_000], 20),
  'Forward selection, 5,000 × 168 to 100': () => forward(WEEKS, 100),

  'Other costs and shapes, on one thread'() {
    const walks = (options, count = 12_000) => call('reduce', ['walks', count, 24], { count: 50, ...options });
    return Object.entries({
      '12,000 × 24 to 50': walks(),
      'at order 3': walks({ order: 3 }),
      'with the `l1` norm': walks({ norm: 'l1' }),
      'with the `max` norm': walks({ norm: 'max' }),
      '`stagewise`': walks({ metric: 'stagewise' }),
      '`monge-kantorovich` at order 2': walks({ metric: 'monge-kantorovich', order: 2 }),
      '`fortet-mourier` at order 2, 3,500 × 24': walks({ metric: 'fortet-mourier', order: 2 }, 3500),
      '60,000 single values to 20': call('reduce', ['walks', 60_000, 1], { count: 20 }),
      'a tree of 60,000 × 5 with `branching: 3`': call('buildTree', ['walks', 60_000, 5], { branching: 3 }),
      '`distance` from 30,000 × 8 to 20': {
        name: 'distance',
        inputs: [
          ['walks', 30_000, 8],
          ['walks', 20, 8, 1, 2],
        ],
        options: {},
      },
    }).map(([name, job]) => {
      const [wasm, js] = [alone(job, 3), alone(onJs(job), 1)];
      return info(name, `${cost(wasm)}; JavaScript path ${cost(js)}`);
    });
  },

  'Cost matrix, 5,000 × 168'() {
    const job = call('costMatrix', WEEKS);
    const [ours, { flops }] = inTurns(
      5,
      () => alone(job, 3),
      () => runCase('peak'),
    );
    return [
      info('one thread', cost(ours)),
      info('JavaScript path', cost(alone(onJs(job), 2))),
      info(
        `share of the measured 128-bit peak, ${digits(flops / 1e9)} GFLOP/s`,
        percent((3 * 168 * 5000 * 4999) / 2 / ours.seconds / flops),
      ),
      ...twoThreads(job, 9),
    ];
  },

  'Reduced costs, N = 1,500'() {
    const job = call('reducedCosts', ['links', 1500]);
    const [ours, js] = [alone(job), alone(onJs(job), 3)];
    return [
      info('one thread', cost(ours)),
      info('JavaScript path', cost(js)),
      faster('against JavaScript', ours, js, 2),
    ];
  },

  'Reduced costs, N = 3,000': () => twoThreads(call('reducedCosts', ['links', 3000]), 7),

  'Backward reduction and swaps, 5,000 × 168'() {
    const [matrix, backward] = [call('costMatrix', WEEKS), call('reduce', WEEKS, { count: 2500 })].map((job) =>
      alone(job),
    );
    const [plain, swapped] = sideBySide(
      [undefined, 'swap'].map((refine) => call('reduce', WEEKS, { count: 100, refine })),
      15,
    );
    return [
      info('backward to 2,500', cost(backward)),
      longer('against the time of its cost matrix', backward, matrix, 3),
      atMost('what swaps add to forward selection of 100', swapped.seconds / plain.seconds - 1, 0.5, percent),
    ];
  },

  'Trees, 456 × 2,184 × 2, branching at every period, relative tolerance 0.3'() {
    const matrix = alone(call('costMatrix', ['loadInflow'], { metric: 'stagewise' }));
    const rows = ['forward', 'backward'].flatMap((method) => {
      const tree = alone(call('buildTree', ['loadInflow'], { method, relativeTolerance: 0.3 }), 4);
      return [
        longer(`${method}, ${cost({ seconds: tree.seconds })}, against the matrix`, tree, matrix, 6),
        memory(`${method}, memory`, tree, 300),
      ];
    });
    return [info('one `stagewise` cost matrix', cost(matrix)), ...rows];
  },

  'The closest tree of 500 nodes, 5,000 × 24'() {
    const job = call('buildTree', ['walks', 5000, 24], { maxNodes: 500 });
    const [search, one] = sideBySide([job, { ...job, options: { relativeTolerance: 0.5 } }], 4);
    return [info('one thread', cost(search)), longer('against one tree at relative tolerance 0.5', search, one, 10)];
  },

  'A predictive tree of 300 nodes'() {
    return [365, 5000].flatMap((count) => {
      const job = call('buildTree', ['walks', count, 24], { maxNodes: 300 });
      const [forward, predictive] = sideBySide([job, { ...job, options: { maxNodes: 300, method: 'predictive' } }], 4);
      return [
        info(`${digits(count)} × 24`, cost(predictive)),
        longer('against a forward tree of that size', predictive, forward, 10),
      ];
    });
  },

  'A lattice of 16 nodes a period, 100,000 × 24'() {
    const [draw, ours, tenth, js] = runCase('lattice', 100_000).outcomes;
    return [
      info('one thread, JavaScript path', `${cost(ours)}, ${cost(js)}`),
      longer('against drawing the paths', ours, draw, 10),
      longer('against the time of 10,000', ours, tenth, 12),
    ];
  },

  'Segments of a whole year, 8,760 × 10 to 1,000'() {
    return ['walks', 'noise'].map((name) => {
      const { seconds } = alone(call('segment', [name, 1, 8760, 10], { count: 1000 }), 2);
      return atMost(name, seconds, 5, (value) => cost({ seconds: value }));
    });
  },

  'Without a stored matrix'() {
    const [small, large] = [5000, 50_000].map((count) =>
      alone(call('reduce', ['walks', count, 24], { count: 50, memoryBudget: count === 5000 ? 0 : undefined }), 3),
    );
    const huge = alone(call('reduce', ['walks', 200_000, 24], { count: 50 }), 1);
    const tree = alone(call('buildTree', ['walks', 20_000, 24, 2], { relativeTolerance: 0.3 }), 2);
    return [
      memory(`forward, 50,000 × 24 to 50, ${cost({ seconds: large.seconds })}`, large, 400),
      longer('against the time of 5,000 × 24', large, small, 120),
      memory(`forward, 200,000 × 24 to 50, ${cost({ seconds: huge.seconds })}`, huge, 500),
      longer('against the time of 50,000 × 24', huge, large, 13),
      memory(`forward tree, 20,000 × 24 × 2, ${cost({ seconds: tree.seconds })}`, tree, 400),
    ];
  },

  'Energy selection, 24 periods to 50'() {
    const job = (count, method) => call('reduce', ['walks', count, 24], { count: 50, method });
    const [energy, forward] = sideBySide([job(10_000, 'energy'), job(10_000, 'forward')]);
    const large = alone(job(100_000, 'energy'), 1);
    return [
      info('10,000 scenarios', cost(energy)),
      longer('against the time of forward selection', energy, forward, 5),
      faster('against JavaScript', energy, alone(onJs(job(10_000, 'energy')), 2), 2),
      memory(`100,000 scenarios, ${cost({ seconds: large.seconds })}`, large, 400),
    ];
  },

  'The sample method, 24 periods to 100'() {
    const run = (count, method, rounds, shape = 'walks') =>
      alone(call('reduce', [shape, count, 24], { count: 100, method }), rounds);
    const [million, tenth] = [run(1e6, 'sample', 2), run(1e5, 'sample', 4)];
    return [
      memory(`1,000,000 scenarios, ${cost({ seconds: million.seconds })}`, million, 1000),
      longer('against the time of 100,000', million, tenth, 12),
      ...['walks', 'clusters', 'heavy'].map((shape) => {
        const [sampled, exact] = ['sample', 'forward'].map((method) => run(20_000, method, 1, shape).distance);
        return atMost(
          `20,000, ${shape === 'heavy' ? 'heavy tails' : shape}: distance above forward selection`,
          sampled / exact - 1,
          0.003,
          percent,
        );
      }),
    ];
  },

  '10,000 jobs of 100 × 24 to 10'() {
    const {
      outcomes: [wasm, js, pooled],
      growth,
    } = runCase('smallJobs', 10_000);
    return [
      info('one thread, JavaScript path, pool of two', [wasm, js, pooled].map(cost).join(', ')),
      faster('WASM against JavaScript', wasm, js, 2),
      faster('pool against one thread', pooled, wasm, 1.5),
      atMost('memory after the last job against the 1,000th', growth, 1.2),
    ];
  },

  'Stopping a job, and getting memory back'() {
    const { rejected, busy } = runCase('abort');
    const milliseconds = (value) => `${digits(value, 2)} ms`;
    const rows = [0, 2].map((threads) => {
      const { before, after, megabytes } = runCase('memoryBack', threads);
      return atMost(
        `${threads ? 'pool' : 'one thread'}: memory still held 1.5 s after a job of ${Math.round(megabytes - before)} MB`,
        Math.max(after - before, 0) / (megabytes - before),
        0.1,
        percent,
      );
    });
    return [
      atMost('from the signal to the rejection', rejected, 100, milliseconds),
      atMost('processor time a thread after it, a new thread included', busy, 100, milliseconds),
      ...rows,
    ];
  },

  'Certifying a ternary tree of 243 scenarios'() {
    return [20, 40].flatMap((count) => {
      const ours = alone(call('reduce', ['ternary', 243], { count, refine: 'certify' }));
      const peer = runCase('mip', ['ternary', 243], count, ours.gap, MIP_CAP_SECONDS);
      return [
        info(`${count} kept, to a gap of ${percent(ours.gap)}`, cost(ours)),
        faster(
          `against HiGHS, ${peer.capped ? `stopped by the cap of ${MIP_CAP_SECONDS} s` : 'to the same gap'} after ${cost(peer)}`,
          ours,
          peer,
          100,
        ),
      ];
    });
  },

  'Proofs, with a time limit of 10 s each': () => proofsInTime(10),
  'Clustered points in the plane, with that time limit': () => clustersInTime(10),

  'Reading a CSV file of 200 MB'() {
    const numbers = Array.from(makeInput(['walks', 1000, 24]).values, (value) => (50 + value).toFixed(3));
    const cells = (row, count) =>
      Array.from({ length: count }, (_, column) => numbers[(row * count + column) % numbers.length]);
    const stamp = (row) => new Date(Date.UTC(2015, 0, 1, 0, row)).toISOString().slice(0, 16);
    const files = {
      rows: [
        ['scenario', ...Array.from({ length: 24 }, (_, t) => `t${t}`)],
        (row) => [`s${row}`, ...cells(row, 24)],
        {},
      ],
      long: [
        ['scenario', 'period', 'load', 'price'],
        (row) => [`s${Math.floor(row / 24)}`, row % 24, ...cells(row, 2)],
        {},
      ],
      columns: [['hour', ...Array.from({ length: 500 }, (_, s) => `s${s}`)], (row) => [row, ...cells(row, 500)], {}],
      series: [['time', 'load', 'price €'], (row) => [stamp(row), ...cells(row, 2)], { period: 'day' }],
    };
    return Object.entries(files).flatMap(([layout, [header, line, options]]) => {
      const path = writeCsv('table.csv', 200, header, line);
      const ours = () => {
        const { outcomes, megabytes } = runCase('csv', path, options);
        return { ...outcomes[0], megabytes };
      };
      const [large, peer] = inTurns(2, ours, () => pandas(path));
      writeCsv('table.csv', 20, header, line);
      return [
        memory(`${layout} layout, ${cost({ seconds: large.seconds })}`, large, 1000),
        longer('against the time of 20 MB', large, ours(), 13),
        ...against('pandas `read_csv`', peer, () => [longer('against the time of pandas', large, peer, 1.5)]),
      ];
    });
  },

  'SMPS, 100,000 scenarios of 7 random entries'() {
    const [large, tenth] = [100_000, 10_000].map((samples) => runCase('smps', samples).outcomes);
    return ['reading', 'writing'].flatMap((what, at) => [
      info(what, cost({ seconds: large[at].seconds })),
      longer('against the time of 10,000', large[at], tenth[at], 12),
    ]);
  },

  "The command's first estimate of the time left, against the true time"() {
    const jobs = {
      'energy selection, 80,000 × 24': call('reduce', ['walks', 80_000, 24], { count: 50, method: 'energy' }),
      'segments, 26,000 × 10 to 1,000': call('segment', ['walks', 1, 26_000, 10], { count: 1000 }),
      'forward selection, 120,000 × 24': call('reduce', ['walks', 120_000, 24], { count: 50 }),
    };
    return Object.entries(jobs).map(([name, job]) => {
      const { seconds, at, left } = runCase('timeLeft', job);
      if (left === undefined) return info(name, `none in ${cost({ seconds })}`);
      const said = `${cost({ seconds: left })} after ${cost({ seconds: at })}, for ${cost({ seconds: seconds - at })}`;
      return atMost(`${name}: ${said}; off by`, Math.max(left / (seconds - at), (seconds - at) / left), 2);
    });
  },

  'Starting the command'() {
    const [command, example] = ['build/cli.js', 'examples/prices.csv'].map((path) =>
      fileURLToPath(new URL(`../${path}`, import.meta.url)),
    );
    const [bare, version, job] = [
      ['-e', ''],
      [command, '--version'],
      [command, 'reduce', example, '--count', '5'],
    ].map((args) => wallTime(...args));
    return [
      info('bare Node', cost(bare)),
      longer('`--version` against that', version, bare, 1.5),
      longer('reducing 40 days against that', job, bare, 2),
    ];
  },

  'Building a program'() {
    const [small, large] = runCase('program', [10_000, 100_000]).outcomes;
    return [
      info('10,000 nodes, 100,000 nodes', `${cost(small)}, ${cost(large)}`),
      longer('the larger against the smaller', large, small, 13),
    ];
  },

  'Pricing a decision on all scenarios'() {
    if (!hasShared()) return [info('public problems', 'skipped: needs ../shared/data')];
    return ['capacity', 'gbd', '20term', 'ssn'].map((name) => {
      const [one, all] = runCase('pricing', name).outcomes;
      return info(`${name}: one thread, all cores`, `${cost(one)}, ${cost(all)}`);
    });
  },

  'The grid of the README, 6,561 scenarios'() {
    const [rounds, proof, whole] = runCase('grid').outcomes;
    return [
      info('20 scenarios, 4 rounds, and a proof of 0.5%', cost(rounds)),
      info('that proof without rounds', cost(proof)),
      faster(`the first against solving whole, ${cost(whole)}`, rounds, whole, 5),
    ];
  },

  'Solving a storage model on 50,000 nodes'() {
    const [ours, text] = runCase('solve', 50_000).outcomes;
    return [info('scaled, solved and checked', cost(ours)), faster('against HiGHS on the LP text', ours, text, 3)];
  },
};
