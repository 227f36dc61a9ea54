import { checkSetSize } from '../core/limits.js';
import { checkKeys, seedOption, wholeNumber } from '../core/options.js';
import type { ScenarioSet } from '../core/types.js';
import { Draws } from './draws.js';

/** The size and seed of a sample. Each sampler has its own default size; the default seed is 1. */
export interface SampleOptions {
  /** How many scenarios to draw. */
  count?: number;
  /** How many time steps each has. */
  periods?: number;
  /** The same seed gives the same scenarios. 1 by default. */
  seed?: number;
}

/** For the samplers that take any number of components. */
export interface VectorSampleOptions extends SampleOptions {
  /** Components in each period. */
  dimension?: number;
}

interface Defaults {
  count: number;
  periods: number;
  /** Their names, or how many there are unless `dimension` is given. */
  components: string[] | number;
}

/** Makes a set of equally likely paths, which `fill` writes one after the other. */
export function sampleSet(
  name: string,
  options: VectorSampleOptions,
  defaults: Defaults,
  fill: (path: Float64Array, draws: Draws, set: ScenarioSet, index: number) => void,
): ScenarioSet {
  const { components } = defaults;
  const named = typeof components !== 'number';
  checkKeys(options, ['count', 'periods', 'seed', ...(named ? [] : ['dimension'])], name);
  const count = wholeNumber('count', options.count ?? defaults.count, 1);
  const periods = wholeNumber('periods', options.periods ?? defaults.periods, 1);
  const dimension = named ? components.length : wholeNumber('dimension', options.dimension ?? components, 1);
  checkSetSize(count, periods, dimension);
  const draws = new Draws(seedOption(options.seed));
  const length = periods * dimension;
  const set: ScenarioSet = {
    count,
    periods,
    dimension,
    values: new Float64Array(count * length),
    probabilities: new Float64Array(count).fill(1 / count),
  };
  if (named) set.componentLabels = [...components];
  for (let index = 0; index < count; index++) {
    fill(set.values.subarray(index * length, (index + 1) * length), draws, set, index);
  }
  return set;
}

/** A cosine that peaks at `peak` and repeats after `length`. */
export function cycle(time: number, peak: number, length: number): number {
  return Math.cos((2 * Math.PI * (time - peak)) / length);
}
