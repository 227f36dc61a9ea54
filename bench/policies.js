// What trees, lattices and perfect foresight cost on years that they have not seen, and the times on published problems.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { buildLattice, buildTree, scenarios } from 'fantree';
import { buildProgram, readMsp, readSmps, runPolicy, solveProgram, trainPolicy } from 'fantree/program';
import { normal, simulate } from 'fantree/samplers';
import { brazil, independentMonths } from './brazil.js';
import { hasShared, NEEDS_SHARED, timed } from './problems.js';
import { atLeast, atMost, cost, digits, mean, percent, table } from './report.js';

export const DATA = fileURLToPath(new URL('../../shared/data/', import.meta.url));
const BUILT_ON = 20_000;
const RUN_ON = 1000;
const HELD_OUT_YEARS = 22;
const ITERATIONS = 150;
/** What an operator pays for each unit by which a reservoir misses its node's level. The best of these counts. */
const STEERING_COSTS = [100, 300, 1000];

const millions = (value) => (value / 1e6).toFixed(1);

/** Each region's log inflow follows that of the month before, and all regions take their surprises from one real year. */
export function persistentInflows({ years, january }, count, seed) {
  const fits = years[0].map((regions, month) =>
    regions.map((_, region) => {
      const [before, now] = [Math.max(month - 1, 0), month].map((own) =>
        years.map((year) => Math.log(year[own][region])),
      );
      const [centre, level] = [mean(before), mean(now)];
      const slope =
        mean(before.map((x, at) => (x - centre) * (now[at] - level))) / mean(before.map((x) => (x - centre) ** 2));
      const predict = (last) => level + slope * (last - centre);
      return { predict, surprises: now.map((value, at) => value - predict(before[at])) };
    }),
  );
  // The digits of a normal draw far behind its point are uniform.
  const picks = normal({ count, periods: 12, dimension: 1, seed }).values.map(
    (value) => Math.floor(Math.abs(1e7 * value)) % years.length,
  );
  return scenarios(
    Array.from({ length: count }, (_, path) => {
      const months = [january];
      for (let month = 1; month < 12; month++) {
        const next = ({ predict, surprises }, region) =>
          Math.exp(predict(Math.log(months[month - 1][region])) + surprises[picks[12 * path + month]]);
        months.push(fits[month].map(next));
      }
      return months;
    }),
  );
}

const pathsOf = ({ count, values }, most = count) =>
  Array.from({ length: Math.min(count, most) }, (_, path) =>
    Array.from({ length: 12 }, (__, month) => [...values.subarray(48 * path + 4 * month).subarray(0, 4)]),
  );

/** The tree is solved whole. Each month is then run on its real inflows, and steers towards the storage of its node. */
async function steerByTree(built, model, unseen) {
  const { value, decisions } = await solveProgram(buildProgram(built.tree, model));
  const costs = [];
  for (const penalty of STEERING_COSTS) {
    const misses = [0, 1, 2, 3].map((region) => `miss${region}`);
    const steering = (state) => {
      const { variables, constraints } = model(state);
      const targets = misses.map((miss, region) => ({
        terms: { [`stored${region}`]: 1, [miss]: 1 },
        min: decisions[state.node][`stored${region}`],
      }));
      return {
        variables: { ...variables, ...Object.fromEntries(misses.map((miss) => [miss, { cost: penalty }])) },
        constraints: [...constraints, ...targets],
      };
    };
    const problem = { ...built, model: steering };
    const run = await runPolicy(problem, await trainPolicy(problem, { iterations: 0, simulations: 0 }), unseen, {
      record: misses,
    });
    costs.push(
      run.value -
        (penalty * misses.reduce((sum, miss) => sum + run.decisions[miss].reduce((own, part) => own + part), 0)) /
          unseen.count,
    );
  }
  return { promises: value, costs: Math.min(...costs) };
}

async function byPolicy(problem, unseen) {
  const policy = await trainPolicy(problem, { iterations: ITERATIONS, simulations: 0 });
  return { promises: policy.provenBound, costs: (await runPolicy(problem, policy, unseen, { record: [] })).value };
}

async function withForesight(model, unseen) {
  const values = [];
  for (const path of pathsOf(unseen)) values.push((await solveProgram(buildProgram([path], model))).value);
  return { costs: mean(values) };
}

async function allWays(model, paths, unseen) {
  const tree = (maxNodes) => buildTree(paths, { method: 'predictive', maxNodes });
  const months = pathsOf(paths, 82);
  const ways = {};
  for (const nodes of [300, 3000]) {
    ways[`a predictive tree of ${digits(nodes)} nodes, steering to its storage`] = await steerByTree(
      tree(nodes),
      model,
      unseen,
    );
  }
  ways['a policy on the tree of 300 nodes'] = await byPolicy({ ...tree(300), model }, unseen);
  ways['a policy on independent months'] = await byPolicy(
    { lattice: independentMonths([...tree(12).tree.values.subarray(0, 4)], months, 12), model },
    unseen,
  );
  for (const nodes of [10, 40, 100]) {
    ways[`a policy on a lattice of ${nodes} nodes`] = await byPolicy(
      { ...buildLattice(paths, { nodes }), model },
      unseen,
    );
  }
  ways['perfect foresight'] = await withForesight(model, unseen);
  return ways;
}

async function operating() {
  if (!hasShared()) return NEEDS_SHARED;
  const system = brazil(`${DATA}brazil`);
  const { model, years } = system;
  const simulated = await allWays(model, persistentInflows(system, BUILT_ON, 1), persistentInflows(system, RUN_ON, 2));
  const real = await allWays(
    model,
    simulate(years.slice(0, -HELD_OUT_YEARS), { count: BUILT_ON }),
    scenarios(years.slice(-HELD_OUT_YEARS)),
  );
  const cells = ({ promises, costs }) => [promises ? millions(promises) : '', millions(costs)];
  const bestTree = Math.min(
    ...Object.entries(simulated).flatMap(([way, { costs }]) => (way.includes('tree') ? costs : [])),
  );
  const saving = 1 - simulated['a policy on a lattice of 100 nodes'].costs / bestTree;
  return [
    table(
      ['millions a year', 'simulated: promises', 'costs', 'real years: promises', 'costs'],
      Object.keys(simulated).map((way) => [way, ...cells(simulated[way]), ...cells(real[way])]),
    ),
    table(
      ['', 'measured', 'target', ''],
      [atLeast('the lattice of 100 nodes saves against the best tree, on simulated years', saving, 0.09, percent)],
    ),
  ].join('\n\n');
}

/** What a nested CVaR pays in the mean, and saves in dry years. */
async function aversion() {
  if (!hasShared()) return NEEDS_SHARED;
  const system = brazil(`${DATA}brazil`);
  const problem = { ...buildLattice(persistentInflows(system, BUILT_ON, 1), { nodes: 40 }), model: system.model };
  const unseen = persistentInflows(system, 2000, 2);
  const inflows = pathsOf(unseen).map((year) => mean(year.flat()));
  const dry = [...inflows.keys()].sort((a, b) => inflows[a] - inflows[b]).slice(0, unseen.count / 10);
  const rows = [];
  for (const weight of [0, 0.1, 0.25, 0.5]) {
    const risk = { level: 0.9, weight };
    const policy = await trainPolicy(problem, { risk, iterations: ITERATIONS, simulations: 0 });
    const run = await runPolicy(problem, policy, unseen, { risk, record: [] });
    const inDryYears = mean(dry.map((year) => run.costs[year]));
    rows.push([String(weight), ...[policy.provenBound, run.mean, inDryYears, run.cvar].map(millions)]);
  }
  return table(['weight', 'its bound, in millions', 'mean cost', 'in dry years', "CVaR of a year's cost"], rows);
}

const bytes = (name) => readFileSync(`${DATA}multistage/${name}`);
const smps = (core, time, stoch) => () =>
  readSmps({ core: bytes(`${core}.cor`), time: bytes(`${time}.tim`), stoch: bytes(`${stoch}.sto`) });
export const msp = (name) => () =>
  readMsp({ problem: bytes(`${name}.problem.json`), lattice: bytes(`${name}.lattice.json.gz`) });
const PUBLISHED = [
  ['pltexpa-4-6', -19.599417, smps('pltexpa-4', 'pltexpa-4', 'pltexpa-4-6')],
  ['pltexpa-4-16', -18.851643, smps('pltexpa-4', 'pltexpa-4', 'pltexpa-4-16')],
  ['fxm-3-6', 18615.42901, smps('fxm', 'fxm-3', 'fxm-3-6')],
  ['msplib-06', 109678.3525, msp('msplib-06')],
  ['msplib-07', 1.514084643, msp('msplib-07')],
];

async function published() {
  if (!hasShared()) return NEEDS_SHARED;
  const rows = [];
  for (const [name, optimum, read] of PUBLISHED) {
    const proof = await timed(() => solveProgram(read(), { maxLoss: 1e-4 }));
    const off = Number(Math.abs(proof.provenBound / optimum - 1).toFixed(7));
    rows.push(
      atMost(
        `${name}, ${proof.status} in ${cost(proof)}: the bound's distance from the published optimum`,
        off,
        1e-4,
        percent,
      ),
    );
    if (name !== 'pltexpa-4-16') continue;
    const whole = await timed(() => solveProgram(read(), { timeLimit: 300 }));
    rows.push(
      atLeast(
        `that against solving it whole, which ends with ${whole.status} after ${cost(whole)}`,
        whole.seconds / proof.seconds,
        20,
      ),
    );
  }
  return table(['', 'measured', 'target', ''], rows);
}

export const POLICIES = { operating, aversion, stages: published };
