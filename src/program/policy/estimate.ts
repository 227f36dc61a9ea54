// Estimates a policy's cost from drawn paths, where there are too many to go through.
//
// The plain estimate is the mean of the paths' costs. But the cost is also the value of period 0 plus the expected sum,
// along a path, of what each future's successors cost beyond what its cuts promised. Those terms vanish as the policy
// converges, so near the optimum their mean has a far narrower interval. It takes solving all successors at each step.
import { expectedCost } from '../../core/expectation.js';
import { ascending } from '../../core/sorting.js';
import { meanAndMargin } from '../confidence.js';
import type { Cost } from '../limits.js';
import { successorsOf } from '../staged/graph.js';
import { NO_STATE } from '../staged/problem.js';
import { plainCostOf } from './measure.js';
import { costOfItem, drawn, START, type Manner, type Passes } from './passes.js';

export interface Estimate extends Cost {
  /** Half the width of the 95% interval. */
  margin: number;
  paths: number;
}

/** The policy as it will be run. */
export const AS_RUN: Manner = { mode: 'exact', anchored: true };

/** The mean and its margin. A path on which the policy fails makes the cost infinite, or unknown. */
export function estimateOf(costs: number[]): Estimate {
  const values = Float64Array.from(costs);
  const shares = values.map(() => 1 / costs.length);
  const { mean, margin } = meanAndMargin(values, shares, costs.length, 0.975);
  const cost = costs.includes(Infinity) ? Infinity : mean;
  return {
    cost,
    margin: costs.length > 1 ? margin : Infinity,
    size: expectedCost(shares, values.map(Math.abs)),
    paths: costs.length,
  };
}

/** The costs of so many drawn paths, which go through the periods side by side. `plainCosts` are those of the user's own model. */
export async function simulateCosts(
  passes: Passes,
  count: number,
  random: () => number,
): Promise<Record<'costs' | 'plainCosts', number[]>> {
  const costs = new Array<number>(count).fill(0);
  const plainCosts = [...costs];
  let walkers = costs.map((_, path) => ({ path, visit: START }));
  for (;;) {
    const moves = walkers.flatMap(({ path, visit }) => {
      const { nodes, probabilities } = successorsOf(passes.graph, visit.future);
      const pick = drawn(probabilities, random());
      return pick < 0 ? [] : { path, node: nodes[pick], state: visit.state };
    });
    if (moves.length === 0) return { costs, plainCosts };
    // All paths that start at one node decide alike there.
    const distinct =
      moves[0].state === NO_STATE ? [...new Map(moves.map((move) => [move.node, move])).values()] : moves;
    const nodes = Int32Array.from(distinct, ({ node }) => node);
    const results = await passes.solve(
      nodes,
      distinct.map(({ state }) => state),
      ascending(nodes.slice()),
      AS_RUN,
    );
    walkers = moves.flatMap(({ path, node, state }, at) => {
      const item = distinct === moves ? at : nodes.indexOf(node);
      costs[path] += costOfItem(results, item);
      plainCosts[path] += plainCostOf(passes.measure, results, item, state);
      const visit = Number.isFinite(costs[path]) && passes.visitAfter(node, results, item, 1);
      return visit ? { path, visit } : [];
    });
  }
}

/** For each of so many drawn paths, a value whose expectation is the policy's cost, and which varies little near the optimum. */
export async function simulateByCuts(passes: Passes, count: number, random: () => number): Promise<number[]> {
  const costs = new Array<number>(count).fill(0);
  // `promised` is what the last node's cuts said of the future that it leads to.
  let walkers = costs.map((_, path) => ({ path, visit: START, promised: 0 }));
  while (walkers.length > 0) {
    const isStart = walkers[0].visit === START;
    const results = await passes.solveSuccessors(isStart ? [START] : walkers.map(({ visit }) => visit), AS_RUN);
    let end = 0;
    walkers = walkers.flatMap(({ path, visit, promised }) => {
      const { nodes, probabilities } = successorsOf(passes.graph, visit.future);
      const first = isStart ? 0 : end;
      end += nodes.length;
      const values = results.values
        .subarray(first, first + nodes.length)
        .map((value) => (value === -Infinity ? NaN : value));
      costs[path] += values.includes(Infinity) ? Infinity : expectedCost(probabilities, values) - promised;
      const pick = drawn(probabilities, random());
      const next =
        pick >= 0 && Number.isFinite(costs[path]) && passes.visitAfter(nodes[pick], results, first + pick, 1);
      return next ? { path, visit: next, promised: values[pick] - results.ownCosts[first + pick] } : [];
    });
  }
  return costs;
}
