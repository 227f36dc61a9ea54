import { counted, FantreeError, isList, show } from './errors.js';
import { checkSetSize } from './limits.js';
import { checkKeys, finiteNumber, invalidOption, listOf, oneForEach, wholeNumber } from './options.js';
import { toProbabilities } from './probabilities.js';
import type { AxisLabels, FlatScenarios, Resampled, ScenarioInput, ScenarioSet } from './types.js';

/** The options of {@link scenarios}. */
export interface ScenarioOptions extends AxisLabels {
  /** Weights of at least 0, normalised to sum to 1. Equal by default. */
  probabilities?: ArrayLike<number>;
  /** A name for each scenario. */
  labels?: string[];
}

type Shape = Pick<ScenarioSet, 'count' | 'periods' | 'dimension'>;
type Paths = Shape & Pick<ScenarioSet, 'values'>;

const OPTION_NAMES = ['probabilities', 'labels', 'periodLabels', 'componentLabels'];

/**
 * Checks paths and copies them into a {@link ScenarioSet}.
 *
 * @example scenarios([[1, 2, 3], [1, 4, 5]], { probabilities: [3, 1] })
 */
export function scenarios(data: ScenarioInput, options: ScenarioOptions = {}): ScenarioSet {
  checkKeys(options, OPTION_NAMES, 'scenarios');
  const set = readSet(data, options);
  if (set.values === (data as FlatScenarios).values) set.values = set.values.slice();
  return set;
}

/** `scenarios` for the compute functions, which never write to the values and so need no copy of them. */
export function readSet(data: ScenarioInput, options: ScenarioOptions = {}): ScenarioSet {
  const own: Partial<FlatScenarios> = isList(data) ? {} : (data as FlatScenarios);
  const { count, periods, dimension, values } = isList(data) ? flatten(data) : readFlat(data as FlatScenarios);
  const probabilities = toProbabilities(options.probabilities ?? own.probabilities, count);
  const set: ScenarioSet = { count, periods, dimension, values, probabilities };
  const labels = options.labels ?? own.labels;
  if (labels !== undefined) set.labels = readLabels('labels', labels, count, 'scenario');
  if (own.resampled !== undefined) set.resampled = readResampled(own.resampled, dimension);
  return withAxisLabels(set, {
    periodLabels: options.periodLabels ?? own.periodLabels,
    componentLabels: options.componentLabels ?? own.componentLabels,
  });
}

/** Gives `target` checked copies of the period and component labels of `source`. */
export function withAxisLabels<Target extends AxisLabels & Omit<Shape, 'count'>>(
  target: Target,
  source: AxisLabels,
): Target {
  const { periodLabels, componentLabels } = source;
  if (periodLabels !== undefined) {
    target.periodLabels = readLabels('periodLabels', periodLabels, target.periods, 'period');
  }
  if (componentLabels !== undefined) {
    target.componentLabels = readLabels('componentLabels', componentLabels, target.dimension, 'component');
  }
  return target;
}

/** The scenarios at `indices`, with new probabilities. */
export function subset(set: ScenarioSet, indices: Int32Array, probabilities: Float64Array): ScenarioSet {
  const { periods, dimension, labels } = set;
  const length = periods * dimension;
  const values = new Float64Array(indices.length * length);
  for (let row = 0; row < indices.length; row++) {
    values.set(set.values.subarray(indices[row] * length, (indices[row] + 1) * length), row * length);
  }
  const result: ScenarioSet = { count: indices.length, periods, dimension, values, probabilities };
  if (labels) result.labels = Array.from(indices, (index) => labels[index]);
  if (set.resampled) result.resampled = readResampled(set.resampled, dimension);
  return withAxisLabels(result, set);
}

/** The set with known values added as a new period 0. */
export function withRoot(set: ScenarioSet, given: unknown): ScenarioSet {
  const { count, periods, dimension, periodLabels } = set;
  const root = isList(given) ? listOf('root', given, finiteNumber) : [finiteNumber('root', given)];
  if (root.length !== dimension) throw invalidOption('root', `a list of ${dimension}, one value per component`, given);
  checkSetSize(count, periods + 1, dimension);
  const length = periods * dimension;
  const values = new Float64Array(count * (length + dimension));
  for (let i = 0; i < count; i++) {
    values.set(root, i * (length + dimension));
    values.set(set.values.subarray(i * length, (i + 1) * length), i * (length + dimension) + dimension);
  }
  // The root is no step of the same length, so the steps can no longer be undone.
  const { resampled, ...plain } = set;
  return { ...plain, periods: periods + 1, values, periodLabels: periodLabels && ['root', ...periodLabels] };
}

/** The first scenario that differs from scenario 0 in period 0, or −1. */
export function firstDeviation({ count, periods, dimension, values }: ScenarioSet): number {
  for (let i = 1; i < count; i++) {
    for (let c = 0; c < dimension; c++) if (values[i * periods * dimension + c] !== values[c]) return i;
  }
  return -1;
}

export function checkSameShape(a: Omit<Shape, 'count'>, b: Omit<Shape, 'count'>): void {
  if (a.periods === b.periods && a.dimension === b.dimension) return;
  const [first, second] = [a, b].map((x) => `${counted(x.periods, 'period')} × ${counted(x.dimension, 'component')}`);
  throw invalidData(`The first input has ${first} and the second ${second}. They must agree.`);
}

export function invalidData(message: string): FantreeError {
  return new FantreeError('invalid-data', message);
}

function readLabels(name: string, labels: unknown, length: number, thing: string): string[] {
  if (!isList(labels) || labels.length !== length) {
    throw invalidOption(name, `a list of ${length}, one per ${thing}`, labels);
  }
  return Array.isArray(labels) && !labels.includes(undefined) ? labels.map(String) : Array.from(labels, String);
}

function readResampled(given: Resampled, dimension: number): Resampled {
  const { step, summed, periodLabels } = given ?? {};
  const count = (name: string, value: unknown): number => wholeNumber(name, value, 1);
  return {
    step: count('resampled.step', step),
    summed: oneForEach('resampled.summed', summed, dimension, 'component', count),
    ...(periodLabels && { periodLabels: listOf('resampled.periodLabels', periodLabels, (_, label) => String(label)) }),
  };
}

function badValue(value: unknown, index: number, { periods, dimension }: Shape): FantreeError {
  const scenario = Math.floor(index / (periods * dimension));
  const period = Math.floor(index / dimension) % periods;
  const component = dimension > 1 ? `, component ${index % dimension}` : '';
  return invalidData(
    `The value of scenario ${scenario}, period ${period}${component} is ${show(value)}. It must be a finite number.`,
  );
}

function readFlat(data: FlatScenarios): Paths {
  if (typeof data !== 'object' || data === null || !isList(data.values)) {
    throw invalidData(`Scenarios must be nested arrays or { values, count, periods, dimension }; got ${show(data)}.`);
  }
  if ('transitions' in data) throw invalidData('This is a lattice, not a set of scenarios.');
  if ('parent' in data) throw invalidData('This is a tree, not a set of scenarios. Pass treeScenarios(tree).');
  const shape = { count: data.count, periods: data.periods, dimension: data.dimension ?? 1 };
  for (const name of ['count', 'periods', 'dimension'] as const) {
    if (Number.isSafeInteger(shape[name]) && shape[name] >= 1) continue;
    throw invalidData(`The set's ${name} must be a whole number of at least 1; got ${show(shape[name])}.`);
  }
  const { count, periods, dimension } = shape;
  checkSetSize(count, periods, dimension);
  const length = count * periods * dimension;
  if (data.values.length !== length) {
    throw invalidData(
      `count × periods × dimension is ${count} × ${periods} × ${dimension} = ${length}, but there are ${data.values.length} values.`,
    );
  }
  if (data.values instanceof Float64Array) {
    const index = firstNonFinite(data.values);
    if (index >= 0) throw badValue(data.values[index], index, shape);
    return { count, periods, dimension, values: data.values };
  }
  const values = new Float64Array(length);
  copyFinite(data.values, values, 0, shape);
  return { count, periods, dimension, values };
}

export function firstNonFinite(values: Float64Array): number {
  const length = values.length;
  let index = 0;
  // If a sum is finite, so are its terms, and only a finite number times 0 is 0. So one test serves four values.
  for (; index + 4 <= length; index += 4) {
    if ((values[index] + values[index + 1] + (values[index + 2] + values[index + 3])) * 0 !== 0) break;
  }
  for (; index < length; index++) if (!Number.isFinite(values[index])) return index;
  return -1;
}

function copyFinite(from: ArrayLike<unknown>, to: Float64Array, offset: number, shape: Shape): void {
  for (let k = 0; k < from.length; k++) {
    const value = from[k];
    if (!Number.isFinite(value)) throw badValue(value, offset + k, shape);
    to[offset + k] = value as number;
  }
}

function flatten(data: ArrayLike<unknown>): Paths {
  if (data.length === 0) throw invalidData('There are no scenarios. Give at least one.');
  const first = data[0];
  if (!isList(first)) return readFlat({ values: data as ArrayLike<number>, count: data.length, periods: 1 });
  const components = isList(first[0]) ? first[0] : undefined;
  const shape = { count: data.length, periods: first.length, dimension: components?.length ?? 1 };
  const { count, periods, dimension } = shape;
  if (periods * dimension === 0) throw invalidData('There are no values in scenario 0. Give at least one period.');
  checkSetSize(count, periods, dimension);
  const values = new Float64Array(count * periods * dimension);
  for (let i = 0; i < count; i++) {
    const path = data[i];
    if (!isList(path) || path.length !== periods) {
      throw invalidData(
        `Every path needs ${counted(periods, 'period')}, like the first, but scenario ${i} is ${show(path)}.`,
      );
    }
    if (!components) copyFinite(path, values, i * periods, shape);
    for (let t = 0; components && t < periods; t++) {
      const state = path[t];
      if (!isList(state) || state.length !== dimension) {
        throw invalidData(
          `Every period needs ${counted(dimension, 'component')}, like the first, but scenario ${i}, period ${t} is ${show(state)}.`,
        );
      }
      copyFinite(state, values, (i * periods + t) * dimension, shape);
    }
  }
  return { count, periods, dimension, values };
}
