// The options that the energy distance can work with.
import { conflict, wholeNumber } from '../../core/options.js';
import type { CostOptions, ScenarioSet } from '../../core/types.js';
import type { ReduceOptions } from '../options.js';
import { protectedScenarios } from '../protected.js';
import type { Target } from './reducer.js';

/** How many scenarios to keep, and which of them must stay. */
export function readTarget(paths: ScenarioSet, options: ReduceOptions): Target {
  const count = wholeNumber('count', options.count, 1, paths.count);
  const keep = protectedScenarios(paths, options);
  if (keep.length > count) {
    throw conflict(`\`keep\` names ${keep.length} scenarios, more than the \`count\` of ${count}.`);
  }
  return { count, keep };
}

/** Those of a transport distance's options that the energy distance takes too. */
export function energyCostsOf({ metric, norm, scale, weights }: CostOptions): CostOptions {
  return { ...(metric === 'stagewise' && { metric }), ...(norm === 'l1' && { norm }), scale, weights };
}
