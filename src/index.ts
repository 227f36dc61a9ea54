/**
 * Reduction, trees, lattices, distances and the pool.
 *
 * @module fantree
 */
export { expand, type Expandable, type ExpandOptions } from './aggregation/expand.js';
export { compareExpanded, type ExpansionError } from './aggregation/expansion-errors.js';
export { resample, type ResampleOptions } from './aggregation/resample.js';
export { segment, type Segmentation, type SegmentOptions } from './aggregation/segment.js';
export { FantreeError, type ErrorCode } from './core/errors.js';
export type { CostDistribution, RiskFigures, TailFigures } from './core/risk-figures.js';
export type { Risk, RiskOption } from './core/risk-option.js';
export { scenarios, type ScenarioOptions } from './core/scenario-set.js';
export { treeScenarios } from './core/scenario-tree.js';
export type {
  ComputeOptions,
  CostMatrix,
  CostOptions,
  FlatScenarios,
  MatrixInput,
  NormOptions,
  Progress,
  ScenarioInput,
  ScenarioLattice,
  ScenarioSet,
  ScenarioTree,
} from './core/types.js';
export { costMatrix, reducedCosts, reducedCostsFrom } from './costs/cost-matrix.js';
export { filtrationDistance, type FiltrationOptions, type SolvedTree } from './distances/filtration-distance.js';
export { nestedDistance } from './distances/nested-distance.js';
export { compareStatistics, type ComponentComparison, type Statistics } from './distances/statistics.js';
export { distance, transportPlan, type TransportPlan } from './distances/transport.js';
export { buildLattice, type LatticeOptions, type LatticeResult } from './lattices/build-lattice.js';
export { createPool, type Abortable, type Pool, type PoolOptions } from './pool/pool.js';
export type { Round } from './reduction/energy/rounds.js';
export type { Pricing, Trial } from './reduction/trials.js';
export type { WeightedSum } from './reduction/extremes.js';
export { reduceForModel, type ModelOptions, type ModelReduction } from './reduction/for-model.js';
export type { ReduceCostsOptions, ReduceOptions, TailOfSum } from './reduction/options.js';
export type { Changes } from './reduction/previous.js';
export { reduce } from './reduction/reduce.js';
export { reduceCosts } from './reduction/reduce-costs.js';
export type { CostReduction, Reduction, Split } from './reduction/results.js';
export { assign, type Assignment, type AssignOptions } from './routing/assign.js';
export { route, type Route, type RouteOptions } from './routing/route.js';
export { createReducer, type Reducer } from './streams/reducer.js';
export type { SecondPass, StreamReduction } from './streams/result.js';
export type { ReducerOptions } from './streams/settings.js';
export type { StreamSummary } from './streams/summary.js';
export { buildTree, type Stage, type TreeResult } from './trees/build-tree.js';
export type { TreeOptions } from './trees/options.js';
export { reduceTree, type TreeReduction } from './trees/reduce-tree.js';
