import { checkMatrixSize, MAX_CERTIFY_SIZE } from '../core/limits.js';
import type { Representative } from '../core/mean.js';
import { choice, conflict, exactlyOne, finiteNumber, listOf, seedOption, wholeNumber } from '../core/options.js';
import type { RiskOption } from '../core/risk-option.js';
import type { ComputeOptions, CostOptions } from '../core/types.js';
import { COMPUTE_OPTIONS } from '../kernels/job.js';
import type { GroupOptions } from '../routing/groups.js';
import type { WeightedSum } from './extremes.js';
import type { Previous } from './previous.js';
import type { Sense, Trial } from './trials.js';

/** What to keep and how to find it. Give exactly one of `count`, `tolerance` and `relativeTolerance`. */
export interface SelectionOptions extends ComputeOptions {
  /** How many scenarios to keep. */
  count?: number;
  /** The largest distance to accept. */
  tolerance?: number;
  /** The same, as a share of the best single scenario's distance. */
  relativeTolerance?: number;
  /**
   * `auto`, the default, is `backward` for a count above a quarter of the scenarios, and `forward` otherwise. `energy`
   * minimises the energy distance with equal weights, and so keeps the input's spread.
   */
  method?: 'auto' | 'forward' | 'backward' | 'sample' | 'energy';
  /** `swap` improves the selection to a swap optimum. `certify` searches further and adds `lowerBound` and `gap`. */
  refine?: 'swap' | 'certify';
  /** Seconds after which `refine` stops with the best that it has. */
  timeLimit?: number;
  /** Indices that must stay. */
  keep?: ArrayLike<number>;
  /** The seed of `method: 'sample'`, 1 by default. */
  seed?: number;
}

/** The options of `reduce` and `reduceTree`. */
export interface ReduceOptions extends SelectionOptions, CostOptions, GroupOptions {
  /** How many scenarios some or all of the groups keep, by their labels. With all of them, `count` may be left out. */
  groupCounts?: Record<string, number>;
  /** Keeps the scenario with the highest value of each of these: a component, by name or index, or a weighted sum. */
  keepMax?: Components;
  /** The same for the lowest value. */
  keepMin?: Components;
  /** Gives the kept scenarios the input's CVaR of each of these: a component or a weighted sum, at level 0.95 by default. */
  keepTail?: Tails;
  /** Labels, such as dates, of scenarios that must stay. */
  keepLabels?: string | readonly string[];
  /** Whether a kept scenario keeps its values, the default, or takes its cluster's mean. Protected ones keep theirs. */
  representative?: Representative;
  /** Adjusts the kept scenarios, but not the protected ones, so that each component has the input's mean. */
  matchMean?: boolean;
  /** Moves the kept values, but not the protected ones, so that each period's component has the input's distribution. */
  matchMarginals?: boolean;
  /** Moves the kept values, but not the protected ones, so that each component has the input's duration curve. */
  matchDuration?: boolean;
  /** Merges each kept scenario's periods into so many segments, after any other change of its values. */
  segments?: number;
  /** With `segments` or `timeSteps`: cuts all kept scenarios at the same periods. */
  sameCuts?: boolean;
  /** In place of `count` and `segments`: the most that their product may be. The pair with the least distance is taken. */
  timeSteps?: number;
  /** Each kept scenario stands for one unbroken run of the input, and lies within it. The runs are the best possible. */
  contiguous?: boolean;
  /** Decisions with their costs in every scenario. The scenarios and their weights are then fitted to those. */
  trials?: readonly Trial[];
  /** With `trials`: `maximize` if they hold gains. `minimize` by default. */
  sense?: Sense;
  /** With `trials`: the CVaR that your model minimises. The trials still hold plain costs and gradients. */
  risk?: RiskOption;
  /** An earlier result. Its scenarios stay, unless the input has lost them or an exchange gains much. Adds `changes`. */
  previous?: Previous;
  /** Adds `heldOutDistance`, for five times the work. */
  validate?: boolean;
}

/** A text may also spell a sum, as in `load - 900 * wind` or `total(load)`. */
export type Components = string | number | WeightedSum | readonly (string | number | WeightedSum)[];

/** A weighted sum whose upper tail must survive. */
export interface TailOfSum extends Omit<WeightedSum, 'terms'> {
  /** As for `keepMax`, or a component's name. */
  terms: WeightedSum['terms'] | string;
  /** 0.95 by default. A list gives several levels. */
  level?: number | readonly number[];
}

/** A text may end in a level, as in `total(load) @ 0.99`. */
export type Tails = string | number | TailOfSum | readonly (string | number | TailOfSum)[];

/** The options of `reduceCosts`. */
export interface ReduceCostsOptions extends Omit<SelectionOptions, 'method' | 'seed'> {
  method?: 'auto' | 'forward' | 'backward';
  /** Weights of at least 0, normalised to sum to 1. Equal by default. */
  probabilities?: ArrayLike<number>;
}

export const SIZE_OPTIONS = ['count', 'tolerance', 'relativeTolerance'] as const;
const SELECTION_OPTIONS = [...SIZE_OPTIONS, 'method', 'refine', 'timeLimit', 'keep'] as const;
export const REDUCE_COSTS_OPTIONS = [...SELECTION_OPTIONS, 'probabilities', ...COMPUTE_OPTIONS];
export const REDUCTION_METHODS = ['auto', 'forward', 'backward', 'sample', 'energy'] as const;
export const REFINEMENTS = ['swap', 'certify'] as const;

/** Checked selection options. */
export interface Request {
  by: (typeof SIZE_OPTIONS)[number];
  amount: number;
  method: 'forward' | 'backward' | 'sample' | 'contiguous';
  refine?: 'swap' | 'certify';
  timeLimit: number;
  keep: number[];
  seed: number;
  /** The points of an earlier selection, to start from. */
  start?: number[];
}

/** For the methods that minimise a transport distance. Of the `size` inputs, `different` count for its choice and limits. */
export function readRequest(
  options: SelectionOptions & Pick<ReduceOptions, 'contiguous'>,
  size: number,
  different: number,
  methods: readonly (typeof REDUCTION_METHODS)[number][],
): Request {
  const by = exactlyOne(options, SIZE_OPTIONS);
  const amount = by === 'count' ? wholeNumber(by, options.count, 1, size) : finiteNumber(by, options[by], 0);
  const asked = choice('method', options.method, methods) as Request['method'] | 'auto';
  const keepsMany = by === 'count' && amount > different / 4;
  const automatic = keepsMany ? 'backward' : 'forward';
  const chosen = asked === 'auto' ? automatic : asked;
  const method = options.contiguous ? 'contiguous' : chosen;
  const refine = options.refine === undefined ? undefined : choice('refine', options.refine, REFINEMENTS);
  const keep =
    options.keep === undefined
      ? []
      : [...new Set(listOf('keep', options.keep, (name, index) => wholeNumber(name, index, 0, size - 1)))];
  if (by === 'count' && keep.length > amount) {
    throw conflict(`\`keep\` names ${keep.length} scenarios, more than the \`count\` of ${amount}.`);
  }
  if (refine === 'certify') {
    checkMatrixSize(different, 'Certifying', 'Set `refine` to swap, which needs no matrix.', MAX_CERTIFY_SIZE);
  }
  const unlimited = options.timeLimit === undefined || options.timeLimit === Infinity;
  const timeLimit = unlimited ? Infinity : finiteNumber('timeLimit', options.timeLimit, 0);
  return { by, amount, method, refine, timeLimit, keep, seed: seedOption(options.seed) };
}

/** The gaps of a previous selection are never filled backward, however many scenarios it has. */
export function methodOf({ method, previous }: ReduceOptions): ReduceOptions['method'] {
  return previous !== undefined && (method ?? 'auto') === 'auto' ? 'forward' : method;
}
