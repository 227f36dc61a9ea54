// node bench/compare.js CHECKOUT [WORDS]
// Times this build against another built checkout, in turns within one process. WORDS picks the workloads.
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as ours from 'fantree';
import * as ourProgram from 'fantree/program';
import { makeInput } from './inputs.js';
import { filesOf, PROBLEMS } from './problems.js';
import { cost, digits, table } from './report.js';
import { bestTimes } from './timing.js';

const [checkout, ...words] = process.argv.slice(2);
const entryOf = (name) => import(pathToFileURL(join(resolve(checkout), `build/${name}.js`)));
const theirs = await entryOf('index');
const isWanted = (title) => words.length === 0 || words.some((word) => title.includes(word));

const WEEKS = ['walks', 5000, 168];
const NOISE = ['noise', 5000, 168];
const CHAINS = { count: 50, metric: 'fortet-mourier', order: 2 };

/** Each has the function, its input, its options, the rounds, and the threads of a pool. */
const WORKLOADS = {
  'weeks, l2': ['reduce', WEEKS, { count: 100 }],
  'weeks, l1': ['reduce', WEEKS, { count: 100, norm: 'l1' }],
  'noise, l2': ['reduce', NOISE, { count: 100 }],
  'noise, l1': ['reduce', NOISE, { count: 100, norm: 'l1' }],
  'years, 1,500 × 2,184 × 2': ['reduce', ['walks', 1500, 2184, 2], { count: 50 }],
  'weeks, swap': ['reduce', WEEKS, { count: 100, refine: 'swap' }],
  'weeks, pool of two': ['reduce', WEEKS, { count: 100 }, 7, 2],
  'matrix of weeks': ['costMatrix', WEEKS, {}, 3],
  'matrix of 10,000 × 2': ['costMatrix', ['walks', 10_000, 2], {}, 3],
  chains: ['reduce', ['walks', 3500, 24], CHAINS, 3],
  'chains, pool of two': ['reduce', ['walks', 3500, 24], CHAINS, 3, 2],
  'sample of a million': ['reduce', ['walks', 1e6, 24], { count: 100, method: 'sample' }, 5],
  'narrow, 10,000 × 2': ['reduce', ['points', 10_000], { count: 20 }],
  'narrow, 12,000 × 24': ['reduce', ['walks', 12_000, 24], { count: 50 }],
  'narrow, 12,000 × 24 in l1': ['reduce', ['walks', 12_000, 24], { count: 50, norm: 'l1' }],
  'long tails, 100,000 × 24': ['reduce', ['stretched', 100_000, 24], { count: 100 }, 2],
  'segments of a year': ['segment', ['walks', 1, 8760, 10], { count: 1000 }, 3],
  'lattice of 100 nodes': ['buildLattice', ['walks', 20_000, 24, 4], { nodes: 100 }, 3],
  'backward, 5,000 × 168': ['reduce', WEEKS, { count: 2500 }],
};

const rows = [];
for (const [title, [name, input, options, rounds = 7, threads]] of Object.entries(WORKLOADS)) {
  if (!isWanted(title)) continue;
  const set = makeInput(input);
  const hosts = await Promise.all([theirs, ours].map((build) => (threads ? build.createPool({ threads }) : build)));
  const [before, now] = await bestTimes(
    hosts.map((host) => () => host[name](set, options)),
    rounds,
  );
  const change = now.distance === undefined ? '' : digits(now.distance / before.distance, 7);
  rows.push([title, cost(before), cost(now), `${digits(before.seconds / now.seconds)}×`, change]);
  if (threads) await Promise.all(hosts.map((pool) => pool.close()));
}
for (const name of ['capacity', 'gbd', 'LandS', 'pltexpA2_6', 'ssn'].filter((own) => isWanted(`proof of ${own}`))) {
  const isLarge = name === 'ssn';
  const proofs = [await entryOf('program'), ourProgram].map(({ readSmps, solveProgram }) => {
    const problem = readSmps(filesOf(name), { samples: isLarge ? 100 : PROBLEMS[name].samples });
    return () => solveProgram(problem, { maxLoss: isLarge ? 0.01 : 1e-4, threads: 1 });
  });
  const [before, now] = await bestTimes(proofs, isLarge ? 1 : 5);
  rows.push([`proof of ${name}`, cost(before), cost(now), `${digits(before.seconds / now.seconds)}×`, '']);
}
console.log(table(['', 'theirs', 'ours', 'faster', 'ratio of the distances'], rows));
