// Cross-validation: how a result does on paths that it was not built from. The set is cut into five runs of
// neighbouring scenarios. Five times, the result is built on four runs and measured on the fifth.
import { conflict, flag } from '../core/options.js';
import { toProbabilities, usualWeight, weightedSum } from '../core/probabilities.js';
import { subset } from '../core/scenario-set.js';
import { gather, ascending } from '../core/sorting.js';
import { firstEquals, membersOf, supportOf, type Support } from '../core/support.js';
import type { ComputeOptions, ScenarioSet } from '../core/types.js';
import { toDistance } from '../costs/cost-model.js';
import { membersByGroup } from './groups.js';
import { overlapping, windowStarts } from './overlap.js';

const FOLDS = 5;
/**
 * In a set of at least this many scenarios, one counts as recurring if it has this share of all probability and this
 * many times a usual weight.
 */
const LEAST_TO_TELL = 20;
const RECURRING_SHARE = 0.05;
const RECURRING_FACTOR = 10;

export interface Fold {
  training: ScenarioSet;
  /** The training scenarios' places in the whole set. */
  indices: Int32Array;
  test: ScenarioSet;
  /** The same for those. */
  tested: Int32Array;
  /** The probability of the test scenarios. */
  share: number;
}

/** Copies of a scenario would be tried against themselves, so those of one group count as one. */
export function toValidate(input: ScenarioSet, groups?: string[]): Support & { set: ScenarioSet } {
  const firstOf = firstEquals(input);
  for (const members of groups ? membersByGroup(groups).values() : []) {
    const firstInGroup = new Map(Array.from(members, (member) => [firstOf[member], member] as const).reverse());
    for (const member of members) firstOf[member] = firstInGroup.get(firstOf[member])!;
  }
  const support = supportOf(firstOf, input.probabilities, { least: 2 });
  return { ...support, set: membersOf(input, support) };
}

/** The run of each scenario. Each group is cut on its own, and the only member of one is in no run. */
function runsOf(count: number, groups?: string[]): Int32Array {
  const runs = new Int32Array(count).fill(-1);
  for (const members of groups ? membersByGroup(groups).values() : [ascending(new Int32Array(count))]) {
    for (let run = 0; run < FOLDS && (members.length > 1 || !groups); run++) {
      const [from, to] = [run, run + 1].map((edge) => Math.floor((edge * members.length) / FOLDS));
      for (const member of members.subarray(from, to)) runs[member] = run;
    }
  }
  return runs;
}

/**
 * The folds hold out runs of neighbours, since neighbouring days of a history are alike, and one would give the other
 * away. Windows that overlap a held-out one are not built on. Runs without probability are passed over.
 */
export function* foldsOf(set: ScenarioSet, groups?: string[]): Generator<Fold> {
  const { count, probabilities } = set;
  const all = ascending(new Int32Array(count));
  const recurs = recurring(probabilities);
  const part = (indices: Int32Array, weights: Float64Array): ScenarioSet =>
    subset(set, indices, toProbabilities(gather(weights, indices), indices.length));
  const starts = windowStarts(set);
  const runs = runsOf(count, groups);
  const splits = [];
  for (let fold = 0; fold < FOLDS; fold++) {
    const heldOut = probabilities.map((_, scenario) =>
      recurs[scenario] ? 1 / FOLDS : Number(runs[scenario] === fold),
    );
    const share = weightedSum(probabilities, heldOut);
    if (share === 0) continue;
    let indices = all.filter((scenario) => heldOut[scenario] < 1);
    if (!indices.some((scenario) => probabilities[scenario] > 0)) {
      throw conflict(
        '`validate` builds on some scenarios and tries the others, so at least two must have probability.',
      );
    }
    if (starts) {
      const touches = overlapping(
        starts,
        set.periods,
        all.filter((scenario) => heldOut[scenario] === 1),
      );
      indices = indices.filter((scenario) => !touches[scenario]);
    }
    splits.push({ heldOut, indices, share, isUsable: indices.some((scenario) => probabilities[scenario] > 0) });
  }
  const usable = splits.filter(({ isUsable }) => isUsable);
  if (splits.length === 0) {
    throw conflict('`validate` holds some scenarios of each group out, so a group needs at least two.');
  }
  if (usable.length === 0) {
    throw conflict(
      'These scenarios are overlapping windows, and too few to hold some out that share no period with the others. Use a longer history, or a longer `stride`.',
    );
  }
  const usableShare = groups || usable.length < splits.length ? usable.reduce((sum, { share }) => sum + share, 0) : 1;
  for (const { heldOut, indices, share } of usable) {
    const testWeights = probabilities.map((probability, scenario) => probability * heldOut[scenario]);
    const trainingWeights = probabilities.map((probability, scenario) => probability - testWeights[scenario]);
    const tested = all.filter((scenario) => heldOut[scenario] > 0);
    yield {
      training: part(indices, trainingWeights),
      indices,
      test: part(tested, testWeights),
      tested,
      share: share / usableShare,
    };
  }
}

/** A scenario that outweighs most others by far, such as a day without rain, recurs all year. Every run gets a part of it. */
function recurring(probabilities: Float64Array): Uint8Array {
  const many = probabilities.length >= LEAST_TO_TELL;
  const least = many ? Math.max(RECURRING_SHARE, RECURRING_FACTOR * usualWeight(probabilities)) : Infinity;
  return Uint8Array.from(probabilities, (probability) => Number(probability >= least));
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

export interface Validation {
  /** The set to cut into runs. */
  set: ScenarioSet;
  groups?: string[];
  /** The power in which distances add up. */
  power: number;
  /** Builds on a fold's training scenarios, and gives the distance of its test scenarios. */
  distanceOn(fold: Fold, onProgress: Listener): number;
}

/** Builds a result, and with `validate` once more for each fold. */
export function validated<Result extends Validated>(
  options: ComputeOptions & { validate?: boolean },
  build: (onProgress: Listener) => Result,
  prepare: (result: Result) => Validation,
): Result {
  const { onProgress } = options;
  if (!flag('validate', options.validate)) return build(onProgress);
  const first = 1 / FOLDS;
  const result = build(stretch(onProgress, 0, first));
  const { set, groups, power, distanceOn } = prepare(result);
  let total = 0;
  let done = 0;
  for (const fold of foldsOf(set, groups)) {
    const [from, to] = [done, done + 1].map((edge) => first + ((1 - first) * edge) / FOLDS);
    done++;
    total += fold.share * distanceOn(fold, stretch(onProgress, from, to, 'validating')) ** power;
  }
  onProgress?.({ fraction: 1, phase: 'done' });
  return Object.assign(result, { heldOutDistance: toDistance(total, power) });
}

/** From this many times the distance to the sample on, that distance says little about new paths. */
export const OVERFITTED = 1.5;

export function heldOutWarnings(heldOut: number | undefined, inSample: number, advice: string): string[] {
  if (heldOut === undefined || heldOut <= OVERFITTED * inSample) return [];
  const [unseen, seen] = [heldOut, inSample].map((distance) => Number(distance.toPrecision(3)));
  return [
    `The distance is ${unseen} on held-out paths, against ${seen} on the sample, so the result fits this sample's noise. ${advice}`,
  ];
}
