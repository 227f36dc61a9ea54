import type { Sequence } from '../core/sequence.js';
import type { ScenarioSet } from '../core/types.js';
import type { Validated } from '../routing/held-out.js';
import type { Routing } from '../routing/recorded.js';
import type { Changes } from './previous.js';

/** The result of {@link reduceCosts}. */
export interface CostReduction {
  /** The kept scenarios: in selection order after plain forward selection, otherwise ascending. */
  indices: Int32Array;
  /** Aligned with `indices`. */
  probabilities: Float64Array;
  /**
   * For each input, the index of the kept input that stands for it. Where values were moved after the choice, these are
   * still the clusters that gave the probabilities, while `assign` finds the nearest of the moved scenarios.
   */
  assignment: Int32Array;
  /**
   * The exact transport distance between the input and the result. Where the values of clusters were moved, that of
   * `assignment`.
   */
  distance: number;
  /** `distance` divided by that of the best single scenario, or 0 where that is 0. */
  relativeDistance: number;
  /** The distance after each addition (forward), deletion (backward) or round (sample), before any refinement. */
  stepDistances: Float64Array;
  /** The method that ran. */
  method: 'forward' | 'backward' | 'sample' | 'energy' | 'trials' | 'contiguous';
  /** True after `sample`, which does not look at every candidate. */
  approximate: boolean;
  /** When certified: no selection of this size, with the same `keep`, has a smaller distance. */
  lowerBound?: number;
  /** When certified: 1 − lowerBound / distance. */
  gap?: number;
  /** Sentences on what may make the result misleading. Empty when all is well. */
  warnings: string[];
}

/** The result of {@link reduce}. */
export interface Reduction extends CostReduction, Validated, Omit<Sequence, keyof CostReduction> {
  /** The options that `route` and `assign` need to treat new paths alike, where they are not the defaults. */
  routing?: Routing;
  /** The kept scenarios with their new probabilities, in the order of `indices`. */
  scenarios: ScenarioSet;
  /** With `previous`: which scenarios stayed, came and went. */
  changes?: Changes;
  /** With groups: that of each kept scenario. `distance` is then the cost of moving each input within its group. */
  groups?: string[];
  /** After `energy` or `trials`: the energy distance between the input and the result. */
  energyDistance?: number;
  /** True if the values were moved after the clusters of `assignment` were formed. */
  moved?: boolean;
  /** With `segments` or `timeSteps`: how many of the input's periods each segment lasts, scenario by scenario. */
  durations?: Int32Array;
  /** With those: the labels of the input's periods. */
  inputPeriodLabels?: string[];
  /** With `timeSteps`: every split that was tried, from the most scenarios to the fewest. */
  tradeOff?: Split[];
}

/** One way to spend a budget of time steps. */
export interface Split {
  count: number;
  segments: number;
  distance: number;
}
