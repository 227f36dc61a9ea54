// Reads a `Program` as a staged problem. Users may have built or changed it by hand, so only its arrays are trusted.
import { FantreeError } from '../../core/errors.js';
import { bucketsOf, membersAt } from '../../core/sorting.js';
import type { ScenarioTree } from '../../core/types.js';
import { UniqueNames } from '../../smps/names.js';
import { rowOwners, signOf, type Program } from '../model.js';
import { collectPrograms } from './collector.js';
import { NodeDraft, StateList } from './draft.js';
import { graphOfTree } from './graph.js';
import { columnOf, type Template, type TreeProblem } from './problem.js';

function commonAncestor({ parent }: ScenarioTree, first: number, second: number): number {
  while (first !== second) {
    if (first > second) first = parent[first];
    else second = parent[second];
  }
  return first;
}

/**
 * The node that decides each column. That is its own, unless a row of another branch uses it. It is then decided where
 * the two part, which gives the same program.
 */
function decidingNodes({ tree, columns, rows, entries }: Program, owners: Int32Array): Int32Array {
  const nodes = Int32Array.from(columns.node);
  owners.forEach((owner, row) => {
    for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++) {
      const column = entries.column[entry];
      nodes[column] = commonAncestor(tree, nodes[column], owner);
      if (nodes[column] > 0 || columns.node[column] === 0) continue;
      throw new FantreeError(
        'invalid-model',
        `Row ${row} ties together nodes ${columns.node[column]} and ${owner}, which lie in different branches. Such a program can only be solved whole, or written as lp or mps, and without \`risk\`.`,
      );
    }
  });
  return nodes;
}

/** A column's cost at this node. `unweightedCost` counts as long as `cost` agrees with it. */
function costAt({ columns, tree }: Program, column: number, node: number): number {
  const probability = tree.probability[node];
  const unweighted = columns.unweightedCost?.[column] ?? 0;
  return probability === 0 || unweighted * probability === columns.cost[column]
    ? unweighted
    : columns.cost[column] / probability;
}

/** Each node's columns in the order in which the period's first node has their names, and a name for each column. */
function arrange({ tree, columns }: Program, nodeOf: Int32Array): { columnsAt: Int32Array[]; names: string[] } {
  const columnsOf = bucketsOf(nodeOf, tree.parent.length);
  const names = [...columns.name];
  const firstOfPeriod: Pick<Template, 'names'>[] = [];
  const columnsAt = Array.from(tree.period, (period, node) => {
    const own = membersAt(columnsOf, node);
    const first = firstOfPeriod[period];
    if (first?.names.length === own.length && own.every((column, at) => names[column] === first.names[at])) return own;
    const unique = new UniqueNames();
    for (const column of own) names[column] = unique.take(names[column]);
    firstOfPeriod[period] ??= { names: Array.from(own, (column) => names[column]) };
    const rank = (column: number): number => columnOf(firstOfPeriod[period], names[column]) ?? own.length;
    return own.sort((a, b) => rank(a) - rank(b) || a - b);
  });
  return { columnsAt, names };
}

export function stageProgram(program: Program): TreeProblem {
  const { tree, columns, rows, entries, constant = 0 } = program;
  const sign = signOf(program.sense);
  const owners = rowOwners(program);
  const nodeOf = decidingNodes(program, owners);
  const { columnsAt, names } = arrange(program, nodeOf);
  const rowsOf = bucketsOf(owners, tree.parent.length);
  const placeOf = new Int32Array(nodeOf.length);
  const states = new StateList(tree.periods);

  const programs = collectPrograms(tree.parent.length, (node) => {
    const draft = new NodeDraft(tree.period[node]);
    if (node === 0) draft.numbers.constant[0] = sign * constant;
    columnsAt[node].forEach((column, place) => {
      placeOf[column] = place;
      const cost = sign * costAt(program, column, node);
      draft.addVariable(names[column], cost, columns.min[column], columns.max[column], columns.integer[column] === 1);
    });
    for (const row of membersAt(rowsOf, node)) {
      for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++) {
        const column = entries.column[entry];
        const lag = draft.period - tree.period[nodeOf[column]];
        draft.addTerm(
          lag === 0 ? placeOf[column] : states.columnFor(draft.period, names[column], lag),
          entries.coefficient[entry],
        );
      }
      draft.addRow(rows.min[row], rows.max[row], rows.name?.[row]);
    }
    return draft;
  });
  return { sign, graph: graphOfTree(tree), tree, states: states.states, ...programs };
}
