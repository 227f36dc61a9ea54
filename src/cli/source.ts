// The input of `reduce`, `tree` and `lattice`, from a table or from a problem.
import type { ScenarioSet, ScenarioTree } from '../core/types.js';
import type { Comparable } from '../distances/statistics.js';
import type { Result } from '../frontend/summary.js';
import type { Timed } from '../frontend/year.js';
import type { Routing } from '../routing/recorded.js';
import type { Flags } from './arguments.js';
import type { Pieces } from './output.js';

/** What a job works on, and with which options. */
export interface Source {
  scenarios: ScenarioSet;
  tree?: ScenarioTree;
  routing?: Routing;
  options: Flags;
  /** The times of a history's periods, which take a while to spell out. */
  timed?: Timed;
  /** The result, where it took the model to find. */
  result?: Result;
  /** What `report` compares in place of the input or the result. */
  reported?: (paths: Comparable) => Comparable;
  /** Where a program is wanted: its files, the one that the user named first. */
  programFiles?: (result: Result) => [path: string, pieces: Pieces][];
}
