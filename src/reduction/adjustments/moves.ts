// Warns where an adjustment has moved kept values far, or has removed an extreme of the input.
//
// A system is sized by its hardest days. If those get more wind or a lower peak, it comes out too small, however well
// the means agree.
import { show } from '../../core/errors.js';
import type { ScenarioSet } from '../../core/types.js';

/** A single value has moved far if it has moved by so many of its component's standard deviations. */
const FAR_IN_DEVIATIONS = 1.5;
/** So has a scenario whose total has grown or shrunk by this factor. */
const FAR_FACTOR = 1.5;
/** Changes below this share of the standard deviation do not count, whatever their factor. */
const NOTICEABLE = 0.05;
/** A warning names the components with the largest moves, and counts the others. */
const MOST_NAMED = 3;

/** One component of the input, over all periods of the scenarios that can happen. */
interface Spread {
  least: number;
  most: number;
  deviation: number;
}

interface Finding {
  /** In standard deviations. */
  size: number;
  text: string;
}

/** The kept scenarios before and after a change, with as many periods as the input. */
interface Change {
  before: ScenarioSet;
  after: ScenarioSet;
  /** The inputs that they were. */
  indices: Int32Array;
}

function short(value: number): number {
  return Number(value.toPrecision(4));
}

function spreadOf({ count, periods, dimension, values, probabilities }: ScenarioSet, component: number): Spread {
  const visit = (take: (value: number, weight: number) => void): void => {
    for (let row = 0; row < count * periods; row++) {
      const weight = probabilities[Math.floor(row / periods)] / periods;
      if (weight > 0) take(values[row * dimension + component], weight);
    }
  };
  const spread = { least: Infinity, most: -Infinity, deviation: 0 };
  let mean = 0;
  visit((value, weight) => {
    spread.least = Math.min(spread.least, value);
    spread.most = Math.max(spread.most, value);
    mean += weight * value;
  });
  const range = spread.most - spread.least;
  let variance = 0;
  if (range > 0) visit((value, weight) => (variance += weight * ((value - mean) / range) ** 2));
  return { ...spread, deviation: range * Math.sqrt(variance) };
}

function valuesOf({ periods, dimension, values }: ScenarioSet, place: number, component: number): Float64Array {
  return new Float64Array(periods).map((_, t) => values[(place * periods + t) * dimension + component]);
}

/** The furthest move of a component, if it is far. A factor says more than a difference where all values have one sign. */
function farMove({ before, after, indices }: Change, component: number, spread: Spread): Finding | undefined {
  const hasOneSign = spread.least >= 0 || spread.most <= 0;
  const meanOf = (values: Float64Array): number => values.reduce((sum, value) => sum + value / values.length, 0);
  let furthest: Finding | undefined;
  const offer = (size: number, text: string): void => {
    if (size > (furthest?.size ?? 0) * (1 + 1e-9)) furthest = { size, text };
  };
  for (let place = 0; place < before.count; place++) {
    if (before.probabilities[place] === 0) continue;
    const name = before.labels?.[place] ?? `scenario ${indices[place]}`;
    const old = valuesOf(before, place, component);
    const moved = valuesOf(after, place, component);
    const [from, to] = [old, moved].map(meanOf);
    const factor = Math.max(Math.abs(to / from), Math.abs(from / to));
    if (hasOneSign && factor > FAR_FACTOR && Math.abs(to - from) > NOTICEABLE * spread.deviation) {
      offer(Math.min(factor, Number.MAX_VALUE), `from a mean of ${short(from)} to ${short(to)} in ${name}`);
    }
    old.forEach((value, t) => {
      const size = Math.abs(moved[t] - value) / spread.deviation;
      if (size > FAR_IN_DEVIATIONS) offer(size, `from ${short(value)} to ${short(moved[t])} in period ${t} of ${name}`);
    });
  }
  return furthest;
}

function lostExtreme({ before, after }: Change, component: number, spread: Spread): Finding | undefined {
  const old = spreadOf(before, component);
  const moved = spreadOf(after, component);
  const losses = (['most', 'least'] as const).flatMap((end): Finding[] => {
    const size = Math.abs(moved[end] - spread[end]) / spread.deviation;
    if (old[end] !== spread[end] || !(size > NOTICEABLE)) return [];
    const which = end === 'most' ? 'highest' : 'lowest';
    return [
      { size, text: `now has ${short(moved[end])} as its ${which} value, where the input has ${short(spread[end])}` },
    ];
  });
  return losses.sort((a, b) => b.size - a.size)[0];
}

function listFindings(input: ScenarioSet, findings: (Finding | undefined)[]): string | undefined {
  const found = [...findings.keys()].filter((component) => findings[component]);
  if (found.length === 0) return undefined;
  found.sort((a, b) => findings[b]!.size - findings[a]!.size);
  const named = found
    .slice(0, MOST_NAMED)
    .map(
      (component) => `component ${show(input.componentLabels?.[component] ?? component)} ${findings[component]!.text}`,
    );
  return named.join('; ') + (found.length > MOST_NAMED ? `; and ${found.length - MOST_NAMED} more` : '');
}

function findingsOf(input: ScenarioSet, change: Change, find: typeof farMove): string | undefined {
  const findings = Array.from({ length: input.dimension }, (_, component) => {
    const spread = spreadOf(input, component);
    return spread.deviation > 0 ? find(change, component, spread) : undefined;
  });
  return listFindings(input, findings);
}

/** `cause` names the options that moved the values. */
export function moveWarnings(input: ScenarioSet, change: Change, cause: string): string[] {
  const moves = findingsOf(input, change, farMove);
  const extremes = findingsOf(input, change, lostExtreme);
  const warnings: string[] = [];
  if (moves) {
    warnings.push(`${cause} moved values far: ${moves}. A plan for these scenarios may not hold on the real ones.`);
  }
  if (extremes) {
    warnings.push(`${cause} removed an extreme of the input: ${extremes}. \`keepMax\` and \`keepMin\` protect those.`);
  }
  return warnings;
}
