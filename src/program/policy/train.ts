// Trains a policy, and says what is known of it.
import { checkKeys, invalidOption } from '../../core/options.js';
import { ProgressMeter, readListener } from '../../core/progress.js';
import { seededRandom } from '../../core/random.js';
import { shareOfProof } from '../limits.js';
import { Team } from '../nodes/team.js';
import { PROOF_OPTIONS } from '../options.js';
import { concluded } from './conclusion.js';
import { cutsOfFloor } from './floor.js';
import { multistageOf } from './inputs.js';
import { readMeasure } from './measure.js';
import { Passes } from './passes.js';
import { readSettings } from './settings.js';
import { cutsOfPolicy } from './stored.js';
import { Training } from './training.js';
import type { Meaning, Policy, PolicyOptions, PolicyProblem } from './types.js';
import { VisitedStates } from './visited.js';

export const POLICY_OPTIONS = [...PROOF_OPTIONS, 'iterations', 'simulations', 'prove', 'seed', 'policy', 'onIteration'];

/**
 * Finds a policy for a problem of many stages, which decides in any state, and a bound that no policy can beat. Outside
 * browsers it needs the optional package `highs`.
 *
 * @example const policy = await trainPolicy({ ...buildLattice(paths, { nodes: 10 }), model }, { maxLoss: 0.01 })
 */
export async function trainPolicy(problem: PolicyProblem, options: PolicyOptions = {}): Promise<Policy> {
  return train(problem, options, 'nested');
}

export async function train(problem: PolicyProblem, options: PolicyOptions, meaning: Meaning): Promise<Policy> {
  checkKeys(options, POLICY_OPTIONS, 'trainPolicy');
  const begun = Date.now();
  const plain = multistageOf(problem);
  const measure = readMeasure(problem, plain.problem, options, meaning);
  const input = { ...plain, problem: measure.problem };
  const { timeLimit } = options;
  const left =
    typeof timeLimit === 'number' && timeLimit > 0 ? Math.max(timeLimit - (Date.now() - begun) / 1000, 0) : timeLimit;
  const settings = readSettings(input.problem, { ...options, timeLimit: left });
  const { limits, goal, seed } = settings;
  const earlier = options.policy;
  const earlierCuts = earlier === undefined ? [] : cutsOfPolicy(input.problem, earlier);
  const progress = new ProgressMeter(readListener(options.onProgress), 'training');
  const { onIteration } = options;
  if (onIteration !== undefined && typeof onIteration !== 'function') {
    throw invalidOption('onIteration', 'a function', onIteration);
  }

  return Team.with({ problem: input.problem, wholeBranches: false, repeated: true }, limits, async (team) => {
    const passes = new Passes(measure, team, limits, new VisitedStates(input.problem, earlier?.visited));
    team.changeCuts(earlierCuts);
    if (input.problem.graph.discount && !earlierCuts.some(({ group }) => group === 0)) {
      team.changeCuts(await cutsOfFloor(passes));
    }
    const history = (earlier?.history ?? []).map((own) => ({
      ...own,
      provenBound: own.provenBound ?? -input.problem.sign * Infinity,
    }));
    // Going on with the same seed must not draw the same paths again.
    const random = seededRandom(seed + 0x9e3779b9 * (history.length % 2 ** 20));
    const training = new Training(passes, goal, random, history, (iteration, recentMove) => {
      onIteration?.({ ...iteration });
      const byTime = (Date.now() - begun) / (limits.deadline - begun);
      const byCount = (iteration.iteration - history.length) / goal.iterations;
      const aim = goal.margin?.share || 1e-3;
      const byBound = goal.isOpen || goal.margin ? 0.8 * shareOfProof(Math.max(recentMove, aim), aim) : 0;
      progress.report(0.9 * Math.max(byTime, byCount, byBound));
    });
    const status = await training.run();
    progress.enter('estimating', 0.9);
    const policy = await concluded(input, passes, training, status, { ...settings, random });
    progress.finish();
    return policy;
  });
}
