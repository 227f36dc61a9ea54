// What cuts have shown of the cost after a node, as a function of its outgoing state x:
//
//     Σ_g weight_g θ_g   with   θ_g ≥ each optimality cut of group g,   0 ≥ each feasibility cut
//
// The groups are parts of the successors (Birge and Louveaux, 1988). No cut passes the true cost.
import { SimplexMemory } from '../../kernels/simplex-memory.js';
import type { Cut } from './cuts.js';

/** The group of a feasibility cut. */
export const FEASIBILITY = -1;

/** The length of a cut in `numbers`. The kernel reads two numbers at a time. */
export function cutWidth(states: number): number {
  return states + 2 + (states % 2);
}

const PLAIN_MEMORY = new SimplexMemory('js', 0);

export class FutureCost {
  /** Of each cut. */
  groups: number[] = [];
  readonly width: number;
  /** Whether a group has any cut. Until then nothing is known of its cost. */
  readonly isKnown: boolean[];
  isComplete: boolean;
  /** How often cuts have been dropped, which gave the others new indices. */
  drops = 0;
  hasFeasibilityCuts = false;
  /** For each cut: its intercept, its slopes, and the factor of θ, which is −1 or for a feasibility cut 0. */
  numbers: Float64Array;
  /** 1, a state, and zeros. */
  private readonly point: Float64Array;
  private hasOneGroup = true;

  constructor(
    readonly states: number,
    readonly weights: Float64Array = Float64Array.of(1),
    private readonly memory = PLAIN_MEMORY,
  ) {
    this.width = cutWidth(states);
    this.isKnown = Array.from(weights, () => false);
    this.isComplete = weights.length === 0;
    this.numbers = memory.array<Float64Array>(Float64Array, 4 * this.width);
    this.point = memory.array<Float64Array>(Float64Array, this.width);
    this.point[0] = 1;
  }

  add({ intercept, slopes }: Cut, group: number): void {
    const at = this.groups.length * this.width;
    if (at === this.numbers.length) {
      const grown = this.memory.array<Float64Array>(Float64Array, 2 * at);
      grown.set(this.numbers);
      this.numbers = grown;
    }
    this.numbers[at] = intercept;
    this.numbers.set(slopes, at + 1);
    this.numbers[at + 1 + this.states] = group === FEASIBILITY ? 0 : -1;
    this.groups.push(group);
    this.hasOneGroup &&= group === 0;
    this.hasFeasibilityCuts ||= group === FEASIBILITY;
    if (group === FEASIBILITY || this.isKnown[group]) return;
    this.isKnown[group] = true;
    this.isComplete = !this.isKnown.includes(false);
  }

  /** `kept` must ascend, and leave each group a cut. */
  keepOnly(kept: Int32Array): void {
    const { numbers, width } = this;
    kept.forEach((index, place) => numbers.copyWithin(place * width, index * width, (index + 1) * width));
    this.groups = Array.from(kept, (index) => this.groups[index]);
    this.drops++;
  }

  cut(index: number): Cut {
    const at = index * this.width;
    return { intercept: this.numbers[at], slopes: this.numbers.subarray(at + 1, at + 1 + this.states) };
  }

  /** The index of the highest of a group's cuts at a state, and among equal ones the newest. −1 if it has none. */
  highestCutAt(state: Float64Array, group: number): number {
    const { groups, numbers, point } = this;
    if (this.hasOneGroup && group === 0) {
      point.set(state, 1);
      return this.memory.kernels.highestCut(numbers, groups.length, point);
    }
    let best = -1;
    let highest = -Infinity;
    for (let index = 0; index < groups.length; index++) {
      const value = groups[index] === group ? this.valueOf(index, state) : NaN;
      if (!(value >= highest)) continue;
      highest = value;
      best = index;
    }
    return best;
  }

  /** Its value. −Infinity if there is none. */
  highestAt(state: Float64Array, group: number): number {
    const index = this.highestCutAt(state, group);
    return index < 0 ? -Infinity : this.valueOf(index, state);
  }

  valueOf(index: number, state: Float64Array): number {
    const { numbers, states } = this;
    const at = index * this.width;
    let value = numbers[at];
    for (let component = 0; component < states; component++) value += numbers[at + 1 + component] * state[component];
    return value;
  }
}

/** The future of a node that nothing follows. */
export const NOTHING_TO_COME = new FutureCost(0, new Float64Array(0));
