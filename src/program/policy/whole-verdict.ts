// Solves a small problem whole, where cuts leave its status in doubt.
import { equivalentOf, unrolled } from '../staged/equivalent.js';
import { BEGINNING, sizeAsTree, successorsOf } from '../staged/graph.js';
import { solveWhole } from '../whole.js';
import type { Passes } from './passes.js';
import type { PolicyStatus } from './types.js';

/** So large a problem is solved whole, if the cuts leave open whether it is infeasible or unbounded. */
const MOST_UNROLLED = 2e6;

/** Cuts cannot show that a problem is unbounded, or that only its integers make it infeasible. Solving it whole can. */
export async function verdictOfWhole({ problem, graph, limits, measure }: Passes): Promise<PolicyStatus | undefined> {
  const largest = problem.templates.reduce((most, { numbers }) => Math.max(most, numbers.length), 0);
  if (sizeAsTree(graph).nodes * largest > MOST_UNROLLED) return undefined;
  const statuses: string[] = [];
  for (const root of successorsOf(graph, BEGINNING).nodes) {
    statuses.push((await solveWhole(equivalentOf(unrolled(problem, root)), limits)).status);
  }
  if (statuses.includes('infeasible')) return 'infeasible';
  // A mean without a limit says nothing of the tail.
  if (measure.nested) return undefined;
  return statuses.includes('unbounded') && !statuses.includes('time-limit') ? 'unbounded' : undefined;
}
