import { toDistance } from '../costs/cost-model.js';
import { assemble, layerError, periodErrors, sumOver, type Assembly } from './assemble.js';
import { constructBackward } from './backward-construction.js';
import type { Fan, Layer, Method, StageRule } from './fan.js';
import { constructForward } from './forward-construction.js';
import { constructGrid } from './grid-construction.js';

/** A finished tree with its measured errors, as transport costs. */
export interface Construction extends Assembly {
  /** By stage. */
  rules: StageRule[];
  nodes: number[];
  errors: number[];
  /** Over all stages. */
  total: number;
  rootTotal: number;
  /** What the method guarantees for the distance. */
  bound: number;
}

/** A tree's partitions and total, which is all that a search needs of the many that it drops. */
export interface Outline {
  layers: Layer[];
  rules: StageRule[];
  nodes: number[];
  total: number;
}

function layersOf(fan: Fan, method: Method, rules: StageRule[]): Layer[] {
  return fan.workspace.scoped(() => (method === 'forward' ? constructForward : constructBackward)(fan, rules));
}

export function outline(fan: Fan, method: Method, rules: StageRule[]): Outline {
  const layers = layersOf(fan, method, rules);
  // Theorem 6.4: the errors of forward stages add up to the total.
  const errors = layers.map((layer, stage) => (method === 'forward' ? layer.error : layerError(fan, stage, layer)));
  return { layers, rules, nodes: layers.map(({ nodes }) => nodes), total: errors.reduce((a, b) => a + b, 0) };
}

export function construct(
  fan: Fan,
  method: Method,
  rules: StageRule[],
  layers = layersOf(fan, method, rules),
): Construction {
  const construction = measure(fan, layers, rules, assemble(fan, layers, 'representative'));
  if (method === 'forward') return construction;
  // Theorem 6.1: the errors of the single reductions bound the distance by the triangle inequality.
  const errors = layers.map(({ error }) => error);
  const bound = errors.reduce((sum, error) => sum + toDistance(error, fan.model.order), 0);
  return { ...construction, errors, bound };
}

export function constructOnGrid(fan: Fan, cells: number[]): Construction {
  const layers = constructGrid(fan, cells);
  return measure(
    fan,
    layers,
    layers.map(() => ({})),
    assemble(fan, layers, 'mean'),
  );
}

function measure(fan: Fan, layers: Layer[], rules: StageRule[], assembly: Assembly): Construction {
  const { stageStarts, model } = fan;
  const byPeriod = periodErrors(fan, assembly);
  const total = sumOver(byPeriod, stageStarts[0]);
  return {
    ...assembly,
    rules,
    nodes: layers.map(({ nodes }) => nodes),
    errors: layers.map((_, stage) => sumOver(byPeriod, stageStarts[stage], stageStarts[stage + 1])),
    total,
    rootTotal: sumOver(byPeriod, 0, stageStarts[0]),
    bound: toDistance(total, model.order),
  };
}
