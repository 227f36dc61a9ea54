// Changes the values of kept scenarios: to their clusters' means, or so that each component has the input's mean.
import { show } from '../core/errors.js';
import { REPRESENTATIVES, weightedMean } from '../core/mean.js';
import { choice, flag } from '../core/options.js';
import { weightedSum } from '../core/probabilities.js';
import { ProgressMeter } from '../core/progress.js';
import { bucketsOf } from '../core/sorting.js';
import type { ScenarioSet } from '../core/types.js';
import { distancePower, toDistance, type CostModel } from '../costs/cost-model.js';
import type { Job } from '../kernels/job.js';
import { costsToKept } from '../routing/assign.js';
import { matchMean } from './match-mean.js';
import type { ReduceOptions, Request } from './options.js';
import type { Reduction } from './reduce.js';
import { NEAR_TIE } from './ties.js';

interface Adjustment {
  means: boolean;
  matches: boolean;
}

interface Context extends Adjustment {
  request: Request;
  model: CostModel;
  job: Job;
  singleDistance: number;
}

/** Undefined if the kept scenarios stay as they are. */
export function readAdjustment(options: ReduceOptions): Adjustment | undefined {
  const means = choice('representative', options.representative, REPRESENTATIVES) === 'mean';
  const matches = flag('matchMean', options.matchMean);
  return means || matches ? { means, matches } : undefined;
}

export function passedTolerance(option: string): string {
  return `The \`${option}\` held for the scenarios that were chosen, and moving them to a mean passed it. Lower it a little.`;
}

/** Changes the reduction's scenarios, and measures its distance afresh. */
export function adjust(input: ScenarioSet, reduction: Reduction, context: Context): Reduction {
  const { means, matches, request, model, job, singleDistance } = context;
  const { lowerBound, gap, ...result } = reduction;
  const { indices, scenarios, warnings } = result;
  const placeOf = new Map(Array.from(indices, (index, place) => [index, place]));
  const places = result.assignment.map((index) => placeOf.get(index)!);
  const untouched = new Set(request.keep);
  const free = [...indices.keys()].filter((place) => !untouched.has(indices[place]));
  if (means) {
    const length = input.periods * input.dimension;
    const { starts, members } = bucketsOf(places, indices.length);
    for (const place of free) {
      const out = scenarios.values.subarray(place * length, (place + 1) * length);
      weightedMean(
        input.values,
        length,
        0,
        input.probabilities,
        members.subarray(starts[place], starts[place + 1]),
        out,
      );
    }
  }
  for (let component = 0; matches && component < input.dimension; component++) {
    if (matchMean(input, scenarios, free, component)) continue;
    warnings.push(
      `\`matchMean\` could not reach the mean of component ${show(input.componentLabels?.[component] ?? component)} within its range, since the protected scenarios carry too much. Keep more scenarios.`,
    );
  }
  const { costs } = costsToKept({ ...job, progress: new ProgressMeter() }, input, scenarios, model, places);
  const distance = toDistance(weightedSum(input.probabilities, costs), distancePower(model));
  const relativeDistance = singleDistance > 0 ? distance / singleDistance : 0;
  if (
    request.by !== 'count' &&
    (request.by === 'tolerance' ? distance : relativeDistance) > request.amount * (1 + NEAR_TIE)
  ) {
    warnings.push(passedTolerance(request.by));
  }
  if (lowerBound !== undefined) {
    warnings.push(
      `The choice of scenarios was proven within ${Number((100 * gap!).toPrecision(2))}% of the best. That says nothing about their new values, so there is no lower bound.`,
    );
  }
  return { ...result, distance, relativeDistance };
}
