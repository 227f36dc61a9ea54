// Decides how many nodes each stage of a predictive tree gets, when only their total or the leaves are limited.
//
// A cluster is split only if that lowers the stage's squared error by some least gain. An early split multiplies all
// later nodes, but also lowers later errors, as far as the paths persist. So a stage's least gain is
//
//     level · (its periods) · (the share of the periods that is left) ^ power.
//
// For a given power, bisection finds the lowest level at which the early stages leave enough for the last one. The
// power is then stepped up or down while the error falls. Each trial is one greedy tree on a sample.
import { Bisection } from '../helpers/bisection.js';
import { nodeCount } from '../helpers/fan.js';
import type { Grower, Limits } from './grower.js';

/** Where the search for the power starts: near the best on random walks, for each kind of limit. */
const FIRST_POWER = { nodes: 1.5, leaves: 0.5 };
const POWER_STEP = 0.5;
const MOST_POWER_STEPS = 4;
/**
 * The bisection ends when the logarithm of the level is known this closely. Finer costs trials and hardly changes the
 * nodes.
 */
const RESOLUTION = 0.13;
/**
 * Many spreads have nearly the same error. Early knowledge serves more decisions, so the last stage's error counts this
 * much less.
 */
const LATE_DISCOUNT = 0.4;
const MOST_TRIES = 24;

interface Trial {
  nodes: number[];
  level: number;
  error: number;
}

/** The nodes of each stage that give the least error. Unless the stages `compete` for them, each takes all it may. */
export function spreadNodes(grower: Grower, limits: Limits, compete: boolean): number[] {
  const { stageStarts, set, model } = grower.fan;
  const last = limits.nodes.length - 1;
  if (!compete || last < 1) {
    let reach = 1;
    return limits.nodes.map((most, stage) => {
      reach = Math.min(most, limits.size, reach * limits.children[stage]);
      return reach;
    });
  }
  const horizon = set.periods - stageStarts[0];
  const leaves = Math.min(limits.nodes[last], limits.size / horizon);
  const singlePathError = grower
    .sketch({ ...limits, nodes: limits.nodes.map(() => 1) })
    .errors.reduce((sum, error) => sum + error);
  if (singlePathError === 0) return limits.nodes.map(() => 1);

  // `level` is a natural logarithm. `tooFine` says that the stages before the last have used up the limit.
  const attempt = (power: number, level: number): Trial & { tooFine: boolean } => {
    const unit = (Math.exp(level) * singlePathError) / (horizon * leaves);
    // The last stage gets whatever is left.
    const leastGains = limits.nodes.map((_, stage) => {
      const length = stageStarts[stage + 1] - stageStarts[stage];
      return stage < last ? unit * length * ((set.periods - stageStarts[stage]) / horizon) ** power : 0;
    });
    const { nodes, errors } = grower.sketch({ ...limits, leastGains });
    const spare = limits.size - nodeCount(stageStarts, [...nodes.slice(0, last), nodes[last - 1]]);
    return {
      nodes,
      level,
      error: errors.reduce((sum, error, stage) => {
        const length = stageStarts[stage + 1] - stageStarts[stage];
        return (
          sum +
          (1 - (LATE_DISCOUNT * stage) / last) *
            length *
            (error / singlePathError / length) ** Math.min(model.order / 2, 1)
        );
      }, 0),
      tooFine: nodes[last - 1] >= limits.nodes[last] || spare < set.periods - stageStarts[last - 1],
    };
  };
  const closer = (a: Trial, b: Trial): Trial => (b.error < a.error * (1 - 1e-9) ? b : a);
  const bestLevel = (power: number, start: number): Trial => {
    let best: Trial | undefined;
    const search = new Bisection(start, 0.25);
    for (let tries = 0; tries < MOST_TRIES && search.width > RESOLUTION && search.step < 200; tries++) {
      const trial = attempt(power, search.next);
      best = closer(best ?? trial, trial);
      search.record(trial.tooFine);
    }
    return best!;
  };

  const first = FIRST_POWER[limits.size < Infinity ? 'nodes' : 'leaves'];
  const middle = bestLevel(first, 1);
  let best = middle;
  for (const step of [-POWER_STEP, POWER_STEP]) {
    for (let steps = 1; steps <= MOST_POWER_STEPS; steps++) {
      const next = closer(best, bestLevel(first + steps * step, best.level + step));
      if (next === best) break;
      best = next;
    }
    if (best !== middle) break;
  }
  return best.nodes;
}
