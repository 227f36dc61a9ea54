// Matches a model's results to the kept scenarios.
import { counted, show } from '../core/errors.js';
import { placesByCounting, placesByName, strangerAmong, timeOfLabel } from '../core/label-matching.js';
import { invalidData, readSet, subset, withAxisLabels } from '../core/scenario-set.js';
import { inFullLength, type MaybeSegmented } from '../core/segments.js';
import type { Sequence } from '../core/sequence.js';
import type { ScenarioSet } from '../core/types.js';

interface Kept {
  reduction: MaybeSegmented & Partial<Sequence>;
  kept: ScenarioSet;
  /** The kept scenarios with their segments undone. */
  full: ScenarioSet;
}

/** The given values in the order of the kept scenarios, and in full length. */
export function forKept(given: ScenarioSet, all: Kept, onNote?: (note: string) => void): ScenarioSet {
  const { reduction, kept, full } = all;
  const fits = (set: ScenarioSet): boolean =>
    set.count === kept.count && [kept.periods, full.periods].includes(set.periods);
  const values = fits(given) && kept.count > 1 ? given : (cutAtKeptTimes(given, all) ?? given);
  if (!fits(values)) {
    const periods = kept.periods === full.periods ? `${full.periods}` : `${kept.periods} or ${full.periods}`;
    throw invalidData(
      `The values have ${counted(values.count, 'scenario')} of ${counted(values.periods, 'period')}. They need one scenario for each of the ${kept.count} kept ones, with ${periods} periods.`,
    );
  }
  const order = new Int32Array(kept.count);
  placesOfValues(values, all, onNote).forEach((place, scenario) => (order[place] = scenario));
  const ordered = subset(values, order, kept.probabilities);
  if (kept.labels) ordered.labels = kept.labels;
  if (values.periods !== full.periods) return inFullLength({ ...reduction, scenarios: ordered });
  return withAxisLabels(ordered, { periodLabels: full.periodLabels });
}

/** A model may list the scenarios in an order of its own, such as by date. Where it has kept their names, those count. */
function placesOfValues(
  { count, labels }: ScenarioSet,
  { kept, reduction }: Kept,
  onNote?: (note: string) => void,
): number[] {
  const indices = reduction.indices && Array.from(reduction.indices, String);
  const names = kept.labels ?? indices;
  const byName = labels && names && placesByName(labels, names);
  if (byName) return byName;
  const byCounting = labels && placesByCounting(labels);
  const byIndex = labels && indices && !byCounting && placesByName(labels, indices);
  if (byIndex) return byIndex;
  const hasOurNames = labels?.some((label) => !/^\d+$/.test(label) && names?.includes(label));
  // The only scenario of a table may be named after its column.
  const isAlone = count === 1 && Number.isNaN(timeOfLabel(labels?.[0] ?? '', true));
  if (labels && kept.labels && !isAlone && (!byCounting || hasOurNames)) {
    const { at, isRepeat } = strangerAmong(labels, kept.labels);
    const fault = isRepeat ? 'comes twice' : `is none of the kept ones, such as ${show(kept.labels[0])}`;
    throw invalidData(
      `Scenario ${at} of the values is named ${show(labels[at])}, which ${fault}, so the names do not match one to one. Use the kept scenarios' names, or number them in their order.`,
    );
  }
  if (count > 1) onNote?.("The values lack the kept scenarios' names, so they were matched by their order.");
  return byCounting ?? [...Array(count).keys()];
}

/** A table over time with the kept scenarios' rows alone, as PyPSA writes it. Its columns become the components. */
function cutAtKeptTimes(table: ScenarioSet, { kept, full, reduction }: Kept): ScenarioSet | undefined {
  const { count: columns, periods: rows, dimension, periodLabels = [] } = table;
  const periods = rows / kept.count;
  if (!kept.labels || ![kept.periods, full.periods].includes(periods) || periodLabels.length === 0) return undefined;
  const inputPeriods = full.periods * (full.resampled?.step ?? 1);
  const starts = kept.labels.map((label, place) => {
    const firstTime = reduction.inputTimes?.[(reduction.indices?.[place] ?? place) * inputPeriods];
    const firstClock = /^\d\d:\d\d/.test(full.periodLabels?.[0] ?? '') ? ` ${full.periodLabels![0]}` : '';
    return firstTime ?? label + firstClock;
  });
  const firstRows = starts.map((_, run) => periodLabels[run * periods]);
  if (firstRows.some((label) => Number.isNaN(timeOfLabel(label, true)) && Number.isNaN(timeOfLabel(label, false)))) {
    return undefined;
  }
  const places = placesByName(firstRows, starts);
  if (!places) {
    throw invalidData(
      `The values have a run of ${counted(periods, 'row')} from ${show(firstRows[strangerAmong(firstRows, starts).at])}, where no kept scenario starts.`,
    );
  }
  const width = columns * dimension;
  const values = new Float64Array(rows * width);
  table.values.forEach((value, at) => {
    const column = Math.floor(at / (rows * dimension));
    const row = Math.floor(at / dimension) % rows;
    values[row * width + column * dimension + (at % dimension)] = value;
  });
  const names = dimension === 1 ? (table.labels ?? table.componentLabels) : table.componentLabels;
  return readSet({
    count: kept.count,
    periods,
    dimension: width,
    values,
    labels: places.map((place) => kept.labels![place]),
    componentLabels: names?.length === width ? names : undefined,
  });
}
