// An outcome's status in a sentence, which says no more than was shown.
import type { Outcome } from './outcome.js';

const SOLVED = { problem: 'The problem', sample: 'The sample', smaller: 'The smaller problem' };

export function verdictOf({ status, statusOf, realisedStatus, provenGap, provenLoss }: Outcome): string {
  const solved = SOLVED[statusOf];
  switch (status) {
    case 'infeasible':
      // A sample only leaves constraints out. A smaller problem may also have moved values or merged nodes.
      return statusOf === 'smaller'
        ? 'The smaller problem is infeasible. So is the whole one, unless the reduction has moved values or merged nodes.'
        : 'The problem is infeasible: no decision meets all its constraints.';
    case 'unbounded':
      return statusOf === 'problem'
        ? 'The problem is unbounded: its value has no limit.'
        : `${solved} is unbounded. The whole problem need not be, since a scenario that was left out may limit it.`;
    case 'time-limit':
      return 'The time ran out. Raise `timeLimit`, or ask for less.';
    case 'optimal':
      return realisedStatus === 'infeasible'
        ? `${solved} was solved, but its decision is infeasible in other scenarios.`
        : `${solved} was solved.`;
    default:
      return typeof provenGap === 'number' && provenLoss === null
        ? 'The optimum may be 0, so no share of it is proven. The proven gap says what the decision loses at most.'
        : 'The decision is not proven to be as near the optimum as was asked.';
  }
}
