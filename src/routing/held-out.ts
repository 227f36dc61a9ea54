// How a result does on paths that it was not built from: five times, build on four runs and try the fifth.
import { conflict, flag } from '../core/options.js';
import { toProbabilities } from '../core/probabilities.js';
import { subset } from '../core/scenario-set.js';
import { ascending } from '../core/sorting.js';
import type { ComputeOptions, ScenarioSet } from '../core/types.js';
import { toDistance } from '../costs/cost-model.js';

const FOLDS = 5;

export interface Fold {
  training: ScenarioSet;
  /** The training scenarios' places in the whole set. */
  indices: Int32Array;
  test: ScenarioSet;
  /** The probability of the test scenarios. */
  share: number;
}

/** Runs of neighbours, since neighbouring days of a history are alike. Runs without probability are passed over. */
export function* foldsOf(set: ScenarioSet): Generator<Fold> {
  const all = ascending(new Int32Array(set.count));
  const weightsOf = (indices: Int32Array): Float64Array =>
    Float64Array.from(indices, (index) => set.probabilities[index]);
  const part = (indices: Int32Array): ScenarioSet =>
    subset(set, indices, toProbabilities(weightsOf(indices), indices.length));
  for (let fold = 0; fold < FOLDS; fold++) {
    const [from, to] = [fold, fold + 1].map((edge) => Math.floor((edge * set.count) / FOLDS));
    const share = weightsOf(all.subarray(from, to)).reduce((sum, weight) => sum + weight, 0);
    if (share === 0) continue;
    const indices = all.filter((index) => index < from || index >= to);
    if (!weightsOf(indices).some((weight) => weight > 0)) {
      throw conflict(
        '`validate` builds on some scenarios and tries the others, so more than one fifth of them must have probability.',
      );
    }
    yield { training: part(indices), indices, test: part(all.subarray(from, to)), share };
  }
}

type Listener = ComputeOptions['onProgress'];

/** What the `validate` option adds to a result. */
export interface Validated {
  /** With `validate`: the distance on paths that the result was not built from. */
  heldOutDistance?: number;
}

/** A listener for the stretch from `from` to `to` of a job, which only the last stretch ends. */
export function stretch(listener: Listener, from: number, to: number, name?: string): Listener {
  if (typeof listener !== 'function') return listener;
  return ({ fraction, phase }) => {
    if (fraction < 0.999) listener({ fraction: from + (to - from) * fraction, phase: name ?? phase });
  };
}

/**
 * Builds a result, and with `validate` once more for each fold. `prepare` gives the set to cut, the power in which
 * distances add up, and how to get a fold's distance.
 */
export function validated<Result extends Validated>(
  options: ComputeOptions & { validate?: boolean },
  build: (onProgress: Listener) => Result,
  prepare: (result: Result) => [set: ScenarioSet, power: number, score: (fold: Fold, onProgress: Listener) => number],
): Result {
  const { onProgress } = options;
  if (!flag('validate', options.validate)) return build(onProgress);
  const first = 1 / FOLDS;
  const result = build(stretch(onProgress, 0, first));
  const [set, power, score] = prepare(result);
  let [total, done] = [0, 0];
  for (const fold of foldsOf(set)) {
    const [from, to] = [done, ++done].map((edge) => first + ((1 - first) * edge) / FOLDS);
    total += fold.share * score(fold, stretch(onProgress, from, to, 'validating')) ** power;
  }
  onProgress?.({ fraction: 1, phase: 'done' });
  return Object.assign(result, { heldOutDistance: toDistance(total, power) });
}

/** From this many times the distance to the sample on, that distance says little about new paths. */
const OVERFITTED = 1.5;

export function heldOutWarnings(heldOut: number | undefined, inSample: number, advice: string): string[] {
  if (heldOut === undefined || heldOut <= OVERFITTED * inSample) return [];
  const [unseen, seen] = [heldOut, inSample].map((distance) => Number(distance.toPrecision(3)));
  return [
    `The distance is ${unseen} on held-out paths, against ${seen} on the sample, so the result fits this sample's noise. ${advice}`,
  ];
}
