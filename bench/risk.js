// What the decision of a few scenarios loses in a CVaR, and how well kept scenarios keep a tail.
import { reduce, reduceForModel, treeScenarios } from 'fantree';
import { reduceProblem, solveProgram } from 'fantree/program';
import { portfolioModel, portfolioOn } from './portfolio.js';
import { hasShared, NEEDS_SHARED, problemOf, PROBLEMS } from './problems.js';
import { atMost, digits, mean, median, percent, table } from './report.js';
import { fatTailedReturns } from './returns.js';

const ROUNDS = 15;
const KEPT_DAYS = 50;
const WITH_MEAN = { level: 0.95, weight: 0.5 };
const SMPS_CASES = ['capacity', 'LandS', 'gbd', '20term', 'ssn', 'sslp_5_25_50'];
const PORTFOLIOS = [
  { days: 8000, assets: 20, level: 0.95, seed: 11, most: 0.005 },
  { days: 8000, assets: 20, level: 0.95, seed: 12, most: 0.005 },
  { days: 8000, assets: 20, level: 0.99, seed: 13, most: 0.005 },
  { days: 750, assets: 100, level: 0.9, seed: 14, most: 0.025 },
  { days: 4000, assets: 100, level: 0.95, seed: 15, most: 0.025 },
];

const share = (loss) => percent(Number(loss.toFixed(6)));

/** The best value of any way stands for the optimum, which the proof has come within 0.01% of. */
function lossesOf(values, proof) {
  const best = Math.min(proof.value, ...values);
  return values.map((value) => (value - best) / Math.abs(best));
}

async function onProblem(name) {
  const problem = problemOf(name);
  const count = Math.min(20, PROBLEMS[name].count * 2);
  const values = [];
  for (const rounds of [1, ROUNDS]) {
    values.push((await reduceProblem(problem, { count, rounds, risk: WITH_MEAN })).realisedValue);
  }
  const proof = await solveProgram(problem, { risk: WITH_MEAN, maxLoss: 1e-4, timeLimit: 200 });
  const kept = `${count} of ${digits(treeScenarios(problem.tree).count, 9)}`;
  return { name, kept, losses: lossesOf(values, proof), most: 0.005 };
}

async function onPortfolio({ days, assets, level, seed, most }) {
  const history = fatTailedReturns(days, assets, seed);
  const risk = { level };
  const model = portfolioModel(history, risk);
  const { costs } = model.price(await model.solve(reduce(history, { count: KEPT_DAYS }).scenarios));
  const fitted = await reduceForModel(history, { count: KEPT_DAYS, rounds: ROUNDS, risk, ...model });
  const proof = await solveProgram(portfolioOn(history), { risk, maxLoss: 1e-4 });
  const losses = lossesOf([cvarOf(costs, history.probabilities, level), fitted.realisedValue], proof);
  return { name: `${assets} assets, level ${level}`, kept: `${KEPT_DAYS} of ${digits(days)}`, losses, most };
}

function cvarOf(costs, probabilities, level) {
  let left = 1 - level;
  let sum = 0;
  for (const at of [...costs.keys()].sort((a, b) => costs[b] - costs[a])) {
    const taken = Math.min(probabilities[at], left);
    sum += taken * costs[at];
    left -= taken;
  }
  return sum / (1 - level);
}

/** The CVaR of the loss of equal shares on the kept days, against that on all. */
function keptTails() {
  const assets = 20;
  const levels = [0.95, 0.99];
  const history = fatTailedReturns(8000, assets, 11);
  const cvarsOn = ({ values, count, probabilities }) => {
    const losses = Array.from({ length: count }, (_, day) => -mean(values.subarray(day * assets, (day + 1) * assets)));
    return levels.map((level) => cvarOf(losses, probabilities, level));
  };
  const terms = new Array(assets).fill(-1);
  const ways = { 'by distance': {}, 'with `keepTail`': { keepTail: [{ terms, level: levels }] } };
  const wanted = cvarsOn(history);
  const rows = Object.entries(ways).map(([way, options]) => {
    const { scenarios, relativeDistance } = reduce(history, { count: KEPT_DAYS, ...options });
    const errors = cvarsOn(scenarios).map((cvar, at) => share(Math.abs(cvar / wanted[at] - 1)));
    return [way, ...errors, `${(100 * relativeDistance).toFixed(1)}%`];
  });
  return table(['50 of 8,000 days', 'error in the CVaR of equal shares at 0.95', 'at 0.99', 'relative distance'], rows);
}

async function risk() {
  if (!hasShared()) return NEEDS_SHARED;
  const results = [];
  for (const name of SMPS_CASES) results.push(await onProblem(name));
  for (const portfolio of PORTFOLIOS) results.push(await onPortfolio(portfolio));
  const medians = [0, 1].map((way) => median(results.map(({ losses }) => losses[way])));
  const targets = [
    atMost('median loss of the rounds', medians[1], 0.0005, percent),
    ...results.map(({ name, losses, most }) => atMost(name, losses[1], most, percent)),
  ];
  console.log(`${table(['', 'measured', 'target', ''], targets)}\n`);
  const rows = results.map(({ name, kept, losses }) => [name, kept, ...losses.map(share)]);
  const losses = table(
    ['problem', 'kept', 'by distance', `in ${ROUNDS} rounds`],
    [...rows, ['median', '', ...medians.map(share)]],
  );
  return `${losses}\n\n${keptTails()}`;
}

export const RISK = { risk };
