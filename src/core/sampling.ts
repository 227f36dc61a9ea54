// Samples that stand for a large set, by systematic sampling: one draw from each of a row of equal slices.
import { seededRandom } from './random.js';

/** Scenarios with weights that are all above 0. */
export interface Sample {
  members: Int32Array;
  weights: Float64Array;
}

/** Draws one scenario from each of `size` equal slices of the probability. A set no larger is taken whole. */
export function sampleOf(probabilities: Float64Array, size = Infinity): Sample {
  const random = seededRandom(1);
  const isWhole = probabilities.length <= size;
  const members: number[] = [];
  const weights: number[] = [];
  let passed = 0;
  let draws = 0;
  let next = random() / size;
  probabilities.forEach((probability, scenario) => {
    const before = draws;
    passed += probability;
    while (!isWhole && next < passed) {
      draws++;
      next = (draws + random()) / size;
    }
    const weight = isWhole ? probability : (draws - before) / size;
    if (weight === 0) return;
    members.push(scenario);
    weights.push(weight);
  });
  return { members: Int32Array.from(members), weights: Float64Array.from(weights) };
}

/**
 * Each scenario's chance to be among `size`, in proportion to its mass. Those whose chance would pass 1 are certain, and
 * the others share the remaining places. So one huge mass does not hide the next largest.
 */
export function chancesOf(masses: Float64Array, size: number): Float64Array {
  let certainFrom = Infinity;
  for (let certain = -1; ;) {
    let rest = 0;
    let found = 0;
    for (let scenario = 0; scenario < masses.length; scenario++) {
      if (masses[scenario] >= certainFrom) found++;
      else rest += masses[scenario];
    }
    if (found === certain || found >= size || rest === 0) break;
    certain = found;
    certainFrom = Math.min(rest / (size - found), certainFrom);
  }
  const chances = new Float64Array(masses.length);
  for (let scenario = 0; scenario < masses.length; scenario++) {
    chances[scenario] = Math.min(masses[scenario] / certainFrom, 1) || 0;
  }
  return chances;
}

/** Takes each scenario with its chance, and weighs it by its probability over that chance (Horvitz and Thompson, 1952). */
export function sampleByChances(probabilities: Float64Array, chances: Float64Array, random = seededRandom(1)): Sample {
  const members: number[] = [];
  let passed = 0;
  let next = random();
  for (let scenario = 0; scenario < chances.length; scenario++) {
    if (chances[scenario] >= 1) members.push(scenario);
    else {
      passed += chances[scenario];
      if (next >= passed) continue;
      members.push(scenario);
      while (next < passed) next = Math.floor(next) + 1 + random();
    }
  }
  const taken = Int32Array.from(members).filter((scenario) => probabilities[scenario] > 0 && chances[scenario] > 0);
  const weights = Float64Array.from(taken, (scenario) => probabilities[scenario] / Math.min(chances[scenario], 1));
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  return { members: taken, weights: weights.map((weight) => weight / total) };
}

/** Adds to `chances` those of `size` more draws by probability times cost, which find the rare and costly scenarios. */
export function addChancesByCost(
  chances: Float64Array,
  probabilities: Float64Array,
  costs: Float64Array,
  size: number,
): void {
  const masses = new Float64Array(chances.length);
  for (let scenario = 0; scenario < masses.length; scenario++) {
    masses[scenario] = probabilities[scenario] * costs[scenario];
  }
  const more = chancesOf(masses, size);
  for (let scenario = 0; scenario < masses.length; scenario++) chances[scenario] += more[scenario];
}
