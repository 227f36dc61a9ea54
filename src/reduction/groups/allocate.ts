// Shares the kept scenarios out among the groups: each further one goes where it lowers the total cost most.
//
// The gains of forward selection fall from step to step, so this is the best sharing of those steps. A group's steps
// are computed only as far as they are asked for.
import { withinBudget } from '../helpers/ties.js';
import type { Goal } from '../methods/greedy.js';

export interface Claimant {
  least: number;
  most: number;
  probability: number;
  /** The group's expected cost with 1, 2, … kept scenarios, up to `count` or to where it is 0. */
  costsUpTo(count: number): ArrayLike<number>;
}

export interface Allocation {
  counts: number[];
  /** Each group's expected cost with its count. */
  costs: number[];
  /** The total cost with the fewest scenarios, and after each further one. */
  totals: number[];
}

/** Where a tolerance gives no hint, so many steps of each group are computed at first. */
const FIRST_STEPS = 8;

export function allocate(groups: Claimant[], { count = Infinity, budget = -1 }: Goal): Allocation {
  const counts = groups.map(({ least }) => least);
  let spare = count - counts.reduce((sum, own) => sum + own);
  const known = groups.map(() => ({ steps: 0, costs: [] as ArrayLike<number> }));
  const costAt = (group: number, kept: number): number => {
    const { most, probability, costsUpTo } = groups[group];
    if (kept > known[group].steps) {
      const likely = Number.isFinite(spare) ? Math.ceil(1.5 * probability * spare) + 1 : FIRST_STEPS;
      const steps = Math.min(Math.max(kept + likely, 2 * known[group].steps), most);
      known[group] = { steps, costs: costsUpTo(steps) };
    }
    return known[group].costs[kept - 1] ?? 0;
  };
  const gainOf = (group: number): number =>
    counts[group] < groups[group].most
      ? groups[group].probability * (costAt(group, counts[group]) - costAt(group, counts[group] + 1))
      : -Infinity;
  const total = (): number =>
    groups.reduce((sum, { probability }, group) => sum + probability * costAt(group, counts[group]), 0);

  const totals = [total()];
  const gains = groups.map((_, group) => gainOf(group));
  while (spare > 0 && !withinBudget(totals[totals.length - 1], budget)) {
    const best = gains.reduce((winner, gain, group) => (gain > gains[winner] ? group : winner), 0);
    if (gains[best] === -Infinity) break;
    counts[best]++;
    spare--;
    totals.push(total());
    if (spare > 0) gains[best] = gainOf(best);
  }
  return { counts, costs: counts.map((own, group) => costAt(group, own)), totals };
}
