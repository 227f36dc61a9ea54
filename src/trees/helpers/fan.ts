// What the construction methods share: their input, their stopping rules and their output.
import type { Representative } from '../../core/mean.js';
import type { ScenarioSet } from '../../core/types.js';
import type { CostModel } from '../../costs/cost-model.js';
import { sortValues, type SortedValues } from '../../costs/points.js';
import type { Workspace } from '../../kernels/workspace.js';

export type Method = 'forward' | 'backward';

/** Medians are for predictive trees only. */
export type NodeValues = Representative | 'median';

export interface Fan {
  workspace: Workspace;
  set: ScenarioSet;
  model: CostModel;
  /** The first period of each stage, and then the number of periods. */
  stageStarts: number[];
  representative: NodeValues;
  /** A cache of the periods of a fan with one component, each sorted by value. */
  sorted?: SortedValues[];
}

/** When a stage has enough nodes. It has as few as any one of the given limits allows. */
export interface StageRule {
  /** The error, as a transport cost, that the stage may make. */
  budget?: number;
  /** The least that a node must take off the error. */
  leastGain?: number;
  nodes?: number;
  /** Children of each node. */
  children?: number;
}

/** One stage's partition. Scenarios that share a node here share one in every earlier stage. */
export interface Layer {
  /** For each scenario, the scenario that stands for its node. */
  representative: Int32Array;
  nodes: number;
  /** The transport cost of the stage's reduction. */
  error: number;
}

/** The size of the tree with these nodes per stage. */
export function nodeCount(stageStarts: number[], nodes: number[]): number {
  return nodes.reduce(
    (sum, count, stage) => sum + count * (stageStarts[stage + 1] - stageStarts[stage]),
    stageStarts[0],
  );
}

/** One period of a fan with one component, sorted by value. */
export function sortedPeriod({ set, model, sorted = [] }: Fan, period: number): SortedValues {
  sorted[period] ??= sortValues(set, model, period);
  return sorted[period];
}
