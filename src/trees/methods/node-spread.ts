// Spreads a limit on nodes or leaves over the stages, by putting a price on each stage's splits.
//
// An early split multiplies all later nodes, but also lowers later errors, as far as the paths persist. So the price
// goes with a power of the periods left. The power is searched for, and for each the level that just fills the limit.
import { nodeCount } from '../helpers/fan.js';
import type { Grower, Limits } from './grower.js';

const FIRST_POWER = { nodes: 1.5, leaves: 0.5 };
const POWER_STEP = 0.5;
const MOST_POWER_STEPS = 4;
/** In natural logarithms of the price. */
const RESOLUTION = 0.13;
/** Many spreads have nearly the same error. Early knowledge serves more decisions, so late errors count this much less. */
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
    return limits.nodes.map((most, stage) => (reach = Math.min(most, limits.size, reach * limits.children[stage])));
  }
  const horizon = set.periods - stageStarts[0];
  const leaves = Math.min(limits.nodes[last], limits.size / horizon);
  const whole = grower
    .sketch({ ...limits, nodes: limits.nodes.map(() => 1) })
    .errors.reduce((sum, error) => sum + error);
  if (whole === 0) return limits.nodes.map(() => 1);

  const attempt = (power: number, level: number): Trial & { starved: boolean } => {
    const unit = (Math.exp(level) * whole) / (horizon * leaves);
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
          sum + (1 - (LATE_DISCOUNT * stage) / last) * length * (error / whole / length) ** Math.min(model.order / 2, 1)
        );
      }, 0),
      starved: nodes[last - 1] >= limits.nodes[last] || spare < set.periods - stageStarts[last - 1],
    };
  };
  const closer = (a: Trial, b: Trial): Trial => (b.error < a.error * (1 - 1e-9) ? b : a);
  const fill = (power: number, start: number): Trial => {
    let best: Trial | undefined;
    let low = -Infinity;
    let high = Infinity;
    for (
      let tries = 0, level = start, stride = 0.25;
      tries < MOST_TRIES && high - low > RESOLUTION && stride < 200;
      tries++, stride *= 2
    ) {
      const trial = attempt(power, level);
      best = closer(best ?? trial, trial);
      if (trial.starved) low = level;
      else high = level;
      level = low === -Infinity ? high - stride : high === Infinity ? low + stride : (low + high) / 2;
    }
    return best!;
  };

  const first = FIRST_POWER[limits.size < Infinity ? 'nodes' : 'leaves'];
  const middle = fill(first, 1);
  let best = middle;
  for (const step of [-POWER_STEP, POWER_STEP]) {
    for (let steps = 1; steps <= MOST_POWER_STEPS; steps++) {
      const next = closer(best, fill(first + steps * step, best.level + step));
      if (next === best) break;
      best = next;
    }
    if (best !== middle) break;
  }
  return best.nodes;
}
