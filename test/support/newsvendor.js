// A model whose optimum is known: order each product at 1, and pay 6 for each unit of demand that is missed.
import { scenarios } from 'fantree';
import { range, sum } from './helpers.js';
import { dice } from './smps.js';

const PENALTY = 6;

export function demands(count, products, seed = 1) {
  const { random } = dice(seed);
  return scenarios(range(count).map(() => range(products).map(() => 10 - 20 * Math.log(random()))));
}

/** Orders the demand that is passed with a probability of 1 in 6. */
export function solve({ count, periods, values, probabilities }) {
  return range(periods).map((product) => {
    const demandIn = (scenario) => values[scenario * periods + product];
    let above = 0;
    for (const scenario of range(count).sort((a, b) => demandIn(b) - demandIn(a))) {
      above += probabilities[scenario];
      if (above >= 1 / PENALTY) return demandIn(scenario);
    }
  });
}

export function priceOn({ count, periods, values }, decision) {
  const missed = range(count).map((scenario) =>
    range(periods).map((product) => Math.max(values[scenario * periods + product] - decision[product], 0)),
  );
  return {
    costs: missed.map((own) => sum(decision) + PENALTY * sum(own)),
    gradients: missed.map((own) => own.map((amount) => (amount > 0 ? 1 - PENALTY : 1))),
  };
}

export const valueOn = (set, decision) =>
  sum(priceOn(set, decision).costs.map((cost, at) => cost * set.probabilities[at]));
export const lossOn = (set, decision) => valueOn(set, decision) / valueOn(set, solve(set)) - 1;
