import { counted, show } from '../core/errors.js';
import { checkSetSize } from '../core/limits.js';
import { invalidData, readSet, subset, withAxisLabels } from '../core/scenario-set.js';
import { inFullLength, type MaybeSegmented } from '../core/segments.js';
import { asResult, placesOf, type Sequence } from '../core/sequence.js';
import { ascending } from '../core/sorting.js';
import type { ScenarioInput, ScenarioSet } from '../core/types.js';

/** A result of `reduce` or `segment`, or what `read` made of its JSON. */
export type Expandable = MaybeSegmented & Partial<Sequence>;

/**
 * A set as long as the reduction's input, in which each scenario is replaced by the one that stands for it. Segments
 * are undone. `values` takes the place of the kept scenarios: it has one scenario for each of them, such as a model's
 * dispatch, with any components.
 *
 * @example expand(reduce(days, { count: 8, segments: 6 }), dispatch).count // 365
 */
export function expand(reduction: Expandable, values?: ScenarioInput): ScenarioSet {
  const { scenarios, assignment, durations } = asResult<Expandable>(reduction);
  if (assignment === undefined && durations === undefined) {
    throw invalidData(
      'These scenarios do not say which of them stands for each input. Pass the whole result of reduce or segment. Of the files, only JSON holds that.',
    );
  }
  const kept = readSet(scenarios);
  const own = inFullLength(reduction);
  const source = values === undefined ? own : fitted(readSet(values), kept, own, reduction);
  if (assignment === undefined) return { ...source, values: source.values.slice(), probabilities: kept.probabilities };
  const places = placesOf(reduction, kept.count);
  checkSetSize(places.length, source.periods, source.dimension);
  const whole = subset({ ...source, labels: undefined }, places, new Float64Array(0));
  const { inputLabels: labels, inputProbabilities: probabilities } = reduction;
  return readSet({ ...whole, labels, probabilities });
}

/** The given values in the order of the kept scenarios, and in full length. */
function fitted(values: ScenarioSet, kept: ScenarioSet, full: ScenarioSet, reduction: Expandable): ScenarioSet {
  if (values.count !== kept.count || (values.periods !== kept.periods && values.periods !== full.periods)) {
    const periods = kept.periods === full.periods ? `${full.periods}` : `${kept.periods} or ${full.periods}`;
    throw invalidData(
      `The values have ${counted(values.count, 'scenario')} of ${counted(values.periods, 'period')}. They need one scenario for each of the ${kept.count} kept ones, with ${periods} periods.`,
    );
  }
  const names = kept.labels ?? (reduction.indices && Array.from(reduction.indices, String));
  const ordered = subset(values, orderByLabels(values, names), kept.probabilities);
  if (kept.labels) ordered.labels = kept.labels;
  if (values.periods !== full.periods) return inFullLength({ ...reduction, scenarios: ordered });
  return withAxisLabels(ordered, { periodLabels: full.periodLabels });
}

/** A model may list the scenarios in an order of its own, such as by date. Where it has kept their names, those count. */
function orderByLabels({ count, labels }: ScenarioSet, names: string[] | undefined): Int32Array {
  const inOrder = ascending(new Int32Array(count));
  if (!labels || !names || labels.every((label, place) => label === names[place])) return inOrder;
  const placeOf = new Map(labels.map((label, place) => [label, place]));
  if (new Set(names).size === count && names.every((name) => placeOf.has(name))) {
    return Int32Array.from(names, (name) => placeOf.get(name)!);
  }
  // A number may only count the scenarios, and equal the index of another by chance.
  const misplaced = labels.findIndex(
    (label, place) => !/^\d+$/.test(label) && names.includes(label) && label !== names[place],
  );
  if (misplaced < 0) return inOrder;
  throw invalidData(
    `Scenario ${misplaced} of the values is named ${show(labels[misplaced])}, where the reduction has ${show(names[misplaced])}, and the names do not match one to one. Use the kept scenarios' names, or their order.`,
  );
}
