// Problems without uncertainty that a problem on a tree gives: each of its paths alone, and the path of its means.
import { expectedCost } from '../../core/expectation.js';
import { emptyTree, firstLeafOf, periodStarts } from '../../core/scenario-tree.js';
import { ascending } from '../../core/sorting.js';
import { collectPrograms, programsWith } from './collector.js';
import { draftOf, lowerBoundOf, upperBoundOf } from './draft.js';
import { joined } from './equivalent.js';
import { graphOfTree, NO_FUTURE } from './graph.js';
import { periodOf } from './periods.js';
import { layoutOf, type StagedProblem, type Template, type TreeProblem } from './problem.js';

/** A node for each leaf, whose program is that leaf's whole path. */
export function pathsAlone(problem: TreeProblem): StagedProblem {
  const { tree } = problem;
  const firstLeaf = firstLeafOf(tree);
  const count = tree.parent.length - firstLeaf;
  const certain = new Float64Array(tree.periods).fill(1);
  const programs = collectPrograms(count, (leaf) => {
    const path = [];
    for (let node = firstLeaf + leaf; node >= 0; node = tree.parent[node]) path.unshift(node);
    const { columns, rows, entries, constant = 0 } = joined(problem, path, certain);
    const names = columns.name.map((_, column) => String(column));
    return draftOf({ period: 0, names, rowNames: [] }, { columns, rows, entries, constant });
  });
  const futureOf = new Int32Array(count).fill(NO_FUTURE);
  return {
    ...programs,
    sign: problem.sign,
    graph: { ...problem.graph, periods: 1, period: new Int32Array(count), futureOf },
    states: [[]],
  };
}

/** One path, on which each number that differs between the nodes of a period has its mean. */
export function meanProblem(problem: TreeProblem): TreeProblem {
  const { periods, parent, probability } = problem.tree;
  const starts = periodStarts(problem.tree);
  const nodes = ascending(parent.slice());
  const templates = Array.from({ length: periods }, (_, period): Template => {
    const own = nodes.subarray(starts[period], starts[period + 1]);
    const { template, valuesAt } = periodOf(problem, own, 'The mean scenario', '');
    const shares = probability.subarray(starts[period], starts[period + 1]);
    const numbers = template.numbers.slice();
    for (const place of template.random) {
      numbers[place] = expectedCost(shares, Float64Array.from(valuesAt(place)));
    }
    const at = layoutOf(template.names.length, template.rowNames.length);
    template.integer.forEach((integer, column) => {
      numbers[at.min + column] = lowerBoundOf(numbers[at.min + column], integer === 1);
      numbers[at.max + column] = upperBoundOf(numbers[at.max + column], integer === 1);
    });
    return { ...template, numbers, random: new Int32Array(0) };
  });
  const tree = emptyTree(periods, 1, periods);
  ascending(tree.period).forEach((period) => (tree.parent[period] = period - 1));
  tree.probability.fill(1);
  return { ...problem, ...programsWith(templates, tree.period), tree, graph: graphOfTree(tree) };
}
