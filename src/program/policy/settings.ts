// The checked options of training, and how its time is shared out.
import { MAX_SCENARIOS } from '../../core/limits.js';
import { flag, seedOption, wholeNumber } from '../../core/options.js';
import { Limits } from '../limits.js';
import { sizeAsTree } from '../staged/graph.js';
import type { StagedProblem } from '../staged/problem.js';
import { MOST_SWEPT, type Goal } from './training.js';
import type { PolicyOptions } from './types.js';

export const DEFAULT_SIMULATIONS = 1000;
/** The most of a time limit that is kept for the final estimate, and the share that `prove` gets of the rest. */
export const ESTIMATE_SHARE = 0.3;
const PROVING_SHARE = 0.65;
/** A solve from an anchor takes about so many times as long as one in training. */
const ANCHORED_FACTOR = 3;
export interface Settings {
  limits: Limits;
  goal: Goal;
  simulations: number;
  /** Whether the user asked for that many. */
  wantsSimulations: boolean;
  seed: number;
}

export function readSettings(problem: StagedProblem, options: PolicyOptions): Settings {
  const limits = new Limits(options, true);
  const { margin, deadline } = limits;
  const simulations = wholeNumber('simulations', options.simulations ?? DEFAULT_SIMULATIONS, 0, MAX_SCENARIOS);
  const iterations = options.iterations === undefined ? Infinity : wholeNumber('iterations', options.iterations, 0);
  const prove = flag('prove', options.prove);
  const { periods, discount = 0, period } = problem.graph;
  const { nodes } = sizeAsTree(problem.graph);
  const isSweepable = nodes <= Math.max(MOST_SWEPT, period.length);
  const finalSolves = isSweepable ? nodes : (simulations * periods) / (1 - discount) + period.length;
  const begun = Date.now();
  const endsAt = (msASolve: number): number => {
    if (deadline === Infinity) return Infinity;
    const allowed = deadline - begun;
    const kept = Math.min(ANCHORED_FACTOR * msASolve * finalSolves, ESTIMATE_SHARE * allowed);
    return begun + (allowed - kept) * (prove && !isSweepable ? 1 - PROVING_SHARE : 1);
  };
  const isOpen = !margin && iterations === Infinity && deadline === Infinity;
  const goal = { margin, iterations, endsAt, prove, isOpen };
  return {
    limits,
    goal,
    simulations,
    wantsSimulations: options.simulations !== undefined,
    seed: seedOption(options.seed),
  };
}
