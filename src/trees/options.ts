import { REPRESENTATIVES, type Representative } from '../core/mean.js';
import {
  choice,
  conflict,
  exactlyOne,
  finiteNumber,
  flag,
  invalidOption,
  oneForEach,
  seedOption,
  wholeNumber,
} from '../core/options.js';
import type { ComputeOptions, NormOptions, ScenarioSet } from '../core/types.js';
import { NORM_OPTIONS } from '../costs/cost-model.js';
import { COMPUTE_OPTIONS } from '../kernels/job.js';
import { branchPeriods, type StageOptions } from '../routing/stages.js';

/** A list with an entry for each stage, or one number for all stages. */
export type PerStage = number | ArrayLike<number>;

/** The options of `buildTree`. Give exactly one of those from `tolerance` to `cells`. */
export interface TreeOptions extends StageOptions, NormOptions, ComputeOptions {
  /** `forward` by default, or `grid` where `cells` is given. `predictive` is for decisions on paths not yet seen. */
  method?: 'forward' | 'backward' | 'grid' | 'predictive';
  /** The largest distance to accept. */
  tolerance?: number;
  /** The same, as a share of the best single scenario's distance. */
  relativeTolerance?: number;
  /** A tolerance for each stage, or one for all. */
  stageTolerances?: PerStage;
  /** The same, as shares of the best single scenario's distance. */
  relativeStageTolerances?: PerStage;
  /** Nodes in each period of a stage. */
  nodes?: PerStage;
  /** Children of each node, where it has that many different scenarios. Not backward. */
  branching?: PerStage;
  /** The most nodes in the whole tree. */
  maxNodes?: number;
  /** The most leaves. */
  maxScenarios?: number;
  /** Cells of equal width for each component. Grid only. */
  cells?: PerStage;
  /** How a total tolerance is spread over the stages: 0.6 forward and 0.95 backward by default. */
  q?: number;
  /** Search for the smallest tree whose measured distance is within the total tolerance. */
  tight?: boolean;
  /** Whether a node carries the values of one of its scenarios, the default, or their mean. */
  representative?: Representative;
  /** Adds `heldOutDistance`, for five times the work. */
  validate?: boolean;
  /** The seed of the paths that `method: 'predictive'` simulates, 1 by default. */
  seed?: number;
}

export const SIZE_OPTIONS = [
  'tolerance',
  'relativeTolerance',
  'stageTolerances',
  'relativeStageTolerances',
  'nodes',
  'branching',
  'maxNodes',
  'maxScenarios',
  'cells',
] as const;
const SCHEDULED: readonly string[] = ['tolerance', 'relativeTolerance', 'maxNodes', 'maxScenarios'];
export const TREE_OPTIONS = [
  'method',
  ...SIZE_OPTIONS,
  'branchEvery',
  'branchAt',
  'q',
  'tight',
  'root',
  'representative',
  'validate',
  'seed',
  ...NORM_OPTIONS,
  ...COMPUTE_OPTIONS,
];
export const TREE_METHODS = ['forward', 'backward', 'grid', 'predictive'] as const;
export const DEFAULT_Q = { forward: 0.6, backward: 0.95 };
const PREDICTIVE_SIZES: readonly string[] = ['maxNodes', 'maxScenarios', 'branching', 'nodes'];

/** Checked tree options. */
export interface TreeRequest {
  method: (typeof TREE_METHODS)[number];
  by: (typeof SIZE_OPTIONS)[number];
  /** One number for a total, else one per stage. */
  amounts: number[];
  /** The first period of each stage, and then the number of periods. */
  stageStarts: number[];
  q: number;
  tight: boolean;
  representative: Representative;
  seed: number;
}

export function readTreeRequest(options: TreeOptions, fan: ScenarioSet): TreeRequest {
  const by = exactlyOne(options, SIZE_OPTIONS);
  const method = choice(
    'method',
    options.method === undefined && by === 'cells' ? 'grid' : options.method,
    TREE_METHODS,
  );
  const tight = flag('tight', options.tight);
  if ((method === 'grid') !== (by === 'cells')) {
    throw conflict(`The grid \`method\` and \`cells\` go only with each other; got ${method} and \`${by}\`.`);
  }
  if (method === 'backward' && by === 'branching') {
    throw conflict(
      '`branching` needs the forward `method`: backward construction cannot fix the children of a node. Use `nodes`.',
    );
  }
  if (method === 'predictive' && !PREDICTIVE_SIZES.includes(by)) {
    throw conflict(
      `The predictive \`method\` takes \`maxNodes\`, \`maxScenarios\`, \`branching\` or \`nodes\`, not \`${by}\`.`,
    );
  }
  if (method === 'predictive' && options.q !== undefined) {
    throw conflict('`q` has no use with the predictive `method`.');
  }
  if (method !== 'predictive' && options.seed !== undefined) {
    throw conflict('`seed` applies only when `method` is predictive; the other methods draw nothing.');
  }
  const means = method === 'grid' || method === 'predictive';
  const representative = choice(
    'representative',
    options.representative ?? (means ? 'mean' : undefined),
    REPRESENTATIVES,
  );
  if (means && representative !== 'mean') {
    throw conflict(`The nodes of the ${method} \`method\` are means, so \`representative\` must be mean.`);
  }
  if (tight && by !== 'tolerance' && by !== 'relativeTolerance') {
    throw conflict(`\`tight\` needs \`tolerance\` or \`relativeTolerance\`, not \`${by}\`.`);
  }
  if (options.q !== undefined && !SCHEDULED.includes(by)) {
    throw conflict(`\`q\` spreads a total tolerance over the stages, and has no use with \`${by}\`.`);
  }
  const q =
    options.q === undefined
      ? DEFAULT_Q[method === 'backward' ? 'backward' : 'forward']
      : finiteNumber('q', options.q, 0, 1);
  if (q === 0 && method === 'backward') throw invalidOption('q', 'above 0 for backward construction', q);
  const stageStarts = [...branchPeriods(options, fan.periods), fan.periods];
  const amounts = readAmounts(
    by,
    options[by],
    stageStarts.length - 1,
    method === 'predictive' ? { ...fan, count: Infinity } : fan,
  );
  return { method, by, amounts, stageStarts, q, tight, representative, seed: seedOption(options.seed) };
}

function readAmounts(by: TreeRequest['by'], value: unknown, stages: number, { count, periods }: ScenarioSet): number[] {
  const perStage = (check: (name: string, item: unknown) => number): number[] =>
    oneForEach(by, value, stages, 'stage', check);
  switch (by) {
    case 'tolerance':
    case 'relativeTolerance':
      return [finiteNumber(by, value, 0)];
    case 'maxNodes':
      if (typeof value === 'number' && value < periods) {
        throw invalidOption(by, `at least ${periods}, the nodes of a single path`, value);
      }
      return [wholeNumber(by, value, periods)];
    case 'maxScenarios':
      return [wholeNumber(by, value, 1)];
    case 'stageTolerances':
    case 'relativeStageTolerances':
      return perStage((name, item) => finiteNumber(name, item, 0));
    case 'branching':
    case 'cells':
      return perStage((name, item) => wholeNumber(name, item, 1, 2 ** 30));
    case 'nodes': {
      const nodes = perStage((name, item) => wholeNumber(name, item, 1, count));
      const fall = nodes.findIndex((size, stage) => stage > 0 && size < nodes[stage - 1]);
      if (fall >= 0) {
        throw invalidOption(`nodes[${fall}]`, `at least the ${nodes[fall - 1]} of the stage before`, nodes[fall]);
      }
      return nodes;
    }
  }
}
