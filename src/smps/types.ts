// A stochastic program as the SMPS format describes it (Birge, Dempster, Gassmann, Gunn, King and Wallace, 1987): one
// deterministic core, the period of each of its rows and columns, and the entries that are random.
import type { RiskOption } from '../core/risk-option.js';
import type { ScenarioTree } from '../core/types.js';

export interface Column {
  name: string;
  period: number;
  min: number;
  max: number;
  cost: number;
  integer: boolean;
}

export interface Row {
  name: string;
  period: number;
  type: 'E' | 'L' | 'G';
  rhs: number;
  range?: number;
  columns: number[];
  coefficients: number[];
}

export interface Core {
  sense: 'minimize' | 'maximize';
  objective: string;
  /** The right-hand side of the objective row, which is minus its constant. */
  offset: number;
  columns: Column[];
  rows: Row[];
}

/** A number of the core that is random. Indices that its kind does not need are −1. */
export interface Entry {
  kind: 'rhs' | 'range' | 'offset' | 'cost' | 'coefficient' | 'min' | 'max' | 'fixed';
  row: number;
  column: number;
  /** A coefficient's place in its row. */
  term: number;
  period: number;
}

export const SAMPLINGS = ['random', 'latin'] as const;

export type Change = 'REPLACE' | 'ADD' | 'MULTIPLY';

/** Entries that are drawn together, and independently of all others. */
export interface Factor {
  /** When the outcome becomes known, which may be before its entries' own period. */
  period: number;
  entries: number[];
  change: Change;
  law: 'DISCRETE' | 'NORMAL' | 'UNIFORM' | 'LOGNORM';
  /** Outcome by outcome, a value for each entry. A continuous law has its two parameters here. */
  values: number[];
  probabilities: number[];
}

/** What {@link readSmps} gives. With another `tree` of the same periods and components, it is a smaller problem. */
export interface SmpsProblem {
  /** The name in the problem's files. */
  name: string;
  /** The periods of the time file. */
  periodLabels: string[];
  /** The random entries, as `row:column`. */
  componentLabels: string[];
  /** Of the distribution in the file, before any sampling. `Infinity` if it is continuous, or passes 1e308. */
  scenarioCount: number;
  /**
   * The scenarios, with a component for each random entry, which is 0 outside that entry's period. Missing where there
   * are too many to list, and no `samples` were drawn.
   */
  tree?: ScenarioTree;
  /** The names of the tree's leaves, if the file has any. */
  labels?: string[];
  /** If the tree is a sample, and the branches of its root are independent: how many draws they come from. */
  draws?: number;
  /** How the tree was drawn, if it is a sample or a part of one. */
  sampling?: 'random' | 'latin';
  /** The options of `reduceTree` and `buildTree` that suit what is random. */
  costs: { order: number; scale: 'std' };
  /** The measure that all functions and writers take, unless they are given another. The mean by default. */
  risk?: RiskOption;
  /** What was repaired or assumed. */
  notes: string[];
  /** Those of the notes that put the whole problem in doubt, such as a file that may be cut short. */
  warnings?: string[];
  /** @internal For fantree's own use. Its fields may change. */
  model: { core: Core; entries: Entry[]; factors: Factor[] };
}

/** The text of the three files. */
export interface SmpsFiles {
  core: string;
  time: string;
  stoch: string;
}
