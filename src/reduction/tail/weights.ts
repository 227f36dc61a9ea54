// The weights that are closest to the input among those that meet some linear conditions.
//
// That is a transport problem with side constraints. With a price λ for each condition, every input goes to the kept
// scenario j with the least cost less λ · a_j, where a_j has j's terms in the conditions. Smoothing that choice makes the
// dual a smooth convex function of the few prices (Cuturi, 2013), which Newton's method minimises.
import { solveLinear } from '../../core/linear-system.js';

/** Inputs, and the places that they can go to. */
export interface Choices {
  probabilities: Float64Array;
  /** For each place, the cost of every input. */
  costs: Float64Array[];
  /** For each place, its term in every condition. The weighted mean of each condition's terms must be 1. */
  terms: Float64Array[];
}

/** Keeps the prices finite where the conditions contradict or repeat each other. They are then met in least squares. */
const RIDGE = 1e-9;
const MOST_STEPS = 60;
const SHORTEST_STEP = 1e-12;

interface Dual {
  value: number;
  gradient: Float64Array;
  /** Row by row. */
  hessian: Float64Array;
}

export class SmoothChoice {
  private prices: Float64Array;
  private temperature = 1;
  private bonuses: number[] = [];

  constructor(private readonly choices: Choices) {
    this.prices = new Float64Array(choices.terms[0].length);
  }

  /** Finds the prices at which no condition is missed by more than `tolerance`. Costs within `temperature` count about alike. */
  balance(temperature: number, tolerance: number): void {
    this.temperature = temperature;
    let dual = this.dualAt(this.prices);
    for (let steps = 0; steps < MOST_STEPS && dual.gradient.some((slope) => Math.abs(slope) > tolerance); steps++) {
      const direction = solveLinear(dual.hessian, dual.gradient);
      let next: Dual | undefined;
      for (let step = 1; !next && step > SHORTEST_STEP; step /= 4) {
        const prices = this.prices.map((price, at) => price - step * direction[at]);
        const tried = this.dualAt(prices);
        if (!(tried.value < dual.value)) continue;
        next = tried;
        this.prices = prices;
      }
      if (!next) break;
      dual = next;
    }
    this.setBonuses(this.prices);
  }

  /** Writes how an input is shared among the places, and returns its smoothed gain. */
  share(input: number, shares: Float64Array): number {
    const { bonuses, temperature } = this;
    const { costs } = this.choices;
    let best = -Infinity;
    for (let place = 0; place < shares.length; place++) {
      shares[place] = bonuses[place] - costs[place][input];
      best = Math.max(best, shares[place]);
    }
    let sum = 0;
    for (let place = 0; place < shares.length; place++) {
      shares[place] = Math.exp((shares[place] - best) / temperature);
      sum += shares[place];
    }
    for (let place = 0; place < shares.length; place++) shares[place] /= sum;
    return best + temperature * Math.log(sum);
  }

  private setBonuses(prices: Float64Array): void {
    this.bonuses = this.choices.terms.map((own) => own.reduce((sum, term, at) => sum + term * prices[at], 0));
  }

  private dualAt(prices: Float64Array): Dual {
    const { probabilities, terms } = this.choices;
    const size = prices.length;
    this.setBonuses(prices);
    let value = prices.reduce((sum, price) => sum - price + (RIDGE * price * price) / 2, 0);
    const weights = new Float64Array(terms.length);
    const hessian = new Float64Array(size * size);
    const shares = new Float64Array(terms.length);
    const mean = new Float64Array(size);
    const addOuter = (vector: Float64Array, factor: number): void => {
      for (let row = 0; row < size; row++) {
        for (let column = 0; column < size; column++) {
          hessian[row * size + column] += factor * vector[row] * vector[column];
        }
      }
    };
    for (let input = 0; input < probabilities.length; input++) {
      value += probabilities[input] * this.share(input, shares);
      mean.fill(0);
      for (let place = 0; place < shares.length; place++) {
        weights[place] += probabilities[input] * shares[place];
        for (let at = 0; at < size; at++) mean[at] += shares[place] * terms[place][at];
      }
      addOuter(mean, -probabilities[input] / this.temperature);
    }
    terms.forEach((own, place) => addOuter(own, weights[place] / this.temperature));
    const gradient = prices.map((price, at) =>
      terms.reduce((sum, own, place) => sum + weights[place] * own[at], RIDGE * price - 1),
    );
    for (let at = 0; at < size; at++) hessian[at * size + at] += RIDGE * (1 + hessian[at * size + at]);
    return { value, gradient, hessian };
  }
}

/** The weights that meet the conditions and have the least relative entropy to the given ones. */
export function tilted(weights: Float64Array, terms: Float64Array[]): Float64Array {
  const costs = Array.from(weights, (weight) => Float64Array.of(-Math.log(weight)));
  const choice = new SmoothChoice({ probabilities: Float64Array.of(1), costs, terms });
  choice.balance(1, 1e-8);
  const shares = new Float64Array(weights.length);
  choice.share(0, shares);
  return shares;
}
