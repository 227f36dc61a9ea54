// The model of expansion.py, in JavaScript. It sizes wind, solar, gas and a battery on days of load, wind and solar.
import { scenarios } from 'fantree';
import { buildProgram } from 'fantree/program';

const YEARLY_COSTS = { wind: 130_000, solar: 60_000, gas: 80_000, battery: 100_000 };
export const PLANTS = Object.keys(YEARLY_COSTS);
const LOST_LOAD = 5000;
const EFFICIENCY = 0.95;
const BATTERY_HOURS = 4;

/** One day. For each step, `values` has the load, the wind and sun per MW built, and the hours that it lasts. */
function operation(values, fuel) {
  const variables = {};
  const constraints = [];
  const steps = values.length / 4;
  for (let step = 0; step < steps; step++) {
    const [load, wind, solar, hours] = values.slice(4 * step, 4 * step + 4);
    const [gas, lost, out, into, level] = ['gas', 'lost', 'out', 'into', 'level'].map((name) => `${name}${step}`);
    const levelBefore = `level${(step + steps - 1) % steps}`;
    Object.assign(variables, {
      [gas]: { cost: 365 * hours * fuel },
      [lost]: { cost: 365 * hours * LOST_LOAD },
      [out]: {},
      [into]: {},
      [level]: {},
    });
    constraints.push(
      { terms: { [gas]: 1, [lost]: 1, [out]: 1, [into]: -1 }, previous: { wind, solar }, min: load },
      { terms: { [level]: 1, [levelBefore]: -1, [into]: -hours * EFFICIENCY, [out]: hours / EFFICIENCY }, equals: 0 },
      { terms: { [gas]: 1 }, previous: { gas: -1 }, max: 0 },
      { terms: { [out]: 1 }, previous: { battery: -1 }, max: 0 },
      { terms: { [into]: 1 }, previous: { battery: -1 }, max: 0 },
      { terms: { [level]: 1 }, previous: { battery: -BATTERY_HOURS }, max: 0 },
    );
  }
  return { variables, constraints };
}

/** The two-stage program: build first, and then run a whole day. Without `durations`, each step is one hour. */
export function programOn({ values, count, periods, probabilities }, fuel, durations) {
  const steps = Array.from({ length: count * periods }, (_, at) => [
    ...values.slice(3 * at, 3 * at + 3),
    durations?.[at] ?? 1,
  ]);
  const days = scenarios({ values: steps.flat(), count, periods: 1, dimension: 4 * periods }, { probabilities });
  const building = { variables: Object.fromEntries(PLANTS.map((plant) => [plant, { cost: YEARLY_COSTS[plant] }])) };
  const model = (node) => (node.period === 0 ? building : operation(node.values, fuel));
  return buildProgram(days, model, { root: new Array(4 * periods).fill(0) });
}
