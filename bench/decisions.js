// What the decision of a reduced problem loses, for each way to reduce, and the times beside that of the whole problem.
import { treeScenarios } from 'fantree';
import { evaluateDecision, readSmps, reduceProblem, solveProgram, writeSmps } from 'fantree/program';
import { filesOf, hasShared, NEEDS_SHARED, problemOf, PROBLEMS, timed } from './problems.js';
import { atLeast, atMost, cost, digits, mean, median, percent, table } from './report.js';

const RANDOM_SAMPLES = 10;
const RANDOM_SAMPLES_WITH_INTEGERS = 3;
const ROUNDS = 10;
const MAX_LOSS = 0.001;
const TIME_LIMIT = 200;

const ENDINGS = { 'time-limit': ', stopped', 'out-of-memory': ', out of memory', unproven: ', unproven' };
const time = ({ seconds, status }) => cost({ seconds }) + (ENDINGS[status] ?? '');
const share = (loss) => percent(Number(loss.toFixed(6)));

function outOfMemory(error) {
  if (!error.message.includes('memory')) throw error;
  return { status: 'out-of-memory' };
}

/** Writes the smaller problem, reads it back and solves it, as its user would, and prices that decision. */
async function realised(problem, smaller) {
  const { firstStage } = await solveProgram(readSmps(writeSmps(smaller)));
  return (await evaluateDecision(problem, firstStage)).value;
}

async function measure(name) {
  const { count, hasIntegers } = PROBLEMS[name];
  const problem = problemOf(name);
  const reducedBy = async (options) => {
    const { realisedValue } = await reduceProblem(problem, { count, rounds: 1, ...options });
    return realisedValue;
  };
  const distance = await reducedBy({});
  // Moved values would be fractions where these models need whole numbers.
  const energy = await reducedBy({ method: 'energy', matchMarginals: !hasIntegers });
  const listed = writeSmps(problem);
  const random = [];
  for (let seed = 1; seed <= (hasIntegers ? RANDOM_SAMPLES_WITH_INTEGERS : RANDOM_SAMPLES); seed++) {
    random.push(await realised(problem, readSmps(listed, { samples: count, seed })));
  }
  const rounds = await timed(() => reduceProblem(problem, { count, rounds: ROUNDS }));
  const fitted = await realised(problem, rounds.problem);
  const proof = await timed(() => solveProgram(problem, { maxLoss: MAX_LOSS, timeLimit: TIME_LIMIT }));
  const whole = await timed(() => solveProgram(problem, { timeLimit: TIME_LIMIT }).catch(outOfMemory));

  const best = Math.min(whole.value ?? Infinity, proof.value, fitted, distance, energy, ...random);
  const lossOf = (value) => (value - best) / Math.abs(best);
  const losses = [distance, mean(random), energy, fitted].map(lossOf);
  return { name, count, scenarioCount: treeScenarios(problem.tree).count, losses, rounds, proof, whole };
}

function printTargets(results, medians) {
  const rows = [
    atMost('median loss of energy with marginals', medians[2], 0.004, percent),
    atMost('median loss of the rounds', medians[3], 0.0001, percent),
    ...results.map(({ name, losses }) => atMost(`${name}, rounds`, losses[3], name === 'ssn' ? 0.15 : 0.005, percent)),
    ...results
      .filter(({ name }) => ['20term', 'ssn'].includes(name))
      .map(({ name, proof, whole }) =>
        atLeast(`${name}, the proof against the whole`, whole.seconds / proof.seconds, 5),
      ),
  ];
  console.log(`${table(['', 'measured', 'target', ''], rows)}\n`);
}

async function decisions() {
  if (!hasShared()) return NEEDS_SHARED;
  // The first solve also compiles HiGHS.
  await solveProgram(readSmps(filesOf('capacity'), { samples: 2 }));
  const results = [];
  for (const name of Object.keys(PROBLEMS)) results.push(await measure(name));
  const medians = results[0].losses.map((_, way) => median(results.map(({ losses }) => losses[way])));
  printTargets(results, medians);
  const losses = table(
    ['problem', 'kept', 'by distance', 'at random', 'by energy', `in ${ROUNDS} rounds`],
    [
      ...results.map(({ name, count, scenarioCount, losses }) => [
        name,
        `${count} of ${digits(scenarioCount, 9)}`,
        ...losses.map(share),
      ]),
      ['median', '', ...medians.map(share)],
    ],
  );
  const times = table(
    [
      'problem',
      `${ROUNDS} rounds`,
      'their proven loss',
      `\`--max-loss ${MAX_LOSS}\``,
      'its proven loss',
      'solved whole',
    ],
    results.map(({ name, rounds, proof, whole }) => [
      name,
      time(rounds),
      rounds.provenLoss < 1 ? share(rounds.provenLoss) : 'over 100%',
      time(proof),
      share(proof.provenLoss),
      time(whole),
    ]),
  );
  return `${losses}\n\n${times}`;
}

export const DECISIONS = { decisions };
