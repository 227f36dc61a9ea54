// Where the stages of a tree start. Building a tree and routing paths through it must agree on that.
import { atMostOne, invalidOption, listOf, wholeNumber } from '../core/options.js';

export interface StageOptions {
  /** Branch only at the periods k, 2k, … */
  branchEvery?: number;
  /** Branch only at these periods. */
  branchAt?: ArrayLike<number>;
  /** Known values, one per component, added as a new period 0. `branchEvery` and `branchAt` count it. */
  root?: number | ArrayLike<number>;
}

/** The first period of each stage. */
export function branchPeriods(options: StageOptions, periods: number): number[] {
  if (atMostOne(options, ['branchEvery', 'branchAt']) === 'branchAt') {
    const starts = listOf('branchAt', options.branchAt, (name, period) => wholeNumber(name, period, 1, periods - 1));
    const fall = starts.findIndex((period, stage) => stage > 0 && period <= starts[stage - 1]);
    if (fall >= 0) {
      throw invalidOption(`branchAt[${fall}]`, `above the period before it, ${starts[fall - 1]}`, starts[fall]);
    }
    return starts;
  }
  const step = options.branchEvery === undefined ? 1 : wholeNumber('branchEvery', options.branchEvery, 1);
  return Array.from({ length: Math.ceil(periods / step) - 1 }, (_, stage) => (stage + 1) * step);
}
