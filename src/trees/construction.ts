// Runs a construction method, assembles its tree and measures the errors.
import { periodStarts } from '../core/scenario-tree.js';
import type { ScenarioTree } from '../core/types.js';
import { toDistance } from '../costs/cost-model.js';
import { walkTree } from '../routing/walk.js';
import { assemble, layerError, periodErrors, sumOver, type Assembly } from './helpers/assemble.js';
import type { Fan, Layer, Method, StageRule } from './helpers/fan.js';
import { constructBackward } from './methods/backward-construction.js';
import { constructForward } from './methods/forward-construction.js';
import { constructGrid } from './methods/grid-construction.js';
import { predictiveTree } from './methods/predictive.js';
import type { TreeRequest } from './options.js';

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
  simulatedShare?: number;
  hasMedians?: boolean;
  /** The leaves of the paths that shaped the tree, if those are not the input. */
  shaping?: Int32Array;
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
  const errors =
    fan.representative === 'mean'
      ? measure(fan, rules, assemble(fan, layers)).errors
      : layers.map((layer, stage) => (method === 'forward' ? layer.error : layerError(fan, stage, layer)));
  return { layers, rules, nodes: layers.map(({ nodes }) => nodes), total: errors.reduce((a, b) => a + b, 0) };
}

export function construct(
  fan: Fan,
  method: Method,
  rules: StageRule[],
  layers = layersOf(fan, method, rules),
): Construction {
  const construction = measure(fan, rules, assemble(fan, layers));
  if (method === 'forward' || fan.representative === 'mean') return construction;
  // Theorem 6.1: the errors of the single reductions bound the distance by the triangle inequality.
  const errors = layers.map(({ error }) => error);
  const bound = errors.reduce((sum, error) => sum + toDistance(error, fan.model.order), 0);
  return { ...construction, errors, bound };
}

export function constructOnGrid(fan: Fan, cells: number[]): Construction {
  const layers = constructGrid(fan, cells);
  return measure(
    fan,
    layers.map(() => ({})),
    assemble(fan, layers),
  );
}

export function routedLeaves({ workspace, set, model, stageStarts }: Fan, tree: ScenarioTree): Int32Array {
  const nodes = walkTree(workspace, tree, stageStarts, set, model);
  return new Int32Array(set.count).map((_, path) => nodes[(path + 1) * set.periods - 1]);
}

/** The input is routed through the tree, which other paths may have shaped. */
export function constructPredictive(fan: Fan, request: TreeRequest, singleTotal: number): Construction {
  const { workspace, stageStarts } = fan;
  const {
    tree,
    leafOf: shaping,
    simulatedShare,
    representative,
  } = workspace.progress.part('building the tree', 0, 0.95, () => predictiveTree(fan, request, singleTotal));
  const leafOf = workspace.progress.part('routing', 0.95, 1, () => routedLeaves(fan, tree));
  const rules = stageStarts.slice(1).map(() => ({}));
  return {
    ...measure(fan, rules, { tree, leafOf }),
    simulatedShare,
    hasMedians: representative === 'median',
    ...(simulatedShare > 0 && { shaping }),
  };
}

function measure(fan: Fan, rules: StageRule[], assembly: Assembly): Construction {
  const { stageStarts, model } = fan;
  const byPeriod = periodErrors(fan, assembly);
  const total = sumOver(byPeriod, stageStarts[0]);
  const firsts = periodStarts(assembly.tree);
  return {
    ...assembly,
    rules,
    nodes: rules.map((_, stage) => firsts[stageStarts[stage] + 1] - firsts[stageStarts[stage]]),
    errors: rules.map((_, stage) => sumOver(byPeriod, stageStarts[stage], stageStarts[stage + 1])),
    total,
    rootTotal: sumOver(byPeriod, 0, stageStarts[0]),
    bound: toDistance(total, model.order),
  };
}
