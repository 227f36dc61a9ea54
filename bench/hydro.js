// A reservoir and three thermal plants over twelve months, planned on a tree and then run on new inflows.
import { route } from 'fantree';
import { buildProgram, solveProgram } from 'fantree/program';
import { normal } from 'fantree/samplers';

const PERIODS = 12;
const DEMAND = 14;
const RESERVOIR = { start: 20, capacity: 40, turbine: 12 };
const PLANTS = [
  { max: 4, cost: 20 },
  { max: 4, cost: 60 },
  { max: Infinity, cost: 200 },
];
/** For each unit by which the year ends below its start. */
const SHORTFALL_COST = 120;

/** Seasonal and log-normal, with wet and dry spells. */
export function inflows(count, seed) {
  const set = normal({ count, periods: PERIODS, dimension: 1, seed });
  let wetness;
  set.values = set.values.map((noise, at) => {
    wetness = at % PERIODS === 0 ? 0 : 0.8 * wetness + 0.3 * noise;
    return (7 + 4 * Math.sin((2 * Math.PI * (at % PERIODS)) / PERIODS)) * Math.exp(wetness);
  });
  return set;
}

function model({ period, values: [inflow] }) {
  const last = period === PERIODS - 1;
  return {
    variables: {
      ...Object.fromEntries(PLANTS.map((plant, index) => [`plant${index}`, plant])),
      hydro: { max: RESERVOIR.turbine },
      level: { max: RESERVOIR.capacity },
      shortfall: { cost: SHORTFALL_COST },
    },
    constraints: [
      { terms: { plant0: 1, plant1: 1, plant2: 1, hydro: 1 }, equals: DEMAND },
      {
        terms: { level: 1, hydro: 1 },
        previous: period > 0 ? { level: -1 } : {},
        max: inflow + (period > 0 ? 0 : RESERVOIR.start),
      },
      { terms: { level: 1, shortfall: 1 }, min: last ? RESERVOIR.start : 0 },
    ],
  };
}

function thermalCost(load) {
  return PLANTS.reduce(
    ([cost, left], plant) => [cost + plant.cost * Math.min(left, plant.max), Math.max(left - plant.max, 0)],
    [0, load],
  )[0];
}

/** The operator releases what the node does, as far as there is water, and more where it would spill. */
export async function operate(result, unseen) {
  const { value, decisions } = await solveProgram(buildProgram(result.tree, model));
  let [cost, level] = [0, 0];
  route(result, unseen).nodes.forEach((node, at) => {
    const water = (at % PERIODS === 0 ? RESERVOIR.start : level) + unseen.values[at];
    const release = Math.min(Math.max(decisions[node].hydro, water - RESERVOIR.capacity), water, RESERVOIR.turbine);
    level = Math.min(water - release, RESERVOIR.capacity);
    cost += thermalCost(DEMAND - release);
    if (at % PERIODS === PERIODS - 1) cost += SHORTFALL_COST * Math.max(RESERVOIR.start - level, 0);
  });
  return { promises: value, costs: cost / unseen.count };
}
