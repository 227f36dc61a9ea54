// What the simulated paths start from, and how far they go.
import { counted, isList, show } from '../core/errors.js';
import { conflict, finiteNumber, invalidOption, listOf } from '../core/options.js';
import { checkSameShape, readSet } from '../core/scenario-set.js';
import { gapsAfter } from '../core/succession.js';
import type { FlatScenarios, ScenarioSet } from '../core/types.js';
import { componentWarnings } from '../costs/cost-model.js';
import { windowStarts } from '../routing/overlap.js';
import { standardised, valuesAt } from './history.js';

/** A known value this many standard deviations beyond the history's is probably in another unit or season. */
const FAR = 3;

function valuesOfStart(start: unknown, { dimension }: ScenarioSet): number[] {
  if (typeof start === 'object' && start !== null && !isList(start)) {
    const set = readSet(start as FlatScenarios);
    checkSameShape({ periods: set.periods, dimension }, set);
    if (set.count === 1) return Array.from(set.values);
    throw invalidOption('start', 'one scenario', set.count);
  }
  return listOf('start', isList(start) ? start : [start], (name, item) => {
    if (!isList(item)) return [finiteNumber(name, item)];
    if (item.length === dimension) return listOf(name, item, finiteNumber);
    throw invalidOption(name, `a list of ${dimension}, one value per component`, item);
  }).flat();
}

/** The known values, period by period. */
export function readStart(start: unknown, history: ScenarioSet, periods: number): Float64Array {
  const { dimension } = history;
  const values = valuesOfStart(start, history);
  if (values.length === 0 || values.length % dimension !== 0) {
    throw invalidOption('start', `whole periods of ${counted(dimension, 'value')} each`, start);
  }
  if (values.length / dimension < periods) return Float64Array.from(values);
  throw conflict(
    `\`start\` has ${counted(values.length / dimension, 'period')}, which leaves none of the ${periods} to simulate. Raise \`periods\`.`,
  );
}

export function startWarnings(given: unknown, start: Float64Array, history: ScenarioSet): string[] {
  const { count, periods, dimension, periodLabels, componentLabels } = history;
  const all = Int32Array.from({ length: count }, (_, scenario) => scenario);
  const reordered = componentWarnings(history, given as FlatScenarios);
  for (let at = 0; at < start.length; at++) {
    const season = Math.floor(at / dimension) % periods;
    const { raw, spread } = standardised(valuesAt(history, all, season, at % dimension));
    const least = raw.reduce((a, b) => Math.min(a, b));
    const most = raw.reduce((a, b) => Math.max(a, b));
    if (start[at] >= least - FAR * spread && start[at] <= most + FAR * spread) continue;
    const component = dimension > 1 ? ` of ${show(componentLabels?.[at % dimension] ?? at % dimension)}` : '';
    return [
      ...reordered,
      `\`start\` has ${start[at]} in period ${show(periodLabels?.[season] ?? season)}${component}, where the history runs from ${least} to ${most}. The history does not tell what follows such a value, and the paths keep to its range.`,
    ];
  }
  return reordered;
}

/** For paths that are longer than the history's scenarios: whether each of those is followed by the next. */
export function successionOf(history: ScenarioSet): boolean[] {
  const { count, periods, probabilities } = history;
  const refusal = (cause: string): Error =>
    conflict(
      `\`periods\` can pass the history's ${periods} only if its scenarios follow each other in time, but ${cause}`,
    );
  if (probabilities.some((probability) => probability !== probabilities[0])) {
    throw refusal('they have unequal probabilities. Simulate from the history itself, not from a reduction.');
  }
  if (windowStarts(history)) throw refusal('they are overlapping windows. Cut the history without `stride`.');
  const gaps = gapsAfter(history);
  const follows = Array.from({ length: count }, (_, scenario) => scenario + 1 < count && !gaps[scenario]);
  if (count > 1 && 2 * follows.filter(Boolean).length >= count - 1) return follows;
  throw refusal(count > 1 ? 'by their labels most do not. Put them in time order.' : 'there is only one.');
}
