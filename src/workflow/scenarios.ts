// The scenarios that a command or the page works on.
import { counted, grouped } from '../core/errors.js';
import { leafCount } from '../core/scenario-tree.js';
import { listed } from '../smps/read.js';
import { readSampling, type SmpsOptions } from '../smps/read.js';
import { sampled } from '../smps/scenarios/problem.js';
import type { SmpsProblem } from '../smps/types.js';

/** The problem with the scenarios to work on: all of them, or a sample. */
export function withScenarios(
  original: SmpsProblem,
  options: SmpsOptions,
  forATree: boolean,
  onStep: (sentence: string) => void,
): SmpsProblem {
  const sampling = readSampling(options);
  if (!sampling) return listed(original);
  const { samples, seed } = sampling;
  const problem = sampled(original, sampling, forATree ? 'fan' : 'tree');
  const leaves = leafCount(problem.tree!);
  onStep(
    `Drew ${counted(samples, 'scenario')}${sampling.sampling === 'latin' ? ' as a Latin hypercube' : ''} with seed ${seed}${leaves < samples ? `, which merge into ${grouped(leaves)}` : ''}.`,
  );
  return problem;
}
