// Scenarios and weights that reproduce what trials have shown of a model.
//
// With a vector φ_s for each scenario (features.ts), minimise ‖Σ w_s φ_s‖² + λ · E(w) / M over a few weights w ≥ 0 that
// sum to 1. E is the energy distance, which settles what the trials leave open, and M the mean distance between two
// scenarios. Both terms together are a quadratic form wᵀKw, with
//
//     K_ij = φ_i · φ_j + λ (m_i + m_j − d_ij − M) / M
//
// The sum of 1 needs no constraint: the v ≥ 0 that minimises vᵀKv + (1 − Σ v)² is a multiple of the best w.
import { weightedSum } from '../../core/probabilities.js';
import type { CostModel } from '../../costs/cost-model.js';
import { streamedCosts } from '../../costs/costs.js';
import { packPoints } from '../../costs/points.js';
import type { Features } from './features.js';
import { costRow, type Candidates, type Choice } from './selection.js';
import { sparseWeights, type Gram } from './sparse-weights.js';

const SQUARED_DISTANCE: CostModel = { metric: 'wasserstein', order: 2, norm: 'l2', divisors: null, center: null };

/** Each of `required` is kept, with at least its own probability or an equal share, whichever is less. */
export function fitWeights(candidates: Candidates, features: Features, count: number, required: number[]): Choice {
  const { workspace, probabilities } = candidates;
  const weights = new Map(required.map((scenario) => [scenario, Math.min(probabilities[scenario], 1 / count)]));
  const left = 1 - [...weights.values()].reduce((sum, weight) => sum + weight, 0);
  if (left > count * Number.EPSILON) {
    const gram = gramOf(quadraticForm(candidates, features), weights, left);
    const eligible = eligibleOf(probabilities, features, required.length === count ? required : undefined);
    const fitted = workspace.progress.steps('fitting weights', 0, 1, (report) =>
      sparseWeights(gram, { count, reserved: new Set(required), eligible, report }),
    );
    const total = [...fitted.values()].reduce((sum, weight) => sum + weight, 0);
    for (const [scenario, weight] of fitted) {
      weights.set(scenario, (weights.get(scenario) ?? 0) + (left * weight) / total);
    }
  }
  const indices = Int32Array.from(weights.keys()).sort();
  return { indices, probabilities: Float64Array.from(indices, (scenario) => weights.get(scenario)!) };
}

/**
 * Above 0 for the scenarios that may get weight from the fit. Those with unknown features, or that cannot happen, get it
 * only where there is no other. `taken` has the kept scenarios if no place is free.
 */
function eligibleOf(probabilities: Float64Array, { known }: Features, taken?: number[]): Float64Array {
  const hasAny = (shares: Float64Array): boolean => (taken ?? [...shares.keys()]).some((own) => shares[own] > 0);
  const withFeatures = probabilities.map((probability, scenario) => probability * known[scenario]);
  return [withFeatures, probabilities].find(hasAny) ?? probabilities.map(() => 1);
}

/** K. Its products come from squared distances, for which there are kernels. */
function quadraticForm(candidates: Candidates, { length, values, energyWeight }: Features): Gram {
  const { workspace, probabilities, means } = candidates;
  const size = probabilities.length;
  const points = packPoints(workspace, { count: size, periods: 1, dimension: length, values }, SQUARED_DISTANCE);
  const featureCosts = { workspace, costs: streamedCosts(workspace, points) };
  const squares = new Float64Array(size);
  values.forEach((value, at) => (squares[Math.floor(at / length)] += value * value));
  const mean = weightedSum(probabilities, means);
  const factor = mean > 0 ? energyWeight / mean : 0;
  return {
    diagonal: squares.map((square, own) => square + factor * (2 * means[own] - mean)),
    row(own) {
      const distances = costRow(candidates, own);
      const row = costRow(featureCosts, own);
      for (let other = 0; other < size; other++) {
        const product = (squares[own] + squares[other] - row[other]) / 2;
        row[other] = product + factor * (means[own] + means[other] - distances[other] - mean);
      }
      return row;
    },
  };
}

/** The matrix G = K + 1 for the share `left` of the weight, when the rest is `given` out already. */
function gramOf(form: Gram, given: Map<number, number>, left: number): Gram {
  const offsets = new Float64Array(form.diagonal.length);
  for (const [scenario, weight] of given) {
    form.row(scenario).forEach((entry, other) => (offsets[other] += (entry * weight) / left));
  }
  let constant = 1;
  for (const [scenario, weight] of given) constant += (offsets[scenario] * weight) / left;
  return {
    diagonal: form.diagonal.map((entry, own) => entry + 2 * offsets[own] + constant),
    row(own) {
      const row = form.row(own);
      for (let other = 0; other < row.length; other++) row[other] += offsets[own] + offsets[other] + constant;
      return row;
    },
  };
}
