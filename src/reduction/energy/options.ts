// The options that the energy distance can work with.
import { conflict, wholeNumber } from '../../core/options.js';
import type { CostOptions, ScenarioSet } from '../../core/types.js';
import type { ReduceOptions } from '../options.js';
import { protectedScenarios } from '../protected.js';
import type { Target } from './reducer.js';

const NO_SEARCH = 'It exchanges scenarios already, and by another measure.';
const NOT_A_DISTANCE = 'The energy distance could then be negative, or 0 between sets that differ.';
const REAL_SCENARIOS = 'The weights are fitted to what the real scenarios cost.';

type Refusal = [given: boolean, what: string, reason: string];

function refuse(refusals: Refusal[], owner: string): void {
  const refused = refusals.find(([given]) => given);
  if (refused) throw conflict(`${owner} cannot be used with ${refused[1]}. ${refused[2]}`);
}

function costRefusals({ order = 1, norm, metric, center }: CostOptions): Refusal[] {
  const centred = metric === 'monge-kantorovich' || metric === 'fortet-mourier';
  return [
    [order !== 1, 'an `order` other than 1', 'The energy distance is built on plain distances.'],
    [norm === 'max', 'the max `norm`', NOT_A_DISTANCE],
    [centred, `the \`metric\` ${metric}`, 'It takes wasserstein or stagewise.'],
    [center !== undefined, '`center`', 'The energy distance has no centre.'],
  ];
}

/** Refuses what has no meaning for the energy distance. `owner` names the method in a message. */
export function readTarget(paths: ScenarioSet, options: ReduceOptions, owner: string): Target {
  const { tolerance, relativeTolerance, refine, timeLimit, seed, representative } = options;
  refuse(
    [
      [tolerance !== undefined, '`tolerance`', 'Give a `count`.'],
      [relativeTolerance !== undefined, '`relativeTolerance`', 'Give a `count`.'],
      [refine !== undefined, '`refine`', NO_SEARCH],
      [timeLimit !== undefined, '`timeLimit`', 'That limits `refine`.'],
      [seed !== undefined, '`seed`', 'It draws nothing.'],
      [representative === 'mean', 'a mean as `representative`', 'Its weights are not those of clusters.'],
      ...costRefusals(options),
    ],
    owner,
  );
  const count = wholeNumber('count', options.count, 1, paths.count);
  const keep = protectedScenarios(paths, options);
  if (keep.length > count) {
    throw conflict(`\`keep\` names ${keep.length} scenarios, more than the \`count\` of ${count}.`);
  }
  return { count, keep };
}

export function checkUsableWithTrials({
  method = 'auto',
  matchMean,
  matchMarginals,
  matchDuration,
  validate,
}: ReduceOptions): void {
  refuse(
    [
      [method !== 'auto' && method !== 'energy', `the \`method\` ${method}`, 'They choose the scenarios themselves.'],
      [matchMean === true, '`matchMean`', REAL_SCENARIOS],
      [matchMarginals === true, '`matchMarginals`', REAL_SCENARIOS],
      [matchDuration === true, '`matchDuration`', REAL_SCENARIOS],
      [validate === true, '`validate`', 'Price the decision on other scenarios instead.'],
    ],
    '`trials`',
  );
}

/** Those of a transport distance's options that the energy distance takes too. */
export function energyCostsOf({ metric, norm, scale, weights }: CostOptions): CostOptions {
  return { ...(metric === 'stagewise' && { metric }), ...(norm === 'l1' && { norm }), scale, weights };
}
