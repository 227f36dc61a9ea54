import { FantreeError, isList, show } from './errors.js';
import { invalidData } from './scenario-set.js';
import { PROBABILITY_SLACK, readNodes } from './scenario-tree.js';
import type { ScenarioLattice } from './types.js';

export function isLattice(data: unknown): data is ScenarioLattice {
  return typeof data === 'object' && data !== null && 'transitions' in data;
}

/** Checks a lattice. Its arrays may be plain ones, as they come out of JSON. */
export function readLattice(input: ScenarioLattice): ScenarioLattice {
  const nodes = readNodes(input, 'lattice');
  const { period, periods } = input;
  const { from, to, probability } = input.transitions ?? {};
  if (![from, to, probability].every((list) => isList(list) && list.length === from.length)) {
    throw invalidData("A lattice's transitions must be the lists from, to and probability, all of one length.");
  }
  for (let node = 0; node < Math.max(period.length, 1); node++) {
    const fits = node < 2 ? period[node] === node : [0, 1].includes(period[node] - period[node - 1]);
    if (fits && (node < period.length - 1 || period[node] === periods - 1)) continue;
    throw invalidData(
      `The period of node ${node} is ${show(period[node])}. A lattice has one node in period 0, and then nodes for each period up to ${periods - 1}, in order.`,
    );
  }
  for (let move = 0; move < from.length; move++) {
    const areNodes = Number.isInteger(from[move]) && Number.isInteger(to[move]);
    if (areNodes && period[to[move]] === period[from[move]] + 1) continue;
    throw invalidData(
      `Transition ${move} goes from ${show(from[move])} to ${show(to[move])}. It must lead from a node to one of the next period.`,
    );
  }
  checkProbabilities(input);
  const transitions = {
    from: Int32Array.from(from),
    to: Int32Array.from(to),
    probability: Float64Array.from(probability),
  };
  return { ...nodes, transitions, ...(input.cycle !== undefined && { cycle: readCycle(input) }) };
}

export function isDiscount(value: unknown): value is number {
  return typeof value === 'number' && value > 0 && value < 1;
}

function readCycle({ cycle, period, periods }: ScenarioLattice): ScenarioLattice['cycle'] {
  const { discount, from, to, probability } = cycle ?? ({} as NonNullable<typeof cycle>);
  if (!isDiscount(discount) || ![from, to, probability].every((list) => isList(list) && list.length === from.length)) {
    throw invalidData(
      "A lattice's cycle needs a discount above 0 and below 1, and the lists from, to and probability, all of one length.",
    );
  }
  const leaving = new Float64Array(period.length);
  for (let move = 0; move < from.length; move++) {
    const areNodes = Number.isInteger(from[move]) && Number.isInteger(to[move]);
    const isShare = Number.isFinite(probability[move]) && probability[move] >= 0;
    if (!areNodes || !isShare || period[from[move]] !== periods - 1 || period[to[move]] !== 1) {
      throw invalidData(
        `Move ${move} of the cycle goes from ${show(from[move])} to ${show(to[move])} with probability ${show(probability[move])}. It must lead from the last period to period 1, with a probability of at least 0.`,
      );
    }
    leaving[from[move]] += probability[move];
  }
  const open = leaving.findIndex((sum, node) => period[node] === periods - 1 && Math.abs(sum - 1) > PROBABILITY_SLACK);
  if (open >= 0) {
    const message = `The cycle's moves from node ${open} sum to ${leaving[open]}. They must be conditional, and sum to 1.`;
    throw new FantreeError('invalid-probabilities', message);
  }
  return {
    discount,
    from: Int32Array.from(from),
    to: Int32Array.from(to),
    probability: Float64Array.from(probability),
  };
}

function checkProbabilities({ periods, period, probability, transitions }: ScenarioLattice): void {
  const fault = (message: string): FantreeError => new FantreeError('invalid-probabilities', message);
  const leaving = new Float64Array(period.length);
  const arriving = new Float64Array(period.length);
  arriving[0] = 1;
  for (let move = 0; move < transitions.from.length; move++) {
    const from = transitions.from[move];
    const share = transitions.probability[move];
    if (!(Number.isFinite(share) && share >= 0)) {
      throw fault(`The probability of transition ${move} is ${show(share)}. It must be at least 0.`);
    }
    leaving[from] += share;
    arriving[transitions.to[move]] += probability[from] * share;
  }
  for (let node = 0; node < period.length; node++) {
    if (!Number.isFinite(probability[node]) || !(Math.abs(arriving[node] - probability[node]) <= PROBABILITY_SLACK)) {
      throw fault(
        `The probability of node ${node} is ${show(probability[node])}, but the transitions bring ${arriving[node]} to it.`,
      );
    }
    if (period[node] < periods - 1 && Math.abs(leaving[node] - 1) > PROBABILITY_SLACK) {
      throw fault(`The transitions from node ${node} sum to ${leaving[node]}. They must be conditional, and sum to 1.`);
    }
  }
}
