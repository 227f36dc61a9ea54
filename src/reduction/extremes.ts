// The extremes that `keepMax` and `keepMin` protect: of one component, or of a weighted sum such as net load.
import type { Moment } from '../aggregation/merge-periods.js';
import { FantreeError, isList, show } from '../core/errors.js';
import { checkKeys, finiteNumber, flag, invalidOption, wholeNumber } from '../core/options.js';
import type { ScenarioSet } from '../core/types.js';

/** A weighted sum of components, such as `{ terms: { load: 1, wind: -900 } }`. */
export interface WeightedSum {
  /** The factor of each component, by its name, the start of its name, or its index. A list has one for each component. */
  terms: Readonly<Record<string, number>> | ArrayLike<number>;
  /** Sum it over the whole scenario. By default its extreme in a single period counts. */
  total?: boolean;
}

/** A checked weighted sum, with a factor for every component. */
export interface Measure {
  factors: Float64Array;
  total: boolean;
}

type Components = Pick<ScenarioSet, 'dimension' | 'componentLabels'>;

const NUMBER = String.raw`(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?`;
const LEADING_FACTOR = new RegExp(String.raw`^(${NUMBER})\s*[*×·]?\s*(.+)$`, 'is');
const TRAILING_FACTOR = new RegExp(String.raw`^(.+?)\s*([*×·/])\s*(${NUMBER})$`, 'is');
const TOTAL = /^(?:total|sum)(?:\s*\((.*)\)|(?:\s+of)?[\s:]+(.*))$/is;
/** A typed sum is split by trial, whose time can double with each sign. */
const MOST_SIGNS = 60;

/** The component with this name, or the only one whose name starts with it, in any letter case. −1 if there is none. */
function componentNamed({ componentLabels = [] }: Components, wanted: string): number {
  if (componentLabels.includes(wanted)) return componentLabels.indexOf(wanted);
  const labels = componentLabels.map((label) => label.toLowerCase());
  const whole = labels.filter((label) => label === wanted.toLowerCase());
  const matches = whole.length > 0 ? whole : labels.filter((label) => wanted && label.startsWith(wanted.toLowerCase()));
  return matches.length === 1 ? labels.indexOf(matches[0]) : -1;
}

function unknownComponent({ dimension, componentLabels = [] }: Components, option: string, wanted: unknown): Error {
  const names = componentLabels.length > 0 ? `one of ${componentLabels.slice(0, 24).map(show).join(', ')}, or ` : '';
  const expected = `${names}a component's index from 0 to ${dimension - 1}, or a sum of those such as "load - 900 * wind"`;
  return invalidOption(option, expected, wanted);
}

/** By its name or its index. The command gives indices as text. −1 if there is none. */
function findComponent(set: Components, option: string, wanted: string): number {
  const isIndex = /^\d+$/.test(wanted) && !set.componentLabels?.includes(wanted);
  return isIndex ? wholeNumber(option, Number(wanted), 0, set.dimension - 1) : componentNamed(set, wanted);
}

type Term = [component: number, factor: number];

/** Within a typed sum, a number among named components is more likely a constant than an index, and so is refused. */
function componentInSum(set: Components, text: string): number {
  const name = text.trim().replace(/^(["'])(.*)\1$/s, '$2');
  if (!/^\d+$/.test(name)) return componentNamed(set, name);
  if (set.componentLabels) return set.componentLabels.indexOf(name);
  return Number(name) < set.dimension ? Number(name) : -1;
}

/** "wind", "900 wind", "900 * wind", "wind * 900" or "wind / 2". */
function parseTerm(set: Components, text: string): Term | undefined {
  const readings: [name: string, factor: number][] = [[text, 1]];
  const leading = LEADING_FACTOR.exec(text);
  // Without a space or a sign after it, a factor could take digits from an index.
  if (leading && !/^[\d.]+$/.test(text)) readings.push([leading[2], Number(leading[1])]);
  const trailing = TRAILING_FACTOR.exec(text);
  if (trailing) readings.push([trailing[1], trailing[2] === '/' ? 1 / Number(trailing[3]) : Number(trailing[3])]);
  const terms = readings.map(([name, factor]): Term => [componentInSum(set, name), factor]);
  return terms.find(([component, factor]) => component >= 0 && Number.isFinite(factor));
}

/** Names may have signs in them, so each term is the longest piece that is one and leaves a sum. */
function parseSum(set: Components, text: string, failed = new Set<string>()): Term[] | undefined {
  if (text === '') return [];
  if (failed.has(text)) return undefined;
  const [, sign, rest] = /^([+\-−]?)\s*(.*)$/s.exec(text)!;
  const ends = [...Array.from(rest.matchAll(/[+\-−]/g), ({ index }) => index), rest.length];
  for (const end of ends.reverse()) {
    const term = parseTerm(set, rest.slice(0, end).trim());
    const others = term && parseSum(set, rest.slice(end), failed);
    if (term && others) return [[term[0], sign === '' || sign === '+' ? term[1] : -term[1]], ...others];
  }
  failed.add(text);
  return undefined;
}

function measureOf({ dimension }: Components, option: string, terms: Term[], total: boolean): Measure {
  const factors = new Float64Array(dimension);
  for (const [component, factor] of terms) factors[component] += factor;
  if (factors.some((factor) => factor !== 0)) return { factors, total };
  throw new FantreeError('invalid-option', `A sum in \`${option}\` needs a component with a factor other than 0.`);
}

function readTyped(set: Components, option: string, text: string): Measure {
  const component = findComponent(set, option, text);
  if (component >= 0) return measureOf(set, option, [[component, 1]], false);
  const readable = (text.match(/[+\-−]/g) ?? []).length <= MOST_SIGNS;
  const plain = readable && parseSum(set, text.trim());
  if (plain && plain.length > 0) return measureOf(set, option, plain, false);
  const [, bracketed, bare] = TOTAL.exec(text.trim()) ?? [];
  const summed = readable && parseSum(set, (bracketed ?? bare ?? '').trim());
  if (summed && summed.length > 0) return measureOf(set, option, summed, true);
  throw unknownComponent(set, option, text);
}

/** One entry of `keepMax` or `keepMin`. */
export function readMeasure(set: Components, option: string, entry: unknown): Measure {
  if (typeof entry === 'string') return readTyped(set, option, entry);
  if (typeof entry !== 'object' || entry === null || isList(entry)) {
    return measureOf(set, option, [[wholeNumber(option, entry, 0, set.dimension - 1), 1]], false);
  }
  checkKeys(entry, ['terms', 'total'], `An entry of \`${option}\``);
  const { terms, total } = entry as WeightedSum;
  if (typeof terms !== 'object' || terms === null || (isList(terms) && terms.length !== set.dimension)) {
    throw invalidOption('terms', `an object from components to their factors, or a list of ${set.dimension}`, terms);
  }
  const checked = Object.entries(terms).map(([name, factor]): Term => {
    const component = isList(terms) ? Number(name) : findComponent(set, option, name);
    if (component < 0) throw unknownComponent(set, option, name);
    return [component, finiteNumber(`terms.${name}`, factor)];
  });
  return measureOf(set, option, checked, flag('total', total));
}

/** Each scenario's total of a measure, or its peak with the period of that. A `sign` of −1 negates the measure. Scenarios that cannot happen get −Infinity. */
export function measured(
  set: ScenarioSet,
  { factors, total }: Measure,
  sign = 1,
): { values: Float64Array; peakPeriods: Int32Array } {
  const { count, periods, dimension, probabilities } = set;
  const used = [...factors.keys()].filter((component) => factors[component] !== 0);
  const values = new Float64Array(count).fill(-Infinity);
  const peakPeriods = new Int32Array(count);
  for (let scenario = 0; scenario < count; scenario++) {
    if (probabilities[scenario] === 0) continue;
    let summed = 0;
    let peak = -Infinity;
    for (let row = scenario * periods * dimension, t = 0; t < periods; t++, row += dimension) {
      let sum = 0;
      for (const component of used) sum += sign * factors[component] * set.values[row + component];
      summed += sum;
      if (sum <= peak || Number.isNaN(peak)) continue;
      peak = sum;
      peakPeriods[scenario] = t;
    }
    values[scenario] = total ? summed : peak;
    if (!Number.isFinite(values[scenario])) {
      throw new FantreeError('overflow', `A weighted sum overflows in scenario ${scenario}. Use smaller factors.`);
    }
  }
  return { values, peakPeriods };
}

/** Of the scenarios that can happen, the first with the highest value of a measure, or with a `sign` of −1 the lowest. */
export function findExtreme(set: ScenarioSet, measure: Measure, sign: number): Moment {
  const { values, peakPeriods } = measured(set, measure, sign);
  const scenario = values.reduce((best, value, own) => (value > values[best] ? own : best), 0);
  return { scenario, period: peakPeriods[scenario] };
}
