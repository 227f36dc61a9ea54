// What to try next, where `fantree solve` found no decision or a poor one.
import { LARGE_LOSS } from '../frontend/decision.js';
import { asksForProof } from '../program/options.js';
import type { SmpsProblem } from '../smps/types.js';
import type { Shrinking } from '../workflow/decide.js';
import type { Outcome } from '../workflow/outcome.js';
import type { Flags } from './arguments.js';

/** A realised value that is worse than the promised one by this share is worth another round. */
const LARGE_SHORTFALL = 0.02;

export function adviceOn(
  outcome: Outcome,
  problem: SmpsProblem,
  shrinking: Shrinking | undefined,
  flags: Flags,
): string[] {
  const { status, value, provenOn, provenLoss } = outcome;
  if (value === null) {
    const smaller = shrinking ? 'keep fewer scenarios' : 'reduce it with --count';
    if (status === 'unbounded' && outcome.statusOf === 'smaller') {
      return ['Keep more scenarios, or settle it on all of them with --max-loss 0.001.'];
    }
    return status === 'time-limit' ? [`No decision was found in time. Give it longer, or ${smaller}.`] : [];
  }
  const advice = adviceOnScenarios(outcome, problem, shrinking, flags);
  if (provenOn && !asksForProof(flags) && (provenLoss ?? Infinity) > LARGE_LOSS) {
    advice.push(
      'The bound of a few rounds is often loose. With --max-loss 0.001, the proof goes on until it is that close.',
    );
  }
  if (provenOn === 'sample' && flags.replications === undefined) {
    advice.push('With --replications 10, fresh samples give an interval on the gap to the true optimum.');
  }
  return advice;
}

function adviceOnScenarios(
  { value, realisedValue, realisedStatus, provenOn }: Outcome,
  { model, periodLabels }: SmpsProblem,
  shrinking: Shrinking | undefined,
  flags: Flags,
): string[] {
  const infeasible = realisedStatus === 'infeasible';
  if (shrinking?.command !== 'reduce') return infeasible ? ['Solve on more scenarios.'] : [];
  const advice = [];
  if (infeasible) {
    // The names in a fresh sample are not those of the one that was reduced.
    const byName = flags.samples === undefined ? ', or by name with --keep-labels' : '';
    advice.push(`Keep more scenarios, or protect the extreme ones with --keep-max and --keep-min${byName}.`);
  }
  const shortfall = (model.core.sense === 'maximize' ? -1 : 1) * ((realisedValue ?? NaN) - value!);
  if (!provenOn && periodLabels.length === 2 && (infeasible || shortfall > LARGE_SHORTFALL * Math.abs(value!))) {
    advice.push(
      'The kept scenarios miss what matters to this decision. With --rounds 3 or more, they are fitted to the model.',
    );
  }
  return advice;
}
