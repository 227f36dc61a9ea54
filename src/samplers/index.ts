/**
 * Synthetic scenarios, and more paths from a history.
 *
 * @module fantree/samplers
 */
export { bookings } from './bookings.js';
export { loadInflow, loadPriceHeat, loadTree } from './energy.js';
export { normal, randomWalk } from './gaussian.js';
export type { SampleOptions, VectorSampleOptions } from './sampler.js';
export { simulate, type SimulatedSet, type SimulateOptions } from '../simulation/simulate.js';
