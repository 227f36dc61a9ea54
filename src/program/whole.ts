// Solves the deterministic equivalent: all scenarios in one program.
import type { RiskFigures } from '../core/risk-figures.js';
import { leafCount } from '../core/scenario-tree.js';
import { bucketsOf, membersAt } from '../core/sorting.js';
import type { ScenarioTree } from '../core/types.js';
import { formOf, type Given } from './forms.js';
import { rowNodes, rowOwners, signOf, type Program } from './model.js';
import { solverFailed } from './outlier.js';
import { solveChecked } from './solver/checked.js';
import { runnerOf, type Runner } from './solver/highs.js';
import { dot, restrict, type Linear } from './solver/linear.js';
import { openHighs } from './solver/open.js';
import { kindsOf } from './staged/problem.js';

/** An optimal solution. */
export interface Optimum extends Partial<RiskFigures> {
  status: 'optimal';
  /** The expected cost, or for a maximisation the expected gain. With `risk`, that measure of it. */
  value: number;
  /** The decisions at the root. */
  firstStage: Record<string, number>;
  /** Each node's decisions. */
  decisions: Record<string, number>[];
  /**
   * For each node, by the names of its constraints: how much the value there rises if the constraint's bound rises by 1.
   * With integers, those stay as they are. NaN at a node without probability.
   */
  duals: Record<string, number>[];
  tree: ScenarioTree;
  /** By what share of `value` the best solution may still be better. 0 without integer variables. */
  gap?: number;
}

/** The best solution found by the time limit. Its `gap` is `Infinity` where no bound is known. */
export interface Incumbent extends Omit<Optimum, 'status'> {
  status: 'time-limit';
  gap: number;
}

/** An optimum has a value and decisions, and so has the time limit if a solution was found by then. */
export type Solution =
  | Optimum
  | Incumbent
  | (Partial<Record<keyof RiskFigures, undefined>> & {
      status: 'infeasible' | 'unbounded' | 'time-limit';
      value?: undefined;
      firstStage?: undefined;
      decisions?: undefined;
      duals?: undefined;
      gap?: undefined;
    });

/** A node is unlikely below this share of an average leaf's probability. */
const UNLIKELY = 0.01;

/** With a risk measure, the decisions also have its variables. */
export async function solveWhole(
  given: Given,
  { seconds, relativeGap }: { seconds: number; relativeGap: number },
): Promise<Solution> {
  const program = formOf(given).equivalent();
  const run = runnerOf(await openHighs(), seconds);
  const { tree, columns, constant = 0 } = program;
  const sign = signOf(program.sense);
  const minimisation = { ...program, columns: { ...columns, cost: columns.cost.map((cost) => sign * cost) } };
  const kindOf = kindsOf(columns.name);

  const { status, values, bound, multipliers, fixedDuals } = solveChecked(run, minimisation, kindOf, relativeGap);
  if (status === 'failed') throw solverFailed(program);
  if (!values) return { status: status as Exclude<typeof status, 'optimal'> };
  if (status === 'optimal' && columns.integer.includes(1)) {
    improveUnlikely(run, minimisation, kindOf, relativeGap, values);
  }

  const decisions = Array.from(tree.parent, (): Record<string, number> => ({}));
  columns.name.forEach((name, column) => (decisions[columns.node[column]][name] = values[column] || 0));
  const value = dot(columns.cost, values) + constant;
  const open = bound === undefined ? 0 : dot(minimisation.columns.cost, values) - bound;
  const gap = open > 0 && (value !== 0 || status !== 'optimal') ? open / Math.abs(value) : 0;
  const duals = dualsOf(program, multipliers?.duals ?? fixedDuals);
  return { status: status as 'optimal' | 'time-limit', value, firstStage: decisions[0], decisions, duals, tree, gap };
}

/** The equivalent's duals carry the probabilities of their nodes. */
function dualsOf(program: Program, duals: Float64Array | undefined): Record<string, number>[] {
  const { tree, rows, sense } = program;
  const named = Array.from(tree.parent, (): Record<string, number> => ({}));
  if (!rows.name) return named;
  rowOwners(program).forEach((node, row) => {
    const name = rows.name![row];
    if (name !== undefined) {
      named[node][name] = (signOf(sense) * (duals?.[row] ?? NaN)) / (tree.probability[node] || NaN) + 0;
    }
  });
  return named;
}

/** Any decision at an unlikely node is within the gap of the whole, so its subtree is solved again on its own. */
function improveUnlikely(
  run: Runner,
  program: Program,
  kindOf: Int32Array,
  relativeGap: number,
  values: Float64Array,
): void {
  const { probability } = program.tree;
  const least = probability.reduce((lowest, own) => (own > 0 ? Math.min(lowest, own) : lowest), 1);
  for (let limit = UNLIKELY / leafCount(program.tree); limit > least; limit *= UNLIKELY) {
    for (const { columns, rows } of subtreesBelow(program, limit)) {
      const part: Linear = restrict(program, columns, rows, values);
      if (!part.columns.cost.some((cost) => cost !== 0)) continue;
      const better = solveChecked(
        run,
        part,
        columns.map((column) => kindOf[column]),
        relativeGap,
      ).values;
      const before = Float64Array.from(columns, (column) => values[column]);
      if (!better || dot(part.columns.cost, better) >= dot(part.columns.cost, before)) continue;
      columns.forEach((column, at) => (values[column] = better[at]));
    }
  }
}

/** The columns and rows of each subtree whose top is the highest node with a probability below `limit`. */
function subtreesBelow(program: Program, limit: number): { columns: Int32Array; rows: Int32Array }[] {
  const { parent, probability } = program.tree;
  const partOf = new Int32Array(parent.length);
  let parts = 0;
  parent.forEach((above, node) => {
    if (above >= 0 && partOf[above] >= 0) partOf[node] = partOf[above];
    else partOf[node] = probability[node] < limit ? parts++ : -1;
  });
  const [columns, rows] = [program.columns.node, rowNodes(program)].map((nodes) =>
    bucketsOf(
      nodes.map((node) => partOf[node]),
      parts,
    ),
  );
  return Array.from({ length: parts }, (_, part) => ({
    columns: membersAt(columns, part),
    rows: membersAt(rows, part),
  }));
}
