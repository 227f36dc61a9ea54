// What the decision of a reduced problem really costs, beside random samples and the whole problem.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { reduce, reduceCosts, reduceTree, treeScenarios } from 'fantree';
import { evaluateDecision, readSmps, solveProgram } from 'fantree/program';
import { atMost, cost, digits, mean, percent, table } from './report.js';

const SAMPLES = 5;
/** The scenarios whose own best decisions are tried on all others. */
const MOST_CANDIDATES = 40;
const CAP_SECONDS = { reduced: 60, whole: 600 };

const ROUNDS = 3;
const ENDINGS = { 'time-limit': ', stopped', 'out-of-memory': ', out of memory' };

const fromRoot = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const PROBLEMS = {
  capacity: { folder: 'examples', counts: [5, 20, 50, 200] },
  sslp_5_25_50: { folder: '../shared/data/smps', counts: [2, 3, 5, 10, 15, 20] },
  sslp_10_50_500: { folder: '../shared/data/smps', counts: [2, 5, 10] },
};

/** The whole command, from its start to its answer. */
function inRounds(stem, count) {
  const flags = ['--count', count, '--rounds', ROUNDS, '--time-limit', CAP_SECONDS.reduced, '--json'].map(String);
  const output = execFileSync(process.execPath, [fromRoot('build/cli.js'), 'solve', `${stem}.cor`, ...flags], {
    stdio: 'pipe',
  });
  return { value: JSON.parse(output).realisedValue };
}

async function timed(work) {
  const start = performance.now();
  return { ...(await work()), seconds: (performance.now() - start) / 1000 };
}

function outOfMemory(error) {
  if (!error.message.includes('memory')) throw error;
  return { status: 'out-of-memory' };
}

/** Prices each decision once, and remembers how long that took. */
function pricerOf(problem) {
  const known = new Map();
  const price = async (firstStage) => {
    const key = JSON.stringify(firstStage);
    if (!known.has(key)) known.set(key, await timed(() => evaluateDecision(problem, firstStage)));
    return known.get(key);
  };
  return { price, best: () => Math.min(...[...known.values()].map(({ value }) => value)) };
}

/** The two-stage problem on some of its scenarios. */
function keeping(problem, indices, probabilities) {
  const { tree } = problem;
  const nodes = [0, ...Array.from(indices, (leaf) => leaf + 1)];
  return {
    ...problem,
    labels: undefined,
    tree: {
      ...tree,
      parent: nodes.map((node) => tree.parent[node]),
      period: nodes.map((node) => tree.period[node]),
      probability: [1, ...probabilities],
      values: nodes.flatMap((node) => [...tree.values.subarray(node * tree.dimension, (node + 1) * tree.dimension)]),
    },
  };
}

/** Entry (j, i) is what scenario j loses under the decision that is best for i, against the best of those decisions. */
async function regrets(problem, price) {
  const paths = treeScenarios(problem.tree);
  const { indices } = reduce(paths, { count: Math.min(MOST_CANDIDATES, paths.count), ...problem.costs });
  const columns = new Map();
  for (const index of indices) {
    const { firstStage } = await solveProgram(keeping(problem, [index], [1]));
    columns.set(index, (await price(firstStage)).values);
  }
  const losses = Array.from(paths.probabilities, (_, j) => {
    const least = Math.min(...[...columns.values()].map((values) => values[j]));
    // A scenario that is no candidate can stand for no other.
    return Array.from(paths.probabilities, (_, i) => (i === j ? 0 : (columns.get(i)?.[j] ?? 1e12) - least));
  });
  return { losses, probabilities: paths.probabilities };
}

async function measure(name, { folder, counts }) {
  const stem = fromRoot(`${folder}/${name}`);
  if (!existsSync(`${stem}.cor`)) return `${name}: skipped, needs ../shared/data`;
  const [core, periods, stoch] = ['cor', 'tim', 'sto'].map((ending) => readFileSync(`${stem}.${ending}`));
  const files = { core, time: periods, stoch };
  const problem = readSmps(files);
  const { price, best } = pricerOf(problem);
  const decide = async (smaller, timeLimit = CAP_SECONDS.reduced) => {
    const { firstStage, status, seconds } = await timed(() =>
      solveProgram(smaller(), { timeLimit }).catch(outOfMemory),
    );
    const priced = firstStage && (await price(firstStage));
    return { value: priced?.value, seconds, pricing: priced?.seconds, status };
  };
  // The first solve also compiles HiGHS.
  await decide(() => readSmps(files, { samples: 2 }));
  const { losses, probabilities, seconds: preparing } = await timed(() => regrets(problem, price));
  const rows = [];
  for (const count of counts) {
    const plain = await decide(() => ({
      ...problem,
      tree: reduceTree(problem.tree, { count, ...problem.costs }).tree,
    }));
    const random = [];
    for (let seed = 1; seed <= SAMPLES; seed++) {
      random.push(await decide(() => readSmps(files, { samples: count, seed })));
    }
    const chosen = reduceCosts(losses, { count, probabilities, method: 'forward' });
    rows.push({
      count,
      plain,
      random,
      rounds: await timed(() => inRounds(stem, count)),
      knowing: await decide(() => keeping(problem, chosen.indices, chosen.probabilities)),
    });
  }
  const whole = await decide(() => problem, CAP_SECONDS.whole);

  const least = Math.min(best(), ...rows.map(({ rounds }) => rounds.value));
  const lossOf = ({ value }) => (value - least) / Math.abs(least);
  const loss = (own) => (own.value === undefined ? 'no decision' : percent(Number(lossOf(own).toFixed(4))));
  const time = ({ seconds, status }) => cost({ seconds }) + (ENDINGS[status] ?? '');
  for (const way of ['plain', 'rounds']) {
    const good = rows.map((row) => row[way]).filter((own) => lossOf(own) <= 0.01);
    const seconds = Math.min(...good.map((own) => own.seconds + (own.pricing ?? 0)));
    console.log(
      atMost(
        `${way}: a priced decision within 1%, against the time of the whole`,
        seconds / whole.seconds,
        0.1,
        percent,
      ).join('; '),
    );
  }
  return [
    `**${name}**, ${digits(problem.scenarioCount, 9)} scenarios; the best value found is ${digits(least, 6)}. The regrets took ${cost({ seconds: preparing })}.`,
    table(
      [
        'kept',
        'reduced',
        'solving + pricing',
        `${SAMPLES} random samples`,
        'by regrets',
        `\`--rounds ${ROUNDS}\``,
        'their time',
      ],
      [
        ...rows.map(({ count, plain, random, knowing, rounds }) => [
          count,
          loss(plain),
          `${time(plain)} + ${cost({ seconds: plain.pricing })}`,
          loss({ value: mean(random.map(({ value }) => value)) }),
          loss(knowing),
          loss(rounds),
          time(rounds),
        ]),
        ['all', loss(whole), time(whole), '', '', '', ''],
      ],
    ),
  ].join('\n\n');
}

export const DECISIONS = Object.fromEntries(
  Object.entries(PROBLEMS).map(([name, problem]) => [`decisions on ${name}`, () => measure(name, problem)]),
);
