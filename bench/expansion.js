// Sizes a power system on a few days of a year, and prices that investment on all days.
import { readFileSync } from 'node:fs';
import { reduce, reduceForModel } from 'fantree';
import { read } from 'fantree/io';
import { evaluateDecision, solveProgram } from 'fantree/program';
import { PLANTS, programOn } from '../examples/power-model.mjs';
import { hasShared, NEEDS_SHARED, SHARED } from './problems.js';
import { tsam } from './processes.js';
import { mean, percent, table } from './report.js';

const FUEL_PRICES = [70, 250];
const COUNTS = [4, 8, 16];
/** The days by which the wind is moved, so that its calms meet other loads. */
const WIND_SHIFTS = [0, 17];
/** Before any solving, we guess that wind and solar will each give this share of the energy. */
const GUESSED_SHARE = 0.4;

async function modelOf(year, fuel) {
  const whole = programOn(year, fuel);
  const solve = async (days, durations) => {
    const { firstStage } = await solveProgram(programOn(days, fuel, durations));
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

function withWindMoved(year, days) {
  const { length } = year.values;
  return {
    ...year,
    values: year.values.map((value, at) => (at % 3 === 1 ? year.values[(at + 72 * days) % length] : value)),
  };
}

function netLoadOf({ values }) {
  const [load, wind, solar] = [0, 1, 2].map((component) => mean(values.filter((_, at) => at % 3 === component)));
  return { terms: { load: 1, wind: (-GUESSED_SHARE * load) / wind, solar: (-GUESSED_SHARE * load) / solar } };
}

const reduced =
  (optionsFor) =>
  (year, count, { solve }) => {
    const { scenarios, durations } = reduce(year, { count, scale: 'std', ...optionsFor(netLoadOf(year)) });
    return solve(scenarios, durations);
  };
const withWorstDays = (options) =>
  reduced((netLoad) => ({ keepMax: [netLoad, { ...netLoad, total: true }], refine: 'swap', ...options }));
const byTsam =
  (protects) =>
  (year, count, { solve }) => {
    const days = tsam(year, count, protects ? Object.values(netLoadOf(year).terms) : []);
    return days && solve(days);
  };

const WAYS = {
  'the default': reduced(() => ({})),
  '`keepMax` of load, and `matchMean`': reduced(() => ({ keepMax: 'load', matchMean: true })),
  "`method: 'energy'` with `matchMarginals`": reduced(() => ({ method: 'energy', matchMarginals: true })),
  "tsam's default": byTsam(false),
  'tsam with the peak day of net load': byTsam(true),
  "`keepMax` of net load, and `refine: 'swap'`": reduced((netLoad) => ({ keepMax: netLoad, refine: 'swap' })),
  '**the same, and also `keepMax` of its daily total**': withWorstDays({}),
  'that with `matchDuration`': withWorstDays({ matchDuration: true }),
  'that with 8 `segments` a day': withWorstDays({ segments: 8 }),
  async 'the model in the loop, 20 rounds without gradients'(year, count, { solve, price }) {
    const costsAlone = async (sizes) => ({ costs: (await price(sizes)).costs });
    return (await reduceForModel(year, { count, scale: 'std', rounds: 20, solve, price: costsAlone })).decision;
  },
  async '**the model in the loop, 10 rounds**'(year, count, { solve, price }) {
    return (await reduceForModel(year, { count, scale: 'std', solve, price })).decision;
  },
};

async function lossesOf(decide, count, cases) {
  const losses = [];
  for (const { year, model } of cases) {
    const decision = await decide(year, count, model);
    if (!decision) return 'skipped: install tsam 4';
    losses.push(await model.lossOf(decision));
  }
  losses.sort((a, b) => a - b);
  const median = mean(losses.slice((losses.length - 1) >> 1, (losses.length >> 1) + 1));
  return [median, losses.at(-1)].map((loss) => percent(Math.max(Number(loss.toFixed(5)), 0))).join(', ');
}

async function expansion() {
  if (!hasShared()) return NEEDS_SHARED;
  const file = readFileSync(new URL('expansion-year.csv', SHARED));
  const real = (await read(file, { columns: ['load', 'wind', 'solar'], period: 'day' })).scenarios;
  const cases = [];
  for (const year of WIND_SHIFTS.map((days) => withWindMoved(real, days))) {
    for (const fuel of FUEL_PRICES) cases.push({ year, model: await modelOf(year, fuel) });
  }
  const rows = [];
  for (const [name, decide] of Object.entries(WAYS)) {
    const row = [name];
    for (const count of COUNTS) row.push(await lossesOf(decide, count, cases));
    rows.push(row);
  }
  return table(['loss: median, worst', ...COUNTS.map((count) => `${count} days`)], rows);
}

export const EXPANSION = { 'capacity expansion': expansion };
