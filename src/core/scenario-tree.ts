import { FantreeError, isList, show } from './errors.js';
import { checkSetSize } from './limits.js';
import { invalidData, withAxisLabels } from './scenario-set.js';
import { lowerBound } from './sorting.js';
import type { ScenarioNodes, ScenarioSet, ScenarioTree } from './types.js';

/** How far a node's probability may lie from the sum of its children's. */
export const PROBABILITY_SLACK = 1e-6;

export function isTree(data: unknown): data is ScenarioTree {
  return typeof data === 'object' && data !== null && !isList(data) && 'parent' in data;
}

/** Checks a tree. Its arrays may be plain ones, as they come out of JSON. */
export function readTree(input: ScenarioTree): ScenarioTree {
  const nodes = readNodes(input, 'tree', ['parent']);
  if (input.parent.length !== nodes.period.length) {
    throw invalidData(`A tree of ${input.parent.length} nodes needs as many periods; got ${nodes.period.length}.`);
  }
  checkStructure(input);
  checkProbabilities(input);
  const { periods, dimension, ...rest } = nodes;
  const { parent } = input;
  return { periods, dimension, parent: parent instanceof Int32Array ? parent : Int32Array.from(parent), ...rest };
}

/** Checks the sizes and values of a tree or a lattice, which must also have the lists `more`. */
export function readNodes(input: ScenarioNodes, kind: 'tree' | 'lattice', more: string[] = []): ScenarioNodes {
  const fields = [...more, 'period', 'probability', 'values'] as (keyof ScenarioNodes)[];
  if (typeof input !== 'object' || input === null || !fields.every((field) => isList(input[field]))) {
    const hint =
      typeof input === 'object' && input !== null && kind in input ? ` Pass the \`${kind}\` of this result.` : '';
    throw invalidData(`A ${kind} must have the lists ${fields.join(', ')}; got ${show(input)}.${hint}`);
  }
  const { periods, dimension, period, probability, values, scale } = input;
  const nodes = period.length;
  if (![periods, dimension].every((size) => Number.isSafeInteger(size) && size >= 1)) {
    throw invalidData(
      `A ${kind}'s periods and dimension must be whole numbers of at least 1; got ${show(periods)} and ${show(dimension)}.`,
    );
  }
  if (probability.length !== nodes || values.length !== nodes * dimension) {
    throw invalidData(
      `A ${kind} of ${nodes} nodes needs as many probabilities, and ${nodes * dimension} values; got ${probability.length} and ${values.length}.`,
    );
  }
  for (let k = 0; k < values.length; k++) {
    if (Number.isFinite(values[k])) continue;
    throw invalidData(
      `The value of node ${Math.floor(k / dimension)}, component ${k % dimension} is ${show(values[k])}. It must be a finite number.`,
    );
  }
  const checked: ScenarioNodes = {
    periods,
    dimension,
    period: period instanceof Int32Array ? period : Int32Array.from(period),
    probability: probability instanceof Float64Array ? probability : Float64Array.from(probability),
    values: values instanceof Float64Array ? values : Float64Array.from(values),
    ...(isList(scale) && { scale: Array.from(scale) }),
  };
  return withAxisLabels(checked, input);
}

function checkStructure({ periods, parent, period }: ScenarioTree): void {
  if (parent[0] !== -1 || period[0] !== 0) {
    throw invalidData('A tree must start with its root: node 0, with parent −1 and period 0.');
  }
  const hasChild = new Uint8Array(parent.length);
  for (let node = 1; node < parent.length; node++) {
    const above = parent[node];
    if (!Number.isInteger(above) || above < 0 || above >= node) {
      throw invalidData(`The parent of node ${node} is ${show(above)}. It must be an earlier node.`);
    }
    if (period[node] !== period[above] + 1 || period[node] < period[node - 1] || period[node] >= periods) {
      throw invalidData(
        `The period of node ${node} is ${show(period[node])}. Nodes must be in period order, ` +
          `one period after their parent, and below the tree's ${periods} periods.`,
      );
    }
    hasChild[above] = 1;
  }
  const early = hasChild.findIndex((has, node) => !has && period[node] < periods - 1);
  if (early >= 0) {
    throw invalidData(
      `The branch of node ${early} ends in period ${period[early]}. Every branch must reach period ${periods - 1}.`,
    );
  }
}

function checkProbabilities({ periods, parent, period, probability }: ScenarioTree): void {
  const fault = (node: number, reason: string): FantreeError =>
    new FantreeError(
      'invalid-probabilities',
      `The probability of node ${node} is ${show(probability[node])}, ${reason}.`,
    );
  const childSums = new Float64Array(parent.length);
  for (let node = parent.length - 1; node >= 0; node--) {
    if (!Number.isFinite(probability[node]) || probability[node] < 0) {
      throw fault(node, 'but must be a finite number of at least 0');
    }
    if (period[node] < periods - 1 && Math.abs(childSums[node] - probability[node]) > PROBABILITY_SLACK) {
      throw fault(node, `but those of its children sum to ${childSums[node]}. Probabilities must be unconditional`);
    }
    if (node > 0) childSums[parent[node]] += probability[node];
  }
  if (Math.abs(probability[0] - 1) > PROBABILITY_SLACK) throw fault(0, 'but the root must have 1');
}

/** The first node of each period, and then the number of nodes. */
export function periodStarts(tree: ScenarioNodes): Int32Array {
  const starts = new Int32Array(tree.periods + 1);
  for (let node = 0; node < tree.period.length; node++) starts[tree.period[node] + 1] = node + 1;
  return starts;
}

/** The leaves are the nodes from this one on. */
export function firstLeafOf(tree: ScenarioTree): number {
  return lowerBound(tree.period, tree.periods - 1);
}

export function leafCount(tree: ScenarioTree): number {
  return tree.parent.length - firstLeafOf(tree);
}

/** Sets each inner node's probability to the sum of its children's. */
export function sumProbabilitiesUp(tree: ScenarioTree): void {
  const { parent, probability } = tree;
  probability.fill(0, 0, firstLeafOf(tree));
  for (let node = parent.length - 1; node > 0; node--) probability[parent[node]] += probability[node];
}

/** A tree's paths from the root to each leaf, in the order of the leaves. */
export function treeScenarios(tree: ScenarioTree): ScenarioSet {
  const checked = readTree(tree);
  const { periods, dimension, parent } = checked;
  const firstLeaf = firstLeafOf(checked);
  const count = parent.length - firstLeaf;
  checkSetSize(count, periods, dimension);
  const values = new Float64Array(count * periods * dimension);
  for (let leaf = 0; leaf < count; leaf++) {
    for (let t = periods - 1, node = firstLeaf + leaf; t >= 0; t--, node = parent[node]) {
      for (let c = 0; c < dimension; c++) {
        values[(leaf * periods + t) * dimension + c] = checked.values[node * dimension + c];
      }
    }
  }
  const set: ScenarioSet = { count, periods, dimension, values, probabilities: checked.probability.slice(firstLeaf) };
  return withAxisLabels(set, checked);
}

/**
 * The tree of the given nodes, in that order. Each one's parent must come before it. `renumbered` is working space,
 * which many small selections can share.
 */
export function selectNodes(
  tree: ScenarioTree,
  nodes: ArrayLike<number>,
  renumbered = new Int32Array(tree.parent.length),
): ScenarioTree {
  const { periods, dimension } = tree;
  const result = emptyTree(periods, dimension, nodes.length);
  for (let index = 0; index < nodes.length; index++) {
    const node = nodes[index];
    renumbered[node] = index;
    result.parent[index] = index === 0 ? -1 : renumbered[tree.parent[node]];
    result.period[index] = tree.period[node];
    result.probability[index] = tree.probability[node];
    for (let c = 0; c < dimension; c++) result.values[index * dimension + c] = tree.values[node * dimension + c];
  }
  return withAxisLabels(result, tree);
}

/** A branch for each scenario, below a root with the first one's period 0. */
export function fanTree(set: ScenarioSet): ScenarioTree {
  const { count, periods, dimension, values, probabilities } = set;
  const tree = emptyTree(periods, dimension, 1 + count * (periods - 1));
  tree.parent[0] = -1;
  tree.probability[0] = 1;
  tree.values.set(values.subarray(0, dimension));
  for (let t = 1, node = 1; t < periods; t++) {
    for (let i = 0; i < count; i++, node++) {
      tree.parent[node] = t === 1 ? 0 : node - count;
      tree.period[node] = t;
      tree.probability[node] = probabilities[i];
      for (let c = 0; c < dimension; c++) tree.values[node * dimension + c] = values[(i * periods + t) * dimension + c];
    }
  }
  return withAxisLabels(tree, set);
}

export function emptyTree(periods: number, dimension: number, nodes: number): ScenarioTree {
  return {
    periods,
    dimension,
    parent: new Int32Array(nodes),
    period: new Int32Array(nodes),
    probability: new Float64Array(nodes),
    values: new Float64Array(nodes * dimension),
  };
}
