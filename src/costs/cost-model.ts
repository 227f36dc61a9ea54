import { isList } from '../core/errors.js';
import { choice, finiteNumber, invalidOption, listOf, oneForEach } from '../core/options.js';
import type { AxisLabels, CostOptions, NormOptions, ScenarioSet } from '../core/types.js';
import { isMeasured, MEASURES } from './scales.js';

export const NORM_OPTIONS = ['order', 'norm', 'scale', 'weights'] as const;
export const COST_OPTIONS = ['metric', ...NORM_OPTIONS, 'center'] as const;
export const DEFAULT_ORDER = 1;
export const DEFAULT_SCALE = 'none';
export const METRICS = ['wasserstein', 'stagewise', 'monge-kantorovich', 'fortet-mourier'] as const;
export const NORMS = ['l2', 'l1', 'max'] as const;

/** Checked cost options. At order 1 the two centred metrics are `wasserstein`. */
export interface CostModel {
  metric: (typeof METRICS)[number];
  order: number;
  norm: (typeof NORMS)[number];
  /** What each component is divided by, if by anything. */
  divisors: number[] | null;
  /** What a `scale` that is taken from the data came to. */
  measuredScale?: number[];
  /** A whole path in the data's units, for the centred metrics. */
  center: Float64Array | null;
}

type Shape = Pick<ScenarioSet, 'periods' | 'dimension'>;

/** `paths` is asked for only if `scale` needs the data. */
export function readCostModel(options: CostOptions, shape: Shape, paths: () => ScenarioSet): CostModel {
  const order = options.order === undefined ? DEFAULT_ORDER : finiteNumber('order', options.order, 1);
  const asked = choice('metric', options.metric, METRICS);
  const metric = order === 1 && asked !== 'stagewise' ? 'wasserstein' : asked;
  const centred = metric === 'monge-kantorovich' || metric === 'fortet-mourier';
  const center = centred || options.center !== undefined ? readCenter(options.center, shape) : null;
  const scale = readDivisors(options.scale === undefined ? DEFAULT_SCALE : options.scale, shape, paths);
  return {
    metric,
    order,
    norm: choice('norm', options.norm, NORMS),
    divisors:
      options.weights === undefined
        ? scale
        : readWeights(options.weights, shape).map((weight, c) => (scale?.[c] ?? 1) / weight),
    ...(scale && typeof options.scale === 'string' && { measuredScale: scale }),
    center: centred ? center : null,
  };
}

/** A given factor of 0 counts as 1, which is hardly what its author meant. */
export function costWarnings({ scale }: NormOptions): string[] {
  const zeros = (isList(scale) ? Array.from<unknown>(scale) : [scale]).flatMap((factor, c) =>
    factor === 0 ? [c] : [],
  );
  if (zeros.length === 0) return [];
  const which = isList(scale) ? ` for component ${zeros.join(', ')}` : '';
  return [
    `\`scale\` is 0${which}. Nothing can be divided by 0, so it counts as 1, and those values count unscaled. Give a factor above 0, or set \`weights\` to 0 for a component that must not count.`,
  ];
}

/** Components are matched by their place, so the same names in another order are most likely a mistake. */
export function componentWarnings(
  { componentLabels: own }: AxisLabels,
  { componentLabels: other }: AxisLabels,
): string[] {
  const moved = own && other && own.some((name, c) => name !== other[c] && other.includes(name));
  return moved
    ? [`The components are matched by their place, but come as ${other.join(', ')} against ${own.join(', ')}.`]
    : [];
}

/** The power of the distance that the transport cost is. */
export function distancePower(model: CostModel): number {
  return model.center ? 1 : model.order;
}

export function toDistance(cost: number, power: number): number {
  return power === 1 ? cost : cost ** (1 / power);
}

function readCenter(center: unknown = 0, { periods, dimension }: Shape): Float64Array {
  const given = isList(center)
    ? listOf('center', center, (name, item) =>
        isList(item) ? listOf(name, item, finiteNumber) : finiteNumber(name, item),
      ).flat()
    : [finiteNumber('center', center)];
  if (![1, dimension, periods * dimension].includes(given.length)) {
    throw invalidOption(
      'center',
      `one number, one per component (${dimension}) or a whole path (${periods * dimension})`,
      given,
    );
  }
  return new Float64Array(periods * dimension).map((_, k) => given[k % given.length]);
}

function readDivisors(scale: unknown, { dimension }: Shape, paths: () => ScenarioSet): number[] | null {
  if (scale === 'none') return null;
  if (isMeasured(scale)) return MEASURES[scale](paths()).map((divisor) => divisor || 1);
  if (typeof scale !== 'number' && !isList(scale)) {
    throw invalidOption('scale', 'none, max, std, range or a number for each component', scale);
  }
  const given = oneForEach('scale', scale, dimension, 'component', (name, item) => finiteNumber(name, item, 0));
  return given.map((divisor) => divisor || 1);
}

function readWeights(given: unknown, { dimension }: Shape): number[] {
  const weights = oneForEach('weights', given, dimension, 'component', (name, item) => finiteNumber(name, item, 0));
  if (weights.some((weight) => weight > 0)) return weights;
  throw invalidOption('weights', 'above 0 for at least one component', given);
}

/** |a − b|^order for one period's values, in scaled units. */
export function periodCost(
  model: CostModel,
  dimension: number,
  a: Float64Array,
  atA: number,
  b: Float64Array,
  atB: number,
): number {
  const { norm, order, divisors } = model;
  let size = 0;
  for (let c = 0; c < dimension; c++) {
    const gap = Math.abs(a[atA + c] - b[atB + c]) / (divisors ? divisors[c] : 1);
    if (norm === 'l2') size += gap * gap;
    else if (norm === 'l1') size += gap;
    else size = Math.max(size, gap);
  }
  if (norm === 'l2' && order === 2) return size;
  if (norm === 'l2') size = Math.sqrt(size);
  return order === 1 ? size : size ** order;
}
