import { seededRandom } from '../core/random.js';

/** Seeded draws from the distributions that the samplers need. */
export class Draws {
  readonly uniform: () => number;
  private spareNormal = NaN;

  constructor(seed: number) {
    this.uniform = seededRandom(seed);
  }

  /** Marsaglia's polar method, which yields two at a time. */
  normal(): number {
    const spare = this.spareNormal;
    this.spareNormal = NaN;
    if (!Number.isNaN(spare)) return spare;
    for (;;) {
      const x = 2 * this.uniform() - 1;
      const y = 2 * this.uniform() - 1;
      const square = x * x + y * y;
      if (square >= 1 || square === 0) continue;
      const factor = Math.sqrt((-2 * Math.log(square)) / square);
      this.spareNormal = y * factor;
      return x * factor;
    }
  }

  exponential(): number {
    return -Math.log(1 - this.uniform());
  }

  /** Gamma with a whole `shape` and mean 1. */
  gamma(shape: number): number {
    let sum = 0;
    for (let term = 0; term < shape; term++) sum += this.exponential();
    return sum / shape;
  }

  /** Counts arrivals until their waiting times pass the mean. */
  poisson(mean: number): number {
    let count = 0;
    for (let time = this.exponential(); time < mean; time += this.exponential()) count++;
    return count;
  }

  /** A first-order autoregression that starts at 0 and settles at variance 1. Each call gives its next value. */
  autoregression(memory: number): () => number {
    const shock = Math.sqrt(1 - memory * memory);
    let state = 0;
    return () => (state = memory * state + shock * this.normal());
  }
}
