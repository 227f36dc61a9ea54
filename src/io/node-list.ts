import { FantreeError } from '../core/errors.js';
import { firstLeafOf, selectNodes, sumProbabilitiesUp } from '../core/scenario-tree.js';
import { bucketsOf } from '../core/sorting.js';
import type { ScenarioTree } from '../core/types.js';
import { invalidFile, type Reading } from './options.js';

/** What rounding probabilities to a few digits can explain, per child. */
const ROUNDING = 1e-3;

/** A tree from nodes in any order, with −1 as the root's parent. `order` gives each node's place in the input. */
export function treeFromNodes(
  parent: Int32Array,
  probability: Float64Array,
  values: Float64Array,
  placeOf: (node: number) => string,
  { notes }: Reading,
): { tree: ScenarioTree; order: Int32Array } {
  const size = parent.length;
  const root = parent.indexOf(-1);
  if (root < 0 || parent.lastIndexOf(-1) !== root) {
    throw invalidFile(
      root < 0
        ? 'The tree has no root.'
        : `The tree has two roots, at ${placeOf(root)} and ${placeOf(parent.lastIndexOf(-1))}.`,
    );
  }
  const { starts, members } = bucketsOf(parent, size);
  const period = new Int32Array(size).fill(-1);
  period[root] = 0;
  const reached = [root];
  for (const node of reached) {
    for (const child of members.subarray(starts[node], starts[node + 1])) {
      period[child] = period[node] + 1;
      reached.push(child);
    }
  }
  if (reached.length < size) {
    throw invalidFile(`The node at ${placeOf(period.indexOf(-1))} does not lead back to the root.`);
  }
  const periods = period[reached[size - 1]] + 1;

  let worst = Math.abs(probability[root] - 1);
  const whole = Math.abs(probability[root] - 100) < ROUNDING ? 100 : 1;
  const fault = (node: number, reason: string): Error =>
    new FantreeError(
      'invalid-probabilities',
      `The probability at ${placeOf(node)} is ${probability[node]}, but ${reason}.`,
    );
  if (!(Math.abs(probability[root] - whole) <= ROUNDING)) throw fault(root, 'the root must have 1');
  for (let node = 0; node < size; node++) {
    if (!(probability[node] >= 0)) throw fault(node, 'must be at least 0');
    const children = members.subarray(starts[node], starts[node + 1]);
    if (period[node] === periods - 1) continue;
    if (children.length === 0) {
      throw invalidFile(
        `The branch at ${placeOf(node)} ends in period ${period[node]}, but others reach period ${periods - 1}.`,
      );
    }
    const sum = children.reduce((total, child) => total + probability[child], 0);
    if (Math.abs(sum - probability[node]) > whole * Math.min(ROUNDING * children.length, 0.02)) {
      throw fault(node, `those of its children sum to ${sum}. Probabilities must be unconditional`);
    }
    worst = Math.max(worst, Math.abs(sum - probability[node]));
  }

  const { members: order } = bucketsOf(period, periods);
  const tree = selectNodes({ periods, dimension: values.length / size, parent, period, probability, values }, order);
  if (worst > 1e-9) {
    const leaves = tree.probability.subarray(firstLeafOf(tree));
    const sum = leaves.reduce((total, leaf) => total + leaf, 0);
    leaves.forEach((leaf, index) => (leaves[index] = leaf / sum));
    sumProbabilitiesUp(tree);
    if (whole === 1) notes.push('The probabilities were rounded, and were summed afresh from the leaves.');
  }
  return { tree, order };
}
