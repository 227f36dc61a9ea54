// Finds the scenarios of an earlier result in a new input, and says what has changed.
import { invalidOption } from '../core/options.js';
import { checkSameShape } from '../core/scenario-set.js';
import { inFullLength, type MaybeSegmented } from '../core/segments.js';
import { asResult } from '../core/sequence.js';
import type { ScenarioInput, ScenarioSet } from '../core/types.js';

/** An earlier result, what `read` made of its file, or only its scenarios. */
export type Previous = ScenarioInput | MaybeSegmented;

/** How a selection differs from the `previous` one. */
export interface Changes {
  /** The inputs that were kept before and still are. */
  stayed: number[];
  /** The inputs that are newly kept. */
  added: number[];
  /** The places among the previous scenarios of those that are no longer kept, although the input still has them. */
  removed: number[];
  /** The same for those that the input no longer has. */
  missing: number[];
}

/**
 * For each previous scenario the input that it is, or −1. Equal values go before an equal label, since a label may only
 * count the rows.
 */
export function findPrevious(input: ScenarioSet, previous: Previous): number[] {
  if (typeof previous !== 'object' || previous === null) {
    throw invalidOption('previous', 'an earlier result, or its scenarios', previous);
  }
  const earlier = inFullLength(asResult<MaybeSegmented>(previous));
  checkSameShape(input, earlier);
  const length = input.periods * input.dimension;
  const byLastValue = new Map<number, number[]>();
  const byLabel = new Map<string, number[]>();
  for (let place = 0; place < earlier.count; place++) {
    byLastValue.set(earlier.values[(place + 1) * length - 1], []);
    if (earlier.labels) byLabel.set(earlier.labels[place], []);
  }
  for (let scenario = 0; scenario < input.count; scenario++) {
    if (input.probabilities[scenario] === 0) continue;
    byLastValue.get(input.values[(scenario + 1) * length - 1])?.push(scenario);
    if (input.labels) byLabel.get(input.labels[scenario])?.push(scenario);
  }
  const found = Array<number>(earlier.count).fill(-1);
  const taken = new Set<number>();
  const isEqual = (place: number, scenario: number): boolean =>
    earlier.values
      .subarray(place * length, (place + 1) * length)
      .every((value, at) => value === input.values[scenario * length + at]);
  const withLabelOf = (place: number): number[] => (earlier.labels && byLabel.get(earlier.labels[place])) ?? [];
  const withLastValueOf = (place: number): number[] => byLastValue.get(earlier.values[(place + 1) * length - 1])!;
  // Each pass serves all places before the next begins, so that a weaker match cannot take a stronger one's scenario.
  const match = (candidatesOf: (place: number) => number[], fits: typeof isEqual): void => {
    for (let place = 0; place < earlier.count; place++) {
      if (found[place] >= 0) continue;
      found[place] = candidatesOf(place).find((scenario) => !taken.has(scenario) && fits(place, scenario)) ?? -1;
      taken.add(found[place]);
    }
  };
  match(withLabelOf, isEqual);
  match(withLastValueOf, isEqual);
  match(withLabelOf, () => true);
  return found;
}

export function changesOf(found: number[], indices: Int32Array): Changes {
  const before = new Set(found);
  const now = new Set(indices);
  const places = [...found.keys()];
  return {
    stayed: [...indices].filter((index) => before.has(index)),
    added: [...indices].filter((index) => !before.has(index)),
    removed: places.filter((place) => found[place] >= 0 && !now.has(found[place])),
    missing: places.filter((place) => found[place] < 0),
  };
}

export const NONE_FOUND =
  'None of the `previous` scenarios is in the input, by its label or its values, so all are new. If their values were moved or rounded, both need labels.';
