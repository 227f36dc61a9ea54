// What a reduction remembers of its input, so that the input's sequence can be laid out again from the kept scenarios.

import { counted, isList, show } from './errors.js';
import { invalidData } from './scenario-set.js';
import type { ScenarioInput, ScenarioSet } from './types.js';

/** The fields of a reduction that tell which kept scenario stands for each input. */
export interface Sequence {
  /** The inputs that were kept, in the order of the kept scenarios. */
  indices: Int32Array;
  /** For each input, the index of the kept input that stands for it. */
  assignment: Int32Array;
  /** The input's labels, if it had any. */
  inputLabels?: string[];
  /** The input's probabilities, unless they were all equal. */
  inputProbabilities?: Float64Array;
  /** From the command and the workbench: the time of each period of each input, unless the labels tell it. */
  inputTimes?: string[];
  /** From the same: the periods that the input's clocks skipped or doubled. */
  inputClockChanges?: ClockChange[];
}

/** A period that a history has no row for, since the clocks skipped it, or two rows. */
export interface ClockChange {
  /** Among all periods of all scenarios. */
  place: number;
  /** The time of the second row. Missing for a skipped period. */
  repeatedAs?: string;
}

const FIELDS = [
  'indices',
  'assignment',
  'inputLabels',
  'inputProbabilities',
  'inputTimes',
  'inputClockChanges',
] as const;

/** Those of the fields that a result has. */
export function sequenceOf(result: Partial<Sequence>): Partial<Sequence> {
  return Object.fromEntries(FIELDS.flatMap((name) => (result[name] === undefined ? [] : [[name, result[name]]])));
}

export function rememberInput({ labels, probabilities }: ScenarioSet): Partial<Sequence> {
  const areEqual = probabilities.every((probability) => probability === probabilities[0]);
  return { ...(labels && { inputLabels: labels }), ...(!areEqual && { inputProbabilities: probabilities }) };
}

/** For each input, the place among the `kept` scenarios of the one that stands for it. */
export function placesOf({ indices, assignment }: Partial<Sequence>, kept: number): Int32Array {
  if (!isList(indices) || !isList(assignment) || indices.length !== kept) {
    throw invalidData(
      `A reduction needs the lists indices, with one for each of its ${counted(kept, 'scenario')}, and assignment; got ${show(indices)} and ${show(assignment)}.`,
    );
  }
  const placeOf = new Map(Array.from(indices, (index, place) => [index, place]));
  return Int32Array.from(Array.from(assignment), (index, input) => {
    const place = placeOf.get(index);
    if (place !== undefined) return place;
    throw invalidData(`Input ${input} is assigned to ${show(index)}, which is not among the reduction's indices.`);
  });
}

/** A result as it is, and plain scenarios as a result that holds only them. */
export function asResult<Result extends { scenarios: ScenarioInput }>(given: ScenarioInput | Result): Result {
  const isResult = typeof given === 'object' && given !== null && 'scenarios' in given;
  return (isResult ? given : { scenarios: given }) as Result;
}
