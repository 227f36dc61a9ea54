// Checks a batch of a stream, and the weights beside it.
import { FantreeError, isList, show } from '../core/errors.js';
import { checkKeys } from '../core/options.js';
import { checkSameShape, invalidData, readSet } from '../core/scenario-set.js';
import type { ScenarioInput, ScenarioSet } from '../core/types.js';
import type { Shape } from './rows.js';

/** How often each scenario of a batch counts: a list, also as `{ weights }`, or one number for all. */
export type BatchWeights = number | ArrayLike<number> | { weights?: ArrayLike<number> };

/** The sum of all weights of a stream must stay finite. */
const LARGEST_WEIGHT = 1e280;

export function readWeights(given: BatchWeights | undefined, count: number): Float64Array | undefined {
  if (typeof given === 'object' && given !== null && !isList(given)) {
    checkKeys(given, ['weights'], 'add');
    return readWeights((given as { weights?: ArrayLike<number> }).weights, count);
  }
  if (given === undefined) return undefined;
  const weights = typeof given === 'number' ? new Float64Array(count).fill(given) : (given as ArrayLike<number>);
  if (!isList(weights) || weights.length !== count) {
    throw new FantreeError(
      'invalid-probabilities',
      `A batch needs ${count} weights, one per scenario; got ${show(given)}.`,
    );
  }
  for (let scenario = 0; scenario < count; scenario++) {
    const weight = weights[scenario];
    if (typeof weight === 'number' && weight >= 0 && weight <= LARGEST_WEIGHT) continue;
    throw new FantreeError(
      'invalid-probabilities',
      `The weight of scenario ${scenario} of the batch is ${show(weight)}. It must be a number from 0 to ${LARGEST_WEIGHT}.`,
    );
  }
  return Float64Array.from(weights);
}

/** Undefined for an empty list, since a quiet hour is no fault. */
export function readBatch(batch: ScenarioInput): ScenarioSet | undefined {
  return isList(batch) && batch.length === 0 ? undefined : readSet(batch);
}

export function checkFitsStream(stream: Shape, batch: Shape): void {
  checkSameShape(stream, batch);
  const [ours, theirs] = [stream, batch].map(({ componentLabels }) => componentLabels?.map(show).join(', '));
  if (ours && theirs && ours !== theirs) {
    throw invalidData(`The stream has the components ${ours}, and these scenarios ${theirs}.`);
  }
}
