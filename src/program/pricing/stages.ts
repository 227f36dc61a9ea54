// A program or a problem, taken apart into its first stage and the branches below the root.
import { gather } from '../../core/sorting.js';
import type { ScenarioTree } from '../../core/types.js';
import { isProblem, treeOf } from '../../smps/scenarios/problem.js';
import type { SmpsProblem } from '../../smps/types.js';
import { minimisationOf, programOf } from '../model/given.js';
import { rowOwners } from '../model/subtrees.js';
import type { Program } from '../model/types.js';
import { restrict, type Linear } from '../solver/linear.js';
import { branchCount, branchPrograms, sourceOfProgram, type BranchSource } from './sources.js';

export interface Stages {
  tree: ScenarioTree;
  /** 1 for a minimisation and −1 for a maximisation. */
  sign: number;
  /** Of each branch. */
  probabilities: Float64Array;
  source: BranchSource;
  /** A program with the first stage and at least the first branch. */
  first: Program;
  /** The first stage's columns in that program. */
  firstColumns: Int32Array;
  /** A program with at least this branch, to look for the cause of a failure in. */
  programWith(branch: number): Program;
}

export function stagesOf(given: Program | SmpsProblem): Stages {
  const { tree, source, programWith } = isProblem(given) ? partsOfProblem(given) : partsOfProgram(programOf(given));
  const first = programWith(0);
  return {
    tree,
    sign: first.sense === 'maximize' ? -1 : 1,
    probabilities: tree.probability.subarray(1, branchCount(tree) + 1),
    source,
    first,
    firstColumns: Int32Array.from(first.columns.node.keys()).filter((column) => first.columns.node[column] === 0),
    programWith,
  };
}

type Parts = Pick<Stages, 'tree' | 'source' | 'programWith'>;

function partsOfProblem(problem: SmpsProblem): Parts {
  const { core, entries } = problem.model;
  const source = { tree: treeOf(problem), periodLabels: problem.periodLabels, model: { core, entries } };
  return { tree: source.tree, source, programWith: branchPrograms(source) };
}

function partsOfProgram(program: Program): Parts {
  return { tree: program.tree, source: sourceOfProgram(program), programWith: () => program };
}

/** The first stage's own costs, or gains, for each variable. */
export function firstCosts({ first, firstColumns }: Stages): Float64Array {
  return gather(first.columns.cost, firstColumns);
}

/** The first stage alone, as a minimisation. */
export function firstStageOf({ first, firstColumns }: Stages): Linear {
  const owners = rowOwners(first);
  const rows = Int32Array.from(owners.keys()).filter((row) => owners[row] === 0);
  return restrict(minimisationOf(first).minimisation, firstColumns, rows, new Float64Array(first.columns.cost.length));
}

export function decisionOf({ first, firstColumns }: Stages, firstStage: Record<string, number>): Float64Array {
  return Float64Array.from(firstColumns, (column) => firstStage[first.columns.name[column]]);
}

export function namedDecision({ first, firstColumns }: Stages, decision: Float64Array): Record<string, number> {
  return Object.fromEntries(Array.from(firstColumns, (column, at) => [first.columns.name[column], decision[at] || 0]));
}
