// Splits a budget of time steps into scenarios and segments, by trying every split that wastes none of it.

import { conflict, wholeNumber } from '../core/options.js';
import { readListener } from '../core/progress.js';
import type { ScenarioSet } from '../core/types.js';
import { stretch } from '../routing/held-out.js';
import { countLimits } from './groups/sizes.js';
import { withinBudget } from './helpers/ties.js';
import type { ReduceOptions } from './options.js';
import type { Reduction, Split } from './results.js';

/** For each number of scenarios that the budget allows, the most segments. */
function splitsOf(steps: number, { count, periods }: ScenarioSet, least: number): Omit<Split, 'distance'>[] {
  const segmentsFor = new Map<number, number>();
  for (let segments = 1; segments <= Math.min(periods, steps); segments++) {
    const kept = Math.min(Math.floor(steps / segments), count);
    if (kept >= least) segmentsFor.set(kept, segments);
  }
  return Array.from(segmentsFor, ([kept, segments]) => ({ count: kept, segments }));
}

/** The reduction with the least distance. `reduceOnce` takes a `count` and `segments`. */
export function bestSplit(
  paths: ScenarioSet,
  options: ReduceOptions,
  reduceOnce: (paths: ScenarioSet, options: ReduceOptions) => Reduction,
): Reduction {
  const steps = wholeNumber('timeSteps', options.timeSteps, 1);
  const { least } = countLimits(paths, options);
  const splits = splitsOf(steps, paths, least);
  if (splits.length === 0) {
    throw conflict(
      `${least} scenarios are protected${options.groups ? ' or stand for a group' : ''}, and each needs at least one of the ${steps} \`timeSteps\`.`,
    );
  }
  const listener = readListener(options.onProgress);
  const { timeLimit } = options;
  let best: Reduction | undefined;
  const tradeOff = splits.map((split, tried) => {
    const reduction = reduceOnce(paths, {
      ...options,
      ...split,
      timeLimit: typeof timeLimit === 'number' ? timeLimit / splits.length : timeLimit,
      onProgress: stretch(listener, tried / splits.length, (tried + 1) / splits.length, 'trying splits'),
    });
    if (!best || !withinBudget(best.distance, reduction.distance)) best = reduction;
    return { ...split, distance: reduction.distance };
  });
  listener?.({ fraction: 1, phase: 'done' });
  return { ...best!, tradeOff };
}
