// The optimum of one transport problem, however many orders of magnitude its costs span.
//
// Beside a potential of 1e9, the simplex cannot see a gain of 1e-9. Taking the potentials off the costs, without
// rounding, leaves the same problem with small numbers where it matters, and that is solved again. This is iterative
// refinement (Gleixner, Steffy and Wolter, 2016).
import { FantreeError } from '../core/errors.js';
import { ExactSum } from '../core/exact-sum.js';
import type { Workspace } from '../kernels/workspace.js';

export const ACCURACY = 1e-10;

export interface TransportProblem {
  costs: Float64Array;
  stride: number;
  rows: number;
  columns: number;
  /** From `toMasses`. */
  supply: Float64Array;
  demand: Float64Array;
  /** Both sides are sorted on a line, where the first plan is optimal and needs no proof. */
  onALine?: boolean;
}

export interface Move {
  row: number;
  column: number;
  mass: number;
}

export interface Flow {
  moves: Move[];
  total: number;
}

/** The columns' potentials are added to `columnPotentials`, if given. */
export function optimalFlow(workspace: Workspace, problem: TransportProblem, columnPotentials?: Float64Array): Flow {
  const { rows, columns, supply, demand } = problem;
  const size = rows + columns;
  return workspace.scoped(() => {
    const parents = workspace.i32(size);
    const arcs = workspace.f64(3 * size);
    const solve = (costs: Float64Array, stride: number): number => {
      const status = workspace.kernels.solveTransport(
        costs,
        stride,
        rows,
        columns,
        supply,
        demand,
        parents,
        arcs,
        workspace.scratch,
      );
      columnPotentials?.forEach(
        (potential, column) => (columnPotentials[column] = potential + arcs[3 * (rows + column) + 1]),
      );
      return status;
    };
    const certain = solve(problem.costs, problem.stride) >= 0;
    let flow = readFlow(problem, parents, arcs);
    if (certain || problem.onALine) return flow;

    const reduced = workspace.f64(rows * columns);
    const potentials: Float64Array[] = [];
    const longestCycle = 2 * Math.min(rows, columns);
    // Each round shrinks the doubt by at least 1e4, since the potentials stay within a few ceilings.
    for (let ceiling = 0; ;) {
      // No reduced cost is below −doubt, and none that carries flow is above it.
      let doubt = 0;
      for (let node = 1; node < size; node++) doubt = Math.max(doubt, 8 * arcs[3 * node + 2]);
      doubt += 4 * Number.EPSILON * ceiling;
      if (doubt <= ACCURACY * flow.total || flow.total === 0) return flow;
      // A cycle through an arc above this cannot gain, so that arc's exact cost does not matter.
      ceiling = 4 * longestCycle * doubt;
      if (!Number.isFinite(ceiling)) {
        throw new FantreeError('overflow', 'Sums of costs overflow. Lower the `order`, or set `scale` to max.');
      }
      potentials.push(Float64Array.from({ length: size }, (_, node) => arcs[3 * node + 1]));
      reduceBy(problem, potentials, ceiling, reduced);
      solve(reduced, columns);
      flow = readFlow(problem, parents, arcs);
    }
  });
}

function readFlow({ costs, stride, rows }: TransportProblem, parents: Int32Array, arcs: Float64Array): Flow {
  const flow: Flow = { moves: [], total: 0 };
  for (let node = 1; node < parents.length; node++) {
    const mass = arcs[3 * node];
    if (mass === 0) continue;
    const row = Math.min(node, parents[node]);
    const column = Math.max(node, parents[node]) - rows;
    flow.moves.push({ row, column, mass });
    flow.total += mass * costs[row * stride + column];
  }
  return flow;
}

/** Writes each cost less all the potentials of its ends to `out`, or `ceiling` where that is less. */
function reduceBy(problem: TransportProblem, potentials: Float64Array[], ceiling: number, out: Float64Array): void {
  const { costs, stride, rows, columns } = problem;
  const exact = new ExactSum();
  const rounding = 4 * (potentials.length + 1) * Number.EPSILON;
  const upper = potentials[0].map((_, node) =>
    potentials.reduce((sum, round) => sum + round[node] + rounding * Math.abs(round[node]), 0),
  );
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      let cost = costs[row * stride + column];
      if (cost - upper[row] - upper[rows + column] > 2 * ceiling) cost = ceiling;
      else {
        exact.clear().add(cost);
        for (const round of potentials) exact.add(-round[row]).add(-round[rows + column]);
        cost = Math.min(exact.value, ceiling);
      }
      out[row * columns + column] = cost;
    }
  }
}
