// Checks what a file of ours holds beside its scenarios: their durations, and the sequence of a reduction's input.

import { counted } from '../core/errors.js';
import { toProbabilities } from '../core/probabilities.js';
import { readDurations } from '../core/segments.js';
import { placesOf, sequenceOf } from '../core/sequence.js';
import type { ScenarioSet } from '../core/types.js';
import type { Reading, Stored } from './options.js';

type Checked = Omit<Stored, 'durations'> & { durations?: Int32Array };

export function storedFields(set: ScenarioSet, { stored = {}, notes }: Reading): Checked {
  const groups = Array.isArray(stored.groups) &&
    stored.groups.length === set.count && { groups: stored.groups.map(String) };
  return { ...segmentsOf(set, stored, notes), ...checkedSequence(set, stored, notes), ...groups };
}

function segmentsOf(set: ScenarioSet, { durations: given, inputPeriodLabels }: Stored, notes: string[]): Checked {
  if (given === undefined) return {};
  const { durations, length } = readDurations(given, set);
  notes.push(
    `Each scenario is stored as ${counted(set.periods, 'segment')}, which last ${counted(length, 'period')} in all.`,
  );
  return { durations, ...(inputPeriodLabels && { inputPeriodLabels }) };
}

/** The scenarios are of use without it, so a sequence that no longer fits them is only left out. */
function checkedSequence(set: ScenarioSet, stored: Stored, notes: string[]): Checked {
  const { indices, assignment, inputProbabilities } = stored;
  if (assignment === undefined) {
    return sequenceOf({ inputTimes: stored.inputTimes, inputClockChanges: stored.inputClockChanges });
  }
  try {
    const { length } = placesOf(stored, set.count);
    return {
      ...sequenceOf(stored),
      indices: Int32Array.from(indices!),
      assignment: Int32Array.from(assignment),
      ...(inputProbabilities && { inputProbabilities: toProbabilities(inputProbabilities, length) }),
    };
  } catch (error) {
    notes.push(`Left out the assignment of the inputs. ${(error as Error).message}`);
    return {};
  }
}
