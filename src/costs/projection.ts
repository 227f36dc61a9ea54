// Projects points to four coordinates: those along three principal directions, and the distance from their span.
//
// Projected points are never further apart than the points themselves, so bounds on them are valid bounds. And in four
// dimensions a block of 32 near points is far smaller, so the projection's screen rules out more blocks.
import type { Points } from '../kernels/types.js';
import type { Workspace } from '../kernels/workspace.js';

const DIRECTIONS = 3;
/** Points from which the directions are found, and rounds of the power method. Any directions give valid bounds. */
const PROBES = 256;
const ROUNDS = 5;
/** Directions that carry a smaller share of the variance rule out too little. */
const LEAST_SHARE = 0.8;

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += a[k] * b[k];
  return sum;
}

function addMultiple(target: Float64Array, factor: number, vector: Float64Array): void {
  for (let k = 0; k < target.length; k++) target[k] += factor * vector[k];
}

/** Makes a vector orthogonal to the others, and of length 1. Twice, since once leaves rounding errors. */
function orthonormalise(vector: Float64Array, others: Float64Array[]): Float64Array {
  for (let round = 0; round < 2; round++) {
    for (const other of others) addMultiple(vector, -dot(vector, other), other);
    const length = Math.sqrt(dot(vector, vector));
    for (let k = 0; k < vector.length; k++) vector[k] /= length;
  }
  return vector;
}

/** The projections around `origin`, or null if the points have no main directions. `unit` keeps the squares in range. */
export function projectionOf(workspace: Workspace, points: Points, origin: Float64Array, unit: number): Points | null {
  const { size, values, stride, width } = points;
  const offsetOf = (point: number, out: Float64Array): Float64Array => {
    for (let k = 0; k < width; k++) out[k] = (values[point * stride + k] - origin[k]) / unit;
    return out;
  };
  const probes = Array.from({ length: PROBES }, (_, n) =>
    offsetOf(Math.floor((n * size) / PROBES), new Float64Array(width)),
  );
  const directions: Float64Array[] = [];
  while (directions.length < DIRECTIONS) {
    let direction = probes[directions.length];
    for (let round = 0; round < ROUNDS; round++) {
      const next = new Float64Array(width);
      for (const probe of probes) addMultiple(next, dot(probe, direction), probe);
      direction = orthonormalise(next, directions);
    }
    directions.push(direction);
  }
  const variance = (along?: Float64Array): number =>
    probes.reduce((sum, probe) => sum + (along ? dot(probe, along) ** 2 : dot(probe, probe)), 0);
  const skewed = directions.some((a, i) => directions.slice(0, i).some((b) => !(Math.abs(dot(a, b)) < 1e-13)));
  if (skewed || !(directions.reduce((sum, along) => sum + variance(along), 0) > LEAST_SHARE * variance())) return null;

  const length = DIRECTIONS + 1;
  const projections = workspace.f64(size * length);
  const [first, second, third] = directions;
  for (let point = 0; point < size; point++) {
    let a = 0;
    let b = 0;
    let c = 0;
    let square = 0;
    for (let k = 0; k < width; k++) {
      const offset = (values[point * stride + k] - origin[k]) / unit;
      a += offset * first[k];
      b += offset * second[k];
      c += offset * third[k];
      square += offset * offset;
    }
    projections[point * length] = a * unit;
    projections[point * length + 1] = b * unit;
    projections[point * length + 2] = c * unit;
    projections[point * length + 3] = Math.sqrt(Math.max(square - a * a - b * b - c * c, 0)) * unit;
  }
  return { ...points, values: projections, stride: length, width: length };
}
