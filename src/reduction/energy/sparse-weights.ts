// A few weights v ≥ 0 that minimise vᵀGv − 2 Σ v, for a positive semidefinite G that is given row by row.
//
// This is non-negative least squares (Lawson and Hanson, 1974) with a limit on the number of entries. Add the entry
// that gains most once all weights are fitted again, and then exchange entries while that gains. Every entry's
// projection on the chosen ones is kept up to date, so each gain, with its new weights, is known without solving.
//
// With N entries of which k are chosen: O(kN) for a change, and for a pass over all exchanges.

export interface Gram {
  diagonal: Float64Array;
  /** A new array. */
  row(index: number): Float64Array;
}

/** An entry whose squared length is explained by the chosen ones up to this share is one of them, or equal to one. */
const EXPLAINED = 1e-9;
/** Gains below this are rounding, since the objective is near −1. Gains this close to each other are tied. */
const LEAST_GAIN = 1e-13;
/** Every change gains, so the search ends. This limit on changes for each place only guards against rounding. */
const MOST_CHANGES = 50;

/** The best weights, of any sign, on a changing set of entries. */
class Projection {
  readonly chosen: number[] = [];
  readonly weights: number[] = [];
  /** The inverse of G on the chosen entries. */
  readonly inverse: number[][] = [];
  /** For each chosen entry, its coefficient in every entry's projection. */
  readonly coefficients: Float64Array[] = [];
  /** Each entry's squared distance from its projection. */
  readonly remainders: Float64Array;
  /** 1 − (Gv) for each entry: half the rate at which the objective falls with its weight. */
  readonly slopes: Float64Array;

  constructor(private readonly gram: Gram) {
    this.remainders = gram.diagonal.slice();
    this.slopes = new Float64Array(gram.diagonal.length).fill(1);
  }

  add(entry: number): void {
    const { chosen, weights, inverse, coefficients, remainders, slopes } = this;
    const row = this.gram.row(entry);
    const products = chosen.map((other) => row[other]);
    const shares = coefficients.map((own) => own[entry]);
    coefficients.forEach((own, place) => subtractMultiple(row, products[place], own));
    const remainder = remainders[entry];
    const weight = slopes[entry] / remainder;
    for (let other = 0; other < row.length; other++) {
      slopes[other] -= weight * row[other];
      remainders[other] -= (row[other] * row[other]) / remainder;
      row[other] /= remainder;
    }
    shares.forEach((share, place) => {
      subtractMultiple(coefficients[place], share, row);
      weights[place] -= share * weight;
      shares.forEach((otherShare, other) => (inverse[place][other] += (share * otherShare) / remainder));
      inverse[place].push(-share / remainder);
    });
    inverse.push([...shares.map((share) => -share / remainder), 1 / remainder]);
    coefficients.push(row);
    chosen.push(entry);
    weights.push(weight);
  }

  remove(place: number): void {
    const { chosen, weights, inverse, coefficients, remainders, slopes } = this;
    chosen.splice(place, 1);
    const [weight] = weights.splice(place, 1);
    const [row] = coefficients.splice(place, 1);
    const [links] = inverse.splice(place, 1);
    const [pivot] = links.splice(place, 1);
    for (let other = 0; other < row.length; other++) {
      slopes[other] += (row[other] * weight) / pivot;
      remainders[other] += (row[other] * row[other]) / pivot;
    }
    links.forEach((link, other) => {
      subtractMultiple(coefficients[other], link / pivot, row);
      weights[other] -= (link * weight) / pivot;
      inverse[other].splice(place, 1);
      links.forEach((otherLink, column) => (inverse[other][column] -= (link * otherLink) / pivot));
    });
  }
}

function subtractMultiple(target: Float64Array, factor: number, row: Float64Array): void {
  for (let index = 0; index < target.length; index++) target[index] -= factor * row[index];
}

export interface Limits {
  /** How many entries may have weight, with all `reserved` ones. */
  count: number;
  /** Entries that take up a place, with or without weight. */
  reserved: Set<number>;
  /** Only entries that are above 0 here may get weight. */
  eligible: Float64Array;
  report(fraction: number): void;
}

/** The entries with weight, and their weights. */
export function sparseWeights(gram: Gram, limits: Limits): Map<number, number> {
  const { count, reserved, report } = limits;
  const fit = new Projection(gram);
  const hasRoom = (): boolean => fit.chosen.filter((entry) => !reserved.has(entry)).length < count - reserved.size;
  let place = 0;
  for (let changes = 0; changes < MOST_CHANGES * count; changes++) {
    report(1 - Math.exp(-changes / (2 * count)));
    const addition = bestAddition(fit, gram, limits, hasRoom() ? gram.diagonal.keys() : reserved);
    if (addition >= 0) {
      addWithoutNegatives(fit, addition);
      continue;
    }
    // The search goes on at the place of the last exchange, so that all places get their turn.
    let replacement = -1;
    for (let tried = 0; tried < fit.chosen.length && replacement < 0; tried++) {
      place %= fit.chosen.length;
      if (!reserved.has(fit.chosen[place])) replacement = bestReplacement(fit, gram, limits, place);
      if (replacement < 0) place++;
    }
    if (replacement < 0) break;
    fit.remove(place);
    fit.add(replacement);
  }
  const weights = fit.chosen.map((entry, at): [number, number] => [entry, fit.weights[at]]);
  return new Map(weights.filter(([, weight]) => weight > 0));
}

/** −1 if none gains. */
function bestAddition(fit: Projection, { diagonal }: Gram, { eligible }: Limits, entries: Iterable<number>): number {
  const { remainders, slopes } = fit;
  let best = -1;
  let most = 0;
  for (const entry of entries) {
    if (slopes[entry] <= 0 || remainders[entry] <= EXPLAINED * diagonal[entry] || eligible[entry] === 0) continue;
    const gain = slopes[entry] ** 2 / remainders[entry];
    if (gain > most + LEAST_GAIN) {
      best = entry;
      most = gain;
    }
  }
  return best;
}

/** Moves from the old weights towards the best new ones, and drops each entry whose weight reaches 0 on the way. */
function addWithoutNegatives(fit: Projection, entry: number): void {
  const current = [...fit.weights, 0];
  fit.add(entry);
  for (;;) {
    let blocking = -1;
    let step = Infinity;
    fit.weights.forEach((target, place) => {
      const reach = target > 0 ? Infinity : current[place] / (current[place] - target) || 0;
      if (reach >= step) return;
      blocking = place;
      step = reach;
    });
    if (blocking < 0) return;
    fit.weights.forEach((target, place) => (current[place] += step * (target - current[place])));
    current.splice(blocking, 1);
    fit.remove(blocking);
  }
}

/** The entry that gains most in exchange for the one at `place`, with all weights above 0. −1 if none gains. */
function bestReplacement(fit: Projection, { diagonal }: Gram, { eligible }: Limits, place: number): number {
  const { weights, coefficients, remainders, slopes } = fit;
  const links = fit.inverse[place];
  const pivot = links[place];
  const row = coefficients[place];
  const staysPositive = (entry: number, weight: number): boolean =>
    weights.every((own, other) => {
      const ratio = links[other] / pivot;
      const share = coefficients[other][entry] - ratio * row[entry];
      return other === place || own - ratio * weights[place] - share * weight > 0;
    });
  let best = -1;
  let most = weights[place] ** 2 / pivot;
  for (let entry = 0; entry < row.length; entry++) {
    const slope = slopes[entry] + (row[entry] * weights[place]) / pivot;
    const remainder = remainders[entry] + (row[entry] * row[entry]) / pivot;
    if (slope <= 0 || slope * slope <= (most + LEAST_GAIN) * remainder) continue;
    if (remainders[entry] <= EXPLAINED * diagonal[entry] || eligible[entry] === 0) continue;
    if (!staysPositive(entry, slope / remainder)) continue;
    best = entry;
    most = (slope * slope) / remainder;
  }
  return best;
}
