// What to try next, where `fantree solve` found no decision or a poor one.
import type { SmpsProblem } from '../smps/types.js';
import type { Shrinking } from './decide.js';
import type { Outcome } from './solution.js';

/** A realised value that is worse than the promised one by this share is worth another round. */
const LARGE_SHORTFALL = 0.02;

export function adviceOn(
  { status, value, realisedValue, realisedStatus }: Outcome,
  { model, periodLabels }: SmpsProblem,
  shrinking: Shrinking | undefined,
  { sampled, rounds }: { sampled: boolean; rounds: number },
): string[] {
  if (value === null) {
    const smaller = shrinking ? 'keep fewer scenarios' : 'reduce it with --count';
    return status === 'time-limit' ? [`No decision was found in time. Give it longer, or ${smaller}.`] : [];
  }
  const infeasible = realisedStatus === 'infeasible';
  if (shrinking?.command !== 'reduce') return infeasible ? ['Solve on more scenarios.'] : [];
  const advice = [];
  if (infeasible) {
    // The names in a fresh sample are not those of the one that was reduced.
    const byName = sampled ? '' : ', or by name with --keep-labels';
    advice.push(`Keep more scenarios, or protect the extreme ones with --keep-max and --keep-min${byName}.`);
  }
  const shortfall = (model.core.sense === 'maximize' ? -1 : 1) * ((realisedValue ?? NaN) - value);
  if (rounds === 1 && periodLabels.length === 2 && (infeasible || shortfall > LARGE_SHORTFALL * Math.abs(value))) {
    advice.push(
      'The kept scenarios miss what matters to this decision. With --rounds 3, its values guide further reductions.',
    );
  }
  return advice;
}
