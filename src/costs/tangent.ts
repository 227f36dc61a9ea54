// The total cost of one centre is convex in it, so its tangent plane anywhere bounds it from below everywhere.
import { L1, L2, type Points } from '../kernels/types.js';

/** Σ weight · cost near an anchor, without the points' factors. */
class Plane {
  value = 0;
  readonly slope: Float64Array;

  constructor(length: number) {
    this.slope = new Float64Array(length);
  }
}

/** Between the coordinates from `from` up to `to` of the anchor and of a row. Two sums run faster than one. */
function euclideanGap(anchor: Float64Array, values: Float64Array, row: number, from: number, to: number): number {
  let even = 0;
  let odd = 0;
  for (let k = from; k < to; k += 2) {
    even += (anchor[k] - values[row + k]) * (anchor[k] - values[row + k]);
    odd += (anchor[k + 1] - values[row + k + 1]) * (anchor[k + 1] - values[row + k + 1]);
  }
  return Math.sqrt(even + odd);
}

/**
 * The tangent of Σ_j weights[j] · cost(·, j) at an anchor.
 *
 * With factors, a cost is multiplied by the larger of the centre's factor and the point's. That product is not convex,
 * but taking either factor alone gives a lower bound. So the points whose factor is below the anchor's go into the
 * plane `own`, which the centre's factor multiplies, and the others with their factors into `theirs`.
 */
export class Tangent {
  /** The total at the anchor. */
  readonly total: number;
  /** About the total's second derivative, as Weiszfeld's iteration takes it. */
  readonly curvature: number;
  readonly anchor: Float64Array;
  private readonly theirs: Plane;
  private readonly own: Plane;

  constructor(
    private readonly points: Points,
    weights: Float64Array,
    anchor: Float64Array,
    private readonly factor: number,
  ) {
    const { size, values, stride, segments, width, norm, order, factors } = points;
    this.anchor = anchor.slice(0, segments * width);
    this.theirs = new Plane(segments * width);
    this.own = new Plane(segments * width);
    let curvature = 0;
    for (let point = 0; point < size; point++) {
      const below = factors !== null && factors[point] < factor;
      const plane = below ? this.own : this.theirs;
      const { slope } = plane;
      const weight = weights[point] * (factors && !below ? factors[point] : 1);
      const row = point * stride;
      for (let from = 0; weight > 0 && from < segments * width; from += width) {
        let length = norm === L2 ? euclideanGap(anchor, values, row, from, from + width) : 0;
        let widest = from;
        for (let k = from; norm !== L2 && k < from + width; k++) {
          const gap = Math.abs(anchor[k] - values[row + k]);
          if (norm === L1) length += gap;
          else if (gap > length) {
            length = gap;
            widest = k;
          }
        }
        if (length === 0) continue;
        const pull = order === 1 ? weight : weight * length ** (order - 1);
        const stiffness = (order * pull) / length;
        plane.value += pull * length;
        curvature += below ? factor * stiffness : stiffness;
        if (norm === L2) {
          for (let k = from; k < from + width; k++) slope[k] += stiffness * (anchor[k] - values[row + k]);
        } else if (norm === L1) {
          for (let k = from; k < from + width; k++) slope[k] += order * pull * Math.sign(anchor[k] - values[row + k]);
        } else slope[widest] += order * pull * Math.sign(anchor[widest] - values[row + widest]);
      }
    }
    this.total = this.theirs.value + factor * this.own.value;
    this.curvature = curvature;
  }

  get slope(): Float64Array {
    return this.theirs.slope.map((slope, k) => slope + this.factor * this.own.slope[k]);
  }

  /** At most the total with this point as the centre. */
  boundAt(point: number): number {
    const { values, stride, factors, size } = this.points;
    const { anchor, theirs, own } = this;
    const factor = factors ? factors[point] : 0;
    let bound = theirs.value + factor * own.value;
    let magnitude = bound;
    for (let k = 0; k < anchor.length; k++) {
      const rise = (theirs.slope[k] + factor * own.slope[k]) * (values[point * stride + k] - anchor[k]);
      bound += rise;
      magnitude += Math.abs(rise);
    }
    return bound - (1e-9 + 4 * size * Number.EPSILON) * magnitude;
  }
}
