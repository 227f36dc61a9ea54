// Several files as the components of one set. What one file lacks and another has is a missing value.
import { formatStamp } from '../core/dates.js';
import { show } from '../core/errors.js';
import { checkSetSize, checkValueCount } from '../core/limits.js';
import { toProbabilities } from '../core/probabilities.js';
import { stepsOf, type LongHistory } from './layouts/history.js';
import { matchLabels, type MatchedAxis } from './match-labels.js';
import type { Draft, GroupText } from './missing.js';
import { invalidFile, listed } from './options.js';
import { stemOf } from './several.js';

/** The columns' own names where those tell all components apart, and otherwise the files' names. */
function componentNames(files: string[], parts: { dimension: number; componentLabels?: string[] }[]): string[] {
  const areDistinct = (names: (string | undefined)[]): boolean =>
    new Set([...names, undefined, '']).size === names.length + 2;
  const own = parts.flatMap(
    ({ dimension, componentLabels }) => componentLabels ?? new Array(dimension).fill(undefined),
  );
  if (areDistinct(own)) return own;
  const stems = areDistinct(files.map(stemOf)) ? files.map(stemOf) : files;
  return parts.flatMap(({ dimension, componentLabels }, file) =>
    dimension === 1
      ? [stems[file]]
      : Array.from({ length: dimension }, (_, c) => `${stems[file]} ${componentLabels?.[c] ?? c}`),
  );
}

/** Rows of values from several parts side by side. `rowIn` gives a part's own row, or −1. */
function sideBySide(
  files: string[],
  parts: Pick<Draft, 'values' | 'dimension' | 'componentLabels' | 'placeOf'>[],
  rows: number,
  rowIn: (file: number, row: number) => number,
  nameOfRow: (row: number) => string,
): Required<Pick<Draft, 'values' | 'dimension' | 'componentLabels' | 'placeOf'>> {
  const sources = parts.flatMap(({ dimension }, file) => Array.from({ length: dimension }, (_, c) => ({ file, c })));
  const dimension = sources.length;
  checkValueCount([rows, 'period'], [dimension, 'component']);
  const indexIn = (row: number, { file, c }: (typeof sources)[number]): number =>
    rowIn(file, row) * parts[file].dimension + c;
  const values = new Float64Array(rows * dimension);
  sources.forEach((source, component) => {
    const own = parts[source.file].values;
    for (let row = 0; row < rows; row++) {
      const index = indexIn(row, source);
      values[row * dimension + component] = index < 0 ? NaN : own[index];
    }
  });
  const placeOf = (at: number): string => {
    const row = Math.floor(at / dimension);
    const source = sources[at % dimension];
    const index = indexIn(row, source);
    const file = show(files[source.file]);
    return index < 0
      ? `${nameOfRow(row)}, which ${file} does not have`
      : `${parts[source.file].placeOf?.(index) ?? nameOfRow(row)} of ${file}`;
  };
  return { values, dimension, componentLabels: componentNames(files, parts), placeOf };
}

/** From the first file that has the column there. */
function firstGroupText(
  parts: { groupText?: GroupText }[],
  placeIn: (file: number, place: number) => number,
): GroupText {
  return (name, place) =>
    parts
      .map(({ groupText }, file) => (placeIn(file, place) < 0 ? undefined : groupText?.(name, placeIn(file, place))))
      .find((text) => text !== undefined);
}

function sharedProbabilities(files: string[], drafts: Draft[], { places }: MatchedAxis): Float64Array | undefined {
  const weighted = [...drafts.keys()].filter((file) => drafts[file].probabilities);
  const inAll = (_: unknown, scenario: number): boolean => places.every((own) => own[scenario] >= 0);
  const weights = weighted.map((file) =>
    Float64Array.from(places[file], (own) => drafts[file].probabilities![own] ?? 0),
  );
  const shares = weights.map((own) => own.filter(inAll)).map((own) => toProbabilities(own, own.length));
  const odd = shares.findIndex((own) => own.some((share, at) => Math.abs(share - shares[0][at]) > 1e-6 * share));
  if (odd < 0) return weights[0];
  throw invalidFile(
    `${show(files[weighted[0]])} and ${show(files[weighted[odd]])} give the scenarios different probabilities.`,
  );
}

export function joinSets(files: string[], drafts: Draft[], notes: string[]): Draft {
  const scenarios = matchLabels(
    drafts.map(({ count, labels }, at) => ({ file: files[at], size: count, labels })),
    'scenario',
    notes,
  );
  const periods = matchLabels(
    drafts.map((draft, at) => ({ file: files[at], size: draft.periods, labels: draft.periodLabels })),
    'period',
    notes,
  );
  checkSetSize(scenarios.size, periods.size, drafts.length);
  const rowIn = (file: number, row: number): number => {
    const scenario = scenarios.places[file][Math.floor(row / periods.size)];
    const period = periods.places[file][row % periods.size];
    return scenario < 0 || period < 0 ? -1 : scenario * drafts[file].periods + period;
  };
  const nameIn = ({ labels }: MatchedAxis, place: number): string => show(labels?.[place] ?? place);
  const nameOfRow = (row: number): string =>
    `scenario ${nameIn(scenarios, Math.floor(row / periods.size))}, period ${nameIn(periods, row % periods.size)}`;
  const areColumns = scenarios.size === 1 && !scenarios.labels;
  const parts = drafts.map((draft) =>
    areColumns && draft.dimension === 1 ? { ...draft, componentLabels: draft.componentLabels ?? draft.labels } : draft,
  );
  return {
    ...sideBySide(files, parts, scenarios.size * periods.size, rowIn, nameOfRow),
    count: scenarios.size,
    periods: periods.size,
    labels: scenarios.labels,
    periodLabels: periods.labels,
    probabilities: sharedProbabilities(files, drafts, scenarios),
    groupText: firstGroupText(drafts, (file, scenario) => scenarios.places[file][scenario]),
  };
}

/** Histories are joined before they are cut, so that they need not start together. */
export function joinHistories(files: string[], histories: LongHistory[]): LongHistory {
  const [first] = histories;
  const stepOf = ({ clock }: LongHistory): string => (clock ? `steps by ${clock.step / 60} minutes` : 'has no dates');
  // Months are not all equally long.
  const differs = ({ clock }: LongHistory): boolean =>
    !(Math.abs((clock?.step ?? 0) - (first.clock?.step ?? 0)) <= 0.1 * (clock?.step ?? 0));
  const odd = histories.findIndex(differs);
  if (odd >= 0) {
    throw invalidFile(
      `${show(files[0])} ${stepOf(first)}, and ${show(files[odd])} ${stepOf(histories[odd])}, so their rows cannot be matched. Resample the finer one first.`,
    );
  }
  if (!first.clock) {
    const { size } = matchLabels(
      histories.map((history, at) => ({ file: files[at], size: stepsOf(history) })),
      'period',
      [],
    );
    const sameRow = (_: number, row: number): number => row;
    return {
      ...first,
      ...sideBySide(files, histories, size, sameRow, String),
      groupText: firstGroupText(histories, sameRow),
    };
  }

  const slotOf = histories.map(
    (history) => new Map(Array.from({ length: stepsOf(history) }, (_, slot) => [history.clock!.timeAt(slot), slot])),
  );
  const times = Float64Array.from(new Set(slotOf.flatMap((own) => [...own.keys()]))).sort();
  if (!times.some((time) => slotOf.every((own) => own.has(time)))) {
    const starts = histories.map(({ clock }, at) => `${show(files[at])} at ${formatStamp(clock!.timeAt(0))}`);
    throw invalidFile(`No time is in all files. They start as follows: ${listed(starts)}.`);
  }
  // The history that starts first tells where the first whole day, week or year begins.
  const earliest = histories[slotOf.findIndex((own) => own.has(times[0]))];
  const longest = histories.reduce((best, own) => (stepsOf(own) > stepsOf(best) ? own : best));
  const rowIn = (file: number, row: number): number => slotOf[file].get(times[row]) ?? -1;
  return {
    ...earliest,
    ...sideBySide(files, histories, times.length, rowIn, (row) => formatStamp(times[row])),
    periodLabels: earliest.periodLabels ?? longest.periodLabels,
    groupText: firstGroupText(histories, rowIn),
    clock: { ...longest.clock!, timeAt: (slot) => times[slot] },
  };
}
