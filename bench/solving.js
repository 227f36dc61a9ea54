// Many small programs: HiGHS from its last basis, against the dense kernel in JavaScript and in WASM.
import { runPolicy, solveProgram, trainPolicy } from 'fantree/program';
import { brazil, independentMonths } from './brazil.js';
import { DATA, msp, persistentInflows } from './policies.js';
import { hasShared, NEEDS_SHARED, problemOf, timed } from './problems.js';
import { atLeast, atMost, cost, digits, percent, table } from './report.js';
import { bestTimes } from './timing.js';

const WAYS = [{ kernel: false }, { backend: 'js' }, {}];
const ON_ONE_THREAD = { simulations: 0, threads: 1 };
const REACHED = new Error('The bound is reached.');
const PATHS = 10_000;
/** HiGHS runs on this share of the paths, since all would take minutes. Each path takes the same work. */
const SHARE_FOR_HIGHS = 0.1;
const PROVING_SECONDS = 180;

function brazilOver(months) {
  const { january, years, model } = brazil(`${DATA}brazil`);
  return { lattice: independentMonths(january, years, months), model };
}

/** Each has the iterations that HiGHS gets, and those in which one thread is compared with two. */
const TRAINED = {
  'Brazil, 12 months': [() => brazilOver(12), 80, 600],
  'Brazil, 120 months': [() => brazilOver(120), 12, 70],
  'msplib-17': [msp('msplib-17'), 40, 120],
  'msplib-18': [msp('msplib-18'), 100, 1000],
};

async function timeToBound(problem, { provenBound, sense }, options) {
  const sign = sense === 'maximize' ? -1 : 1;
  const onIteration = (iteration) => {
    if (sign * iteration.provenBound >= sign * provenBound) throw REACHED;
  };
  const reached = (error) => {
    if (error !== REACHED) throw error;
  };
  return timed(() =>
    trainPolicy(problem, { ...ON_ONE_THREAD, ...options, iterations: 1e5, onIteration }).catch(reached),
  );
}

async function training(problem, iterations) {
  const plain = await timed(() => trainPolicy(problem, { ...ON_ONE_THREAD, iterations, kernel: false }));
  return [plain, await timeToBound(problem, plain, WAYS[1]), await timeToBound(problem, plain, WAYS[2])];
}

async function running() {
  const problem = brazilOver(12);
  const policy = await trainPolicy(problem, { ...ON_ONE_THREAD, iterations: 200 });
  const times = [];
  for (const way of WAYS) {
    const share = way.kernel === false ? SHARE_FOR_HIGHS : 1;
    const paths = persistentInflows(brazil(`${DATA}brazil`), share * PATHS, 2);
    times.push({ seconds: (await timed(() => runPolicy(problem, policy, paths, way))).seconds / share });
  }
  return times;
}

async function solving() {
  if (!hasShared()) return NEEDS_SHARED;
  const rows = [];
  const targets = [];
  const add = (name, [plain, js, wasm], least) => {
    rows.push([name, cost(plain), cost(js), cost(wasm), `${digits(plain.seconds / wasm.seconds, 2)}×`]);
    if (least) targets.push(atLeast(name, plain.seconds / wasm.seconds, least));
  };
  for (const [name, [make, iterations]] of Object.entries(TRAINED)) {
    add(`${name}: training to the bound of ${iterations} iterations`, await training(make(), iterations), 10);
  }
  add(`Brazil, 12 months: \`runPolicy\` on ${digits(PATHS)} paths`, await running(), 10);
  for (const name of ['capacity', 'gbd']) {
    const problem = problemOf(name);
    const proofs = WAYS.map((way) => () => solveProgram(problem, { maxLoss: 1e-4, threads: 1, ...way }));
    const times = await bestTimes([...proofs, () => solveProgram(problem)], 3);
    add(`${name}: \`maxLoss: 0.0001\``, times);
    targets.push(atLeast(`${name}: that against solving whole`, times[3].seconds / times[2].seconds, 1));
  }
  console.log(`${table(['', 'measured', 'target', ''], targets)}\n`);
  return table(['on one thread', 'HiGHS', 'kernel in JavaScript', 'in WASM', 'WASM against HiGHS'], rows);
}

async function threads() {
  if (!hasShared()) return NEEDS_SHARED;
  const rows = [];
  for (const [name, [make, , iterations]] of Object.entries(TRAINED)) {
    const problem = make();
    const runs = [1, 2].map((count) => () => trainPolicy(problem, { simulations: 0, threads: count, iterations }));
    const [one, two] = await bestTimes(runs, 1);
    rows.push(
      atLeast(`${name}, ${digits(iterations)} iterations, ${cost(one)} on one`, one.seconds / two.seconds, 1.6),
    );
  }
  return table(['training on two threads', 'times as fast', 'target', ''], rows);
}

async function interval() {
  if (!hasShared()) return NEEDS_SHARED;
  const options = { prove: true, timeLimit: PROVING_SECONDS, threads: 1 };
  const proof = await timed(() => trainPolicy(brazilOver(12), options));
  const [low, high] = proof.provenInterval;
  const what = `Brazil, 12 months: from ${digits(low, 6)} to ${digits(high, 6)}, after ${cost(proof)}`;
  return table(['`prove` on one thread', 'apart', 'target', ''], [atMost(what, high / low - 1, 0.02, percent)]);
}

export const SOLVING = { 'kernel-speed': solving, 'kernel-threads': threads, 'kernel-interval': interval };
