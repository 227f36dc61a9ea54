// Lower bounds on the totals of Euclidean distances, from one anchor near their least.
//
// Take a point at distance r from the anchor, in the direction u. Moving the anchor by h adds at least
//
//     −u·h + (|h|² − (u·h)²) / (2 (r + |h|))
//
// to that distance. Summed over all points, the first part is the tangent plane. With a fixed radius R in place of |h| in
// the divisor, the second is one quadratic form. It holds up to that radius, and beyond it when multiplied by R / |h|.
import { isEuclidean, type Costs } from '../../costs/costs.js';
import { Tangent } from '../../costs/tangent.js';

/** Weiszfeld's iteration ends after so many steps, or once a step promises less than this share of the total. */
const MOST_STEPS = 30;
const LEAST_PROGRESS = 1e-6;
/** The radius, in distances from the anchor to the nearest candidate. */
const REACH = 1.5;
/** Outside these radii, squares could vanish or overflow. */
const SAFE_RADII = { least: 1e-100, most: 1e100 };
const ROUNDING = 1e-7;

/** The form takes the square of the width for each point, which only many candidates repay. */
export function suitsCurvature(costs: Costs, candidates: number): boolean {
  const isPlain = isEuclidean(costs) && costs.order === 1 && !costs.factors && !costs.matrix;
  return isPlain && costs.groups.length === 2 && candidates >= Math.max(2 * costs.width ** 2, 500);
}

/** Writes a point's offset from the anchor, and returns its length. */
function offsetOf({ values, stride }: Costs, point: number, anchor: Float64Array, offset: Float64Array): number {
  let square = 0;
  for (let k = 0; k < offset.length; k++) {
    offset[k] = values[point * stride + k] - anchor[k];
    square += offset[k] * offset[k];
  }
  return Math.sqrt(square);
}

/** The sums over all points of weight / (r + R), and of that times u uᵀ, of which only the lower triangle is filled. */
function formOf(
  costs: Costs,
  weights: Float64Array,
  anchor: Float64Array,
  radius: number,
): { trace: number; along: Float64Array } {
  const { size, width } = costs;
  const along = new Float64Array(width * width);
  const direction = new Float64Array(width);
  let trace = 0;
  for (let point = 0; point < size; point++) {
    const length = offsetOf(costs, point, anchor, direction);
    if (length < SAFE_RADII.least) continue;
    const stiffness = weights[point] / (length + radius);
    trace += stiffness;
    for (let row = 0; row < width; row++) {
      direction[row] /= length;
      const scaled = stiffness * direction[row];
      for (let column = 0; column <= row; column++) along[row * width + column] += scaled * direction[column];
    }
  }
  return { trace, along };
}

function quadratic(lowerTriangle: Float64Array, vector: Float64Array): number {
  const { length } = vector;
  let sum = 0;
  for (let row = 0; row < length; row++) {
    let below = 0;
    for (let column = 0; column < row; column++) below += lowerTriangle[row * length + column] * vector[column];
    sum += vector[row] * (2 * below + lowerTriangle[row * length + row] * vector[row]);
  }
  return sum;
}

/** The tangent near the geometric median, which is sought from the point `start`. */
function tangentAtMedian(costs: Costs, weights: Float64Array, start: number): Tangent {
  let tangent = new Tangent(costs, weights, costs.values.subarray(start * costs.stride), 1);
  for (let step = 0; step < MOST_STEPS; step++) {
    const { anchor, slope, curvature, total } = tangent;
    const promised = slope.reduce((sum, value) => sum + value * value, 0) / curvature;
    if (!(promised > LEAST_PROGRESS * total)) break;
    const next = anchor.map((value, k) => value - slope[k] / curvature);
    tangent = new Tangent(costs, weights, next, 1);
  }
  return tangent;
}

/** Writes a bound for each candidate. */
export function boundByCurvature(
  costs: Costs,
  weights: Float64Array,
  candidates: Int32Array,
  bounds: Float64Array,
): void {
  const tangent = tangentAtMedian(costs, weights, candidates[0]);
  const { anchor } = tangent;
  const offset = new Float64Array(costs.width);
  const nearest = candidates.reduce(
    (least, point) => Math.min(least, offsetOf(costs, point, anchor, offset)),
    Infinity,
  );
  const radius = Math.min(Math.max(REACH * nearest, SAFE_RADII.least), SAFE_RADII.most);
  const { trace, along } = formOf(costs, weights, anchor, radius);
  candidates.forEach((point, index) => {
    const length = offsetOf(costs, point, anchor, offset);
    const bend = (1 - ROUNDING) * trace * length * length - quadratic(along, offset);
    const rise = Number.isFinite(bend) ? Math.max(bend / 2, 0) * Math.min(radius / length, 1) : 0;
    // No total is below 0, which also covers a tangent that has overflowed.
    bounds[index] = Math.max(tangent.boundAt(point) + rise, 0) || 0;
  });
}
