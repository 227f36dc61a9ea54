// Whether any weights on some scenarios meet the conditions of all tails at once, and what to do if none do.
//
// A scenario is its list of terms, one for each condition. The conditions can be met if the point (1, …, 1) lies in the
// convex hull of those lists. The hull's nearest point (Wolfe, 1976) tells that, and shows what is missing.
import { weightedSum } from '../../core/probabilities.js';
import { sparseWeights } from '../energy/sparse-weights.js';

/** A condition that is missed by less is met. */
const TOLERANCE = 1e-4;
/** A target on the hull's edge would leave most scenarios without any weight. So it moves this share towards their mean. */
const INWARDS = 1e-4;

function meansOf(terms: Float64Array[], weights: Iterable<[number, number]>): Float64Array {
  const sums = new Float64Array(terms[0].length);
  let total = 0;
  for (const [place, weight] of weights) {
    total += weight;
    terms[place].forEach((term, at) => (sums[at] += weight * term));
  }
  return sums.map((sum) => sum / total);
}

/** The means of the terms under the weights that come nearest to meeting the conditions. */
function nearestMeans(terms: Float64Array[]): Float64Array {
  const offsets = terms.map((own) => own.map((term) => term - 1));
  const product = (one: Float64Array, other: Float64Array): number => 1 + weightedSum(one, other);
  const gram = {
    diagonal: Float64Array.from(offsets, (own) => product(own, own)),
    row: (place: number): Float64Array => Float64Array.from(offsets, (other) => product(offsets[place], other)),
  };
  const limits = { count: terms.length, reserved: new Set<number>(), eligible: gram.diagonal, report: (): void => {} };
  return meansOf(terms, sparseWeights(gram, limits));
}

const areMet = (means: Float64Array): boolean => means.every((mean) => Math.abs(mean - 1) <= TOLERANCE);

export function canMeet(terms: Float64Array[]): boolean {
  return areMet(nearestMeans(terms));
}

/** Adds candidates to `kept` until the conditions can be met, or it has `most`. Each points most directly to what is missing. */
export function completed(
  kept: number[],
  candidates: number[],
  termsOf: (input: number) => Float64Array,
  most: number,
): number[] {
  const inputs = kept.length > 0 ? [...kept] : candidates.slice(0, 1);
  const offered = candidates.map(termsOf);
  while (inputs.length < most) {
    const means = nearestMeans(inputs.map(termsOf));
    if (areMet(means)) break;
    const missing = means.map((mean) => 1 - mean);
    const alignments = offered.map((own) => {
      const step = own.map((term, at) => term - means[at]);
      return weightedSum(step, missing) / Math.sqrt(weightedSum(step, step)) || 0;
    });
    const best = alignments.reduce((found, own, at) => (own > alignments[found] ? at : found), 0);
    if (!(alignments[best] > 0) || inputs.includes(candidates[best])) break;
    inputs.push(candidates[best]);
  }
  return inputs;
}

/** The same terms if their conditions can be met. Otherwise they are shifted, so as to ask for the nearest that can. */
export function withinReach(terms: Float64Array[]): Float64Array[] {
  const nearest = nearestMeans(terms);
  if (areMet(nearest)) return terms;
  // A scenario with large terms can have only a small weight.
  const inner = meansOf(
    terms,
    terms.map((own, place) => [place, 1 / Math.max(1, ...own)]),
  );
  const targets = nearest.map((mean, at) => mean + INWARDS * (inner[at] - mean));
  return terms.map((own) => own.map((term, at) => term + 1 - targets[at]));
}
