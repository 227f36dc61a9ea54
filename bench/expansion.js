// Sizes wind, solar, gas and a battery on a few days of a year, and prices that investment on all days.
import { readFileSync } from 'node:fs';
import { reduce, reduceForModel, scenarios } from 'fantree';
import { read } from 'fantree/io';
import { buildProgram, evaluateDecision, solveProgram } from 'fantree/program';
import { hasShared, NEEDS_SHARED, SHARED } from './problems.js';
import { percent, table } from './report.js';

const YEARLY_COSTS = { wind: 130_000, solar: 60_000, gas: 80_000, battery: 100_000 };
const PLANTS = Object.keys(YEARLY_COSTS);
const LOST_LOAD = 5000;
const EFFICIENCY = 0.95;
const BATTERY_HOURS = 4;
const HOURS = 24;
const FUEL_PRICES = [70, 250];
const COUNTS = [4, 8, 16];

function operation(values, fuel) {
  const variables = {};
  const constraints = [];
  for (let hour = 0; hour < HOURS; hour++) {
    const [load, wind, solar] = values.slice(3 * hour, 3 * hour + 3);
    const [gas, lost, out, into, level] = ['gas', 'lost', 'out', 'into', 'level'].map((name) => `${name}${hour}`);
    const levelBefore = `level${(hour + HOURS - 1) % HOURS}`;
    Object.assign(variables, {
      [gas]: { cost: 365 * fuel },
      [lost]: { cost: 365 * LOST_LOAD },
      [out]: {},
      [into]: {},
      [level]: {},
    });
    constraints.push(
      { terms: { [gas]: 1, [lost]: 1, [out]: 1, [into]: -1 }, previous: { wind, solar }, min: load },
      { terms: { [level]: 1, [levelBefore]: -1, [into]: -EFFICIENCY, [out]: 1 / EFFICIENCY }, equals: 0 },
      { terms: { [gas]: 1 }, previous: { gas: -1 }, max: 0 },
      { terms: { [out]: 1 }, previous: { battery: -1 }, max: 0 },
      { terms: { [into]: 1 }, previous: { battery: -1 }, max: 0 },
      { terms: { [level]: 1 }, previous: { battery: -BATTERY_HOURS }, max: 0 },
    );
  }
  return { variables, constraints };
}

/** The two-stage program, with a whole day as its second period. */
function programOn({ values, count, probabilities }, fuel) {
  const days = scenarios({ values, count, periods: 1, dimension: 3 * HOURS }, { probabilities });
  const building = { variables: Object.fromEntries(PLANTS.map((plant) => [plant, { cost: YEARLY_COSTS[plant] }])) };
  const model = (node) => (node.period === 0 ? building : operation(node.values, fuel));
  return buildProgram(days, model, { root: new Array(3 * HOURS).fill(0) });
}

async function modelOf(year, fuel) {
  const whole = programOn(year, fuel);
  const solve = async (days) => {
    const { firstStage } = await solveProgram(programOn(days, fuel));
    return PLANTS.map((plant) => firstStage[plant]);
  };
  const evaluate = (sizes) =>
    evaluateDecision(whole, Object.fromEntries(PLANTS.map((plant, at) => [plant, sizes[at]])), { gradients: true });
  const price = async (sizes) => {
    const { values, gradients } = await evaluate(sizes);
    return { costs: values, gradients };
  };
  const optimum = (await solveProgram(whole)).value;
  return { solve, price, lossOf: async (sizes) => (await evaluate(sizes)).value / optimum - 1 };
}

const reduced =
  (options) =>
  (year, count, { solve }) =>
    solve(reduce(year, { count, scale: 'std', ...options }).scenarios);

const WAYS = {
  'by distance': reduced({}),
  "`method: 'energy'` with `matchMarginals`": reduced({ method: 'energy', matchMarginals: true }),
  async '`reduceForModel`, 20 rounds without gradients'(year, count, { solve, price }) {
    const costsAlone = async (sizes) => ({ costs: (await price(sizes)).costs });
    return (await reduceForModel(year, { count, scale: 'std', rounds: 20, solve, price: costsAlone })).decision;
  },
  async '`reduceForModel`, 10 rounds'(year, count, { solve, price }) {
    return (await reduceForModel(year, { count, scale: 'std', solve, price })).decision;
  },
};

async function expansion() {
  if (!hasShared()) return NEEDS_SHARED;
  const file = readFileSync(new URL('expansion-year.csv', SHARED));
  const year = (await read(file, { columns: ['load', 'wind', 'solar'], period: 'day' })).scenarios;
  const models = [];
  for (const fuel of FUEL_PRICES) models.push(await modelOf(year, fuel));
  const rows = [];
  for (const [name, decide] of Object.entries(WAYS)) {
    const row = [name];
    for (const count of COUNTS) {
      const losses = [];
      for (const model of models) losses.push(await model.lossOf(await decide(year, count, model)));
      row.push(losses.map((loss) => percent(Math.max(Number(loss.toFixed(5)), 0))).join(', '));
    }
    rows.push(row);
  }
  return table(['days chosen', ...COUNTS.map((count) => `${count} days`)], rows);
}

export const EXPANSION = { 'capacity expansion': expansion };
