// Random two-stage programs, with all that may go wrong in them.
import { buildProgram } from 'fantree/program';
import { range } from './helpers.js';
import { dice } from './smps.js';

/**
 * The seed also chooses the kind: feasible for every decision or not, bounded or not, with integers in either stage, and
 * in sane units or in units from 1e-9 to 1e9.
 */
export function randomProgram(seed) {
  const { random, pick } = dice(seed);
  range(5).forEach(random);
  const kind = {
    slacks: pick([1, 1, 0.5, 0]),
    boxed: pick([1, 1, 0.5, 0]),
    firstIntegers: pick([0, 0, 0.6]),
    secondIntegers: pick([0, 0, 0, 0.5]),
    decades: pick([0, 0, 3, 9]),
    sign: pick([1, 1, -1]),
  };
  const whole = (least, most) => least + Math.floor(random() * (most - least + 1));
  const unit = () => 10 ** whole(-kind.decades, kind.decades);
  const money = kind.sign * unit();
  const variablesOf = (prefix, count, integers) =>
    range(count).map((index) => {
      const integer = random() < integers;
      const max = integer || random() < kind.boxed ? whole(1, 9) : Infinity;
      const min = pick([0, 0, 0, -2, integer || random() < kind.boxed ? 1 : -Infinity]);
      return { name: prefix + index, integer, min, max, cost: whole(-2, 6), unit: integer ? 1 : unit() };
    });
  const first = variablesOf('x', whole(1, 4), kind.firstIntegers);
  const second = variablesOf('y', whole(1, 4), kind.secondIntegers);
  const rows = range(whole(1, 4)).map(() => ({
    own: second.map(() => pick([0, 1, 1, -1, 2, 0.5])),
    links: first.map(() => pick([0, 1, 1, -1, 3])),
    side: pick(['min', 'min', 'max', 'equals']),
    bound: whole(-2, 6),
    penalty: random() < kind.slacks ? whole(5, 30) : undefined,
    unit: unit(),
  }));
  const budget = random() < 0.5 && whole(2, 12);
  const count = whole(2, 14);
  const noise = () => pick([0, 0, 1, -1, 2 * random() - 1, 4 * random()]);
  const paths = { values: range(4 * count).map(noise), count, periods: 1, dimension: 4 };
  paths.probabilities = range(count).map((scenario) => (scenario === 0 ? 1 : pick([1, 1, 1, 5, 1e-3, 0])));
  const noisy = range(4).map((component) => Number(component === 0 || random() < 0.4));

  const declared = (variables, change = 0) =>
    variables.map(({ name, integer, min, max, cost, unit }, index) => [
      name,
      { integer, min: min * unit, max: max * unit, cost: ((cost + (index === 0 ? change : 0)) * money) / unit },
    ]);
  const terms = (variables, coefficients, rowUnit, change = 0) =>
    variables.map(({ name, unit }, at) => [name, ((coefficients[at] + (at === 0 ? change : 0)) * rowUnit) / unit]);
  const model = ({ period, values }) => {
    if (period === 0) {
      const ones = first.map(() => 1);
      const constraints = budget ? [{ terms: Object.fromEntries(terms(first, ones, 1)), max: budget }] : [];
      return { variables: Object.fromEntries(declared(first)), constraints };
    }
    const [demand, price, link, yields] = values.map((value, component) => value * noisy[component]);
    const variables = declared(second, price);
    const constraints = rows.map((row, index) => {
      const own = terms(second, row.own, row.unit, index === 0 ? yields : 0);
      for (const direction of row.penalty ? [1, -1] : []) {
        const name = `slack${index}_${direction + 1}`;
        variables.push([name, { cost: (row.penalty * money) / row.unit }]);
        own.push([name, direction]);
      }
      const previous = Object.fromEntries(terms(first, row.links, row.unit, index === 0 ? link : 0));
      return { terms: Object.fromEntries(own), previous, [row.side]: (row.bound + (index - 1.5) * demand) * row.unit };
    });
    return { variables: Object.fromEntries(variables), constraints };
  };
  const sense = kind.sign > 0 ? 'minimize' : 'maximize';
  const program = buildProgram(paths, model, { root: [0, 0, 0, 0], sense });
  return {
    program,
    sign: kind.sign,
    money: Math.abs(money),
    count,
    integerRecourse: second.some(({ integer }) => integer),
  };
}

/** SEED and RUNS widen the search by hand. */
export const SEEDS = range(100 * Number(process.env.RUNS ?? 1)).map((run) => run + Number(process.env.SEED ?? 1));
