// Views of a problem on a tree, in which many nodes are one program: the deterministic equivalent, and its branches.
import { FantreeError, grouped } from '../../core/errors.js';
import { emptyTree, selectNodes } from '../../core/scenario-tree.js';
import { ascending } from '../../core/sorting.js';
import { LARGEST_EQUIVALENT } from '../../smps/limits.js';
import type { Program } from '../model.js';
import { graphOfTree, subtreeOf, successorsOf } from './graph.js';
import {
  columnOf,
  kindsOf,
  programReader,
  templateAt,
  type NodeProgram,
  type StagedProblem,
  type Template,
  type TreeProblem,
} from './problem.js';

function sizeOf(problem: StagedProblem, nodes: ArrayLike<number>): { columns: number; rows: number; terms: number } {
  const size = { columns: 0, rows: 0, terms: 0 };
  for (let at = 0; at < nodes.length; at++) {
    const { names, rowNames, column } = templateAt(problem, nodes[at]);
    size.columns += names.length;
    size.rows += rowNames.length;
    size.terms += column.length;
  }
  return size;
}

export function checkEquivalentSize(problem: StagedProblem): void {
  const { columns, rows, terms } = sizeOf(problem, ascending(problem.templateOf.slice()));
  if (columns + rows + terms <= LARGEST_EQUIVALENT) return;
  throw new FantreeError(
    'too-large',
    `The whole problem has ${grouped(columns)} columns, ${grouped(rows)} rows and ${grouped(terms)} coefficients, and the limit for all together is ${grouped(LARGEST_EQUIVALENT)}. Reduce it first, with \`count\`.`,
  );
}

/**
 * One program of these nodes, with their costs times `weights`. Parents come before their children, and only the root may
 * be left out. Its variables then stay the incoming state. The `node` of a column or row is a place in `nodes`.
 */
export function joined(
  problem: TreeProblem,
  nodes: ArrayLike<number>,
  weights: ArrayLike<number>,
): Omit<Program, 'sense' | 'tree'> {
  const size = sizeOf(problem, nodes);
  const floats = (length: number): Float64Array => new Float64Array(length);
  const columns = {
    node: new Int32Array(size.columns),
    name: [] as string[],
    min: floats(size.columns),
    max: floats(size.columns),
    cost: floats(size.columns),
    unweightedCost: floats(size.columns),
    integer: new Uint8Array(size.columns),
  };
  const rows = {
    min: floats(size.rows),
    max: floats(size.rows),
    start: new Int32Array(size.rows + 1),
    node: new Int32Array(size.rows),
  };
  const entries = { column: new Int32Array(size.terms), coefficient: floats(size.terms) };
  const rowNames: Template['rowNames'] = [];
  const firstColumnOf = new Map<number, number>();
  const rootState = { names: problem.states[0].map(({ name }) => name) };
  const columnOfState = (node: number, component: number): number => {
    const { name, age } = problem.states[problem.tree.period[node] - 1][component];
    let owner = node;
    for (let step = 0; step <= age; step++) owner = problem.tree.parent[owner];
    const first = firstColumnOf.get(owner);
    return first === undefined ? ~columnOf(rootState, name)! : first + columnOf(templateAt(problem, owner), name)!;
  };
  const programOf = programReader(problem);
  let row = 0;
  let term = 0;
  let constant = 0;

  for (let place = 0; place < nodes.length; place++) {
    const node = nodes[place];
    const template = templateAt(problem, node);
    const own = programOf(node);
    constant += weights[place] * own.constant;
    const firstColumn = columns.name.length;
    firstColumnOf.set(node, firstColumn);
    template.names.forEach((name, at) => {
      const column = columns.name.push(name) - 1;
      columns.node[column] = place;
      columns.min[column] = own.columns.min[at];
      columns.max[column] = own.columns.max[at];
      columns.unweightedCost[column] = own.columns.cost[at];
      columns.cost[column] = own.columns.cost[at] * weights[place];
      columns.integer[column] = template.integer[at];
    });
    for (let at = 0; at < template.rowNames.length; at++) {
      for (let entry = template.start[at]; entry < template.start[at + 1]; entry++) {
        if (own.entries.coefficient[entry] === 0) continue;
        const column = template.column[entry];
        entries.column[term] = column >= 0 ? firstColumn + column : columnOfState(node, ~column);
        entries.coefficient[term++] = own.entries.coefficient[entry];
      }
      rows.min[row] = own.rows.min[at];
      rows.max[row] = own.rows.max[at];
      rows.node[row] = place;
      rowNames.push(template.rowNames[at]);
      rows.start[++row] = term;
    }
  }
  const used = { column: entries.column.slice(0, term), coefficient: entries.coefficient.slice(0, term) };
  const isNamed = rowNames.some((name) => name !== undefined);
  return { columns, rows: isNamed ? { ...rows, name: rowNames } : rows, entries: used, constant };
}

/** The deterministic equivalent in the user's sense. With `nodes` it has only those, with the given probabilities. */
export function equivalentOf(
  problem: TreeProblem,
  nodes?: ArrayLike<number>,
  probabilities?: ArrayLike<number>,
): Program {
  const { sign } = problem;
  const tree = nodes
    ? { ...selectNodes(problem.tree, nodes), probability: Float64Array.from(probabilities!) }
    : problem.tree;
  const { constant, ...program } = joined(problem, nodes ?? ascending(tree.parent.slice()), tree.probability);
  for (const costs of [program.columns.cost, program.columns.unweightedCost!]) {
    for (let column = 0; sign < 0 && column < costs.length; column++) costs[column] = -costs[column];
  }
  return {
    sense: sign > 0 ? 'minimize' : 'maximize',
    tree,
    ...program,
    ...(constant && { constant: sign * constant }),
  };
}

/** All that is left to decide at a child of the root and below it, as one node's program. */
export function branchProgram(problem: TreeProblem, top: number): NodeProgram {
  const { nodes, probabilities } = subtreeOf(problem.graph, top);
  const { columns, rows, entries, constant } = joined(problem, nodes, probabilities);
  return { columns, rows, entries, constant: constant!, kindOf: kindsOf(columns.name) };
}

/** The equivalent of the root and one of its children's branches, which is certain there. */
export function equivalentOfBranch(problem: TreeProblem, top: number): Program {
  const { nodes, probabilities } = subtreeOf(problem.graph, top);
  return equivalentOf(problem, [0, ...nodes], [1, ...probabilities]);
}

/** All paths from one node of period 0, as a problem on their tree. */
export function unrolled(problem: StagedProblem, root: number): TreeProblem {
  const { graph } = problem;
  const { nodes, probabilities } = subtreeOf(graph, root);
  const tree = emptyTree(graph.periods, 1, nodes.length);
  tree.probability.set(probabilities);
  tree.parent[0] = -1;
  let next = 1;
  nodes.forEach((node, place) => {
    const children = successorsOf(graph, graph.futureOf[node]).nodes.length;
    tree.period[place] = graph.period[node];
    tree.parent.fill(place, next, next + children);
    next += children;
  });
  const [templateOf, valueStart] = [problem.templateOf, problem.valueStart].map((own) =>
    Int32Array.from(nodes, (node) => own[node]),
  );
  return { ...problem, graph: graphOfTree(tree), tree, templateOf, valueStart };
}
