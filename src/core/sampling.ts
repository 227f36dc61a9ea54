import { seededRandom } from './random.js';

/** Scenarios with weights that are all above 0. */
export interface Sample {
  members: Int32Array;
  weights: Float64Array;
}

/** Draws one scenario from each of `size` equal slices of the probability. A set no larger is taken whole. */
export function sampleOf(probabilities: Float64Array, size = Infinity): Sample {
  const random = seededRandom(1);
  const drawn = probabilities.length > size;
  const [members, weights]: number[][] = [[], []];
  for (let scenario = 0, passed = 0, draws = 0, next = random() / size; scenario < probabilities.length; scenario++) {
    const before = draws;
    for (passed += probabilities[scenario]; drawn && next < passed;) next = (++draws + random()) / size;
    const weight = drawn ? (draws - before) / size : probabilities[scenario];
    if (weight > 0) weights[members.push(scenario) - 1] = weight;
  }
  return { members: Int32Array.from(members), weights: Float64Array.from(weights) };
}
