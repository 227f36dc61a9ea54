// A scenario lattice: each period's values are clustered on their own (Löhndorf, Wozabal and Minner, 2013).
import { isList } from '../core/errors.js';
import { checkKeys, invalidOption, listOf, wholeNumber } from '../core/options.js';
import { readSet, withRoot } from '../core/scenario-set.js';
import { distinct } from '../core/support.js';
import type { ComputeOptions, NormOptions, ScenarioInput, ScenarioLattice, ScenarioSet } from '../core/types.js';
import { costWarnings, NORM_OPTIONS, readCostModel, toDistance } from '../costs/cost-model.js';
import { COMPUTE_OPTIONS, readJob, runJob } from '../kernels/job.js';
import { foresightWarnings } from '../routing/foresight.js';
import { heldOutWarnings, toValidate, validated, type Validated } from '../routing/held-out.js';
import { record, type Routing } from '../routing/recorded.js';
import { route } from '../routing/route.js';
import { stageJobSize } from '../routing/walk.js';
import { constructLattice } from './construction.js';
import { closeCycle, meanOfLastPeriod, readDiscount } from './cycle.js';

/** The options of {@link buildLattice}. */
export interface LatticeOptions extends NormOptions, ComputeOptions {
  /** The most nodes in each period after the first: one number, or a list. The list may also begin with period 0's 1. */
  nodes: number | ArrayLike<number>;
  /** Known values, one per component, added as a new period 0. */
  root?: number | ArrayLike<number>;
  /**
   * Closes the last period onto the first, by the moves from each scenario to the next. A root is added before the
   * first period: the mean of the last one, unless `root` is given.
   */
  cyclic?: boolean;
  /** With `cyclic`: the factor, above 0 and below 1, by which each further cycle counts less. */
  discount?: number;
  /** Adds `heldOutDistance`, for five times the work. */
  validate?: boolean;
}

/** The result of {@link buildLattice}. */
export interface LatticeResult extends Validated {
  lattice: ScenarioLattice;
  /** The `stagewise` distance between the paths and their nearest nodes, from period 1 on. */
  distance: number;
  /** The distance that replacing period 0 by its mean cost. */
  rootDistance: number;
  /** The probability of being in a node that stands for one path, averaged over all periods but the last. */
  foresight: number;
  /** The options that `route` and `assign` need to treat new paths alike, where they are not the defaults. */
  routing?: Routing;
  /** Sentences on what may make the result misleading. Empty when all is well. */
  warnings: string[];
}

export const LATTICE_OPTIONS = ['nodes', 'root', 'cyclic', 'discount', 'validate', ...NORM_OPTIONS, ...COMPUTE_OPTIONS];

/** With fewer paths than this in a node, its transitions are mostly noise. */
const FEW_PATHS = 30;
const ADVICE = 'Use simulate to get more paths, or fewer `nodes`.';

/**
 * Builds a few nodes a period, and the probabilities of moving between them, for SDDP and other Markov solvers.
 *
 * @example buildLattice(simulate(history, { count: 20_000 }), { nodes: 16 }).lattice
 */
export function buildLattice(set: ScenarioInput, options: LatticeOptions): LatticeResult {
  options ??= {} as LatticeOptions;
  checkKeys(options, LATTICE_OPTIONS, 'buildLattice');
  const input = readSet(set);
  const discount = readDiscount(options);
  if (discount !== undefined) options = { ...options, root: options.root ?? meanOfLastPeriod(input) };
  const { order = 1, backend } = options;
  const result = validated(
    options,
    (onProgress) => build(input, { ...options, onProgress }),
    ({ routing }) => ({
      set: toValidate(input).set,
      power: order,
      distanceOn: ({ training, test }, onProgress) =>
        route(build(training, { ...options, ...routing, onProgress }), test, { backend }).distance,
    }),
  );
  const inSample = toDistance(result.distance ** order + result.rootDistance ** order, order);
  result.warnings.push(...heldOutWarnings(result.heldOutDistance, inSample, ADVICE));
  if (discount !== undefined) {
    const { cycle, warnings } = closeCycle(result.lattice, input, route(result, input, { backend }).nodes, discount);
    result.lattice.cycle = cycle;
    result.warnings.push(...warnings);
  }
  return result;
}

function readSizes(nodes: unknown, periods: number): number[] {
  const check = (name: string, size: unknown): number => wholeNumber(name, size, 1);
  if (!isList(nodes)) return [1, ...new Array<number>(periods - 1).fill(check('nodes', nodes))];
  const sizes = listOf('nodes', nodes, check);
  if (sizes.length === periods - 1) return [1, ...sizes];
  if (sizes.length === periods && sizes[0] === 1) return sizes;
  throw invalidOption('nodes', `one number, or a list of ${periods - 1}, one per period after the first`, nodes);
}

function build(input: ScenarioSet, options: LatticeOptions): LatticeResult {
  const { set } = distinct(input);
  const paths = options.root === undefined ? set : withRoot(set, options.root);
  const sizes = readSizes(options.nodes, paths.periods).map((size) => Math.min(size, paths.count));
  const model = readCostModel({ ...options, metric: 'stagewise' }, paths, () => paths);
  const { lattice, errors, foresight } = runJob(
    readJob(options),
    stageJobSize(3 * paths.count, 1, paths.dimension),
    (workspace) => constructLattice(workspace, paths, model, sizes),
  );
  if (model.measuredScale) lattice.scale = [...model.measuredScale];
  const perNode = paths.count / ((lattice.period.length - 1) / (paths.periods - 1));
  const thin =
    perNode < FEW_PATHS && lattice.period.length > paths.periods && paths.periods > 2
      ? [
          `A node stands for only ${Math.round(perNode)} paths on average, so its transitions are largely noise, which a solver will take for profit. ${ADVICE}`,
        ]
      : [];
  const foreseeing = foresightWarnings(foresight, paths.count, ADVICE);
  return {
    lattice,
    distance: toDistance(
      errors.slice(1).reduce((sum, error) => sum + error, 0),
      model.order,
    ),
    rootDistance: toDistance(errors[0], model.order),
    foresight,
    ...record(options, model),
    warnings: [...costWarnings(options), ...(foreseeing.length > 0 ? foreseeing : thin)],
  };
}
