import { counted, FantreeError } from '../core/errors.js';
import { checkKeys, conflict } from '../core/options.js';
import { isLattice, readLattice } from '../core/scenario-lattice.js';
import { invalidData, readSet, withRoot } from '../core/scenario-set.js';
import { periodStarts, readTree } from '../core/scenario-tree.js';
import type {
  ComputeOptions,
  NormOptions,
  ScenarioInput,
  ScenarioLattice,
  ScenarioSet,
  ScenarioTree,
} from '../core/types.js';
import { componentWarnings, costWarnings, NORM_OPTIONS, readCostModel, toDistance } from '../costs/cost-model.js';
import { isMeasured, MEASURES, type MeasuredScale } from '../costs/scales.js';
import { COMPUTE_OPTIONS, readJob, runJob } from '../kernels/job.js';
import { withRecorded, type Routing } from './recorded.js';
import { branchPeriods, type StageOptions } from './stages.js';
import { stageJobSize, walkErrors, walkLattice, walkTree } from './walk.js';

/** The options of {@link route}: those that built the tree or lattice. */
export interface RouteOptions extends NormOptions, ComputeOptions, StageOptions {}

/** A tree or a lattice, or a result that holds one and knows its options. */
export type Routable =
  | ScenarioTree
  | ScenarioLattice
  | { tree: ScenarioTree; routing?: Routing }
  | { lattice: ScenarioLattice; routing?: Routing };

/** The result of {@link route}. */
export interface Route {
  /** Path, then period. */
  nodes: Int32Array;
  /** The periods of each path in `nodes`, an added root included. */
  periods: number;
  /** The `stagewise` distance between the paths and their nodes, over all those periods. */
  distance: number;
  /** Sentences on what may make the result misleading. Empty when all is well. */
  warnings: string[];
}

export const ROUTE_OPTIONS = ['branchEvery', 'branchAt', 'root', ...NORM_OPTIONS, ...COMPUTE_OPTIONS];

/**
 * Sends paths through a tree or a lattice. At each stage a path moves to the node that is nearest on that stage's
 * values; later ones never count. A path may have only begun.
 *
 * @example route(buildTree(history, { maxNodes: 300 }), [todaySoFar]).nodes.at(-1) // today's node
 */
export function route(model: Routable, paths: ScenarioInput, options: RouteOptions = {}): Route {
  checkKeys(options, ROUTE_OPTIONS, 'route');
  const { tree, lattice, routing } = (model ?? {}) as {
    tree?: ScenarioTree;
    lattice?: ScenarioLattice;
    routing?: Routing;
  };
  const inner = tree ?? lattice ?? model;
  const network = isLattice(inner) ? readLattice(inner) : readTree(inner as ScenarioTree);
  const own = withRecorded(options, routing, network.scale ?? routing?.scale);
  if (isLattice(network) && (own.branchEvery ?? own.branchAt) !== undefined) {
    throw conflict('A lattice branches at every period, and takes neither `branchEvery` nor `branchAt`.');
  }
  const set = fitted(readSet(paths), network, own.root);
  const stageStarts = [...branchPeriods(own, network.periods), network.periods];
  const scale = isMeasured(own.scale) ? nodeScale(network, own.scale) : own.scale;
  const costs = readCostModel({ ...own, scale, center: undefined, metric: 'stagewise' }, network, () => set);
  const longest = stageStarts.reduce(
    (most, start, stage) => Math.max(most, start - (stageStarts[stage - 1] ?? start)),
    1,
  );
  const nodes = runJob(
    readJob(own),
    stageJobSize(set.count + network.period.length, longest, set.dimension),
    (workspace) =>
      isLattice(network)
        ? walkLattice(workspace, network, set, costs)
        : walkTree(workspace, network, stageStarts, set, costs),
  );
  const total = walkErrors(set, network.values, nodes, costs).reduce((sum, error) => sum + error);
  if (!Number.isFinite(total)) {
    throw new FantreeError(
      'overflow',
      'Costs overflow between the paths and their nodes. Lower the `order`, or set `scale`.',
    );
  }
  const warnings = [...costWarnings(own), ...componentWarnings(network, set)];
  if (own.root === undefined && network.periodLabels?.[0] === 'root' && set.periodLabels?.[0] !== 'root') {
    warnings.push(
      'Period 0 of the nodes is an added root, and the first period of the paths was taken for it. If they begin after it, set `root`.',
    );
  }
  return { nodes, periods: set.periods, distance: toDistance(total, costs.order), warnings };
}

/** The paths with the root that the nodes were built with, checked to fit the nodes' shape. */
function fitted(
  given: ScenarioSet,
  { periods, dimension }: ScenarioTree | ScenarioLattice,
  root: unknown,
): ScenarioSet {
  const set = root === undefined || given.dimension !== dimension ? given : withRoot(given, root);
  if (set.dimension === dimension && set.periods <= periods) return set;
  throw invalidData(
    `The paths have ${counted(set.periods, 'period')}${set === given ? '' : ', the `root` included,'} of ${counted(set.dimension, 'component')}, and the nodes ${periods} of ${dimension}. Paths may be shorter, but not longer or of another width.`,
  );
}

/** For nodes that do not record their scale. The new paths must not tell it, since their later values would count. */
function nodeScale(network: ScenarioTree | ScenarioLattice, kind: MeasuredScale): number[] {
  const { periods, dimension, probability, values } = network;
  if (kind !== 'std') {
    const nodes = { count: probability.length, periods: 1, dimension, values, probabilities: probability };
    return MEASURES[kind](nodes).map((size) => size || 1);
  }
  const firsts = periodStarts(network);
  const sizes = new Array<number>(dimension).fill(0);
  for (let t = 0; t < periods; t++) {
    const own = {
      count: firsts[t + 1] - firsts[t],
      periods: 1,
      dimension,
      values: values.subarray(firsts[t] * dimension, firsts[t + 1] * dimension),
      probabilities: probability.subarray(firsts[t], firsts[t + 1]),
    };
    MEASURES.std(own).forEach((size, c) => (sizes[c] = Math.hypot(sizes[c], size / Math.sqrt(periods))));
  }
  return sizes.map((size) => size || 1);
}
