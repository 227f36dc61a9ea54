// Finds a good single point among very many, where it only serves to put a distance in proportion.
//
// In many dimensions, cuts cannot prove which point is the best, and each is a pass over all points. So the free centre
// is found on a sample. The points nearest to it are ranked on that sample, and only the first few are evaluated on all.
import { sampleOf } from '../../core/sampling.js';
import { ascending, sortedOrder } from '../../core/sorting.js';
import { costsToAll, rowsOf, type Costs } from '../../costs/costs.js';
import type { Workspace } from '../../kernels/workspace.js';
import type { Single } from '../accelerations/best-single.js';
import { freeCentre } from '../accelerations/single-by-cuts.js';
import { withinBudget } from '../helpers/ties.js';
import { streamedSubproblem, withLeast } from './sample-parts.js';

const SAMPLE_SIZE = 16_000;
const CONTENDERS = 32;
const FINALISTS = 2;
const LEAST_POINTS = 250_000;
const LEAST_COORDINATES = 12;

/** Above order 2, or with factors, the few far points that a sample misses would move the centre. */
export function suitsSingleBySample({ size, segments, width, order, factors }: Costs): boolean {
  return size >= LEAST_POINTS && segments * width >= LEAST_COORDINATES && order <= 2 && !factors;
}

function totalsOf(workspace: Workspace, costs: Costs, weights: Float64Array, points: number[]): Float64Array {
  const totals = workspace.f64(points.length);
  workspace.run('totals', rowsOf(costs, points.length), costs, workspace.i32Of(points), weights, totals);
  return totals;
}

/** `costs` must be streamed. The total is exact. */
export function singleBySample(workspace: Workspace, costs: Costs, weights: Float64Array): Single {
  const { size, stride, values } = costs;
  return workspace.scoped(() => {
    const sample = sampleOf(weights, SAMPLE_SIZE);
    const drawn = streamedSubproblem(workspace, costs, [], sample);
    // The first spare row holds the centre.
    values.set(freeCentre(workspace, drawn.costs, drawn.weights), size * stride);
    const fromCentre = costsToAll(workspace, costs, size, workspace.f64(size));
    const contenders = withLeast(fromCentre, ascending(new Int32Array(size)), CONTENDERS);

    const trial = streamedSubproblem(workspace, costs, contenders, sample);
    const estimates = totalsOf(workspace, trial.costs, trial.weights, [...contenders.keys()]);
    // Fewer digits rank them alike on every back end.
    const ranking = sortedOrder(estimates.map((estimate) => Math.round((1e9 * estimate) / (estimates[0] || 1))));
    const finalists = Array.from(ranking.subarray(0, FINALISTS).sort(), (row) => contenders[row]);
    const totals = totalsOf(workspace, costs, weights, finalists);
    const least = Math.min(...totals);
    const best = totals.findIndex((total) => withinBudget(total, least));
    return { point: finalists[best], total: totals[best] };
  });
}
