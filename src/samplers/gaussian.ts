import type { ScenarioSet } from '../core/types.js';
import { sampleSet, type VectorSampleOptions } from './sampler.js';

/** Independent standard normal values: by default 10,000 points in the plane. */
export function normal(options: VectorSampleOptions = {}): ScenarioSet {
  return sampleSet('normal', options, { count: 10_000, periods: 1, components: 2 }, (path, draws) => {
    for (let k = 0; k < path.length; k++) path[k] = draws.normal();
  });
}

/** Running sums of standard normal steps, the first step included: by default 1,000 × 24 × 1. */
export function randomWalk(options: VectorSampleOptions = {}): ScenarioSet {
  return sampleSet('randomWalk', options, { count: 1000, periods: 24, components: 1 }, (path, draws, { dimension }) => {
    for (let k = 0; k < path.length; k++) path[k] = (k < dimension ? 0 : path[k - dimension]) + draws.normal();
  });
}
