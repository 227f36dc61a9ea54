// A result records the options with which new paths must be sent through it, so that nobody has to repeat them.
import { isList } from '../core/errors.js';
import type { CostOptions } from '../core/types.js';
import type { CostModel } from '../costs/cost-model.js';
import { isMeasured } from '../costs/scales.js';

/** The options that made a result and differ from the defaults, with a measured `scale` as its numbers. */
export interface Routing extends CostOptions {
  branchEvery?: number;
  branchAt?: ArrayLike<number>;
  root?: number | ArrayLike<number>;
}

const RECORDED = ['metric', 'order', 'norm', 'scale', 'weights', 'center', 'branchEvery', 'branchAt', 'root'] as const;

function plain(value: unknown): unknown {
  return isList(value) ? Array.from(value, plain) : value;
}

/** The fields to add to a result: none if all options are the defaults. */
export function record(options: Routing, { measuredScale }: CostModel): { routing?: Routing } {
  const { root, scale } = options;
  const own = { ...options, scale: measuredScale ?? scale, root: typeof root === 'number' ? [root] : root };
  const entries = RECORDED.flatMap((name) => (own[name] === undefined ? [] : [[name, plain(own[name])]]));
  return entries.length > 0 ? { routing: Object.fromEntries(entries) } : {};
}

/** Given options overrule recorded ones. But a measured scale means what it meant when the result was made. */
export function withRecorded<Options extends Routing>(
  given: Options,
  recorded: Routing = {},
  scale = recorded.scale,
): Options {
  const own = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)) as Options;
  const { branchEvery, branchAt, ...rest } = recorded;
  const stages = 'branchEvery' in own || 'branchAt' in own ? {} : { branchEvery, branchAt };
  const measured = isMeasured(own.scale) && isList(scale);
  return { ...rest, ...stages, ...own, ...(measured && { scale }) };
}
