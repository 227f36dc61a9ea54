// A problem on a tree, seen as two stages: the root, and its children with all that lies below each.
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
}

export function stagesOf(problem: TreeProblem): Stages {
  const template = templateAt(problem, 0);
  return {
    problem,
    first: programAt(problem, 0),
    names: template.names,
    outgoing: outgoingOf(problem, template),
    branches: successorsOf(problem.graph, problem.graph.futureOf[0]),
  };
}

export function decisionOf({ names }: Stages, firstStage: Record<string, number>): Float64Array {
  return Float64Array.from(names, (name) => firstStage[name]);
}
