import { FantreeError } from '../core/errors.js';
import { checkKeys, finiteNumber } from '../core/options.js';
import { leafCount } from '../core/scenario-tree.js';
import type { ScenarioTree } from '../core/types.js';
import type { Program } from './model.js';
import { checkProgram, columnName, writeProgram } from './write.js';

/** The options of {@link solveProgram}. */
export interface SolveOptions {
  /** In seconds. None by default. */
  timeLimit?: number;
  /** With integer variables: how near the best a solution must be proven, as a share. 1e-6 by default. */
  relativeGap?: number;
}

/** An optimal solution. */
export interface Optimum {
  status: 'optimal';
  /** The expected cost, or for a maximisation the expected gain. */
  value: number;
  /** The decisions at the root. */
  firstStage: Record<string, number>;
  /** Each node's decisions. */
  decisions: Record<string, number>[];
  tree: ScenarioTree;
}

/** Only an optimum has a value and decisions. */
export type Solution =
  | Optimum
  | {
      status: 'infeasible' | 'unbounded' | 'time-limit';
      value?: undefined;
      firstStage?: undefined;
      decisions?: undefined;
    };

/** The part of the package that is used. Its own declarations describe its CommonJS build. */
interface Highs {
  solve(problem: string, settings: object): { Status: string; Columns: Record<string, { Primal: number }> };
}

let solver: Highs | undefined;

async function openSolver(): Promise<Highs> {
  const module = await import('highs').catch((error: Error) => {
    throw new FantreeError(
      'missing-dependency',
      `Solving needs the optional package highs. Install it with: npm install highs (${error.message})`,
    );
  });
  return (module.default as unknown as () => Promise<Highs>)();
}

/** Solves a program with HiGHS, on the calling thread. It needs the optional package `highs`. */
export async function solveProgram(program: Program, options: SolveOptions = {}): Promise<Solution> {
  checkProgram(program);
  checkKeys(options, ['timeLimit', 'relativeGap'], 'solveProgram');
  const settings = {
    output_flag: false,
    mip_rel_gap: finiteNumber('relativeGap', options.relativeGap ?? 1e-6, 0),
    ...(options.timeLimit !== undefined && { time_limit: finiteNumber('timeLimit', options.timeLimit, 0) }),
  };
  const { tree, columns, rows } = program;
  if ([columns, rows].some(({ min, max }) => min.some((lower, index) => lower > max[index]))) {
    return { status: 'infeasible' };
  }
  const highs = (solver ??= await openSolver());
  const run = (scale: number): ReturnType<Highs['solve']> => {
    try {
      return highs.solve(
        writeProgram({ ...program, columns: { ...columns, cost: columns.cost.map((cost) => cost * scale) } }),
        settings,
      );
    } catch (error) {
      // After a failure inside WebAssembly, its state cannot be trusted.
      solver = undefined;
      throw new FantreeError(
        'solver-failed',
        `HiGHS failed: ${(error as Error).message}. Try writeProgram and a native solver.`,
      );
    }
  };

  // Small probabilities would push the costs of single leaves below the solver's tolerances.
  const { Status, Columns } = run(2 ** Math.round(Math.log2(leafCount(tree))));
  // Without an objective nothing is unbounded, which tells the two apart.
  const verdict = Status === 'Primal infeasible or unbounded' ? run(0).Status.replace('Optimal', 'Unbounded') : Status;
  if (verdict === 'Infeasible' || verdict === 'Primal infeasible or unbounded') return { status: 'infeasible' };
  if (verdict === 'Unbounded') return { status: 'unbounded' };
  if (verdict === 'Time limit reached') return { status: 'time-limit' };
  if (verdict !== 'Optimal') {
    throw new FantreeError('solver-failed', `HiGHS ended with "${verdict}". Try writeProgram and a native solver.`);
  }

  const decisions = Array.from(tree.parent, (): Record<string, number> => ({}));
  let value = 0;
  columns.name.forEach((name, column) => {
    const { Primal } = Columns[columnName(program, column)];
    const amount = (columns.integer[column] ? Math.round(Primal) : Primal) || 0;
    decisions[columns.node[column]][name] = amount;
    value += columns.cost[column] * amount;
  });
  return { status: 'optimal', value, firstStage: decisions[0], decisions, tree };
}
