// Solves a transport problem from many rows to few columns, in time nearly linear in the rows.
//
// The same problem on a sample of the rows gives potentials for the columns. At those, most rows have a clearly best
// column and are sent there, and the simplex places the remaining, free ones. The duality gap of the whole plan says
// whether that was optimal. If not, twice as many rows are freed.
import { sortedOrder } from '../core/sorting.js';
import { Mass } from '../kernels/js/masses.js';
import type { Workspace } from '../kernels/workspace.js';
import { toMasses, UNITS } from './masses.js';
import { ACCURACY, optimalFlow, type Flow, type TransportProblem } from './optimal-flow.js';

const SAMPLE_EVERY = 3;
/** A sample's potentials misplace about √(rows · columns) rows. So many times that are freed at first. */
const FREED = 4;

const freedAtFirst = ({ rows, columns }: TransportProblem): number => Math.ceil(FREED * Math.sqrt(rows * columns));

/** As `optimalFlow`, which it calls where the sides are too alike to gain. */
export function lopsidedFlow(workspace: Workspace, problem: TransportProblem): Flow {
  if (problem.onALine) return optimalFlow(workspace, problem);
  if (2 * freedAtFirst(problem) > problem.columns) return fromManyRows(workspace, problem);
  const { moves, total } = fromManyRows(workspace, transposed(workspace, problem));
  return { moves: moves.map(({ row, column, mass }) => ({ row: column, column: row, mass })), total };
}

function fromManyRows(
  workspace: Workspace,
  problem: TransportProblem,
  potentials = new Float64Array(problem.columns),
): Flow {
  const { rows, columns, supply } = problem;
  let freed = freedAtFirst(problem);
  if (2 * freed > rows) return optimalFlow(workspace, problem, potentials);
  const guess = new Float64Array(columns);
  workspace.scoped(() => {
    const sample = Array.from({ length: Math.floor(rows / SAMPLE_EVERY) }, (_, n) => n * SAMPLE_EVERY + 1);
    const part = withRows(workspace, problem, sample);
    toMasses(
      sample.map((row) => supply[2 * row] + supply[2 * row + 1]),
      part.supply,
    );
    fromManyRows(workspace, part, guess);
  });
  const { best, margins } = bestColumns(problem, guess);
  const byMargin = sortedOrder(margins);
  for (; 2 * freed <= rows; freed *= 2) {
    const flow = workspace.scoped(() =>
      withClearRows(workspace, problem, byMargin.subarray(freed), best, potentials.fill(0)),
    );
    if (isOptimal(problem, flow, potentials)) return flow;
  }
  return optimalFlow(workspace, problem, potentials.fill(0));
}

function transposed(
  workspace: Workspace,
  { costs, stride, rows, columns, supply, demand }: TransportProblem,
): TransportProblem {
  const turned = workspace.f64(rows * columns);
  for (let column = 0; column < columns; column++) {
    for (let row = 0; row < rows; row++) turned[column * rows + row] = costs[row * stride + column];
  }
  return { costs: turned, stride: rows, rows: columns, columns: rows, supply: demand, demand: supply };
}

function withRows(workspace: Workspace, problem: TransportProblem, rows: number[]): TransportProblem {
  const { columns, stride } = problem;
  const costs = workspace.f64(rows.length * columns);
  const supply = workspace.f64(2 * rows.length);
  rows.forEach((row, place) => {
    for (let column = 0; column < columns; column++) {
      costs[place * columns + column] = problem.costs[row * stride + column];
    }
    supply[2 * place] = problem.supply[2 * row];
    supply[2 * place + 1] = problem.supply[2 * row + 1];
  });
  return { ...problem, costs, supply, stride: columns, rows: rows.length };
}

/** Each row's cheapest column less its potential, and by how much that beats the next. */
function bestColumns(
  { costs, stride, rows, columns }: TransportProblem,
  potentials: Float64Array,
): { best: Int32Array; margins: Float64Array } {
  const best = new Int32Array(rows);
  const margins = new Float64Array(rows);
  for (let row = 0; row < rows; row++) {
    let least = Infinity;
    let second = Infinity;
    for (let column = 0; column < columns; column++) {
      const cost = costs[row * stride + column] - potentials[column];
      if (cost >= second) continue;
      second = cost < least ? least : cost;
      if (cost >= least) continue;
      least = cost;
      best[row] = column;
    }
    margins[row] = second - least;
  }
  return { best, margins };
}

/** The best plan in which the `clear` rows, from the last, go to their `best` columns while those have room. */
function withClearRows(
  workspace: Workspace,
  problem: TransportProblem,
  clear: Int32Array,
  best: Int32Array,
  potentials: Float64Array,
): Flow {
  const { costs, stride, rows, columns, supply } = problem;
  const room = Array.from({ length: columns }, (_, column) => Mass.at(problem.demand, column));
  const placed = new Uint8Array(rows);
  for (let n = clear.length - 1; n >= 0; n--) {
    const row = clear[n];
    // Every column must keep some demand.
    if (room[best[row]].units <= supply[2 * row] + 1) continue;
    room[best[row]].add(Mass.at(supply, row), -1);
    placed[row] = 1;
  }
  const free: number[] = [];
  for (let row = 0; row < rows; row++) if (!placed[row]) free.push(row);
  const demand = workspace.f64Of(room.flatMap(({ units, fraction }) => [units, fraction]));
  const flow = optimalFlow(workspace, { ...withRows(workspace, problem, free), demand }, potentials);
  for (const move of flow.moves) move.row = free[move.row];
  for (let row = 0; row < rows; row++) {
    if (!placed[row]) continue;
    const mass = (supply[2 * row] + supply[2 * row + 1]) / UNITS;
    flow.moves.push({ row, column: best[row], mass });
    flow.total += mass * costs[row * stride + best[row]];
  }
  return flow;
}

/**
 * By weak duality, no plan is cheaper than this one by more than what its moves pay above their rows' best reduced
 * costs.
 */
function isOptimal(problem: TransportProblem, { moves, total }: Flow, potentials: Float64Array): boolean {
  const { costs, stride } = problem;
  const { best } = bestColumns(problem, potentials);
  let gap = 8 * Number.EPSILON * potentials.reduce((largest, potential) => Math.max(largest, Math.abs(potential)), 0);
  for (const { row, column, mass } of moves) {
    gap +=
      mass *
      (costs[row * stride + column] - potentials[column] - (costs[row * stride + best[row]] - potentials[best[row]]));
  }
  return gap <= ACCURACY * total;
}
