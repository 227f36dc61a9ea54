/** Names for the periods and components of a set or a tree. */
export interface AxisLabels {
  /** A name for each period, such as `13:00`. */
  periodLabels?: string[];
  /** A name for each component, such as `load`. */
  componentLabels?: string[];
}

/** Paths with probabilities. */
export interface ScenarioSet extends AxisLabels {
  /** How many scenarios there are. */
  count: number;
  /** How many time steps each has. */
  periods: number;
  /** Components in each period. */
  dimension: number;
  /** Flat: `values[(scenario * periods + period) * dimension + component]`. */
  values: Float64Array;
  /** One for each scenario. They sum to 1. */
  probabilities: Float64Array;
  /** A name for each scenario, such as its date. */
  labels?: string[];
  /** After `resample`: what `expand` needs to undo it. */
  resampled?: Resampled;
}

/** How the periods of a set came from finer ones. */
export interface Resampled {
  /** How many of those each period stands for. */
  step: number;
  /** For each component, of how many of them its value is the sum. It is 1 for a mean or an extreme. */
  summed: number[];
  /** Their labels. */
  periodLabels?: string[];
}

/** Flat values with their shape. `dimension` is 1 unless given. */
export interface FlatScenarios extends AxisLabels {
  values: ArrayLike<number>;
  count: number;
  periods: number;
  dimension?: number;
  probabilities?: ArrayLike<number>;
  labels?: string[];
  resampled?: Resampled;
}

/** What every function takes in place of a set: a set, flat values, or arrays nested one to three deep. */
export type ScenarioInput =
  FlatScenarios | ArrayLike<number> | readonly ArrayLike<number>[] | readonly (readonly ArrayLike<number>[])[];

/** What a tree and a lattice share: nodes in period order, of which the first is the only one of period 0. */
export interface ScenarioNodes extends AxisLabels {
  /** How many time steps there are. */
  periods: number;
  /** Components in each period. */
  dimension: number;
  /** Each node's period, from 0. */
  period: Int32Array;
  /** Each node's probability. Those of one period sum to 1. */
  probability: Float64Array;
  /** Flat: `values[node * dimension + component]`. */
  values: Float64Array;
  /** If they were built with a `scale` of `std`, `max` or `range`: what that came to, for routing new paths alike. */
  scale?: number[];
}

/** A tree with one node for each period of each branch. */
export interface ScenarioTree extends ScenarioNodes {
  /** Each node's parent, and −1 at the root. */
  parent: Int32Array;
}

/** A few nodes a period, each of which can follow any node of the period before. */
export interface ScenarioLattice extends ScenarioNodes {
  /** The moves that have any probability, which is conditional: those from one node sum to 1. */
  transitions: { from: Int32Array; to: Int32Array; probability: Float64Array };
  /**
   * In a lattice without an end: the moves from the last period back to period 1, which are conditional too, and the
   * factor by which each further cycle is discounted.
   */
  cycle?: { discount: number; from: Int32Array; to: Int32Array; probability: Float64Array };
}

/** A square matrix, row by row. */
export interface CostMatrix {
  /** The number of rows. */
  size: number;
  /** Flat: `values[row * size + column]`. */
  values: Float64Array;
}

/** What every function takes in place of a {@link CostMatrix}. */
export type MatrixInput = { size: number; values: ArrayLike<number> } | readonly ArrayLike<number>[];

/** How far a job has come. */
export interface Progress {
  /** From 0 to 1. It never falls, and the last report is 1. */
  fraction: number;
  /** A few words for people to read, such as "selecting". */
  phase: string;
}

/** The options that every compute function takes. */
export interface ComputeOptions {
  /** `wasm` by default, which falls back to `js` where WebAssembly SIMD is unavailable. */
  backend?: 'wasm' | 'js';
  /** Bytes that stored costs may take, 256 MiB by default. Past it they are computed on the fly. */
  memoryBudget?: number;
  /** Is told how far the job has come. */
  onProgress?: (progress: Progress) => void;
}

/** How far apart two periods' values are. */
export interface NormOptions {
  /** The power to which differences are raised, from 1 on. The higher, the more large ones count. 1 by default. */
  order?: number;
  /** How differences add up: as squares (`l2`, the default), as they are (`l1`), or only the largest (`max`). */
  norm?: 'l2' | 'l1' | 'max';
  /**
   * What to divide each component by before any cost: its spread (`std`), its largest magnitude (`max`), its
   * `range`, or given numbers. The default is `none`.
   */
  scale?: 'none' | 'max' | 'std' | 'range' | number | ArrayLike<number>;
  /** What to multiply each component by after scaling. With 0 it is carried along, and decides nothing. */
  weights?: number | ArrayLike<number>;
}

/** How far apart two scenarios are. */
export interface CostOptions extends NormOptions {
  /** The formula for the cost of two scenarios. The default is `wasserstein`. */
  metric?: 'wasserstein' | 'stagewise' | 'monge-kantorovich' | 'fortet-mourier';
  /**
   * The centre of `monge-kantorovich` and `fortet-mourier`, in the data's units: one number, one per component, or a
   * whole path. 0 by default.
   */
  center?: number | ArrayLike<number> | readonly ArrayLike<number>[];
}
