import { FantreeError, show } from '../../core/errors.js';
import type { ScenarioTree } from '../../core/types.js';
import { treeFromNodes } from '../node-list.js';
import { invalidFile, type Reading } from '../options.js';
import { isMissing, looseNumber } from '../cells/cells.js';
import { unlessIndices } from '../cells/names.js';
import type { Plan } from '../table-plan.js';
import { keysIn, type Table } from '../table/table.js';
import { periodStarts } from '../../core/scenario-tree.js';

/** A tree as a table of nodes, each with its parent. */
export function fromNodes(table: Table, plan: Plan, reading: Reading): ScenarioTree {
  const { rows, width, values, rowNumbers, names, probabilities } = table;
  const [node, parent, label] = (['node', 'parent', 'label'] as const).map((role) => keysIn(table, plan, role));
  if (!node || !parent || !probabilities) {
    throw invalidFile('A table of nodes needs the columns node, parent and probability, besides the values.');
  }
  const repeat = node.ids.subarray(0, rows).findIndex((id, row) => id !== row);
  if (repeat >= 0) {
    throw invalidFile(
      `Rows ${rowNumbers[node.ids[repeat]]} and ${rowNumbers[repeat]} are both node ${show(node.at(repeat))}.`,
    );
  }
  const gap = values.findIndex(Number.isNaN);
  if (gap >= 0) {
    throw new FantreeError(
      'missing-value',
      `A value is missing at ${table.placeOf(Math.floor(gap / width), gap % width)}. A tree must be complete.`,
    );
  }
  const rowOf = new Map(node.texts.map((name, row) => [name, row]));
  const parents = Int32Array.from({ length: rows }, (_, row) => {
    const name = parent.at(row);
    if (name === node.at(row) || (!rowOf.has(name) && (isMissing(name) || looseNumber(name) <= 0))) return -1;
    if (!rowOf.has(name)) throw invalidFile(`The parent ${show(name)} in row ${rowNumbers[row]} is no node.`);
    return rowOf.get(name)!;
  });
  const { tree, order } = treeFromNodes(parents, probabilities, values, (row) => `row ${rowNumbers[row]}`, reading);
  const componentLabels = names && unlessIndices(names);
  if (componentLabels) tree.componentLabels = componentLabels;
  if (label) {
    tree.periodLabels = Array.from(periodStarts(tree).subarray(0, tree.periods), (first) => label.at(order[first]));
  }
  return tree;
}
