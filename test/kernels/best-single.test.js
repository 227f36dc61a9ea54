import { costMatrix, reduce, scenarios } from 'fantree';
import { normal, randomWalk } from 'fantree/samplers';
import { it } from 'vitest';
import { BACKENDS, expectRelative, range } from '../support/helpers.js';

const COUNT = 2500;
const factors = normal({ count: COUNT, dimension: 1, seed: 5 }).values.map((value) => Math.exp(2 * value));

/** In each of these, many scenarios are nearly as good as the best, so that the means of runs rule out few. */
const SHAPES = {
  'long tails': (value, scenario) => value * factors[scenario],
  'long tails near 1e9': (value, scenario) => 1e9 + value * factors[scenario],
  'long tails on a grid': (value, scenario) => Math.round(value * factors[scenario]),
  'magnitudes from 1e-9 to 1e9': (value, scenario) => value * 10 ** ((scenario % 19) - 9),
  'two far clusters': (value, scenario) => value + 1000 * (scenario % 2),
  'a tight cluster inside a wide one': (value, scenario) => (scenario % 3 === 0 ? 1 + value / 10 : 20 * value),
};

it.each(Object.keys(SHAPES))('finds the best single scenario that all totals show, among %s', (name) => {
  for (const seed of [1, 2, 3]) {
    const periods = 4 * seed;
    const walks = randomWalk({ count: COUNT, periods, seed });
    const values = walks.values.map((value, at) => SHAPES[name](value, Math.floor(at / periods)));
    const probabilities = range(COUNT).map((at) => (seed === 2 ? 1 + (at % 5) ** 4 : 1));
    const set = scenarios({ ...walks, values }, { probabilities });
    const costs = costMatrix(set).values;
    const totalOf = (row) => set.probabilities.reduce((total, own, at) => total + own * costs[row * COUNT + at], 0);
    const least = Math.min(...range(COUNT).map(totalOf));
    for (const backend of BACKENDS) expectRelative(reduce(set, { count: 1, memoryBudget: 0, backend }).distance, least);
  }
});
