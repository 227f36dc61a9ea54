// Changes the values of kept scenarios: to their clusters' means, to have the input's distributions or means, or to
// the means of segments.
import { divisorsForCuts } from '../../aggregation/cutting-scale.js';
import { mergePeriods } from '../../aggregation/merge-periods.js';
import { counted, show } from '../../core/errors.js';
import { REPRESENTATIVES, weightedMean } from '../../core/mean.js';
import { choice, flag, wholeNumber } from '../../core/options.js';
import { weightedSum } from '../../core/probabilities.js';
import { ProgressMeter } from '../../core/progress.js';
import { placesOf } from '../../core/sequence.js';
import { bucketsOf } from '../../core/sorting.js';
import type { ScenarioSet } from '../../core/types.js';
import { distancePower, toDistance, type CostModel } from '../../costs/cost-model.js';
import type { Job } from '../../kernels/job.js';
import { costsToKept } from '../../routing/assign.js';
import { findExtreme } from '../extremes.js';
import { NEAR_TIE } from '../helpers/ties.js';
import type { ReduceOptions, Request } from '../options.js';
import { protectedMeasures, type SignedMeasure } from '../protected.js';
import type { Reduction } from '../results.js';
import { matchDuration } from './match-duration.js';
import { matchMarginals } from './match-marginals.js';
import { matchMean } from './match-mean.js';
import { moveWarnings } from './moves.js';

export interface Adjustment {
  clusterMeans: boolean;
  matchesMarginals: boolean;
  matchesDuration?: boolean;
  matchesMean: boolean;
  /** The segments, and the measures whose extreme periods must be segments of their own. */
  merging?: { count: number; sameCuts: boolean; measures: SignedMeasure[]; divisors: number[] | null };
}

interface Context extends Adjustment {
  request: Request;
  model: CostModel;
  job: Job;
  singleDistance: number;
}

interface Kept {
  indices: Int32Array;
  scenarios: ScenarioSet;
  /** For each input, the place of the kept scenario that stands for it. */
  places: Int32Array;
  /** The inputs whose values must not change. */
  keep: number[];
  model: CostModel;
}

/** Undefined if the kept scenarios stay as they are. */
export function readAdjustment(input: ScenarioSet, options: ReduceOptions): Adjustment | undefined {
  const adjustment: Adjustment = {
    clusterMeans: choice('representative', options.representative, REPRESENTATIVES) === 'mean',
    matchesMarginals: flag('matchMarginals', options.matchMarginals),
    matchesDuration: flag('matchDuration', options.matchDuration),
    matchesMean: flag('matchMean', options.matchMean),
  };
  if (options.segments !== undefined) {
    adjustment.merging = {
      count: wholeNumber('segments', options.segments, 1, input.periods),
      sameCuts: options.sameCuts ?? false,
      divisors: divisorsForCuts(input, options),
      measures: protectedMeasures(input, options).filter(({ measure }) => !measure.total),
    };
  }
  return Object.values(adjustment).some(Boolean) ? adjustment : undefined;
}

export function passedTolerance(option: string): string {
  return `The \`${option}\` held for the scenarios that were chosen, and moving their values passed it. Lower it a little.`;
}

/** Changes the values of the kept scenarios. They keep their length, so segments repeat their means. */
export function moveValues(
  input: ScenarioSet,
  kept: Kept,
  adjustment: Adjustment,
  job: Job,
): { warnings: string[]; durations?: Int32Array } {
  const { merging } = adjustment;
  if (!merging) return { warnings: matchInput(input, kept, adjustment) };
  const { scenarios } = kept;
  // Before any move, the input's extremes are also those of the kept scenarios, even of one that has no weight.
  const real = { ...scenarios, probabilities: scenarios.probabilities.map(() => 1) };
  const peaks = merging.measures.map(({ measure, sign }) => findExtreme(real, measure, sign));
  const warnings = matchInput(input, kept, adjustment);
  const { durations, keptPeaks } = mergePeriods(scenarios, { ...merging, peaks }, job);
  if (!keptPeaks) {
    warnings.push(
      `With ${counted(merging.count, 'segment')}, the periods that \`keepMax\` and \`keepMin\` protect cannot all be segments of their own, so some are averaged with their neighbours. Use more segments.`,
    );
  }
  return { warnings, durations };
}

/** Takes the steps that bring the kept values closer to the input's, and returns warnings. */
function matchInput(input: ScenarioSet, kept: Kept, adjustment: Adjustment): string[] {
  const cause = causeOf(adjustment);
  if (cause === '') return [];
  const { indices, scenarios, places } = kept;
  const untouched = new Set(kept.keep);
  const free = [...indices.keys()].filter((place) => !untouched.has(indices[place]));
  const before = { ...scenarios, values: scenarios.values.slice() };
  const warnings: string[] = [];
  const warnOfMean = (option: string, component: number, where: string): number =>
    warnings.push(
      `\`${option}\` could not reach the mean of component ${show(input.componentLabels?.[component] ?? component)} ${where}, since the protected scenarios carry too much. Keep more scenarios.`,
    );
  if (adjustment.clusterMeans) {
    const length = input.periods * input.dimension;
    const { starts, members } = bucketsOf(places, indices.length);
    for (const place of free) {
      const out = scenarios.values.subarray(place * length, (place + 1) * length);
      const cluster = members.subarray(starts[place], starts[place + 1]);
      weightedMean(input.values, length, 0, input.probabilities, cluster, out);
    }
  }
  for (const component of adjustment.matchesMarginals ? matchMarginals(input, scenarios, free, places) : []) {
    warnOfMean('matchMarginals', component, 'in every period');
  }
  for (const component of adjustment.matchesDuration ? matchDuration(input, scenarios, free, places) : []) {
    warnOfMean('matchDuration', component, 'with the ranks as they are');
  }
  for (let component = 0; adjustment.matchesMean && component < input.dimension; component++) {
    if (!matchMean(input, scenarios, free, component)) warnOfMean('matchMean', component, 'within its range');
  }
  return [...warnings, ...moveWarnings(input, { before, after: scenarios, indices }, cause)];
}

function causeOf({ clusterMeans, matchesMarginals, matchesDuration, matchesMean }: Adjustment): string {
  const options = {
    representative: clusterMeans,
    matchMarginals: matchesMarginals,
    matchDuration: matchesDuration,
    matchMean: matchesMean,
  };
  return Object.entries(options)
    .flatMap(([name, isSet]) => (isSet ? [`\`${name}\``] : []))
    .join(' with ');
}

/** Changes the reduction's scenarios, and measures its distance afresh. */
export function adjust(input: ScenarioSet, reduction: Reduction, context: Context): Reduction {
  const { request, model, job, singleDistance } = context;
  const { lowerBound, gap, ...result } = reduction;
  const { indices, scenarios, warnings } = result;
  const places = placesOf(result, indices.length);
  const moved = moveValues(input, { indices, scenarios, places, keep: request.keep, model }, context, job);
  warnings.push(...moved.warnings);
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
  return { ...result, distance, relativeDistance, moved: true, ...(moved.durations && { durations: moved.durations }) };
}
