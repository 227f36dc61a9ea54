// What cuts have shown of the cost after a node, as a function of its outgoing state x:
//
//     Σ_g weight_g θ_g   with   θ_g ≥ each optimality cut of group g,   0 ≥ each feasibility cut
//
// The groups are parts of the successors (Birge and Louveaux, 1988). No cut passes the true cost.
import type { Cut } from './cuts.js';

/** The group of a feasibility cut. */
export const FEASIBILITY = -1;

export class FutureCost {
  /** Of each cut. */
  readonly groups: number[] = [];
  /** Whether a group has any cut. Until then nothing is known of its cost. */
  readonly isKnown: boolean[];
  /** Each cut's intercept, and then its slopes. */
  private numbers: Float64Array;

  constructor(
    readonly states: number,
    readonly weights: Float64Array = Float64Array.of(1),
  ) {
    this.isKnown = Array.from(weights, () => false);
    this.numbers = new Float64Array(4 * (states + 1));
  }

  get isComplete(): boolean {
    return !this.isKnown.includes(false);
  }

  add({ intercept, slopes }: Cut, group: number): void {
    const at = this.groups.length * (this.states + 1);
    if (at === this.numbers.length) {
      const grown = new Float64Array(2 * at);
      grown.set(this.numbers);
      this.numbers = grown;
    }
    this.numbers[at] = intercept;
    this.numbers.set(slopes, at + 1);
    this.groups.push(group);
    if (group !== FEASIBILITY) this.isKnown[group] = true;
  }

  cut(index: number): Cut {
    const at = index * (this.states + 1);
    return { intercept: this.numbers[at], slopes: this.numbers.subarray(at + 1, at + 1 + this.states) };
  }

  /** The highest of a group's cuts at a state. −Infinity if it has none. */
  highestAt(state: Float64Array, group: number): number {
    let highest = -Infinity;
    for (let index = 0; index < this.groups.length; index++) {
      if (this.groups[index] === group) highest = Math.max(highest, this.valueOf(index, state));
    }
    return highest;
  }

  valueOf(index: number, state: Float64Array): number {
    const { numbers, states } = this;
    const at = index * (states + 1);
    let value = numbers[at];
    for (let component = 0; component < states; component++) value += numbers[at + 1 + component] * state[component];
    return value;
  }
}
