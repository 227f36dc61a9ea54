// A reducer's state as plain data, which passes through JSON as it is.
import { isList, show } from '../core/errors.js';
import { invalidData, readSet } from '../core/scenario-set.js';
import type { AxisLabels, ScenarioSet } from '../core/types.js';
import { readWeights } from './batch.js';
import type { Arrivals } from './rows.js';
import type { Criteria } from './settings.js';

export const SUMMARY_FORMAT = 'fantree-summary';
/** Raise it when a field's meaning changes, and keep reading the older ones. */
export const SUMMARY_VERSION = 1;

/** Weighted scenarios that stand for a stream. Store or send it whole, as JSON or by `structuredClone`. */
export interface StreamSummary {
  format: 'fantree-summary';
  version: number;
  /** How many scenarios the stream has had. */
  seen: number;
  /** Of their values, by which a second pass knows that it has had the same. */
  checksum: number;
  /** Missing until a scenario with any weight has come. */
  sample?: SummarySample;
}

/** The scenarios that a {@link StreamSummary} holds. */
export interface SummarySample extends AxisLabels {
  count: number;
  periods: number;
  dimension: number;
  values: number[];
  /** For how much of the stream each stands. */
  weights: number[];
  /** Where each stood in the stream. */
  places: number[];
  labels?: (string | null)[];
  /** What a `scale` that is taken from the data came to. */
  scale?: number[];
  /** The costs and the extremes by which they were drawn. */
  criteria: Criteria;
}

export interface CheckedSample extends Arrivals, Pick<SummarySample, 'scale' | 'criteria'> {
  set: ScenarioSet;
}

export function readSummary(given: StreamSummary): { seen: number; checksum: number; sample?: CheckedSample } {
  if (given?.format !== SUMMARY_FORMAT) throw invalidData(`merge takes what summary() gave; got ${show(given)}.`);
  const { version, seen, checksum, sample } = given;
  if (version !== SUMMARY_VERSION) {
    throw invalidData(
      `The summary has format version ${show(version)}, and this release reads version ${SUMMARY_VERSION}. A later one needs a newer fantree.`,
    );
  }
  const damaged = (field: string): Error =>
    invalidData(`The summary is damaged: its field ${field} does not fit the others.`);
  if (!Number.isSafeInteger(seen) || seen < 0) throw damaged('seen');
  if (checksum !== checksum >>> 0) throw damaged('checksum');
  if (sample === undefined) return { seen, checksum };
  const set = readSet({ ...sample, labels: undefined });
  const { count, values } = set;
  const { places, labels, scale, criteria } = sample;
  const isPlace = (place: number, at: number): boolean =>
    Number.isSafeInteger(place) && place < seen && place > (places[at - 1] ?? -1);
  if (!isList(places) || places.length !== count || !Array.from(places).every(isPlace)) throw damaged('places');
  if (labels && (!Array.isArray(labels) || labels.length !== count)) throw damaged('labels');
  if (typeof criteria?.costs !== 'string' || !Array.isArray(criteria.extremes)) throw damaged('criteria');
  const weights = readWeights(sample.weights, count);
  if (!weights) throw damaged('weights');
  return { seen, checksum, sample: { set, count, values, weights, places, labels, scale, criteria } };
}
