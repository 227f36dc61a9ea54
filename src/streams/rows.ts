// The weighted scenarios that stand for a stream, in arrays of bounded size and in the stream's order.
import { toProbabilities } from '../core/probabilities.js';
import type { ScenarioSet } from '../core/types.js';

export type Shape = Pick<ScenarioSet, 'periods' | 'dimension' | 'periodLabels' | 'componentLabels'>;

/** Scenarios on their way in. Without `weights` each counts once, and without `places` they follow each other. */
export interface Arrivals {
  count: number;
  values: ArrayLike<number>;
  weights?: ArrayLike<number>;
  places?: ArrayLike<number>;
  labels?: readonly (string | null)[];
}

const FIRST_ROOM = 256;
/** The arrays grow by so much at a time, so that few outgrown ones wait for the garbage collector. */
const GROWTH = 8;

export class Rows {
  count = 0;
  readonly length: number;
  values = new Float64Array(0);
  weights = new Float64Array(0);
  /** Where each stood in the stream. */
  places = new Float64Array(0);
  /** Empty unless some scenario had one. */
  labels: (string | null)[] = [];

  constructor(
    readonly shape: Shape,
    readonly capacity: number,
  ) {
    this.length = shape.periods * shape.dimension;
  }

  get totalWeight(): number {
    let total = 0;
    for (let row = 0; row < this.count; row++) total += this.weights[row];
    return total;
  }

  /** Takes arrivals from `from` on until it is full, and says where it stopped. Their places start at `offset`. */
  take(arrivals: Arrivals, from: number, offset: number): number {
    const { length, capacity } = this;
    const { values, weights, places, labels } = arrivals;
    this.makeRoom(Math.min(this.count + arrivals.count - from, capacity));
    let next = from;
    for (; next < arrivals.count && this.count < capacity; next++) {
      const weight = weights ? weights[next] : 1;
      if (weight === 0) continue;
      const row = this.count++;
      for (let k = 0; k < length; k++) this.values[row * length + k] = values[next * length + k];
      this.weights[row] = weight;
      this.places[row] = offset + (places ? places[next] : next);
      if (labels) this.setLabel(row, labels[next]);
    }
    return next;
  }

  /** Keeps only the rows `members`, which ascend. */
  keepOnly(members: Int32Array): void {
    const { length, values, weights, places } = this;
    for (let row = 0; row < members.length; row++) {
      const member = members[row];
      for (let k = 0; k < length; k++) values[row * length + k] = values[member * length + k];
      weights[row] = weights[member];
      places[row] = places[member];
    }
    if (this.labels.length > 0) this.labels = Array.from(members, (member) => this.labels[member] ?? null);
    this.count = members.length;
  }

  /** The set shares its values with the rows, and has no labels. */
  asSet(): ScenarioSet {
    const { count, shape } = this;
    const probabilities = toProbabilities(this.weights.subarray(0, count), count);
    return { count, ...shape, values: this.values.subarray(0, count * this.length), probabilities };
  }

  private setLabel(row: number, label: string | null): void {
    while (this.labels.length < row) this.labels.push(null);
    this.labels[row] = label;
  }

  private makeRoom(rows: number): void {
    if (rows <= this.weights.length) return;
    const room = Math.min(Math.max(GROWTH * rows, FIRST_ROOM), this.capacity);
    const grown = (array: Float64Array, length: number): Float64Array<ArrayBuffer> => {
      const larger = new Float64Array(length);
      larger.set(array);
      return larger;
    };
    this.values = grown(this.values.subarray(0, this.count * this.length), room * this.length);
    this.weights = grown(this.weights, room);
    this.places = grown(this.places, room);
  }
}
