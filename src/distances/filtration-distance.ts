// The filtration distance (Heitsch, Römisch and Strugarek, 2006; Heitsch, 2007, equations 4.19 and 4.20).
import { FantreeError, isList, show } from '../core/errors.js';
import { checkKeys, choice, finiteNumber, listOf } from '../core/options.js';
import { toProbabilities } from '../core/probabilities.js';
import { invalidData } from '../core/scenario-set.js';
import { firstLeafOf, readTree } from '../core/scenario-tree.js';
import type { ComputeOptions, ScenarioTree } from '../core/types.js';
import { COMPUTE_OPTIONS, readJob } from '../kernels/job.js';

/** A tree with a solution on it, as `solveProgram` returns it. */
export interface SolvedTree {
  tree: ScenarioTree;
  /** Each node's decisions, by name. */
  decisions: Record<string, number>[];
  /** Each scenario's leaf, as `buildTree` returns it. Without it, the scenarios are the tree's leaves, in order. */
  leafOf?: ArrayLike<number>;
}

/** The options of {@link filtrationDistance}. */
export interface FiltrationOptions extends ComputeOptions {
  /** The exponent r′ over the scenarios: from 1 to `Infinity`, the default. */
  order?: number;
  /** The norm over one node's variables. The default is `max`. */
  norm?: 'max' | 'l1' | 'l2';
  /** The variables that count. By default all. */
  variables?: string[];
  /** The scenarios' weights. By default those of a tree without `leafOf`, or else equal. */
  probabilities?: ArrayLike<number>;
}

interface Side {
  tree: ScenarioTree;
  decisions: Record<string, number>[];
  /** Each scenario's node in the period at hand. */
  nodeOf: Int32Array;
}

function readSide(given: SolvedTree): Side {
  const tree = readTree(given?.tree);
  const nodes = tree.parent.length;
  if (!Array.isArray(given.decisions) || given.decisions.length !== nodes) {
    throw invalidData(`A tree of ${nodes} nodes needs as many decisions; got ${show(given.decisions)}.`);
  }
  const firstLeaf = firstLeafOf(tree);
  const leafOf = given.leafOf ?? Array.from({ length: nodes - firstLeaf }, (_, leaf) => firstLeaf + leaf);
  const stray = isList(leafOf)
    ? Array.from(leafOf).findIndex((leaf) => !Number.isInteger(leaf) || leaf < firstLeaf || leaf >= nodes)
    : 0;
  if (stray >= 0) {
    throw invalidData(
      `leafOf[${stray}] is ${show(leafOf[stray])}. It must be a leaf, from ${firstLeaf} to ${nodes - 1}.`,
    );
  }
  return { tree, decisions: given.decisions, nodeOf: Int32Array.from(leafOf) };
}

function checkSameScenarios({ tree, nodeOf }: Side, probabilities: Float64Array): void {
  const gathered = new Float64Array(tree.parent.length);
  nodeOf.forEach((leaf, scenario) => (gathered[leaf] += probabilities[scenario]));
  const off = gathered.findIndex(
    (sum, node) => tree.period[node] === tree.periods - 1 && Math.abs(sum - tree.probability[node]) > 1e-6,
  );
  if (off < 0) return;
  throw new FantreeError(
    'invalid-probabilities',
    `Leaf ${off} has the probability ${tree.probability[off]}, but its scenarios have ${gathered[off]}. Pass the scenarios' own \`probabilities\`.`,
  );
}

/**
 * How much two solutions use information that the other tree lacks. The filtration distance is the least such
 * value over all optimal solutions, so this is an upper bound on it. Both trees must be over the same scenarios.
 */
export function filtrationDistance(a: SolvedTree, b: SolvedTree, options: FiltrationOptions = {}): number {
  checkKeys(options, ['order', 'norm', 'variables', 'probabilities', ...COMPUTE_OPTIONS], 'filtrationDistance');
  const { progress } = readJob(options);
  const order =
    options.order === undefined || options.order === Infinity ? Infinity : finiteNumber('order', options.order, 1);
  const exponent = { max: Infinity, l1: 1, l2: 2 }[choice('norm', options.norm, ['max', 'l1', 'l2'])];
  const sides = [readSide(a), readSide(b)];
  const [first, second] = sides;
  if (first.tree.periods !== second.tree.periods || first.nodeOf.length !== second.nodeOf.length) {
    const sizes = sides.map(({ tree, nodeOf }) => `${nodeOf.length} scenarios of ${tree.periods} periods`);
    throw invalidData(
      `The trees must be over the same scenarios, but have ${sizes.join(' and ')}. Give each the leafOf that buildTree returned.`,
    );
  }
  const variables = options.variables && listOf('variables', options.variables, (_, name) => String(name));
  const unknown = variables?.find((name) => !sides.every(({ decisions }) => decisions.some((node) => name in node)));
  if (unknown !== undefined) {
    throw new FantreeError('invalid-option', `${show(unknown)} in \`variables\` is no variable of both solutions.`);
  }
  const own = sides[[a, b].findIndex(({ leafOf }) => !leafOf)];
  const probabilities = toProbabilities(
    options.probabilities ?? own?.tree.probability.subarray(own.nodeOf[0]),
    first.nodeOf.length,
  );
  for (const side of sides) checkSameScenarios(side, probabilities);

  /** The part of one side's decisions that the other side's tree cannot know: ‖x − E[x | the other tree's nodes]‖. */
  const unknownPart = ({ decisions, nodeOf }: Side, other: Side): number => {
    const names = variables ?? [...new Set([...new Set(nodeOf)].flatMap((node) => Object.keys(decisions[node])))];
    const gaps = names.map((name) => {
      const amounts = Float64Array.from(nodeOf, (node) => decisions[node][name] ?? 0);
      const means = new Map<number, { weight: number; mean: number }>();
      other.nodeOf.forEach((node, scenario) => {
        const group = means.get(node) ?? { weight: 0, mean: 0 };
        group.weight += probabilities[scenario];
        if (group.weight > 0) group.mean += (probabilities[scenario] / group.weight) * (amounts[scenario] - group.mean);
        means.set(node, group);
      });
      return amounts.map((amount, scenario) => Math.abs(amount - means.get(other.nodeOf[scenario])!.mean));
    });
    const sizes = Array.from(nodeOf, (_, scenario) =>
      powerMean(
        gaps.map((gap) => gap[scenario]),
        exponent,
      ),
    );
    return powerMean(sizes, order, probabilities);
  };

  let sum = 0;
  for (let t = first.tree.periods - 2; t >= 1; t--) {
    for (const side of sides) side.nodeOf = side.nodeOf.map((node) => side.tree.parent[node]);
    sum += Math.max(unknownPart(first, second), unknownPart(second, first));
  }
  progress.finish();
  return sum;
}

/** (Σ weight · size^exponent)^(1/exponent), which at Infinity is the largest size with any weight. */
function powerMean(sizes: number[], exponent: number, weights?: Float64Array): number {
  const largest = sizes.reduce((most, size, index) => (weights?.[index] === 0 ? most : Math.max(most, size)), 0);
  if (exponent === Infinity || largest === 0) return largest;
  return (
    largest *
    sizes.reduce((sum, size, index) => sum + (weights?.[index] ?? 1) * Math.min(size / largest, 1) ** exponent, 0) **
      (1 / exponent)
  );
}
