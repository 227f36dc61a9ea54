// A problem on a tree, seen as two stages: the root, and its children with all that lies below each.
import type { RiskMeasure } from '../../core/risk-option.js';
import { successorsOf, type Successors } from '../staged/graph.js';
import {
  outgoingOf,
  programAt,
  templateAt,
  type NodeProgram,
  type Outgoing,
  type TreeProblem,
} from '../staged/problem.js';

export interface Stages {
  problem: TreeProblem;
  /** The root's program, and the names of its variables. A *decision* has a number for each. */
  first: NodeProgram;
  names: string[];
  outgoing: Outgoing;
  branches: Successors;
  /** Of the branches' costs. */
  risk?: RiskMeasure;
}

export function stagesOf(problem: TreeProblem, risk?: RiskMeasure): Stages {
  const template = templateAt(problem, 0);
  return {
    problem,
    first: programAt(problem, 0),
    names: template.names,
    outgoing: outgoingOf(problem, template),
    branches: successorsOf(problem.graph, problem.graph.futureOf[0]),
    risk,
  };
}

export function decisionOf({ names }: Stages, firstStage: Record<string, number>): Float64Array {
  return Float64Array.from(names, (name) => firstStage[name]);
}
