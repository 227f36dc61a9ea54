// Exact distances between two sets: the optimum of the transport problem between them.
import { FantreeError, grouped } from '../core/errors.js';
import { checkSetSize, MAX_MATRIX_SIZE } from '../core/limits.js';
import { checkKeys } from '../core/options.js';
import { checkSameShape, readSet } from '../core/scenario-set.js';
import { sortedOrder } from '../core/sorting.js';
import type { ComputeOptions, CostOptions, ScenarioInput, ScenarioSet } from '../core/types.js';
import { chainBytes } from '../costs/chains.js';
import { COST_OPTIONS, costWarnings, distancePower, readCostModel, toDistance } from '../costs/cost-model.js';
import type { CostModel } from '../costs/cost-model.js';
import { computeWork, streamedCosts } from '../costs/costs.js';
import { checkRange, packPoints, pointBytes, type Paths } from '../costs/points.js';
import { checkChainSize, fullMatrix } from '../costs/storage.js';
import { COMPUTE_OPTIONS, readJob, runJob, type Job } from '../kernels/job.js';
import type { Points } from '../kernels/types.js';
import type { Workspace } from '../kernels/workspace.js';
import { lopsidedFlow } from './lopsided-flow.js';
import { toMasses } from './masses.js';

/** An optimal plan: move `mass[k]` from scenario `from[k]` of the first set to scenario `to[k]` of the second. */
export interface TransportPlan {
  /** For each move, its scenario in the first set. */
  from: Int32Array;
  /** For each move, its scenario in the second set. */
  to: Int32Array;
  /** For each move, the probability that it carries. */
  mass: Float64Array;
  /** The distance between the two sets. */
  distance: number;
  /** Sentences on what may make the result misleading. Empty when all is well. */
  warnings: string[];
}

const OPTION_NAMES = [...COST_OPTIONS, ...COMPUTE_OPTIONS];

/** The exact distance between two sets. A `scale` of `max`, `std` or `range` is taken from the first. */
export function distance(a: ScenarioInput, b: ScenarioInput, options: CostOptions & ComputeOptions = {}): number {
  checkKeys(options, OPTION_NAMES, 'distance');
  return transportPlan(a, b, options).distance;
}

/** The plan behind {@link distance}, ordered by `from` and then `to`. */
export function transportPlan(
  a: ScenarioInput,
  b: ScenarioInput,
  options: CostOptions & ComputeOptions = {},
): TransportPlan {
  checkKeys(options, OPTION_NAMES, 'transportPlan');
  const first = readSet(a);
  const second = readSet(b);
  checkSameShape(first, second);
  const model = readCostModel(options, first, () => first);
  return { ...optimalPlan(first, second, model, readJob(options)), warnings: costWarnings(options) };
}

/** {@link transportPlan} on checked arguments. */
export function optimalPlan(
  first: ScenarioSet,
  second: ScenarioSet,
  model: CostModel,
  job: Job,
): Omit<TransportPlan, 'warnings'> {
  const chains = model.metric === 'fortet-mourier';
  const size = first.count + second.count;
  checkChainSize(model, size);
  checkPairs(first.count, second.count, 'scenarios');
  const onALine = first.periods * first.dimension === 1 && !model.center;
  const both = joined(first, second);
  const [sources, sinks] = [first, second].map(inLineOrder);
  const rows = sources.length;
  const columns = sinks.length;
  const members = Int32Array.from([...sources, ...sinks.map((sink) => first.count + sink)]);
  const bytes =
    pointBytes(both, true) +
    (chains ? chainBytes(size) : 8 * rows * columns) +
    (Math.max(rows / columns, columns / rows) > 60 ? 20 : 8) * rows * columns +
    128 * size;

  return runJob(job, { points: 2 * size, bytes }, (workspace) => {
    const points = packPoints(workspace, both, model, { members });
    checkRange(workspace, points, (point) =>
      members[point] < first.count
        ? `scenario ${members[point]} of the first set`
        : `scenario ${members[point] - first.count} of the second set`,
    );
    const { costs, stride } = workspace.progress.part('computing costs', 0, chains ? 0.9 : 0.3, () => {
      if (!chains) return { costs: rectangle(workspace, points, rows, columns), stride: columns };
      const square = fullMatrix(workspace, points, model);
      return { costs: square.values.subarray(rows), stride: square.stride };
    });
    const massesOf = ({ probabilities }: ScenarioSet, order: number[]): Float64Array =>
      toMasses(
        order.map((scenario) => probabilities[scenario]),
        workspace.f64(2 * order.length),
      );
    const supply = massesOf(first, sources);
    const demand = massesOf(second, sinks);
    const { moves, total } = workspace.progress.part('transporting', chains ? 0.9 : 0.3, 1, () =>
      lopsidedFlow(workspace, { costs, stride, rows, columns, supply, demand, onALine }),
    );
    const keys = new Float64Array(moves.length);
    moves.forEach(({ row, column }, index) => (keys[index] = sources[row] * second.count + sinks[column]));
    const order = sortedOrder(keys);
    return {
      from: order.map((index) => sources[moves[index].row]),
      to: order.map((index) => sinks[moves[index].column]),
      mass: new Float64Array(order).map((index) => moves[index].mass),
      distance: toDistance(total, distancePower(model)),
    };
  });
}

export function checkPairs(rows: number, columns: number, things: string, limit = MAX_MATRIX_SIZE ** 2): void {
  if (rows * columns <= limit) return;
  throw new FantreeError(
    'too-large',
    `${grouped(rows)} × ${grouped(columns)} ${things} pass the limit of ${grouped(limit)} pairs. Reduce one side first.`,
  );
}

/** The costs from the first `rows` points to the `columns` after them. */
export function rectangle(
  workspace: Workspace,
  points: Points,
  rows: number,
  columns: number,
  out = workspace.f64(rows * columns),
): Float64Array {
  workspace.run(
    'fillRectangle',
    { count: rows, work: columns * computeWork(points) },
    streamedCosts(workspace, points),
    0,
    rows,
    columns,
    out,
  );
  return out;
}

export function joined(a: Paths, b: Paths): Paths {
  const { periods, dimension } = a;
  checkSetSize(a.count + b.count, periods, dimension);
  const values = new Float64Array(a.values.length + b.values.length);
  values.set(a.values);
  values.set(b.values, a.values.length);
  return { count: a.count + b.count, periods, dimension, values };
}

/** The scenarios with weight, by the sum of their values. The simplex starts from the plan that is optimal on that line. */
function inLineOrder({ count, values, probabilities }: ScenarioSet): number[] {
  const length = values.length / count;
  const sums = new Float64Array(count);
  for (let k = 0; k < values.length; k++) sums[Math.floor(k / length)] += values[k] / length;
  return Array.from(sortedOrder(sums)).filter((scenario) => probabilities[scenario] > 0);
}
