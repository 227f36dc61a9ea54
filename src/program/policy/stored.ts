// A policy's cuts as plain data, and back. Cuts of another problem would give false bounds and absurd decisions, so a
// policy carries a fingerprint of its own.
import { show, type FantreeError } from '../../core/errors.js';
import { invalidData } from '../../core/scenario-set.js';
import { FEASIBILITY } from '../nodes/future-cost.js';
import type { NewCut, PolicyCuts } from '../nodes/policy-cuts.js';
import { futureCount, NO_FUTURE, periodOfFuture } from '../staged/graph.js';
import type { StagedProblem } from '../staged/problem.js';
import type { FutureCuts, Policy } from './types.js';

/** Numbers count with seven digits, since a model's Math.exp may differ in the last ones from one machine to the next. */
export function fingerprintOf({ sign, graph, templates, templateOf, values }: StagedProblem): string {
  const hashes = Int32Array.of(1, 2);
  const mix = (words: ArrayLike<number>): void => {
    for (let at = 0; at <= words.length; at++) {
      const word = at < words.length ? words[at] : at;
      hashes[0] = Math.imul(hashes[0] ^ word ^ (hashes[0] >>> 15), 0x9e3779b1);
      hashes[1] = Math.imul(hashes[1] + word + (hashes[1] >>> 13), 0x85ebca6b);
    }
  };
  const mixNumbers = (numbers: Float64Array): void =>
    mix(new Int32Array(new Float32Array(numbers).map((value) => value + 0).buffer));
  for (const { names, integer, start, column, numbers, random } of templates) {
    [new TextEncoder().encode(names.join('\n')), integer, start, column, random].forEach(mix);
    mixNumbers(numbers);
  }
  [[sign], templateOf, graph.futureOf, graph.successors.start, graph.successors.nodes].forEach(mix);
  [values, graph.successors.probabilities].forEach(mixNumbers);
  return Array.from(hashes, (hash) => (hash >>> 0).toString(16).padStart(8, '0')).join('');
}

export function stateNames({ states }: StagedProblem): string[][] {
  return states.map((own, period) => own.map(({ name, age }) => (age === 0 ? name : `${name}@${period - age}`)));
}

/** An entry for each future after the beginning. */
export function storedCuts({ graph }: StagedProblem, cuts: PolicyCuts): FutureCuts[] {
  const periodBefore = new Int32Array(futureCount(graph));
  graph.futureOf.forEach((future, node) => {
    if (future !== NO_FUTURE) periodBefore[future] = graph.period[node];
  });
  return Array.from(periodBefore.subarray(1), (period, index) => {
    const stored: FutureCuts = { period, optimality: [], feasibility: [] };
    const cost = cuts.futures[index + 1];
    cost?.groups.forEach((group, cut) => {
      const { intercept, slopes } = cost.cut(cut);
      const list = group === FEASIBILITY ? stored.feasibility : stored.optimality;
      list.push(intercept);
      for (const slope of slopes) list.push(slope);
    });
    return stored;
  });
}

function isNumbers(list: unknown, width: number): boolean {
  return Array.isArray(list) && list.length % (width || 1) === 0 && list.every(Number.isFinite);
}

/** Checks that the policy is one, and belongs to this problem. */
export function cutsOfPolicy(problem: StagedProblem, policy: Policy): NewCut[] {
  const { graph, states } = problem;
  if (typeof policy?.fingerprint !== 'string' || ![policy.cuts, policy.visited, policy.history].every(Array.isArray)) {
    throw invalidData(`The policy must be a result of trainPolicy; got ${show(policy)}.`);
  }
  if (policy.fingerprint !== fingerprintOf(problem)) {
    throw invalidData(
      'The policy belongs to another problem: its model, its sense or its nodes differ from those that it was trained for. Train it again.',
    );
  }
  const damaged = (field: string): FantreeError =>
    invalidData(`The policy is damaged: its ${field} do not fit its problem.`);
  if (policy.cuts.length !== futureCount(graph) - 1) throw damaged('cuts');
  if (!states.every(({ length }, period) => isNumbers(policy.visited[period], length))) throw damaged('visited states');
  return policy.cuts.flatMap((stored, index) => {
    const future = index + 1;
    const width = 1 + states[periodOfFuture(graph, future) - 1].length;
    return (
      [
        [0, stored?.optimality],
        [FEASIBILITY, stored?.feasibility],
      ] as const
    ).flatMap(([group, list]) => {
      if (!isNumbers(list, width)) throw damaged('cuts');
      const numbers = Float64Array.from(list);
      return Array.from({ length: list.length / width }, (_, cut) => ({
        intercept: list[cut * width],
        slopes: numbers.subarray(cut * width + 1, (cut + 1) * width),
        future,
        group,
      }));
    });
  });
}
