import { show } from '../core/errors.js';
import { checkSetSize } from '../core/limits.js';
import { checkKeys, invalidOption } from '../core/options.js';
import { invalidData, readSet, subset } from '../core/scenario-set.js';
import { inFullLength, type MaybeSegmented } from '../core/segments.js';
import { asResult, placesOf, type Sequence } from '../core/sequence.js';
import type { ScenarioInput, ScenarioSet } from '../core/types.js';
import { forKept } from './for-kept.js';
import { inFinePeriods } from './resample.js';

/** A result of `reduce` or `segment`, or what `read` made of its JSON. */
export type Expandable = MaybeSegmented & Partial<Sequence>;

/** The options of {@link expand}. */
export interface ExpandOptions {
  /** Hears if the values were matched to the kept scenarios by their order, for lack of names. */
  onNote?: (note: string) => void;
  /** Hears if the expanded totals are not those of the weighted scenarios. */
  onWarning?: (warning: string) => void;
}

const NOTABLE_DIFFERENCE = 0.001;

/**
 * A set as long as the reduction's input, in which each scenario is replaced by the one that stands for it. Segments
 * and resampling are undone. `values` takes the place of the kept scenarios: it has one scenario for each of them, such as a model's
 * dispatch, with any components.
 *
 * @example expand(reduce(days, { count: 8, segments: 6 }), dispatch).count // 365
 */
export function expand(
  reduction: Expandable | ScenarioSet,
  values?: ScenarioInput,
  options: ExpandOptions = {},
): ScenarioSet {
  checkKeys(options, ['onNote', 'onWarning'], 'expand');
  for (const [name, listener] of Object.entries(options)) {
    if (listener !== undefined && typeof listener !== 'function') throw invalidOption(name, 'a function', listener);
  }
  const result = asResult<Expandable>(reduction);
  const { assignment, durations } = result;
  const kept = readSet(result.scenarios);
  if (assignment === undefined && durations === undefined && !kept.resampled) {
    throw invalidData(
      'These scenarios do not say which of them stands for each input. Pass the whole result of reduce or segment. Of the files, only JSON holds that.',
    );
  }
  const source = inInputPeriods(result, kept, values === undefined ? undefined : readSet(values), options.onNote);
  if (assignment === undefined) return { ...source, values: source.values.slice(), probabilities: kept.probabilities };
  const places = placesOf(result, kept.count);
  checkSetSize(places.length, source.periods, source.dimension);
  const whole = subset({ ...source, labels: undefined }, places, new Float64Array(0));
  const { inputLabels: labels, inputProbabilities: probabilities } = result;
  const expanded = readSet({ ...whole, labels, probabilities });
  const warning = options.onWarning && totalsWarning(source, kept.probabilities, expanded);
  if (warning) options.onWarning!(warning);
  return expanded;
}

/** The kept scenarios, or the values for them, without segments or coarser steps. */
function inInputPeriods(
  reduction: Expandable,
  kept: ScenarioSet,
  values?: ScenarioSet,
  onNote?: ExpandOptions['onNote'],
): ScenarioSet {
  const coarse = inFullLength(reduction);
  const fine = inFinePeriods(coarse);
  if (!values) return fine;
  const { resampled, ...plain } = values;
  const size = values.count === kept.count && kept.count > 1 ? values.periods : values.periods / kept.count;
  if (size === fine.periods) return forKept(plain, { reduction, kept, full: fine }, onNote);
  return inFinePeriods(forKept(plain, { reduction, kept, full: coarse }, onNote), coarse);
}

/** Fitted weights are not the shares of the inputs that the kept scenarios stand for, so the totals then differ. */
function totalsWarning(source: ScenarioSet, weights: Float64Array, whole: ScenarioSet): string | undefined {
  const meansOf = (
    { values, periods, dimension }: ScenarioSet,
    by: Float64Array,
    of = (value: number): number => value,
  ): number[] => {
    const means = new Array<number>(dimension).fill(0);
    values.forEach((value, at) => (means[at % dimension] += by[Math.floor(at / (periods * dimension))] * of(value)));
    return means;
  };
  const weighted = meansOf(source, weights);
  const sizes = meansOf(source, weights, Math.abs);
  const shares = meansOf(whole, whole.probabilities).map(
    (mean, c) => Math.abs(mean - weighted[c]) / (sizes[c] || Infinity),
  );
  const worst = shares.indexOf(shares.reduce((a, b) => Math.max(a, b)));
  if (!(shares[worst] > NOTABLE_DIFFERENCE)) return undefined;
  const name = source.componentLabels ? show(source.componentLabels[worst]) : `component ${worst}`;
  return `The expanded total of ${name} differs from the weighted one by ${Number((100 * shares[worst]).toPrecision(2))}%, since the kept scenarios' weights are not the shares of the inputs that they stand for. For totals, use the weights.`;
}
