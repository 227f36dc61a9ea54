// Random problems of many stages on small lattices, with all that may go wrong in them.
import { range, sum } from './helpers.js';
import { dice } from './smps.js';

/** A lattice from each period's node values, and a function that gives the weight of each move. */
export function latticeOf(periodValues, weightOf = () => 1) {
  const lattice = {
    periods: periodValues.length,
    dimension: periodValues[0][0].length,
    period: [],
    probability: [],
    values: [],
  };
  const transitions = { from: [], to: [], probability: [] };
  periodValues.forEach((nodes, period) => {
    const first = lattice.period.length;
    for (const values of nodes) {
      lattice.period.push(period);
      lattice.probability.push(Number(period === 0));
      lattice.values.push(...values);
    }
    for (let from = first - (periodValues[period - 1]?.length ?? 0); from < first; from++) {
      const weights = nodes.map((_, at) => weightOf(from, at));
      weights.forEach((weight, at) => {
        if (weight === 0) return;
        transitions.from.push(from);
        transitions.to.push(first + at);
        transitions.probability.push(weight / sum(weights));
        lattice.probability[first + at] += (lattice.probability[from] * weight) / sum(weights);
      });
    }
  });
  return { ...lattice, transitions };
}

/** The tree of all paths through a lattice. */
export function treeOfLattice({ periods, dimension, period, values, transitions }) {
  const nodes = [{ node: 0, parent: -1, probability: 1 }];
  for (const [parent, { node, probability }] of nodes.entries()) {
    transitions.from.forEach((from, move) => {
      if (from === node) {
        nodes.push({ node: transitions.to[move], parent, probability: probability * transitions.probability[move] });
      }
    });
  }
  return {
    periods,
    dimension,
    parent: nodes.map(({ parent }) => parent),
    period: nodes.map(({ node }) => period[node]),
    probability: nodes.map(({ probability }) => probability),
    values: nodes.flatMap(({ node }) => [...values.slice(node * dimension, (node + 1) * dimension)]),
  };
}

/**
 * The seed also chooses the kind: feasible in every state or not, bounded or not, with integers or without, and in sane
 * units or in units from 1e-9 to 1e9. Small whole numbers leave many ties.
 */
export function randomMultistage(seed) {
  const { random, pick } = dice(seed);
  range(5).forEach(random);
  const kind = {
    slacks: pick([1, 1, 1, 0.6, 0]),
    boxed: pick([1, 1, 0.6, 0]),
    integers: pick([0, 0, 0, 0, 0.4]),
    decades: pick([0, 0, 3, 9]),
    sign: pick([1, 1, -1]),
  };
  const whole = (least, most) => least + Math.floor(random() * (most - least + 1));
  const unit = () => 10 ** whole(-kind.decades, kind.decades);
  const money = kind.sign * unit();
  const variables = range(whole(1, 4)).map((index) => {
    const integer = random() < kind.integers;
    const max = integer || random() < kind.boxed ? whole(2, 9) : Infinity;
    const min = pick([0, 0, 0, -2, integer || random() < kind.boxed ? 1 : -Infinity]);
    return { name: `x${index}`, integer, min, max, unit: integer ? 1 : unit() };
  });
  const stages = range(whole(2, 5)).map((period) => ({
    costs: variables.map(() => whole(-2, 6)),
    rows: range(whole(1, 3)).map(() => ({
      own: variables.map(() => pick([0, 1, 1, -1, 2, 0.5])),
      links: variables.map(() => (period > 0 ? pick([0, 1, -1, -1, 0.5]) : 0)),
      side: pick(['min', 'min', 'max', 'equals']),
      bound: whole(-2, 6),
      penalty: random() < kind.slacks ? whole(5, 30) : undefined,
      unit: unit(),
    })),
  }));
  const noisy = range(4).map((component) => Number(component === 0 || random() < 0.4));
  const noise = () => noisy.map((is) => is * pick([0, 0, 1, -1, 2 * random() - 1, 3 * random()]));
  const isIndependent = random() < 0.3;
  const lattice = latticeOf(
    stages.map((_, period) => range(period === 0 ? 1 : whole(1, 3)).map(noise)),
    (_, at) => (isIndependent || at === 0 ? 1 : pick([1, 1, 5, 1e-3, 0])),
  );

  const terms = (coefficients, rowUnit, change) =>
    variables.map(({ name, unit }, at) => [name, ((coefficients[at] + (at === 0 ? change : 0)) * rowUnit) / unit]);
  const model = ({ period, values: [demand, price, link, yields] }) => {
    const { costs, rows } = stages[period];
    const declared = variables.map(({ name, integer, min, max, unit }, at) => [
      name,
      { integer, min: min * unit, max: max * unit, cost: ((costs[at] + (at === 0 ? price : 0)) * money) / unit },
    ]);
    const constraints = rows.map((row, index) => {
      const own = terms(row.own, row.unit, index === 0 ? yields : 0);
      for (const direction of row.penalty ? [1, -1] : []) {
        declared.push([`slack${index}_${direction + 1}`, { cost: (row.penalty * money) / row.unit }]);
        own.push([`slack${index}_${direction + 1}`, direction]);
      }
      const previous = period > 0 ? Object.fromEntries(terms(row.links, row.unit, index === 0 ? link : 0)) : {};
      return { terms: Object.fromEntries(own), previous, [row.side]: (row.bound + (index - 1.5) * demand) * row.unit };
    });
    return { variables: Object.fromEntries(declared), constraints };
  };
  const sense = kind.sign > 0 ? 'minimize' : 'maximize';
  const hasIntegers = variables.some(({ integer }) => integer);
  return { lattice, tree: treeOfLattice(lattice), model, sense, sign: kind.sign, money: Math.abs(money), hasIntegers };
}

/** A reservoir of 10 and a plant that costs more with each period, which meet a demand of 6. */
export function reservoir({ period, values: [inflow] }) {
  return {
    variables: { stored: { max: 10 }, release: {}, spill: {}, fuel: { cost: 10 + 5 * (period % 4) } },
    constraints: [
      {
        name: 'water',
        terms: { stored: 1, release: 1, spill: 1 },
        previous: period > 0 ? { stored: -1 } : {},
        equals: inflow + (period > 0 ? 0 : 5),
      },
      { name: 'demand', terms: { release: 1, fuel: 1 }, equals: 6 },
    ],
  };
}

/** Inflows of 2 at first, and then any of these in each period. */
export const inflows = (periods, levels = [0, 3, 8]) =>
  latticeOf(range(periods).map((period) => (period === 0 ? [[2]] : levels.map((level) => [level]))));
