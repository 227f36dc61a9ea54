// The states at which training has made cuts.
import type { StagedProblem } from '../staged/problem.js';

/** A pass through all paths adds only so many to a period, since a tree may have very many. */
const MOST_A_STEP = 20;

export class VisitedStates {
  /** For each period, the states that it has passed on, one after the other. The end of a cycle counts with period 0. */
  readonly lists: number[][];

  constructor(
    private readonly problem: StagedProblem,
    earlier?: number[][],
  ) {
    this.lists = problem.states.map((_, period) => [...(earlier?.[period] ?? [])]);
  }

  /** `period` is the one that the visits lead into. */
  add(period: number, visits: { state: Float64Array }[]): void {
    const stride = Math.ceil(visits.length / MOST_A_STEP);
    for (let at = 0; at < visits.length; at += stride) {
      for (const value of visits[at].state) this.lists[period - 1].push(value);
    }
  }

  before(period: number): Float64Array[] {
    const list = this.lists[period - 1];
    const { length } = this.problem.states[period - 1];
    return Array.from({ length: length && list.length / length }, (_, at) =>
      Float64Array.from(list.slice(at * length, (at + 1) * length)),
    );
  }

  /** The latest state with which the period was entered. It changes only together with the cuts. */
  usualBefore(period: number): Float64Array {
    const state = new Float64Array(this.problem.states[period - 1]?.length ?? 0);
    if (state.length > 0) state.set(this.lists[period - 1].slice(-state.length));
    return state;
  }
}
