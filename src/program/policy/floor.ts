// A first cut for a cycle. Elsewhere a future cost is simply unknown until it has cuts, which begin at the last period. A
// cycle has no last period, so each node is solved with its incoming state free within its bounds, and the least costs of
// all periods are summed over all cycles.
import { FantreeError } from '../../core/errors.js';
import { ascending, lowerBound } from '../../core/sorting.js';
import { Turns } from '../../core/stopping.js';
import type { NewCut } from '../nodes/policy-cuts.js';
import { withoutFuture } from '../nodes/working-set.js';
import { extended, type Bounds } from '../solver/linear.js';
import {
  columnOf,
  NO_STATE,
  programReader,
  templateAt,
  type NodeProgram,
  type StagedProblem,
} from '../staged/problem.js';
import type { Passes } from './passes.js';

/** The widest bounds that any node puts on each component of the state that comes into a period. */
export function stateBounds(problem: StagedProblem, period: number): Bounds {
  const { graph, states } = problem;
  const programOf = programReader(problem);
  const { length } = states[period - 1];
  const bounds = { min: new Float64Array(length).fill(Infinity), max: new Float64Array(length).fill(-Infinity) };
  graph.period.forEach((own, node) => {
    const closesCycle = period === 1 && graph.discount !== undefined && own === graph.periods - 1;
    if (own >= period && !closesCycle) return;
    states[period - 1].forEach(({ name, age }, component) => {
      if (own !== period - 1 - age && !closesCycle) return;
      const column = columnOf(templateAt(problem, node), name);
      const { min, max } = programOf(node).columns;
      bounds.min[component] = Math.min(bounds.min[component], column === undefined ? 0 : min[column]);
      bounds.max[component] = Math.max(bounds.max[component], column === undefined ? 0 : max[column]);
    });
  });
  return bounds;
}

/** The program in which the incoming state is a decision too, without any cost. */
function withFreeState({ columns, rows, entries, constant }: NodeProgram, bounds: Bounds): NodeProgram {
  const own = columns.cost.length;
  const more = bounds.min.length;
  return {
    columns: {
      cost: extended(columns.cost, more, 0),
      min: Float64Array.from([...columns.min, ...bounds.min]),
      max: Float64Array.from([...columns.max, ...bounds.max]),
      integer: new Uint8Array(own + more),
    },
    rows,
    entries: { ...entries, column: entries.column.map((column) => (column < 0 ? own + ~column : column)) },
    constant,
    kindOf: ascending(new Int32Array(own + more)),
  };
}

/** A constant cut for each future at the end of the cycle. None if the time runs out. */
export async function cutsOfFloor({ problem, graph, team, limits }: Passes): Promise<NewCut[]> {
  const programOf = programReader(problem);
  const turns = new Turns(limits.signal);
  const discount = graph.discount!;
  let cycleCost = 0;
  for (let period = 1; period < graph.periods; period++) {
    const bounds = stateBounds(problem, period);
    let least = Infinity;
    for (let node = lowerBound(graph.period, period); graph.period[node] === period; node++) {
      if (turns.isDue()) await turns.take();
      const { status, bound } = team.anchors.decideAfresh(
        withoutFuture(),
        withFreeState(programOf(node), bounds),
        NO_STATE,
        limits.task('relaxed', false),
      );
      if (status === 'time-limit') return [];
      if (bound === -Infinity) {
        const open = problem.states[period - 1]
          .filter((_, at) => bounds.max[at] - bounds.min[at] === Infinity)
          .map(({ name }) => name);
        const remedy =
          open.length > 0 ? `Give ${open.join(', ')} a min and a max.` : 'Its own variables have no limit.';
        throw new FantreeError(
          'invalid-model',
          `In a cycle, each period's gain must have a limit, whatever state it is entered with. At node ${node} (period ${period}) none was found. ${remedy}`,
        );
      }
      least = Math.min(least, bound);
    }
    // A period that is infeasible in every state needs no floor, and its feasibility cuts will say so.
    if (least < Infinity) cycleCost += least;
  }
  const futures = new Set(graph.futureOf.subarray(lowerBound(graph.period, graph.periods - 1)));
  const slopes = new Float64Array(problem.states[0].length);
  return Array.from(futures, (future) => ({
    intercept: (discount * cycleCost) / (1 - discount),
    slopes,
    future,
    group: 0,
  }));
}
