// An order of nodes in which neighbours have similar numbers, so that few pivots lead from one's optimum to the next one's.
//
// The nodes are halved along the number that varies most, until the parts are small. Each part is then gone through from
// nearest to nearest. Every number counts by its spread among all nodes.
import type { StagedProblem } from '../staged/problem.js';

/** Going from nearest to nearest takes quadratic time. */
const LARGEST_PART = 128;
/** With more random numbers, no node is much nearer than any other. */
const MOST_NUMBERS = 64;

interface Points {
  dimension: number;
  values: Float64Array;
}

function varianceOf({ dimension, values }: Points, members: Int32Array, component: number): number {
  let sum = 0;
  let squares = 0;
  for (const member of members) {
    const offset = values[member * dimension + component] - values[members[0] * dimension + component];
    sum += offset;
    squares += offset * offset;
  }
  return squares / members.length - (sum / members.length) ** 2;
}

function standardised(points: Points, members: Int32Array): Points {
  const { dimension, values } = points;
  const factors = new Float64Array(dimension).map((_, at) => 1 / Math.sqrt(varianceOf(points, members, at)));
  const scaled = values.map((value, at) => value * factors[at % dimension]);
  return { dimension, values: scaled.map((value) => (Number.isFinite(value) ? value : 0)) };
}

function tourFromFirst({ dimension, values }: Points, members: Int32Array): void {
  for (let next = 1; next < members.length; next++) {
    const last = members[next - 1] * dimension;
    let nearest = next;
    let least = Infinity;
    for (let place = next; place < members.length; place++) {
      const own = members[place] * dimension;
      let distance = 0;
      for (let at = 0; at < dimension && distance < least; at++) {
        const difference = values[own + at] - values[last + at];
        distance += difference * difference;
      }
      if (distance >= least) continue;
      least = distance;
      nearest = place;
    }
    const chosen = members[nearest];
    members[nearest] = members[next];
    members[next] = chosen;
  }
}

function arrange(points: Points, members: Int32Array): void {
  const { dimension, values } = points;
  const variances = new Float64Array(dimension).map((_, component) => varianceOf(points, members, component));
  const widest = variances.indexOf(Math.max(...variances));
  members.sort((a, b) => values[a * dimension + widest] - values[b * dimension + widest] || a - b);
  if (members.length <= LARGEST_PART) return tourFromFirst(points, members);
  arrange(points, members.subarray(0, members.length >> 1));
  arrange(points, members.subarray(members.length >> 1));
}

/** The nodes from `first` up to `end`, which must have one template. */
export function inOrderOfLikeness({ values, valueStart }: StagedProblem, first: number, end: number): Int32Array {
  const members = new Int32Array(end - first).map((_, at) => at);
  const dimension = valueStart[first + 1] - valueStart[first];
  if (dimension > 0 && dimension <= MOST_NUMBERS) {
    arrange(standardised({ dimension, values: values.subarray(valueStart[first], valueStart[end]) }, members), members);
  }
  return members.map((member) => first + member);
}
