import { checkMatrixSize } from '../core/limits.js';
import { checkKeys, wholeNumber } from '../core/options.js';
import { ProgressMeter } from '../core/progress.js';
import { readSet } from '../core/scenario-set.js';
import { ascending } from '../core/sorting.js';
import { pathsAt } from '../core/support.js';
import type {
  ScenarioSet,
  ComputeOptions,
  CostMatrix,
  CostOptions,
  MatrixInput,
  ScenarioInput,
} from '../core/types.js';
import { COMPUTE_OPTIONS, readJob, runJob, type Job } from '../kernels/job.js';
import { BAND, type Points } from '../kernels/types.js';
import type { Workspace } from '../kernels/workspace.js';
import { chainBytes } from './chains.js';
import { COST_OPTIONS, readCostModel, type CostModel } from './cost-model.js';
import { changedCosts, computeWork, squareBytes, streamedCosts } from './costs.js';
import { copyRows, findAsymmetry, readMatrix, toSquare } from './matrix-input.js';
import { checkRange, packPoints, pointBytes } from './points.js';
import { chainsFrom, closeUnderChains } from './shortest-paths.js';
import { fullMatrix } from './storage.js';

const OPTION_NAMES = [...COST_OPTIONS, ...COMPUTE_OPTIONS];

const STRIP_ROWS = 8 * BAND;
/** Up to this width, computing a cost twice is faster than mirroring it. */
const NARROW = 6;
/** The entries of a few rows that stay in the cache until they are copied out. */
const CACHED_ENTRIES = 2 ** 16;

/** The cost between every two scenarios: the distance to the power `order`, or for `fortet-mourier` the reduced cost. */
export function costMatrix(set: ScenarioInput, options: CostOptions & ComputeOptions = {}): CostMatrix {
  checkKeys(options, OPTION_NAMES, 'costMatrix');
  const paths = readSet(set);
  checkMatrixSize(paths.count, 'costMatrix', 'reduce and buildTree need no matrix.');
  const model = readCostModel(options, paths, () => paths);
  const job = readJob(options);
  const skipsSome = model.metric === 'fortet-mourier' && paths.probabilities.includes(0);
  return skipsSome ? chainsOverSupport(paths, model, job) : matrixOf(paths, model, job);
}

/** A scenario of weight 0 has its row and column, but is no link in the chains of others. */
function chainsOverSupport(paths: ScenarioSet, model: CostModel, job: Job): CostMatrix {
  const all = ascending(new Int32Array(paths.count));
  const links = all.filter((scenario) => paths.probabilities[scenario] > 0);
  const weightless = all.filter((scenario) => paths.probabilities[scenario] === 0);
  const { size, values } = matrixOf(
    paths,
    { ...model, metric: 'monge-kantorovich' },
    { ...job, progress: new ProgressMeter() },
  );
  const chains = matrixOf(pathsAt(paths, links), model, job).values;
  links.forEach((from, row) =>
    links.forEach((to, column) => (values[from * size + to] = chains[row * links.length + column])),
  );
  for (const ends of [links, weightless]) {
    for (const from of weightless) {
      for (const to of ends) {
        let cost = values[from * size + to];
        for (const link of links) cost = Math.min(cost, values[from * size + link] + values[to * size + link]);
        values[from * size + to] = cost;
        values[to * size + from] = cost;
      }
    }
  }
  return { size, values };
}

function matrixOf(paths: ScenarioSet, model: CostModel, job: Job): CostMatrix {
  const size = paths.count;
  const chains = model.metric === 'fortet-mourier';
  const bytes = pointBytes(paths, true) + (chains ? chainBytes(size) : 32 * STRIP_ROWS * size) + 64 * size;
  return runJob(job, { points: size, bytes }, (workspace) => {
    const points = packPoints(workspace, paths, model);
    checkRange(workspace, points);
    const values = new Float64Array(size * size);
    if (chains) copyRows(fullMatrix(workspace, points, model), values);
    else if (points.segments * points.width <= NARROW) fillByRows(workspace, points, values);
    else fillInStrips(workspace, points, values);
    return { size, values };
  });
}

/** Computes a few whole rows at a time. One thread copies the last ones out while the others compute the next. */
function fillByRows(workspace: Workspace, points: Points, out: Float64Array): void {
  const { size } = points;
  const height = Math.min(2 * Math.ceil(CACHED_ENTRIES / (2 * size)), size);
  const costs = streamedCosts(workspace, points);
  const buffers = [0, 1].map(() => workspace.f64(height * size));
  const bufferOf = (top: number): Float64Array => buffers[(top / height) % 2].subarray(0, (size - top) * size);
  const copyOut = (top: number): void => out.set(bufferOf(top), top * size);
  workspace.progress.steps('computing costs', 0, 1, (report) => {
    for (let top = 0; top < size; top += height) {
      const items = { first: top, count: Math.min(height, size - top), work: size * computeWork(points) };
      const meanwhile = top > 0 ? (): void => copyOut(top - height) : undefined;
      workspace.run('fillRectangle', { ...items, meanwhile }, costs, top, 0, size, bufferOf(top));
      if (top + height >= size) copyOut(top);
      report(top / size);
    }
  });
}

/**
 * Computes a strip of rows from the diagonal on, with its mirror image, in a small buffer. One thread copies the last
 * strip out while the others compute the next, and the matrix never exists twice.
 */
function fillInStrips(workspace: Workspace, points: Points, out: Float64Array): void {
  const { size } = points;
  const height = Math.min(STRIP_ROWS, size);
  const streamed = streamedCosts(workspace, points);
  const strips = [0, 1].map((turn) =>
    changedCosts(workspace, streamed, {
      matrix: workspace.f64(turn * height < size ? 2 * height * size : 0),
      rowOffsets: workspace.i32(size),
    }),
  );
  const copyOut = (top: number): void => {
    const { matrix, rowOffsets } = strips[(top / height) % 2];
    for (let row = top; row < size; row++) {
      const right = row < top + height ? size : top + height;
      out.set(matrix!.subarray(rowOffsets![row] + top, rowOffsets![row] + right), row * size + top);
    }
  };
  workspace.progress.steps('computing costs', 0, 1, (report) => {
    for (let top = 0; top < size; top += height) {
      const strip = strips[(top / height) % 2];
      const bottom = Math.min(top + height, size);
      for (let row = top, offset = 0; row < size; offset += row++ < bottom ? size - top : height) {
        strip.rowOffsets![row] = offset - top;
      }
      const items = {
        first: top / BAND,
        count: Math.ceil((bottom - top) / BAND),
        work: BAND * (size - top) * computeWork(points),
      };
      workspace.run('fillSymmetric', top > 0 ? { ...items, meanwhile: () => copyOut(top - height) } : items, strip);
      if (bottom === size) copyOut(top);
      report(1 - (1 - bottom / size) ** 2);
    }
  });
}

/** The cheapest chain between every two points. `Infinity` marks a missing link; the diagonal becomes 0. */
export function reducedCosts(matrix: MatrixInput, options: ComputeOptions = {}): CostMatrix {
  checkKeys(options, COMPUTE_OPTIONS, 'reducedCosts');
  const input = readMatrix(matrix);
  const { size } = input;
  return runJob(readJob(options), { points: 0, bytes: squareBytes(size) }, (workspace) => {
    const square = toSquare(workspace, input);
    closeUnderChains(workspace, square, !findAsymmetry(input, 0));
    return { size, values: copyRows(square, new Float64Array(size * size)) };
  });
}

/** One row of {@link reducedCosts}, in O(N²) time. */
export function reducedCostsFrom(matrix: MatrixInput, source: number, options: ComputeOptions = {}): Float64Array {
  checkKeys(options, COMPUTE_OPTIONS, 'reducedCostsFrom');
  const input = readMatrix(matrix);
  wholeNumber('source', source, 0, input.size - 1);
  return runJob(readJob(options), { points: 0, bytes: 32 * input.size }, (workspace) =>
    chainsFrom(workspace, input, source),
  );
}
